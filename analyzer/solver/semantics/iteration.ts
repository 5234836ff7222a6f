// The iteration protocol, with short cuts for the built-in iterables, and generators.
import { RESUMED } from '../engine/states.js';
import * as B from '../values/bits.js';
import { ITEMS, SENT, type HeapObject } from '../values/heap.js';
import { invocation } from '../values/invocation.js';
import type { Native } from '../values/natives.js';
import type { Goal } from '../values/runners.js';
import {
  isOnly,
  keepObjects,
  NOTHING,
  ofBits,
  only,
  QUIET,
  UNDEFINED,
  union,
  unionOf,
  UNKNOWN,
  withBits,
  without,
  type Value,
} from '../values/value.js';
import { isList, listOf, positionsOf, tupleOf } from './arrays.js';
import { callValue } from './calls.js';
import { readSlot, writeSlot } from './fields.js';
import { awaited } from './promises.js';
import { getFromObject, getProperty } from './properties.js';
import type { Solver } from './solver.js';

/** Runs a generator's body up to each `yield`, with `sent` as the value of those. */
export function resume(solver: Solver, generator: HeapObject, sent: Value): void {
  const goal = generator.generator;
  if (!goal) return;
  writeSlot(solver, generator, SENT, sent);
  solver.resumes(goal);
  startGenerator(solver, goal);
  solver.run(goal);
}

function startGenerator(solver: Solver, goal: Goal): void {
  const task = goal.base + goal.clause.atoms.findIndex(({ op }) => op.kind === 'start');
  if (solver.flags[task] & RESUMED) return;
  solver.flags[task] |= RESUMED;
  solver.wake(task);
}

/** What built-in iterators and generators yield. */
export function itemsOfIterator(solver: Solver, iterators: Value, sent = UNDEFINED): Value {
  let result = iterators.bits & B.OBJECTS ? UNKNOWN : NOTHING;
  for (const iterator of iterators.objects) {
    resume(solver, iterator, sent);
    result = union(result, readSlot(solver, iterator, ITEMS));
  }
  return result;
}

const isBuiltInNext = ({ native }: HeapObject): boolean => native?.steps === true;

function stepThrough(solver: Solver, iterators: Value, awaits: boolean, sent: Value): Value {
  let items = NOTHING;
  if (iterators.bits & B.OBJECTS) {
    solver.callOutside();
    items = UNKNOWN;
  }
  for (const iterator of iterators.objects) {
    const next = getProperty(solver, iterator.value, 'next');
    if (next.objects.some(isBuiltInNext)) items = union(items, itemsOfIterator(solver, iterator.value, sent));
    const custom = keepObjects(next, (method) => !isBuiltInNext(method));
    const close = keepObjects(
      only(getProperty(solver, iterator.value, 'return'), B.FUNCTION),
      ({ flavor }) => flavor !== 'built-in',
    );
    const closed = close === NOTHING ? NOTHING : callValue(solver, close, invocation(iterator.value, []));
    if (awaits) awaited(solver, closed);
    if (custom === NOTHING) continue;
    const given = callValue(solver, custom, invocation(iterator.value, sent === UNDEFINED ? [] : [sent]));
    const results = only(awaits ? awaited(solver, given) : given, B.OBJECTS);
    const unfinished = keepObjects(results, ({ value }) => (getProperty(solver, value, 'done').all & B.FALSY) !== 0);
    items = union(items, getProperty(solver, unfinished, 'value', B.QUIET));
  }
  return items;
}

/** Whether the program has changed how the built-in iterators step or close, which rules out the short cuts. */
function areIteratorsPatched(solver: Solver): boolean {
  const prototype = solver.library.prototypeOf('IteratorObject');
  solver.read(prototype.state);
  return prototype.writtenFields.some(({ key }) => key === 'next' || key === 'return');
}

function iterateBy(solver: Solver, member: Value, method: Value, awaits: boolean, sent: Value): Value {
  let items = NOTHING;
  const custom = keepObjects(method, ({ native }) => {
    if (native?.items) items = union(items, native.items(solver, member));
    return !native?.items || areIteratorsPatched(solver);
  });
  return custom === NOTHING
    ? items
    : union(items, stepThrough(solver, callValue(solver, custom, invocation(member, [])), awaits, sent));
}

function iterablesIn(value: Value): Value[] {
  const primitives = only(value, B.PRESENT_PRIMITIVES);
  return [
    ...(value.bits & B.OBJECTS || primitives === NOTHING ? [] : [primitives]),
    ...value.objects.map((object) => object.value),
  ];
}

