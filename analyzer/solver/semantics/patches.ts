// What the program puts on the built-in objects, where the built-ins themselves may find it and call it.
import type { Key } from '../../ssa/form.js';
import { Slot, type HeapObject } from '../values/heap.js';
import { STRING, union, UNKNOWN, type Value } from '../values/value.js';
import { handOut } from './escape.js';
import { isAccessor } from './properties.js';
import type { Solver } from './solver.js';

/** The properties of their operands that built-ins call, or read to choose what to call. */
const HOOK_KEYS: ReadonlySet<Key> = new Set<Key>([
  ...'constructor exec join next resolve return then throw toISOString toJSON toLocaleString toString valueOf'.split(
    ' ',
  ),
  ...Object.getOwnPropertyNames(Symbol)
    .map((name): unknown => Reflect.get(Symbol, name))
    .filter((value) => typeof value === 'symbol'),
]);

/** A hook or an accessor on a built-in object is within reach of every step that a model leaves out. */
export function notePatch(solver: Solver, object: HeapObject, key: Key, value: Value): void {
  if (key === 'prepareStackTrace') noteStackFormatter(solver, value);
  else if (object !== solver.library.global && (HOOK_KEYS.has(key) || value.objects.some(isAccessor)))
    handOut(solver, value);
}

/** What formatters give, and the `stack` properties that have been made so far. */
class Stacks {
  readonly formatted = new Slot(undefined);
  readonly fields = new Set<Slot>();
}

/** The engine calls `Error.prepareStackTrace` whenever it makes a stack trace, which can then be anything. */
export function noteStackFormatter(solver: Solver, formatter: Value): void {
  handOut(solver, formatter);
  const { formatted, fields } = solver.table(Stacks);
  if (solver.add(formatted, UNKNOWN)) for (const field of fields) solver.add(field, UNKNOWN);
}

/** Makes `field` hold the stack trace of an error. */
export function holdStack(solver: Solver, field: Slot): void {
  const { formatted, fields } = solver.table(Stacks);
  fields.add(field);
  solver.add(field, union(STRING, formatted.value));
}
