// What our code writes through a value that it knows nothing of. The target may be any object that an outside caller holds.
import { appended } from '../../ssa/lists.js';
import { Slot, type Field } from '../values/heap.js';
import { NOTHING, type Value } from '../values/value.js';
import type { Solver } from './solver.js';

/** The writes of one name. They have no readers of their own, and wake those of the fields that they may hit. */
class UntargetedWrites extends Slot {
  fields: Field[] = [];
}

class WritesByName extends Map<string, UntargetedWrites> {}

function writesOf(solver: Solver, name: string): UntargetedWrites {
  const byName = solver.table(WritesByName);
  let writes = byName.get(name);
  if (!writes) byName.set(name, (writes = new UntargetedWrites(undefined)));
  return writes;
}

/** For each field of an object that a caller holds. */
export function admitUntargetedWrites(solver: Solver, field: Field): void {
  if (typeof field.key !== 'string') return;
  const writes = (field.untargeted = writesOf(solver, field.key));
  writes.fields = appended(writes.fields, field);
  if (writes.value !== NOTHING) solver.wakeReaders(field);
}

export function writeUntargeted(solver: Solver, name: string, value: Value): void {
  const writes = writesOf(solver, name);
  if (solver.add(writes, value)) for (const field of writes.fields) solver.wakeReaders(field);
}

/** The writes whose names are not known either. They hit only the objects that have been merged, of which we have lost track. */
export const writesToMerged = (solver: Solver): Slot => solver.sharedSlot(writesToMerged, undefined);
