// Expressions that choose: conditions, `&&`, `||`, `??` and `?:`.
import type * as t from '@babel/types';
import { Label } from './builder.js';
import { lowerChain } from './chains.js';
import { lowerExpression, lowerValue } from './expressions.js';
import type { Condition, Exit, Instruction, Span } from '../form.js';
import type { Lowering } from './lowering.js';
import { assume, narrow, NULLISH, TRUTHY, UNDEFINED } from './narrowing.js';
import { lowerBinary, lowerUpdate } from './operators.js';
import { at, isChain, isEquality, isTypeTest } from '../syntax.js';
import { readIdentifier } from './variables.js';

const TESTS = { truthy: TRUTHY, nullish: NULLISH, undefined: UNDEFINED };

/** One outcome of a condition: where the code goes on, and the positions from which it gets there. */
interface Outcome {
  readonly label: Label;
  readonly positions: number[];
}

export const newOutcome = (label = new Label()): Outcome => ({ label, positions: [] });

function leave(l: Lowering, outcome: Outcome, span: Span): void {
  outcome.positions.push(l.position);
  l.jump(outcome.label, span);
}

function record(l: Lowering, span: Span, test: Condition['test'], exits: Exit[], subject?: Instruction): void {
  l.code.conditions.push({ start: span.start, end: span.end, test, exits, subject });
}

/** Records a test whose outcome is a value that the code keeps and does not branch on. */
export function recordValue(l: Lowering, span: Span, test: Condition['test'], value: Instruction): void {
  record(l, span, test, [{ position: l.position, outcome: value }], value);
}

/** Branches on a value. Each arm starts with the narrowing, and with the value's version there in `slot` if one is given. */
export function branchOn(
  l: Lowering,
  value: Instruction,
  test: keyof typeof TESTS,
  span: Span,
  first: boolean,
  arm: (holds: boolean) => void,
  slot = -1,
): void {
  l.branch(test, value, span, first, (holds) => {
    const version = assume(l, value, TESTS[test], holds, span);
    if (slot >= 0) l.versions[slot] = version ?? narrow(l, value, TESTS[test], holds, span);
    arm(holds);
  });
}

function branchOnTruth(l: Lowering, value: Instruction, span: Span, yes: Outcome, no: Outcome, slot: number): void {
  branchOn(l, value, 'truthy', span, false, (holds) => leave(l, holds ? yes : no, span), slot);
}

/** Lowers an optional chain whose short circuit decides the condition, so that the other outcome narrows the chain's objects. */
function lowerChainTo(
  l: Lowering,
  node: t.Node,
  skipped: Outcome,
  result: undefined | boolean,
  slot: number,
): Instruction {
  return lowerChain(l, node, 'probe', (span) => {
    if (slot >= 0) l.versions[slot] = l.constant(result, span);
    leave(l, skipped, span);
  });
}

const isDefinedLiteral = (node: t.Node): boolean =>
  node.type === 'StringLiteral' || node.type === 'NumericLiteral' || node.type === 'BooleanLiteral';

/** Returns the value that is tested, if there is just one. */
function branchOnSyntax(l: Lowering, node: t.Node, yes: Outcome, no: Outcome, slot: number): Instruction | undefined {
  const span = at(node);
  if (node.type === 'LogicalExpression' && node.operator !== '??') {
    const next = newOutcome();
    if (node.operator === '&&') lowerCondition(l, node.left, next, no, slot);
    else lowerCondition(l, node.left, yes, next, slot);
    l.bind(next.label, span);
    lowerCondition(l, node.right, yes, no, slot);
    return undefined;
  }
  if (node.type === 'UnaryExpression' && node.operator === '!') {
    if (slot < 0) return lowerCondition(l, node.argument, no, yes);
    const [truthy, falsy] = [newOutcome(), newOutcome()];
    lowerCondition(l, node.argument, truthy, falsy);
    for (const result of [false, true]) {
      l.bind((result ? falsy : truthy).label, span);
      l.versions[slot] = l.constant(result, span);
      leave(l, result ? yes : no, span);
    }
    return undefined;
  }
  if (node.type === 'UpdateExpression' && !node.prefix && node.argument.type === 'Identifier' && slot < 0) {
    // Testing before the update shows that `while (i--)` leaves no negative index in the loop.
    const before = l.emitPresent(
      { kind: 'unary', operator: 'numeric', operands: [] },
      [readIdentifier(l, node.argument, node.argument.name)],
      span,
    );
    const tested = l.newSlot();
    branchOn(
      l,
      before,
      'truthy',
      span,
      false,
      (holds) => {
        lowerUpdate(l, node, l.versions[tested]);
        l.versions[tested] = undefined;
        leave(l, holds ? yes : no, span);
      },
      tested,
    );
    return before;
  }
  let value: Instruction;
  if (isChain(node)) {
    value = lowerChainTo(l, node, no, undefined, slot);
  } else if (
    node.type === 'BinaryExpression' &&
    isEquality(node.operator) &&
    isChain(node.left) &&
    isDefinedLiteral(node.right)
  ) {
    const differs = node.operator[0] === '!';
    value = lowerBinary(l, node, lowerChainTo(l, node.left, differs ? yes : no, differs, slot));
  } else {
    value = lowerValue(l, node, '', 'probe');
  }
  branchOnTruth(l, value, span, yes, no, slot);
  return value;
}

