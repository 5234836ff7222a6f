// Property descriptors: defining properties by them, and reading them back.
import type { Atom } from '../../clauses/clause.js';
import {
  allocate,
  ANY_NAME,
  argument,
  B,
  BOOLEAN,
  define,
  defineProperties,
  fieldOf,
  freeze,
  getProperty,
  GETTER,
  handOut,
  hasHiddenProperties,
  interceptName,
  isAccessor,
  isExact,
  isNumeric,
  isOnly,
  isTypedArray,
  keepObjects,
  keysIn,
  makeAccessor,
  mayBeListed,
  meetProxies,
  named,
  noteInitialization,
  NOTHING,
  ofBits,
  only,
  propertiesOf,
  QUIET,
  readElements,
  readOwn,
  readSlot,
  setOnObject,
  SETTER,
  STRING,
  toObject,
  toPrimitive,
  UNDEFINED,
  union,
  unionOf,
  UNKNOWN,
  withBits,
  without,
  writeAny,
  writeOwn,
  type Goal,
  type HeapObject,
  type Invocation,
  type Keys,
  type Model,
  type Properties,
  type Solver,
  type Value,
} from '../../solver/modelling.js';
import { is, type Key } from '../../ssa/form.js';
import { anObject, freshObject, overObjects, present } from './kit.js';

function defineByDescriptor(
  solver: Solver,
  target: Value,
  keys: Keys,
  descriptor: Value,
  atom: Atom | undefined,
): void {
  const member = (name: string): Value => getProperty(solver, descriptor, name);
  const [getter, setter, value] = [only(member('get'), B.FUNCTION), only(member('set'), B.FUNCTION), member('value')];
  const mayBeData = !isOnly(member('get'), B.FUNCTION) && !isOnly(member('set'), B.FUNCTION);
  // A descriptor without a value leaves the value that is there.
  const mayKeep = mayBeData && (value.bits & (B.UNSET | B.QUIET)) !== 0;
  // Each attribute is read, which may run a getter.
  const [listing, writable] = [member('enumerable').all, member('writable').all];
  member('configurable');
  // An accessor without a getter, or one that becomes a data property without a value, reads as undefined.
  const hasBlankAccessor = ((member('get').bits | member('set').bits) & B.UNDEFINED) !== 0;
  const mayBeAccessor = getter !== NOTHING || setter !== NOTHING || hasBlankAccessor;
  const mayBlank = (object: HeapObject, name: Key): boolean =>
    hasBlankAccessor ||
    (mayKeep && (writable & ~B.UNSET) !== 0 && readOwn(solver, object, name).objects.some(isAccessor));
  meetProxies(solver, target);
  if (target.bits & B.OBJECTS) handOut(solver, unionOf([getter, setter, value]));
  for (const name of keys.names) solver.wrote(name);
  for (const object of target.objects) {
    const stored = (name: string | symbol | undefined): Value =>
      union(
        mayBeAccessor ? makeAccessor(solver, object, name, getter, setter) : NOTHING,
        mayBeData ? without(value, B.UNSET) : NOTHING,
      );
    for (const name of keys.names) {
      if (object.kind === B.ARRAY)
        setOnObject(
          solver,
          object,
          name,
          union(stored(name), mayKeep && name !== 'length' ? QUIET : NOTHING),
          { defines: true },
          false,
        );
      const isNew = fieldOf(solver, object, name).absent && !fieldOf(solver, object, name).written;
      const field = writeOwn(solver, object, name, stored(name));
      if ((mayKeep && readOwn(solver, object, name).bits & B.ABSENT) || mayBlank(object, name))
        writeOwn(solver, object, name, QUIET);
      if (field.isNumeric && isTypedArray(object)) toPrimitive(solver, value, 'number');
      if (isNew) field.enumerable = (listing & B.TRUTHY) !== 0;
      // Only what the program has written is enumerated, and so not yet a function's `length`.
      if (listing & B.TRUTHY && field.provided) writeOwn(solver, object, name, without(field.value, B.ABSENT));
      if (listing & B.TRUTHY) mayBeListed(solver, object, field);
      if (listing & B.FALSY && !field.mayBeHidden) solver.wakeReaders(object.state);
      field.mayBeHidden ||= (listing & B.FALSY) !== 0;
      if (mayBeData && writable & B.FALSY && !field.freezers?.includes(solver.task)) {
        (field.freezers ??= []).push(solver.task);
        field.readonly = true;
        interceptName(solver, object, name);
        solver.wakeReaders(field);
      }
      if (atom) noteInitialization(solver, field, atom, isExact(keys) && !mayKeep);
    }
    if (keys.anyIndex || keys.anySymbol) {
      const unnamed = withBits(stored(undefined), mayKeep ? B.QUIET : 0);
      solver.wrote(ANY_NAME);
      if (keys.anyIndex) writeAny(solver, object, keys.anyText ? 'anyText' : 'anyIndex', unnamed);
      if (keys.anySymbol) writeAny(solver, object, 'anySymbol', unnamed);
      // Any of its names may be read-only now.
      if (keys.anyText && mayBeData && writable & B.FALSY) freeze(solver, object);
    }
    if (atom && !isExact(keys))
      for (const field of object.fields.values()) noteInitialization(solver, field, atom, false);
  }
}

