// Reading properties: along the prototype chain, through getters, and with keys that are not known.
import type { Key } from '../../ssa/form.js';
import { UNSTABLE } from '../engine/states.js';
import * as B from '../values/bits.js';
import { DELETES, GETTER, NEW_PROTOTYPE, WRAPPED, type HeapObject, type Slot } from '../values/heap.js';
import { invocation } from '../values/invocation.js';
import type { Keys } from '../values/keys.js';
import {
  ABSENT,
  COUNT,
  FEW,
  isNumeric,
  keepObjects,
  NOTHING,
  ofBits,
  only,
  QUIET,
  replaceBits,
  union,
  unionOf,
  UNKNOWN,
  UNKNOWN_OBJECT,
  withBits,
  without,
  type Value,
} from '../values/value.js';
import { declaredElement, lengthOf, readElement, readElements } from './arrays.js';
import { callValue } from './calls.js';
import { fieldOf, isHidden, readField, readOwn, readPrefixed, readSlot } from './fields.js';
import { allocate, beginVisit, endWalk, forEachPrimitiveKind, withinWalk, WRAPPERS } from './objects.js';
import type { Solver } from './solver.js';
import { anyBuiltInMember, inheritedMembers, memberOfStandIn } from './stand-ins.js';

const CHARACTER = ofBits(B.FULL_TEXT);

export const isAccessor = (object: HeapObject): boolean => object.flavor === 'accessor';

function currentPrototypes(solver: Solver, object: HeapObject): Value {
  const replaced = object.single && object.fields.get(NEW_PROTOTYPE);
  const given = replaced ? readField(solver, replaced) : ABSENT;
  return given.bits & B.ABSENT ? object.prototypes.value : given;
}

function lookUpInherited(solver: Solver, object: HeapObject, key: Key): Value {
  const prototypes = withinWalk(solver, currentPrototypes(solver, object));
  if (prototypes.objects.length === 1 && prototypes.bits === 0 && prototypes.objects[0].flavor === 'built-in')
    return lookUp(solver, prototypes.objects[0], key);
  if (object.visiting) return NOTHING;
  let result = prototypes.bits & B.OBJECTS ? readUnknown(solver) : prototypes.bits & B.NULLS ? ABSENT : NOTHING;
  const isFirst = beginVisit(solver, object);
  for (let index = 0; index < prototypes.objects.length; index++)
    result = union(result, lookUp(solver, prototypes.objects[index], key));
  if (isFirst) endWalk(solver);
  return result;
}

/** A property as it is stored: with accessors, and with `ABSENT` if the whole chain may lack it. */
export function lookUp(solver: Solver, object: HeapObject, key: Key): Value {
  const own = readOwn(solver, object, key);
  if (!(own.bits & B.ABSENT)) return own;
  const inherited = lookUpInherited(solver, object, key);
  // A host class may have members that it does not declare, but not the fields that the program gives a subclass.
  const isOwnField = inherited === UNKNOWN && object.madeBy?.code && object.fields.get(key)!.written;
  if (isOwnField && object.escapedBy < 0 && solver.heap.visited.length === 0) return own;
  return own === ABSENT ? inherited : withBits(union(without(own, B.ABSENT), inherited), own.bits & B.HOSTED);
}

/** A read from an object that nothing is known of, which may run a getter. */
function readUnknown(solver: Solver): Value {
  if (solver.settings.outside === 'hostile') {
    solver.mark(UNSTABLE);
    solver.callOutside();
  }
  return UNKNOWN;
}

/** An object that nothing is known of may be a proxy, which runs code for whatever is asked of it. */
export function meetProxies(solver: Solver, value: Value): void {
  if (!(value.bits & B.OBJECTS)) return;
  if (solver.settings.outside === 'hostile' || solver.read(proxiesOf(solver)) !== NOTHING) solver.callOutside();
}

/** The proxies that the program makes itself. Outside code that keeps to the contract passes none that matters. */
export const proxiesOf = (solver: Solver): Slot => solver.sharedSlot(proxiesOf, undefined);

