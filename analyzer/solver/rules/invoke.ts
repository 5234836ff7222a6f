// The atoms `invoke` and `new`, and the `return` that answers them.
import { isReceiver, type Atom } from '../../clauses/clause.js';
import { is, type InstructionOf } from '../../ssa/form.js';
import { unsearchedReceivers } from '../engine/differences.js';
import { RESUMED, SUSPENDS } from '../engine/states.js';
import { callObject, callSuper, callUnknown, callValue, constructValue } from '../semantics/calls.js';
import { readSlot, writeSlot } from '../semantics/fields.js';
import { handWrittenIterators, iterate, spread } from '../semantics/iteration.js';
import { allocate, inherit } from '../semantics/objects.js';
import { awaited, fulfil, newPromise } from '../semantics/promises.js';
import { getProperty } from '../semantics/properties.js';
import type { Solver } from '../semantics/solver.js';
import * as B from '../values/bits.js';
import { DELEGATE_RESULTS, ITEMS, OUTCOME, SENT, Slot, type HeapObject } from '../values/heap.js';
import { invocation, withReceiver, type Invocation } from '../values/invocation.js';
import type { Goal } from '../values/runners.js';
import {
  isOnly,
  keepObjects,
  makeValue,
  NOTHING,
  ofBits,
  only,
  replaceBits,
  UNDEFINED,
  union,
  unionOf,
  UNKNOWN,
  UNKNOWN_OBJECT,
  without,
  type Value,
} from '../values/value.js';

/** Appends the items of a spread to the arguments of a call. */
function withSpread(
  solver: Solver,
  args: readonly Value[],
  iterable: Value,
): { args: Value[]; rest: Value; isExact: boolean } {
  const { items, rest } = spread(solver, iterable);
  const isExact = rest === NOTHING && items.every(({ bits }) => !(bits & B.ABSENT));
  return { args: [...args, ...items.map((item) => replaceBits(item, B.ABSENT, B.GAP))], rest, isExact };
}

function invocationOf(solver: Solver, goal: Goal, { op, inputs }: InstructionOf<'call'>, receiver: Value): Invocation {
  const end = op.mode === 'super' ? inputs.length - 1 : inputs.length;
  const newTarget = op.mode === 'super' ? goal.values[inputs[end].id] : undefined;
  if (!op.spreads) {
    const args = new Array<Value>(end - 2);
    for (let index = 2; index < end; index++) args[index - 2] = goal.values[inputs[index].id];
    return { receiver, args, rest: NOTHING, newTarget, sources: inputs.slice(1, end) };
  }
  let args: Value[] = [];
  let rest = NOTHING;
  let isExact = true;
  for (let index = 2; index < end; index++) {
    const value = goal.values[inputs[index].id];
    if (op.spreads[index - 2] && isExact) {
      ({ args, rest, isExact } = withSpread(solver, args, value));
      if (!isExact && index < end - 1)
        rest = union(rest, without(unionOf(args.splice(args.findIndex(({ bits }) => bits & B.GAP) >>> 0)), B.GAP));
    } else if (isExact) args.push(value);
    else rest = union(rest, op.spreads[index - 2] ? iterate(solver, value) : value);
  }
  return { receiver, args, rest, newTarget, sources: inputs.slice(1, op.spreads.indexOf(true) + 2) };
}

const PRIMITIVE_GROUPS = [B.OBJECTS, B.STRING, B.NUMBER, B.BOOLEAN | B.BIGINT | B.SYMBOL];

/** The receivers on which each method is found. An unknown method is under `undefined`. */
function findMethods(
  solver: Solver,
  method: InstructionOf<'load'>,
  receiver: Value,
): Map<HeapObject | undefined, Value> {
  const [unsearched, receivers] = unsearchedReceivers(solver, receiver);
  const found = new Map<HeapObject | undefined, Value[]>();
  const note = (callee: HeapObject | undefined, part: Value): void => {
    if (!found.get(callee)?.push(part)) found.set(callee, [part]);
  };
  const search = (part: Value): void => {
    if (part === NOTHING) return;
    const { bits, objects } = getProperty(solver, part, method.op.name!);
    if (bits & B.FUNCTION) note(undefined, part);
    for (let index = 0; index < objects.length; index++) note(objects[index], part);
  };
  solver.reread(
    method,
    () => {
      const others = makeValue(unsearched.bits, unsearched.literals, []);
      if (others !== NOTHING) for (const kinds of PRIMITIVE_GROUPS) search(only(others, kinds));
      for (const { value } of unsearched.objects) search(value);
    },
    unsearched,
  );
  for (const [callee, parts] of found) receivers.set(callee, union(receivers.get(callee) ?? NOTHING, unionOf(parts)));
  return receivers;
}

