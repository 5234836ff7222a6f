// `annotate --to dts`, from JavaScript to declarations that compile.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { analyze } from '../../dist/analyzer/index.js';
import { buildDeclarations } from '../../dist/reporters/annotate/dts/build.js';
import { compileErrors } from '../support/compile.js';
import { ROOT, scratch, softtype } from '../support/scratch.js';

const FIXTURES = path.join(ROOT, 'fixtures/declarations');

/** Each folder has sources, the `.d.ts` that each should get, and a `caller.ts` that must compile against them. */
for (const name of fs.readdirSync(FIXTURES)) {
  t.test(name, async (t) => {
    const files = fs.readdirSync(path.join(FIXTURES, name));
    const read = (file) => [file, fs.readFileSync(path.join(FIXTURES, name, file), 'utf8')];
    const given = Object.fromEntries(files.filter((file) => !file.endsWith('ts')).map(read));
    const cwd = scratch(t, { 'package.json': {}, ...given });
    // Scripts do not import one another, so no one file leads to the rest.
    const paths = name === 'scripts' ? ['.'] : [files.find((file) => /^index\.m?js$/.test(file))];
    const { types } = analyze({ cwd, paths });
    const built = buildDeclarations(types.modules(), types.declared).map((file) => [file.path, file.text]);
    t.same(Object.fromEntries(built), Object.fromEntries(files.filter((file) => /\.d\.m?ts$/.test(file)).map(read)));
    t.same(
      compileErrors(cwd, Object.fromEntries([...built, ...files.filter((it) => /^caller/.test(it)).map(read)])),
      [],
    );
  });
}

const SOURCE = 'exports.half = (n) => n / 2;\r\nexports.keep = (thing) => void console.log(thing);\r\n';

t.test('the command reports, keeps line ends, and replaces only its own files', async (t) => {
  const cwd = scratch(t, { 'index.js': SOURCE, 'index.d.ts': 'export const mine: 1;\n' });
  const written = () => fs.readFileSync(path.join(cwd, 'index.d.ts'), 'utf8');
  const annotate = (...flags) => softtype(cwd, ['annotate', 'index.js', '--to', 'dts', '--write', ...flags]);

  t.match(annotate(), { status: 2, stderr: /index\.d\.ts is not overwritten.*--force/ });
  t.equal(written(), 'export const mine: 1;\n');

  const forced = annotate('--force');
  t.match(forced, {
    status: 0,
    stderr: /Typed 3 of 4 parameters[^]*no errors[^]*index\.d\.ts:4 {2}keep\.thing is unknown/,
  });
  t.match(written(), 'export function half(n: number): number;\r\n');

  t.match(annotate(), { status: 0, stderr: /Wrote 0 files/ });
  fs.appendFileSync(path.join(cwd, 'index.js'), 'exports.two = 2;\r\n');
  t.equal(annotate().status, 0);
  t.match(written(), 'export const two: number;');
});

t.test('usage files are evidence for signatures, and prove nothing', async (t) => {
  const cwd = scratch(t, {
    'index.js': 'exports.show = (thing) => void console.log(thing);\n',
    'demo.js': "require('./index.js').show('text');\n",
  });
  const [alone] = analyze({ cwd, paths: ['index.js'] }).functions;
  const [used] = analyze({ cwd, paths: ['index.js'], usage: ['demo.js'] }).functions;
  t.equal(alone.signature, '(thing: unknown) => void');
  t.equal(used.signature, '(thing: string) => void');
  t.same(used.params[0].kinds, ['unknown']);
});

t.test('what several files share is declared once, and where it compiles', async (t) => {
  const errorsOf = (files, options) => {
    const cwd = scratch(t, { 'package.json': {}, ...files });
    const { types } = analyze({ cwd, paths: ['.'], ...options });
    const built = buildDeclarations(types.modules(), types.declared).map((file) => [file.path, file.text]);
    return compileErrors(cwd, Object.fromEntries(built));
  };
  const passedOn = {
    'index.js': "module.exports = require('./pack.js');",
    'pack.js': 'class Job { run() {} }\nmodule.exports = class Pack { static Job = Job; };',
  };
  t.same(errorsOf(passedOn), [], 'a class that another module passes on');
  const statics = {
    'index.js': `const Limits = { low: 1, high: 2, step: 3, unit: 'm', label: 'a', strict: true };
module.exports = class Gauge { static Limits = Limits; limits() { return Limits; } };`,
  };
  t.same(errorsOf(statics), [], 'a type that is named after a static');
  const scripts = {
    'a.js': 'var Hammer = 1;',
    'b.js': `(function (root, make) {
  if (typeof module === 'object') module.exports = make();
  else if (typeof define === 'function' && define.amd) define(make);
  else root.Hammer = make();
})(this, () => function hit() {});`,
  };
  t.same(errorsOf(scripts, { env: 'browser' }), [], 'a global of a script and of a UMD module');
  const ambient = {
    'index.js': "exports.hash = require('hasher').sha;",
    'node_modules/hasher/package.json': { name: 'hasher' },
    'node_modules/hasher/index.js': '',
    'node_modules/hasher/index.d.ts': "declare module 'hasher' { const sha: Sha; }\ninterface Sha { size: number }",
  };
  t.same(errorsOf(ambient), [], 'a global type of a dependency');
  const recent = { 'index.js': "exports.time = typeof Temporal === 'undefined' ? null : Temporal;" };
  t.same(errorsOf(recent), [], 'a global that is newer than the target');
});

t.test('merged objects make no class of a function, and no long index signature', async (t) => {
  const methods = ['first', 'second', 'third', 'fourth', 'fifth'].map(
    (it) => `${it}(${it}Number) { return -${it}Number; }`,
  );
  const cwd = scratch(t, {
    'index.js': `
      function Shape() { this.size = 1; }
      function handle(text) { console.log(text.trim()); }
      for (const Kind of [Shape, handle]) if (Math.random() > 2) new Kind('');
      exports.handle = handle;
      exports.table = { ${methods.join(', ')} };
      exports.table[process.argv[2]] = 'text';`,
  });
  const { types } = analyze({ cwd });
  const [{ text }] = buildDeclarations(types.modules(), types.declared);
  t.match(text, 'export function handle(text: string): void;');
  t.match(text, '[key: string]: any;');
});

t.test('a prototype that is merged into unknown keeps the methods that it was set up with', async (t) => {
  const cwd = scratch(t, {
    'index.js': `
      function Link() {}
      const many = [require('missing'), Link.prototype, ${'{}, '.repeat(30)}];
      many[process.pid].foreign = true;
      if (process.pid) Link.prototype.open = function (port) { return port > 0; };
      module.exports = Link;`,
  });
  const { types } = analyze({ cwd });
  const [{ text }] = buildDeclarations(types.modules(), types.declared);
  t.match(text, 'open(port: number): boolean;');
  t.notMatch(text, 'foreign');
});

t.test('with nothing to declare, the summary says so and no file is written', async (t) => {
  const cwd = scratch(t, { 'main.js': "console.log('hello');\n" });
  const { status, stderr } = softtype(cwd, ['annotate', '--to', 'dts', '--write']);
  t.equal(status, 0);
  t.match(stderr, 'There is nothing to declare');
  t.notMatch(stderr, 'Typed');
  t.same(fs.readdirSync(cwd), ['main.js']);
});
