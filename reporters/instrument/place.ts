// Walks a file from the inside out, and hands each node to the code that knows where its checks go.
import type * as T from '@babel/types';
import {
  childrenOf,
  endOf,
  isCalled,
  isChainLink,
  isOperandOf,
  isParenthesized,
  type Path,
  rangeOf,
  types,
} from '../rewrite/syntax.js';
import { boundaryChecksOf } from './boundary.js';
import {
  checkAfterFinally,
  checkConditionsOf,
  checkDefaultConstructor,
  checkPreconditionsAt,
  checkReturn,
} from './conditions.js';
import type { Editor } from './editor.js';
import { calleeOf, checkCall, checkMember, needsCalleeCheck } from './links.js';
import { checkBigInt, checkName, checkSilentOperand, checkSilentUpdate, checkWholeUse } from './operations.js';
import { checkCatch, checkGivenValue, checkLoopHead, checkNestedPattern, checkParameters } from './patterns.js';

type ChainLink = T.OptionalMemberExpression | T.OptionalCallExpression;

const ENDS_WITH_EXPRESSION = /^(?:(?:Expression|Return|Throw)Statement|Class(?:Private|Accessor)?Property)$/;

export function placeChecks(editor: Editor, path: Path, isUnfolded = false): void {
  const { node } = path;
  // The grammar of a decorator has no room for a check.
  if (node.type === 'Decorator' || isModuleSyntax(editor, node)) return;
  const endsChain = isChainLink(node) && !continuesChain(path);
  if (endsChain) isUnfolded = shouldUnfold(editor, path as Path<ChainLink>);

  const isFunctionBody = node.type === 'BlockStatement' && types.isFunction(path.parent?.node);
  const outerUse = editor.usesCalleeTemporary;
  if (isFunctionBody) editor.usesCalleeTemporary = false;

  let previous: T.Node | undefined;
  for (const child of childrenOf(path)) {
    const editsBefore = editor.editCount;
    placeChecks(editor, child, isUnfolded && continuesChain(child));
    // `new a.B()` must not become `new check(a).B()`.
    const isConstructor = node.type === 'NewExpression' && child.key === 'callee';
    if (isConstructor && editor.editCount > editsBefore) editor.surround(rangeOf(child.node), '(', ')');
    const isInList = 'directives' in node || node.type === 'SwitchCase' || node.type === 'StaticBlock';
    if (previous && isInList) editor.separate(previous, child.node);
    if (child.key !== 'test') previous = child.node;
  }

  if (isFunctionBody) {
    // The file's own `u` would do, but a local one lives in a register.
    if (editor.usesCalleeTemporary) editor.code.prependRight(endOf(node) - 1, editor.expand(';var $$u; '));
    editor.usesCalleeTemporary = outerUse;
  }

  if (node.type === 'NewExpression' || isCall(node)) checkPreconditionsAt(editor, node);
  if (isUnfolded && isChainLink(node)) {
    const start = editor.linkStarts.get(baseOf(node));
    if (start !== undefined) editor.linkStarts.set(node, start);
  }
  if (isUnfolded || !isChainLink(node)) placeOnNode(editor, path);
  if (endsChain && isUnfolded) {
    editor.linkStarts.delete(node);
    editor.surround(rangeOf(node), '(', ')');
  }
  if (types.isExpression(node)) {
    checkBigInt(editor, node);
    checkSilentOperand(editor, path);
  }
  editor.onPlaced?.(path);
  const isDeclaration = node.type === 'VariableDeclaration' && path.key !== 'init' && path.key !== 'left';
  if (isDeclaration || ENDS_WITH_EXPRESSION.test(node.type)) editor.terminate(node);
}

