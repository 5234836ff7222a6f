// Arrays, and the array methods on whatever else has elements.
import {
  ABSENT,
  allocate,
  ANY_INDEX,
  append,
  argument,
  argumentsFrom,
  B,
  BOOLEAN,
  callUnknown,
  convertContents,
  COUNT,
  getProperty,
  handOut,
  inherit,
  intersect,
  invocation,
  isOnly,
  isTypedArray,
  iterate,
  keepObjects,
  listOf,
  mayOmit,
  mayPass,
  mayShrinkMeanwhile,
  meetProxies,
  NOTHING,
  ofBits,
  ofObjects,
  only,
  positionsOf,
  reorder,
  replaceBits,
  splitIterable,
  toObject,
  toPrimitive,
  truthValue,
  tupleOf,
  UNDEFINED,
  union,
  withBits,
  without,
  withReceiver,
  writeAny,
  writeOwn,
  type HeapObject,
  type Invocation,
  type Literal,
  type Model,
  type Solver,
  type Value,
} from '../../solver/modelling.js';
import { ELEMENT_ACCESSORS, hasStandard, receiverClass, SPECIES, type ModelEntry } from './hooks.js';
import {
  accepted,
  apply,
  callback,
  constructorsOf,
  elementsOf,
  iterating,
  methods,
  newList,
  ofSpecies,
  present,
  total,
  type ModelTable,
} from './kit.js';

const INDEX = ofBits(B.COUNT | B.NEGATIVE);

/** What a method that skips holes sees, and what one that does not. */
const itemsOf = (solver: Solver, list: Value): Value => without(elementsOf(solver, list), B.ABSENT);
const allItemsOf = (solver: Solver, list: Value): Value => replaceBits(elementsOf(solver, list), B.ABSENT, B.QUIET);

/** The same, for a method that asks for the length once and may run the program's code afterwards. */
const lateItemsOf = (solver: Solver, list: Value): Value =>
  withBits(allItemsOf(solver, list), mayShrinkMeanwhile(solver, list) ? B.QUIET : 0);

const mayHaveHoles = (solver: Solver, list: Value): boolean =>
  (elementsOf(solver, list).bits & B.ABSENT) !== 0 ||
  mayShrinkMeanwhile(solver, list) ||
  (solver.settings.outside === 'hostile' &&
    ((list.bits & B.OBJECTS) !== 0 || list.objects.some(({ escapedBy }) => escapedBy >= 0)));

/** The result of a method that copies: an array of the receiver's class. */
function derived(solver: Solver, tag: string, receiver: Value, items: Value): Value {
  const list = listOf(solver, tag, items);
  const arrays = only(receiver, B.ARRAY);
  const result = ofSpecies(solver, list, constructorsOf(solver, arrays), COUNT);
  return hasStandard(solver, arrays, [SPECIES])
    ? result
    : union(result, callUnknown(solver, invocation(arrays, [result])));
}

/** Puts values into the receiver. `moves` says that the elements that are there change places. */
function insert(solver: Solver, receiver: Value, values: Value, moves: 'no' | 'yes' | 'shrinking'): void {
  solver.wrote(ANY_INDEX);
  solver.wrote('length');
  if (receiver.bits & B.OBJECTS) handOut(solver, values);
  for (const list of receiver.objects) {
    if (moves !== 'no') reorder(solver, list, moves === 'shrinking');
    if (list.kind === B.ARRAY) {
      if (values !== NOTHING) append(solver, list, values);
      continue;
    }
    writeOwn(solver, list, 'length', COUNT);
    if (isTypedArray(list)) toPrimitive(solver, values, 'number');
    writeAny(
      solver,
      list,
      'anyIndex',
      moves === 'no' ? values : union(values, withBits(elementsOf(solver, list.value), B.ABSENT)),
    );
  }
}

function visit(solver: Solver, call: Invocation, items: Value): Value | undefined {
  const visitor = callback(solver, call);
  return visitor === NOTHING ? undefined : apply(solver, visitor, [items, COUNT, call.receiver], argument(call, 1));
}

/** A method that calls a function on each item, and then gives `result`. */
function visiting(
  result: (solver: Solver, call: Invocation, results: Value, items: Value) => Value,
  seen = itemsOf,
): Model {
  return (solver, call) => {
    const items = seen(solver, call.receiver);
    const results = visit(solver, call, items);
    return results ? result(solver, call, results, items) : NOTHING;
  };
}

