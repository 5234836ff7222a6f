// What a report says that the analysis did not see.
import t from 'tap';
import { scratch, softtype } from '../support/scratch.js';

const FILES = {
  'package.json': { private: true, dependencies: { absent: '1', lodash: '4' } },
  'yarn.lock': '',
  'main.js': "const app = require('absent');\napp.get((request) => request.url);\nrequire('lodash').now;",
  'view.ts': '',
  'node_modules/lodash/package.json': { name: 'lodash', main: 'lodash.min.js' },
  'node_modules/lodash/lodash.min.js': '',
};
const ADVICE = 'To see more, run `yarn install`. At least 3 of the unproven checks rest on that.';

t.test('every format has the gaps and the one command', async (t) => {
  const cwd = scratch(t, FILES);
  const check = (format) => softtype(cwd, ['check', '--format', format]).stdout;
  t.match(check('text'), /Not seen:\n {2}1 file .*: view\.ts\.\n {2}1 package is not installed: absent \(3 checks\)\./);
  for (const format of ['text', 'sarif', 'html']) t.match(check(format), ADVICE, format);
  t.match(JSON.parse(check('json')).unseen, {
    gaps: { 0: { kind: 'not-installed', name: 'absent', checks: 3 } },
    advice: { command: 'yarn install', checks: 3 },
  });
  t.match(softtype(cwd, ['types']).stderr, 'Not seen: 1 package is not installed: absent.');
  t.match(
    softtype(cwd, ['dump', '--stage', 'causes']).stdout,
    /3 unproven checks: absent is not installed\n.*Run yarn/,
  );
});

t.test('declarations are advised for a package that is too large', async (t) => {
  const cwd = scratch(t, { ...FILES, 'main.js': "require('lodash').now;" });
  t.match(softtype(cwd, ['check']).stdout, 'run `yarn add -D @types/lodash`');
});

t.test('a name that package.json does not list is never advised', async (t) => {
  const { stdout } = softtype(scratch(t, { 'package.json': {}, 'main.js': "require('utils').a;" }), ['check']);
  t.match(stdout, 'is not installed: utils');
  t.notMatch(stdout, 'To see more');
});

t.test('a run in which everything is dead says why', async (t) => {
  const cwd = scratch(t, { 'a.mjs': 'export const size = (list) => list.length;' });
  t.match(softtype(cwd, ['check', '--closed']).stdout, /Every check is dead: .*--closed/);
  t.notMatch(softtype(cwd, ['check']).stdout, 'Not seen');
});