/** Jumps to `yes` or `no` by the truth of an expression. With a `slot`, its value is kept there too. */
export function lowerCondition(
  l: Lowering,
  node: t.Node,
  yes: Outcome,
  no: Outcome,
  slot = -1,
  isGuard = true,
): Instruction | undefined {
  const [yesBefore, noBefore] = [yes.positions.length, no.positions.length];
  const subject = branchOnSyntax(l, node, yes, no, slot);
  if (!isGuard) return subject;
  const exits: Exit[] = [];
  for (let index = yesBefore; index < yes.positions.length; index++)
    exits.push({ position: yes.positions[index], outcome: true });
  for (let index = noBefore; index < no.positions.length; index++)
    exits.push({ position: no.positions[index], outcome: false });
  record(l, at(node), 'truthy', exits, subject);
  return subject;
}

/** Lowers what follows a test once for each outcome, with the test's value there. `follow` must end its block. */
export function lowerOutcomes(l: Lowering, node: t.Node, span: Span, follow: (value: Instruction) => void): void {
  const slot = l.newSlot();
  const outcomes = [newOutcome(), newOutcome()];
  lowerCondition(l, node, outcomes[0], outcomes[1], slot, isTypeTest(node));
  for (const { label } of outcomes) {
    l.bind(label, span);
    const value = l.versions[slot] ?? l.constant(undefined, span);
    l.versions[slot] = undefined;
    follow(value);
  }
}

/** Joins the values that `work` leaves in a slot on each way to a label. */
export function joinValues(l: Lowering, span: Span, work: (slot: number, done: Label) => Instruction): Instruction {
  const slot = l.borrowSlot();
  const done = new Label();
  const last = work(slot, done);
  l.versions[slot] = last;
  l.arrive(done, span);
  const value = l.versions[slot] ?? last;
  l.releaseSlot(slot);
  return value;
}

/** Gives `value`, or the result of `otherwise` where the test of `value` has the outcome `when`. */
export function lowerFallback(
  l: Lowering,
  value: Instruction,
  test: keyof typeof TESTS,
  when: boolean,
  span: Span,
  otherwise: () => Instruction,
): Instruction {
  return joinValues(l, span, (slot, done) => {
    branchOn(l, value, test, span, !when, (holds) => holds === when || l.jump(done, span), slot);
    return otherwise();
  });
}

export function lowerLogical(l: Lowering, node: t.LogicalExpression, hint: string): Instruction {
  if (node.operator === '??') {
    const left = lowerExpression(l, node.left, '', 'probe');
    recordValue(l, at(node.left), 'nullish', left);
    return lowerFallback(l, left, 'nullish', true, at(node), () => lowerExpression(l, node.right, hint));
  }
  return joinValues(l, at(node), (slot, done) => {
    const next = newOutcome();
    if (node.operator === '&&') lowerCondition(l, node.left, next, newOutcome(done), slot);
    else lowerCondition(l, node.left, newOutcome(done), next, slot);
    l.bind(next.label, at(node));
    const right = lowerValue(l, node.right, hint, 'probe');
    recordValue(l, at(node.right), 'truthy', right);
    return right;
  });
}

export function lowerConditional(l: Lowering, node: t.ConditionalExpression, hint: string): Instruction {
  return joinValues(l, at(node), (slot, done) => {
    const [yes, no] = [newOutcome(), newOutcome()];
    lowerCondition(l, node.test, yes, no);
    l.bind(yes.label, at(node));
    const consequent = lowerExpression(l, node.consequent, hint);
    l.versions[slot] = consequent;
    l.jump(done, at(node));
    l.bind(no.label, at(node));
    return lowerExpression(l, node.alternate, hint);
  });
}
