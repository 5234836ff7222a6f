// The files round the migrated ones: those of earlier steps, the file of shared types, and `tsconfig.json`.
import fs from 'node:fs';
import path from 'node:path';
import { ts } from 'ts-morph';
import type { SourceFile } from '../../../analyzer/project/model.js';
import { statOf } from '../../../analyzer/project/paths.js';
import type { Output } from '../../rewrite/output.js';
import type { AnnotateOptions } from '../annotator.js';
import type { Unit } from '../source/compilation.js';
import { STRICT_OPTIONS } from '../source/compiler.js';

const NOT_SOURCES = ['node_modules', 'build', 'dist', 'coverage'];

export const withExtension = (name: string, extension: string): string =>
  name.replace(/(?:\.([cm]?)jsx?)?$/, extension);

/** The sources that an earlier step has migrated in place, if this step has others to migrate. */
export function migratedEarlier(sources: readonly SourceFile[], { out, force }: AnnotateOptions): SourceFile[] {
  const hasTwin = (file: SourceFile): boolean => ['.$1ts', '.tsx'].some((it) => statOf(withExtension(file.path, it)));
  const done = out === undefined && !force ? sources.filter(hasTwin) : [];
  return done.length < sources.length ? done : [];
}

/** The deepest folder that holds all the files, with its `/`. */
function commonFolder(names: readonly string[]): string {
  const [first, ...others] = names.map((name) => name.split('/').slice(0, -1));
  const depth = first.findIndex((part, index) => others.some((other) => other[index] !== part));
  return first
    .slice(0, depth < 0 ? undefined : depth)
    .map((part) => `${part}/`)
    .join('');
}

/** A file of shared types that is there belongs to an earlier step, unless these very files import it. */
export function sharedName(units: readonly Unit[], { cwd, out = '.' }: AnnotateOptions): string {
  const names = units.map(({ name }) => name);
  const isMixed = units.some(({ format }) => format !== 'esm') && units.some(({ format }) => format === 'esm');
  const exists = (name: string): boolean => statOf(path.resolve(cwd, out, name))?.isFile() ?? false;
  const written = names.filter(exists).map((name) => fs.readFileSync(path.resolve(cwd, out, name), 'utf8'));
  for (let count = 1; ; count++) {
    const stem = count === 1 ? 'inferred-types' : `inferred-types-${count}`;
    const name = `${commonFolder(names)}${stem}.${isMixed ? 'cts' : 'ts'}`;
    if (!names.includes(name) && (!exists(name) || written.some((text) => text.includes(`/${stem}.`)))) return name;
  }
}

/** In place, the build takes in the JavaScript that is not migrated yet, and the files of later steps. */
export function configuration(
  units: readonly Unit[],
  copies: readonly Output[],
  settings: object,
  { cwd, out }: AnnotateOptions,
): Output[] {
  if (statOf(path.resolve(cwd, out ?? '.', 'tsconfig.json'))) return [];
  const isInPlace = out === undefined;
  const jsx = isInPlace || units.some(({ name }) => name.endsWith('x')) ? 'preserve' : undefined;
  const allowJs = isInPlace || undefined;
  const compilerOptions = { ...STRICT_OPTIONS, ...settings, jsx, allowJs, rootDir: '.', outDir: 'build' };
  const unread = copies.map(({ name }) => name).filter((name) => !name.endsWith('.json'));
  const scope = isInPlace ? { exclude: [...NOT_SOURCES, ...unread] } : { files: units.map(({ name }) => name) };
  return [{ name: 'tsconfig.json', text: `${JSON.stringify({ compilerOptions, ...scope }, undefined, 2)}\n` }];
}

export function missingNodeTypes(cwd: string): string[] {
  const host = {
    fileExists: (file: string) => statOf(file)?.isFile() ?? false,
    readFile: () => undefined,
    getCurrentDirectory: () => cwd,
  };
  const found = ts.resolveTypeReferenceDirective('node', path.join(cwd, 'index.ts'), {}, host);
  return found.resolvedTypeReferenceDirective
    ? []
    : ['To compile it, install the types of Node: npm install --save-dev @types/node'];
}
