// The declarations of a whole package, held against a caller that uses it rightly and wrongly.
import fs from 'node:fs';
import path from 'node:path';
import { decode } from '@jridgewell/sourcemap-codec';
import t from 'tap';
import { analyze } from '../../dist/analyzer/index.js';
import { annotateWithDeclarations } from '../../dist/reporters/annotate/dts/index.js';
import { compileErrors } from '../support/compile.js';
import { ROOT, scratch } from '../support/scratch.js';

function declare(cwd) {
  const analysis = analyze({ cwd, paths: ['index.js'], env: 'node' });
  const { outputs, summary } = annotateWithDeclarations(analysis, { cwd, out: 'types', force: false });
  return { texts: Object.fromEntries(outputs.map(({ name, text }) => [name, text])), summary: summary.join('\n') };
}

t.test('a package with a README, a test and an internal file', async (t) => {
  const cwd = scratch(t);
  fs.cpSync(path.join(ROOT, 'fixtures/publishing'), cwd, { recursive: true });
  const read = (name) => fs.readFileSync(path.join(cwd, name), 'utf8');
  const { texts, summary } = declare(cwd);
  const { 'index.d.ts': text, 'index.d.ts.map': map, ...others } = texts;

  t.same(compileErrors(cwd, { 'index.d.ts': text, 'caller.cts': read('caller.cts') }, ['node']), []);
  t.same(others, {}, 'the internal file gets no declarations');
  t.match(summary, /Tried 4 calls from the package's own examples: 1 still fails\.\n {2}README\.md:8 .*'new'/);

  const { sources, mappings } = JSON.parse(map);
  const lineOf = (whole, part) => whole.split('\n').findIndex((line) => line.includes(part));
  t.same(sources, ['../index.js']);
  t.equal(decode(mappings)[lineOf(text, 'get(key')][0][2], lineOf(read('index.js'), '  get(key'));
});

t.test('the summary names the types that the project must install', async (t) => {
  const cwd = scratch(t, {
    'package.json': { dependencies: { express: '4' } },
    'index.js': "exports.router = require('express').Router();",
    'node_modules/express/package.json': { name: 'express', version: '4.21.2' },
    'node_modules/express/index.js': '',
  });
  const { summary } = declare(cwd);
  t.match(summary, 'no errors');
  t.match(summary, 'npm install @types/express');
});
