// Optional chains: `a?.b.c(d)` skips all that follows a nullish value.
import type * as t from '@babel/types';
import { emitCall } from './calls.js';
import { branchOn, joinValues, recordValue } from './conditions.js';
import { lowerExpression } from './expressions.js';
import type { Instruction, Span } from '../form.js';
import type { Lowering } from './lowering.js';
import { deletePlace, loadPlace, lowerPlace, placeIn, type Place } from './members.js';
import type { ReadUse } from '../operations.js';
import { at, isChain, isMember } from '../syntax.js';

/** Ends the block in which the chain is cut short. */
type Skip = (span: Span) => void;

const continuesChain = (node: t.Node): boolean => isChain(node) && !node.extra?.parenthesized;

function skipIfNullish(l: Lowering, node: t.Node, value: Instruction, skip: Skip): Instruction {
  // The left side of a later `?.` is also nullish when an earlier one cuts the chain short, which this value does not show.
  if (!continuesChain(node)) recordValue(l, at(node), 'nullish', value);
  const slot = l.borrowSlot();
  branchOn(l, value, 'nullish', at(node), true, (holds) => holds && skip(at(node)), slot);
  const present = l.versions[slot]!;
  l.releaseSlot(slot);
  return present;
}

function lowerLink(l: Lowering, node: t.Node, use: ReadUse, skip: Skip): Instruction {
  return continuesChain(node) ? lowerChain(l, node, use, skip) : lowerExpression(l, node, '', use);
}

function chainPlace(l: Lowering, node: t.OptionalMemberExpression, skip: Skip): Place {
  const object = lowerLink(l, node.object, node.optional ? 'probe' : 'plain', skip);
  if (node.optional) return placeIn(l, node, skipIfNullish(l, node.object, object, skip));
  l.check('property', object, at(node.object));
  return placeIn(l, node, object);
}

/** Gives the chain's value where it is not cut short. */
export function lowerChain(l: Lowering, node: t.Node, use: ReadUse, skip: Skip): Instruction {
  if (node.type === 'OptionalMemberExpression') return loadPlace(l, chainPlace(l, node, skip), use);
  const call = node as t.OptionalCallExpression;
  const { callee } = call;
  const calleeUse = call.optional ? 'probe' : 'plain';
  const place = !isMember(callee)
    ? undefined
    : callee.type === 'MemberExpression'
      ? lowerPlace(l, callee)
      : chainPlace(l, callee, skip);
  const value = place ? loadPlace(l, place, calleeUse) : lowerLink(l, callee, calleeUse, skip);
  return emitCall(l, call, call.optional ? skipIfNullish(l, callee, value, skip) : value, place?.object);
}

/** Joins the result of `work` with `skipped`, which the chain gives when it is cut short. */
function withSkip(
  l: Lowering,
  node: t.Node,
  skipped: true | undefined,
  work: (skip: Skip) => Instruction,
): Instruction {
  return joinValues(l, at(node), (slot, done) =>
    work((span) => {
      l.versions[slot] = l.constant(skipped, span);
      l.jump(done, span);
    }),
  );
}

export function lowerChainValue(l: Lowering, node: t.Node, use: ReadUse): Instruction {
  return withSkip(l, node, undefined, (skip) => lowerChain(l, node, use, skip));
}

export function lowerChainDelete(l: Lowering, node: t.OptionalMemberExpression): Instruction {
  return withSkip(l, node, true, (skip) => deletePlace(l, chainPlace(l, node, skip), at(node)));
}

/** `(a?.b)()` is called whether or not the chain is cut short, and keeps its receiver. */
export function lowerChainMethod(
  l: Lowering,
  node: t.OptionalMemberExpression,
): [callee: Instruction, receiver: Instruction] {
  const slot = l.newSlot();
  const nothing = (l.versions[slot] = l.constant(undefined, at(node)));
  const callee = withSkip(l, node, undefined, (skip) => {
    const place = chainPlace(l, node, skip);
    l.versions[slot] = place.object;
    return loadPlace(l, place);
  });
  return [callee, l.versions[slot] ?? nothing];
}
