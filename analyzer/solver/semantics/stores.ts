// Writing and deleting properties: through setters, with keys that are not known, and to objects that are not.
import type { Atom } from '../../clauses/clause.js';
import type { Key } from '../../ssa/form.js';
import { appended } from '../../ssa/lists.js';
import { UNSTABLE } from '../engine/states.js';
import * as B from '../values/bits.js';
import { DELETES, FROZEN, GETTER, NEW_PROTOTYPE, SETTER, type Field, type HeapObject } from '../values/heap.js';
import { invocation } from '../values/invocation.js';
import { ANY_INDEX, ANY_NAME, isExact, type Keys } from '../values/keys.js';
import { ABSENT, isNumeric, keepObjects, NOTHING, ofBits, only, withBits, type Value } from '../values/value.js';
import { isTypedArray, resize, writeElement } from './arrays.js';
import { callValue } from './calls.js';
import { toPrimitive } from './conversion.js';
import { handOut } from './escape.js';
import {
  addTo,
  elementsField,
  fieldOf,
  mayBeListed,
  noteInitialization,
  readSlot,
  writeAny,
  writeOwn,
  writeSlot,
} from './fields.js';
import { allocate, inherit, setFlags } from './objects.js';
import { isAccessor, lookUp, meetProxies } from './properties.js';
import type { Solver } from './solver.js';
import { writesToMerged, writeUntargeted } from './untargeted-writes.js';

/** The family of shared slots that say whether a name is an accessor or read-only on any object. */
const INTERCEPTED = Symbol('intercepted');

/** From now on an assignment to this name has to look along the prototype chain first. */
export function interceptName(solver: Solver, object: HeapObject, key: Key | undefined): void {
  for (const name of [key, INTERCEPTED]) solver.add(solver.sharedSlot(INTERCEPTED, name), ABSENT);
  const field = key === undefined ? undefined : fieldOf(solver, object, key);
  if (!field || field.isNumeric || key === 'length') solver.add(solver.sharedSlot(INTERCEPTED, ANY_INDEX), ABSENT);
  if (!field || field.hasAccessor) return;
  field.hasAccessor = true;
  object.accessorFields = appended(object.accessorFields, field);
  solver.wakeReaders(object.state);
}

/** The accessor that the running task makes for a property. */
export function makeAccessor(
  solver: Solver,
  object: HeapObject,
  key: Key | undefined,
  getter: Value,
  setter: Value,
): Value {
  const accessor = allocate(solver, `accessor ${object.id} ${String(key)}`, B.OBJECT, undefined, 'accessor');
  writeSlot(solver, accessor, GETTER, getter);
  writeSlot(solver, accessor, SETTER, setter);
  interceptName(solver, object, key);
  return accessor.value;
}

function runSetters(solver: Solver, stored: Value, object: HeapObject, value: Value): void {
  for (const accessor of stored.objects.filter(isAccessor)) {
    solver.mayThrow();
    callValue(solver, only(readSlot(solver, accessor, SETTER), B.FUNCTION), invocation(object.value, [value]));
  }
}

/** The objects on a prototype chain to which the program may have given a setter. */
function chainWithSetters(solver: Solver, object: HeapObject): Set<HeapObject> {
  const chain = new Set([object]);
  for (const link of chain)
    for (const prototype of solver.read(link.prototypes).objects)
      if (prototype.flavor === 'plain' || prototype.flavor === 'built-in') chain.add(prototype);
  return chain;
}

/** Runs the setters that an assignment can meet. Says whether it writes an own property always, sometimes or never. */
function intercept(solver: Solver, object: HeapObject, key: Key, value: Value): 'always' | 'sometimes' | 'never' {
  let outcome: 'always' | 'sometimes' | 'never' = 'always';
  for (const link of chainWithSetters(solver, object)) {
    solver.read(link.state);
    const field = fieldOf(solver, link, key);
    const accessors = field.hasAccessor || link.anyText || link.anyIndex || link.anySymbol;
    if (field.readonly) {
      solver.mayThrow();
      // Whether an own property is read-only by then is a question of order, which is checked with its initialisation.
      if (link !== object || !field.freezers) outcome = 'sometimes';
    }
    if (!accessors) continue;
    const stored = lookUp(solver, object, key);
    if (!stored.objects.some(isAccessor)) continue;
    runSetters(solver, stored, object, value);
    return keepObjects(stored, (other) => !isAccessor(other)) === NOTHING ? 'never' : 'sometimes';
  }
  return outcome;
}

