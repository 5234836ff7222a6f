// Tells the callbacks that unknown code is given from the functions that the project offers to its own users.
import { CALLBACK, type HeapObject } from '../values/heap.js';
import type { Value } from '../values/value.js';
import { setFlags } from './objects.js';
import type { Solver } from './solver.js';

/** How deep in an object of options a function still counts as a callback. */
const MAX_DEPTH = 2;

const isLiteral = ({ births, flavor }: HeapObject): boolean =>
  flavor === 'plain' && births?.[0].isNamed === true && births[0].atom.kind === 'object';

/** `value` is an argument of a call of unknown code. */
export function markCallbacks(solver: Solver, value: Value, depth = 0): void {
  if (solver.settings.outside === 'hostile') return;
  for (const object of value.objects) {
    if (object.flags & CALLBACK || !(object.code ? object.code.kind !== 'constructor' : isLiteral(object))) continue;
    setFlags(solver, object, CALLBACK);
    if (!object.code && depth < MAX_DEPTH)
      for (const field of object.writtenFields) markCallbacks(solver, field.value, depth + 1);
  }
}
