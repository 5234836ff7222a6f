// What the host is handed, it may keep, call and hand back. A proof allows for all of that, and the contract for the usual ways.
import {
  ABSENT,
  B,
  ESCAPED,
  handOut,
  isOurs,
  keepObjects,
  NOTHING,
  ofBits,
  ofObjects,
  only,
  propertiesOf,
  readSlot,
  unionOf,
  UNKNOWN,
  valuesIn,
  writeSlot,
  type HeapObject,
  type Solver,
  type Value,
} from '../solver/modelling.js';
import type { StandardLibrary } from './library.js';

const SHARED = Symbol('shared with the host');

/** The callbacks of these get the errors of the system, and never one of the program's. */
const SYSTEM_CALL = /^typeof node:(?:fs|dns|child_process|zlib|crypto)\./;

/** These only compute. */
export const INERT = /^(?:Buffer|node:path|URL|Text(?:En|De)coder|typeof node:util\.types)/;

/** Node's basic streams, and those of their methods that give the stream to nothing but its own hooks and listeners. */
export const SELF_CONTAINED = /^node:stream\.\w+(?:$|\.(?!pipe|wrap|compose))/;

/** The host only reads or fills an instance of one of these. */
const DATA_CLASS = /^(?:Date|RegExp|DataView|\w+Array|\w*ArrayBuffer)$/;

/** Whether the solve must allow for more than the declarations say. If so, the contract needs a solve of its own. */
export function isCautious(solver: Solver): boolean {
  if (solver.settings.outside !== 'hostile') return false;
  return ((solver.library as StandardLibrary).wantsContract = true);
}

export const ours = (value: Value): Value => keepObjects(only(value, B.OBJECTS), isOurs);

/** The host may do anything with the value, and may start before the running call returns. */
export function release(solver: Solver, value: Value): void {
  if (!(ours(value).all & B.OBJECTS)) return;
  handOut(solver, value);
  solver.callOutside(true);
}

/**
 * It holds only primitives and has no methods of the program's, so it gives the host nothing to call or to hand back.
 * An ordinary object or array counts only where it `isOnlyRead`.
 */
export function isPlainData(solver: Solver, object: HeapObject, isOnlyRead: boolean): boolean {
  const { objects, bits } = solver.read(object.prototypes);
  if (object.kind === B.FUNCTION || bits & B.OBJECTS) return false;
  const isData = (shape: string): boolean =>
    shape === 'Object' || shape === 'Array' ? isOnlyRead : DATA_CLASS.test(shape);
  if (!objects.every(({ flavor, provider }) => flavor === 'built-in' && isData(provider!.shape))) return false;
  if (objects.length === 0 && !isOnlyRead) return false;
  const properties = propertiesOf(solver, object.value, { stored: true });
  const hasSymbols =
    properties.anySymbol !== NOTHING || [...properties.named.keys()].some((key) => typeof key === 'symbol');
  return !hasSymbols && !(valuesIn(properties).all & B.OBJECTS);
}

/** The host may listen to these emitters of the program's, and emit on them. */
export function shareWithHost(solver: Solver, emitters: Value): void {
  for (const emitter of ours(emitters).objects) writeSlot(solver, emitter, SHARED, UNKNOWN);
}

export const isSharedWithHost = (solver: Solver, emitter: HeapObject): boolean =>
  readSlot(solver, emitter, SHARED) !== NOTHING || (emitter.flags & ESCAPED) !== 0;

/** The host throws an error or a reason that it is given, rejects with it, or passes it to a listener. */
export function giveError(solver: Solver, error: Value): void {
  solver.add(solver.thrown, error);
  if (isCautious(solver)) release(solver, error);
  else if (!(error.bits & B.VAGUE) && error.all & B.PRESENT_PRIMITIVES)
    solver.add(solver.sharedSlot(giveError, undefined), ofBits((error.all & B.PRESENT_PRIMITIVES) | B.VAGUE));
}

/** What the host gives where it declares an error. `place` is undefined for a field, which is worked out only once. */
export function errorFromHost(solver: Solver, declared: Value, place: string | undefined): Value {
  if (place !== undefined && SYSTEM_CALL.test(place)) return declared;
  if (isCautious(solver)) return (solver.admitOutside(), UNKNOWN);
  if (place === undefined) return declared;
  // A worker's code is not the caller's, and may throw anything.
  if (place.startsWith('node:worker_threads.Worker.')) return UNKNOWN;
  const uncaught = place.startsWith('NodeJS.Process.') ? solver.read(solver.thrown).objects : [];
  return unionOf([declared, ofObjects(uncaught), solver.read(solver.sharedSlot(giveError, undefined))]);
}

/** The program has read an emitter's table of listeners, and so can call any of them unseen. */
export const noteListenersRead = (solver: Solver): void =>
  void solver.add(solver.sharedSlot(noteListenersRead, undefined), ABSENT);

export const areListenersRead = (solver: Solver): boolean =>
  solver.read(solver.sharedSlot(noteListenersRead, undefined)) !== NOTHING;