/** Gives an object another prototype. If that is `certain`, lookups that can only come afterwards skip the one that it was made with. */
export function reparent(solver: Solver, object: HeapObject, prototype: Value, certain: boolean): void {
  solver.wrote(NEW_PROTOTYPE);
  if (object.flavor === 'stand-in') return;
  if (object.single) {
    const field = fieldOf(solver, object, NEW_PROTOTYPE);
    solver.add(field, only(prototype, B.OBJECTS | B.NULLS));
    noteInitialization(solver, field, undefined, certain && !(object.flags & FROZEN));
  }
  inherit(solver, object, prototype);
}

interface StoreOptions {
  /** The atom that gives the object, if this is the one property that the running atom writes to it. */
  readonly target?: Atom;
  readonly defines?: boolean;
  /** An index is known not to lie past the end. */
  readonly leavesNoHole?: boolean;
}

/** Whether a write through `target` can be known to initialise the object that it finds there. */
function mayInitialize(object: HeapObject, { root: { kind } }: Atom): boolean {
  return (
    object.single ||
    kind === 'receiver' ||
    kind === 'parameter' ||
    kind === 'call' ||
    kind === 'object' ||
    kind === 'array' ||
    kind === 'closure'
  );
}

export function isIntercepted(solver: Solver, key: Key): boolean {
  return (
    solver.read(solver.sharedSlot(INTERCEPTED, key)) !== NOTHING ||
    solver.read(solver.sharedSlot(INTERCEPTED, undefined)) !== NOTHING
  );
}

/** Whether any property of any object is an accessor or read-only. */
export const hasAccessors = (solver: Solver): boolean =>
  solver.read(solver.sharedSlot(INTERCEPTED, INTERCEPTED)) !== NOTHING;

/** Whether an element or a `length` is an accessor or read-only on any object. */
export const mayInterceptElements = (solver: Solver): boolean =>
  solver.read(solver.sharedSlot(INTERCEPTED, ANY_INDEX)) !== NOTHING;

/** A typed array converts what is written to its elements. */
function convertElement(solver: Solver, object: HeapObject, value: Value): void {
  if (value.all & B.OBJECTS && isTypedArray(object)) toPrimitive(solver, value, 'number');
}

/** Unknown code can put a setter on what it has. An escape that is found later wakes the readers of the prototypes. */
function meetOutsideSetters(solver: Solver, object: HeapObject): void {
  if (solver.settings.outside !== 'hostile') return;
  if (object.escapedBy >= 0) solver.callOutside();
  else object.prototypes.addReader(solver.task);
}

/** Whether an assignment may find a property that is not listed to be missing, and so make a new one. */
function mayBeMadeAnew(solver: Solver, object: HeapObject, field: Field): boolean {
  solver.read(object.state);
  return field.mayBeHidden || (object.flags & DELETES) !== 0;
}

export function setOnObject(
  solver: Solver,
  object: HeapObject,
  key: Key,
  value: Value,
  options: StoreOptions,
  intercepted: boolean,
): void {
  if (key === '__proto__' && !options.defines) {
    // Only a key that is spelled out is taken to set the prototype.
    if (options.target) reparent(solver, object, value, false);
    if (lookUp(solver, object, '__lookupGetter__').bits & B.ABSENT) writeOwn(solver, object, key, value);
    return;
  }
  if (key === 'length' && object.kind === B.ARRAY) return resize(solver, object, toPrimitive(solver, value, 'number'));
  const outcome = intercepted ? intercept(solver, object, key, value) : 'always';
  if (object.flags & FROZEN) solver.mayThrow();
  meetOutsideSetters(solver, object);
  if (outcome === 'never') return;
  if (typeof key === 'string' && object.kind === B.ARRAY && isNumeric(key))
    return writeElement(solver, object, key, value, !!options.leavesNoHole);
  const field = writeOwn(solver, object, key, value);
  if (field.isNumeric || key === '-0') convertElement(solver, object, value);
  if (options.defines ? options.target : !field.enumerable && mayBeMadeAnew(solver, object, field))
    mayBeListed(solver, object, field);
  const { target } = options;
  if (target && mayInitialize(object, target)) noteInitialization(solver, field, target, outcome === 'always');
}