/** Puts the results of getters in the place of accessors. */
export function runGetters(solver: Solver, stored: Value, receiver: Value): Value {
  if (!(stored.all & B.OBJECT) || !stored.objects.some(isAccessor)) return stored;
  solver.mark(UNSTABLE);
  let result = keepObjects(stored, (object) => !isAccessor(object));
  for (const accessor of stored.objects.filter(isAccessor)) {
    const getter = readSlot(solver, accessor, GETTER);
    result = union(result, getter === NOTHING || getter.all & B.UNDEFINEDS ? QUIET : NOTHING);
    result = union(result, callValue(solver, only(getter, B.FUNCTION), invocation(receiver, [])));
  }
  return result;
}

export function prototypesOf(solver: Solver, value: Value): Value {
  let result = value.bits & B.OBJECTS ? ofBits(B.OBJECTS | B.QUIET_NULL | B.VAGUE) : NOTHING;
  for (const object of value.objects) {
    const prototypes = solver.read(object.prototypes);
    result = union(result, prototypes);
    if (object.flavor === 'built-in') result = union(result, solver.library.hiddenPrototypesOf(object) ?? NOTHING);
    // Each kind of iterator has a prototype of its own.
    if (prototypes.objects.some(({ provider }) => provider?.shape === 'IteratorObject'))
      result = union(result, UNKNOWN_OBJECT);
    // A caught error has a provider too, and may be of any class.
    const isOfAnyClass = object.flavor === 'plain' && !!object.provider;
    if (isOfAnyClass || object.flavor === 'declared' || object.flavor === 'stand-in' || object.escapedBy >= 0)
      result = withBits(result, B.OBJECTS | B.QUIET_NULL | B.VAGUE);
  }
  forEachPrimitiveKind(value, (_, name) => (result = union(result, solver.library.prototypeOf(name).value)));
  return result;
}

/** What a property that is not there reads as. Only a plain object's missing property is worth a warning. */
const missingFrom = (object: HeapObject): number =>
  object.anyText || object.flags & DELETES || object.flavor === 'stand-in' || object.provider ? B.QUIET : B.UNSET;

/** `__proto__` is an accessor of `Object.prototype`, and an ordinary name for an object that does not inherit from that. */
function getProto(solver: Solver, object: HeapObject, receiver: Value): Value {
  const witness = lookUp(solver, object, '__lookupGetter__');
  const ordinary = runGetters(solver, without(lookUp(solver, object, '__proto__'), B.ABSENT), receiver);
  const prototypes = witness === ABSENT ? NOTHING : prototypesOf(solver, receiver);
  return withBits(union(prototypes, ordinary), witness.bits & B.ABSENT ? B.QUIET : 0);
}

export function getFromObject(
  solver: Solver,
  object: HeapObject,
  key: Key,
  receiver = object.value,
  missing = missingFrom(object),
): Value {
  if (key === '__proto__') return getProto(solver, object, receiver);
  if (key === 'length' && object.kind === B.ARRAY && object.flavor === 'plain') return lengthOf(solver, object);
  const isElement =
    typeof key === 'string' && (object.kind === B.ARRAY || object.flavor === 'arguments') && isNumeric(key);
  let stored = isElement ? readElement(solver, object, key) : lookUp(solver, object, key);
  // A typed array, say, has its elements by declaration, and converts what is written to them.
  const isIndex = !isElement && typeof key === 'string' && isNumeric(key) && !object.fields.get(key)!.provided;
  const declared = isIndex ? declaredElement(solver, object) : NOTHING;
  if (declared !== NOTHING) stored = withBits(union(without(stored, B.ABSENT), declared), B.QUIET);
  if (receiver === object.value && object.provider?.isOfInstances?.(key)) stored = withBits(stored, B.QUIET);
  if (stored.bits & B.VAGUE && object.escapedBy >= 0) readUnknown(solver);
  const value = replaceBits(runGetters(solver, stored, receiver), B.ABSENT, isElement ? B.QUIET : missing);
  return object.flavor === 'stand-in' ? withBits(union(value, memberOfStandIn(solver, key)), B.QUIET | B.VAGUE) : value;
}

