// Lays the published packages of fixtures/bench/subjects.json out as small projects.
import fs from 'node:fs';
import path from 'node:path';
import { ROOT } from '../support/scratch.js';
import { checkOut, installed, read, scratch } from './store.js';

export const INPUTS = path.join(ROOT, 'fixtures/bench');
const SECTIONS = JSON.parse(read(INPUTS, 'subjects.json'));

export const namesIn = (section) => Object.keys(SECTIONS[section]);

/** The package's JavaScript goes to `lib`, without its declarations and dependencies. A program also gets a `main.js`. */
export function layOut(section, name) {
  const { package: spec, entry, files = [entry], module, types } = SECTIONS[section][name];
  const folder = scratch();
  const manifest = { name: 'subject', private: true, type: module ? 'module' : 'commonjs' };
  fs.writeFileSync(path.join(folder, 'package.json'), JSON.stringify(manifest));
  for (const file of files) {
    fs.cpSync(path.join(installed(spec), file), path.join(folder, 'lib', file), {
      recursive: true,
      filter: (source) => !/\.d\.[cm]?ts$/.test(source),
    });
  }
  if (section === 'programs')
    fs.copyFileSync(path.join(INPUTS, 'programs', `${name}.js`), path.join(folder, 'main.js'));
  return { name, folder, entry: `lib/${entry}`, types };
}

/** A published application, whole and with its dependencies. */
export const application = (name) => ({ name, folder: checkOut(SECTIONS.apps[name].package) });