/** The object may be one of ours that has been outside, or been merged. */
function storeOnUnknown(solver: Solver, value: Value, key: Key | undefined, isAnyText = false): void {
  handOut(solver, value);
  if (solver.settings.outside === 'hostile') return solver.callOutside();
  const kinds = ofBits(value.all & B.OBJECTS ? value.all | B.VAGUE : value.all);
  if (typeof key === 'string') writeUntargeted(solver, key, kinds);
  if (isAnyText) solver.add(writesToMerged(solver), withBits(kinds, B.VAGUE));
}

export function setProperty(solver: Solver, base: Value, key: Key, value: Value, options: StoreOptions = {}): void {
  if (base.bits & B.OBJECTS) storeOnUnknown(solver, value, key);
  if (base.all & B.PRIMITIVES) solver.mayThrow();
  if (base.objects.length === 0) return;
  const intercepted = !options.defines && isIntercepted(solver, key);
  for (const object of base.objects) setOnObject(solver, object, key, value, options, intercepted);
}

function runAnySetter(solver: Solver, object: HeapObject, value: Value, isIndex: boolean): void {
  for (const link of chainWithSetters(solver, object)) {
    solver.read(link.state);
    for (const field of link.accessorFields ?? [])
      if (field.isNumeric || !isIndex) runSetters(solver, solver.read(field), object, value);
    for (const field of [link.anyText, link.anyIndex, link.anySymbol])
      if (field) runSetters(solver, solver.read(field), object, value);
  }
}

/** `base[key] = value`. */
export function setByKeys(solver: Solver, base: Value, keys: Keys, value: Value, options: StoreOptions = {}): void {
  const exact = isExact(keys);
  // What an earlier run of this atom recorded as certain no longer is.
  if (!exact) solver.mark(UNSTABLE);
  for (const name of keys.names) {
    solver.wrote(name);
    setProperty(solver, base, name, value, exact ? options : { ...options, target: undefined });
  }
  if (!keys.anyIndex && !keys.anySymbol) return;
  solver.wrote(keys.anyText || keys.anySymbol ? ANY_NAME : ANY_INDEX);
  if (base.bits & B.OBJECTS) storeOnUnknown(solver, value, undefined, keys.anyText);
  if (base.all & B.PRIMITIVES) solver.mayThrow();
  const intercepted =
    !options.defines && (keys.anyText || keys.anySymbol ? hasAccessors : mayInterceptElements)(solver);
  for (const object of base.objects) {
    if (intercepted) runAnySetter(solver, object, value, !keys.anyText && !keys.anySymbol);
    meetOutsideSetters(solver, object);
    if (keys.anySymbol) writeAny(solver, object, 'anySymbol', value);
    if (keys.anyText) writeAny(solver, object, 'anyText', value, keys.prefix);
    if (keys.prefix) continue;
    if (keys.anyIndex) convertElement(solver, object, value);
    if (object.kind === B.ARRAY && keys.anyText) resize(solver, object, value);
    if (object.kind === B.ARRAY && keys.anyIndex)
      writeElement(solver, object, undefined, value, !!options.leavesNoHole);
    else if (keys.anyIndex) writeAny(solver, object, 'anyIndex', value);
  }
}

export function deleteByKeys(solver: Solver, base: Value, keys: Keys): void {
  for (const name of keys.names) solver.wrote(name);
  if (keys.anyIndex || keys.anySymbol) solver.wrote(ANY_NAME);
  solver.mayThrow();
  meetProxies(solver, base);
  for (const object of base.objects) {
    if (object.flavor === 'stand-in') continue;
    setFlags(solver, object, DELETES);
    for (const name of keys.names) writeOwn(solver, object, name, ABSENT);
    if (keys.anySymbol) writeAny(solver, object, 'anySymbol', ABSENT);
    if (keys.anyIndex) writeAny(solver, object, keys.anyText ? 'anyText' : 'anyIndex', ABSENT);
    if (keys.anyIndex || keys.names.some((name) => typeof name === 'string' && isNumeric(name)))
      addTo(solver, object, elementsField(object), ABSENT);
  }
}

export function freeze(solver: Solver, object: HeapObject): void {
  if (object.flavor !== 'plain') return;
  if (!object.freezers?.includes(solver.task)) (object.freezers ??= []).push(solver.task);
  setFlags(solver, object, FROZEN);
  if (!object.heirs) return;
  for (const field of object.fields.values()) {
    field.readonly ||= field.written;
    if (field.written) interceptName(solver, object, field.key);
  }
}
