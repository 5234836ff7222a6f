// What our code writes through a value that it knows nothing of. That may be one of our objects that has been outside.
import { appended } from '../ssa/lists.js';
import { Slot, type Field } from './heap.js';
import type { Solver } from './solver.js';
import { NOTHING, type Value } from './value.js';

/** The stray writes of one name. They have no readers of their own, and wake those of the fields that they may hit. */
export class Strays extends Slot {
  fields: Field[] = [];
}

function straysOf(solver: Solver, name: string): Strays {
  let strays = solver.strays.get(name);
  if (!strays) solver.strays.set(name, (strays = new Strays(undefined)));
  return strays;
}

/** For each field of an object that is lent. */
export function exposeToStrays(solver: Solver, field: Field): void {
  if (typeof field.key !== 'string') return;
  const strays = (field.strays = straysOf(solver, field.key));
  strays.fields = appended(strays.fields, field);
  if (strays.value !== NOTHING) solver.wakeReaders(field);
}

export function writeStray(solver: Solver, name: string, value: Value): void {
  const strays = straysOf(solver, name);
  if (solver.add(strays, value)) for (const field of strays.fields) solver.wakeReaders(field);
}
