// The sites that a run watches. They are known by their syntax alone, so a run needs no analysis.
import type * as T from '@babel/types';
import type { SiteKind } from '../../../analyzer/verdicts/model.js';
import { isAnonymousFunction, isMember, type Path, rootPath, types, walk } from '../../rewrite/syntax.js';

export interface WatchedSite {
  kind: SiteKind;
  operand: Path;
}

const PATTERN_KINDS: Record<string, SiteKind> = { ObjectPattern: 'destructure', ArrayPattern: 'iterate' };

/** Where no expression gives a pattern its value, the site is the pattern: a parameter, or the head of a loop. */
function standsAlone({ key, parent }: Path): boolean {
  if (key === 'id') return parent!.parent!.key === 'left';
  return key === 'params' || (key === 'left' && parent!.node.type === 'AssignmentPattern' && parent!.key === 'params');
}

function kindAt(path: Path): SiteKind | undefined {
  const { node, key, parent } = path;
  const holder = parent!.node;
  if (node.type in PATTERN_KINDS) return standsAlone(path) ? PATTERN_KINDS[node.type] : undefined;
  if (isMember(holder)) return key === 'object' && !holder.optional ? 'property' : undefined;
  if (key === 'callee' || key === 'tag') return holder.type === 'NewExpression' ? 'construct' : 'call';
  if (holder.type === 'SpreadElement') return parent!.key === 'properties' ? undefined : 'iterate';
  if (holder.type === 'VariableDeclarator') return PATTERN_KINDS[holder.id.type];
  if (key !== 'right') return undefined;
  if (holder.type === 'AssignmentExpression') return PATTERN_KINDS[holder.left.type];
  if (holder.type === 'ForOfStatement') return holder.await ? undefined : 'iterate';
  const operator = holder.type === 'BinaryExpression' && holder.operator;
  return operator === 'in' || operator === 'instanceof' ? operator : undefined;
}

/** Tools replace `import.meta.env.X` and its like by their form. */
function isOfImportMeta(node: T.Node): boolean {
  let base = node;
  while (isMember(base)) base = base.object;
  return base.type === 'MetaProperty';
}

/** In a stack trace, the function of `a.b.c = function () {}` is named after the left side as it is written. */
function namesFunction({ key, parent }: Path): boolean {
  return key === 'left' && parent?.node.type === 'AssignmentExpression' && isAnonymousFunction(parent.node.right);
}

export function sitesIn(program: T.Program): WatchedSite[] {
  const sites: WatchedSite[] = [];
  walk(rootPath(program), (operand) => {
    const { node, parent } = operand;
    if (!parent) return true;
    if (namesFunction(operand) || isOfImportMeta(node)) return false;
    const kind = kindAt(operand);
    if (kind && !(kind === 'call' && types.isFunction(node))) sites.push({ kind, operand });
    return true;
  });
  return sites;
}
