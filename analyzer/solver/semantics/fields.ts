// One field of one object: finding it, reading it and writing it. Prototypes and accessors are for properties.ts.
import type { Atom } from '../../clauses/clause.js';
import type { Key } from '../../ssa/form.js';
import { appended } from '../../ssa/lists.js';
import { UNSTABLE } from '../engine/states.js';
import * as B from '../values/bits.js';
import {
  ESCAPED,
  Field,
  FROZEN,
  HELD,
  MERGED,
  NO_TASK,
  Provisional,
  type HeapObject,
  type Initialization,
} from '../values/heap.js';
import { Goal } from '../values/runners.js';
import {
  ABSENT,
  COUNT,
  isNumeric,
  NOTHING,
  STRING,
  union,
  UNKNOWN,
  withBits,
  without,
  type Value,
} from '../values/value.js';
import { handOut } from './escape.js';
import { newObject, wakeEveryReader } from './objects.js';
import { holdStack, notePatch } from './patches.js';
import type { Solver } from './solver.js';
import { admitUntargetedWrites, writesToMerged } from './untargeted-writes.js';
import { noteWrittenKey, UNKNOWN_KEYS } from './written-keys.js';

const MAX_INITIALIZATIONS = 12;

/** Private names and internal slots, which no computed key can reach. */
export const isHidden = (key: Key): boolean => typeof key === 'symbol' && !publicSymbols.has(key);

const publicSymbols = new Set<symbol>(
  Object.getOwnPropertyNames(Symbol)
    .map((name): unknown => Reflect.get(Symbol, name))
    .filter((value) => typeof value === 'symbol'),
);

export function publicSymbol(symbol: symbol): symbol {
  publicSymbols.add(symbol);
  return symbol;
}

function defaultPrototype(solver: Solver, closure: HeapObject): HeapObject {
  const { code } = closure;
  const base = code!.isGenerator ? (code!.isAsync ? 'AsyncGenerator' : 'Generator') : 'Object';
  const prototype = solver.as(closure.maker.base + closure.position, () =>
    newObject(solver, B.OBJECT, 'plain', code!.derived ? NOTHING : solver.library.prototypeOf(base).value),
  );
  prototype.single = closure.single;
  prototype.births = closure.births?.map((birth) => ({ ...birth, isNamed: false }));
  if (!code!.isGenerator) define(solver, prototype, 'constructor', closure.value).enumerable = false;
  return prototype;
}

/** A built-in class keeps some of its instances' properties itself, like `lastIndex`. An assignment does not settle those. */
function hostState(solver: Solver, { prototypes: { value } }: HeapObject, key: Key): Value | undefined {
  const [prototype] = value.objects;
  const shape = prototype?.provider?.shape;
  if (!shape || typeof key !== 'string' || /^(?:Object|Function|Array|\w*Error)$/.test(shape)) return undefined;
  const inherited = fieldOf(solver, prototype, key);
  return inherited.provided && !(inherited.value.all & B.OBJECTS) ? inherited.value : undefined;
}

function makeField(solver: Solver, object: HeapObject, key: Key): Field {
  const field = new Field(object, key, typeof key === 'string' && isNumeric(key));
  object.fields.set(key, field);
  if (object.flags & HELD) admitUntargetedWrites(solver, field);
  const { code } = object;
  if (key === 'length' && (object.kind === B.ARRAY || object.flavor === 'arguments')) {
    field.enumerable = false;
    field.provided = true;
    if (object.kind === B.ARRAY) field.value = COUNT;
  } else if (
    key === 'prototype' &&
    code &&
    (code.kind === 'function' ? !code.isAsync || code.isGenerator : code.kind === 'constructor' || code.isGenerator)
  ) {
    const { value } = defaultPrototype(solver, object);
    field.enumerable = false;
    field.readonly = code.kind === 'constructor';
    if (field.readonly || object.flags & ESCAPED) solver.add(field, value);
    else field.provisionals = [new Provisional(field, value, false, object.maker.base + object.position)];
  } else if (object.kind === B.FUNCTION && !object.provider && (key === 'name' || key === 'length')) {
    // An assignment leaves these as they are, so it is never certain to have set them.
    field.enumerable = false;
    field.provided = true;
    field.value = key === 'name' ? STRING : COUNT;
  } else if (object.provider && !isHidden(key)) {
    const value = object.provider.member(key);
    field.provided = value !== ABSENT;
    field.absent = !field.provided;
    if (field.provided) field.value = value;
    if (key === 'stack' && value.all & B.STRING) holdStack(solver, field);
  } else {
    const kept = hostState(solver, object, key);
    field.provided = !!kept;
    field.absent = !kept;
    if (kept) field.value = kept;
  }
  return field;
}

