// `annotate --to ts` and `annotate --to jsdoc` on the programs in fixtures/annotate.
import fs from 'node:fs';
import path from 'node:path';
import { parse } from '@babel/parser';
import t from 'tap';
import { scratch } from '../support/scratch.js';
import { annotate, compile, copyOf, run } from './support.js';

const FIXTURES = ['cart', 'commonjs', 'modules', 'prototypes', 'rewrites'];
const results = { ts: {}, jsdoc: {} };

function commentWords(folder) {
  const names = fs.readdirSync(folder).filter((name) => name.endsWith('.js'));
  const texts = names.map((name) => fs.readFileSync(path.join(folder, name), 'utf8'));
  const comments = texts.flatMap((text) => parse(text, { sourceType: 'unambiguous' }).comments);
  return comments.flatMap(({ value }) => value.split(/[\s*]+/));
}

for (const form of ['ts', 'jsdoc']) {
  for (const fixture of FIXTURES) {
    t.test(`${fixture} as ${form}`, async (t) => {
      const folder = copyOf(t, fixture);
      const [before, words] = [run(folder), commentWords(folder)];
      const { texts, summary } = await annotate(folder, form);
      results[form][fixture] = { ...texts, summary };
      const all = Object.values(texts).join('\n');
      t.same(
        words.filter((word) => !all.includes(word)),
        [],
        'every comment survives',
      );
      t.same((await annotate(folder, form)).changed, [], 'a second run changes nothing');
      t.same(compile(folder, form, Object.keys(texts)), [], 'it compiles under --strict');
      t.same(run(folder), { stdout: before.stdout, status: 0 }, 'it behaves as before');
      t.match(summary, /finds no errors/);
    });
  }
}

t.test('edits that are easy to get wrong', async (t) => {
  const [typescript, jsdoc] = [results.ts.rewrites['main.ts'], results.jsdoc.rewrites['main.js']];
  t.match(typescript, /\(n: \w+\) => \(\{ id: n \}\)/);
  t.match(typescript, 'join(left: string /* comes first */, // and then\n  right: string)');
  t.match(jsdoc, ' * Joins two words.\n * @param {string} left the first word\n * @param {string} right\n */');
  t.match(typescript, /^\s*;\(value as number\[\]\)\.push/m);
  t.match(jsdoc, /^\s*;\/\*\* @type \{number\[\]\} \*\/ \(value\)\.push/m);
  for (const text of [typescript, jsdoc]) {
    t.equal(text.split("console.log('visit'").length, 2);
    t.match(text, /`first line\n\$\{\n\/\/ @ts-expect-error .*\ncount \* flag\} is coerced/);
  }
});

t.test('a suppression in JSX stays out of the text', async (t) => {
  const { texts } = await annotate(copyOf(t, 'rewrites'), 'ts', 'view.jsx');
  const [declaration] = parse(texts['view.tsx'], { sourceType: 'module', plugins: ['jsx', 'typescript'] }).program.body;
  const { children } = declaration.declaration.body.body[0].argument;
  const lines = children.flatMap((child) => (child.type === 'JSXText' ? child.value.split('\n') : []));
  t.same(lines.map((line) => line.trim()).filter(Boolean), ['first line', 'is coerced', 'last line']);
  t.match(texts['view.tsx'], /@ts-expect-error .*\n\s*\{count \* true\}/);
});

t.test('TypeScript gets what it cannot infer, and nothing else', async (t) => {
  const cart = results.ts.cart['main.ts'];
  t.match(cart, /declare items: .*\[\];/);
  t.match(cart, /add\(product: .*, count\?: number\)/);
  t.match(cart, 'reduce((sum, item) =>');
  t.match(cart, 'const cart = new Cart();');
  t.match(results.ts.cart.summary, '(100%)');
  t.match(results.ts.modules['list.ts'], /function length\(list: .*\): number/);
  t.match(results.ts.prototypes['main.ts'], 'function sum(...rest: number[]): number;');
});

t.test('CommonJS keeps its order of loading', async (t) => {
  const { commonjs } = results.ts;
  t.match(commonjs['main.ts'], "import Leaf = require('./leaf');");
  t.match(commonjs['branch.ts'], /\}\nexport = Branch;\n$/);
  t.match(commonjs['leaf.ts'], /module\.exports = Leaf;\nimport Branch = [^]*export = Leaf;\n$/);
});

t.test('a type that the author wrote stays, and a contradiction is reported', async (t) => {
  const text = '/** @param {string} s */\nfunction f(s) {\n  return s;\n}\nf(1);\n';
  const { texts, summary } = await annotate(scratch(t, { 'main.js': text }), 'jsdoc');
  t.match(texts['main.js'], /^\/\*\* @param \{string\} s \*\/\nfunction f/);
  t.match(summary, /main\.js:5:3 +The comment says string, but the code gives number/);
});

t.test('no assertion hides a value that can fail', async (t) => {
  const text = 'function size(list) {\n  return list.length;\n}\nsize([1]);\nsize(null);\n';
  const { texts, summary } = await annotate(scratch(t, { 'main.js': text }), 'ts');
  t.match(texts['main.ts'], /@ts-expect-error 'list' is possibly 'null'\.\n {2}return list\.length;/);
  t.match(summary, /need a person:\n {2}main\.js:2:3/);
});

t.test('code that depends on sloppy mode is reported', async (t) => {
  const text = 'function f(a) {\n  a = 2;\n  return arguments[0];\n}\ntotal = f(1);\n';
  const { summary } = await annotate(scratch(t, { 'main.js': text }), 'ts');
  t.match(summary, /main\.js:1:1 .*arguments no longer follows the parameters/);
  t.match(summary, /main\.js:5:1 .*assigning to the undeclared total throws/);
});

t.test('line ends are kept, and a string cannot end a comment', async (t) => {
  const text = "function pick(table) {\r\n  return table['a*/b'];\r\n}\r\nconsole.log(pick({ 'a*/b': 1 }));\r\n";
  const folder = scratch(t, { 'main.js': text });
  const { texts } = await annotate(folder, 'jsdoc');
  t.match(texts['main.js'], '@param');
  t.notMatch(texts['main.js'], /[^\r]\n/);
  t.same(run(folder), { stdout: '1\n', status: 0 });
});
