// Expressions: the dispatch, and the literals.
import type * as t from '@babel/types';
import { lowerDynamicImport, lowerNew, lowerSpread, lowerTaggedTemplate } from './calls.js';
import { lowerChainValue } from './chains.js';
import { lowerClass } from './classes.js';
import { lowerConditional, lowerLogical, recordValue } from './conditions.js';
import type { Instruction } from '../form.js';
import { lowerClosure } from './functions.js';
import { lowerAnyCall } from './implied.js';
import { lowerJsx } from './jsx.js';
import type { Lowering } from './lowering.js';
import { loadPlace, lowerPlace } from './members.js';
import type { Entry, ReadUse } from '../operations.js';
import { lowerAssignment, lowerBinary, lowerUnary, lowerUpdate } from './operators.js';
import { NEW_TARGET, THIS } from '../scopes/scope.js';
import { at, isTypeTest, spanOf, staticName } from '../syntax.js';
import { readIdentifier, readName } from './variables.js';

export const ENTRY_KINDS = { method: 'method', constructor: 'method', get: 'getter', set: 'setter' } as const;

function lowerObject(l: Lowering, node: t.ObjectExpression, hint: string): Instruction {
  const entries: Entry[] = [];
  const inputs: Instruction[] = [];
  const outer = l.introducer;
  for (const property of node.properties) {
    if (property.type === 'SpreadElement') {
      entries.push({ kind: 'spread', name: '', isStatic: false, at: spanOf(property) });
      inputs.push(lowerExpression(l, property.argument, '', 'probe'));
      continue;
    }
    l.introducer = property;
    const name = staticName(property.key, property.computed);
    if (name === undefined) inputs.push(lowerExpression(l, property.key));
    const isMethod = property.type === 'ObjectMethod';
    const setsPrototype = name === '__proto__' && !property.computed && !isMethod && !property.shorthand;
    entries.push({
      kind: isMethod ? ENTRY_KINDS[property.kind] : setsPrototype ? 'prototype' : 'value',
      name,
      isStatic: false,
      at: spanOf(property.key),
    });
    inputs.push(isMethod ? lowerClosure(l, property, name ?? '') : lowerExpression(l, property.value, name));
  }
  l.introducer = outer;
  return l.emitPresent({ kind: 'object', entries, hint }, inputs, at(node));
}

function lowerArray(l: Lowering, node: t.ArrayExpression): Instruction {
  const inputs: Instruction[] = [];
  const items = node.elements.map((element) => {
    if (!element) return 'hole';
    inputs.push(element.type === 'SpreadElement' ? lowerSpread(l, element) : lowerExpression(l, element));
    return element.type === 'SpreadElement' ? 'spread' : 'value';
  });
  return l.emitPresent({ kind: 'array', items }, inputs, at(node));
}

function lowerTemplate(l: Lowering, node: t.TemplateLiteral): Instruction {
  const texts = node.quasis.map(({ value }) => value.cooked ?? '');
  if (node.expressions.length === 0) return l.constant(texts[0], at(node));
  const values = node.expressions.map((expression) => lowerExpression(l, expression));
  return l.emitPresent({ kind: 'template', texts, operands: node.expressions.map(spanOf) }, values, at(node));
}

function lowerYield(l: Lowering, node: t.YieldExpression): Instruction {
  const value = node.argument ? lowerExpression(l, node.argument) : l.constant(undefined, at(node));
  if (node.delegate && !l.code.isAsync) l.check('iterate', value, at(node.argument!));
  return l.emit({ kind: 'yield', delegates: !!node.delegate }, [value], at(node));
}

/** Lowers an expression without recording it as a guard. `hint` is the name of the place where the value goes. */
export function lowerValue(l: Lowering, node: t.Node, hint: string, use: ReadUse): Instruction {
  switch (node.type) {
    case 'Identifier':
      return readIdentifier(l, node, node.name, use);
    case 'MemberExpression':
      return loadPlace(l, lowerPlace(l, node), use);
    case 'CallExpression':
      return lowerAnyCall(l, node);
    case 'ThisExpression':
      return readIdentifier(l, node, THIS);
    case 'StringLiteral':
    case 'NumericLiteral':
    case 'BooleanLiteral':
      return l.constant(node.value, at(node));
    case 'BinaryExpression':
      return lowerBinary(l, node);
    case 'AssignmentExpression':
      return lowerAssignment(l, node, hint);
    case 'LogicalExpression':
      return lowerLogical(l, node, hint);
    case 'UnaryExpression':
      return lowerUnary(l, node);
    case 'NullLiteral':
      return l.constant(null, at(node));
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return lowerClosure(l, node, hint);
    case 'ObjectExpression':
      return lowerObject(l, node, hint);
    case 'ArrayExpression':
      return lowerArray(l, node);
    case 'ConditionalExpression':
      return lowerConditional(l, node, hint);
    case 'NewExpression':
      return lowerNew(l, node);
    case 'UpdateExpression':
      return lowerUpdate(l, node);
    case 'TemplateLiteral':
      return lowerTemplate(l, node);
    case 'RegExpLiteral':
      return l.emitPresent({ kind: 'regexp', pattern: node.pattern, flags: node.flags }, [], at(node));
    case 'BigIntLiteral':
      return l.constant(BigInt(node.value), at(node));
    case 'OptionalMemberExpression':
    case 'OptionalCallExpression':
      return lowerChainValue(l, node, use);
    case 'SequenceExpression':
      return node.expressions.map((expression) => lowerExpression(l, expression)).at(-1)!;
    case 'ClassExpression':
      return lowerClass(l, node, hint);
    case 'AwaitExpression':
      return l.emit({ kind: 'await' }, [lowerExpression(l, node.argument)], at(node));
    case 'YieldExpression':
      return lowerYield(l, node);
    case 'TaggedTemplateExpression':
      return lowerTaggedTemplate(l, node);
    case 'ImportExpression':
      return lowerDynamicImport(l, node, node.source, node.options);
    case 'MetaProperty':
      return node.meta.name === 'new'
        ? readName(l, NEW_TARGET, at(node))
        : l.emitPresent({ kind: 'moduleValue', name: 'meta' }, [], at(node));
    case 'ParenthesizedExpression':
    case 'TypeCastExpression':
      return lowerValue(l, node.expression, hint, use);
    case 'JSXElement':
    case 'JSXFragment':
      return lowerJsx(l, node);
    default:
      return l.emit({ kind: 'unknown', reason: `${node.type} is not part of JavaScript` }, [], at(node));
  }
}

export function lowerExpression(l: Lowering, node: t.Node, hint = '', use: ReadUse = 'plain'): Instruction {
  const value = lowerValue(l, node, hint, use);
  if (isTypeTest(node)) recordValue(l, at(node), 'truthy', value);
  return value;
}
