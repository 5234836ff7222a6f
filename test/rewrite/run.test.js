// `softtype run`, and what `check --profile` and `run --verify` make of it.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import t from 'tap';
import { analyze } from '../../dist/analyzer/index.js';
import { readProfile } from '../../dist/reporters/run/profile/format.js';
import { contradicted, trialsOf } from '../../dist/reporters/run/verify.js';
import { COMMAND, plainEnvironment, ROOT, scratch, softtype } from '../support/scratch.js';

/** The test runner puts its loaders and signal handlers into every process that it sees started, so `env` starts these. */
const node = (cwd, args) =>
  spawnSync('env', ['NODE_OPTIONS=', process.execPath, ...args], { cwd, env: plainEnvironment(), encoding: 'utf8' });
const run = (cwd, args, flags = []) => node(cwd, [COMMAND, 'run', ...flags, '--', process.execPath, ...args]);
const profileIn = (cwd) => readProfile(path.join(cwd, 'softtype-profile.json'));
const hook = (name) => pathToFileURL(path.join(ROOT, `dist/reporters/run/hooks/${name}.js`)).href;

function runsOf(cwd, file, kind = 'property') {
  return profileIn(cwd).checks.find((check) => check.file === file && check.kind === kind)?.ran;
}

const FAILING = `const o = { n: 1, list: [], get() {} }, key = 'n';
let a;
const cases = [
  (v) => v.x, (v) => { v.x = 1; }, (v) => v(), () => o.n(), () => o[key](), () => o['n'](), () => o.get().x,
  () => o.get()(), () => o?.n(), () => o.list[0](), (v) => new v(), () => new o.n(), (v) => (v || o.n)(), (v) => v\`\`,
  (v) => { for (const x of v); }, () => { for (const x of o.n); }, () => { for (const x of o.get()); },
  (v) => [...v], () => [...o.n], (v) => o.get(...v), () => o.get(...o.n),
  (v) => { const { x } = v; }, () => { const { x, y } = o.none; }, () => { const { x } = o.get(); },
  (v) => { const { x = 1 } = v; }, (v) => { const [x] = v; }, () => { const [x] = o.n; }, () => { const [x] = o.get(); },
  (v) => { ({ a } = v); }, ({ x }) => x, ({ x } = {}) => x, ([x]) => x, (v) => { for (const { x } of [v]); },
  (v) => 'x' in v, (v) => o instanceof v,
];
for (const value of [undefined, null, 5])
  for (const attempt of cases) try { attempt(value); } catch (error) { console.log(String(attempt), error.name, error.message); }
class Box { static of(x) { return x.y } size() { return } }
console.log(String(Box), String(Box.of), String(Function.prototype.toString), cases.map((it) => it.length).join(''));
console.log(new Error().stack.split('\\n')[1].replace(/:\\d+\\)$/, ''));
process.exitCode = 7;
`;

t.test('output, error messages, the text of functions and the exit status are as before', async (t) => {
  const cwd = scratch(t, { 'main.js': FAILING });
  const [plain, watched] = [node(cwd, ['main.js']), run(cwd, ['main.js'], ['--verify'])];
  t.same(watched.stdout.split('\n'), plain.stdout.split('\n'));
  t.equal(watched.status, 7);
  t.match(watched.stderr, /None of the \d+ proofs/);
  t.same(fs.readdirSync(cwd).sort(), ['main.js', 'softtype-profile.json']);
});

const SPREAD = {
  'size.cjs': 'module.exports = (list) => list.length;',
  'first.mjs': 'export const first = (list) => list[0];',
  'test/use.mjs': `import size from '../size.cjs'; import { first } from '../first.mjs';
import { parentPort } from 'node:worker_threads';
size([]); first([]);
if (parentPort) setTimeout(() => parentPort.postMessage('done')), setInterval(() => {}, 1000);`,
  'test/main.cjs': `const { Worker } = require('node:worker_threads');
require('node:child_process').execFileSync(process.execPath, ['test/use.mjs']);
const worker = new Worker('./test/use.mjs').on('message', () => worker.terminate());
import('./use.mjs');`,
};

t.test('both module systems are watched, in child processes and in workers that are stopped', async (t) => {
  const cwd = scratch(t, SPREAD);
  t.equal(run(cwd, ['test/main.cjs']).status, 0);
  t.same([runsOf(cwd, 'size.cjs'), runsOf(cwd, 'first.mjs')], [3, 3]);
  t.equal(node(cwd, ['--import', hook('register'), 'test/main.cjs']).stderr, '');
  t.same([runsOf(cwd, 'size.cjs'), runsOf(cwd, 'first.mjs')], [6, 6], 'register adds to the profile');
  t.same(
    profileIn(cwd).files.map(({ file }) => file),
    ['first.mjs', 'size.cjs'],
  );
});

const LIBRARY = {
  'package.json': { private: true },
  'units.js': `const units = { kg: { grams: 1000 } };
exports.grams = (amount, unit) => amount * units[unit].grams;
exports.keep = (entry, table) => { if (entry === 5) throw new Error('no'); return entry.label; };
exports.idle = () => require('absent').thing.part;
`,
  'test/units.js': `const { grams, keep } = require('../units.js');
grams(2, 'kg');
keep({ label: 'secret text' }, { 'secret@key': 1, secretName: 2 });
for (const attempt of [() => grams(2, 'lb'), () => keep(5)]) try { attempt(); } catch {}`,
};

