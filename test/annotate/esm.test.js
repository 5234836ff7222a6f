// `annotate --to ts --modules esm`.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { scratch } from '../support/scratch.js';
import { annotate, compile, run } from './support.js';

const LIBRARY = {
  'package.json': '{}',
  'sum.js': "'use strict';\nconst sum = (a, b) => a + b;\nmodule.exports = { add: sum };\n",
  'text.js': "exports.shout = (text) => exports.trim(text) + '!';\nexports.trim = (text) => text.trim();\n",
  'twice.js': 'module.exports = function (n) {\n  return 2 * n;\n};\n',
};

t.test('a program that converts as a whole', async (t) => {
  const main = `var text = require('./text'), // for people
  twice = require('./twice');
const { add } = require('./sum');
const { basename } = require('path');
console.log(text.shout(' a '), twice(add(1, 2)), basename(__filename));
`;
  const folder = scratch(t, { ...LIBRARY, 'main.js': main });
  const before = run(folder);
  fs.rmSync(path.join(folder, 'package.json'));
  const { texts, summary } = await annotate(folder, 'ts', 'main.js', { modules: 'esm', out: 'out' });
  t.match(texts['main.ts'], "// for people\nimport * as text from './text.js';\nimport twice from './twice.js';");
  t.match(texts['main.ts'], "import { add } from './sum.js';\nimport { basename } from 'path';");
  t.match(texts['sum.ts'], /^const sum[^]*export \{ sum as add \};/);
  t.match(texts['text.ts'], '=> trim(text)');
  t.match(summary, '0 @ts-expect-error');
  t.same(compile(folder, 'ts', Object.keys(texts)), []);
  t.same(run(folder), before);
});

t.test('what would behave differently stays, and the summary says why', async (t) => {
  const files = {
    'main.js': "const { add } = require('./sum');\nrequire('./late');\nrequire('./a');\nconsole.log(add(1, 2));\n",
    'late.js': "console.log('first');\nconst twice = require('./twice');\nconsole.log(twice(1));\n",
    'a.js': "require('./b');\n",
    'b.js': "require('./a');\n",
  };
  const { texts, summary } = await annotate(scratch(t, { ...LIBRARY, ...files }), 'ts', 'main.js', { modules: 'esm' });
  t.match(texts['main.mts'], "import { add } from './sum.mjs';\nimport './late.js';");
  t.match(texts['twice.ts'], 'export = function');
  t.match(summary, /late\.js:2:15 +Stays CommonJS: an import would load \.\/twice before the code above it/);
  t.match(summary, /twice\.js:1:1 +Stays CommonJS: late\.js requires it/);
  t.match(summary, /a\.js:1:1 +Stays CommonJS: it is on a cycle/);
  t.notOk(texts['package.json']);
});