/** Any item of an iterable. */
export function iterate(solver: Solver, value: Value, awaits = false, sent = UNDEFINED): Value {
  let items = NOTHING;
  if (value.bits & B.OBJECTS) {
    solver.callOutside();
    items = UNKNOWN;
  }
  if (value.all & B.NULLISH) solver.mayThrow();
  for (const member of iterablesIn(value)) {
    const later = awaits ? getProperty(solver, member, Symbol.asyncIterator) : UNDEFINED;
    items = union(items, iterateBy(solver, member, only(later, B.FUNCTION), true, sent));
    if (!(later.all & B.NULLISH)) continue;
    const method = getProperty(solver, member, Symbol.iterator);
    if (!isOnly(method, B.FUNCTION)) solver.mayThrow();
    if (!(method.all & B.FUNCTION) && member.objects[0]?.flavor === 'declared') items = union(items, UNKNOWN);
    const found = iterateBy(solver, member, only(method, B.FUNCTION), false, sent);
    items = union(items, awaits ? awaited(solver, found) : found);
  }
  return items;
}

/** The iterators that `yield*` gets from a value, as far as the program has written their methods. */
export function handWrittenIterators(solver: Solver, value: Value, awaits: boolean): Value {
  const isHandWritten = (iterator: HeapObject): boolean =>
    ['next', 'throw', 'return'].some((name) =>
      getProperty(solver, iterator.value, name).objects.some(({ flavor }) => flavor !== 'built-in'),
    );
  const keys = awaits ? [Symbol.asyncIterator, Symbol.iterator] : [Symbol.iterator];
  const iterators = iterablesIn(value).flatMap((member) =>
    keys.map((key) => {
      const methods = keepObjects(only(getProperty(solver, member, key), B.FUNCTION), ({ native }) => !native?.items);
      return methods === NOTHING ? NOTHING : callValue(solver, methods, invocation(member, []));
    }),
  );
  return keepObjects(only(unionOf(iterators), B.OBJECTS), isHandWritten);
}

/** The members of a value that can be iterated, and those that cannot. */
export function splitIterable(solver: Solver, value: Value): { passes: boolean; fails: Value } {
  let passes = (value.bits & B.OBJECTS) !== 0;
  let fails = ofBits(value.bits & (B.NULLISH | B.OBJECTS | B.VAGUE));
  for (const member of iterablesIn(value)) {
    const method = getProperty(solver, member, Symbol.iterator);
    // An object that is only declared may be of a subtype that can be iterated.
    const mayPass = (method.all & B.FUNCTION) !== 0 || member.objects[0]?.flavor === 'declared';
    passes ||= mayPass;
    if (!isOnly(method, B.FUNCTION))
      fails = union(
        fails,
        withBits(member.objects.length > 0 ? member : without(member, B.STRING), mayPass ? B.VAGUE : 0),
      );
  }
  return { passes, fails };
}

/** A list that is iterated in the usual way, so that its positions can be told apart. */
function isPlainList(solver: Solver, object: HeapObject): boolean {
  const isUsual = (native: Native | undefined): boolean => native?.name === 'Array.values';
  const method = isList(object) ? getProperty(solver, object.value, Symbol.iterator) : NOTHING;
  return (
    method.objects.length === 1 &&
    (method.bits & B.MEMBERS) === 0 &&
    isUsual(method.objects[0].native) &&
    !areIteratorsPatched(solver)
  );
}

/** The items of an iterable by position, as far as all its members have them, and then the rest. */
export function spread(solver: Solver, value: Value): { items: Value[]; rest: Value } {
  const lists = value.objects.filter((object) => isPlainList(solver, object));
  const others = keepObjects(value, (object) => !lists.includes(object));
  const parts = lists.map((list) => positionsOf(solver, list));
  if (without(others, B.NULLISH) !== NOTHING) parts.push({ items: [], rest: iterate(solver, others) });
  const length = Math.max(0, ...parts.map(({ items }) => items.length));
  const items = Array.from({ length }, (_, index) =>
    unionOf(parts.map((part) => part.items[index] ?? withBits(part.rest, B.ABSENT))),
  );
  return { items, rest: unionOf(parts.map(({ rest }) => rest)) };
}

/** Element `index` of an array pattern. */
export function unpack(solver: Solver, value: Value, index: number): Value {
  let result = NOTHING;
  const others = keepObjects(value, (object) => {
    if (!isPlainList(solver, object)) return true;
    result = union(result, getFromObject(solver, object, String(index)));
    return false;
  });
  return others === NOTHING || !splitIterable(solver, others).passes
    ? result
    : union(union(result, iterate(solver, others)), QUIET);
}

export function unpackRest(solver: Solver, value: Value, index: number): Value {
  const { items, rest } = spread(solver, value);
  const array = tupleOf(solver, 'rest', items.slice(index));
  return rest === NOTHING ? array.value : listOf(solver, 'rest', rest).value;
}