/** The items for which the callback that has just been called can be truthy. */
function passing(solver: Solver, call: Invocation, results: Value, items: Value): Value {
  if (!(results.all & B.TRUTHY) && !(results.bits & B.HOSTED)) return NOTHING;
  const predicate = argument(call, 0);
  if (predicate.bits & B.FUNCTION || items.bits & B.HOSTED) return items;
  let kept = NOTHING;
  for (const closure of predicate.objects) {
    const links = solver.activity().links.filter((link) => link.closure === closure);
    if (closure.native?.name === 'BooleanConstructor') kept = union(kept, only(items, B.TRUTHY));
    else if (links.length === 0 || links.some(({ goal }) => !goal.outcomes?.[0])) return items;
    for (const { goal } of links) kept = union(kept, intersect(items, solver.read(goal.outcomes![0][1])));
  }
  return kept;
}

export const reduce: Model = (solver, call) => {
  const reducer = callback(solver, call);
  const items = itemsOf(solver, call.receiver);
  const sum = solver.sharedSlot(reduce, solver.task);
  if (mayPass(call, 1)) solver.add(sum, without(call.args[1] ?? call.rest, B.ABSENT | B.GAP));
  if (mayOmit(call, 1)) solver.add(sum, items);
  solver.add(sum, apply(solver, reducer, [solver.read(sum), items, COUNT, call.receiver]));
  return reducer === NOTHING ? NOTHING : sum.value;
};

/** One level of arrays opened, and other values as they are. */
const flattened = (solver: Solver, value: Value): Value =>
  union(without(value, B.ARRAY), elementsOf(solver, only(value, B.ARRAY)));

/** The same, but each object may say whether it is to be opened. */
function concatenated(solver: Solver, value: Value): Value {
  const spreadable = keepObjects(
    only(value, B.OBJECT | B.FUNCTION),
    (object) => (getProperty(solver, object.value, Symbol.isConcatSpreadable).all & B.TRUTHY) !== 0,
  );
  const refusing = keepObjects(
    only(value, B.ARRAY),
    (array) => !hasStandard(solver, array.value, [Symbol.isConcatSpreadable]),
  );
  for (const array of refusing.objects) getProperty(solver, array.value, Symbol.isConcatSpreadable);
  return union(
    union(without(value, B.ARRAY), ofObjects(refusing.objects)),
    elementsOf(solver, union(only(value, B.ARRAY), spreadable)),
  );
}

const onlyLiteral = ({ bits, literals, objects }: Value): Literal | undefined =>
  bits === 0 && objects.length === 0 && literals.length === 1 ? literals[0] : undefined;

const flat: Model = (solver, call) => {
  const depth = argument(call, 0);
  let items = itemsOf(solver, call.receiver);
  if (isOnly(depth, B.UNDEFINEDS) || onlyLiteral(depth) === 1)
    return derived(solver, 'flat', call.receiver, without(flattened(solver, items), B.ABSENT));
  for (let before = NOTHING; items !== before;) {
    before = items;
    items = union(items, without(flattened(solver, items), B.ABSENT));
  }
  return derived(solver, 'flat', call.receiver, onlyLiteral(depth) === Infinity ? without(items, B.ARRAY) : items);
};

const slice: Model = (solver, call) => {
  const { receiver } = call;
  const start = argument(call, 0);
  const from = isOnly(start, B.UNDEFINEDS | B.ZERO)
    ? 0
    : start.bits === 0 && start.literals.length === 1 && isOnly(start, B.NATURAL)
      ? (start.literals[0] as number)
      : -1;
  const [list] = receiver.objects;
  // The tail of `arguments` is taken so often that its positions are worth keeping apart.
  if (from < 0 || mayPass(call, 1) || list?.flavor !== 'arguments' || receiver !== list.value)
    return derived(solver, 'slice', receiver, elementsOf(solver, receiver));
  const { items, rest } = positionsOf(solver, list);
  const result = tupleOf(solver, 'tail', items.slice(from));
  if (rest !== NOTHING) append(solver, result, rest);
  return result.value;
};

function sorting(inPlace: boolean): Model {
  return (solver, call) => {
    const items = without(itemsOf(solver, call.receiver), B.UNDEFINEDS);
    const comparer = accepted(solver, call, 0, B.MEMBERS & ~B.FUNCTION & ~B.UNDEFINEDS, 'a function');
    toPrimitive(solver, apply(solver, comparer, [items, items]), 'number');
    if (comparer.all & B.UNDEFINEDS) convertContents(solver, items);
    if (!inPlace) return newList(solver, 'sorted', allItemsOf(solver, call.receiver));
    insert(solver, call.receiver, NOTHING, 'yes');
    return call.receiver;
  };
}

