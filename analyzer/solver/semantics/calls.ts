// Calls and `new`: arguments flow into a goal, and its result flows back.
import { clauseOf, isAllocation, type Atom } from '../../clauses/clause.js';
import type { SsaFunction } from '../../ssa/form.js';
import { appended } from '../../ssa/lists.js';
import { allowance, chooseGoal, generalGoal, goalsOf, regrow } from '../engine/tabling.js';
import * as B from '../values/bits.js';
import { Slot, type HeapObject } from '../values/heap.js';
import { argumentsFrom, mergeInvocations, passedAt, withReceiver, type Invocation } from '../values/invocation.js';
import type { Native } from '../values/natives.js';
import { Goal, Job, type Link } from '../values/runners.js';
import {
  ABSENT,
  isOnly,
  NOTHING,
  ofLiteral,
  only,
  union,
  unionOf,
  UNKNOWN,
  UNKNOWN_OBJECT,
  withBits,
  type Value,
} from '../values/value.js';
import { markCallbacks } from './callbacks.js';
import { handOut } from './escape.js';
import { givenFor } from './hosted.js';
import { allocate, bornHere, inherit, newObject } from './objects.js';
import { getProperty, toObject } from './properties.js';
import type { Solver } from './solver.js';

const MAX_ARGUMENTS = 16;
const MAX_INSTANCES_PER_SITE = 4;
const MAX_NATIVE_DEPTH = 6;
/** Each time that the budget of reads is spent, this falls by one. */
const MAX_DEFERRALS = 3;
/** A small function that stores under a key that it is given is solved for each key, up to this many. */
const MAX_KEYS = { count: 400, atoms: 150 };

function enter(solver: Solver, goal: Goal, call: Invocation): void {
  const { arity, variadic } = goal.clause;
  const isNew = goal.receiver.value === NOTHING;
  const count = variadic ? Math.max(arity, goal.args.length, Math.min(call.args.length, MAX_ARGUMENTS)) : arity;
  if (variadic) goal.more ??= new Slot(undefined);
  while (goal.args.length < count) {
    const slot = new Slot(undefined);
    // The calls so far did not pass this argument, unless by a spread.
    if (!isNew) slot.value = union(ABSENT, goal.more!.value);
    goal.args = appended(goal.args, slot);
    if (goal.more) solver.wakeReaders(goal.more);
  }
  solver.add(goal.receiver, call.receiver);
  for (let index = 0; index < count; index++) solver.add(goal.args[index], passedAt(call, index));
  if (goal.more) solver.add(goal.more, argumentsFrom(call, count));
  if (call.newTarget) solver.add((goal.newTarget ??= new Slot(undefined)), call.newTarget);
  solver.reach(goal.base);
}

/** The functions that a framework binds, with the objects that it binds them to. */
export class BoundMethods extends Map<HeapObject, Value> {}

/** Sloppy code gets the global object for a missing receiver, and an object for a primitive one. */
function boundReceiver(solver: Solver, closure: HeapObject, call: Invocation): Invocation {
  const { receiver } = call;
  const code = closure.code!;
  if (code.kind === 'arrow' || (!call.newTarget && !clauseOf(code).usesReceiver))
    return receiver === ABSENT ? call : withReceiver(call, ABSENT);
  const owner = receiver.all & B.NULLISH ? solver.table(BoundMethods).get(closure) : undefined;
  if (owner) return withReceiver(call, union(only(receiver, B.OBJECTS), owner));
  if (code.strict || isOnly(receiver, B.OBJECTS)) return call;
  const global =
    receiver.all & B.NULLISH && !(receiver.bits & B.OBJECT) ? solver.library.globalThisOf(code.module.file) : NOTHING;
  return withReceiver(call, union(toObject(solver, receiver), global));
}

/** The `caller` of a sloppy function is unknown, and is the function that is calling it. */
function exposeCaller(solver: Solver, { caller, closure }: Link): void {
  if (!closure.code!.strict && caller instanceof Goal && caller.closure) handOut(solver, caller.closure.value);
}

/** For a read of `caller`. The calls that are found later see for themselves that it has been read. */
export function exposeCallers(solver: Solver, functions: Value): void {
  for (const { code } of functions.objects)
    for (const { callers } of code ? goalsOf(solver, code) : []) for (const link of callers) exposeCaller(solver, link);
}

function linkTo(solver: Solver, closure: HeapObject, call: Invocation, channel: unknown, general: boolean): Link {
  const activity = solver.activity();
  let link = activity.linkTo(closure, channel);
  if (link) {
    const merged = mergeInvocations(link.call, call);
    if (merged === link.call) return link;
    link.call = merged;
    regrow(solver, link);
  } else {
    const [goal, subsumed] = general ? [generalGoal(solver, closure), false] : chooseGoal(solver, closure, call, true);
    link = { caller: solver.runner, position: solver.position, closure, channel, goal, call, subsumed };
    activity.addLink(link);
    goal.callers = appended(goal.callers, link);
    if (closure.fields.has('caller')) exposeCaller(solver, link);
  }
  link.goal.callsGained++;
  enter(solver, link.goal, link.call);
  if (solver.runner instanceof Goal) solver.wakeUsers(solver.runner, solver.atom!);
  return link;
}