function getFromText(members: Value, key: string): Value {
  const mayBeEmpty = members.all & B.EMPTY_TEXT;
  if (key === 'length') return mayBeEmpty ? COUNT : ofBits(B.NATURAL);
  return key === '0' && !mayBeEmpty ? CHARACTER : withBits(CHARACTER, B.QUIET);
}

function getFromPrimitives(solver: Solver, value: Value, key: Key, missing: number): Value {
  let result = NOTHING;
  solver.mark(UNSTABLE);
  for (let index = 0; index < WRAPPERS.length; index++) {
    const { bits, name } = WRAPPERS[index];
    if (!(value.all & bits)) continue;
    const members = only(value, bits);
    const isOwn = name === 'String' && typeof key === 'string' && (key === 'length' || isNumeric(key));
    result = union(
      result,
      isOwn
        ? getFromText(members, key)
        : getFromObject(solver, solver.library.prototypeOf(name), key, members, missing),
    );
  }
  return result;
}

const getFromEach = (solver: Solver, objects: readonly HeapObject[], key: Key, missing: number | undefined): Value =>
  unionOf(objects.map((object) => getFromObject(solver, object, key, undefined, missing)));

/** `value.key`, for the members of `value` that are not nullish. */
export function getProperty(solver: Solver, value: Value, key: Key, missing?: number): Value {
  let result = NOTHING;
  if (value.bits & B.OBJECTS) {
    result = readUnknown(solver);
    if (key === 'length' && (value.bits & B.OBJECTS) === B.ARRAY) result = COUNT;
  }
  // Unknown covers the built-in members of primitives, and what the program adds to them is published.
  if (value.all & B.PRESENT_PRIMITIVES && result !== UNKNOWN)
    result = union(
      result,
      getFromPrimitives(solver, value, key, missing ?? (value.bits & B.VAGUE ? B.QUIET : B.UNSET)),
    );
  const { objects } = value;
  if (objects.length > FEW) result = union(result, getFromEach(solver, objects, key, missing));
  else
    for (let index = 0; index < objects.length; index++)
      result = union(result, getFromObject(solver, objects[index], key, undefined, missing));
  return value.bits & B.HOSTED ? withBits(result, B.HOSTED) : result;
}

const INHERITED_NAMES = Object.getOwnPropertyNames(Object.prototype);

/** Any property whose key is a string that starts with `prefix`, as it is stored. */
function lookUpAny(solver: Solver, object: HeapObject, prefix = ''): Value {
  if (object.flavor === 'stand-in')
    return withBits(inheritedMembers(solver), B.STRING | B.COUNT | B.QUIET_NULL | B.VAGUE);
  let result = readPrefixed(solver, object, prefix);
  if (object === solver.library.prototypeOf('Object'))
    return INHERITED_NAMES.some((name) => name.startsWith(prefix)) ? union(result, inheritedMembers(solver)) : result;
  if (object.provider) result = union(result, object.provider.anything());
  if (object.kind === B.ARRAY || object.flavor === 'arguments') result = union(result, COUNT);
  if (object.code && 'prototype'.startsWith(prefix))
    result = union(result, without(readOwn(solver, object, 'prototype'), B.ABSENT));
  if (object.visiting) return result;
  const prototypes = withinWalk(solver, solver.read(object.prototypes));
  if (prototypes.bits & B.OBJECTS) result = union(result, readUnknown(solver));
  const isFirst = beginVisit(solver, object);
  for (const prototype of prototypes.objects)
    result = union(
      union(result, lookUpAny(solver, prototype, prefix)),
      prototype.flavor === 'plain' && '__proto__'.startsWith(prefix) ? prototype.value : NOTHING,
    );
  if (isFirst) endWalk(solver);
  return result;
}

