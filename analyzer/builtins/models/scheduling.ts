// Promises and timers: whatever calls back later.
import {
  allocate,
  allocateNative,
  anyThrown,
  append,
  argument,
  argumentsFrom,
  awaited,
  B,
  callValue,
  define,
  fulfil,
  getProperty,
  handOut,
  inherit,
  inheritsFromPromise,
  isOnly,
  iterate,
  mayOmit,
  newPromise,
  NOTHING,
  ofBits,
  ofLiteral,
  ofObjects,
  only,
  OUTCOME,
  QUIET,
  reject,
  settlers,
  spread,
  toPrimitive,
  tupleOf,
  UNDEFINED,
  union,
  unionOf,
  withBits,
  without,
  type HeapObject,
  type Invocation,
  type Model,
  type Solver,
  type Value,
} from '../../solver/modelling.js';
import { instantiate } from '../instantiate.js';
import type { StandardLibrary } from '../library.js';
import { hasStandard, receiverClass, SPECIES, type Hook } from './hooks.js';
import { apply, callback, constructorsOf, methods, newList, ofSpecies, slotOf, total, type ModelTable } from './kit.js';

/** The promise that a method gives, which is of the receiver's class. */
function resultPromise(solver: Solver, tag: string, { receiver }: Invocation): HeapObject {
  const promise = newPromise(solver, tag);
  const classes = union(only(receiver, B.FUNCTION), constructorsOf(solver, only(receiver, B.OBJECT)));
  if (classes.objects.some(({ code }) => code)) {
    const executor = allocateNative(solver, 'executor', () => ({
      name: 'executor',
      total: true,
      run: () => UNDEFINED,
    }));
    // The promise is unknown if the constructor gives another object.
    if (ofSpecies(solver, promise, classes, executor.value) !== promise.value) handOut(solver, promise.value);
  }
  return promise;
}

function chain(solver: Solver, call: Invocation, onFulfilled: Value, onRejected: Value): Value {
  const next = resultPromise(solver, 'then', call);
  solver.defer('then', [call.receiver, onFulfilled, onRejected], ([promises, fulfilled, rejected]) => {
    const value = slotOf(solver, promises, OUTCOME);
    const handled = rejected.all & B.FUNCTION ? apply(solver, rejected, [anyThrown(solver)]) : NOTHING;
    fulfil(
      solver,
      next,
      unionOf([apply(solver, fulfilled, [value]), isOnly(fulfilled, B.FUNCTION) ? NOTHING : value, handled]),
    );
  });
  return next.value;
}

const afterwards: Model = (solver, call) => {
  solver.defer('finally', [argument(call, 0)], ([handler]) => void awaited(solver, apply(solver, handler, [])));
  return chain(solver, call, UNDEFINED, UNDEFINED);
};

/** `Promise.all` and `allSettled` keep the positions of a tuple. */
function gathering(outcome: (solver: Solver, value: Value, tag: string) => Value): Model {
  return (solver, call) => {
    const { items, rest } = spread(solver, argument(call, 0));
    const results = items.map((item, index) =>
      withBits(outcome(solver, awaited(solver, without(item, B.ABSENT)), String(index)), item.bits & B.ABSENT),
    );
    const promise = resultPromise(solver, 'all', call);
    if (results.includes(NOTHING)) return promise.value;
    const list = tupleOf(solver, 'results', results);
    if (rest !== NOTHING) append(solver, list, outcome(solver, awaited(solver, rest), 'rest'));
    return fulfil(solver, promise, list.value).value;
  };
}

function settlement(solver: Solver, value: Value, tag: string): Value {
  const record = (status: string, name: string, held: Value): Value => {
    const object = allocate(solver, `${status} ${tag}`, B.OBJECT, 'Object');
    define(solver, object, 'status', ofLiteral(status));
    define(solver, object, name, held);
    return held === NOTHING ? NOTHING : object.value;
  };
  return union(record('fulfilled', 'value', value), record('rejected', 'reason', anyThrown(solver)));
}

/** `Promise.any` rejects with an error that lists the reasons. */
const any: Model = (solver, call) => {
  const error = allocate(solver, 'aggregate', B.OBJECT, undefined);
  inherit(solver, error, (solver.library as StandardLibrary).prototypeOf('AggregateError').value);
  define(solver, error, 'errors', newList(solver, 'reasons', anyThrown(solver))).enumerable = false;
  reject(solver, error.value);
  return race(solver, call);
};

const race: Model = (solver, call) =>
  fulfil(solver, resultPromise(solver, 'race', call), iterate(solver, argument(call, 0))).value;

