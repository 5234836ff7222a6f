// The writer of declaration files, on types that are built directly. annotate/dts.test.js starts from JavaScript.
import fc from 'fast-check';
import t from 'tap';
import { arrayOf, THIS } from '../dist/analyzer/types/algebra/build.js';
import { buildDeclarations } from '../dist/reporters/annotate/dts/build.js';
import { compileErrors } from './support/compile.js';
import {
  boolean,
  declared,
  fn,
  method,
  number,
  randomType,
  record,
  recursive,
  signature,
  string,
} from './support/types.js';

const assigning = (file, type, others) => ({ file, exports: [], assigned: { type }, ...others });
const exporting = (file, values, others) => ({
  file,
  exports: Object.entries(values).map(([name, type]) => ({ name, type })),
  ...others,
});

function makeClass(name, file, members, { base, statics = {}, params = {}, callable } = {}) {
  const identity = { name, file };
  const instance = record(members, { instanceOf: identity, base });
  const constructs = [signature(params, instance)];
  return {
    instance,
    statics: record(statics, { constructorOf: identity, constructs, calls: callable ? constructs : [] }),
  };
}

/** Compiles the declarations with a file that uses them, and gives their texts. */
function build(t, modules, usage) {
  const files = Object.fromEntries(buildDeclarations(modules, declared).map(({ path, text }) => [path, text]));
  t.strictSame(compileErrors(t.testdir(), { ...files, 'package.json': '{}', ...usage }, ['node']), []);
  return Object.values(files);
}

t.test('a constructor function is a class under export =', async (t) => {
  const Tally = makeClass('Tally', 'tally.js', {
    n: number,
    size: { type: number, readonly: true },
    bump: method({}, THIS),
  });
  const usage = "import Tally = require('./tally.js'); const n: number = new Tally().bump().n;";
  t.strictSame(build(t, [assigning('tally.js', Tally.statics)], { 'use.cts': usage }), [
    'declare class Tally {\n  n: number;\n  readonly size: number;\n  bump(): this;\n}\n\nexport = Tally;\n',
  ]);
});

t.test('a function with properties', async (t) => {
  const calls = [signature({ s: string }, string)];
  const api = recursive((self) => record({ default: self, 'dry-run': boolean }, { calls }));
  const options = record({ width: { type: number, optional: true, doc: 'In columns.' } });
  const wrap = record(
    { version: string, delete: fn({ options }, boolean) },
    { calls: [signature({ options }, string)] },
  );
  const usage = `import api = require('./api.js'); import wrap = require('./wrap.js');
    const flag: boolean = api.default.default['dry-run']; api('').length;
    const options: wrap.Options = {}; wrap(options).length; wrap.version.length; wrap.delete({});`;
  const texts = build(t, [assigning('api.js', api), assigning('wrap.js', wrap, { globalName: 'wrap' })], {
    'use.cts': usage,
  });
  t.match(texts[1], 'declare function wrap(options: Options): string;');
  t.match(texts[1], 'export as namespace wrap;');
  t.match(texts[1], '/** In columns. */');
});

t.test('classes are declared once and imported', async (t) => {
  const emitter = declared.instance('node:events.EventEmitter');
  const Token = makeClass('Token', 'lib/token.js', { text: string });
  const Base = makeClass('Base', 'lib/base.js', { on: number, tokens: arrayOf(Token.instance) }, { base: emitter });
  const Hidden = makeClass('Hidden', 'index.js', { secret: method({}, number) });
  const Parser = makeClass(
    'Parser',
    'index.js',
    { depth: number },
    { base: Base.instance, statics: { Token: Token.statics } },
  );
  const Rebel = makeClass('Rebel', 'index.js', { depth: string }, { base: Parser.instance });
  const Shown = makeClass('Shown', 'index.js', {}, { base: Hidden.instance });
  const Loose = makeClass('Loose', 'index.js', { n: number }, { callable: true, params: { n: number } });
  const classes = { Parser, Rebel, Shown, Loose, Base };
  const members = Object.fromEntries(Object.entries(classes).map(([name, { statics }]) => [name, statics]));
  const modules = [
    assigning('index.js', record(members)),
    assigning('lib/base.js', Base.statics),
    exporting('lib/token.js', { default: Token.statics }),
  ];
  const usage = `import { Parser, Rebel, Shown, Loose, Base } from './index.js';
    const base: Base = new Parser().on('a', () => {}); base.tokens.push(new Parser.Token());
    new Rebel().depth.length; new Rebel().tokens; new Shown().secret(); const both: Loose[] = [Loose(1), new Loose(1)];`;
  const [index, base] = build(t, modules, { 'use.cts': usage });
  t.match(index, 'export class Parser extends Base {');
  t.notMatch(index, 'class Hidden');
  t.match(base, 'declare class Base extends EventEmitter {');
});

t.test('a class with classes among its statics, and a callable constructor', async (t) => {
  const Part = makeClass('Part', 'whole.js', { n: number });
  const Whole = makeClass('Whole', 'whole.js', { parts: arrayOf(Part.instance) }, { statics: { Part: Part.statics } });
  for (const name of ['Whole', 'default']) Whole.statics.members.set(name, { type: Whole.statics });
  const Big = makeClass('Big', 'big.js', { part: Part.instance }, { callable: true });
  const usage = `import Whole = require('./whole.js'); import Big = require('./big.js');
    const part: Whole.Part = new Whole.Part(); const big: Big = Big(); new Whole.default.Whole().parts.push(big.part);`;
  const [, big] = build(
    t,
    [
      assigning('whole.js', Whole.statics),
      assigning('big.js', Big.statics),
      exporting('user.js', { big: Big.instance, Big: Big.statics }),
    ],
    { 'use.cts': usage },
  );
  t.match(big, 'declare const Big: BigConstructor;');
});

t.test('ES modules', async (t) => {
  const tree = recursive((self) => record({ children: arrayOf(self) }, { hint: 'tree', file: 'tree.mjs' }));
  const reexports = [
    { specifier: './tree.mjs' },
    { specifier: './tree.mjs', binding: { imported: '*', exported: 'trees' } },
    { specifier: './tree.mjs', binding: { imported: 'root', exported: 'top' } },
  ];
  const modules = [
    exporting('main.mjs', { default: fn({ tree }, number), 'a-b': number, new: string }, { reexports }),
    exporting('tree.mjs', { root: tree }),
    exporting('empty.mjs', {}),
  ];
  const usage = `import size, { root, trees, top, 'a-b' as ab, new as fresh, type Tree } from './main.mjs';
    import {} from './empty.mjs'; const all: Tree[] = [root, trees.root, top]; size(all[ab]) + fresh.length;`;
  const [main, home] = build(t, modules, { 'use.mts': usage });
  t.match(main, "import { Tree } from './tree.mjs';");
  t.match(home, 'export interface Tree {');
});

t.test('random modules compile', async (t) => {
  const samples = fc.sample(fc.array(randomType(), { minLength: 4, maxLength: 4 }), { seed: 3, numRuns: 300 });
  const files = samples.flatMap(([a, b, c, d], index) => {
    const Cat = makeClass('Cat', `${index}/c.js`, { a, b }, { statics: { c }, params: { d }, callable: index % 2 });
    const modules = [
      assigning(`${index}/a.js`, a),
      exporting(`${index}/b.js`, { b, default: c, Dog: d }),
      assigning(`${index}/c.js`, Cat.statics),
    ];
    return buildDeclarations(modules, declared).map(({ path, text }) => [path, text]);
  });
  t.strictSame(compileErrors(t.testdir(), { ...Object.fromEntries(files), 'package.json': '{}' }), []);
});