const join: Model = (solver, call) =>
  convertContents(solver, union(itemsOf(solver, call.receiver), argumentsFrom(call, 0)));

const joinLocally: Model = (solver, call) => {
  const items = without(itemsOf(solver, call.receiver), B.NULLISH);
  const args = [argument(call, 0), argument(call, 1)];
  return convertContents(solver, apply(solver, getProperty(solver, items, 'toLocaleString'), args, items));
};

/** `toString` leaves the work to the receiver's `join`. */
function textOf(solver: Solver, list: Value): Value {
  const joined = convertContents(solver, itemsOf(solver, list));
  if (isOnly(list, B.ARRAY) && hasStandard(solver, list, ['join'])) return joined;
  getProperty(solver, list, Symbol.toStringTag);
  return union(joined, apply(solver, getProperty(solver, list, 'join'), [], list));
}

const fill: Model = (solver, call) => {
  const value = argument(call, 0);
  const made = call.sources?.[0]?.root;
  const [list] = call.receiver.objects;
  // `new Array(n).fill(x)` leaves no holes, and nothing else has seen the array that had them.
  if (
    !mayPass(call, 1) &&
    made?.op.kind === 'call' &&
    call.receiver === list?.value &&
    list.madeBy?.native?.name === 'ArrayConstructor' &&
    list.maker === solver.runner &&
    list.position === made.id &&
    solver.atom!.start === made.start
  ) {
    return newList(solver, 'filled', value);
  }
  insert(solver, call.receiver, value, 'yes');
  return call.receiver;
};

function newArray(solver: Solver, call: Invocation): HeapObject {
  const array = allocate(solver, 'Array', B.ARRAY, call.newTarget ? undefined : 'Array');
  for (const instance of call.newTarget ? call.receiver.objects : [])
    inherit(solver, array, solver.read(instance.prototypes));
  array.madeBy = getProperty(solver, solver.library.global.value, 'Array').objects[0];
  const isLength = mayOmit(call, 1) && argument(call, 0).all & B.NUMBER;
  const items = mayPass(call, 1) ? argumentsFrom(call, 0) : without(argumentsFrom(call, 0), B.NUMBER);
  append(solver, array, isLength && !isOnly(argument(call, 0), B.ZERO) ? withBits(items, B.ABSENT) : items);
  return array;
}

const from: Model = (solver, call) => {
  const source = present(solver, call);
  const { fails } = splitIterable(solver, source);
  const items = union(
    iterate(solver, source),
    fails.objects.length > 0 ? withBits(allItemsOf(solver, only(fails, B.OBJECTS)), B.QUIET) : NOTHING,
  );
  const mapper = argument(call, 1);
  const mapped = apply(solver, mapper, [items, COUNT], argument(call, 2));
  return source === NOTHING
    ? NOTHING
    : subclassed(solver, call, newList(solver, 'from', union(mapped, mapper.all & B.UNDEFINEDS ? items : NOTHING)));
};

/** `Array.from` and `Array.of` make an instance of the class that they are called on. */
function subclassed(solver: Solver, { receiver }: Invocation, list: Value): Value {
  return ofSpecies(solver, list.objects[0], receiver, withBits(COUNT, B.GAP));
}

/** For each method that has them, the arguments that it converts to numbers. */
const POSITIONS: Record<string, readonly number[] | undefined> = {
  'Array.at': [0],
  'Array.copyWithin': [0, 1, 2],
  'Array.fill': [1, 2],
  'Array.flat': [0],
  'Array.includes': [1],
  'Array.indexOf': [1],
  'Array.lastIndexOf': [1],
  'Array.slice': [0, 1],
  'Array.splice': [0, 1],
  'Array.toSpliced': [0, 1],
  'Array.with': [0],
};

/** What every method does first: it makes an object of its receiver, and numbers of its positions. */
function withPreamble(table: ModelTable): ModelTable {
  const entries = Object.entries(table).map(([id, model]): [string, ModelEntry] => {
    const native: ModelEntry = typeof model === 'function' ? { run: model } : model;
    const positions = POSITIONS[id] ?? [];
    const run: Model = (solver, call) => {
      for (const index of positions) toPrimitive(solver, argument(call, index), 'number');
      meetProxies(solver, call.receiver);
      if (isOnly(call.receiver, B.ARRAY)) return native.run!(solver, call);
      const receiver = toObject(solver, call.receiver);
      solver.mayThrow();
      elementsOf(solver, receiver);
      return receiver === NOTHING ? NOTHING : native.run!(solver, withReceiver(call, receiver));
    };
    return [id, { ...native, run, skips: { receiver: [ELEMENT_ACCESSORS] } }];
  });
  return Object.fromEntries(entries);
}

