// Calls, `new`, `super(...)` and tagged templates.
import type * as t from '@babel/types';
import { lowerChainMethod } from './chains.js';
import { lowerExpression } from './expressions.js';
import type { Instruction, Span } from '../form.js';
import type { Lowering } from './lowering.js';
import { loadPlace, lowerPlace } from './members.js';
import { assumeCallable } from './narrowing.js';
import type { CallMode } from '../operations.js';
import { CLASS, FIELDS, lookUp, NEW_TARGET, THIS } from '../scopes/scope.js';
import { at, isNamed, literalText, spanOf } from '../syntax.js';
import { readName, setVariable } from './variables.js';

interface Arguments {
  readonly values: Instruction[];
  readonly spreads: boolean[] | undefined;
  readonly operands: Span[];
}

export const NO_ARGUMENTS: Arguments = { values: [], spreads: undefined, operands: [] };

export function lowerSpread(l: Lowering, node: t.SpreadElement): Instruction {
  const value = lowerExpression(l, node.argument);
  l.check('iterate', value, at(node.argument));
  return value;
}

export function lowerArguments(l: Lowering, nodes: readonly t.Node[]): Arguments {
  const spreads = nodes.some(({ type }) => type === 'SpreadElement')
    ? nodes.map(({ type }) => type === 'SpreadElement')
    : undefined;
  const values = nodes.map((node) => (node.type === 'SpreadElement' ? lowerSpread(l, node) : lowerExpression(l, node)));
  return { values, spreads, operands: nodes.map(spanOf) };
}

export function invoke(
  l: Lowering,
  mode: CallMode,
  callee: Instruction,
  receiver: Instruction,
  args: Arguments,
  node: t.Node,
  calleeNode = node,
): Instruction {
  const inputs = [callee, receiver, ...args.values];
  if (mode === 'super') inputs.push(readName(l, NEW_TARGET, at(node)));
  const result = l.emit(
    { kind: 'call', mode, spreads: args.spreads, operands: args.operands, callee: spanOf(calleeNode) },
    inputs,
    at(node),
  );
  result.present = mode !== 'call';
  return result;
}

export function emitCall(
  l: Lowering,
  node: t.CallExpression | t.OptionalCallExpression,
  callee: Instruction,
  receiver: Instruction | undefined,
): Instruction {
  l.check('call', callee, at(node.callee));
  const args = lowerArguments(l, node.arguments);
  const result = invoke(l, 'call', callee, receiver ?? l.constant(undefined, at(node.callee)), args, node, node.callee);
  if (!receiver) assumeCallable(l, callee, at(node.callee));
  return result;
}

export function lowerCallee(l: Lowering, node: t.Node): [callee: Instruction, receiver: Instruction | undefined] {
  if (node.type === 'MemberExpression') {
    const place = lowerPlace(l, node);
    return [loadPlace(l, place), place.object];
  }
  return node.type === 'OptionalMemberExpression' ? lowerChainMethod(l, node) : [lowerExpression(l, node), undefined];
}

/** Runs the field definitions of the enclosing class on a new instance. */
export function initializeFields(l: Lowering, instance: Instruction, node: t.Node): void {
  if (lookUp(l.scope, FIELDS, node.start!)?.scope.hasFields)
    invoke(l, 'call', readName(l, FIELDS, at(node)), instance, NO_ARGUMENTS, node);
}

export function emitSuperCall(l: Lowering, node: t.Node, lowerArgs: () => Arguments): Instruction {
  const span = at(node);
  if (l.code.kind === 'arrow') {
    const given = [CLASS, NEW_TARGET].map((name) => readName(l, name, span));
    const reason = 'super() in an arrow function is not followed';
    const instance = l.emit({ kind: 'unknown', reason }, [...given, ...lowerArgs().values], span);
    initializeFields(l, instance, node);
    return instance;
  }
  const base = l.emit({ kind: 'prototypeOf' }, [readName(l, CLASS, span)], span);
  // The object is made before the first constructor runs, and passed down the chain as the receiver.
  const receiver = l.emit({ kind: 'receiver' }, [], span);
  const instance = invoke(l, 'super', base, receiver, lowerArgs(), node);
  setVariable(l, lookUp(l.scope, THIS, span.start)!, instance, span);
  initializeFields(l, instance, node);
  return instance;
}

export function lowerCall(l: Lowering, node: t.CallExpression): Instruction {
  const { callee } = node;
  if (callee.type === 'Super') return emitSuperCall(l, node, () => lowerArguments(l, node.arguments));
  if (callee.type === 'Import') return lowerDynamicImport(l, node, node.arguments[0], node.arguments[1]);
  if (isNamed(callee, 'eval') && !lookUp(l.scope, 'eval', node.start!)) {
    const reason = 'eval can read and change every variable in scope';
    l.code.module.losses.push({ ...spanOf(node), reason });
    return l.emit({ kind: 'unknown', reason }, lowerArguments(l, node.arguments).values, at(node));
  }
  const specifier = isNamed(callee, 'require') ? literalText(node.arguments[0]) : undefined;
  if (specifier !== undefined) l.code.module.requests.push({ ...spanOf(node), specifier, style: 'require' });
  if (isNamed(callee, 'define') || isNamed(callee, 'require')) requestListed(l, node);
  return emitCall(l, node, ...lowerCallee(l, callee));
}

/** AMD names its dependencies in an array. */
function requestListed(l: Lowering, node: t.CallExpression): void {
  const list = node.arguments.slice(0, 2).find((argument) => argument.type === 'ArrayExpression');
  for (const element of list?.elements ?? []) {
    const specifier = literalText(element ?? undefined);
    if (specifier?.startsWith('.')) l.code.module.requests.push({ ...spanOf(element!), specifier, style: 'amd' });
  }
}

export function lowerDynamicImport(
  l: Lowering,
  node: t.Node,
  source: t.Node,
  options: t.Node | null | undefined,
): Instruction {
  const specifier = literalText(source);
  if (specifier !== undefined) l.code.module.requests.push({ ...spanOf(node), specifier, style: 'import' });
  const value = lowerExpression(l, source);
  if (options) lowerExpression(l, options);
  return l.emitPresent({ kind: 'importLater' }, [value], at(node));
}

export function lowerNew(l: Lowering, node: t.NewExpression): Instruction {
  const callee = lowerExpression(l, node.callee);
  l.check('construct', callee, at(node.callee));
  const args = lowerArguments(l, node.arguments);
  return invoke(l, 'new', callee, l.constant(undefined, at(node.callee)), args, node, node.callee);
}

export function lowerTaggedTemplate(l: Lowering, node: t.TaggedTemplateExpression): Instruction {
  const span = at(node.quasi);
  const [callee, receiver] = lowerCallee(l, node.tag);
  l.check('call', callee, at(node.tag));
  const texts = node.quasi.quasis.map(({ value }) => value);
  const strings = l.emitPresent(
    { kind: 'array', items: texts.map(() => 'value'), raw: texts.map(({ raw }) => raw) },
    texts.map(({ cooked }) => l.constant(cooked ?? undefined, span)),
    span,
  );
  const { values, operands } = lowerArguments(l, node.quasi.expressions);
  const args = { values: [strings, ...values], spreads: undefined, operands: [spanOf(node.quasi), ...operands] };
  return invoke(l, 'call', callee, receiver ?? l.constant(undefined, span), args, node, node.tag);
}
