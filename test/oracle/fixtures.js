// Finds the fixture programs, and lays each out as a project of its own.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { optionsOf, readExpectations } from './expectations.js';
import { inScratch, sourcesIn } from './run.js';

const ROOT = fileURLToPath(new URL('../../fixtures', import.meta.url));
export const GROUPS = ['papers', 'proofs', 'traps', 'findings', 'types', 'guards', 'checks'];

/** Names such as `traps/receivers.js`. The environment variable FIXTURE keeps those that contain its text. */
export function fixtureNames(groups = GROUPS) {
  return groups
    .flatMap((group) => fs.readdirSync(path.join(ROOT, group)).map((name) => `${group}/${name}`))
    .filter((name) => /\.[cm]?js$/.test(name) || fs.existsSync(path.join(ROOT, name, 'main.js')))
    .filter((name) => name.includes(process.env.FIXTURE ?? ''));
}

/** Calls `use` with a copy of a fixture: its folder, its entry, its expectations and the options to analyse it with. */
export function withFixture(name, use) {
  return inScratch((folder) => {
    const original = path.join(ROOT, name);
    const isFolder = fs.statSync(original).isDirectory();
    const entry = isFolder ? 'main.js' : path.basename(name);
    fs.cpSync(original, isFolder ? folder : path.join(folder, entry), { recursive: true });
    const expectations = sourcesIn(folder).flatMap((file) =>
      readExpectations(file, fs.readFileSync(path.join(folder, file), 'utf8')),
    );
    return use({
      folder,
      entry,
      expectations,
      options: { cwd: folder, paths: [entry], env: 'node', ...optionsOf(expectations) },
    });
  });
}
