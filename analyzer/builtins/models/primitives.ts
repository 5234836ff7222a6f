// Conversions, wrappers, symbols, numbers, errors and JSON.
import {
  allocate,
  anyJson,
  argument,
  argumentsFrom,
  B,
  BOOLEAN,
  callUnknown,
  convertContents,
  define,
  fieldOf,
  getProperty,
  Goal,
  hasAccessors,
  isOnly,
  keepObjects,
  keysIn,
  mayHaveMethod,
  mayPass,
  meetProxies,
  NOTHING,
  NUMBER,
  numberBits,
  ofBits,
  ofLiteral,
  ofObjects,
  only,
  ordinaryToPrimitive,
  outcomesOf,
  propertiesOf,
  publicSymbol,
  readSlot,
  setByKeys,
  STRING,
  textsOf,
  toObject,
  toPrimitive,
  toText,
  truthValue,
  union,
  unionOf,
  UNKNOWN,
  valuesIn,
  withBits,
  without,
  withoutLiterals,
  withoutMarks,
  WRAPPED,
  type HeapObject,
  type Model,
  type Native,
  type Solver,
  type Value,
} from '../../solver/modelling.js';
import { ACCESSORS, hasStandard } from './hooks.js';
import {
  apply,
  convertBothWays,
  converting,
  elementsOf,
  gives,
  methods,
  overObjects,
  total,
  walk,
  type ModelTable,
} from './kit.js';

/** A function that converts, and with `new` wraps the result. */
function conversion(convert: (solver: Solver, value: Value) => Value, nothing: Value): Partial<Native> {
  const call: Model = (solver, invocation) =>
    mayPass(invocation, 0)
      ? union(convert(solver, argument(invocation, 0)), invocation.args.length > 0 ? NOTHING : nothing)
      : nothing;
  const construct: Model = (solver, invocation) => {
    for (const wrapper of invocation.receiver.objects)
      solver.add(fieldOf(solver, wrapper, WRAPPED), call(solver, invocation));
    return invocation.receiver;
  };
  return { run: call, construct };
}

const toNumber = (solver: Solver, value: Value): Value => {
  const primitive = toPrimitive(solver, value, 'number');
  return ofBits(numberBits(primitive) | (primitive.all & B.BIGINT ? B.INTEGER : 0));
};

function unwrapping(kind: number): Partial<Native> {
  const unwrap = (solver: Solver, value: Value): Value =>
    union(
      only(value, kind),
      overObjects(value, ofBits(kind), (wrapper) =>
        union(only(readSlot(solver, wrapper, WRAPPED), kind), wrapper.flavor === 'plain' ? NOTHING : ofBits(kind)),
      ),
    );
  return { run: (solver, { receiver }) => unwrap(solver, receiver), converts: () => ofBits(kind) };
}

/** Only a call that runs once makes one known symbol. */
const newSymbol: Model = (solver, call) => {
  const { runner, atom } = solver;
  toText(solver, argument(call, 0));
  if (!(runner instanceof Goal) || !runner.once || atom!.block.inLoop || !call.sources) return ofBits(B.SYMBOL);
  const slot = solver.sharedSlot(newSymbol, solver.task);
  return slot.value === NOTHING
    ? (slot.value = ofLiteral(publicSymbol(Symbol(textsOf(argument(call, 0))?.[0]))))
    : slot.value;
};

function numberTest(passes: number): Partial<Native> {
  const result = (_: Solver, value: Value): Value =>
    truthValue((value.all & passes) !== 0 || (value.bits & B.HOSTED) !== 0, true);
  return { total: true, classifies: { operand: 1, result }, run: (solver, call) => result(solver, argument(call, 0)) };
}

/** `Math.min` and `Math.max` give one of their arguments, and an infinity if there are none. */
const extreme: Model = (solver, call) =>
  withBits(
    withoutLiterals(toNumber(solver, argumentsFrom(call, 0))),
    call.args.length === 0 || call.args[0].bits & B.GAP ? B.FRACTION : 0,
  );

const rounding: Model = (solver, call) => {
  const { bits } = toNumber(solver, argument(call, 0));
  return ofBits(bits & B.FRACTION ? B.NUMBER : bits);
};

/** Whether any object can have something for `JSON.stringify` to call. */
const mayRunCode = (solver: Solver): boolean =>
  hasAccessors(solver) ||
  ['toJSON', 'valueOf', 'toString', Symbol.toPrimitive].some((key) => mayHaveMethod(solver, key));

/** A wrapper is converted, whatever its class. */
const wrappersIn = (value: Value): Value => keepObjects(only(value, B.OBJECT), ({ fields }) => fields.has(WRAPPED));

