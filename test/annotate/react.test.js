// `annotate` on React components.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { ROOT, scratch } from '../support/scratch.js';
import { annotate, copyOf } from './support.js';

function project(t) {
  const folder = copyOf(t, 'react');
  fs.mkdirSync(path.join(folder, 'node_modules'));
  fs.symlinkSync(path.join(ROOT, 'node_modules/@types'), path.join(folder, 'node_modules/@types'));
  return folder;
}

t.test('as TypeScript', async (t) => {
  const text = (await annotate(project(t), 'ts', 'main.jsx')).texts['main.tsx'];
  t.match(text, "interface BadgeProps {\n  label: string;\n  tone?: 'dark' | 'light';\n  size: number;\n}");
  t.match(text, /useState<\{ name: string;? \} \| null>\(null\)/);
  t.match(text, 'useRef<HTMLInputElement | null>(null)');
  t.match(text, 'React.Component<ClockProps, ClockState>');
  t.match(text, 'stopped: Date | null;');
  t.notMatch(text, / as |@ts-expect-error/);
});

t.test('as JSDoc', async (t) => {
  const text = (await annotate(project(t), 'jsdoc', 'main.jsx')).texts['main.jsx'];
  t.match(text, '@extends {React.Component<ClockProps, ClockState>}');
  t.match(text, 'useRef(/** @type {HTMLInputElement | null} */ (null))');
  t.notMatch(text, '@ts-expect-error');
});

t.test('a suppression between tags is no text, and React needs no types of its own', async (t) => {
  const folder = scratch(t, {
    'main.jsx':
      "import React from 'react';\nexport const list = (\n  <ul>\n    <li size={true * 2}>a</li>\n  </ul>\n);\n",
    'node_modules/react/package.json': '{ "name": "react" }',
    'node_modules/react/index.js': '',
  });
  const { texts, summary } = await annotate(folder, 'ts', 'main.jsx');
  t.match(texts['main.tsx'], /<ul>\n {4}\{\/\* @ts-expect-error .* \*\/\}\n {4}<li/);
  t.match(summary, / 1 @ts-expect-error[^]*finds no errors[^]*@types\/react/);
});
