// What the fixtures cannot show: findings across files, causes, explanations, and the table of rules.
import fs from 'node:fs';
import t from 'tap';
import { analyze } from '../dist/analyzer/index.js';
import { RULES } from '../dist/analyzer/verdicts/rules/table.js';
import { scratch, softtype } from './support/scratch.js';

const analysisOf = (t, files) => analyze({ cwd: scratch(t, files), env: 'node' });

t.test('each rule has an example in the manual, which gives a finding of that rule', async (t) => {
  const manual = fs.readFileSync(new URL('../docs/findings.md', import.meta.url), 'utf8');
  const examples = new Map(
    [...manual.matchAll(/^### `([\w-]+)`\n[^]*?```js\n([^]*?)```/gm)].map(([, rule, code]) => [rule, code]),
  );
  t.same([...examples.keys()], Object.keys(RULES));
  for (const [rule, code] of examples) {
    const isCommonJs = code.startsWith('// main.cjs');
    const files = isCommonJs
      ? { 'main.cjs': code, 'square.cjs': "const shape = require('./main.cjs');\nexports.draw = () => shape();" }
      : { 'main.mjs': code, 'shapes.mjs': 'export const area = 1;' };
    const { findings } = analyze({ cwd: scratch(t, files), env: 'node', paths: [Object.keys(files)[0]] });
    t.same(
      findings.map((finding) => finding.rule),
      [rule],
      rule,
    );
    t.ok(code.includes(findings[0]?.message), `the manual quotes: ${findings[0]?.message}`);
  }
});

t.test('uses that fail for one cause are one finding, across files', async (t) => {
  const { findings } = analysisOf(t, {
    'load.js': 'exports.load = (id) => {\n  String(id);\n};',
    'main.js': "const { load } = require('./load.js');\nif (Math.random() < 0.5) load(1).a;\nelse load(2).b;",
  });
  t.match(findings, [{ file: 'load.js', line: 2, rule: 'missing-result', related: [{ line: 2 }, { line: 3 }] }]);
  t.equal(findings.length, 1);
});

t.test('outside callers cause no findings', async (t) => {
  const { findings } = analysisOf(t, {
    'index.js':
      'module.exports = class { item = null; set(item) { this.item = item; } size() { return this.item.length; } };',
  });
  t.same(findings, []);
});

t.test('causes are ranked by the sites that they cost', async (t) => {
  const analysis = analysisOf(t, {
    'main.js':
      'const data = JSON.parse(process.argv[2]);\ndata.a.b.c.d;\nconst list = [[1]];\nlist[process.argv.length].length;',
  });
  const { causes, sites } = analysis;
  t.match(causes, [
    { line: 1, reason: 'JSON.parse' },
    { line: 4, reason: 'out of range' },
  ]);
  t.equal(causes.flatMap((cause) => cause.sites).length, sites.filter(({ verdict }) => verdict === 'unproven').length);
  const route = analysis.routesTo(causes[0].sites.at(-1)).find(({ value }) => value === 'unknown');
  t.match(route, { trace: [{ line: 1 }], remedy: /\w/ });
});

t.test('explain follows a value through the heap and a call', async (t) => {
  const analysis = analysisOf(t, {
    'a.js': 'const size = (list) => list.length;\nconst box = { v: null };\nsize(box.v);',
  });
  const [{ sites }] = analysis.explain('a.js', 1, 24);
  t.same(
    sites[0].routes[0].trace.map(({ line, message }) => `${line} ${message}`),
    [
      '2 null is written here',
      '2 it is stored in the property v',
      '3 box.v reads it',
      '3 it is passed to size as list',
    ],
  );
  t.same(analysis.explain('a.js', 9), []);
});

t.test('silent sites are the operands that may be undefined', async (t) => {
  const { silentSites } = analysisOf(t, { 'a.js': 'const n = [1][process.argv.length];\n2 * n;\n`${n}`;\n2 * 3;' });
  t.same(
    silentSites.map(({ line, kind }) => [line, kind]),
    [
      [2, 'arithmetic'],
      [3, 'text'],
    ],
  );
});

t.test('the three dumps', async (t) => {
  const analysis = analysisOf(t, { 'a.js': 'const get = (box) => box.v;\nget({ v: 1 });' });
  t.match(analysis.dump('ssa'), /function get@1\n {2}b0:\n {4}v0 = parameter 0\n {4}v1 = load v v0/);
  t.match(analysis.dump('clauses'), /get@1\(This, \[A0\], Result\) ←\n {2}field_acc\(v, A0, X1\),/);
  t.match(analysis.dump('graph'), /get@1\(absent, \[(o\d+)\], 1\)[^]*\n\1: object.*\n.*\n {2}v = 1/);
});

t.test('a mistyped rule in the configuration is refused, and SARIF describes the rules', async (t) => {
  const config = JSON.stringify({ version: 1, rules: { 'nulish-access': 'off' } });
  t.match(softtype(scratch(t, { 'a.js': '', 'softtype.config.json': config }), ['check']), {
    status: 2,
    stderr: 'there is no rule "nulish-access". Did you mean "nullish-access"?',
  });
  const { runs } = JSON.parse(softtype(scratch(t, { 'a.js': 'null.a;' }), ['check', '--format', 'sarif']).stdout);
  t.same(runs[0].tool.driver.rules, [{ id: 'nullish-access', shortDescription: { text: RULES['nullish-access'] } }]);
});