/** Each method is called with just the receivers that have it. */
function callMethod(solver: Solver, method: InstructionOf<'load'>, callee: Value, call: Invocation): Value {
  const receivers = findMethods(solver, method, call.receiver);
  const isUnknown = callee.bits & B.FUNCTION;
  let result = isUnknown ? callUnknown(solver, withReceiver(call, receivers.get(undefined) ?? NOTHING)) : NOTHING;
  // An unknown callee may have absorbed the methods of known receivers, which unknown code has not been given.
  for (const object of isUnknown ? new Set([...callee.objects, ...receivers.keys()]) : callee.objects) {
    // Where a test or a write has shown what the method is, the heap need not agree yet.
    if (object)
      result = union(result, callObject(solver, object, withReceiver(call, receivers.get(object) ?? call.receiver)));
  }
  return result;
}

// x = f.call(r, a₁…aₙ)  ⟹  ∀ g ∈ ⟦f⟧: ⟦r⟧ ⊆ goal(g).receiver, ⟦aᵢ⟧ ⊆ goal(g).args[i], goal(g).result ⊆ ⟦x⟧
export function invoke(solver: Solver, goal: Goal, atom: InstructionOf<'call'>): Value {
  const calleeAtom = atom.inputs[0];
  const receiverAtom = atom.inputs[1];
  const callee = goal.values[calleeAtom.id];
  const method = calleeAtom.root;
  const isMethod =
    atom.op.mode === 'call' &&
    is(method, 'load') &&
    method.inputs[0].root === receiverAtom.root &&
    receiverAtom.kind !== 'constant';
  // The method was read from the receiver, so that is not nullish.
  const receiver = isMethod ? without(goal.values[receiverAtom.id], B.NULLISH) : goal.values[receiverAtom.id];
  const call = invocationOf(solver, goal, atom, receiver);
  if (atom.op.mode !== 'call')
    return atom.op.mode === 'new' ? constructValue(solver, callee, call) : callSuper(solver, callee, call);
  const hasChoice =
    callee.objects.length + (callee.bits & B.FUNCTION ? 1 : 0) > 1 ||
    (!isOnly(callee, B.FUNCTION) && receiver.objects.length !== 1);
  if (!isMethod || !hasChoice || method.op.name === undefined || call.args.includes(NOTHING))
    return callValue(solver, callee, call);
  if (!isOnly(callee, B.FUNCTION)) solver.mayThrow();
  return callMethod(solver, method, callee, call);
}

/** An async function gives its promise, and a generator function its generator, before the body has run. */
export function makeProduct(solver: Solver, goal: Goal): void {
  const { code } = goal.clause;
  if (goal.product || (!code.isAsync && !code.isGenerator)) return;
  goal.product = code.isGenerator ? allocate(solver, 'generator', B.OBJECT, undefined) : newPromise(solver, 'promise');
  if (code.isGenerator) {
    goal.product.generator = goal;
    const prototype = getProperty(solver, goal.closure!.value, 'prototype');
    const fallback = solver.library.prototypeOf(code.isAsync ? 'AsyncGenerator' : 'Generator').value;
    inherit(solver, goal.product, union(only(prototype, B.OBJECTS), prototype.all & B.PRIMITIVES ? fallback : NOTHING));
  }
  solver.add(goal.result, goal.product.value);
}

function reportOutcomes(solver: Solver, goal: Goal, inputs: readonly Atom[], value: Value): void {
  const outcomes = (goal.outcomes ??= inputs.slice(1).map(() => [new Slot(undefined), new Slot(undefined)]));
  const isUnsure = value.bits & B.HOSTED;
  outcomes.forEach(([falsy, truthy], index) => {
    const version = goal.values[inputs[index + 1].id];
    if (value.all & B.FALSY || isUnsure) solver.add(falsy, version);
    if (value.all & B.TRUTHY || isUnsure) solver.add(truthy, version);
  });
}

