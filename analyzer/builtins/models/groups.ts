// Which groups of a regular expression take part in every match.
import type * as Regexpp from '@eslint-community/regexpp';
import { load } from '../../project/load.js';

export interface Group {
  readonly name: string | undefined;
  readonly optional: boolean;
}

const cache = new Map<string, Group[] | undefined>();

function isOptional(group: Regexpp.AST.Node): boolean {
  for (let node = group.parent; node; node = node.parent) {
    if (node.type === 'Quantifier' && node.min === 0) return true;
    if (node.type === 'Assertion' && 'negate' in node && node.negate) return true;
    if ('alternatives' in node && node.alternatives.length > 1) return true;
  }
  return false;
}

function findGroups(pattern: string, flags: string): Group[] | undefined {
  if (!pattern.includes('(')) return [];
  const { parseRegExpLiteral, visitRegExpAST } = load('@eslint-community/regexpp') as typeof Regexpp;
  const groups: Group[] = [];
  try {
    visitRegExpAST(parseRegExpLiteral(`/${pattern}/${flags}`), {
      onCapturingGroupEnter: (group) => groups.push({ name: group.name ?? undefined, optional: isOptional(group) }),
    });
  } catch {
    return undefined;
  }
  return groups;
}

/** Undefined if the pattern does not parse. */
export function groupsOf(pattern: string, flags: string): Group[] | undefined {
  const key = `${flags}/${pattern}`;
  if (!cache.has(key)) cache.set(key, findGroups(pattern, flags));
  return cache.get(key);
}