/** The promises that a combinator is given have their own `then` called, at once. */
const ITEMS_THEN: Hook = (solver, iterable) => {
  const promises = iterate(solver, iterable).objects.filter((item) => inheritsFromPromise(solver, item));
  return hasStandard(solver, union(ofObjects(promises), solver.library.prototypeOf('Promise').value), [
    'then',
    SPECIES,
  ]);
};

const PROMISE_CLASS = receiverClass('PromiseConstructor');
const MAKES_PROMISE = { receiver: [PROMISE_CLASS] };
const COMBINES = { receiver: [PROMISE_CLASS, 'resolve', Symbol.species], first: [ITEMS_THEN] };
const CALLS_THEN = { receiver: ['then', SPECIES] };

const construct: Model = (solver, call) => {
  const executor = callback(solver, call);
  for (const promise of call.receiver.objects) apply(solver, executor, settlers(solver, promise));
  return executor === NOTHING ? NOTHING : call.receiver;
};

const withResolvers: Model = (solver, call) => {
  const promise = resultPromise(solver, 'promise', call);
  const record = allocate(solver, 'resolvers', B.OBJECT, 'Object');
  const [resolve, fail] = settlers(solver, promise);
  for (const [name, value] of [
    ['promise', promise.value],
    ['resolve', resolve],
    ['reject', fail],
  ] as const)
    define(solver, record, name, value);
  return record.value;
};

/** A timer that passes on its arguments from index `from`, and gives a handle of the declared shape `handle`. */
function timer(from: number, handle?: string): Model {
  return (solver, call) => {
    const library = solver.library as StandardLibrary;
    if (from === 2) toPrimitive(solver, argument(call, 1), 'number');
    // Only Node has `setImmediate`, which is the timer with a handle and no delay.
    const isBrowser = solver.program.project.environment === 'browser' && !(handle && from === 1);
    const result = !handle
      ? UNDEFINED
      : isBrowser
        ? ofBits(B.NATURAL)
        : instantiate(library, { kind: 'shape', id: handle }, { authority: 'host' });
    const fixed = call.args.slice(from).filter((_, index) => !mayOmit(call, from + index));
    const more = argumentsFrom(call, from + fixed.length);
    const receiver =
      handle && !isBrowser
        ? result
        : isBrowser
          ? unionOf([QUIET, ...library.globals.map(({ value }) => value)])
          : QUIET;
    solver.defer(
      `timer ${fixed.length}`,
      [isBrowser ? argument(call, 0) : callback(solver, call), more, ...fixed],
      ([callee, rest, ...args]) => {
        callValue(solver, only(callee, B.FUNCTION), { receiver, args, rest, newTarget: undefined, sources: undefined });
      },
    );
    return result;
  };
}

const TIMERS: ModelTable = {
  setTimeout: timer(2, 'NodeJS.Timeout'),
  setInterval: timer(2, 'NodeJS.Timeout'),
  setImmediate: timer(1, 'NodeJS.Immediate'),
};

export const SCHEDULING: ModelTable = {
  PromiseConstructor: { construct },
  ...methods('PromiseConstructor', {
    resolve: total(
      (solver, call) =>
        union(
          fulfil(solver, resultPromise(solver, 'resolve', call), argument(call, 0)).value,
          samePromise(solver, argument(call, 0)),
        ),
      MAKES_PROMISE,
    ),
    reject: total(
      (solver, call) => (reject(solver, argument(call, 0)), resultPromise(solver, 'reject', call).value),
      MAKES_PROMISE,
    ),
    all: total(
      gathering((_, value) => value),
      COMBINES,
    ),
    allSettled: total(gathering(settlement), COMBINES),
    race: total(race, COMBINES),
    any: total(any, COMBINES),
    withResolvers: { run: withResolvers, skips: MAKES_PROMISE },
  }),
  ...methods('Promise', {
    then: total((solver, call) => chain(solver, call, argument(call, 0), argument(call, 1)), { receiver: [SPECIES] }),
    catch: total((solver, call) => chain(solver, call, UNDEFINED, argument(call, 0)), CALLS_THEN),
    finally: total(afterwards, CALLS_THEN),
  }),
  ...Object.fromEntries(Object.entries(TIMERS).map(([name, model]) => [`typeof ${name}`, model])),
  'typeof queueMicrotask': timer(Infinity),
  'NodeJS.Process.nextTick': timer(1),
};

/** `Promise.resolve` gives back a promise that it is given. */
function samePromise(solver: Solver, value: Value): Value {
  const isPromise = (object: HeapObject): boolean =>
    inheritsFromPromise(solver, object) && getProperty(solver, object.value, 'constructor') !== NOTHING;
  return ofObjects(value.objects.filter(isPromise));
}