const values = iterating('values', allItemsOf);
const isArray = (_: Solver, value: Value): Value =>
  truthValue((value.all & B.ARRAY) !== 0, (value.all & B.MEMBERS & ~B.ARRAY) !== 0);
const taking = (solver: Solver, { receiver }: Invocation): Value => {
  insert(solver, receiver, NOTHING, 'shrinking');
  return withBits(allItemsOf(solver, receiver), B.QUIET);
};

const MAKES_RECEIVER_CLASS = { receiver: [receiverClass('ArrayConstructor')] };

export const ARRAYS: ModelTable = {
  ArrayConstructor: {
    run: (solver, call) => newArray(solver, call).value,
    construct: (solver, call) => newArray(solver, call).value,
  },
  ...methods('ArrayConstructor', {
    isArray: {
      total: true,
      classifies: { operand: 1, result: isArray },
      run: (solver, call) => (argument(call, 0).bits & B.HOSTED ? BOOLEAN : isArray(solver, argument(call, 0))),
    },
    from: { run: from, skips: MAKES_RECEIVER_CLASS },
    of: total(
      (solver, call) => subclassed(solver, call, newList(solver, 'of', argumentsFrom(call, 0))),
      MAKES_RECEIVER_CLASS,
    ),
  }),
  ...withPreamble(
    methods('Array', {
      push: total((solver, call) => (insert(solver, call.receiver, argumentsFrom(call, 0), 'no'), COUNT)),
      unshift: total((solver, call) => (insert(solver, call.receiver, argumentsFrom(call, 0), 'yes'), COUNT)),
      'pop shift': total(taking),
      'reverse copyWithin': (solver, { receiver }) => (insert(solver, receiver, NOTHING, 'yes'), receiver),
      splice: (solver, call) => {
        insert(solver, call.receiver, argumentsFrom(call, 2), 'shrinking');
        return derived(solver, 'splice', call.receiver, elementsOf(solver, call.receiver));
      },
      fill,
      sort: sorting(true),
      toSorted: sorting(false),
      slice: total(slice),
      concat: total((solver, call) =>
        derived(solver, 'concat', call.receiver, concatenated(solver, union(call.receiver, argumentsFrom(call, 0)))),
      ),
      'toReversed toSpliced': (solver, call) =>
        newList(solver, 'copy', union(lateItemsOf(solver, call.receiver), argumentsFrom(call, 2))),
      with: (solver, call) => newList(solver, 'copy', union(lateItemsOf(solver, call.receiver), argument(call, 1))),
      at: total((solver, call) => withBits(allItemsOf(solver, call.receiver), B.QUIET)),
      'indexOf lastIndexOf': total(() => INDEX),
      includes: total(() => BOOLEAN),
      join,
      toLocaleString: joinLocally,
      toString: {
        run: (solver: Solver, { receiver }: Invocation) => textOf(solver, receiver),
        converts: (solver: Solver, list: HeapObject) => textOf(solver, list.value),
      },
      forEach: total(visiting(() => UNDEFINED)),
      'some every': total(visiting(() => BOOLEAN)),
      map: total(
        visiting((solver, { receiver }, results) =>
          derived(solver, 'map', receiver, union(results, mayHaveHoles(solver, receiver) ? ABSENT : NOTHING)),
        ),
      ),
      flatMap: total(
        visiting((solver, { receiver }, results) =>
          derived(solver, 'flatMap', receiver, without(flattened(solver, results), B.ABSENT)),
        ),
      ),
      filter: total(
        visiting((solver, call, results, items) =>
          derived(solver, 'filter', call.receiver, passing(solver, call, results, items)),
        ),
      ),
      'find findLast': total(
        visiting(
          (solver, call, results, items) => union(passing(solver, call, results, items), UNDEFINED),
          lateItemsOf,
        ),
      ),
      'findIndex findLastIndex': total(visiting(() => INDEX, lateItemsOf)),
      'reduce reduceRight': reduce,
      flat,
      'values @@iterator': { ...values, name: 'Array.values' },
      keys: iterating('keys', () => COUNT),
      entries: iterating('entries', (solver, list) =>
        allItemsOf(solver, list) === NOTHING
          ? NOTHING
          : tupleOf(solver, 'entry', [COUNT, allItemsOf(solver, list)]).value,
      ),
    }),
  ),
};
