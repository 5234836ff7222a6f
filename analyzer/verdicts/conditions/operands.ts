// An operand of a stated condition: a value, with bounds on its numbers that are tighter than the solver's sign classes.
import type { Atom } from '../../clauses/clause.js';
import { B, isOnly, ofBits, rangeOf, without, type Goal, type Value } from '../../solver/index.js';
import { dominatorsOf } from '../../ssa/dominators.js';
import { is, type Block, type InstructionOf, type SsaFunction } from '../../ssa/form.js';
import { MIRRORED } from '../../ssa/lower/narrowing.js';
import type { Comparison } from '../../ssa/operations.js';

/** The bounds are inclusive. They say nothing of NaN or of other kinds, which `value` shows. */
export interface Operand {
  readonly value: Value;
  readonly low: number;
  readonly high: number;
}

const MAX_DEPTH = 3;

export function operandOf(value: Value, low = -Infinity, high = Infinity): Operand {
  const { low: least, high: greatest } = rangeOf(value);
  return { value, low: Math.max(low, least), high: Math.min(high, greatest) };
}

/** The least number that is greater. */
function above(bound: number): number {
  if (bound === 0 || bound === Infinity) return bound || Number.MIN_VALUE;
  const cell = Float64Array.of(bound);
  new BigInt64Array(cell.buffer)[0] += bound > 0 ? 1n : -1n;
  return cell[0];
}

/** What is left of an operand when its comparison with another has had the outcome `holds`. */
function compared(operand: Operand, operator: Comparison, other: Operand, holds: boolean): Operand {
  if (!isOnly(other.value, B.NUMBER) || (!holds && other.value.bits & B.NAN)) return operand;
  const allowsEqual = (operator.length === 2) === holds;
  return (operator[0] === '<') === holds
    ? { ...operand, high: Math.min(operand.high, allowsEqual ? other.high : -above(-other.high)) }
    : { ...operand, low: Math.max(operand.low, allowsEqual ? other.low : above(other.low)) };
}

/** Whether a comparison of two numbers can have the outcome `holds`. */
export function canCompare(left: Operand, operator: Comparison, right: Operand, holds: boolean): boolean {
  if (!holds && (left.value.bits | right.value.bits) & B.NAN) return true;
  const { low, high } = compared(left, operator, right, holds);
  return low <= high && right.low <= right.high;
}

export const negated = ({ value, low, high }: Operand): Operand =>
  operandOf(ofBits((B.NUMBER & ~B.NAN) | (value.bits & B.NAN)), -high, -low);

/** A sum, a difference or a product of numbers. Rounding keeps order, so the extremes lie at the corners. */
export function calculated(operator: string, left: Operand, right: Operand): Operand | undefined {
  if (!/^[-+*]$/.test(operator) || !isOnly(left.value, B.NUMBER) || !isOnly(right.value, B.NUMBER)) return undefined;
  const apply = (a: number, b: number): number => (operator === '+' ? a + b : operator === '-' ? a - b : a * b);
  const pointsOf = ({ low, high }: Operand): number[] => (low < 0 && high > 0 ? [low, 0, high] : [low, high]);
  const corners = pointsOf(left).flatMap((a) => pointsOf(right).map((b) => apply(a, b)));
  if (corners.some(Number.isNaN)) return operandOf(ofBits(B.NUMBER));
  const kinds = left.value.all | right.value.all;
  return operandOf(ofBits(B.INTEGER | (kinds & (B.NAN | B.FRACTION))), Math.min(...corners), Math.max(...corners));
}

const withoutNaN = (operand: Operand): Operand => ({ ...operand, value: without(operand.value, B.NAN) });

/** The comparisons that every way to a block has gone through, with their outcomes. */
function comparisonsBefore(code: SsaFunction, block: Block): [test: InstructionOf<'binary'>, holds: boolean][] {
  const found: [InstructionOf<'binary'>, boolean][] = [];
  for (let arm: Block | undefined = block; arm; arm = dominatorsOf(code).get(arm)) {
    if (arm.predecessors.length !== 1) continue;
    const { op, inputs } = code.code[arm.predecessors[0].last];
    if (op.kind !== 'branch' || op.test !== 'truthy' || inputs.length === 0 || (op.yes !== arm && op.no !== arm))
      continue;
    const test = inputs[0].root;
    if (is(test, 'binary') && test.op.operator in MIRRORED) found.push([test, op.yes === arm]);
  }
  return found;
}

/** An atom's value where `user` takes it, bounded by the tests and the arithmetic before: `n - 1` is positive after `n > 1`. */
export function operandAt(goal: Goal, user: Atom, atom: Atom, value = goal.values[atom.id], depth = 0): Operand {
  let operand = operandOf(value);
  if (depth > MAX_DEPTH || !(value.bits & B.NUMBER)) return operand;
  const { root } = atom;
  const inputOf = ({ inputs }: Atom, index: number): Operand =>
    operandAt(goal, user, inputs[index], undefined, depth + 1);
  const isNegation = is(root, 'unary') && root.op.operator === '-' && isOnly(goal.values[root.inputs[0].id], B.NUMBER);
  const bounds = is(root, 'binary')
    ? calculated(root.op.operator, inputOf(root, 0), inputOf(root, 1))
    : isNegation
      ? negated(inputOf(root, 0))
      : undefined;
  if (bounds) operand = operandOf(bounds.value.bits & B.NAN ? value : without(value, B.NAN), bounds.low, bounds.high);
  for (const [test, holds] of comparisonsBefore(goal.clause.code, user.block)) {
    const side = test.inputs.findIndex((input) => input.root === root);
    if (side < 0) continue;
    const operator = test.op.operator as Comparison;
    operand = compared(
      holds ? withoutNaN(operand) : operand,
      side === 0 ? operator : MIRRORED[operator],
      inputOf(test, 1 - side),
      holds,
    );
  }
  return operand;
}
