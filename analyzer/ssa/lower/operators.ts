// Unary, binary and assignment operators.
import type * as t from '@babel/types';
import { lowerChainDelete } from './chains.js';
import { lowerFallback, recordValue } from './conditions.js';
import { lowerExpression, lowerValue } from './expressions.js';
import type { Instruction } from '../form.js';
import type { Lowering } from './lowering.js';
import { deletePlace, loadPlace, lowerPlace, privateName, storePlace } from './members.js';
import { assumePresent } from './narrowing.js';
import type { Arithmetic, ReadUse } from '../operations.js';
import { lowerPattern } from './patterns.js';
import { lookUp } from '../scopes/scope.js';
import { at, isEquality, nameOfTarget, spanOf } from '../syntax.js';
import { assignName, readIdentifier } from './variables.js';

function lowerDelete(l: Lowering, node: t.UnaryExpression): Instruction {
  const { argument } = node;
  if (argument.type === 'OptionalMemberExpression') return lowerChainDelete(l, argument);
  if (argument.type === 'MemberExpression') return deletePlace(l, lowerPlace(l, argument), at(node));
  if (argument.type !== 'Identifier') {
    lowerExpression(l, argument);
    return l.constant(true, at(node));
  }
  const variable = lookUp(l.scope, argument.name, node.start!);
  if (variable && !variable.dynamic && variable.kind !== 'global') return l.constant(false, at(node));
  const global = l.emit({ kind: 'readGlobal', name: 'globalThis', use: 'plain' }, [], at(node));
  return l.emitPresent({ kind: 'delete', name: argument.name }, [global], at(node));
}

export function lowerUnary(l: Lowering, node: t.UnaryExpression): Instruction {
  const { operator, argument } = node;
  const span = at(node);
  switch (operator) {
    case 'delete':
      return lowerDelete(l, node);
    case 'typeof':
      return l.emitPresent(
        { kind: 'typeof' },
        [
          argument.type === 'Identifier'
            ? readIdentifier(l, argument, argument.name, 'typeof')
            : lowerExpression(l, argument, '', 'probe'),
        ],
        span,
      );
    case 'void':
    case 'throw':
      lowerExpression(l, argument);
      return l.constant(undefined, span);
    case '!': {
      const operand = lowerValue(l, argument, '', 'probe');
      recordValue(l, at(argument), 'truthy', operand);
      return l.emitPresent({ kind: 'unary', operator, operands: [] }, [operand], span);
    }
    default:
      if (operator === '-' && argument.type === 'NumericLiteral') return l.constant(-argument.value, span);
      return l.emitPresent(
        { kind: 'unary', operator, operands: [spanOf(argument)] },
        [lowerExpression(l, argument)],
        span,
      );
  }
}

function lowerIn(l: Lowering, node: t.BinaryExpression): Instruction {
  const { left, right } = node;
  const name =
    left.type === 'PrivateName' ? privateName(l, left) : left.type === 'StringLiteral' ? left.value : undefined;
  const key = name === undefined ? [lowerExpression(l, left)] : [];
  const object = lowerExpression(l, right);
  l.check('in', object, at(right));
  const result = l.emitPresent({ kind: 'has', name }, [object, ...key], at(node));
  assumePresent(l, object, at(right));
  return result;
}

export function lowerBinary(l: Lowering, node: t.BinaryExpression, evaluatedLeft?: Instruction): Instruction {
  const { operator } = node;
  if (operator === 'in') return lowerIn(l, node);
  const use = isEquality(operator) || operator === 'instanceof' ? 'probe' : 'plain';
  const left = evaluatedLeft ?? lowerExpression(l, node.left, '', use);
  const right = lowerExpression(l, node.right, '', operator === 'instanceof' ? 'plain' : use);
  if (operator === '|>')
    return l.emit({ kind: 'unknown', reason: 'the pipeline operator is not followed' }, [left, right], at(node));
  if (operator !== 'instanceof') {
    return l.emitPresent(
      { kind: 'binary', operator, operands: [spanOf(node.left), spanOf(node.right)], step: false },
      [left, right],
      at(node),
    );
  }
  l.check('instanceof', right, at(node.right));
  return l.emitPresent({ kind: 'instanceof' }, [left, right], at(node));
}

/** A name or a member that is read and then written, with its object and key evaluated once. */
interface Target {
  read(use?: ReadUse): Instruction;
  write(value: Instruction): Instruction;
}

function lowerTarget(l: Lowering, node: t.Node, whole: t.Node): Target {
  if (node.type === 'Identifier') {
    return {
      read: (use) => readIdentifier(l, node, node.name, use),
      write: (value) => assignName(l, node.name, value, at(node)),
    };
  }
  if (node.type === 'MemberExpression') {
    const place = lowerPlace(l, node);
    return {
      read: (use) => loadPlace(l, place, use),
      write: (value) => (storePlace(l, place, value, at(whole)), value),
    };
  }
  const reason = 'this is no target of an assignment';
  return {
    read: () => lowerExpression(l, node),
    write: (value) => l.emit({ kind: 'unknown', reason }, [value], at(whole)),
  };
}

/** `before` is the operand as a number, where a condition has already tested it. */
export function lowerUpdate(l: Lowering, node: t.UpdateExpression, before?: Instruction): Instruction {
  const span = at(node);
  const target = lowerTarget(l, node.argument, node);
  const old =
    before ??
    l.emitPresent({ kind: 'unary', operator: 'numeric', operands: [spanOf(node.argument)] }, [target.read()], span);
  const op = { kind: 'binary', operator: node.operator === '++' ? '+' : '-', operands: [], step: true } as const;
  const updated = l.emitPresent(op, [old, l.constant(1, span)], span);
  target.write(updated);
  return node.prefix ? updated : old;
}

export function lowerAssignment(l: Lowering, node: t.AssignmentExpression, hint: string): Instruction {
  const { left, right, operator } = node;
  if (left.type === 'ObjectPattern' || left.type === 'ArrayPattern') {
    const value = lowerExpression(l, right);
    lowerPattern(l, left, value, 'assign', right);
    return value;
  }
  const target = lowerTarget(l, left, node);
  const assign = (): Instruction => target.write(lowerExpression(l, right, hint || nameOfTarget(left)));
  if (operator === '=') return assign();
  if (operator === '??=' || operator === '||=' || operator === '&&=') {
    return lowerFallback(
      l,
      target.read('probe'),
      operator === '??=' ? 'nullish' : 'truthy',
      operator !== '||=',
      at(node),
      assign,
    );
  }
  const op = {
    kind: 'binary',
    operator: operator.slice(0, -1) as Arithmetic,
    operands: [spanOf(left), spanOf(right)],
    step: false,
  } as const;
  return target.write(l.emitPresent(op, [target.read(), lowerExpression(l, right)], at(node)));
}
