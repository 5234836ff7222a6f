// Which keys the program writes on any object at all. A model need not search for a hook that nothing has.
import type { Key } from '../../ssa/form.js';
import type { Slot } from '../values/heap.js';
import { ABSENT } from '../values/value.js';
import type { Solver } from './solver.js';

/** These stand for a function that is written under a key that is not known. */
export const UNKNOWN_KEYS = {
  anyText: Symbol('any text'),
  anySymbol: Symbol('any symbol'),
  anyIndex: Symbol('any index'),
};

class WrittenKeys {
  readonly keys = new Set<Key>();
  readonly awaited = new Map<Key, Slot>();
}

export function noteWrittenKey(solver: Solver, key: Key): void {
  const { keys, awaited } = solver.table(WrittenKeys);
  keys.add(key);
  const slot = awaited.get(key);
  if (slot) solver.add(slot, ABSENT);
}

function isNoted(solver: Solver, key: Key): boolean {
  const { keys, awaited } = solver.table(WrittenKeys);
  if (keys.has(key)) return true;
  if (!awaited.has(key)) awaited.set(key, solver.sharedSlot(WrittenKeys, key));
  solver.read(awaited.get(key)!);
  return false;
}

/** Whether the program may have put a method under this key. If that changes, the running task runs again. */
export const mayHaveMethod = (solver: Solver, key: Key): boolean =>
  isNoted(solver, key) || isNoted(solver, typeof key === 'string' ? UNKNOWN_KEYS.anyText : UNKNOWN_KEYS.anySymbol);
