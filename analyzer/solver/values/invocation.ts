// The types of one call.
import type { Atom } from '../../clauses/clause.js';
import * as B from './bits.js';
import { ABSENT, NOTHING, replaceBits, union, unionOf, withBits, without, type Value } from './value.js';

export interface Invocation {
  readonly receiver: Value;
  readonly args: readonly Value[];
  /** Any number of further arguments, from a spread of unknown length. */
  readonly rest: Value;
  /** Set for `new`, when the receiver is the new object. */
  readonly newTarget: Value | undefined;
  /**
   * The atoms that gave the receiver and then each argument, as far as they are known. Set only where the callee runs
   * exactly once each time the calling atom does: not for a callback, a getter or a conversion.
   */
  readonly sources: readonly (Atom | undefined)[] | undefined;
}

export function invocation(receiver: Value, args: readonly Value[], rest = NOTHING): Invocation {
  return { receiver, args, rest, newTarget: undefined, sources: undefined };
}

export const withReceiver = ({ args, rest, newTarget, sources }: Invocation, receiver: Value): Invocation => ({
  receiver,
  args,
  rest,
  newTarget,
  sources,
});

/** An argument with the bits that say that it may not be passed. */
export function passedAt({ args, rest }: Invocation, index: number): Value {
  return index < args.length ? args[index] : rest === NOTHING ? ABSENT : withBits(rest, B.GAP);
}

export const asParameter = (passed: Value): Value =>
  replaceBits(replaceBits(passed, B.ABSENT, B.UNDEFINED), B.GAP, B.QUIET);

/** An argument as the callee sees it. */
export const argument = (call: Invocation, index: number): Value => asParameter(passedAt(call, index));

export const mayPass = (call: Invocation, index: number): boolean =>
  without(passedAt(call, index), B.ABSENT | B.GAP) !== NOTHING;

export const mayOmit = (call: Invocation, index: number): boolean =>
  (passedAt(call, index).bits & (B.ABSENT | B.GAP)) !== 0;

/** All that is passed from an index on. */
export function argumentsFrom(call: Invocation, index: number): Value {
  return without(union(unionOf(call.args.slice(index)), call.rest), B.ABSENT | B.GAP);
}

/** Gives `before` itself if it already covers `call`. */
export function mergeInvocations(before: Invocation, call: Invocation): Invocation {
  const receiver = union(before.receiver, call.receiver);
  const rest = union(before.rest, call.rest);
  const newTarget = before.newTarget && union(before.newTarget, call.newTarget!);
  let merged: Value[] | undefined;
  for (let index = 0; index < before.args.length || index < call.args.length; index++) {
    const value = union(passedAt(before, index), passedAt(call, index));
    if (index >= before.args.length || value !== before.args[index]) (merged ??= before.args.slice())[index] = value;
  }
  const sources = haveSameSources(before, call) ? before.sources : undefined;
  const isSame = receiver === before.receiver && rest === before.rest && newTarget === before.newTarget;
  if (isSame && !merged && sources === before.sources) return before;
  return { receiver, args: merged ?? before.args, rest, newTarget, sources };
}

function haveSameSources({ sources: a }: Invocation, { sources: b }: Invocation): boolean {
  if (!a || !b || a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}
