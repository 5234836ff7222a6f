// `Object`, `Reflect`, and the methods that every object inherits.
import { tupleOf } from '../../solver/arrays.js';
import * as B from '../../solver/bits.js';
import { callUnknown, callValue, constructObject, constructValue } from '../../solver/calls.js';
import {
  assignProperties,
  enumerableNames,
  namesIn,
  overlay,
  Properties,
  propertiesOf,
  valuesIn,
} from '../../solver/copying.js';
import { escape, handOut } from '../../solver/escape.js';
import {
  define,
  fieldOf,
  isHidden,
  noteInitialization,
  readOwn,
  readSlot,
  writeAny,
  writeOwn,
} from '../../solver/fields.js';
import { GETTER, SETTER, type HeapObject } from '../../solver/heap.js';
import { argument, argumentsFrom, mayPass, type Invocation } from '../../solver/invocation.js';
import { iterate } from '../../solver/iteration.js';
import { isExact, keysIn, named, type Keys } from '../../solver/keys.js';
import type { Model, Native } from '../../solver/library.js';
import { defineProperties } from '../../solver/literals.js';
import { allocate, bornHere, inherit } from '../../solver/objects.js';
import { getByKeys, getProperty, isAccessor, prototypesOf, toObject } from '../../solver/properties.js';
import type { Solver } from '../../solver/solver.js';
import {
  ANY_NAME,
  deleteByKeys,
  freeze,
  guardName,
  isGuarded,
  makeAccessor,
  reparent,
  setByKeys,
  setOnObject,
} from '../../solver/stores.js';
import { equalPart } from '../../solver/tests.js';
import {
  BOOLEAN,
  isOnly,
  keepObjects,
  NOTHING,
  ofBits,
  ofLiteral,
  only,
  QUIET,
  STRING,
  truthValue,
  UNDEFINED,
  union,
  unionOf,
  UNKNOWN,
  UNKNOWN_OBJECT,
  withBits,
  without,
  type Value,
} from '../../solver/value.js';
import type { Atom } from '../../clauses/clause.js';
import { is } from '../../ssa/form.js';
import { argumentList } from './functions.js';
import {
  accepted,
  anObject,
  apply,
  gives,
  methods,
  newList,
  overObjects,
  present,
  total,
  type ModelTable,
} from './kit.js';

/** A new object, whose initialisation can be followed if the program calls the built-in itself. */
export function freshObject(
  solver: Solver,
  call: Invocation,
  tag: string,
  prototype: 'Object' | undefined,
): HeapObject {
  const object = allocate(solver, tag, B.OBJECT, prototype);
  if (!call.sources) object.untracked = true;
  return call.sources ? bornHere(solver, object) : object;
}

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
  if (target.bits & B.OBJECTS) handOut(solver, unionOf([getter, setter, value]));
  for (const name of keys.names) solver.wrote(name);
  for (const object of target.objects) {
    const stored = (name: string | symbol | undefined): Value =>
      union(
        getter === NOTHING && setter === NOTHING ? NOTHING : makeAccessor(solver, object, name, getter, setter),
        mayBeData ? without(value, B.UNSET) : NOTHING,
      );
    for (const name of keys.names) {
      if (object.kind === B.ARRAY) setOnObject(solver, object, name, stored(name), { defines: true }, false);
      const isNew = fieldOf(solver, object, name).absent && !fieldOf(solver, object, name).written;
      const field = writeOwn(solver, object, name, stored(name));
      if (mayKeep && readOwn(solver, object, name).bits & B.ABSENT) writeOwn(solver, object, name, QUIET);
      field.enumerable = (!isNew && field.enumerable) || (member('enumerable').all & B.TRUTHY) !== 0;
      field.mayBeHidden ||= (member('enumerable').all & B.FALSY) !== 0;
      if (mayBeData && member('writable').all & B.FALSY && !field.readonly) {
        field.readonly = true;
        guardName(solver, object, name);
        solver.wakeReaders(field);
      }
      if (atom) noteInitialization(solver, field, atom, isExact(keys) && !mayKeep);
    }
    if (keys.anyIndex || keys.anySymbol) solver.wrote(ANY_NAME);
    if (keys.anyIndex) writeAny(solver, object, keys.anyText ? 'anyText' : 'anyIndex', stored(undefined));
    if (keys.anySymbol) writeAny(solver, object, 'anySymbol', stored(undefined));
    if (atom && !isExact(keys))
      for (const field of object.fields.values()) noteInitialization(solver, field, atom, false);
  }
}

