// Throwaway projects on disk, and the built command to run in them.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const COMMAND = path.join(ROOT, 'dist/bin/softtype.js');

/** Lies outside the repository, whose package.json and .gitignore would otherwise apply. An object is written as JSON. */
export function scratch(t, files = {}) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'softtype-')));
  t.teardown(() => fs.rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    const file = path.join(folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content));
  }
  return folder;
}

/** Without the test runner's loaders, and without the settings that change colour. */
export function plainEnvironment(extra = {}) {
  return { ...process.env, NODE_OPTIONS: undefined, NO_COLOR: undefined, FORCE_COLOR: undefined, ...extra };
}

export function softtype(cwd, args, env = {}) {
  const options = { cwd, env: plainEnvironment(env), encoding: 'utf8', maxBuffer: 2 ** 28 };
  return spawnSync(process.execPath, [COMMAND, ...args], options);
}
