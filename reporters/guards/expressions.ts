// Takes the decided tests out of expressions.
import type * as T from '@babel/types';
import {
  childrenOf,
  contains,
  endOf,
  isAnonymousFunction,
  isCalled,
  isMember,
  isOperandOf,
  isParenthesized,
  outerRange,
  type Path,
  rangeOf,
  startOf,
  tokenAfter,
  types,
} from '../rewrite/syntax.js';
import type { Patch } from './draft.js';
import type { Pruner } from './pruner.js';

const COMPARISON = /^(?:[!=]==?|[<>]=?|in|instanceof)$/;
const NEEDS_NO_PARENTHESES =
  /^(?:Identifier|(?:This|Member|Call|Array)Expression|(?:String|Boolean|Null|Template)Literal)$/;
/** Any expression but a sequence can stand in these places. */
const ROOMY_PLACE =
  /^(?:test|init|arguments|elements|consequent|alternate|value|argument of (?:Return|Throw)\w+|right of Assignment\w+)\b/;

export function childAt(path: Path, key: string): Path {
  return childrenOf(path).find((child) => child.key === key)!;
}

/** The patch that simplifies an expression as a whole, if a decided test allows one. */
export function simplifyExpression(pruner: Pruner, path: Path): Patch | undefined {
  const { node } = path;
  if (node.type === 'AssignmentPattern') return dropDefault(pruner, path, node);
  if (standsForBoolean(pruner, path)) {
    pruner.noteRemoval(rangeOf(node), []);
    return { range: rangeOf(node), text: String(pruner.proofs.truthOf(node)) };
  }
  const survivor = survivorOf(pruner, path, isCondition(path));
  if (survivor === path || changesMeaning(survivor.node, path)) return undefined;

  const { text } = pruner.draft;
  const [inner, outer] = [rangeOf(survivor.node), outerRange(text, node)];
  pruner.noteRemoval(rangeOf(node), [inner]);
  const code = pruner.textOf(survivor);
  const isTight = NEEDS_NO_PARENTHESES.test(survivor.node.type) && path.parent?.node.type !== 'NewExpression';
  const fits = isTight || (ROOMY_PLACE.test(`${path.key} of ${path.parent?.node.type}`) && isTame(survivor.node));
  // Parentheses that hold a comment, or follow one as a JSDoc cast does, are left alone.
  const isBare = !/\//.test(text.slice(Math.max(0, outer[0] - 2), startOf(node)) + text.slice(endOf(node), outer[1]));
  if (fits && isBare) return { range: outer, text: code };
  const needsOwn = !fits && !isParenthesized(node) && hasParenthesesBelow(survivor, path);
  return { range: rangeOf(node), text: needsOwn ? `(${code})` : code };
}

/** `a?.b` loses its question mark. */
export function simplifyLink(pruner: Pruner, node: T.Node): Patch[] {
  if ((node.type !== 'OptionalMemberExpression' && node.type !== 'OptionalCallExpression') || !node.optional) return [];
  const base = node.type === 'OptionalMemberExpression' ? node.object : node.callee;
  if (pruner.proofs.isNullish(base) !== false || types.isIdentifier(base, { name: 'eval' })) return [];
  const token = tokenAfter(pruner.draft.text, base);
  const range: Patch['range'] = [token, token + 2];
  pruner.noteRemoval(range, []);
  return [{ range, text: node.type === 'OptionalMemberExpression' && !node.computed ? '.' : '' }];
}

/** The operand that an expression comes down to. In a condition only its truth has to be the same. */
export function survivorOf(pruner: Pruner, path: Path, onlyTruth: boolean): Path {
  const { proofs } = pruner;
  const { node } = path;
  const take = (key: string): Path => survivorOf(pruner, childAt(path, key), onlyTruth);
  if (node.type === 'ConditionalExpression') {
    const truth = proofs.truthOf(node.test);
    return truth !== undefined && proofs.isPure(node.test) ? take(truth ? 'consequent' : 'alternate') : path;
  }
  if (node.type !== 'LogicalExpression') return path;
  const { operator, left, right } = node;
  const neutral = operator !== '||';
  const outcome = operator === '??' ? proofs.isNullish(left) : proofs.truthOf(left);
  if (outcome === !neutral) return take('left');
  if (outcome === neutral && proofs.isPure(left)) return take('right');
  return onlyTruth && operator !== '??' && proofs.truthOf(right) === neutral && proofs.isPure(right)
    ? take('left')
    : path;
}

