// Node and the page: events, and the functions that only look at what they are given.
import {
  argument,
  argumentsFrom,
  B,
  BOOLEAN,
  callValue,
  getProperty,
  handOut,
  ITEMS,
  MAP_KEYS,
  NOTHING,
  ofBits,
  only,
  outcomesOf,
  propertiesOf,
  publicSymbol,
  readSlot,
  STRING,
  textsOf,
  toPrimitive,
  truthValue,
  UNDEFINED,
  union,
  unionOf,
  UNKNOWN,
  valuesIn,
  writeSlot,
  type HeapObject,
  type Invocation,
  type Model,
  type Solver,
  type Value,
} from '../../solver/modelling.js';
import {
  accepted,
  apply,
  callback,
  converting,
  methods,
  newList,
  overObjects,
  total,
  walk,
  type ModelTable,
} from './kit.js';
import { MODULES } from './node/modules.js';

const ANY_EVENT = Symbol('listeners of an event that is not known');
const EVERY_EVENT = Symbol('all listeners');
const eventSlots = new Map<string, symbol>();

function slotsFor(event: Value): symbol[] | undefined {
  return textsOf(event)?.map(
    (name) => eventSlots.get(name) ?? eventSlots.set(name, Symbol(`listeners of ${name}`)).get(name)!,
  );
}

/** An emitter that is more than an `EventEmitter` of the program's own has events that the host emits and listens to. */
function isHosted(solver: Solver, emitter: HeapObject): boolean {
  const chain = new Set([emitter]);
  for (const link of chain) for (const prototype of solver.read(link.prototypes).objects) chain.add(prototype);
  return (
    emitter.flavor === 'declared' ||
    [...chain].some(({ flavor, provider }) => flavor === 'declared' && !provider!.shape.endsWith('EventEmitter'))
  );
}

const meetsHost = (solver: Solver, emitters: Value): boolean =>
  (emitters.bits & B.OBJECTS) !== 0 || emitters.objects.some((emitter) => isHosted(solver, emitter));

const listen: Model = (solver, call) => {
  const listener = callback(solver, call, 1);
  const slots = slotsFor(argument(call, 0));
  // Every emitter has these two events of its own.
  const isOwnEvent = textsOf(argument(call, 0))?.some((name) => name === 'newListener' || name === 'removeListener');
  if (isOwnEvent || meetsHost(solver, call.receiver)) handOut(solver, listener);
  for (const emitter of call.receiver.objects)
    for (const slot of [...(slots ?? [ANY_EVENT]), EVERY_EVENT]) writeSlot(solver, emitter, slot, listener);
  return listener === NOTHING ? NOTHING : call.receiver;
};

function listenersOf(solver: Solver, emitter: HeapObject, event: Value): Value {
  const slots = slotsFor(event);
  return only(
    unionOf((slots ? [...slots, ANY_EVENT] : [EVERY_EVENT]).map((slot) => readSlot(solver, emitter, slot))),
    B.FUNCTION,
  );
}

const emit: Model = (solver, call) => {
  if (meetsHost(solver, call.receiver)) {
    handOut(solver, argumentsFrom(call, 1));
    solver.callOutside(true);
  }
  // An error that nobody listens to is thrown.
  if (textsOf(argument(call, 0))?.includes('error') ?? true)
    solver.add(solver.thrown, only(argument(call, 1), B.OBJECTS));
  for (const emitter of call.receiver.objects) {
    callValue(solver, listenersOf(solver, emitter, argument(call, 0)), {
      receiver: emitter.value,
      args: call.args.slice(1),
      rest: call.rest,
      newTarget: undefined,
      sources: undefined,
    });
  }
  return BOOLEAN;
};

const INSPECT = publicSymbol(Symbol.for('nodejs.util.inspect.custom'));