export const fieldOf = (solver: Solver, object: HeapObject, key: Key): Field =>
  object.fields.get(key) ?? makeField(solver, object, key);

/** From now on, every read of the field sees what it is born with. */
export function reveal(solver: Solver, provisional: Provisional): void {
  const { field } = provisional;
  field.provisionals = field.provisionals?.filter((other) => other !== provisional);
  if (field.provisionals?.length === 0) field.provisionals = field.initializations = undefined;
  solver.add(field, provisional.value, provisional.source);
}

const isReal = ({ isPlaceholder }: Initialization): boolean => !isPlaceholder;

function isSpared(solver: Solver, provisional: Provisional): boolean {
  const { initializations } = provisional.field;
  if (!initializations || (provisional.isPlaceholder && !initializations.some(isReal))) return false;
  if (solver.task === NO_TASK) return false;
  solver.runner.isSpared = true;
  if (provisional.relied) return !provisional.shownTo?.has(solver.task);
  // Most fields that are never certainly initialised show it at once, which saves a round of solving.
  if (solver.parts.staysUninitialized(solver, provisional)) {
    reveal(solver, provisional);
    return false;
  }
  provisional.relied = true;
  solver.assumptions.provisionals.push(provisional);
  return true;
}

/** What a field or cell holds for the running task, with `ABSENT` if it may not be there. */
export function readField(solver: Solver, field: Field): Value {
  let value = solver.read(field);
  if (field.absent) value = value === NOTHING ? ABSENT : withBits(value, B.ABSENT);
  const { provisionals } = field;
  for (let index = 0; provisionals && index < provisionals.length; index++)
    if (!isSpared(solver, provisionals[index])) value = union(value, provisionals[index].value);
  return value;
}

/** Adds what hostile code may have put in a field of `object`. */
function withOutsideWrites(solver: Solver, object: HeapObject, value: Value): Value {
  if (!(object.flags & ESCAPED)) return value;
  solver.mark(UNSTABLE);
  solver.outside.recordedEscapes?.push(object);
  return solver.settings.forgetsEscaped ? UNKNOWN : union(value, UNKNOWN);
}

/** The same for a read of the elements or of all properties. Those of a merged object may have been written as an unknown value's. */
export function withUnseenWrites(solver: Solver, object: HeapObject, value: Value): Value {
  return withOutsideWrites(solver, object, object.flags & MERGED ? union(value, UNKNOWN) : value);
}

function hasPrefix({ prefixes }: HeapObject, name: string): boolean {
  for (let index = 0; index < prefixes!.length; index++) if (name.startsWith(prefixes![index])) return true;
  return false;
}

