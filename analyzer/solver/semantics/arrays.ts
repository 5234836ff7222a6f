// Elements. An array keeps apart the positions that it is made with, until its elements move.
import { UNSTABLE } from '../engine/states.js';
import * as B from '../values/bits.js';
import { DELETES, ESCAPED, GROWS, HELD, MERGED, REORDERED, SHRINKS, WRAPPED, type HeapObject } from '../values/heap.js';
import { ANY_INDEX, SHRINKING } from '../values/keys.js';
import {
  ABSENT,
  COUNT,
  isOnly,
  NOTHING,
  ofBits,
  replaceBits,
  union,
  UNKNOWN,
  withBits,
  without,
  type Value,
} from '../values/value.js';
import { addTo, define, elementsField, fieldOf, readOwn, withUnseenWrites, writeAny, writeOwn } from './fields.js';
import { allocate, beginVisit, endWalk, setFlags, withinWalk } from './objects.js';
import { runGetters } from './properties.js';
import type { Solver } from './solver.js';

const MAX_POSITIONS = 16;

export const isList = (object: HeapObject): boolean => object.kind === B.ARRAY || object.flavor === 'arguments';

/** Adds elements at indices that are not known, past those that the array is made with. */
export function append(solver: Solver, array: HeapObject, value: Value): void {
  setFlags(solver, array, GROWS);
  addTo(solver, array, elementsField(array), value);
  if (array.everything) solver.add(array.everything, without(value, B.ABSENT));
}

/** The array that the running task makes, of any length. */
export function listOf(solver: Solver, tag: string, items: Value): HeapObject {
  const array = allocate(solver, tag, B.ARRAY, 'Array');
  append(solver, array, items);
  return array;
}

/** Gives a list its first elements. `ABSENT` in one says that the list may end before it. */
export function fillPositions(solver: Solver, list: HeapObject, items: readonly Value[]): HeapObject {
  const count = Math.min(items.length, MAX_POSITIONS);
  const isNew = list.fields.size === 0 && !list.elements;
  for (let index = 0; index < Math.max(count, list.positions); index++) {
    // A list that is made with different lengths lacks the later positions at times.
    const mayLack = index >= count || (index >= list.positions && !isNew);
    define(solver, list, String(index), mayLack ? withBits(items[index] ?? NOTHING, B.ABSENT) : items[index]);
  }
  for (let index = count; index < items.length; index++) append(solver, list, without(items[index], B.ABSENT));
  elementsField(list);
  if (count > list.positions) {
    list.positions = count;
    solver.wakeReaders(list.state);
    solver.wakeReaders(list.elements!);
  }
  return list;
}

export const tupleOf = (solver: Solver, tag: string, items: readonly Value[]): HeapObject =>
  fillPositions(solver, allocate(solver, tag, B.ARRAY, 'Array'), items);

const mayInheritElements = (solver: Solver, { prototypes: { value } }: HeapObject): boolean =>
  solver.heap.holesAreFilled || value.bits !== 0 || value.objects.length > 1 || value.objects[0]?.flavor !== 'built-in';

export function declaredElement(solver: Solver, object: HeapObject): Value {
  const own = object.provider?.element();
  if (own) {
    solver.mark(UNSTABLE);
    return own;
  }
  const wrapped = object.fields.get(WRAPPED);
  const characters = wrapped && solver.read(wrapped).all & B.FULL_TEXT ? ofBits(B.FULL_TEXT) : NOTHING;
  if (object.visiting || (isList(object) && !mayInheritElements(solver, object))) return NOTHING;
  const prototypes = withinWalk(solver, solver.read(object.prototypes));
  let result = prototypes.bits & B.OBJECTS ? UNKNOWN : characters;
  const isFirst = beginVisit(solver, object);
  for (const prototype of prototypes.objects) result = union(result, readElements(solver, prototype, true));
  if (isFirst) endWalk(solver);
  return result;
}

/** Any element, with `ABSENT` for holes. With `inRange`, an index below a length that was read earlier. */
export function readElements(solver: Solver, object: HeapObject, inRange = true): Value {
  let value = withUnseenWrites(solver, object, solver.read(elementsField(object)));
  if (!isList(object) || mayInheritElements(solver, object)) value = union(value, declaredElement(solver, object));
  return inRange ? value : withBits(value, B.ABSENT);
}

export function lengthOf(solver: Solver, array: HeapObject): Value {
  solver.mark(UNSTABLE);
  solver.read(array.state);
  return array.positions === 0 && !(array.flags & (GROWS | ESCAPED | HELD)) ? ofBits(B.ZERO) : COUNT;
}

