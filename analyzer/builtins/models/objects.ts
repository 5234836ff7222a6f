// `Object`, `Reflect`, and the methods that every object inherits.
import {
  allocate,
  argument,
  argumentsFrom,
  assignProperties,
  B,
  BOOLEAN,
  callUnknown,
  callValue,
  constructObject,
  constructValue,
  define,
  deleteByKeys,
  enumerableNames,
  equalPart,
  escape,
  freeze,
  getByKeys,
  getProperty,
  handOut,
  inherit,
  isHidden,
  isIntercepted,
  iterate,
  keysIn,
  mayPass,
  meetProxies,
  named,
  namesIn,
  NOTHING,
  ofBits,
  ofLiteral,
  only,
  overlay,
  Properties,
  propertiesOf,
  prototypesOf,
  proxiesOf,
  reparent,
  setByKeys,
  toObject,
  truthValue,
  tupleOf,
  UNDEFINED,
  union,
  unionOf,
  UNKNOWN_OBJECT,
  valuesIn,
  withBits,
  without,
  type Invocation,
  type Model,
  type Native,
  type Solver,
  type Value,
} from '../../solver/modelling.js';
import {
  defineAccessor,
  defineByDescriptors,
  defineProperty,
  getOwnPropertyDescriptor,
  getOwnPropertyDescriptors,
} from './descriptors.js';
import { argumentList } from './functions.js';
import {
  accepted,
  anObject,
  apply,
  freshObject,
  methods,
  newList,
  overObjects,
  present,
  total,
  type ModelTable,
} from './kit.js';
import { toStringModel } from './tags.js';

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
      if (isIntercepted(solver, name)) copied.named.set(name, withBits(value, B.ABSENT));
    overlay(properties, copied);
  }
  assignProperties(solver, target, properties, call.sources?.[1]);
  return target;
};

function setPrototype(solver: Solver, call: Invocation, target: Value, prototype: Value): Value {
  meetProxies(solver, target);
  if (target.bits & B.OBJECTS) handOut(solver, prototype);
  for (const object of target.objects) reparent(solver, object, prototype, !!call.sources && target === object.value);
  return target;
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
  meetProxies(solver, argument(call, 0));
  for (const target of argument(call, 0).objects) freeze(solver, target);
  return argument(call, 0);
};

/** A question about one operand, which is 0 for the receiver and 1 for the first argument. */
const asking =
  (operand: number): Model =>
  (solver, call) => (meetProxies(solver, operand === 0 ? call.receiver : argument(call, 0)), BOOLEAN);

const owns =
  (index: number): Model =>
  (solver, call) => (keysIn(solver, argument(call, index)), asking(index)(solver, call));
const getPrototypeOf: Model = (solver, call) => (
  meetProxies(solver, argument(call, 0)),
  prototypesOf(solver, present(solver, call))
);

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

/** A proxy runs its handler for anything that is done to it. */
const proxy: Model = (solver, call) => {
  solver.losses.set(solver.task, 'a Proxy can answer anything');
  escape(solver, argumentsFrom(call, 0));
  solver.add(proxiesOf(solver), UNKNOWN_OBJECT);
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
    // For a subclass the argument is ignored.
    construct(solver, call) {
      const { bits, objects } = call.newTarget!;
      if (!mayPass(call, 0)) return call.receiver;
      const mayBeItself = bits & B.FUNCTION || objects.some(({ flavor }) => flavor === 'built-in');
      const mustBeItself = bits === 0 && objects.every(({ provider }) => provider?.shape === 'ObjectConstructor');
      return union(mayBeItself ? object(solver, call) : NOTHING, mustBeItself ? NOTHING : call.receiver);
    },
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
    'isFrozen isSealed isExtensible': total(asking(1)),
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
    isPrototypeOf: total(asking(1)),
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
    // It can fail and not throw, so it is never certain.
    setPrototypeOf: (solver, call) => (
      setPrototype(solver, { ...call, sources: undefined }, argument(call, 0), argument(call, 1)),
      BOOLEAN
    ),
    isExtensible: asking(1),
    preventExtensions: (solver, call) => (freezing(solver, call), BOOLEAN),
  }),
  'typeof node:util.inherits': (solver, call) => {
    const [derived, base] = [argument(call, 0), argument(call, 1)];
    setByKeys(solver, derived, named('super_'), base, { target: call.sources?.[1] });
    setPrototype(solver, call, getProperty(solver, derived, 'prototype'), getProperty(solver, base, 'prototype'));
    return UNDEFINED;
  },
};
