// What is handed to code outside the analysis. Hostile code can call it with anything and write anything to it.
import * as B from '../values/bits.js';
import { ESCAPED, Slot, type HeapObject, type Task } from '../values/heap.js';
import type { Job } from '../values/runners.js';
import { NOTHING, union, UNKNOWN, UNKNOWN_OBJECT, type Value } from '../values/value.js';
import { callObject } from './calls.js';
import { fieldOf } from './fields.js';
import { resume } from './iteration.js';
import { wakeEveryReader } from './objects.js';
import type { Solver } from './solver.js';

/** What a solve knows of the code outside the analysis. */
export class Outside {
  /** The jobs in which it calls ours. */
  readonly jobs: Job[] = [];
  /** What the program has put on built-in objects, where it can find it. */
  readonly published = new Slot(undefined);
  /** Unknown code runs. */
  runs = false;
  /** It has been given something of ours. */
  hasHandedOut = false;
  /** What it has can throw, so it may catch whatever is thrown. */
  catches = false;
  /** While a task is replayed for a trace, the escaped objects that it reads from. */
  recordedEscapes: HeapObject[] | undefined = undefined;
}

/** The built-ins are taken not to be changed from outside, and a declared object never was ours. */
export const isOurs = ({ flavor }: HeapObject): boolean =>
  flavor !== 'built-in' && flavor !== 'declared' && flavor !== 'stand-in';

function callFromOutside(solver: Solver, callee: HeapObject): void {
  const { code } = callee;
  const constructs = code?.kind === 'constructor';
  const call = {
    receiver: constructs ? UNKNOWN_OBJECT : UNKNOWN,
    args: [],
    rest: UNKNOWN,
    newTarget: undefined,
    sources: undefined,
  };
  solver.startOutsideJob(
    () => escape(solver, callObject(solver, callee, call, true), callee.escapedBy),
    'unknown code can call this with anything',
    callee.escapedBy,
  );
}

function resumeFromOutside(solver: Solver, generator: HeapObject): void {
  solver.startOutsideJob(() => resume(solver, generator, UNKNOWN), 'unknown code can resume this', generator.escapedBy);
}

/** `cause` is the task that let the first of these objects go. */
export function escape(solver: Solver, value: Value, cause: Task = solver.task): void {
  const { objects } = value;
  let first = 0;
  while (first < objects.length && (objects[first].flags & ESCAPED || !isOurs(objects[first]))) first++;
  if (first === objects.length) return;
  const pending = objects.slice(first);
  let canThrow = false;
  for (let object = pending.pop(); object; object = pending.pop()) {
    if (object.flags & ESCAPED || !isOurs(object)) continue;
    if (object.code) fieldOf(solver, object, 'prototype');
    object.flags |= ESCAPED;
    object.escapedBy = cause;
    wakeEveryReader(solver, object);
    let contents = object.prototypes.value;
    for (const field of [...object.fields.values(), object.anyText, object.anySymbol, object.elements]) {
      if (field?.value.objects.length) pending.push(...field.value.objects);
      for (const provisional of field?.provisionals ?? []) contents = union(contents, provisional.value);
    }
    pending.push(...contents.objects, ...(object.heirs ?? []));
    if (object.kind === B.FUNCTION) callFromOutside(solver, object);
    if (object.generator) resumeFromOutside(solver, object);
    canThrow ||=
      object.kind === B.FUNCTION ||
      !!object.generator ||
      object.prototypes.value.objects.includes(solver.library.prototypeOf('Promise'));
  }
  solver.admitOutside(canThrow);
}

/** Hands a value to outside code, which is as well behaved as the settings say. */
export function handOut(solver: Solver, value: Value): void {
  if (value === NOTHING || value.objects.length === 0) return;
  if (solver.settings.outside === 'hostile') escape(solver, value);
  else solver.parts.giveToCaller(solver, value);
}