/** An own property, with what unknown keys and unknown code may have written there. */
export function readOwn(solver: Solver, object: HeapObject, key: Key): Value {
  const field = fieldOf(solver, object, key);
  let value = readField(solver, field);
  if (field.provided || field.readonly) {
    if (object.provider?.closed !== true || solver.settings.outside === 'hostile') solver.mark(UNSTABLE);
    if ((key === 'length' && object.kind === B.ARRAY) || (key === 'prototype' && field.readonly && object.code))
      return value;
  }
  if (typeof key === 'string') {
    if (object.anyText && hasPrefix(object, key)) value = union(value, solver.read(object.anyText));
    if (object.anyIndex && field.isNumeric) value = union(value, solver.read(object.anyIndex));
  } else if (object.anySymbol && !isHidden(key)) {
    value = union(value, solver.read(object.anySymbol));
  }
  if (object.flags === 0) return value;
  if (object.flags & FROZEN) solver.mark(UNSTABLE);
  if (object.flavor === 'namespace') return value;
  if (object.flags & ESCAPED || !field.untargeted) return withOutsideWrites(solver, object, value);
  if (object.flags & MERGED) value = union(value, solver.read(writesToMerged(solver)));
  solver.recorded?.push(field.untargeted);
  return union(value, field.untargeted.value);
}

/** An internal slot, which is empty until something is put in it. */
export const readSlot = (solver: Solver, object: HeapObject, key: symbol): Value =>
  without(readOwn(solver, object, key), B.ABSENT);

export function writeSlot(solver: Solver, object: HeapObject, key: symbol, value: Value): void {
  addTo(solver, object, fieldOf(solver, object, key), value);
}

export function elementsField(object: HeapObject): Field {
  return (object.elements ??= new Field(object, 'elements', true));
}

/** Adds to a field of an object, and passes the value on to whoever can see the object from outside. */
export function addTo(solver: Solver, object: HeapObject, field: Field, value: Value): void {
  if (!solver.add(field, value)) return;
  if (object.flavor === 'built-in') solver.add(solver.outside.published, value);
  else if (object.flavor === 'declared' || (object.flags & HELD && (field.isNumeric || !field.written)))
    handOut(solver, value);
}

function addToAggregates(solver: Solver, object: HeapObject, field: Field, value: Value): void {
  if (field.isNumeric) solver.add(elementsField(object), without(value, B.ABSENT));
  if (object.everything && typeof field.key === 'string') solver.add(object.everything, without(value, B.ABSENT));
}

function markWritten(solver: Solver, object: HeapObject, field: Field): void {
  if (field.written) return;
  field.written = true;
  noteWrittenKey(solver, field.key);
  object.writtenFields = appended(object.writtenFields, field);
  solver.wakeReaders(object.state);
}

/** A property that is not listed may be made anew as one that is. */
export function mayBeListed(solver: Solver, object: HeapObject, field: Field): void {
  if (field.enumerable) return;
  field.enumerable = field.mayBeHidden = true;
  solver.wakeReaders(object.state);
}

function fillHoles(solver: Solver): void {
  if (solver.heap.holesAreFilled) return;
  solver.heap.holesAreFilled = true;
  for (const { elements } of solver.heap.objects) if (elements) solver.wakeReaders(elements);
}

/** A write that may or may not have happened by the time of a read. */
export function writeOwn(solver: Solver, object: HeapObject, key: Key, value: Value): Field {
  const field = fieldOf(solver, object, key);
  if (object.flavor === 'stand-in' || object.flavor === 'namespace' || value === NOTHING) return field;
  // Nothing can change a class's prototype.
  if (key === 'prototype' && object.code?.kind === 'constructor') return field;
  if (field.isNumeric && object.flavor === 'built-in') fillHoles(solver);
  if (object.flavor === 'built-in' && object.provider) notePatch(solver, object, key, value);
  if (value !== ABSENT) markWritten(solver, object, field);
  addTo(solver, object, field, value);
  addToAggregates(solver, object, field, value);
  return field;
}

/** A property that the object is made with. `ABSENT` in the value says that it may not be. */
export function define(solver: Solver, object: HeapObject, key: Key, value: Value): Field {
  const field = writeOwn(solver, object, key, value);
  field.absent = false;
  return field;
}