function setsUp({ runner }: Solver, { newTarget, sources }: Invocation): boolean {
  if (newTarget || !sources) return !!newTarget;
  const isEarly =
    runner instanceof Goal &&
    (runner.once ||
      runner.constructs ||
      (runner.creator instanceof Goal && runner.creator.constructs && runner.creator.running));
  return isEarly || sources.some((source) => source && isAllocation(source.root) && source.root.op.kind !== 'closure');
}

function solveCall(solver: Solver, closure: HeapObject, call: Invocation, channel: unknown, general: boolean): Value {
  const { goal } = linkTo(solver, closure, call, channel, general);
  // A goal that has already answered waits for its turn, so that it sees many new arguments at once. But an object that is
  // being set up must get its fields before the caller goes on to read them.
  if (goal.result.value === NOTHING || setsUp(solver, call)) solver.run(goal);
  return solver.read(goal.result);
}

function callClosure(solver: Solver, closure: HeapObject, unbound: Invocation, general: boolean): Value {
  const call = boundReceiver(solver, closure, unbound);
  if (call.newTarget)
    return solveCall(
      solver,
      closure,
      call,
      solver.atom?.op.kind === 'call' && solver.atom.op.mode === 'super' ? 'super' : call.receiver.objects[0],
      false,
    );
  const { keyParameters, atoms } = clauseOf(closure.code!);
  const index = keyParameters.length > 0 && atoms.length <= MAX_KEYS.atoms ? keyParameters[0] : -1;
  const keys = call.args[index];
  if (
    !keys ||
    keys.literals.length < 2 ||
    keys.literals.length > MAX_KEYS.count ||
    allowance(solver, closure.code!) === 0 ||
    keys.bits & B.MEMBERS ||
    keys.objects.length > 0
  ) {
    return solveCall(solver, closure, call, undefined, general);
  }
  let result = NOTHING;
  for (const key of keys.literals)
    result = union(
      result,
      solveCall(
        solver,
        closure,
        { ...call, args: call.args.with(index, ofLiteral(key)), sources: undefined },
        key,
        false,
      ),
    );
  return result;
}

/** Built-ins can call each other for ever, as `call.call.call` does, and a timer that is given `setTimeout`. */
function mayNeverEnd(solver: Solver, native: Native): boolean {
  const { runningNatives, runner } = solver;
  if (runner instanceof Job && runner.deferrals > Math.max(0, MAX_DEFERRALS - solver.budgetsSpent)) return true;
  return (
    runningNatives.length > MAX_NATIVE_DEPTH ||
    (!!native.forwards && runningNatives.indexOf(native) !== runningNatives.lastIndexOf(native))
  );
}

function runNative(solver: Solver, native: Native, model: Native['run'], call: Invocation): Value {
  if (!native.forwards) {
    const activity = solver.activity();
    if (!activity.natives?.includes(native)) {
      activity.natives = appended(activity.natives, native);
      if (solver.runner instanceof Goal) solver.wakeUsers(solver.runner, solver.atom!);
    }
    activity.sources = activity.natives.length === 1 ? call.sources : undefined;
    if (!native.total) solver.mayThrow();
    activity.setsUp =
      activity.natives.length === 1 && (!!call.newTarget || (!!native.construct && !!call.sources?.[0]));
  }
  if (mayNeverEnd(solver, native)) {
    // What it would have called is called by our own code, which keeps to no contract.
    if (solver.settings.outside === 'polite') solver.abandon(union(call.receiver, argumentsFrom(call, 0)));
    return callUnknown(solver, call);
  }
  const { runningNatives } = solver;
  runningNatives.push(native);
  const result = model(solver, call);
  runningNatives.pop();
  return solver.settings.portable && !native.forwards ? givenFor(call, result) : result;
}

export function callUnknown(solver: Solver, call: Invocation): Value {
  handOut(solver, call.receiver);
  for (const arg of call.args) {
    markCallbacks(solver, arg);
    handOut(solver, arg);
  }
  handOut(solver, call.rest);
  solver.callOutside();
  return UNKNOWN;
}

/** `fromOutside` is a call that stands for all that callers outside can make, and that may be a `new` too. */
export function callObject(solver: Solver, callee: HeapObject, call: Invocation, fromOutside = false): Value {
  const { native, code } = callee;
  if (native) return runNative(solver, native, native.run, call);
  if (!code) return callee.kind === B.FUNCTION ? callUnknown(solver, call) : NOTHING;
  if (code.kind === 'constructor' && !fromOutside) {
    solver.fail({ kind: 'class-call' });
    return NOTHING;
  }
  return callClosure(solver, callee, call, fromOutside && solver.settings.outside === 'hostile');
}

const callEach = (solver: Solver, { objects }: Value, call: Invocation): Value =>
  unionOf(objects.map((object) => callObject(solver, object, call)));

