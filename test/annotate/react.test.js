// `annotate` on React components.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { ROOT } from '../support/scratch.js';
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
