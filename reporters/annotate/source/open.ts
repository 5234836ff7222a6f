// The start of a run: which files can be annotated, and the session over them.
import type { Analysis } from '../../../analyzer/analysis.js';
import type { SourceFile } from '../../../analyzer/project/model.js';
import { parseSource } from '../../../analyzer/project/source/parse.js';
import { EMBEDDED, type Output } from '../../rewrite/output.js';
import { contains, types } from '../../rewrite/syntax.js';
import { printable } from '../../text/style.js';
import { Inferred } from './inferred.js';
import { chooseNames } from './names.js';
import type { Notation } from './notation.js';
import { Session } from './session.js';
import { Vocabulary } from './vocabulary.js';
import type { Unit, Compilation } from './compilation.js';

interface SplitSources {
  sources: { source: SourceFile; hasJsx: boolean }[];
  /** The files that stay as they are, and that the others may need beside them. */
  copies: Output[];
  notes: string[];
}

export function splitSources(files: readonly SourceFile[]): SplitSources {
  const result: SplitSources = { sources: [], copies: [], notes: [] };
  for (const source of files) {
    const tree = source.embedded ? undefined : parseSource(source);
    const hasFlow = tree && contains(tree, types.isFlow);
    if (tree && !hasFlow) {
      result.sources.push({ source, hasJsx: contains(tree, types.isJSX) });
      continue;
    }
    if (source.text !== '') result.copies.push({ name: source.name, text: source.text, source });
    const reason = hasFlow ? 'it has Flow types' : source.embedded ? EMBEDDED : source.failure?.message;
    if (reason) result.notes.push(printable(`${source.name} is left as it is: ${reason}.`));
  }
  return result;
}

export function openSession(
  analysis: Analysis,
  compilation: Compilation,
  notation: Notation,
  sharedFile?: () => Unit,
): Session {
  const inferred = new Inferred(analysis, compilation);
  const names = chooseNames(analysis.types, compilation, inferred, notation.form);
  const vocabulary = new Vocabulary(analysis.types, compilation, notation, names, sharedFile);
  return new Session(compilation, inferred, notation, vocabulary);
}
