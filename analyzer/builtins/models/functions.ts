// `call`, `apply` and `bind`, and code that is made from text.
import {
  allocateNative,
  argument,
  argumentsFrom,
  B,
  BOOLEAN,
  BOUND_TARGET,
  callValue,
  constructObject,
  constructValue,
  getProperty,
  handOut,
  inherit,
  isIntercepted,
  isList,
  keepObjects,
  meetProxies,
  NOTHING,
  ofBits,
  only,
  positionsOf,
  readSlot,
  replaceBits,
  STRING,
  textsOf,
  union,
  unionOf,
  UNKNOWN,
  withBits,
  writeSlot,
  type HeapObject,
  type Invocation,
  type Model,
  type Solver,
  type Value,
} from '../../solver/modelling.js';
import { converting, elementsOf, gives, methods, type ModelTable } from './kit.js';

const BOUND_RECEIVER = Symbol('bound receiver');
const BOUND_REST = Symbol('bound rest');
const BOUND_ARGUMENTS = [0, 1, 2, 3, 4, 5].map((index) => Symbol(`bound argument ${index}`));

/** The arguments that `apply` takes from an array-like object. */
export function argumentList(solver: Solver, list: Value): Pick<Invocation, 'args' | 'rest'> {
  const parts = list.objects.filter(isList).map((object) => positionsOf(solver, object));
  const others = keepObjects(only(list, B.OBJECTS), (object) => !isList(object));
  if (others !== NOTHING || list.all & B.NULLISH)
    parts.push({ items: [], rest: replaceBits(elementsOf(solver, others), B.ABSENT, B.QUIET) });
  const length = Math.max(0, ...parts.map(({ items }) => items.length));
  const at = (index: number): Value =>
    unionOf(parts.map(({ items, rest }) => items[index] ?? withBits(rest, B.ABSENT)));
  return {
    args: Array.from({ length }, (_, index) => replaceBits(at(index), B.ABSENT, B.GAP)),
    rest: unionOf(parts.map(({ rest }) => rest)),
  };
}

function withBoundArguments(solver: Solver, bound: HeapObject, count: number, call: Invocation): Invocation {
  const fixed = BOUND_ARGUMENTS.slice(0, count).map((slot) => readSlot(solver, bound, slot));
  const more = readSlot(solver, bound, BOUND_REST);
  const receiver = readSlot(solver, bound, BOUND_RECEIVER);
  const shifted =
    more === NOTHING
      ? { args: [...fixed, ...call.args], rest: call.rest }
      : { args: fixed, rest: union(more, argumentsFrom(call, 0)) };
  return { ...shifted, receiver, newTarget: undefined, sources: undefined };
}

/** A subclass of a bound function, or `Reflect.construct`, chooses the new object's prototype. */
function constructTarget(solver: Solver, bound: HeapObject, call: Invocation, newTarget: Value): Value {
  const target = readSlot(solver, bound, BOUND_TARGET);
  const others = keepObjects(newTarget, (object) => object !== bound);
  const made = target.objects.map((callee) =>
    others === NOTHING ? NOTHING : constructObject(solver, callee, call, others),
  );
  return union(constructValue(solver, target, call), unionOf(made));
}

const bind: Model = (solver, call) => {
  const given = call.args.slice(1);
  const uncertain = given.findIndex(({ bits }) => bits & (B.GAP | B.ABSENT));
  const count = Math.min(uncertain < 0 ? given.length : uncertain, BOUND_ARGUMENTS.length);
  const bound = allocateNative(solver, `bound ${count}`, (self) => ({
    name: 'bound function',
    forwards: true,
    run: (_, inner) =>
      callValue(solver, readSlot(solver, self, BOUND_TARGET), withBoundArguments(solver, self, count, inner)),
    construct: (_, inner) =>
      constructTarget(solver, self, withBoundArguments(solver, self, count, inner), inner.newTarget!),
  }));
  writeSlot(solver, bound, BOUND_TARGET, only(call.receiver, B.FUNCTION));
  inherit(solver, bound, unionOf(call.receiver.objects.map(({ prototypes }) => solver.read(prototypes))));
  // The bound function's own are made from these, which may be getters.
  for (const name of ['length', 'name']) if (isIntercepted(solver, name)) getProperty(solver, call.receiver, name);
  writeSlot(solver, bound, BOUND_RECEIVER, argument(call, 0));
  writeSlot(solver, bound, BOUND_REST, argumentsFrom(call, count + 1));
  for (let index = 0; index < count; index++) writeSlot(solver, bound, BOUND_ARGUMENTS[index], given[index]);
  return bound.value;
};

function fromText(result: Value, reason: string): Model {
  return (solver, call) => {
    converting(STRING, 'string')(solver, call);
    // The function is an instance of the subclass that `new` was applied to.
    if (call.newTarget) handOut(solver, call.receiver);
    solver.losses.set(solver.task, reason);
    solver.callOutside();
    return result;
  };
}

const anyFunction = fromText(ofBits(B.FUNCTION | B.VAGUE), 'Function makes code from text');

/** `Function('return this')()` is an old way to the global object, and what is written there must be followed. */
const functionFromText: Model = (solver, call) => {
  const made = anyFunction(solver, call);
  if (!textsOf(argument(call, 0))?.some((text) => /^\s*return this;?\s*$/.test(text))) return made;
  const getter = allocateNative(solver, 'global', () => ({
    name: 'anonymous',
    run: () => solver.library.global.value,
  }));
  return union(made, getter.value);
};

export const FUNCTIONS: ModelTable = {
  FunctionConstructor: { run: functionFromText, construct: functionFromText },
  'typeof eval': fromText(UNKNOWN, 'eval runs code from text'),
  ...methods('Function', {
    call: {
      forwards: true,
      run: (solver, call) =>
        callValue(solver, call.receiver, {
          ...call,
          receiver: argument(call, 0),
          args: call.args.slice(1),
          sources: call.sources?.slice(1),
        }),
    },
    apply: {
      forwards: true,
      run: (solver, call) =>
        callValue(solver, call.receiver, {
          ...argumentList(solver, argument(call, 1)),
          receiver: argument(call, 0),
          newTarget: undefined,
          sources: call.sources?.slice(1, 2),
        }),
    },
    bind: { total: true, run: bind },
    toString: { ...gives(STRING), converts: () => STRING },
    '@@hasInstance': (solver, call) => (
      getProperty(solver, call.receiver, 'prototype'),
      meetProxies(solver, argument(call, 0)),
      BOOLEAN
    ),
  }),
};
