// Promises. One slot holds what a promise is fulfilled with; what it is rejected with is among all that is thrown.
import * as B from '../values/bits.js';
import { OUTCOME, type HeapObject } from '../values/heap.js';
import { argument, invocation } from '../values/invocation.js';
import { isOnly, keepObjects, NOTHING, only, UNDEFINED, union, UNKNOWN, type Value } from '../values/value.js';
import { callValue } from './calls.js';
import { readSlot, writeSlot } from './fields.js';
import { allocate, allocateNative } from './objects.js';
import { getFromObject, getProperty } from './properties.js';
import type { Solver } from './solver.js';
import { isIntercepted } from './stores.js';

export const newPromise = (solver: Solver, tag: string): HeapObject => allocate(solver, tag, B.OBJECT, 'Promise');

export function reject(solver: Solver, reason: Value): Value {
  solver.add(solver.thrown, reason);
  return UNDEFINED;
}

/** The two functions that settle a promise. */
export function settlers(solver: Solver, promise: HeapObject): [resolve: Value, reject: Value] {
  const resolve = allocateNative(solver, `resolve ${promise.id}`, () => ({
    name: 'resolve',
    total: true,
    run: (_, call) => (fulfil(solver, promise, argument(call, 0)), UNDEFINED),
  }));
  const fail = allocateNative(solver, 'reject', () => ({
    name: 'reject',
    total: true,
    run: (_, call) => reject(solver, argument(call, 0)),
  }));
  return [resolve.value, fail.value];
}

export function inheritsFromPromise(solver: Solver, object: HeapObject): boolean {
  const chain = new Set([object]);
  for (const link of chain) for (const prototype of solver.read(link.prototypes).objects) chain.add(prototype);
  return chain.has(solver.library.prototypeOf('Promise'));
}

function followThenable(solver: Solver, object: HeapObject, then: Value): Value {
  const isBuiltIn = ({ flavor, native }: HeapObject): boolean =>
    flavor === 'built-in' && native?.name === 'Promise.then';
  // `await` takes the outcome of a true promise whatever its `then` is, once it has looked at its `constructor`.
  const isPromise = then.objects.some(isBuiltIn) || inheritsFromPromise(solver, object);
  let result = isPromise ? readSlot(solver, object, OUTCOME) : NOTHING;
  if (isPromise && (isIntercepted(solver, 'constructor') || isIntercepted(solver, Symbol.species)))
    getProperty(solver, getFromObject(solver, object, 'constructor'), Symbol.species);
  const custom = keepObjects(then, (method) => !isBuiltIn(method));
  if (custom !== NOTHING) {
    const adopter = newPromise(solver, 'thenable');
    solver.defer(
      'then',
      [custom, object.value],
      ([methods, thenables]) => void callValue(solver, methods, invocation(thenables, settlers(solver, adopter))),
    );
    result = union(result, readSlot(solver, adopter, OUTCOME));
  }
  return result;
}

/** What `await value` gives. */
export function awaited(solver: Solver, value: Value): Value {
  if (!(value.all & B.OBJECTS)) return value;
  let result = NOTHING;
  if (value.bits & B.OBJECTS) {
    solver.callOutside();
    result = UNKNOWN;
  }
  const plain = keepObjects(value, (object) => {
    // An object that is only declared is a thenable only if its declaration says so.
    if (object.flavor === 'declared' && object.provider!.member('then').bits & B.VAGUE) return true;
    const then = getFromObject(solver, object, 'then');
    if (then.all & B.FUNCTION) result = union(result, followThenable(solver, object, only(then, B.FUNCTION)));
    return !isOnly(then, B.FUNCTION);
  });
  return union(result, plain);
}

export function fulfil(solver: Solver, promise: HeapObject, value: Value): HeapObject {
  writeSlot(solver, promise, OUTCOME, awaited(solver, value));
  return promise;
}
