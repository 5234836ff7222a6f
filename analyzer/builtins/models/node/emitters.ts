// `EventEmitter`. The listeners of an emitter that only the program has are followed by event, from `on` to `emit`.
import {
  argument,
  argumentsFrom,
  B,
  BOOLEAN,
  callValue,
  COUNT,
  getFromObject,
  getProperty,
  handOut,
  invocation,
  keepObjects,
  NOTHING,
  NUMBER,
  ofBits,
  ofLiteral,
  only,
  QUIET,
  readSlot,
  textsOf,
  union,
  unionOf,
  UNKNOWN,
  writeSlot,
  type HeapObject,
  type Invocation,
  type Model,
  type Solver,
  type Value,
} from '../../../solver/modelling.js';
import {
  areListenersRead,
  giveError,
  isCautious,
  isSharedWithHost,
  ours,
  release,
  shareWithHost,
} from '../../host-exchange.js';
import { apply, callback, methods, newList, overObjects, total, type ModelTable } from '../kit.js';

const ANY_EVENT = Symbol('listeners of an event that is not known');
const EVERY_EVENT = Symbol('all listeners');
/** The listeners that remove themselves. */
const ONCE = Symbol('listeners for one event');
const eventSlots = new Map<string, symbol>();

const SOME_EVENT = ofBits(B.STRING | B.SYMBOL | B.VAGUE);
const SOME_FUNCTION = ofBits(B.FUNCTION | B.VAGUE);

function slotsFor(event: Value): symbol[] | undefined {
  return textsOf(event)?.map(
    (name) => eventSlots.get(name) ?? eventSlots.set(name, Symbol(`listeners of ${name}`)).get(name)!,
  );
}

/** The host emits and listens to an emitter of its own, one of a class of its own, and one that it has been given. */
function isHosted(solver: Solver, emitter: HeapObject): boolean {
  const chain = new Set([emitter]);
  for (const link of chain) for (const prototype of solver.read(link.prototypes).objects) chain.add(prototype);
  return (
    emitter.flavor === 'declared' ||
    isSharedWithHost(solver, emitter) ||
    [...chain].some(({ flavor, provider }) => flavor === 'declared' && !provider!.shape.endsWith('EventEmitter'))
  );
}

function meetsHost(solver: Solver, emitters: Value): boolean {
  const meets =
    (emitters.bits & B.OBJECTS) !== 0 ||
    emitters.objects.some((emitter) => isHosted(solver, emitter)) ||
    (solver.settings.outside === 'hostile' && areListenersRead(solver));
  if (meets) solver.callOutside(true);
  return meets;
}

function listenersOf(solver: Solver, emitter: HeapObject, event: Value): Value {
  const slots = slotsFor(event);
  return only(
    unionOf((slots ? [...slots, ANY_EVENT] : [EVERY_EVENT]).map((slot) => readSlot(solver, emitter, slot))),
    B.FUNCTION,
  );
}

/** An emitter's methods call each other through `this`, and so run what the program has put in their place. */
function callOverride(solver: Solver, emitter: HeapObject, name: string, args: Value[]): boolean {
  const method = only(getFromObject(solver, emitter, name), B.FUNCTION);
  const overrides = keepObjects(method, ({ flavor }) => flavor !== 'declared');
  if (overrides.all & B.FUNCTION) apply(solver, overrides, args, emitter.value);
  return (overrides.all & B.FUNCTION) !== 0;
}

/** Emits one of the two events that every emitter has of its own. */
function announce(solver: Solver, emitter: HeapObject, change: string, event: Value, listener: Value): void {
  const name = ofLiteral(change);
  // By contract, a listener to an event that is not known is no listener to these.
  const listeners =
    solver.settings.outside === 'hostile'
      ? listenersOf(solver, emitter, name)
      : readSlot(solver, emitter, slotsFor(name)![0]);
  if (!(listeners.all & B.FUNCTION)) return;
  apply(solver, listeners, [event, listener], emitter.value);
  callOverride(solver, emitter, 'emit', [name, event, listener]);
}

function noteRemoval(solver: Solver, emitter: HeapObject, listeners: Value): void {
  if (listeners === NOTHING) return;
  callOverride(solver, emitter, 'removeListener', [SOME_EVENT, union(listeners, SOME_FUNCTION)]);
  announce(solver, emitter, 'removeListener', SOME_EVENT, listeners);
}