function defineByDescriptors(solver: Solver, target: Value, descriptors: Value, atom: Atom | undefined): void {
  const { named: byName, anyIndex, anyText } = propertiesOf(solver, only(descriptors, B.OBJECTS));
  for (const [name, descriptor] of byName) {
    defineByDescriptor(solver, target, named(name), only(descriptor, B.OBJECTS), atom);
    if (atom && descriptor.bits & B.ABSENT)
      for (const object of target.objects) noteInitialization(solver, fieldOf(solver, object, name), atom, false);
  }
  const others = only(union(anyIndex, anyText), B.OBJECTS);
  if (others !== NOTHING) defineByDescriptor(solver, target, keysIn(solver, STRING), others, undefined);
}

const defineProperty: Model = (solver, call) => {
  const target = anObject(solver, call);
  const descriptor = anObject(solver, call, 2);
  if (descriptor === NOTHING) return NOTHING;
  const key = call.sources?.[2]?.root;
  // In `defineProperty(target, descriptor.key, descriptor)` each descriptor has its own key.
  if (
    key &&
    is(key, 'load') &&
    key.op.name !== undefined &&
    key.inputs[0].root === call.sources![3]?.root &&
    descriptor.objects.length > 1 &&
    !(descriptor.bits & B.OBJECTS)
  ) {
    const { name } = key.op;
    for (const { value } of descriptor.objects)
      defineByDescriptor(
        solver,
        target,
        keysIn(
          solver,
          solver.reread(key, () => getProperty(solver, value, name)),
        ),
        value,
        undefined,
      );
    for (const object of target.objects)
      for (const field of object.writtenFields) noteInitialization(solver, field, undefined, false);
  } else {
    defineByDescriptor(solver, target, keysIn(solver, argument(call, 1)), descriptor, call.sources?.[1]);
  }
  return target;
};

function describe(solver: Solver, tag: string, stored: Value): Value {
  const descriptor = allocate(solver, `descriptor ${tag}`, B.OBJECT, 'Object');
  const accessors = keepObjects(only(stored, B.OBJECT), isAccessor);
  const unknown = stored.bits & B.VAGUE ? ofBits(B.FUNCTION | B.VAGUE) : NOTHING;
  const data = without(
    keepObjects(stored, (object) => !isAccessor(object)),
    B.ABSENT,
  );
  define(
    solver,
    descriptor,
    'value',
    withBits(data, accessors.objects.length > 0 || unknown !== NOTHING ? B.ABSENT : 0),
  );
  for (const [name, slot] of [
    ['get', GETTER],
    ['set', SETTER],
  ] as const)
    define(
      solver,
      descriptor,
      name,
      withBits(unionOf([unknown, ...accessors.objects.map((accessor) => readSlot(solver, accessor, slot))]), B.ABSENT),
    );
  for (const name of ['writable', 'enumerable', 'configurable'])
    define(solver, descriptor, name, withBits(BOOLEAN, name === 'writable' ? B.ABSENT : 0));
  return descriptor.value;
}

const getOwnPropertyDescriptor: Model = (solver, call) => {
  const target = toObject(solver, present(solver, call));
  const keys = keysIn(solver, argument(call, 1));
  const stored = isExact(keys)
    ? overObjects(target, UNKNOWN, (object) => readOwn(solver, object, keys.names[0]))
    : valuesIn(propertiesOf(solver, target, { all: true, stored: true }));
  return withBits(describe(solver, '', stored), B.QUIET);
};

const getOwnPropertyDescriptors: Model = (solver, call) => {
  const properties = propertiesOf(solver, present(solver, call), { all: true, stored: true });
  for (const [name, stored] of properties.named)
    properties.named.set(name, withBits(describe(solver, String(name), stored), stored.bits & B.ABSENT));
  for (const slot of ['anyIndex', 'anyText', 'anySymbol'] as const)
    if (properties[slot] !== NOTHING) properties[slot] = describe(solver, slot, properties[slot]);
  const result = freshObject(solver, call, 'descriptors', 'Object');
  defineProperties(solver, result, properties);
  return result.value;
};