/** Whether every index below a length that was once read is still there. */
export function keepsLength(solver: Solver, object: HeapObject): boolean {
  solver.read(object.state);
  if (object.flags & (SHRINKS | ESCAPED | MERGED | DELETES)) return false;
  return isList(object)
    ? !object.fields.get('length')?.written || object.kind === B.ARRAY
    : isTypedArray(object) && !mayBuffersShrink(solver);
}

const TYPED_ARRAY = /^(?:Big)?(?:Ui|I|Float)\w+Array$/;

export function isTypedArray({ provider: own, prototypes: { value } }: HeapObject): boolean {
  if (own) return own.shape === 'Buffer';
  return value.bits === 0 && value.objects.every(({ provider }) => provider && TYPED_ARRAY.test(provider.shape));
}

/** The program resizes or transfers a buffer, so any typed array may lose its elements. */
export const noteBuffersShrink = (solver: Solver): void =>
  void solver.add(solver.sharedSlot(SHRINKING, 'buffers'), ABSENT);

export const mayBuffersShrink = (solver: Solver): boolean =>
  solver.read(solver.sharedSlot(SHRINKING, 'buffers')) !== NOTHING;

/** Whether a list may lose elements while the running built-in goes through it. The rounds of checking decide. */
export function mayShrinkMeanwhile(solver: Solver, lists: Value): boolean {
  if (!lists.objects.some((list) => (solver.read(list.state), list.flags & SHRINKS))) return false;
  const { undisturbed, disturbed } = solver.assumptions;
  if (!disturbed.has(solver.task)) undisturbed.add(solver.task);
  return disturbed.has(solver.task);
}

export function readElement(solver: Solver, list: HeapObject, name: string): Value {
  const elements = readElements(solver, list);
  const index = Number(name);
  const isPosition = Number.isInteger(index) && index >= 0 && index < list.positions;
  if (!isPosition || list.flags & (REORDERED | MERGED))
    return isPosition && !(list.flags & SHRINKS)
      ? union(elements, lacking(solver, list, name))
      : withBits(elements, B.ABSENT);
  solver.recorded?.pop();
  const own = readOwn(solver, list, name);
  return own.bits & B.ABSENT && list.flags & GROWS ? union(own, elements) : own;
}

const lacking = (solver: Solver, list: HeapObject, name: string): Value =>
  readOwn(solver, list, name).bits & B.ABSENT ? ABSENT : NOTHING;

/** The elements in order, with what may follow them. `ABSENT` in one says that the list may end before it. */
export function positionsOf(solver: Solver, list: HeapObject): { items: Value[]; rest: Value } {
  solver.read(list.state);
  const elements = replaceBits(runGetters(solver, readElements(solver, list), list.value), B.ABSENT, B.QUIET);
  if (list.flags & (REORDERED | ESCAPED | MERGED | DELETES) || list.elements!.value.bits & B.ABSENT)
    return { items: [], rest: elements };
  const items = Array.from({ length: list.positions }, (_, index) =>
    runGetters(solver, readElement(solver, list, String(index)), list.value),
  );
  return { items, rest: list.flags & GROWS ? elements : NOTHING };
}

/** `array[name] = value`, or a write at an index that is not known. */
export function writeElement(
  solver: Solver,
  array: HeapObject,
  name: string | undefined,
  value: Value,
  leavesNoHole: boolean,
): void {
  solver.read(array.state);
  const index = Number(name);
  if (name === undefined) writeAny(solver, array, 'anyIndex', value);
  else writeOwn(solver, array, name, value);
  let certain = 0;
  while (certain < array.positions && !(fieldOf(solver, array, String(certain)).value.bits & B.ABSENT)) certain++;
  if (array.flags & SHRINKS) certain = 0;
  if (index < certain) return;
  const followsOn = index === certain || index === 0 || (leavesNoHole && !(array.flags & SHRINKS));
  append(solver, array, followsOn ? NOTHING : ABSENT);
}

export function reorder(solver: Solver, array: HeapObject, shrinks: boolean): void {
  solver.wrote(ANY_INDEX);
  if (shrinks) solver.wrote(SHRINKING);
  setFlags(solver, array, shrinks ? REORDERED | SHRINKS : REORDERED);
}

/** `array.length = length`. */
export function resize(solver: Solver, array: HeapObject, length: Value): void {
  solver.mayThrow();
  reorder(solver, array, true);
  if (!isOnly(length, B.ZERO)) append(solver, array, ABSENT);
}