/** A method that adds a listener. One that adds it for one event passes a wrapper on to the method `through`. */
function listening(through?: string): Model {
  return (solver, call) => {
    const [event, listener] = [argument(call, 0), callback(solver, call, 1)];
    if (listener === NOTHING) return NOTHING;
    // What gets a listener also gets the emitter, as its receiver.
    if (meetsHost(solver, call.receiver))
      release(solver, isCautious(solver) ? union(listener, call.receiver) : listener);
    for (const emitter of call.receiver.objects) {
      for (const slot of [...(slotsFor(event) ?? [ANY_EVENT]), EVERY_EVENT]) writeSlot(solver, emitter, slot, listener);
      if (through) writeSlot(solver, emitter, ONCE, listener);
      if (through && callOverride(solver, emitter, through, [event, SOME_FUNCTION])) handOut(solver, listener);
      announce(solver, emitter, 'newListener', event, listener);
    }
    return call.receiver;
  };
}

const removeListener: Model = (solver, call) => {
  meetsHost(solver, call.receiver);
  for (const emitter of call.receiver.objects)
    announce(solver, emitter, 'removeListener', argument(call, 0), argument(call, 1));
  return call.receiver;
};

const removeAllListeners: Model = (solver, { receiver }) => {
  meetsHost(solver, receiver);
  for (const emitter of receiver.objects) {
    noteRemoval(solver, emitter, readSlot(solver, emitter, EVERY_EVENT));
    if (listenersOf(solver, emitter, ofLiteral('removeListener')) !== NOTHING)
      callOverride(solver, emitter, 'removeAllListeners', [SOME_EVENT]);
  }
  return receiver;
};

const emit: Model = (solver, call) => {
  const event = argument(call, 0);
  const isError = textsOf(event)?.includes('error');
  if (meetsHost(solver, call.receiver)) {
    handOut(solver, argumentsFrom(call, 1));
    if (isError) giveError(solver, argument(call, 1));
  }
  // An error that nobody listens to is thrown.
  if (isError ?? true) solver.add(solver.thrown, only(argument(call, 1), B.OBJECTS));
  for (const emitter of call.receiver.objects) {
    noteRemoval(solver, emitter, readSlot(solver, emitter, ONCE));
    callValue(solver, listenersOf(solver, emitter, event), invocation(emitter.value, call.args.slice(1), call.rest));
  }
  return BOOLEAN;
};

/** With `captureRejections`, given as an option or set on the class, the emitter itself emits 'error'. */
function setUp(solver: Solver, call: Invocation): void {
  const option = getProperty(solver, only(argument(call, 0), B.OBJECTS), 'captureRejections');
  const [events] = solver.library.module({ kind: 'builtin', name: 'events' })!.objects;
  solver.read(events.state);
  const isAsked = option.all & B.TRUE && (!(option.bits & B.VAGUE) || isCautious(solver));
  if (isAsked || events.fields.get('captureRejections')?.written) shareWithHost(solver, ours(call.receiver));
}

const listeners =
  (wrappers: boolean): Model =>
  (solver, call) =>
    newList(
      solver,
      'listeners',
      overObjects(call.receiver, UNKNOWN, (emitter) => {
        const wrapped = wrappers ? readSlot(solver, emitter, ONCE) : NOTHING;
        handOut(solver, wrapped);
        const hasOthers = wrapped !== NOTHING || isHosted(solver, emitter);
        return union(listenersOf(solver, emitter, argument(call, 0)), hasOthers ? SOME_FUNCTION : NOTHING);
      }),
    );

export const EMITTERS: ModelTable = {
  'typeof node:events.EventEmitter': {
    run: (solver, call) => (setUp(solver, call), QUIET),
    construct: (solver, call) => (setUp(solver, call), call.receiver),
  },
  ...methods('NodeJS.EventEmitter', {
    'on addListener prependListener': listening(),
    once: listening('on'),
    prependOnceListener: listening('prependListener'),
    emit,
    'off removeListener': removeListener,
    removeAllListeners,
    setMaxListeners: (_, { receiver }) => receiver,
    getMaxListeners: total(() => NUMBER),
    listeners: total(listeners(false)),
    rawListeners: total(listeners(true)),
    listenerCount: total(() => COUNT),
    eventNames: total((solver) => newList(solver, 'names', SOME_EVENT)),
  }),
};