/** Gives a field a value that only stands until the field is initialised. */
export function putProvisional(solver: Solver, field: Field, value: Value, isPlaceholder: boolean): void {
  const { owner } = field;
  if (owner) {
    markWritten(solver, owner, field);
    addToAggregates(solver, owner, field, value);
  }
  if (union(field.value, value) === field.value || field.provisionals?.some((other) => other.value === value)) return;
  field.provisionals = appended(field.provisionals, new Provisional(field, value, isPlaceholder, solver.task));
  solver.wakeReaders(field);
}

/** Records that the running atom, whenever it passes, has written the field, or that this no longer holds. */
export function noteInitialization(
  solver: Solver,
  field: Field,
  target: Atom | undefined,
  certain: boolean,
  isPlaceholder = false,
): void {
  const { runner: goal, atom } = solver;
  if ((!field.absent && !field.provisionals) || !(goal instanceof Goal) || !atom) return;
  for (const recorded of field.initializations ?? []) {
    if (recorded.goal === goal && recorded.atom === atom) return void (recorded.revoked ||= !certain);
  }
  if (
    !certain ||
    !(field.birth ?? field.owner?.births ?? field.owner?.outsideBirths) ||
    field.initializations?.length === MAX_INITIALIZATIONS
  )
    return;
  field.initializations = appended(field.initializations, { goal, atom, target, isPlaceholder, revoked: false });
  if (field.absent) field.provisionals = appended(field.provisionals, new Provisional(field, ABSENT, false, -1));
  field.absent = false;
}

/** A write with a key of which only the kind is known, and perhaps how it starts. */
export function writeAny(
  solver: Solver,
  object: HeapObject,
  slot: 'anyText' | 'anyIndex' | 'anySymbol',
  value: Value,
  prefix = '',
): void {
  if (object.flavor === 'stand-in' || object.flavor === 'namespace' || value === NOTHING) return;
  if (value.all & B.FUNCTION) noteWrittenKey(solver, UNKNOWN_KEYS[slot]);
  const hasNewPrefix = slot === 'anyText' && !object.prefixes?.includes(prefix);
  if (hasNewPrefix) object.prefixes = appended(object.prefixes, prefix);
  if (hasNewPrefix || !object[slot]) wakeEveryReader(solver, object);
  const field = (object[slot] ??= new Field(object, slot, slot === 'anyIndex'));
  // Keys that are not known are taken not to change the built-in objects.
  if (object.flavor === 'built-in' && !solver.library.globals.includes(object))
    return void solver.add(solver.outside.published, value);
  addTo(solver, object, field, value);
  if (slot !== 'anySymbol' && !prefix) solver.add(elementsField(object), without(value, B.ABSENT));
  if (object.everything) solver.add(object.everything, without(value, B.ABSENT));
}

/** The union of an object's own properties that have string keys. */
export function readEverything(solver: Solver, object: HeapObject): Value {
  if (!object.everything) {
    const everything = (object.everything = new Field(object, 'everything', false));
    for (const field of [...object.fields.values(), object.anyText, object.elements]) {
      if (!field || typeof field.key !== 'string' || field.provided) continue;
      const { log = [] } = field;
      for (let index = 0; index < log.length; index += 2)
        solver.add(everything, without(log[index + 1] as Value, B.ABSENT), log[index] as number);
      for (const { value, source } of field.provisionals ?? [])
        solver.add(everything, without(value, B.ABSENT), source);
    }
  }
  const value = solver.read(object.everything);
  return object.flavor === 'namespace' ? value : withUnseenWrites(solver, object, value);
}

/** The same for the keys that start with `prefix`. */
export function readPrefixed(solver: Solver, object: HeapObject, prefix: string): Value {
  if (!prefix || object.flavor !== 'plain') return readEverything(solver, object);
  solver.read(object.state);
  let value = object.anyText ? solver.read(object.anyText) : NOTHING;
  for (const { key } of object.writtenFields)
    if (typeof key === 'string' && key.startsWith(prefix)) value = union(value, readOwn(solver, object, key));
  return withUnseenWrites(solver, object, without(value, B.ABSENT));
}
