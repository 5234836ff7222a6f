// Runs programs, plainly or with probes: a script in a realm of its own, or a folder in a child process.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { format } from 'node:util';
import vm from 'node:vm';
import { addProbes } from './probes.js';
import { installRecorder } from './recorder.cjs';

const TIME_LIMIT = 60_000;
const PRELOAD = fileURLToPath(new URL('preload.cjs', import.meta.url));

/** Calls `use` with a new temporary folder, and removes the folder afterwards. */
export function inScratch(use) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'softtype-')));
  try {
    return use(folder);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

export function sourcesIn(folder) {
  return fs
    .readdirSync(folder, { recursive: true })
    .map((name) => name.replaceAll(path.sep, '/'))
    .filter((name) => /\.[cm]?js$/.test(name) && !name.includes('node_modules/'))
    .filter((name) => fs.statSync(path.join(folder, name)).isFile())
    .sort();
}

/** Probes and rewrites change the text of functions, so here all have the same, unless `keepsText`. */
export function newRealm(print, keepsText = false) {
  const context = vm.createContext(
    { __proto__: null, console: { log: print, error: print } },
    { microtaskMode: 'afterEvaluate' },
  );
  if (!keepsText)
    vm.runInContext(`Function.prototype.toString = { toString: () => 'function () {}' }.toString`, context);
  return context;
}

/**
 * Runs a script as the body of a CommonJS module that has only the language's globals and `console`.
 * Gives what it printed, with the name of the error that ended it, if one did.
 */
export function runScript(text, { seen, timeout = TIME_LIMIT, keepsText } = {}) {
  const lines = [];
  const print = (...values) => void lines.push(format(...values));
  const context = newRealm(print, keepsText);
  if (seen) vm.runInContext(`(${installRecorder})`, context)(seen);
  const script = new vm.Script(`(function (exports) {${text}\n}).call({}, {});`);
  try {
    script.runInContext(context, { timeout });
  } catch (error) {
    if (error?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    print('uncaught', error?.name);
  }
  return lines.join('\n');
}

/** The output of a script, and its probes, each with what it saw. */
export function observeScript(file, text, options) {
  const probes = [];
  const probed = addProbes(file, text, probes);
  const seen = new Uint16Array(probes.length);
  const output = runScript(probed, { ...options, seen });
  return { output, probes: probes.map((probe, id) => ({ ...probe, seen: seen[id] })) };
}

export function runProject(folder, entry, { flags = [], env } = {}) {
  const options = { cwd: folder, encoding: 'utf8', timeout: TIME_LIMIT, env: { PATH: process.env.PATH, ...env } };
  const { stdout, stderr, status } = spawnSync(process.execPath, [...flags, entry], options);
  return { stdout, stderr, status };
}

/** One run of a copy of the project in `folder`, and its probes, each with what it saw. */
export function observeProject(folder, entry) {
  return inScratch((copy) => {
    fs.cpSync(folder, copy, { recursive: true });
    const probes = [];
    for (const name of sourcesIn(copy)) {
      const file = path.join(copy, name);
      fs.writeFileSync(file, addProbes(name, fs.readFileSync(file, 'utf8'), probes));
    }
    const env = { ORACLE_PROBES: String(probes.length), ORACLE_SEEN: path.join(copy, 'seen.bin') };
    const run = runProject(copy, entry, { flags: ['--require', PRELOAD], env });
    const seen = fs.readFileSync(env.ORACLE_SEEN);
    return { run, probes: probes.map((probe, id) => ({ ...probe, seen: seen.readUInt16LE(id * 2) })) };
  });
}