t.test('a profile confirms faults, lists what is not reached, and holds no values', async (t) => {
  const cwd = scratch(t, LIBRARY);
  run(cwd, ['test/units.js']);
  t.notMatch(fs.readFileSync(path.join(cwd, 'softtype-profile.json'), 'utf8'), 'secret');
  t.same(profileIn(cwd).functions[1].params[0], {
    kinds: ['number', 'object'],
    shape: { kinds: ['object'], members: { label: { kinds: ['string'] } } },
  });
  const check = () => softtype(cwd, ['check', '--profile', 'softtype-profile.json']);
  t.match(check().stdout, /^units\.js:2:.*confirmed: failed 1 time[^]*never reached.*\n {2}units\.js: line 4/m);
  fs.appendFileSync(path.join(cwd, 'units.js'), '// changed');
  const later = check();
  t.match(later.stderr, 'changed since its run: units.js');
  t.notMatch(later.stdout, 'confirmed');
});

t.test('the calls that returned teach annotate their types', async (t) => {
  const cwd = scratch(t, {
    'package.json': { main: 'index.js' },
    'index.js': `exports.log = (event, when, tags) => { JSON.stringify([event.label, when, tags]); if (process.env.FAIL) throw 1; };`,
    'test/log.js': `const { log } = require('..');
log({ label: 'a' }, new Date(), ['b']); log({ label: 'a' }, 5);
process.env.FAIL = 'yes'; try { log({ label: true }, 'text'); } catch {}`,
  });
  run(cwd, ['test/log.js']);
  fs.rmSync(path.join(cwd, 'test'), { recursive: true });
  t.match(
    softtype(cwd, ['annotate', '--to', 'dts', '--diff', '--profile', 'softtype-profile.json']).stdout,
    /label: string\b[^]*when: number \| Date, tags\?: (?:readonly )?string\[\]/,
  );
});

t.test('a profile of the first release still opens', async (t) => {
  const cwd = scratch(t, {
    'a.js': 'const size = (list) => list.length;\nsize([1]); size(null);\n',
    'old.json': {
      version: 1,
      checks: [{ file: 'a.js', range: [23, 27], line: 1, column: 24, kind: 'property', ran: 3, failed: 2 }],
    },
  });
  t.match(softtype(cwd, ['check', '--profile', 'old.json']).stdout, 'confirmed: failed 2 times');
});

t.test('each kind of proof is held against the run', async (t) => {
  const source = 'const size = (list) => (list ? list.length : list.x);\ntry { size(VALUE); } catch {}\n';
  const cwd = scratch(t, { 'a.js': source.replace('VALUE', 'null') });
  run(cwd, ['a.js'], ['--verify']);
  const other = analyze({ cwd: scratch(t, { 'a.js': source.replace('VALUE', '[12]') }), env: 'node' });
  t.match(
    contradicted(trialsOf({ proofs: other.proofs, files: [] }, profileIn(cwd))).map(
      ({ contradiction }) => contradiction,
    ),
    [/proved dead, but ran/, /always to be truthy/, /to be array, but was null/],
  );
});

t.test('a bad command or profile is refused, and no other file is overwritten', async (t) => {
  const cwd = scratch(t, { 'package.json': { private: true } });
  t.match(softtype(cwd, ['run', '--', 'no-such-command']), { status: 2, stderr: 'Cannot run no-such-command' });
  t.match(run(cwd, ['-v'], ['--profile', 'package.json']), { status: 2, stderr: 'not a softtype profile' });
  t.match(run(cwd, ['-e', 'process.kill(process.pid)']), { status: 143, stderr: 'nothing was recorded' });
});

t.test("the transforms work in a test runner's sandbox, and do nothing outside a run", async (t) => {
  const cwd = scratch(t, {
    'a.js': 'exports.size = (list) => list.length;',
    'b.js': 'exports.size = (list) => list.length;',
    'test/runner.mjs': `import fs from 'node:fs'; import vm from 'node:vm'; import { createRequire } from 'node:module';
import jest from '${hook('jest')}'; import vite from '${hook('vite')}';
const [a, b] = ['a.js', 'b.js'].map((name) => fs.realpathSync(name)), text = fs.readFileSync(a, 'utf8');
const transformer = await jest.createTransformer({ next: false });
for (const code of [transformer.process(text, a, {}).code, vite().transform(text, b, { ssr: true })?.code ?? text]) {
  const exports = {};
  vm.runInNewContext(code, { exports, require: createRequire(a) });
  console.log(exports.size('ab'), code === text);
}`,
  });
  t.equal(node(cwd, ['test/runner.mjs']).stdout, '2 true\n2 true\n');
  t.equal(run(cwd, ['test/runner.mjs']).stdout, '2 false\n2 false\n');
  t.same([runsOf(cwd, 'a.js'), runsOf(cwd, 'b.js')], [1, 1]);
});