/** Calls what `JSON.stringify` calls: `toJSON`, getters and the replacer, all the way down. */
function serialize(solver: Solver, root: Value, replacer: Value): Value {
  meetProxies(solver, root);
  if (!(replacer.all & B.FUNCTION) && !mayRunCode(solver)) return root;
  const replaced = solver.sharedSlot(serialize, solver.task);
  let top = union(root, solver.read(replaced));
  const reached = walk(top, (object) => {
    const converted = apply(solver, getProperty(solver, object.value, 'toJSON'), [STRING], object.value);
    if (root.objects.includes(object)) top = union(top, converted);
    return union(converted, object.kind === B.FUNCTION ? NOTHING : valuesIn(propertiesOf(solver, object.value)));
  });
  meetProxies(solver, reached);
  convertBothWays(solver, ofObjects(wrappersIn(reached).objects));
  const bigints = only(reached, B.BIGINT);
  solver.add(replaced, apply(solver, getProperty(solver, bigints, 'toJSON'), [STRING], bigints));
  if (!(replacer.all & B.FUNCTION)) return top;
  const holder = allocate(solver, 'holder', B.OBJECT, 'Object');
  define(solver, holder, '', root);
  // The replacer also sees the holes of an array, and what has been deleted meanwhile.
  const holders = union(only(reached, B.OBJECTS), holder.value);
  solver.add(
    replaced,
    apply(solver, replacer, [STRING, withBits(reached, reached.objects.length > 0 ? B.QUIET : 0)], holders),
  );
  return top;
}

const stringify: Model = (solver, call) => {
  // A replacer may be a list of names.
  convertContents(solver, only(elementsOf(solver, only(argument(call, 1), B.ARRAY)), B.OBJECT));
  convertBothWays(solver, ofObjects(wrappersIn(argument(call, 2)).objects));
  // The names in such a list are looked up along the prototype chain.
  if (argument(call, 1).all & B.ARRAY && !hasStandard(solver, argument(call, 0), [ACCESSORS]))
    callUnknown(solver, call);
  const top = serialize(solver, argument(call, 0), argument(call, 1));
  return withBits(ofBits(B.FULL_TEXT), top.all & (B.UNDEFINEDS | B.FUNCTION | B.SYMBOL) ? B.QUIET : 0);
};

const parse: Model = (solver, call) => {
  toText(solver, argument(call, 0));
  const parsed = anyJson(solver);
  const revived = solver.sharedSlot(parse, solver.task);
  const reviver = only(argument(call, 1), B.FUNCTION);
  if (reviver === NOTHING) return parsed;
  // The reviver may change its holder, and then meets what it has put there. Newer engines also pass the source text.
  const met = walk(parsed, (object) => valuesIn(propertiesOf(solver, object.value)));
  const args = [STRING, withBits(met, B.QUIET), withBits(UNKNOWN, B.GAP)];
  solver.add(revived, apply(solver, reviver, args, only(met, B.OBJECTS)));
  if (solver.read(revived) !== NOTHING)
    setByKeys(solver, only(met, B.OBJECTS), keysIn(solver, STRING), revived.value, { defines: true });
  return union(parsed, revived.value);
};

function dateToPrimitive(solver: Solver, date: HeapObject): Value {
  const converted = union(ordinaryToPrimitive(solver, date, 'string'), ordinaryToPrimitive(solver, date, 'number'));
  return without(converted, B.OBJECTS);
}

export const PRIMITIVES: ModelTable = {
  StringConstructor: conversion((solver, value) => withoutMarks(toText(solver, value), B.VAGUE), ofBits(B.EMPTY_TEXT)),
  NumberConstructor: conversion(toNumber, ofBits(B.ZERO)),
  BooleanConstructor: {
    ...conversion((_, value) => outcomesOf(value, 'truthy'), ofBits(B.FALSE)),
    total: true,
    classifies: { operand: 1, result: (_, value) => outcomesOf(value, 'truthy') },
  },
  SymbolConstructor: total(newSymbol),
  'SymbolConstructor.for': total((solver, call) => {
    const texts = textsOf(toText(solver, argument(call, 0)));
    return texts ? unionOf(texts.map((text) => ofLiteral(publicSymbol(Symbol.for(text))))) : ofBits(B.SYMBOL);
  }),
  'String.valueOf': unwrapping(B.STRING),
  'String.toString': unwrapping(B.STRING),
  'Number.valueOf': unwrapping(B.NUMBER),
  'Boolean.valueOf': unwrapping(B.BOOLEAN),
  'Boolean.toString': { ...gives(STRING), converts: () => STRING },
  ...methods('NumberConstructor', {
    'isInteger isSafeInteger': numberTest(B.INTEGER | B.FRACTION),
    isFinite: numberTest(B.NUMBER & ~B.NAN),
    isNaN: numberTest(B.NAN),
  }),
  ...methods('Math', {
    'min max': total(extreme),
    'floor ceil round trunc': total(rounding),
    abs: total((solver, call) => (isOnly(toNumber(solver, argument(call, 0)), B.INTEGER) ? ofBits(B.COUNT) : NUMBER)),
  }),
  'typeof parseInt': total((solver, call) => (convertBothWays(solver, argumentsFrom(call, 0)), NUMBER)),
  'typeof isNaN': total(converting(BOOLEAN)),
  'typeof isFinite': total(converting(BOOLEAN)),
  'JSON.stringify': stringify,
  'JSON.parse': parse,
  'Date.@@toPrimitive': {
    run: (solver, { receiver }) => overObjects(receiver, UNKNOWN, (date) => dateToPrimitive(solver, date)),
    converts: dateToPrimitive,
  },
  'Date.toJSON': {
    amends: (solver, { receiver }, declared) =>
      union(declared, apply(solver, getProperty(solver, receiver, 'toISOString'), [], toObject(solver, receiver))),
  },
  'Date.toString': { converts: () => STRING },
  'Date.valueOf': { converts: () => NUMBER },
};
