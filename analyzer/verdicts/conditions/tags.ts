// Finds the `@pre`, `@post` and `@invariant` tags of a file, and the functions that each is about.
import { clauseOf } from '../../clauses/clause.js';
import { isPrivateName } from '../../solver/index.js';
import { is, type InstructionOf, type Span, type SsaFunction, type SsaModule } from '../../ssa/form.js';
import { commentBefore, commentOf } from '../../types/jsdoc/comments.js';
import type { ConditionKind } from '../model.js';

export interface Tag extends Span {
  readonly kind: ConditionKind;
  /** What follows the tag's name, without the frame of the comment. */
  readonly text: string;
  /** For an invariant, the constructor and then the public methods. Empty if the comment stands in the wrong place. */
  readonly owners: readonly SsaFunction[];
}

const ANY_TAG = /@(?:pre|post|invariant)(?![\w-])/;
/** The text runs to an empty line or the next tag. Strings are skipped whole, as they may hold an `@`. */
const TAG =
  /(?<=\s)@(pre|post|invariant)(?![\w-])((?:'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|(?!\s@[a-z]|\n\s*\n)[^])*)/g;

const blank = (text: string): string => ' '.repeat(text.length);

export const classesIn = (code: SsaFunction): InstructionOf<'class'>[] => code.code.filter((atom) => is(atom, 'class'));

/** A method that never uses `this` has no part in the invariant. */
function keepersOf({ op, inputs }: InstructionOf<'class'>): SsaFunction[] {
  const codeOf = (index: number): SsaFunction => (inputs[index] as InstructionOf<'closure'>).op.code;
  const keepers = [codeOf(0)];
  let index = op.derived ? 2 : 1;
  for (const { kind, name, isStatic } of op.entries) {
    if (name === undefined) index++;
    const code = codeOf(index++);
    const isPublic = !isStatic && kind !== 'getter' && !(name !== undefined && isPrivateName(name));
    if (isPublic && clauseOf(code).usesReceiver) keepers.push(code);
  }
  return keepers;
}

function ownersOf(module: SsaModule, comment: Span, kind: ConditionKind): SsaFunction[] {
  // Of several that share a statement, the comment is about the first.
  if (kind !== 'invariant')
    return module.functions.filter((code) => code.written && commentOf(code) === comment).slice(0, 1);
  const documented = module.functions
    .flatMap(classesIn)
    .find(({ start, op }) => (commentBefore(module, start) ?? commentBefore(module, op.introducedAt)) === comment);
  return documented ? keepersOf(documented) : [];
}

export function tagsIn(module: SsaModule): Tag[] {
  if (module.docComments.length === 0 || !ANY_TAG.test(module.file.text)) return [];
  return module.docComments.flatMap((comment) => {
    const body = module.file.text.slice(comment.start, comment.end - 2).replace(/^\/\*+|^[ \t]*\*|\*+$/gm, blank);
    if (/@(?:typedef|callback)\b/.test(body)) return [];
    return [...body.matchAll(TAG)].map(({ 0: whole, 1: name, 2: text, index }): Tag => {
      const [kind, start] = [name as ConditionKind, comment.start + index];
      return { kind, text, start, end: start + whole.trimEnd().length, owners: ownersOf(module, comment, kind) };
    });
  });
}