export function isCondition(path: Path): boolean {
  const { key, parent } = path;
  if (parent?.node.type === 'LogicalExpression') return parent.node.operator !== '??' && isCondition(parent);
  return (key === 'test' && parent?.node.type !== 'SwitchCase') || isOperandOf('!', path);
}

/** A decided test whose value is stored or returned, or that a loop asks. */
function standsForBoolean({ proofs }: Pruner, path: Path): boolean {
  const { node, key, parent } = path;
  const isLoopTest = key === 'test' && types.isLoop(parent?.node);
  const isKept = /^(?:VariableDeclarator|ReturnStatement|AssignmentExpression|ObjectProperty|ArrowFunctionExpression)$/;
  if (!isLoopTest && !(isKept.test(parent?.node.type ?? '') && isBoolean(node))) return false;
  return proofs.truthOf(node) !== undefined && proofs.isPure(node);
}

export function isBoolean(node: T.Node): boolean {
  if (node.type === 'LogicalExpression') return isBoolean(node.left) && isBoolean(node.right);
  if (node.type === 'BinaryExpression') return COMPARISON.test(node.operator);
  if (node.type === 'CallExpression') return types.matchesPattern(node.callee, 'Array.isArray');
  return types.isUnaryExpression(node, { operator: '!' });
}

/** Set free, a member would bring its `this` along, and a function would take a name. */
function changesMeaning(survivor: T.Node, place: Path): boolean {
  const isReference = isMember(survivor) || survivor.type === 'Identifier';
  if (isCalled(place)) return isMember(survivor) || types.isIdentifier(survivor, { name: 'eval' });
  if (isOperandOf('delete', place) || isOperandOf('typeof', place)) return isReference;
  const holder = place.parent?.node;
  const isNaming =
    holder?.type === 'AssignmentExpression'
      ? holder.left.type === 'Identifier'
      : /^(?:init|value|right|declaration)$/.test(place.key);
  return isNaming && isAnonymousFunction(survivor);
}

/** `in` needs its parentheses in the head of a loop. */
function isTame(node: T.Node): boolean {
  return (
    node.type !== 'SequenceExpression' && !contains(node, (part) => types.isBinaryExpression(part, { operator: 'in' }))
  );
}

/** An operand binds at least as tightly as the operator above it, unless it stood in parentheses or in a branch. */
function hasParenthesesBelow(survivor: Path, top: Path): boolean {
  for (let path = survivor; path !== top; path = path.parent!) {
    if (isParenthesized(path.node) || (path.key === 'consequent' && !isTame(path.node))) return true;
  }
  return false;
}

function dropDefault(pruner: Pruner, path: Path, node: T.AssignmentPattern): Patch | undefined {
  if (!pruner.proofs.defaultNeverApplies(node.right)) return undefined;
  if (path.key === 'params' && !canLoseDefault(pruner, path.parent!)) return undefined;
  pruner.noteRemoval(rangeOf(node), [rangeOf(node.left)]);
  return { range: rangeOf(node), text: pruner.textOf(childAt(path, 'left')) };
}

/** Defaults decide a function's `length`, and whether `arguments` follows its parameters. Neither may be observable. */
function canLoseDefault({ proofs: { bindings } }: Pruner, { node, parent }: Path): boolean {
  const id =
    node.type === 'FunctionDeclaration'
      ? node.id
      : parent?.node.type === 'VariableDeclarator'
        ? parent.node.id
        : undefined;
  if (id?.type !== 'Identifier' || bindings.isDynamic || !bindings.mentionsOf(id.name).every(isCalled)) return false;
  if ([parent, parent?.parent?.parent].some((outer) => types.isExportDeclaration(outer?.node))) return false;
  // Without any default, the parameters would also share their scope with the body.
  const params = (node as T.Function).params;
  const hasClosure = params.some((param) => contains(param, types.isFunction));
  return !hasClosure && !contains(node, (part) => types.isIdentifier(part, { name: 'arguments' }));
}
