// The few combinators from which the models are made.
import {
  allocate,
  argument,
  argumentsFrom,
  B,
  bornHere,
  callUnknown,
  callValue,
  constructValue,
  getFromObject,
  getProperty,
  inherit,
  invocation,
  isList,
  ITEMS,
  keepObjects,
  listOf,
  NOTHING,
  ofObjects,
  only,
  readElements,
  readSlot,
  runGetters,
  toPrimitive,
  UNDEFINED,
  union,
  UNKNOWN,
  without,
  writeSlot,
  type HeapObject,
  type Invocation,
  type Model,
  type Native,
  type Solver,
  type Value,
} from '../../solver/modelling.js';
import { hasStandard, type ModelEntry, type Skipped } from './hooks.js';

/** By the id of the function's declared shape. What an entry leaves out comes from the declaration. */
export type ModelTable = Record<string, Model | ModelEntry>;

/** The entries `${owner}.${name}`, for names that are given with spaces between them. */
export function methods(owner: string, table: ModelTable): ModelTable {
  return Object.fromEntries(
    Object.entries(table).flatMap(([names, model]) => names.split(' ').map((name) => [`${owner}.${name}`, model])),
  );
}

/** A function that does not throw. */
export const total = (call: Model, skips?: Skipped): ModelEntry => ({ run: call, total: true, skips });

export const gives = (result: Value): Partial<Native> => total(() => result);

/** For a function that converts some operands to strings and others to numbers. */
export function convertBothWays(solver: Solver, value: Value): void {
  if (!(value.all & B.OBJECTS)) return;
  toPrimitive(solver, value, 'string');
  toPrimitive(solver, value, 'number');
}

/** A function that only converts its arguments to primitives. */
export function converting(result: Value, hint: 'string' | 'number' = 'number'): Model {
  return (solver, call) => (toPrimitive(solver, argumentsFrom(call, 0), hint), result);
}

/** The union of `each` over the known objects of a value, with `unknown` for the others. */
export function overObjects(value: Value, unknown: Value, each: (object: HeapObject) => Value): Value {
  let result = value.bits & B.OBJECTS ? unknown : NOTHING;
  for (const object of value.objects) result = union(result, each(object));
  return result;
}

export const slotOf = (solver: Solver, value: Value, slot: symbol): Value =>
  overObjects(value, UNKNOWN, (object) => readSlot(solver, object, slot));

/** A built-in asks an object that is not an array for its length, which can run code. */
function elementsOfObject(solver: Solver, object: HeapObject): Value {
  if (object.kind !== B.ARRAY) toPrimitive(solver, getFromObject(solver, object, 'length'), 'number');
  const stored = readElements(solver, object, isList(object) || !!object.provider?.element());
  return runGetters(solver, stored, object.value);
}

/** The elements of arrays, array-like objects and strings, with `ABSENT` for holes. */
export function elementsOf(solver: Solver, value: Value): Value {
  const elements = overObjects(value, UNKNOWN, (object) => elementsOfObject(solver, object));
  return value.all & B.FULL_TEXT ? union(elements, only(UNKNOWN, B.FULL_TEXT)) : elements;
}

export const newList = (solver: Solver, tag: string, items: Value): Value => listOf(solver, tag, items).value;

export function newIterator(solver: Solver, tag: string, items: Value): Value {
  const iterator = allocate(solver, `${tag} iterator`, B.OBJECT, 'IteratorObject');
  writeSlot(solver, iterator, ITEMS, items);
  return iterator.value;
}

/** A method that gives an iterator over `items` of its receiver. */
export function iterating(tag: string, items: (solver: Solver, receiver: Value) => Value): Partial<Native> {
  return { total: true, items, run: (solver, { receiver }) => newIterator(solver, tag, items(solver, receiver)) };
}

/** Argument `index`, without the kinds that the built-in throws for. */
export function accepted(solver: Solver, call: Invocation, index: number, rejected: number, expected: string): Value {
  const value = argument(call, index);
  if (value.all & rejected) solver.fail({ kind: 'argument', operand: call.sources?.[index + 1], rejected, expected });
  return without(value, rejected);
}

export const callback = (solver: Solver, call: Invocation, index = 0): Value =>
  accepted(solver, call, index, B.MEMBERS & ~B.FUNCTION, 'a function');

export const present = (solver: Solver, call: Invocation, index = 0): Value =>
  accepted(solver, call, index, B.NULLISH, 'an object');

export const anObject = (solver: Solver, call: Invocation, index = 0): Value =>
  accepted(solver, call, index, B.PRIMITIVES, 'an object');

/** Calls the functions among `callee`. */
export function apply(
  solver: Solver,
  callee: Value,
  args: readonly Value[],
  receiver = UNDEFINED,
  rest = NOTHING,
): Value {
  return callValue(solver, only(callee, B.FUNCTION), invocation(receiver, args, rest));
}

/** Visits the program's objects in `root`, and those in what `visit` gives for each. Returns all that it has met. */
export function walk(root: Value, visit: (object: HeapObject) => Value): Value {
  const objects = new Set(root.objects);
  let rest = keepObjects(root, () => false);
  for (const object of objects) {
    const inner = object.flavor === 'plain' || object.flavor === 'arguments' ? visit(object) : NOTHING;
    for (const next of inner.objects) objects.add(next);
    rest = union(
      rest,
      keepObjects(inner, () => false),
    );
  }
  return union(rest, ofObjects([...objects].sort((a, b) => a.id - b.id)));
}

/** The constructors of those objects that are not simply instances of a built-in class. */
export function constructorsOf(solver: Solver, value: Value): Value {
  const changed = value.objects.filter((object) => !hasStandard(solver, object.value, ['constructor']));
  const constructors = getProperty(solver, ofObjects(changed), 'constructor');
  return keepObjects(
    constructors,
    (object) => (getProperty(solver, object.value, Symbol.species).all & B.FUNCTION) !== 0,
  );
}

/** A built-in makes its result with the subclass's constructor. `result` then has all that this gives its instance. */
export function ofSpecies(solver: Solver, result: HeapObject, classes: Value, given: Value): Value {
  const subclasses = keepObjects(only(classes, B.FUNCTION), ({ flavor }) => flavor === 'plain');
  if (subclasses === NOTHING) return result.value;
  const made = constructValue(solver, subclasses, invocation(UNDEFINED, [given]));
  inherit(solver, result, made);
  // A constructor may give any object, and the built-in then fills that one.
  const others = keepObjects(made, ({ kind, madeBy }) => kind !== result.kind || !madeBy);
  if (others === NOTHING) return result.value;
  return union(result.value, callUnknown(solver, invocation(others, [result.value])));
}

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