function placeOnNode(editor: Editor, path: Path): void {
  const { node, parent } = path;
  if (types.isFunction(node)) {
    checkParameters(editor, node);
    return checkConditionsOf(editor, node, boundaryChecksOf(editor, node));
  }
  switch (node.type) {
    case 'Identifier':
      if (!isBoundToItsForm(path) && !isOperandOf('typeof', path)) {
        checkName(editor, path, node.name);
      }
      return;
    case 'ThisExpression':
      if (editor.checks.has('initialized', node)) checkName(editor, path, 'this');
      return;
    case 'MemberExpression':
    case 'OptionalMemberExpression':
      return checkMember(editor, path, node);
    case 'CallExpression':
    case 'OptionalCallExpression':
    case 'NewExpression':
    case 'TaggedTemplateExpression': {
      const key = node.type === 'TaggedTemplateExpression' ? 'tag' : 'callee';
      if (!hasTypeArguments(node) && !isBoundToItsForm({ node: calleeOf(node), key, parent: path }))
        checkCall(editor, node);
      return;
    }
    case 'BinaryExpression':
      if (node.operator === 'in') editor.check('in', node.right, 'searchable');
      if (node.operator === 'instanceof') editor.check('instanceof', node.right, 'matcher');
      return;
    case 'UnaryExpression':
      if (node.operator === 'typeof') checkWholeUse(editor, node, node.argument);
      return;
    case 'UpdateExpression':
      return checkSilentUpdate(editor, node, node.argument);
    case 'AssignmentExpression':
      checkGivenValue(editor, path, node.left, node.right);
      checkWholeUse(editor, node, node.left);
      return checkSilentUpdate(editor, node, node.left);
    case 'VariableDeclarator':
      if (node.init) checkGivenValue(editor, path, node.id, node.init);
      return;
    case 'AssignmentPattern':
      return checkGivenValue(editor, path, node.left, node.right);
    case 'ObjectPattern':
    case 'ArrayPattern':
      return checkNestedPattern(editor, path);
    case 'SpreadElement':
      if (parent?.node.type !== 'ObjectExpression') editor.check('iterate', node.argument);
      return;
    case 'YieldExpression':
      if (node.delegate) editor.check('iterate', node.argument!, isInAsyncFunction(path) ? 'iterateAsync' : 'iterate');
      return;
    case 'ForOfStatement':
      editor.check('iterate', node.right, node.await ? 'iterateAsync' : 'iterate');
      return checkLoopHead(editor, node);
    case 'ForInStatement':
      return checkLoopHead(editor, node);
    case 'ReturnStatement':
      return checkReturn(editor, path, node);
    case 'TryStatement':
      return checkAfterFinally(editor, path);
    case 'ClassDeclaration':
    case 'ClassExpression':
      return checkDefaultConstructor(editor, node);
    case 'CatchClause':
      return checkCatch(editor, node);
  }
}

/** A callee that would mean something else as a plain value. */
function isBoundToItsForm(path: Path): boolean {
  const { node } = path;
  if (!isCalled(path)) return false;
  if (node.type === 'Super' || node.type === 'Import') return true;
  if (node.type === 'OptionalMemberExpression') return isParenthesized(node);
  return node.type === 'Identifier' && (node.name === 'eval' || isInside(path, 'WithStatement'));
}

/** Bundlers, and Node when it imports CommonJS, know `require('a')` and `exports.b` by their form. */
function isModuleSyntax({ bindings }: Editor, node: T.Node): boolean {
  const isGiven = (part: T.Node, name: string): boolean =>
    types.isIdentifier(part, { name }) && !bindings.isDeclared(name);
  if (node.type === 'CallExpression')
    return isGiven(node.callee, 'require') && types.isStringLiteral(node.arguments[0]);
  if (node.type !== 'MemberExpression' || node.computed) return false;
  return (
    isGiven(node.object, 'exports') ||
    (isGiven(node.object, 'module') && types.isIdentifier(node.property, { name: 'exports' }))
  );
}

function isCall(node: T.Node): node is T.CallExpression | T.OptionalCallExpression {
  return node.type === 'CallExpression' || node.type === 'OptionalCallExpression';
}

function hasTypeArguments(call: T.Node): boolean {
  return 'typeArguments' in call && Boolean(call.typeArguments);
}

function isInside({ parent }: Path, type: T.Node['type']): boolean {
  for (let path = parent; path; path = path.parent) if (path.node.type === type) return true;
  return false;
}

function isInAsyncFunction({ parent }: Path): boolean {
  return (
    parent !== undefined && (types.isFunction(parent.node) ? parent.node.async === true : isInAsyncFunction(parent))
  );
}

function baseOf(link: ChainLink): T.Node {
  return link.type === 'OptionalMemberExpression' ? link.object : link.callee;
}

function continuesChain({ node, parent }: Path): boolean {
  return (
    isChainLink(node) && !isParenthesized(node) && !!parent && isChainLink(parent.node) && baseOf(parent.node) === node
  );
}

/** A call round part of an optional chain would stop it from short-circuiting, so a chain with a check is spelt out. */
function shouldUnfold(editor: Editor, end: Path<ChainLink>): boolean {
  if (isBoundToItsForm(end) || isOperandOf('delete', end)) return false;
  let hasCheck = false;
  for (let path: Path = end; path === end || continuesChain(path);) {
    const link = path.node as ChainLink;
    if (link.type === 'OptionalCallExpression') {
      path = { node: link.callee, key: 'callee', parent: path };
      if (hasTypeArguments(link) || isBoundToItsForm(path)) return false;
      hasCheck ||= needsCalleeCheck(editor, link);
    } else {
      path = { node: link.object, key: 'object', parent: path };
      hasCheck ||= editor.checks.has('property', link.object) || editor.checks.has('brand', link.property);
    }
  }
  return hasCheck;
}
