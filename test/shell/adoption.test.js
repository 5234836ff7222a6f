// What lets a project take softtype up by degrees: the configuration, ignore comments and baselines.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { readConfig, withConfig } from '../../dist/analyzer/policy/config.js';
import { standingOf } from '../../dist/analyzer/policy/findings.js';
import { readBaseline, subtractBaseline, updateBaseline } from '../../dist/reporters/check/baseline.js';
import { madeAudit, madeFile, madeFinding } from '../support/made-audit.js';
import { scratch } from '../support/scratch.js';

t.test('the configuration is checked against its schema', async (t) => {
  const read = (config) => readConfig(scratch(t, { 'softtype.config.json': config }));
  t.same(readConfig(scratch(t)), {});
  t.has(withConfig({ env: 'node', usage: ['b'] }, read({ version: 1, env: 'browser', usage: ['a'], globals: ['$'] })), {
    env: 'node',
    usage: ['a', 'b'],
    globals: ['$'],
  });
  t.throws(() => read('{'), /softtype\.config\.json is not valid JSON/);
  t.throws(() => read({}), /needs the field "version"/);
  t.throws(() => read({ version: 2 }), /version is 2, and this release of softtype reads only 1/);
  t.throws(() => read({ version: 1, exlude: [] }), /unknown field "exlude"\. Did you mean "exclude"\?/);
  t.throws(() => read({ version: 1, globals: '$' }), /globals must be an array/);
  t.throws(
    () => read({ version: 1, overrides: [{ files: ['a'], rules: { '*': 'warn' } }] }),
    /overrides\[0\]\.rules\.\* is "warn"/,
  );
});

t.test('rule levels follow the path, and the last override wins', async (t) => {
  const files = ['a.js', 'old/b.js', 'old/core/c.js'].map((name) => madeFile(name, 'item'));
  const overrides = [
    { files: ['old'], rules: { '*': 'off' } },
    { files: ['old/core/*.js'], rules: { 'nullish-access': 'error' } },
  ];
  const findings = files.map((file) => madeFinding(file.at('item')));
  const { findings: standing, risks } = standingOf({ findings, risks: findings, files }, { overrides });
  t.same(risks, [findings[0], findings[2]], 'a level can only turn a risk off');
  t.same(
    standing.map(({ file, severity }) => `${file} ${severity}`),
    ['old/core/c.js error', 'a.js warning'],
  );
});

t.test('ignore comments', async (t) => {
  const isIgnored = (text) => {
    const file = madeFile('a.js', text);
    return standingOf({ findings: [madeFinding(file.at('item'))], risks: [], files: [file] }, {}).findings.length === 0;
  };
  t.ok(isIgnored('item.a; // softtype-ignore nullish-access'));
  t.ok(isIgnored('// softtype-ignore other, nullish-access -- checked above\n// more words\nitem.a;'));
  t.ok(isIgnored('/* softtype-ignore */\r\nitem.a;'));
  t.ok(isIgnored('<p>\n{/* softtype-ignore nullish-access */}\n{item.a}\n</p>'));
  t.notOk(isIgnored('// softtype-ignore other -- not nullish-access\nitem.a;'));
  t.notOk(isIgnored('go(); // softtype-ignore nullish-access\nitem.a;'));
  t.notOk(isIgnored('item.a = "// softtype-ignore nullish-access";'));
});

t.test('a baseline hides what it records, wherever it moves, and nothing more', async (t) => {
  const folder = scratch(t, { 'other.js': '', 'not-one.json': '{"version":1}', 'newer.json': '{"version":2}' });
  const file = path.join(folder, 'known.json');
  const auditOf = (text, copies = 1, name = 'a.js') => {
    const source = madeFile(name, text);
    return madeAudit([source], { findings: Array(copies).fill(madeFinding(source.at('item'))) });
  };
  const unrelated = updateBaseline(file, [], auditOf('item.b;', 1, path.join(folder, 'other.js')));
  updateBaseline(file, unrelated, auditOf('item.a;'));
  const baseline = readBaseline(file, {});
  t.equal(baseline.length, 2, 'a run on a part keeps the rest');
  t.same(subtractBaseline(auditOf('go();\n\n    item.a;'), baseline).findings, []);
  t.equal(subtractBaseline(auditOf('item.a;', 2), baseline).findings.length, 1);
  t.equal(subtractBaseline(auditOf('item.z;'), baseline).findings.length, 1);
  fs.rmSync(path.join(folder, 'other.js'));
  t.equal(updateBaseline(file, baseline, auditOf('item.a;')).length, 1, 'a deleted file is forgotten');
  t.throws(() => readBaseline(path.join(folder, 'not-one.json'), {}), /not a softtype baseline/);
  t.throws(() => readBaseline(path.join(folder, 'newer.json'), {}), /has version 2/);
  t.throws(() => readBaseline(path.join(folder, 'absent.json'), {}), /--update-baseline/);
});
