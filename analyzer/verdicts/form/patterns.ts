// What a regular expression's text says of its matches.
import type * as Regexpp from '@eslint-community/regexpp';
import type { Atom } from '../../clauses/clause.js';
import { load } from '../../project/load.js';
import { is } from '../../ssa/form.js';

type Node = Regexpp.AST.Node;

function parse({ op }: Atom): Regexpp.AST.Pattern | undefined {
  if (op.kind !== 'regexp') return undefined;
  const { parseRegExpLiteral } = load('@eslint-community/regexpp') as typeof Regexpp;
  try {
    return parseRegExpLiteral(`/${op.pattern}/${op.flags}`).pattern;
  } catch {
    return undefined;
  }
}

function matchesAll(regexp: Atom, texts: readonly string[]): boolean {
  try {
    return !is(regexp, 'regexp') || texts.every((text) => new RegExp(regexp.op.pattern, regexp.op.flags).test(text));
  } catch {
    return true;
  }
}

/** A pattern that matches the empty string is all but sure to match any other. */
export const canFailToMatch = (regexp: Atom): boolean => !matchesAll(regexp, ['']);

/** A pattern that cuts a text into tokens has an alternative for any character. */
export const isCatchAll = (regexp: Atom): boolean => matchesAll(regexp, ['q', '~']);

const mayBeSkipped = (node: Node): boolean =>
  (node.type === 'Quantifier' && node.min === 0) || ('alternatives' in node && node.alternatives.length > 1);

/** Why a match may lack the group of a number, if it may: it is `optional`, or in one `alternative` of several. */
export function absenceOfGroup(regexp: Atom, number: number): 'optional' | 'alternative' | undefined {
  const pattern = parse(regexp);
  if (!pattern) return undefined;
  const groups: Node[] = [];
  const { visitRegExpAST } = load('@eslint-community/regexpp') as typeof Regexpp;
  visitRegExpAST(pattern, { onCapturingGroupEnter: (group) => groups.push(group) });
  for (let node = groups[number - 1]?.parent; node; node = node.parent)
    if (mayBeSkipped(node)) return node.type === 'Quantifier' ? 'optional' : 'alternative';
  return undefined;
}
