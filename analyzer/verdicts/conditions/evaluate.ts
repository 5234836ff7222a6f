// Evaluates a stated condition on the solver's values.
import type * as t from '@babel/types';
import {
  B,
  BOOLEAN,
  equalPart,
  isOnly,
  NOTHING,
  ofConstant,
  only,
  truthValue,
  typeOf,
  UNDEFINED,
  union,
  unionOf,
  UNKNOWN,
  without,
  type Value,
} from '../../solver/index.js';
import type { Comparison } from '../../ssa/operations.js';
import { calculated, canCompare, negated, operandOf, type Operand } from './operands.js';
import { propertyOf } from './properties.js';

/** Gives undefined for a name that stands for the language's global. */
export type Names = (name: string) => Operand | undefined;

const ANYTHING = operandOf(UNKNOWN);
const CONSTANTS = new Map([
  ['undefined', undefined],
  ['NaN', NaN],
  ['Infinity', Infinity],
]);

const EXACT: Partial<Record<string, (a: number, b: number) => number>> = {
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
};

/** For each test, the kinds that can pass it. Where it also takes `finite` bounds, a sum may have reached infinity. */
const PREDICATES = new Map([
  ['Array.isArray', { passes: B.ARRAY, finite: false }],
  ['Number.isNaN', { passes: B.NAN, finite: false }],
  ['Number.isFinite', { passes: B.NUMBER & ~B.NAN, finite: true }],
  ['Number.isInteger', { passes: B.INTEGER, finite: true }],
]);

const truth = (mayBeTrue: unknown, mayBeFalse: unknown): Operand => operandOf(truthValue(!!mayBeTrue, !!mayBeFalse));

/** All the numbers that an operand can be, if it is one of a few. */
function numbersOf({ value, low, high }: Operand): number[] | undefined {
  if (!isOnly(value, B.NUMBER) || value.bits & B.NAN) return undefined;
  if (low === high && low !== 0) return [low];
  if (value.bits & B.NUMBER & ~B.ZERO) return undefined;
  return [...(value.literals as number[]), ...(value.bits & B.ZERO ? [0, -0] : [])];
}

function equality(operator: string, left: Operand, right: Operand): Operand {
  const isStrict = operator.length === 3;
  const areApart = isOnly(union(left.value, right.value), B.NUMBER) && (left.high < right.low || right.high < left.low);
  const mayBe = (holds: boolean): boolean =>
    equalPart(left.value, right.value, isStrict, holds) !== NOTHING &&
    equalPart(right.value, left.value, isStrict, holds) !== NOTHING;
  const [mayEqual, mayDiffer] = [mayBe(true) && !areApart, mayBe(false)];
  return operator[0] === '=' ? truth(mayEqual, mayDiffer) : truth(mayDiffer, mayEqual);
}

class Evaluation {
  /** A condition that throws does not hold. */
  mayThrow = false;

  constructor(private readonly names: Names) {}

  of(node: t.Node): Operand {
    switch (node.type) {
      case 'NumericLiteral':
      case 'StringLiteral':
      case 'BooleanLiteral':
        return operandOf(ofConstant(node.value));
      case 'NullLiteral':
        return operandOf(ofConstant(null));
      case 'ThisExpression':
        return this.names('this') ?? ANYTHING;
      case 'Identifier':
        return (
          this.names(node.name) ??
          (CONSTANTS.has(node.name) ? operandOf(ofConstant(CONSTANTS.get(node.name))) : ANYTHING)
        );
      case 'UnaryExpression':
        return this.unary(node.operator, this.of(node.argument));
      case 'BinaryExpression':
        return this.binary(node.operator, this.of(node.left), this.of(node.right));
      case 'LogicalExpression': {
        const { value } = this.of(node.left);
        const masks = { '&&': [B.FALSY, B.TRUTHY], '||': [B.TRUTHY, B.FALSY], '??': [~B.NULLISH, B.NULLISH] };
        const [stops, goesOn] = masks[node.operator];
        return operandOf(union(only(value, stops), value.all & goesOn ? this.of(node.right).value : NOTHING));
      }
      case 'ConditionalExpression': {
        const { all } = this.of(node.test).value;
        const arm = (mask: number, part: t.Node): Value => (all & mask ? this.of(part).value : NOTHING);
        return operandOf(union(arm(B.TRUTHY, node.consequent), arm(B.FALSY, node.alternate)));
      }
      case 'MemberExpression':
      case 'OptionalMemberExpression':
        return this.member(node);
      case 'CallExpression':
        return this.call(node);
      default:
        return this.unknown();
    }
  }

