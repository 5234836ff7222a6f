// The functions that print or compare what they are given, and the program's code that they run on the way.
import {
  argument,
  argumentsFrom,
  B,
  BOOLEAN,
  getProperty,
  isIntercepted,
  ITEMS,
  MAP_KEYS,
  mayHaveMethod,
  NOTHING,
  only,
  OUTCOME,
  outcomesOf,
  propertiesOf,
  publicSymbol,
  readSlot,
  STRING,
  textsOf,
  toPrimitive,
  UNDEFINED,
  union,
  unionOf,
  UNKNOWN,
  valuesIn,
  type HeapObject,
  type Invocation,
  type Model,
  type Solver,
  type Value,
} from '../../../solver/modelling.js';
import { ours, release } from '../../host-exchange.js';
import { apply, methods, total, walk, type ModelTable } from '../kit.js';

const INSPECT = publicSymbol(Symbol.for('nodejs.util.inspect.custom'));
/** Printing reads these even where they are accessors. */
const READ_KEYS = [Symbol.toStringTag, 'name', 'message', 'stack', 'cause', 'errors', 'constructor', 'href'];

const globalNamed = (solver: Solver, name: string): Value => getProperty(solver, solver.library.global.value, name);

function partsShown(solver: Solver, object: HeapObject, runsGetters: boolean): Value {
  const { value } = object;
  const shown = apply(solver, getProperty(solver, value, INSPECT), [UNKNOWN, UNKNOWN, UNKNOWN], value);
  for (const key of READ_KEYS) getProperty(solver, value, key);
  const constructors = ours(getProperty(solver, value, 'constructor'));
  getProperty(solver, constructors, 'name');
  if (mayHaveMethod(solver, Symbol.hasInstance))
    apply(solver, ours(getProperty(solver, constructors, Symbol.hasInstance)), [value], constructors);
  const properties = propertiesOf(solver, value, { stored: !runsGetters });
  const underSymbols = [...properties.named].flatMap(([key, member]) => (typeof key === 'symbol' ? [member] : []));
  const contents = [ITEMS, MAP_KEYS, OUTCOME].map((slot) => readSlot(solver, object, slot));
  return unionOf([shown, valuesIn(properties), properties.anySymbol, ...underSymbols, ...contents]);
}

/** Printing calls a custom inspector anywhere in a value, and the accessors that name an object or an error. */
function inspect(solver: Solver, values: Value, runsGetters = false): void {
  if (!(values.all & B.OBJECTS)) return;
  const hasHooks =
    runsGetters ||
    mayHaveMethod(solver, INSPECT) ||
    mayHaveMethod(solver, Symbol.hasInstance) ||
    READ_KEYS.some((key) => isIntercepted(solver, key));
  const reached = hasHooks ? walk(values, (object) => partsShown(solver, object, runsGetters)) : values;
  if (reached.bits & B.OBJECTS && solver.settings.outside === 'hostile') solver.callOutside(true);
}

/** The arguments from `start` on: a format, and the values that it may ask to convert. */
function format(solver: Solver, call: Invocation, start: number): void {
  inspect(solver, argumentsFrom(call, start));
  const [pattern, values] = [only(argument(call, start), B.STRING), argumentsFrom(call, start + 1)];
  if (pattern === NOTHING || values === NOTHING) return;
  const asks = (directive: RegExp): boolean => textsOf(pattern)?.some((text) => directive.test(text)) ?? true;
  if (asks(/%[sdif]/)) for (const hint of ['string', 'number'] as const) toPrimitive(solver, values, hint);
  if (asks(/%j/)) apply(solver, getProperty(solver, globalNamed(solver, 'JSON'), 'stringify'), [values]);
}

/** A value, and the options that say how to show it. */
function inspectWithOptions(solver: Solver, call: Invocation): void {
  const options = only(argument(call, 1), B.OBJECT);
  inspect(solver, argument(call, 0), (getProperty(solver, options, 'getters').all & B.TRUTHY) !== 0);
  for (const name of ['sorted', 'stylize']) release(solver, only(getProperty(solver, options, name), B.FUNCTION));
}

/** The console writes through methods that the program can replace. Whatever it has put there has been handed out. */
function writeOut(solver: Solver, { receiver }: Invocation): void {
  if (solver.program.project.environment === 'browser') return;
  const isReplaced = (owners: () => Value, name: string): boolean =>
    mayHaveMethod(solver, name) && getProperty(solver, owners(), name).objects.some(({ flavor }) => flavor === 'plain');
  const streams = (): Value =>
    unionOf(['stdout', 'stderr'].map((name) => getProperty(solver, globalNamed(solver, 'process'), name)));
  if (
    receiver.objects.some(({ madeBy }) => madeBy?.flavor === 'declared') ||
    ['write', '_write', '_writev'].some((name) => isReplaced(streams, name)) ||
    ['log', 'warn', 'error'].some((name) => isReplaced(() => globalNamed(solver, 'console'), name))
  )
    solver.callOutside(true);
}

function printing(show: (solver: Solver, call: Invocation) => void): ModelTable[string] {
  return total((solver, call) => (show(solver, call), writeOut(solver, call), UNDEFINED));
}

function showTable(solver: Solver, call: Invocation): void {
  inspect(solver, argumentsFrom(call, 0), true);
  toPrimitive(solver, valuesIn(propertiesOf(solver, only(argument(call, 1), B.ARRAY))), 'string');
}

/** A comparison runs the getters that it meets, and so does the message of its failure. */
function comparing(result: Value, converts = false): Model {
  return (solver, call) => {
    const operands = union(argument(call, 0), argument(call, 1));
    inspect(solver, operands, true);
    if (converts) toPrimitive(solver, operands, 'default');
    failWith(solver, argument(call, 2));
    return result;
  };
}

/** An assertion throws its message if that is an error. */
function failWith(solver: Solver, message: Value): void {
  solver.add(solver.thrown, only(message, B.OBJECTS));
  toPrimitive(solver, message, 'string');
}

const assertTruthy: Model = (solver, call) => {
  failWith(solver, argument(call, 1));
  return outcomesOf(argument(call, 0), 'truthy').bits & B.TRUE ? UNDEFINED : NOTHING;
};

export const PRINTING: ModelTable = {
  ...methods('Console', {
    'log error warn info debug trace group groupCollapsed dirxml': printing((solver, call) => format(solver, call, 0)),
    assert: printing((solver, call) => (toPrimitive(solver, argument(call, 1), 'string'), format(solver, call, 1))),
    timeLog: printing((solver, call) => (toPrimitive(solver, argument(call, 0), 'string'), format(solver, call, 1))),
    dir: printing(inspectWithOptions),
    table: printing(showTable),
  }),
  ...methods('typeof node:util', {
    inspect: (solver, call) => (inspectWithOptions(solver, call), STRING),
    format: (solver, call) => (format(solver, call, 0), STRING),
    isDeepStrictEqual: comparing(BOOLEAN),
  }),
  'typeof node:assert.assert': assertTruthy,
  ...methods('typeof node:assert', {
    ok: assertTruthy,
    'equal notEqual': comparing(UNDEFINED, true),
    'strictEqual notStrictEqual deepEqual notDeepEqual deepStrictEqual notDeepStrictEqual': comparing(UNDEFINED),
  }),
};