function lookUpAnySymbol(solver: Solver, object: HeapObject): Value {
  solver.read(object.state);
  let result = object.anySymbol ? solver.read(object.anySymbol) : NOTHING;
  for (const { key, written } of object.fields.values())
    if (written && typeof key === 'symbol' && !isHidden(key)) result = union(result, readOwn(solver, object, key));
  // The well-known symbols of the built-ins are not listed.
  const isPlain =
    object.prototypes.value.objects.every((prototype) => prototype === solver.library.prototypeOf('Object')) &&
    object.escapedBy < 0;
  return isPlain && !object.provider
    ? result
    : union(result, object.escapedBy < 0 ? anyBuiltInMember(solver) : UNKNOWN);
}

/** `value[key]`. With `present`, the key is known to be one of the object's own. */
export function getByKeys(solver: Solver, value: Value, keys: Keys, present = false): Value {
  let result = NOTHING;
  for (const name of keys.names) result = union(result, getProperty(solver, value, name, B.QUIET));
  if (!keys.anyIndex && !keys.anySymbol) return result;
  if (value.bits & B.OBJECTS) result = union(result, readUnknown(solver));
  if (value.all & B.PRESENT_PRIMITIVES) {
    solver.mark(UNSTABLE);
    const isIndex = !keys.anyText && !keys.anySymbol;
    result = union(result, value.all & B.STRING ? withBits(CHARACTER, present ? 0 : B.QUIET) : QUIET);
    if (!isIndex)
      forEachPrimitiveKind(
        value,
        (_, name) => (result = union(result, lookUpAny(solver, solver.library.prototypeOf(name)))),
      );
  }
  for (const object of value.objects) {
    let stored = present ? NOTHING : ABSENT;
    if (keys.anyText) stored = union(stored, lookUpAny(solver, object, keys.prefix));
    if (keys.anyIndex && !keys.prefix) stored = union(stored, readElements(solver, object, present));
    if (keys.anySymbol) stored = union(stored, lookUpAnySymbol(solver, object));
    if (object.escapedBy >= 0) readUnknown(solver);
    result = union(result, replaceBits(runGetters(solver, stored, object.value), B.ABSENT, B.QUIET));
  }
  return result;
}

/** A member that only some engines have, or that a prototype leaves to its instances. */
const mayLackDeclared = (object: HeapObject, key: Key, stored: Value): boolean =>
  (stored.bits & B.QUIET) !== 0 || object.provider?.isOfInstances?.(key) === true;

/** Whether `key in value` can be true, and whether it can be false. */
export function hasProperty(solver: Solver, value: Value, key: Key): Value {
  let bits = value.bits & B.OBJECTS ? B.BOOLEAN : 0;
  for (const object of value.objects) {
    const isElement = typeof key === 'string' && isNumeric(key);
    const stored = isElement || key === '__proto__' ? UNKNOWN : lookUp(solver, object, key);
    // A declared optional member reads as a quiet undefined, and may be there or not.
    const isUnsure = stored.bits & (B.VAGUE | B.HOSTED) || object.flavor === 'stand-in' || object.flavor === 'declared';
    if (isUnsure || stored.bits & B.ABSENT || mayLackDeclared(object, key, stored)) bits |= B.FALSE;
    if (isUnsure || stored !== ABSENT) bits |= B.TRUE;
  }
  return ofBits(bits);
}

/** Wraps the primitives of a value in objects, and drops null and undefined. */
export function toObject(solver: Solver, value: Value): Value {
  let result = only(value, B.OBJECTS);
  if (value.bits & B.OBJECT) return result;
  forEachPrimitiveKind(value, (members, name) => {
    const wrapper = allocate(solver, name, B.OBJECT, name);
    solver.add(fieldOf(solver, wrapper, WRAPPED), members);
    result = union(result, wrapper.value);
  });
  return result;
}