export function callValue(solver: Solver, callee: Value, call: Invocation): Value {
  if (call.receiver === NOTHING || call.args.includes(NOTHING)) return NOTHING;
  const result = callee.bits & B.FUNCTION ? callUnknown(solver, call) : NOTHING;
  if (!isOnly(callee, B.FUNCTION)) solver.mayThrow();
  return union(
    result,
    callee.objects.length === 1 ? callObject(solver, callee.objects[0], call) : callEach(solver, callee, call),
  );
}

export function isConstructible({ code, native, kind, flavor }: HeapObject): boolean | undefined {
  if (code) return code.kind === 'constructor' || (code.kind === 'function' && !code.isAsync && !code.isGenerator);
  if (kind !== B.FUNCTION) return false;
  // These two can be extended, and throw only once they run.
  if (native?.name === 'SymbolConstructor' || native?.name === 'BigIntConstructor') return undefined;
  // A bound function, or one that is only declared, may be a constructor though nothing says so.
  return native?.construct && flavor !== 'plain' ? true : flavor === 'built-in' ? false : undefined;
}

/** Runs a constructor on an object that has been made, and gives what `new` or `super` evaluates to. */
function runConstructor(solver: Solver, callee: HeapObject, call: Invocation): Value {
  const { native } = callee;
  if (native?.construct) return runNative(solver, native, native.construct, call);
  if (isConstructible(callee) === false) return NOTHING;
  if (!callee.code) return only(callUnknown(solver, call), B.OBJECTS);
  const result = callClosure(solver, callee, call, false);
  return union(only(result, B.OBJECTS), result.all & B.PRIMITIVES ? call.receiver : NOTHING);
}

/** How many objects have been made for each class, and at each `new`. */
class InstanceCounts extends Map<SsaFunction | Atom | HeapObject, number> {}

/** Each `new` has an object of its own until the class's budget is spent, and then they share one. */
function instanceFor(solver: Solver, callee: HeapObject): HeapObject {
  const tag = String(callee.id);
  const own = solver.runner.made?.get(`${solver.position} ${tag}`);
  if (own) return own;
  const { code } = callee;
  const counts = solver.table(InstanceCounts);
  const count = code ? (counts.get(code) ?? 0) : 0;
  const site = solver.atom ?? callee;
  const countHere = counts.get(site) ?? 0;
  const isAffordable = !code || count < Math.min(allowance(solver, code), solver.settings.budget.instances);
  if (isAffordable && (!code || countHere < MAX_INSTANCES_PER_SITE)) {
    if (code) counts.set(code, count + 1).set(site, countHere + 1);
    return allocate(solver, tag, B.OBJECT, undefined);
  }
  const shared = solver.sharedSlot(callee, isAffordable ? site : instanceFor);
  if (shared.value === NOTHING) shared.value = newObject(solver, B.OBJECT, 'plain', NOTHING).value;
  const [instance] = shared.value.objects;
  instance.isShared = true;
  (solver.runner.made ??= new Map()).set(`${solver.position} ${tag}`, instance);
  return instance;
}

/** Where the new target has no prototype, a built-in class, or a subclass of one, uses that class's. */
function fallbackPrototypes(solver: Solver, callee: HeapObject): Value {
  const plain = solver.library.prototypeOf('Object').value;
  if (callee.code && !callee.code.derived) return plain;
  return union(plain, only(getProperty(solver, callee.value, 'prototype'), B.OBJECTS));
}

export function constructObject(solver: Solver, callee: HeapObject, call: Invocation, newTarget: Value): Value {
  if (isConstructible(callee) === false) return NOTHING;
  const instance = instanceFor(solver, callee);
  // An object that a built-in makes on the program's behalf has no atom of its own to follow it from.
  if (call.sources || solver.runner instanceof Job) bornHere(solver, instance);
  else instance.untracked = true;
  instance.madeBy = callee;
  const prototype = getProperty(solver, newTarget, 'prototype');
  if (prototype === NOTHING) return NOTHING;
  inherit(
    solver,
    instance,
    union(only(prototype, B.OBJECTS), prototype.all & B.PRIMITIVES ? fallbackPrototypes(solver, callee) : NOTHING),
  );
  return runConstructor(solver, callee, { ...call, receiver: instance.value, newTarget });
}

export function constructValue(solver: Solver, callee: Value, call: Invocation): Value {
  if (call.args.includes(NOTHING)) return NOTHING;
  let result = NOTHING;
  if (callee.bits & B.FUNCTION) {
    callUnknown(solver, call);
    result = UNKNOWN_OBJECT;
  }
  if (!isOnly(callee, B.FUNCTION) || !callee.objects.every(isConstructible)) solver.mayThrow();
  return union(result, unionOf(callee.objects.map((object) => constructObject(solver, object, call, object.value))));
}

export function callSuper(solver: Solver, base: Value, call: Invocation): Value {
  if (call.args.includes(NOTHING)) return NOTHING;
  let result = NOTHING;
  if (base.bits & B.FUNCTION) {
    callUnknown(solver, call);
    // An unknown base class that keeps to its contract builds the object that it is given.
    result = solver.settings.outside === 'hostile' ? withBits(call.receiver, B.OBJECTS | B.VAGUE) : call.receiver;
  }
  for (const object of base.objects) result = union(result, runConstructor(solver, object, call));
  return result;
}