/** Printing calls a custom inspector anywhere in a value, the accessors of an error, and conversions that a format asks for. */
function inspect(solver: Solver, call: Invocation): void {
  const values = argumentsFrom(call, 0);
  const formats =
    call.args.length + Number(call.rest !== NOTHING) > 1 &&
    (textsOf(only(argument(call, 0), B.STRING))?.some((text) => text.includes('%')) ?? true);
  if (formats) for (const hint of ['string', 'number'] as const) toPrimitive(solver, argumentsFrom(call, 1), hint);
  if (!solver.program.mentions(/inspect\.custom|toStringTag|\bget (?:name|message|stack|cause|errors)\b/)) return;
  walk(values, (object) => {
    const shown = apply(solver, getProperty(solver, object.value, INSPECT), [UNKNOWN, UNKNOWN, UNKNOWN], object.value);
    for (const key of [Symbol.toStringTag, 'name', 'message', 'stack', 'cause', 'errors'])
      getProperty(solver, object.value, key);
    const members = valuesIn(propertiesOf(solver, object.value, { stored: true }));
    return unionOf([shown, members, readSlot(solver, object, ITEMS), readSlot(solver, object, MAP_KEYS)]);
  });
}

const inspecting =
  (result: Value): Model =>
  (solver, call) => (inspect(solver, call), result);

/** Deep comparison runs the getters that it meets. */
function comparing(result: Value): Model {
  return (solver, call) => {
    inspect(solver, call);
    if (solver.program.mentions(/\bget\b/))
      walk(argumentsFrom(call, 0), (object) => valuesIn(propertiesOf(solver, object.value)));
    return result;
  };
}

/** An assertion throws its message if that is an error. */
const assertTruthy: Model = (solver, call) => {
  solver.add(solver.thrown, only(argument(call, 1), B.OBJECTS));
  return outcomesOf(argument(call, 0), 'truthy').bits & B.TRUE ? UNDEFINED : NOTHING;
};

/** A function of `path`, which throws for what is not a string. */
const onPaths: Model = (solver, call) =>
  call.args.some((_, index) => accepted(solver, call, index, B.MEMBERS & ~B.STRING, 'a string') === NOTHING)
    ? NOTHING
    : STRING;

const isBuffer = (_: Solver, value: Value): Value =>
  truthValue(
    (value.all & B.OBJECT) !== 0 && (value.bits !== 0 || value.objects.some(({ births, madeBy }) => !births || madeBy)),
    true,
  );

export const HOST: ModelTable = {
  ...methods('NodeJS.EventEmitter', {
    'on once addListener prependListener prependOnceListener': listen,
    emit,
    'off removeListener removeAllListeners setMaxListeners': total((_, { receiver }) => receiver),
    'listeners rawListeners': total((solver, call) =>
      newList(
        solver,
        'listeners',
        overObjects(call.receiver, UNKNOWN, (emitter) =>
          union(
            listenersOf(solver, emitter, argument(call, 0)),
            isHosted(solver, emitter) ? ofBits(B.FUNCTION | B.VAGUE) : NOTHING,
          ),
        ),
      ),
    ),
    listenerCount: total(() => ofBits(B.COUNT)),
  }),
  ...methods('Console', {
    'log error warn info debug trace dir table assert group groupCollapsed timeLog': total(inspecting(UNDEFINED)),
  }),
  ...methods('typeof node:util', { 'inspect format': inspecting(STRING), isDeepStrictEqual: comparing(BOOLEAN) }),
  'typeof node:assert.assert': assertTruthy,
  ...methods('typeof node:assert', {
    ok: assertTruthy,
    'equal notEqual strictEqual notStrictEqual deepEqual notDeepEqual deepStrictEqual notDeepStrictEqual':
      comparing(UNDEFINED),
  }),
  ...MODULES,
  ...methods('node:path.PlatformPath', { 'join resolve dirname extname normalize relative': onPaths }),
  'BufferConstructor.isBuffer': {
    total: true,
    classifies: { operand: 1, result: isBuffer },
    run: (solver, call) => isBuffer(solver, argument(call, 0)),
  },
  'NodeJS.Process.emitWarning': converting(UNDEFINED, 'string'),
};
