// What `annotate` adds fits the project: its style, its comments and its files.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { ROOT, scratch } from '../support/scratch.js';
import { annotate } from './support.js';

const SHAPES = `function area(shape) {
\treturn shape.width * shape.height
}
function grow(shape) {
\treturn { width: shape.width + 1, height: shape.height + 1, name: shape.name, kind: "box" }
}
console.log(area(grow({ width: 1, height: 2, name: "a", kind: "box" })), require("os").EOL)
`;

function withPrettier(t, files) {
  const folder = scratch(t, files);
  fs.mkdirSync(path.join(folder, 'node_modules'));
  fs.symlinkSync(path.join(ROOT, 'node_modules/prettier'), path.join(folder, 'node_modules/prettier'));
  return folder;
}

t.test('added text follows the semicolons and indent of the file', async (t) => {
  const { texts, summary } = await annotate(scratch(t, { 'main.js': SHAPES }), 'ts');
  t.match(texts['main.ts'], /^\twidth: number$/m);
  t.notMatch(texts['main.ts'], /;\n|'/);
  t.match(summary, '@types/node');
});

t.test("the project's Prettier is used, unless its settings are code", async (t) => {
  const main = 'function join(left, right) {\n  return left + right;\n}\njoin("a", "b");\n';
  const data = withPrettier(t, { 'main.js': main, '.prettierrc': 'printWidth: 30\n' });
  t.match((await annotate(data, 'ts')).texts['main.ts'], 'join(\n  left: string,\n  right: string,\n)');
  const code = withPrettier(t, { 'main.js': main, 'package.json': '{}', 'prettier.config.js': 'throw new Error();' });
  t.match((await annotate(code, 'ts')).summary, 'prettier.config.js would have to be run');
});

t.test('comments that the compiler rejects are mended, in a file with no extension too', async (t) => {
  const text = `#!/usr/bin/env node
/**
 * @param {Array} list
 * @param {Readable|https.Server} from
 * @param {Mixed} other
 * @param {string} ...
 */
function count(list, from, extra) {
  return [list.length, from, extra];
}
module.exports = count;
`;
  const { texts, summary } = await annotate(scratch(t, { tool: text }), 'jsdoc', 'tool');
  t.match(texts.tool, '{Array<any>} list');
  t.match(texts.tool, '{Mixed} extra\n * - {string} ...');
  t.match(texts.tool, "@typedef {import('node:stream').Readable} Readable");
  t.match(texts.tool, "{Readable|import('https').Server}");
  t.match(summary, /finds no errors[^]*names Mixed, which is not defined/);
});

t.test('a suppression does not say where the project lies', async (t) => {
  const folder = scratch(t, { 'main.js': "require('./lib').missing();\n", 'lib.js': 'export const a = 1;\n' });
  const { texts } = await annotate(folder, 'jsdoc');
  t.match(texts['main.js'], '@ts-expect-error');
  t.notMatch(texts['main.js'], folder);
});
