// Making objects, and the changes that concern a whole object.
import { appended } from '../../ssa/lists.js';
import * as B from '../values/bits.js';
import { DELETES, ESCAPED, FROZEN, HeapObject, HELD, MERGED, type Flavor } from '../values/heap.js';
import type { Native } from '../values/natives.js';
import { Goal } from '../values/runners.js';
import { NOTHING, only, UNKNOWN_OBJECT, type Value } from '../values/value.js';
import { escape, isOurs } from './escape.js';
import type { Intrinsic } from './library.js';
import type { Solver } from './solver.js';
import { admitUntargetedWrites } from './untargeted-writes.js';

const MAX_WALK = 500;

export class Heap {
  /** By id. */
  readonly objects: HeapObject[] = [];
  /** The objects that the walk along prototypes has been to, if there is one. */
  readonly visited: HeapObject[] = [];
  /** The program has put an element on a built-in prototype, where it shows through the holes of arrays. */
  holesAreFilled = false;
}

export function newObject(solver: Solver, kind: number, flavor: Flavor, prototypes: Value): HeapObject {
  const object = new HeapObject(solver.heap.objects.length, kind, flavor, solver.runner, solver.position);
  solver.heap.objects.push(object);
  inherit(solver, object, prototypes);
  return object;
}

/** The object that the running task makes under `tag`. `setUp` runs only the first time. */
export function allocate(
  solver: Solver,
  tag: string,
  kind: number,
  prototype: Intrinsic | undefined,
  flavor: Flavor = 'plain',
  setUp?: (object: HeapObject) => void,
): HeapObject {
  const made = (solver.runner.made ??= new Map<number | string, HeapObject>());
  const key = tag === '' ? solver.position : `${solver.position} ${tag}`;
  let object = made.get(key);
  if (!object) {
    object = newObject(solver, kind, flavor, prototype ? solver.library.prototypeOf(prototype).value : NOTHING);
    made.set(key, object);
    setUp?.(object);
  }
  return object;
}

export function allocateNative(solver: Solver, tag: string, native: (self: HeapObject) => Native): HeapObject {
  return allocate(solver, tag, B.FUNCTION, 'Function', 'plain', (object) => (object.native = native(object)));
}

/** Says that each run of the current atom makes one such object, so that its initialisation can be followed from here. */
export function bornHere(solver: Solver, object: HeapObject, isNamed = true): HeapObject {
  const { runner: goal, atom } = solver;
  if (!atom && !object.outsideBirths?.includes(goal)) (object.outsideBirths ??= []).push(goal);
  if (!(goal instanceof Goal) || !atom) return object;
  for (const birth of object.births ?? []) if (birth.goal === goal && birth.atom === atom) return object;
  object.single = !object.isShared && goal.once && !atom.block.inLoop;
  object.births = appended(object.births, { goal, atom, isNamed });
  return object;
}

/**
 * Prototypes can be shared and cyclic in the abstract, so a walk along them marks each object until its very end.
 * Says whether this visit is the walk's first.
 */
export function beginVisit(solver: Solver, object: HeapObject): boolean {
  object.visiting = true;
  return solver.heap.visited.push(object) === 1;
}

/** The next steps of a walk. One that has met too many objects gives up on the rest, since each step takes some of the stack. */
export function withinWalk(solver: Solver, prototypes: Value): Value {
  if (solver.heap.visited.length < MAX_WALK || !prototypes.objects.some(isOurs)) return prototypes;
  solver.losses.set(solver.task, `more than ${MAX_WALK} prototypes are searched here`);
  solver.abandon(prototypes);
  return UNKNOWN_OBJECT;
}

export function endWalk({ heap: { visited } }: Solver): void {
  while (visited.length > 0) visited.pop()!.visiting = false;
}

export function wakeEveryReader(solver: Solver, object: HeapObject): void {
  for (const field of object.fields.values()) solver.wakeReaders(field);
  for (const slot of [object.state, object.prototypes, object.elements, object.everything])
    if (slot) solver.wakeReaders(slot);
}

export function inherit(solver: Solver, object: HeapObject, prototypes: Value): void {
  const before = object.prototypes.value;
  if (!solver.add(object.prototypes, only(prototypes, B.OBJECTS | B.NULLS))) return;
  // A lookup subscribes to the field that it misses, and not to the prototypes as well.
  if (object.fields.size > 0 || object.elements) wakeEveryReader(solver, object);
  let isExposed = (prototypes.bits & B.OBJECTS) !== 0 && solver.settings.outside === 'hostile';
  for (const prototype of prototypes.objects) {
    if (prototype.flavor === 'plain' && !before.objects.includes(prototype)) (prototype.heirs ??= []).push(object);
    isExposed ||= (prototype.flags & ESCAPED) !== 0;
  }
  // Unknown code can put a setter on a prototype that it has, and so get hold of the heirs.
  if (isExposed) escape(solver, object.value, prototypes.objects.find(({ flags }) => flags & ESCAPED)?.escapedBy);
}

export function setFlags(solver: Solver, object: HeapObject, flags: number): void {
  if ((object.flags & flags) === flags) return;
  if (flags & HELD & ~object.flags) for (const field of object.fields.values()) admitUntargetedWrites(solver, field);
  if (flags & MERGED & ~object.flags) object.fieldsBeforeMerge = object.writtenFields.length;
  object.flags |= flags;
  if (flags & (FROZEN | DELETES | MERGED)) return wakeEveryReader(solver, object);
  for (const slot of [object.state, object.elements]) if (slot) solver.wakeReaders(slot);
}

export const WRAPPERS: readonly { bits: number; name: Intrinsic }[] = [
  { bits: B.STRING, name: 'String' },
  { bits: B.NUMBER, name: 'Number' },
  { bits: B.BOOLEAN, name: 'Boolean' },
  { bits: B.BIGINT, name: 'BigInt' },
  { bits: B.SYMBOL, name: 'Symbol' },
];

export function forEachPrimitiveKind(value: Value, visit: (members: Value, wrapper: Intrinsic) => void): void {
  if (!(value.all & B.PRESENT_PRIMITIVES)) return;
  for (let index = 0; index < WRAPPERS.length; index++) {
    const { bits, name } = WRAPPERS[index];
    if (value.all & bits) visit(only(value, bits), name);
  }
}
