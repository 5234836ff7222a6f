// Conversions, wrappers, symbols, numbers, errors and JSON.
import {
  anyJson,
  argument,
  argumentsFrom,
  B,
  BOOLEAN,
  convertContents,
  fieldOf,
  getProperty,
  Goal,
  isOnly,
  keysIn,
  mayPass,
  NOTHING,
  NUMBER,
  numberBits,
  ofBits,
  ofLiteral,
  only,
  outcomesOf,
  propertiesOf,
  publicSymbol,
  readSlot,
  setByKeys,
  STRING,
  textsOf,
  toPrimitive,
  toText,
  truthValue,
  UNDEFINED,
  union,
  unionOf,
  UNKNOWN,
  valuesIn,
  withBits,
  withoutLiterals,
  withoutMarks,
  WRAPPED,
  writeOwn,
  type Model,
  type Native,
  type Solver,
  type Value,
} from '../../solver/modelling.js';
import { apply, converting, elementsOf, methods, overObjects, total, walk, type ModelTable } from './kit.js';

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

/** Calls what `JSON.stringify` calls: `toJSON`, getters and the replacer, all the way down. */
function serialize(solver: Solver, root: Value, replacer: Value): Value {
  if (!(replacer.all & B.FUNCTION) && !solver.program.mentions(/toJSON|\bget\b|__defineGetter__/)) return root;
  const replaced = solver.sharedSlot(serialize, solver.task);
  let top = union(root, solver.read(replaced));
  const reached = walk(top, (object) => {
    const converted = apply(solver, getProperty(solver, object.value, 'toJSON'), [STRING], object.value);
    if (root.objects.includes(object)) top = union(top, converted);
    return union(converted, object.kind === B.FUNCTION ? NOTHING : valuesIn(propertiesOf(solver, object.value)));
  });
  if (reached.bits & B.OBJECTS && solver.settings.outside === 'hostile') solver.callOutside();
  // The replacer also sees the holes of an array.
  if (replacer.all & B.FUNCTION)
    solver.add(
      replaced,
      apply(
        solver,
        replacer,
        [STRING, withBits(reached, reached.all & B.ARRAY ? B.QUIET : 0)],
        union(only(reached, B.OBJECTS), anyJson(solver).objects[0].value),
      ),
    );
  return top;
}

const stringify: Model = (solver, call) => {
  // A replacer may be a list of names.
  convertContents(solver, only(elementsOf(solver, only(argument(call, 1), B.ARRAY)), B.OBJECT));
  const top = serialize(solver, argument(call, 0), argument(call, 1));
  return withBits(ofBits(B.FULL_TEXT), top.all & (B.UNDEFINEDS | B.FUNCTION | B.SYMBOL) ? B.QUIET : 0);
};

const parse: Model = (solver, call) => {
  toText(solver, argument(call, 0));
  const parsed = anyJson(solver);
  const revived = solver.sharedSlot(parse, solver.task);
  solver.add(
    revived,
    apply(solver, argument(call, 1), [STRING, union(parsed, solver.read(revived))], only(parsed, B.OBJECTS)),
  );
  if (revived.value !== NOTHING)
    setByKeys(solver, only(parsed, B.OBJECTS), keysIn(solver, STRING), revived.value, { defines: true });
  return union(parsed, revived.value);
};

const captureStackTrace: Model = (solver, call) => {
  solver.wrote('stack');
  const stack = solver.program.formatsStacks ? UNKNOWN : STRING;
  for (const error of argument(call, 0).objects) writeOwn(solver, error, 'stack', stack).mayBeHidden = true;
  return UNDEFINED;
};

const errorText = (solver: Solver, error: Value): Value =>
  convertContents(solver, union(getProperty(solver, error, 'name'), getProperty(solver, error, 'message')));

export const PRIMITIVES: ModelTable = {
  StringConstructor: conversion((solver, value) => withoutMarks(toText(solver, value), B.VAGUE), ofBits(B.EMPTY_TEXT)),
  NumberConstructor: conversion(toNumber, ofBits(B.ZERO)),
  BooleanConstructor: {
    ...conversion((_, value) => outcomesOf(value, 'truthy'), ofBits(B.FALSE)),
    total: true,
    classifies: { operand: 1, result: (_, value) => outcomesOf(value, 'truthy') },
  },
  SymbolConstructor: total(newSymbol),
  'SymbolConstructor.for': total((_, call) =>
    unionOf(
      (textsOf(argument(call, 0)) ?? [])
        .map((text) => ofLiteral(publicSymbol(Symbol.for(text))))
        .concat(textsOf(argument(call, 0)) ? [] : [ofBits(B.SYMBOL)]),
    ),
  ),
  'String.valueOf': unwrapping(B.STRING),
  'String.toString': unwrapping(B.STRING),
  'Number.valueOf': unwrapping(B.NUMBER),
  'Boolean.valueOf': unwrapping(B.BOOLEAN),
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
  'typeof parseInt': total(converting(NUMBER, 'string')),
  'typeof isNaN': total(converting(BOOLEAN)),
  'typeof isFinite': total(converting(BOOLEAN)),
  'JSON.stringify': stringify,
  'JSON.parse': parse,
  'ErrorConstructor.captureStackTrace': total(captureStackTrace),
  'Error.toString': {
    run: (solver, { receiver }) => errorText(solver, receiver),
    converts: (solver, error) => errorText(solver, error.value),
  },
  'Date.@@toPrimitive': { converts: () => union(STRING, NUMBER) },
};
