// The limit on the objects that one value lists.
import * as B from './bits.js';
import { blur } from './client.js';
import { escape } from './escape.js';
import { BLURRED, ESCAPED, type HeapObject } from './heap.js';
import type { Solver } from './solver.js';
import { makeValue, union, type Value } from './value.js';

/**
 * The objects that one value lists. Where it may be unknown anyway, listing them buys less. Each time the budget of
 * reads is spent the next limits apply, which keeps the work near linear.
 */
const MAX_OBJECTS = [
  { known: 600, unknown: 600 },
  { known: 200, unknown: 24 },
  { known: 40, unknown: 3 },
  { known: 8, unknown: 0 },
];

const MAX_SKETCHED = 4;

/** Unknown does all that these can. The other built-ins stay, since the program's writes to them are followed. */
const isCoveredByUnknown = ({ flags, flavor, native }: HeapObject): boolean =>
  (flags & (ESCAPED | BLURRED)) !== 0 ||
  flavor === 'stand-in' ||
  flavor === 'declared' ||
  (flavor === 'built-in' && !!native && !native.construct);

/** A union that stays within the limit on objects. Those past it escape, and unknown stands for them. */
export function grow(solver: Solver, before: Value, added: Value): Value {
  const merged = union(before, added);
  if (merged === before || merged.objects.length === 0) return merged;
  let { bits } = merged;
  // A crowd costs a proof far more than it costs a polite solve, which therefore starts a step further on.
  const step = solver.budgetsSpent + Number(solver.settings.outside === 'polite');
  const limits = MAX_OBJECTS[Math.min(step, MAX_OBJECTS.length - 1)];
  const limit =
    bits & B.OBJECTS ? Math.min(limits.unknown, solver.settings.sketches ? MAX_SKETCHED : Infinity) : limits.known;
  if (merged.objects.length > limit && merged.objects.filter((object) => !isCoveredByUnknown(object)).length > limit) {
    bits |= (merged.all & B.OBJECTS) | B.VAGUE | B.CROWDED;
    solver.losses.set(solver.task, `more than ${limit} different objects meet here`);
    (solver.settings.outside === 'hostile' ? escape : blur)(solver, merged);
  } else if (!(bits & B.CROWDED) && !(solver.settings.forgetsEscaped && bits & B.OBJECTS)) {
    return merged;
  }
  const objects = merged.objects.filter((object) => !(object.kind & bits && isCoveredByUnknown(object)));
  if (objects.length === merged.objects.length) return merged;
  const isNew =
    bits !== before.bits ||
    merged.literals !== before.literals ||
    objects.some((object) => !before.objects.includes(object));
  return isNew ? makeValue(bits, merged.literals, objects) : before;
}
