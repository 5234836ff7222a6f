// The cache of published packages, scratch folders, and child processes.
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { sourcesIn } from '../oracle/run.js';

const CACHE = path.join(process.env.XDG_CACHE_HOME ?? path.join(os.homedir(), '.cache'), 'softtype-bench');

/** The folder of `name@version`, which is installed on first use. None of its scripts is run. */
export function installed(spec, { cache = CACHE, flags = [] } = {}) {
  const home = path.join(cache, spec.replace('/', '+'));
  const stamp = path.join(home, 'installed');
  if (!fs.existsSync(stamp)) {
    console.error(`Installing ${spec}`);
    fs.mkdirSync(home, { recursive: true });
    fs.writeFileSync(path.join(home, 'package.json'), '{ "private": true }');
    execFileSync(
      'npm',
      ['install', spec, '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error', ...flags],
      {
        cwd: home,
        shell: process.platform === 'win32',
      },
    );
    fs.writeFileSync(stamp, '');
  }
  return path.join(home, 'node_modules', spec.slice(0, spec.lastIndexOf('@')));
}

const scratchRoot = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'softtype-bench-')));
process.on('exit', () => fs.rmSync(scratchRoot, { recursive: true, force: true }));

/** A new folder that lasts until the process ends. It holds a copy of each of `layers`, the later over the earlier. */
export function scratch(...layers) {
  const folder = fs.mkdtempSync(path.join(scratchRoot, 'project-'));
  for (const layer of layers) fs.cpSync(layer, folder, { recursive: true });
  return folder;
}

/** A scratch copy of `name@version`, with its dependencies in a node_modules folder of its own. */
export function checkOut(spec) {
  const flags = ['--install-strategy=shallow', '--legacy-peer-deps', '--omit=optional', '--no-bin-links'];
  return scratch(installed(spec, { cache: path.join(CACHE, 'shallow'), flags }));
}

export const read = (...parts) => fs.readFileSync(path.join(...parts), 'utf8');

export const linesIn = (folder) =>
  sourcesIn(folder).reduce((total, file) => total + read(folder, file).split('\n').length, 0);

/** Runs Node, and times the whole process. */
export function node(cwd, args) {
  const started = performance.now();
  const run = spawnSync(process.execPath, args, { cwd, encoding: 'utf8', timeout: 600_000, maxBuffer: 2 ** 29 - 64 });
  return { ...run, seconds: (performance.now() - started) / 1000 };
}

export function behavesAlike(original, rewritten) {
  const [before, after] = [original, rewritten].map((folder) => node(folder, ['main.js']));
  return before.stdout === after.stdout && before.status === after.status;
}
