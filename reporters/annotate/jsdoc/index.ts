// `annotate --to jsdoc`: the sources themselves, with their types in comments.
import type { Analysis } from '../../../analyzer/analysis.js';
import type { AnnotateOptions, Annotation } from '../annotator.js';
import { bundlerSettings } from '../source/bundler.js';
import { openSession, splitSources } from '../source/open.js';
import { annotateAndRepair, finish } from '../source/passes.js';
import { summarize } from '../source/summary.js';
import { Compilation } from '../source/compilation.js';
import { mendComments } from './comments.js';
import { JSDocNotation } from './notation.js';
import { hasErrorsInCode } from '../source/suppress.js';

const SETTINGS = { allowJs: true, checkJs: true, noEmit: true, resolveJsonModule: true, jsx: 'preserve' };

export async function annotateWithJSDoc(analysis: Analysis, { cwd }: AnnotateOptions): Promise<Annotation> {
  const compilation = new Compilation(cwd, { ...SETTINGS, ...bundlerSettings(analysis.files, cwd) });
  const { sources, copies, notes } = splitSources(analysis.files);
  for (const { source } of sources) compilation.add(source.name, source);
  // What already passes under --strict is annotated, whether by its author or by an earlier run.
  if (compilation.units.some((unit) => compilation.errorsIn(unit).length > 0)) {
    const session = openSession(analysis, compilation, new JSDocNotation(compilation));
    mendComments(session);
    if (hasErrorsInCode(compilation)) annotateAndRepair(session);
    notes.push(...(await finish(compilation)));
  }
  const outputs = compilation.units.map(({ name, draft, source }) => ({ name, text: draft.text, source }));
  return {
    outputs: [...outputs, ...copies],
    program: analysis.files,
    summary: [...summarize(compilation, 'jsdoc'), ...notes],
  };
}
