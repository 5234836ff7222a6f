// Map, Set and their weak kin, and iterators.
import {
  allocate,
  argument,
  awaited,
  B,
  BOOLEAN,
  define,
  DELEGATE_RESULTS,
  fulfil,
  getProperty,
  handOut,
  ITEMS,
  itemsOfIterator,
  iterate,
  keepObjects,
  MAP_KEYS,
  newPromise,
  NOTHING,
  ofBits,
  only,
  OUTCOME,
  readSlot,
  reject,
  tupleOf,
  UNDEFINED,
  union,
  unionOf,
  withBits,
  without,
  writeSlot,
  type Invocation,
  type Model,
  type Native,
  type Solver,
  type Value,
} from '../../solver/modelling.js';
import { apply, callback, gives, iterating, methods, slotOf, total, type ModelTable } from './kit.js';

function put(solver: Solver, collections: Value, slot: symbol, value: Value): Value {
  if (collections.bits & B.OBJECTS) handOut(solver, value);
  for (const collection of collections.objects) writeSlot(solver, collection, slot, value);
  return collections;
}

const keysOf = (solver: Solver, map: Value): Value => slotOf(solver, map, MAP_KEYS);
const valuesOf = (solver: Solver, collection: Value): Value => slotOf(solver, collection, ITEMS);

function pairs(first: typeof keysOf): Partial<Native> {
  return iterating('entries', (solver, collection) => {
    const pair = [first(solver, collection), valuesOf(solver, collection)];
    return pair.includes(NOTHING) ? NOTHING : tupleOf(solver, `entry ${collection.objects[0]?.id}`, pair).value;
  });
}

function forEach(first: typeof keysOf): Model {
  return (solver, call) => {
    const visitor = callback(solver, call);
    apply(
      solver,
      visitor,
      [valuesOf(solver, call.receiver), first(solver, call.receiver), call.receiver],
      argument(call, 1),
    );
    return visitor === NOTHING ? NOTHING : UNDEFINED;
  };
}

const initialItems = (solver: Solver, call: Invocation): Value =>
  iterate(solver, without(argument(call, 0), B.NULLISH));

/** A subclass may have its own `set` or `add`, which the constructor calls. */
function addInitial(solver: Solver, { receiver }: Invocation, name: string, args: Value[]): Value {
  apply(solver, getProperty(solver, receiver, name), args, receiver);
  return receiver;
}

const newMap: Model = (solver, call) => {
  const entries = only(initialItems(solver, call), B.OBJECTS);
  return addInitial(solver, call, 'set', [getProperty(solver, entries, '0'), getProperty(solver, entries, '1')]);
};

const newSet: Model = (solver, call) => addInitial(solver, call, 'add', [initialItems(solver, call)]);

const MAP_METHODS: ModelTable = {
  get: total((solver, { receiver }) => withBits(valuesOf(solver, receiver), B.QUIET)),
  set: total((solver, call) =>
    put(solver, put(solver, call.receiver, MAP_KEYS, argument(call, 0)), ITEMS, argument(call, 1)),
  ),
  'has delete': gives(BOOLEAN),
};

const SET_METHODS: ModelTable = {
  add: total((solver, call) => put(solver, call.receiver, ITEMS, argument(call, 0))),
  'has delete': gives(BOOLEAN),
};

function iteratorResult(solver: Solver, done: boolean, value: Value): Value {
  if (value === NOTHING) return NOTHING;
  const result = allocate(solver, `done ${done}`, B.OBJECT, 'Object');
  define(solver, result, 'done', ofBits(done ? B.TRUE : B.FALSE));
  define(solver, result, 'value', value);
  return result.value;
}

function step(solver: Solver, iterators: Value, sent: Value, last: Value): Value {
  const items = itemsOfIterator(solver, iterators, sent);
  // A `finally` block that yields puts off the value of `return` until a later step.
  for (const it of iterators.objects) if (it.generator) writeSlot(solver, it, OUTCOME, without(last, B.UNDEFINEDS));
  const returned = slotOf(
    solver,
    keepObjects(iterators, ({ generator }) => !!generator),
    OUTCOME,
  );
  const passedOn = iterators.objects.map((it) => (it.generator ? readSlot(solver, it, DELEGATE_RESULTS) : NOTHING));
  if (passedOn.some((results) => results !== NOTHING)) handOut(solver, union(sent, last));
  return unionOf([
    iteratorResult(solver, false, items),
    iteratorResult(solver, true, withBits(union(returned, last), B.QUIET)),
    ...passedOn,
  ]);
}

type Adapter = (solver: Solver, value: Value) => Value;

function iteratorMethods(wrap: Adapter, settle: Adapter): ModelTable {
  return {
    next: { steps: true, run: (solver, call) => wrap(solver, step(solver, call.receiver, argument(call, 0), NOTHING)) },
    return: (solver, call) => wrap(solver, step(solver, call.receiver, NOTHING, settle(solver, argument(call, 0)))),
    throw: (solver, call) => (
      reject(solver, argument(call, 0)),
      wrap(solver, step(solver, call.receiver, NOTHING, NOTHING))
    ),
  };
}

const itself = total((_, { receiver }) => receiver);
const unchanged: Adapter = (_, value) => value;
const SYNC = iteratorMethods(unchanged, unchanged);
const ASYNC = iteratorMethods((solver, result) => fulfil(solver, newPromise(solver, 'next'), result).value, awaited);

export const COLLECTIONS: ModelTable = {
  MapConstructor: { construct: newMap, total: true },
  WeakMapConstructor: { construct: newMap, total: true },
  SetConstructor: { construct: newSet, total: true },
  WeakSetConstructor: { construct: newSet, total: true },
  ...methods('WeakMap', MAP_METHODS),
  ...methods('WeakSet', SET_METHODS),
  ...methods('Map', {
    ...MAP_METHODS,
    clear: gives(UNDEFINED),
    forEach: forEach(keysOf),
    keys: iterating('keys', keysOf),
    values: iterating('values', valuesOf),
    'entries @@iterator': pairs(keysOf),
  }),
  ...methods('Set', {
    ...SET_METHODS,
    clear: gives(UNDEFINED),
    forEach: forEach(valuesOf),
    'keys values @@iterator': iterating('values', valuesOf),
    entries: pairs(valuesOf),
  }),
  ...methods('Iterator', SYNC),
  ...methods('Generator', { ...SYNC, '@@iterator': itself }),
  ...methods('AsyncGenerator', { ...ASYNC, '@@asyncIterator': itself }),
  'IteratorObject.@@iterator': itself,
};
