// `annotate --to ts`: a TypeScript file for each source.
import type { Analysis } from '../../../analyzer/analysis.js';
import { someOf } from '../../../analyzer/project/wording.js';
import type { AnnotateOptions, Annotation } from '../annotator.js';
import { bundlerSettings } from '../source/bundler.js';
import { openSession, splitSources } from '../source/open.js';
import { annotateAndRepair, finish } from '../source/passes.js';
import { summarize } from '../source/summary.js';
import { Compilation, type Unit } from '../source/compilation.js';
import { convertAnnotations, mentionsIn } from './annotations.js';
import { declareClasses } from './classes.js';
import { convertConstructors } from './constructors.js';
import { convertDefinitions } from './definitions.js';
import { planConversion } from './esm/index.js';
import { rewriteModules } from './esm/rewrite.js';
import { declareProbedGlobals } from './globals.js';
import { configuration, migratedEarlier, missingNodeTypes, sharedName, withExtension } from './layout.js';
import { typeModule } from './modules.js';
import { TypeScriptNotation } from './notation.js';
import { reportSloppiness } from './sloppy.js';
import { removeCarriedTypes } from './tags.js';

const SETTINGS = { resolveJsonModule: true, jsx: 'preserve' };

export async function annotateWithTypeScript(analysis: Analysis, options: AnnotateOptions): Promise<Annotation> {
  const settings = { ...SETTINGS, ...bundlerSettings(analysis.files, options.cwd) };
  const compilation = new Compilation(options.cwd, settings);
  const { sources: all, copies, notes } = splitSources(analysis.files);
  const done = migratedEarlier(
    all.map(({ source }) => source),
    options,
  );
  const sources = all.filter(({ source }) => !done.includes(source));
  if (done.length > 0)
    notes.push(`Left as they are, since they are migrated already: ${someOf(done.map(({ name }) => name))}.`);
  // There is no extension that makes an ES module of a file with JSX.
  const convertible = sources.filter(({ hasJsx }) => !hasJsx).map(({ source }) => source);
  const conversion = options.modules && planConversion(analysis.files, convertible, options);
  const manifests = conversion?.manifests;
  for (const { name, text } of manifests ?? []) compilation.overlay(name, text);
  for (const { source, hasJsx } of sources) {
    const isConverted = conversion?.converted.has(source);
    const extension = isConverted ? (manifests ? '.ts' : '.mts') : hasJsx ? '.tsx' : '.$1ts';
    compilation.add(withExtension(source.name, extension), source, isConverted ? 'esm' : source.format);
  }
  const sharedFile = (): Unit => compilation.add(sharedName(compilation.units, options));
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
  if (options.classes) convertConstructors(session);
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
    outputs: [...outputs, ...copies, ...(manifests ?? []), ...configuration(units, copies, settings, options)],
    program: manifests ? [] : analysis.files,
    summary: [...summarize(compilation, 'ts'), ...(conversion?.notes ?? []), ...notes],
  };
}
