// What the first release offered, and what its users stored with it, keeps working. The files in fixtures/released never change.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import * as api from '../dist/analyzer/api.js';
import { ROOT, scratch, softtype } from './support/scratch.js';

function project(t) {
  const cwd = scratch(t);
  fs.cpSync(path.join(ROOT, 'fixtures/released'), cwd, { recursive: true });
  return cwd;
}

t.test('a configuration, a baseline and a profile of format 1 open whole', async (t) => {
  const cwd = project(t);
  const configured = softtype(cwd, ['check']);
  t.equal(configured.status, 1);
  t.match(configured.stdout, /^lib\.js:3:.*error.*nullish-access/m, 'the level of a rule');
  t.notMatch(configured.stdout, /^lib\.js:7/m, 'a global');
  t.equal(softtype(cwd, ['check', '--baseline', 'baseline.json']).status, 0, 'an accepted finding');
  t.match(softtype(cwd, ['check', '--profile', 'profile.json']).stdout, /confirmed/);
});

const PLACE = ['file', 'range', 'line', 'column'];
const FIELDS = {
  sites: [...PLACE, 'kind', 'verdict'],
  guards: [...PLACE, 'test', 'outcome', 'removable'],
  functions: [...PLACE, 'name', 'signature', 'params', 'returns'],
  findings: [...PLACE, 'rule', 'severity', 'message', 'trace', 'related'],
  limits: [...PLACE, 'reason'],
};

t.test('the API takes its options, and the report has its fields', async (t) => {
  const cwd = project(t);
  fs.appendFileSync(path.join(cwd, 'main.js'), "if (typeof 1 === 'number') require('./lost.js');");
  const report = api.analyze({ cwd, paths: ['main.js'], closed: true, env: 'node', usage: [] });
  t.same(Object.keys(api), ['analyze']);
  t.equal(report.version, 1);
  t.hasProps(report.summary.sites, ['safe', 'contract', 'unproven', 'warning', 'error', 'dead']);
  for (const [list, fields] of Object.entries(FIELDS)) t.hasProps(report[list][0], fields, list);
});

const FLAGS = {
  check: '--format --output --fail-on --all --baseline --update-baseline --profile --closed --env --usage',
  types: '--name',
  explain: '--closed',
  annotate: '--to --out --write --diff --force',
  guards: '--out --write --diff',
  instrument: '--out --write --diff --boundary --silent --on-fail --profile',
  dump: '--stage',
};

t.test('each command has its flags', async (t) => {
  for (const [command, flags] of Object.entries(FLAGS)) {
    const offered = softtype(ROOT, [command, '--help']).stdout.match(/--[\w-]+/g);
    t.same(
      flags.split(' ').filter((flag) => !offered.includes(flag)),
      [],
      command,
    );
  }
});
