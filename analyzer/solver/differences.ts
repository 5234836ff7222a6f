// A read from many objects runs again each time one is added or one's field grows. It then looks at those alone.
import { PARTIAL } from './goal.js';
import type { HeapObject } from './heap.js';
import type { Solver } from './solver.js';
import { keepObjects, NOTHING, union, type Value } from './value.js';

const MIN_OBJECTS = 6;

/** What a task found when it last ran. */
export interface Memo {
  base: Value;
  key: Value;
  result: Value;
  /** The owners of the slots that have woken it since. Undefined after a change that concerns every object. */
  changed: HeapObject[] | undefined;
}

/** `read(base)`, for a `read` that gives the union of what it gives for each object. */
export function readDifferences(solver: Solver, base: Value, key: Value, read: (part: Value) => Value): Value {
  if (base.objects.length < MIN_OBJECTS || solver.recorded || !solver.settings.readsDifferences) return read(base);
  const { task } = solver;
  const last = solver.memos.get(task);
  const memo: Memo = { base, key, result: NOTHING, changed: [] };
  solver.memos.set(task, memo);
  solver.mark(PARTIAL);
  const changed = last?.key === key ? last.changed : undefined;
  // A change to a prototype concerns all of its heirs.
  if (!changed || changed.some((object) => object.heirs || !base.objects.includes(object)))
    return (memo.result = read(base));
  const seen = last!.base.objects;
  let next = 0;
  const part = keepObjects(base, (object) => {
    while (next < seen.length && seen[next].id < object.id) next++;
    return seen[next] !== object || changed.includes(object);
  });
  return (memo.result = union(last!.result, read(part)));
}