export function defineByDescriptors(solver: Solver, target: Value, descriptors: Value, atom: Atom | undefined): void {
  const { named: byName, anyIndex, anyText, anySymbol } = propertiesOf(solver, only(descriptors, B.OBJECTS));
  for (const [name, descriptor] of byName) {
    defineByDescriptor(solver, target, named(name), only(descriptor, B.OBJECTS), atom);
    if (atom && descriptor.bits & B.ABSENT)
      for (const object of target.objects) noteInitialization(solver, fieldOf(solver, object, name), atom, false);
  }
  const others = only(unionOf([anyIndex, anyText, anySymbol]), B.OBJECTS);
  if (others !== NOTHING)
    defineByDescriptor(
      solver,
      target,
      keysIn(solver, withBits(STRING, anySymbol === NOTHING ? 0 : B.SYMBOL)),
      others,
      undefined,
    );
}

/** The atom `from` in `defineProperty(to, key, getOwnPropertyDescriptor(from, key))`, if nothing else gets the descriptor. */
function copiedFrom({ runner, atom }: Solver, { sources = [] }: Invocation): Atom | undefined {
  const [, , key, descriptor] = sources;
  if (!key || !descriptor || descriptor.users?.length !== 1 || descriptor.users[0] !== atom) return undefined;
  const { natives = [], links = [], sources: given = [] } = runner.activities?.get(descriptor.id) ?? {};
  const isCopy =
    natives.length === 1 &&
    natives[0].run === getOwnPropertyDescriptor &&
    links.length === 0 &&
    given[2]?.root === key.root;
  return isCopy ? given[1] : undefined;
}

/** Gives each property of `source` that the key can name its own descriptor. Says whether it could. */
function copyDescriptors(solver: Solver, call: Invocation, target: Value): boolean {
  const from = copiedFrom(solver, call);
  const source = from && (solver.runner as Goal).values[from.id];
  const keys =
    source && !(source.bits & B.MEMBERS) && source.literals.length === 0 && keysIn(solver, argument(call, 1));
  if (!keys || isExact(keys)) return false;
  const found = solver.reread(
    call.sources![3]!,
    () => propertiesOf(solver, source, { all: true, stored: true }),
    source,
  );
  for (const [name, stored] of found.named) {
    const isNamed = keys.names.includes(name) || (typeof name === 'symbol' ? keys.anySymbol : keys.anyIndex);
    if (isNamed)
      defineByDescriptor(solver, target, named(name), describe(solver, `copy ${String(name)}`, stored), undefined);
  }
  const others = unionOf([found.anyIndex, found.anyText, found.anySymbol]);
  if (others !== NOTHING) defineByDescriptor(solver, target, keys, describe(solver, 'copy', others), undefined);
  return true;
}

/** In `defineProperty(target, descriptor.key, descriptor)` each descriptor has its own key. Says whether the call is such. */
function defineEachUnderItsKey(solver: Solver, { sources }: Invocation, target: Value, descriptors: Value): boolean {
  const key = sources?.[2]?.root;
  if (!key || !is(key, 'load') || key.op.name === undefined || key.inputs[0].root !== sources[3]?.root) return false;
  if (descriptors.objects.length < 2 || descriptors.bits & B.OBJECTS) return false;
  const keyOf = (_: Solver, descriptor: Value): Value => getProperty(solver, descriptor, key.op.name!);
  for (const { value } of descriptors.objects)
    defineByDescriptor(solver, target, keysIn(solver, solver.reread(key, keyOf, value)), value, undefined);
  return true;
}

