// Calls that may throw unless their arguments pass a test. The solver finds out whether they do.
import type * as t from '@babel/types';
import { Label } from './builder.js';
import { invoke, lowerArguments, lowerCallee } from './calls.js';
import { lowerOutcomes } from './conditions.js';
import { lowerExpression } from './expressions.js';
import type { Lowering } from './lowering.js';
import { assumeCallable, assumeReturned } from './narrowing.js';
import { at, looksLikeTest, nameOfTarget, spanOf } from '../syntax.js';

/** A name says only where it pays to ask what a call has let through. */
const MAY_ASSERT = /assert|check|ensure|expect|invariant|^ok$|validate|verify/i;
/** These take any value as their test. */
const TESTS_TRUTH = /^(?:assert|invariant|ok)$/;

export const mayAssert = (node: t.Node): node is t.CallExpression =>
  node.type === 'CallExpression' && MAY_ASSERT.test(nameOfTarget(node.callee));

/** `assert(test)` is called once for each outcome, so that only those for which it returns go on. */
function lowerCallForEachOutcome(l: Lowering, node: t.CallExpression): void {
  const [test, ...others] = node.arguments;
  const span = at(node);
  const [callee, receiver] = lowerCallee(l, node.callee);
  l.check('call', callee, at(node.callee));
  l.code.hasCopies = true;
  const done = new Label();
  lowerOutcomes(l, test, span, (outcome) => {
    const { values, operands } = lowerArguments(l, others);
    const args = { values: [outcome, ...values], spreads: undefined, operands: [spanOf(test), ...operands] };
    const call = invoke(l, 'call', callee, receiver ?? l.constant(undefined, at(node.callee)), args, node, node.callee);
    if (!receiver) assumeCallable(l, callee, at(node.callee));
    assumeReturned(l, call, span);
    l.jump(done, span);
  });
  l.bind(done, span);
}

function startsWithTest({ callee, arguments: args }: t.CallExpression): boolean {
  if (args.length === 0 || args.some(({ type }) => type === 'SpreadElement')) return false;
  return TESTS_TRUTH.test(nameOfTarget(callee)) || (looksLikeTest(args[0]) && args[0].type !== 'CallExpression');
}

export function lowerAssertion(l: Lowering, node: t.CallExpression): void {
  if (startsWithTest(node)) lowerCallForEachOutcome(l, node);
  else assumeReturned(l, lowerExpression(l, node), at(node));
}