const assign: Model = (solver, call) => {
  const target = toObject(solver, present(solver, call));
  const properties = new Properties();
  for (const source of [...call.args.slice(1), withBits(call.rest, B.QUIET)]) {
    const copied = propertiesOf(
      solver,
      source.bits & (B.GAP | B.ABSENT) ? withBits(without(source, B.GAP | B.ABSENT), B.QUIET) : source,
    );
    // A setter on the target sees each source's value, though only the last stays.
    for (const [name, value] of copied.named)
      if (isGuarded(solver, name)) copied.named.set(name, withBits(value, B.ABSENT));
    overlay(properties, copied);
  }
  assignProperties(solver, target, properties, call.sources?.[1]);
  return target;
};

function setPrototype(solver: Solver, call: Invocation, target: Value, prototype: Value): Value {
  solver.wrote(ANY_NAME);
  if (target.bits & B.OBJECTS) handOut(solver, prototype);
  for (const object of target.objects) reparent(solver, object, prototype, !!call.sources && target === object.value);
  return target;
}

const TAGS = new Set([
  'Date',
  'RegExp',
  'Error',
  'Map',
  'Set',
  'WeakMap',
  'WeakSet',
  'Promise',
  'String',
  'Number',
  'Boolean',
  'Symbol',
  'BigInt',
  'ArrayBuffer',
  'DataView',
]);
const PRIMITIVE_TAGS: readonly (readonly [number, string])[] = [
  [B.UNDEFINEDS, 'Undefined'],
  [B.NULLS, 'Null'],
  [B.BOOLEAN, 'Boolean'],
  [B.NUMBER, 'Number'],
  [B.STRING, 'String'],
  [B.BIGINT, 'BigInt'],
  [B.SYMBOL, 'Symbol'],
];
const ANY_TAG = ofBits(B.TEXT);
const tagged = (name: string): Value => ofLiteral(`[object ${name}]`);

function tagOfObject(solver: Solver, object: HeapObject): Value {
  const custom = getProperty(solver, object.value, Symbol.toStringTag);
  if (object.flavor === 'declared' || object.flavor === 'stand-in' || object.code?.isAsync || object.code?.isGenerator)
    return object.provider?.closed && object.kind === B.OBJECT ? tagged('Object') : ANY_TAG;
  const chain = new Set([object]);
  for (const link of chain) for (const prototype of solver.read(link.prototypes).objects) chain.add(prototype);
  const classes = [...chain].flatMap(({ provider }) =>
    provider && provider.shape !== 'Object' && provider.shape !== 'Function' && provider.shape !== 'Array'
      ? [provider.shape]
      : [],
  );
  // Only what the built-in itself has made is sure to have the internal slots that give the tag.
  const isGenuine =
    classes.length === 1 &&
    TAGS.has(classes[0]) &&
    chain.size === 3 &&
    !object.births?.some(
      ({ atom }) => atom.op.kind === 'object' || (atom.op.kind === 'call' && atom.op.mode === 'call'),
    ) &&
    !object.madeBy?.code;
  if (isGenuine && object.escapedBy < 0 && !object.fields.get(Symbol.toStringTag)?.written) return tagged(classes[0]);
  if (classes.length > 0 || custom.all & B.STRING) return ANY_TAG;
  return tagged(
    object.kind === B.ARRAY
      ? 'Array'
      : object.kind === B.FUNCTION
        ? 'Function'
        : object.flavor === 'arguments'
          ? 'Arguments'
          : 'Object',
  );
}

/** What `Object.prototype.toString` gives. */
function tagOf(solver: Solver, value: Value): Value {
  if (value.bits & B.HOSTED) return ANY_TAG;
  const primitives = PRIMITIVE_TAGS.filter(([bits]) => value.all & bits).map(([, name]) => tagged(name));
  return union(
    unionOf(primitives),
    overObjects(value, ANY_TAG, (object) => tagOfObject(solver, object)),
  );
}

const object: Model = (solver, call) => {
  const value = argument(call, 0);
  return union(
    toObject(solver, value),
    value.all & B.NULLISH ? freshObject(solver, { ...call, sources: undefined }, 'Object', 'Object').value : NOTHING,
  );
};

const create: Model = (solver, call) => {
  const prototype = accepted(solver, call, 0, B.PRIMITIVES & ~B.NULLS, 'an object or null');
  if (prototype === NOTHING) return NOTHING;
  const created = freshObject(solver, call, 'create', undefined);
  inherit(solver, created, prototype);
  if (!mayPass(call, 1)) return created.value;
  defineByDescriptors(solver, created.value, argument(call, 1), undefined);
  // What the descriptors certainly name is there from the start.
  for (const [name, descriptor] of propertiesOf(solver, argument(call, 1)).named)
    define(solver, created, name, ofBits(descriptor.bits & B.ABSENT));
  return created.value;
};