export const defineProperty: Model = (solver, call) => {
  const target = anObject(solver, call);
  const descriptor = anObject(solver, call, 2);
  // The key is converted before the descriptor is looked at.
  if (descriptor === NOTHING) return (keysIn(solver, argument(call, 1)), NOTHING);
  if (!copyDescriptors(solver, call, target) && !defineEachUnderItsKey(solver, call, target, descriptor)) {
    defineByDescriptor(solver, target, keysIn(solver, argument(call, 1)), descriptor, call.sources?.[1]);
    return target;
  }
  // What an earlier run of this atom recorded as certain no longer is.
  for (const object of target.objects)
    for (const field of object.writtenFields) noteInitialization(solver, field, undefined, false);
  return target;
};

function describe(solver: Solver, tag: string, stored: Value): Value {
  const descriptor = allocate(solver, `descriptor ${tag}`, B.OBJECT, 'Object');
  const accessors = keepObjects(only(stored, B.OBJECT), isAccessor);
  const unknown = stored.bits & B.VAGUE ? ofBits(B.FUNCTION | B.QUIET | B.VAGUE) : NOTHING;
  const data = without(
    keepObjects(stored, (object) => !isAccessor(object)),
    B.ABSENT,
  );
  define(
    solver,
    descriptor,
    'value',
    withBits(data, accessors.objects.length > 0 || unknown !== NOTHING || data === NOTHING ? B.ABSENT : 0),
  );
  for (const [name, slot] of [
    ['get', GETTER],
    ['set', SETTER],
  ] as const)
    define(
      solver,
      descriptor,
      name,
      withBits(
        unionOf([unknown, ...accessors.objects.map((accessor) => withBits(readSlot(solver, accessor, slot), B.QUIET))]),
        B.ABSENT,
      ),
    );
  for (const name of ['writable', 'enumerable', 'configurable'])
    define(solver, descriptor, name, withBits(BOOLEAN, name === 'writable' ? B.ABSENT : 0));
  return descriptor.value;
}

function storedAt(solver: Solver, object: HeapObject, key: Key): Value {
  const isElement = typeof key === 'string' && isNumeric(key);
  const stored = union(readOwn(solver, object, key), isElement ? readElements(solver, object) : NOTHING);
  // A declaration does not say whether a property is an accessor.
  if (object.provider && fieldOf(solver, object, key).provided) return withBits(stored, B.VAGUE);
  const mayBeHidden =
    object.kind === B.FUNCTION && !object.provider
      ? key === 'arguments' || key === 'caller'
      : hasHiddenProperties(object);
  return mayBeHidden && stored.bits & B.ABSENT ? union(stored, UNKNOWN) : stored;
}

const storedUnder = ({ named: byName, anyIndex, anyText, anySymbol }: Properties): Value =>
  unionOf([...byName.values(), anyIndex, anyText, anySymbol]);

export const getOwnPropertyDescriptor: Model = (solver, call) => {
  const target = toObject(solver, present(solver, call));
  const keys = keysIn(solver, argument(call, 1));
  meetProxies(solver, target);
  const stored = isExact(keys)
    ? overObjects(target, UNKNOWN, (object) => storedAt(solver, object, keys.names[0]))
    : storedUnder(propertiesOf(solver, target, { all: true, stored: true }));
  return withBits(describe(solver, '', stored), B.QUIET);
};

export const getOwnPropertyDescriptors: Model = (solver, call) => {
  const properties = propertiesOf(solver, present(solver, call), { all: true, stored: true });
  for (const [name, stored] of properties.named)
    properties.named.set(name, withBits(describe(solver, String(name), stored), stored.bits & B.ABSENT));
  for (const slot of ['anyIndex', 'anyText', 'anySymbol'] as const)
    if (properties[slot] !== NOTHING) properties[slot] = describe(solver, slot, properties[slot]);
  const result = freshObject(solver, call, 'descriptors', 'Object');
  defineProperties(solver, result, properties);
  return result.value;
};

export const defineAccessor =
  (slot: 'get' | 'set'): Model =>
  (solver, call) => {
    const descriptor = allocate(solver, slot, B.OBJECT, 'Object');
    define(solver, descriptor, slot, argument(call, 1));
    define(solver, descriptor, 'enumerable', BOOLEAN);
    defineByDescriptor(solver, call.receiver, keysIn(solver, argument(call, 0)), descriptor.value, undefined);
    return UNDEFINED;
  };
