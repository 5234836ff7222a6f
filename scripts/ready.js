// Installs and builds if that is due, so that `npm start` and `npm test` work on a fresh clone.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

const SOURCE_FOLDERS = ['analyzer', 'reporters', 'bin'];
const INSTALLED = 'node_modules/.package-lock.json';
/** What the last step of the build writes. */
const BUILT = 'dist/reporters/html/bundle/main.js';

function changedAt(file) {
  return fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

/** Its output goes to standard error, which leaves standard output to the command that follows. */
function npm(command) {
  const { status } = spawnSync(`npm ${command}`, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(2);
}

if (changedAt('package-lock.json') > changedAt(INSTALLED))
  npm('ci --include=dev --ignore-scripts --no-audit --no-fund');

const sources = SOURCE_FOLDERS.flatMap((folder) =>
  fs.readdirSync(folder, { recursive: true }).map((name) => path.join(folder, name)),
);
if ([...sources, 'tsconfig.json', INSTALLED].some((file) => changedAt(file) > changedAt(BUILT))) {
  npm('run --silent build');
  // A step leaves alone a file that would not change.
  fs.utimesSync(BUILT, new Date(), new Date());
}
