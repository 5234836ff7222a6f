// Widening: the limit on the objects that one value lists.
import * as B from '../values/bits.js';
import { ESCAPED, MERGED, type HeapObject } from '../values/heap.js';
import { lists, makeValue, union, type Value } from '../values/value.js';
import type { Engine } from './engine.js';

/**
 * The objects that one value lists. Where it may be unknown anyway, listing them buys less. Each time the budget of
 * reads is spent the next limits apply, which keeps the work near linear. After the last, escaped objects count too.
 */
const MAX_OBJECTS = [
  { known: 600, unknown: 600 },
  { known: 200, unknown: 24 },
  { known: 40, unknown: 3 },
  { known: 8, unknown: 0 },
];

const MAX_IN_EVIDENCE = 4;
/** To unite 2⁵ objects costs about as much as a read. */
const OBJECTS_PER_READ_LOG = 5;

/**
 * Unknown does all that these can. The other built-ins stay, since the program's writes to them are followed. They stay
 * no longer where a polite solve has spent its budget, and `dropsBuiltIns`.
 */
const isCoveredByUnknown = ({ flags, flavor, native }: HeapObject, dropsBuiltIns: boolean): boolean =>
  (flags & (ESCAPED | MERGED)) !== 0 ||
  flavor === 'stand-in' ||
  flavor === 'declared' ||
  (flavor === 'built-in' && (dropsBuiltIns || (!!native && !native.construct)));

function countUncovered({ objects }: Value): number {
  let count = 0;
  for (let index = 0; index < objects.length; index++) if (!isCoveredByUnknown(objects[index], false)) count++;
  return count;
}

/** Leaves out of `merged` the objects that the unknown ones among `bits` stand for. */
function absorb(engine: Engine, before: Value, merged: Value, bits: number): Value {
  const dropsBuiltIns = engine.settings.outside === 'polite' && engine.budgetsSpent > 0;
  const objects = merged.objects.filter((object) => !(object.kind & bits && isCoveredByUnknown(object, dropsBuiltIns)));
  if (objects.length === merged.objects.length) return merged;
  const isNew =
    bits !== before.bits || merged.literals !== before.literals || objects.some((object) => !lists(before, object));
  return isNew ? makeValue(bits, merged.literals, objects) : before;
}

/** A union that stays within the limit on objects. Those past it escape, and unknown stands for them. */
export function grow(engine: Engine, before: Value, added: Value): Value {
  const merged = union(before, added);
  // A union takes time in proportion to its objects.
  engine.reads += (before.objects.length + added.objects.length) >> OBJECTS_PER_READ_LOG;
  if (merged === before || merged.objects.length === 0) return merged;
  const { bits } = merged;
  if (merged.objects.length === 1 && !(bits & (B.OBJECTS | B.WIDENED))) return merged;
  const { budget, gathersEvidence, forgetsEscaped } = engine.settings;
  const limits = MAX_OBJECTS[Math.min(engine.budgetsSpent + budget.tightness, MAX_OBJECTS.length - 1)];
  const limit =
    bits & B.OBJECTS ? Math.min(limits.unknown, gathersEvidence ? MAX_IN_EVIDENCE : limits.unknown) : limits.known;
  if (merged.objects.length > limit && (engine.budgetsSpent >= MAX_OBJECTS.length || countUncovered(merged) > limit)) {
    engine.losses.set(
      engine.task,
      limit > 0 ? `more than ${limit} different objects meet here` : 'objects meet an unknown value here',
    );
    engine.abandon(merged);
    return absorb(engine, before, merged, bits | (merged.all & B.OBJECTS) | B.VAGUE | B.WIDENED);
  }
  return bits & B.WIDENED || (forgetsEscaped && bits & B.OBJECTS) ? absorb(engine, before, merged, bits) : merged;
}
