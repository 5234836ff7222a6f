// `annotate --to ts`: a TypeScript file for each source.
import path from 'node:path';
import { ts } from 'ts-morph';
import type { Analysis } from '../../../analyzer/analysis.js';
import { statOf } from '../../../analyzer/project/paths.js';
import type { Output } from '../../rewrite/output.js';
import type { AnnotateOptions, Annotation } from '../annotator.js';
import { bundlerSettings } from '../source/bundler.js';
import { STRICT_OPTIONS } from '../source/compiler.js';
import { openSession, splitSources } from '../source/open.js';
import { annotateAndRepair, finish } from '../source/passes.js';
import { summarize } from '../source/summary.js';
import { Compilation, type Unit } from '../source/compilation.js';
import { convertAnnotations, mentionsIn } from './annotations.js';
import { declareClasses } from './classes.js';
import { convertDefinitions } from './definitions.js';
import { planConversion } from './esm/index.js';
import { rewriteModules } from './esm/rewrite.js';
import { declareProbedGlobals } from './globals.js';
import { typeModule } from './modules.js';
import { TypeScriptNotation } from './notation.js';
import { reportSloppiness } from './sloppy.js';
import { removeCarriedTypes } from './tags.js';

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
    units.some(({ format }) => format !== 'esm') && units.some(({ format }) => format === 'esm') ? 'cts' : 'ts';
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

function missingNodeTypes(cwd: string): string[] {
  const isInstalled = ts.resolveTypeReferenceDirective(
    'node',
    path.join(cwd, 'index.ts'),
    {},
    {
      fileExists: (file) => statOf(file)?.isFile() ?? false,
      readFile: () => undefined,
      getCurrentDirectory: () => cwd,
    },
  ).resolvedTypeReferenceDirective;
  return isInstalled ? [] : ['To compile it, install the types of Node: npm install --save-dev @types/node'];
}

export async function annotateWithTypeScript(analysis: Analysis, options: AnnotateOptions): Promise<Annotation> {
  const settings = { ...SETTINGS, ...bundlerSettings(analysis.files, options.cwd) };
  const compilation = new Compilation(options.cwd, settings);
  const { sources, copies, notes } = splitSources(analysis.files);
  // There is no extension that makes an ES module of a file with JSX.
  const convertible = sources.filter(({ hasJsx }) => !hasJsx).map(({ source }) => source);
  const conversion = options.modules && planConversion(analysis.files, convertible, options);
  const manifests = conversion?.manifests;
  for (const { name, text } of manifests ?? []) compilation.overlay(name, text);
  for (const { source, hasJsx } of sources) {
    const isConverted = conversion?.converted.has(source);
    const extension = isConverted ? (manifests ? '.ts' : '.mts') : hasJsx ? '.tsx' : '.$1ts';
    compilation.add(source.name.replace(/(?:\.([cm]?)jsx?)?$/, extension), source, isConverted ? 'esm' : source.format);
  }
  const sharedFile = (): Unit => compilation.add(sharedName(compilation.units));
  const session = openSession(analysis, compilation, new TypeScriptNotation(compilation), sharedFile);

  for (const file of compilation.files) reportSloppiness(session, file);
  rewriteModules(compilation, conversion?.modules ?? []);
  compilation.commit();
  for (const file of compilation.files) {
    declareProbedGlobals(compilation, file);
    typeModule(session, file);
  }
  // How a file names the classes of another depends on the exports, which must be in place first.
  compilation.commit();
  for (const file of compilation.files) convertDefinitions(session, file);
  session.commit();
  for (const step of [convertAnnotations, declareClasses]) {
    const mentions = mentionsIn(compilation.files);
    for (const file of compilation.files) step(session, file, mentions);
    session.commit();
  }
  annotateAndRepair(session);
  removeCarriedTypes(compilation);
  notes.push(...(await finish(compilation)), ...missingNodeTypes(options.cwd));

  const protect = options.force ? undefined : (): string => 'it already exists. Add --force to replace it.';
  const { units } = compilation;
  const outputs = units.map(({ name, draft, source }) => ({ name, text: draft.text, source, protect }));
  return {
    outputs: [...outputs, ...copies, ...(manifests ?? []), ...configuration(units, settings, options)],
    program: manifests ? [] : analysis.files,
    summary: [...summarize(compilation, 'ts'), ...(conversion?.notes ?? []), ...notes],
  };
}