const fromEntries: Model = (solver, call) => {
  const result = freshObject(solver, call, 'fromEntries', 'Object');
  const entries = iterate(solver, present(solver, call));
  for (const entry of [...entries.objects.map(({ value }) => value), ofBits(entries.bits & B.OBJECTS)]) {
    if (entry !== NOTHING)
      setByKeys(
        solver,
        result.value,
        keysIn(solver, getProperty(solver, entry, '0')),
        getProperty(solver, entry, '1'),
        { defines: true },
      );
  }
  return result.value;
};

const entries: Model = (solver, call) => {
  const properties = propertiesOf(solver, present(solver, call));
  const names = namesIn(properties);
  return newList(
    solver,
    'entries',
    names === NOTHING ? NOTHING : tupleOf(solver, 'entry', [names, valuesIn(properties)]).value,
  );
};

function listing(texts: boolean, symbols: boolean): Model {
  return (solver, call) => {
    const target = present(solver, call);
    const properties = propertiesOf(solver, target, { all: true, stored: true });
    const known = unionOf(
      [...properties.named.keys()].flatMap((name) =>
        typeof name === 'symbol' && !isHidden(name) ? [ofLiteral(name)] : [],
      ),
    );
    const ownSymbols = withBits(
      known,
      properties.anySymbol !== NOTHING || properties.anyText.bits & B.VAGUE ? B.SYMBOL : 0,
    );
    return target === NOTHING
      ? NOTHING
      : newList(solver, 'keys', union(texts ? namesIn(properties) : NOTHING, symbols ? ownSymbols : NOTHING));
  };
}

const freezing: Model = (solver, call) => {
  for (const target of argument(call, 0).objects) freeze(solver, target);
  return argument(call, 0);
};

const owns =
  (index: number): Model =>
  (solver, call) => (keysIn(solver, argument(call, index)), BOOLEAN);
const getPrototypeOf: Model = (solver, call) => prototypesOf(solver, present(solver, call));

const reflectConstruct: Model = (solver, call) => {
  const target = argument(call, 0);
  const inner = {
    ...argumentList(solver, argument(call, 1)),
    receiver: UNDEFINED,
    newTarget: undefined,
    sources: undefined,
  };
  if (!mayPass(call, 2)) return constructValue(solver, target, inner);
  return overObjects(
    target,
    target.bits & B.FUNCTION ? only(callUnknown(solver, call), B.OBJECTS) : NOTHING,
    (callee) => constructObject(solver, callee, inner, argument(call, 2)),
  );
};

const defineAccessor =
  (slot: 'get' | 'set'): Model =>
  (solver, call) => {
    const descriptor = allocate(solver, slot, B.OBJECT, 'Object');
    define(solver, descriptor, slot, argument(call, 1));
    define(solver, descriptor, 'enumerable', BOOLEAN);
    defineByDescriptor(solver, call.receiver, keysIn(solver, argument(call, 0)), descriptor.value, undefined);
    return UNDEFINED;
  };

/** A proxy runs its handler for anything that is done to it. */
const proxy: Model = (solver, call) => {
  solver.losses.set(solver.task, 'a Proxy can answer anything');
  escape(solver, argumentsFrom(call, 0));
  solver.callOutside();
  return UNKNOWN_OBJECT;
};

const groupBy: Model = (solver, call) => {
  const items = iterate(solver, argument(call, 0));
  const groups = allocate(solver, 'groups', B.OBJECT, undefined);
  inherit(solver, groups, ofBits(B.NULL));
  setByKeys(
    solver,
    groups.value,
    keysIn(solver, apply(solver, argument(call, 1), [items, ofBits(B.COUNT)])),
    newList(solver, 'group', items),
    { defines: true },
  );
  return groups.value;
};

const toStringModel: Partial<Native> = {
  total: true,
  classifies: { operand: 0, result: tagOf },
  run: (solver, { receiver }) => tagOf(solver, receiver),
  converts: () => ANY_TAG,
};
const toLocaleString: Model = (solver, { receiver }) =>
  apply(solver, getProperty(solver, receiver, 'toString'), [], receiver);
const valueOfModel: Partial<Native> = {
  total: true,
  run: (solver, { receiver }) => toObject(solver, receiver),
  converts: (_, self) => self.value,
};

