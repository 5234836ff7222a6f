// `annotate --to ts`: a TypeScript file for each source.
import path from 'node:path';
import type { Analysis } from '../../../analyzer/analysis.js';
import { statOf } from '../../../analyzer/project/paths.js';
import type { Output } from '../../rewrite/output.js';
import type { AnnotateOptions, Annotation } from '../annotator.js';
import { bundlerSettings } from '../source/bundler.js';
import { STRICT_OPTIONS } from '../source/compiler.js';
import { openSession, splitSources } from '../source/open.js';
import { annotateAndRepair } from '../source/passes.js';
import { summarize } from '../source/summary.js';
import { Compilation, type Unit } from '../source/compilation.js';
import { declareClasses } from './classes.js';
import { declareProbedGlobals } from './globals.js';
import { typeModule } from './modules.js';
import { TypeScriptNotation } from './notation.js';
import { reportSloppiness } from './sloppy.js';

const SETTINGS = { resolveJsonModule: true, jsx: 'preserve' };

/** The deepest folder that holds all the files, with its `/`. */
function commonFolder(names: readonly string[]): string {
  const [first, ...others] = names.map((name) => name.split('/').slice(0, -1));
  const depth = first.findIndex((part, index) => others.some((other) => other[index] !== part));
  return first
    .slice(0, depth < 0 ? undefined : depth)
    .map((part) => `${part}/`)
    .join('');
}

function sharedName(units: readonly Unit[]): string {
  const names = units.map(({ name }) => name);
  const extension =
    units.some(({ source }) => source?.format !== 'esm') && units.some(({ source }) => source?.format === 'esm')
      ? 'cts'
      : 'ts';
  let name = `${commonFolder(names)}inferred-types.${extension}`;
  for (let count = 2; names.includes(name); count++)
    name = `${commonFolder(names)}inferred-types-${count}.${extension}`;
  return name;
}

function configuration(units: readonly Unit[], settings: object, { cwd, out }: AnnotateOptions): Output[] {
  if (statOf(path.resolve(cwd, out ?? '.', 'tsconfig.json'))) return [];
  const jsx = units.some(({ name }) => name.endsWith('x')) ? SETTINGS.jsx : undefined;
  const compilerOptions = { ...STRICT_OPTIONS, ...settings, jsx, rootDir: '.', outDir: 'build' };
  const text = JSON.stringify({ compilerOptions, files: units.map(({ name }) => name) }, undefined, 2);
  return [{ name: 'tsconfig.json', text: `${text}\n` }];
}

export function annotateWithTypeScript(analysis: Analysis, options: AnnotateOptions): Annotation {
  const settings = { ...SETTINGS, ...bundlerSettings(analysis.files, options.cwd) };
  const compilation = new Compilation(options.cwd, settings);
  const { sources, copies, notes } = splitSources(analysis.files);
  for (const { source, hasJsx } of sources) {
    const name = source.name.replace(/(?:\.([cm]?)jsx?)?$/, hasJsx ? '.tsx' : '.$1ts');
    compilation.add(name, source);
  }
  const sharedFile = (): Unit => compilation.add(sharedName(compilation.units));
  const session = openSession(analysis, compilation, new TypeScriptNotation(compilation), sharedFile);

  for (const file of compilation.files) {
    reportSloppiness(session, file);
    declareProbedGlobals(compilation, file);
    typeModule(session, file);
  }
  // How a file names the classes of another depends on the exports, which must be in place first.
  compilation.commit();
  for (const file of compilation.files) declareClasses(session, file);
  session.commit();
  annotateAndRepair(session);

  const protect = options.force ? undefined : (): string => 'it already exists. Add --force to replace it.';
  const { units } = compilation;
  const outputs = units.map(({ name, draft, source }) => ({ name, text: draft.text, source, protect }));
  return {
    outputs: [...outputs, ...copies, ...configuration(units, settings, options)],
    program: analysis.files,
    summary: [...summarize(compilation, 'ts'), ...notes],
  };
}