  private unknown(value = UNKNOWN): Operand {
    this.mayThrow = true;
    return operandOf(value);
  }

  private unary(operator: string, operand: Operand): Operand {
    const { value } = operand;
    if (operator === '!') return truth(value.all & B.FALSY, value.all & B.TRUTHY);
    if (operator === 'typeof') return operandOf(typeOf(value));
    if (operator === 'void') return operandOf(UNDEFINED);
    if (operator !== '-' || !isOnly(value, B.NUMBER)) return this.unknown();
    const numbers = numbersOf(operand);
    return numbers ? operandOf(unionOf(numbers.map((number) => ofConstant(-number)))) : negated(operand);
  }

  private binary(operator: string, left: Operand, right: Operand): Operand {
    if (/^[=!]==?$/.test(operator)) return equality(operator, left, right);
    if (/^[<>]=?$/.test(operator)) {
      if (isOnly(left.value, B.UNDEFINEDS) || isOnly(right.value, B.UNDEFINEDS)) return truth(false, true);
      if (!isOnly(union(left.value, right.value), B.NUMBER)) return this.unknown(BOOLEAN);
      const can = (holds: boolean): boolean => canCompare(left, operator as Comparison, right, holds);
      return truth(can(true), can(false));
    }
    if (operator === 'instanceof') return this.unknown(BOOLEAN);
    const [apply, lefts, rights] = [EXACT[operator], numbersOf(left), numbersOf(right)];
    if (apply && lefts && rights)
      return operandOf(unionOf(lefts.flatMap((a) => rights.map((b) => ofConstant(apply(a, b))))));
    return calculated(operator, left, right) ?? this.unknown();
  }

  private member({ object, property, computed, optional }: t.MemberExpression | t.OptionalMemberExpression): Operand {
    const { value } = this.of(object);
    const name =
      property.type === 'PrivateName' ? `#${property.id.name}` : 'name' in property ? String(property.name) : '';
    if (computed || (value.all & B.NULLISH && !optional)) return this.unknown();
    const present = without(value, B.NULLISH);
    const member = present === NOTHING ? NOTHING : propertyOf(present, name);
    return operandOf(union(member, present === value ? NOTHING : UNDEFINED));
  }

  private call({ callee, arguments: args }: t.CallExpression): Operand {
    if (callee.type !== 'MemberExpression' || callee.computed || args.length !== 1) return this.unknown();
    const { object, property } = callee;
    const isStandard = object.type === 'Identifier' && property.type === 'Identifier' && !this.names(object.name);
    const predicate = isStandard && PREDICATES.get(`${object.name}.${property.name}`);
    if (!predicate) return this.unknown();
    const { value, low, high } = this.of(args[0]);
    const mayBeInfinite = predicate.finite && (low === -Infinity || high === Infinity);
    // The solver's fractions stand for any number.
    const passes = value.all & predicate.passes || (predicate.finite && value.bits & B.FRACTION);
    return truth(passes, mayBeInfinite || !isOnly(value, predicate.passes));
  }
}

/** Whether a condition always holds, or never does. Undefined if it may go either way. */
export function decide(expression: t.Node, names: Names): boolean | undefined {
  const evaluation = new Evaluation(names);
  const { all } = evaluation.of(expression).value;
  if (!(all & B.TRUTHY)) return all & B.FALSY ? false : undefined;
  return all & B.FALSY || evaluation.mayThrow ? undefined : true;
}