/** A constructor that gives its own receiver gives undefined here, so that each caller gets back just its own object. */
function constructed(goal: Goal, [returned, instance]: readonly Atom[]): Value {
  const value = goal.values[returned.id];
  if (isReceiver(returned) && !goal.clause.code.derived) return UNDEFINED;
  if (!goal.clause.code.derived || !(value.all & B.UNDEFINEDS || isReceiver(returned))) return value;
  const built = goal.values[instance.id];
  const others = keepObjects(built, (object) => !goal.receiver.value.objects.includes(object));
  return union(
    union(isReceiver(returned) ? NOTHING : only(value, B.OBJECTS), others),
    others === built ? NOTHING : UNDEFINED,
  );
}

// return a  ⟹  ⟦a⟧ ⊆ goal.result, or the outcome of its promise or generator
export function giveResult(solver: Solver, goal: Goal, { inputs }: Atom): void {
  const value = goal.values[inputs[0].id];
  const { code } = goal.clause;
  if (code.isGenerator) writeSlot(solver, goal.product!, OUTCOME, code.isAsync ? awaited(solver, value) : value);
  else if (code.isAsync) fulfil(solver, goal.product!, value);
  else if (goal.constructs) solver.add(goal.result, constructed(goal, inputs));
  else {
    if (inputs.length > 1 && !code.derived) reportOutcomes(solver, goal, inputs, value);
    solver.add(goal.result, value);
  }
}

/** The code after an `await` is solved only once the caller's has been, since that is when it runs. */
export function suspend(solver: Solver, goal: Goal): boolean {
  const { task } = solver;
  const state = solver.flags[task];
  solver.mark(SUSPENDS);
  solver.mayThrow();
  if (state & RESUMED || goal.clause.code.kind === 'module') return true;
  if (!(state & SUSPENDS)) {
    solver.afterwards(() => {
      solver.flags[task] |= RESUMED;
      solver.wake(task);
    });
  }
  return false;
}

// x = yield a  ⟹  ⟦a⟧ ⊆ generator.items, generator.sent ⊆ ⟦x⟧
export function yieldValue(solver: Solver, goal: Goal, value: Value, delegates: boolean): Value {
  const generator = goal.product!;
  const { isAsync } = goal.clause.code;
  const sent = readSlot(solver, generator, SENT);
  solver.mark(SUSPENDS);
  solver.mayThrow();
  writeSlot(
    solver,
    generator,
    ITEMS,
    delegates ? iterate(solver, value, isAsync, union(sent, UNDEFINED)) : isAsync ? awaited(solver, value) : value,
  );
  if (!delegates) return sent;
  // `yield*` passes `throw` and `return` on to the inner iterator, and the results of that one back as they are.
  const iterators = union(handWrittenIterators(solver, value, isAsync), ofBits(value.bits & B.OBJECTS));
  if (iterators !== NOTHING) {
    writeSlot(solver, generator, ITEMS, callUnknown(solver, invocation(iterators, [sent])));
    writeSlot(solver, generator, DELEGATE_RESULTS, UNKNOWN_OBJECT);
    return UNKNOWN;
  }
  for (const delegate of value.objects)
    if (delegate.generator)
      writeSlot(solver, generator, DELEGATE_RESULTS, readSlot(solver, delegate, DELEGATE_RESULTS));
  // `yield*` gives what the inner iterator returns.
  const returned = value.objects.map((inner) =>
    inner.generator
      ? readSlot(solver, inner, OUTCOME)
      : inner.kind === B.ARRAY
        ? UNDEFINED
        : unknownResult(solver, inner),
  );
  return union(unionOf(returned), value.all & B.PRESENT_PRIMITIVES ? UNDEFINED : NOTHING);
}

/** What a hand-written iterator returns is not followed, so its objects must count as escaped. */
function unknownResult(solver: Solver, iterable: HeapObject): Value {
  const isBuiltIn = getProperty(solver, iterable.value, Symbol.iterator).objects.every(
    ({ flavor }) => flavor === 'built-in',
  );
  if (isBuiltIn || !solver.atom!.users) return UNDEFINED;
  return callUnknown(solver, {
    receiver: iterable.value,
    args: [],
    rest: NOTHING,
    newTarget: undefined,
    sources: undefined,
  });
}