export const OBJECTS: ModelTable = {
  ObjectConstructor: {
    total: true,
    run: object,
    construct: (solver, call) =>
      mayPass(call, 0) && call.receiver.objects.every(({ madeBy }) => madeBy?.native)
        ? object(solver, call)
        : call.receiver,
  },
  ProxyConstructor: { construct: proxy },
  'ProxyConstructor.revocable': proxy,
  ...methods('ObjectConstructor', {
    assign: total(assign),
    create: total(create),
    defineProperty,
    defineProperties: (solver, call) => (
      defineByDescriptors(solver, anObject(solver, call), argument(call, 1), call.sources?.[1]),
      anObject(solver, call)
    ),
    getOwnPropertyDescriptor,
    getOwnPropertyDescriptors,
    getPrototypeOf: total(getPrototypeOf),
    setPrototypeOf: (solver, call) => setPrototype(solver, call, present(solver, call), argument(call, 1)),
    keys: total((solver, call) =>
      present(solver, call) === NOTHING
        ? NOTHING
        : newList(solver, 'keys', enumerableNames(solver, present(solver, call), false)),
    ),
    getOwnPropertyNames: listing(true, false),
    getOwnPropertySymbols: listing(false, true),
    values: total((solver, call) =>
      present(solver, call) === NOTHING
        ? NOTHING
        : newList(solver, 'values', valuesIn(propertiesOf(solver, present(solver, call)))),
    ),
    entries: total((solver, call) => (present(solver, call) === NOTHING ? NOTHING : entries(solver, call))),
    fromEntries,
    groupBy,
    'freeze seal preventExtensions': total(freezing),
    'isFrozen isSealed isExtensible': gives(BOOLEAN),
    is: total((_, call) =>
      truthValue(
        equalPart(argument(call, 0), argument(call, 1), true, true) !== NOTHING ||
          (argument(call, 0).all & B.NAN) !== 0 ||
          ((argument(call, 0).bits | argument(call, 1).bits) & B.HOSTED) !== 0,
        true,
      ),
    ),
    hasOwn: {
      testsKeyOf: 1,
      run: (solver, call) => (present(solver, call) === NOTHING ? NOTHING : owns(1)(solver, call)),
    },
  }),
  ...methods('Object', {
    'hasOwnProperty propertyIsEnumerable': { ...total(owns(0)), testsKeyOf: 0 },
    isPrototypeOf: gives(BOOLEAN),
    toString: toStringModel,
    toLocaleString,
    valueOf: valueOfModel,
    __defineGetter__: defineAccessor('get'),
    __defineSetter__: defineAccessor('set'),
    '__lookupGetter__ __lookupSetter__': callUnknown,
  }),
  ...methods('typeof Reflect', {
    apply: {
      forwards: true,
      run: (solver, call) =>
        callValue(solver, argument(call, 0), {
          ...argumentList(solver, argument(call, 2)),
          receiver: argument(call, 1),
          newTarget: undefined,
          sources: undefined,
        }),
    },
    construct: reflectConstruct,
    defineProperty: (solver, call) => (defineProperty(solver, { ...call, sources: undefined }), BOOLEAN),
    deleteProperty: (solver, call) => (
      deleteByKeys(solver, argument(call, 0), keysIn(solver, argument(call, 1))),
      BOOLEAN
    ),
    get: (solver, call) =>
      mayPass(call, 2)
        ? callUnknown(solver, call)
        : getByKeys(solver, argument(call, 0), keysIn(solver, argument(call, 1))),
    set: (solver, call) => (
      mayPass(call, 3)
        ? callUnknown(solver, call)
        : setByKeys(solver, argument(call, 0), keysIn(solver, argument(call, 1)), argument(call, 2)),
      BOOLEAN
    ),
    has: owns(1),
    ownKeys: listing(true, true),
    getOwnPropertyDescriptor,
    getPrototypeOf,
    setPrototypeOf: (solver, call) => (setPrototype(solver, call, argument(call, 0), argument(call, 1)), BOOLEAN),
    isExtensible: gives(BOOLEAN),
    preventExtensions: (solver, call) => (freezing(solver, call), BOOLEAN),
  }),
  'typeof node:util.inherits': (solver, call) => {
    const [derived, base] = [argument(call, 0), argument(call, 1)];
    setByKeys(solver, derived, named('super_'), base, { target: call.sources?.[1] });
    setPrototype(solver, call, getProperty(solver, derived, 'prototype'), getProperty(solver, base, 'prototype'));
    return UNDEFINED;
  },
};
