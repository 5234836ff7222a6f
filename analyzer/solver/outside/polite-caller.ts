// The outside caller who keeps to the contract: it calls what it is handed as the signatures say, and reads the rest.
import { clauseOf } from '../../clauses/clause.js';
import { is, type Key, type SsaFunction } from '../../ssa/form.js';
import { readDifferences } from '../engine/differences.js';
import { readElements } from '../semantics/arrays.js';
import { callObject, constructObject } from '../semantics/calls.js';
import { isOurs } from '../semantics/escape.js';
import { readOwn, readSlot } from '../semantics/fields.js';
import { resume } from '../semantics/iteration.js';
import { setFlags } from '../semantics/objects.js';
import { isAccessor } from '../semantics/properties.js';
import type { Solver } from '../semantics/solver.js';
import * as B from '../values/bits.js';
import {
  CALLBACK,
  GETTER,
  HELD,
  ITEMS,
  MAP_KEYS,
  MERGED,
  OUTCOME,
  SETTER,
  type HeapObject,
  type Slot,
} from '../values/heap.js';
import { invocation, type Invocation } from '../values/invocation.js';
import type { Job } from '../values/runners.js';
import {
  keepObjects,
  NOTHING,
  soleObject,
  UNDEFINED,
  union,
  UNKNOWN,
  UNKNOWN_OBJECT,
  type Value,
} from '../values/value.js';

const RECEIVERS = Symbol('receivers');
const HEIRS = Symbol('heirs');
const MAX_CHAIN = 20;
const MAX_PROTOTYPES = 64;

/** By convention such a member is not for callers. */
export const isPrivateName = (key: string | symbol): boolean =>
  typeof key === 'string' ? key[0] === '_' : key.description?.[0] === '#';

/** Whether a function is meant for `new`: a class, or a function that has methods or sets up `this` under a capital name. */
export function isConstructor(closure: HeapObject): boolean {
  const { code } = closure;
  if (code?.kind !== 'function' || code.isAsync || code.isGenerator) return code?.kind === 'constructor';
  const prototype = closure.fields.get('prototype');
  const candidates = [
    prototype?.value ?? NOTHING,
    ...(prototype?.provisionals ?? []).map(({ value }) => value),
  ].flatMap(({ objects }) => objects);
  const hasMembers = (object: HeapObject): boolean =>
    object.prototypes.value.objects.some(({ provider }) => provider?.shape !== 'Object') ||
    [...object.fields.values()].some(({ written, key }) => written && key !== 'constructor');
  return candidates.some(hasMembers) || (/^[A-Z]/.test(code.name) && clauseOf(code).receiverWrites.size > 0);
}

/** A constructor function that may also be called without `new`: it tests `this` or `new.target`, or never uses `this`. */
export function isAlsoCallable(code: SsaFunction): boolean {
  const { atoms } = clauseOf(code);
  const testsReceiver = atoms.some(
    (atom) => is(atom, 'newTarget') || (is(atom, 'instanceof') && is(atom.inputs[0].root, 'receiver')),
  );
  return code.kind === 'function' && (testsReceiver || !atoms.some((atom) => is(atom, 'receiver')));
}

function callsOf(solver: Solver, callee: HeapObject): readonly Invocation[] {
  // A signature that is inferred for a dependency's callback is a guess, to which nobody has agreed.
  const isUnbound = callee.flags & MERGED || (callee.flags & CALLBACK && !solver.settings.trustsGuesses);
  const arity = callee.code ? clauseOf(callee.code).arity : 0;
  return (
    (isUnbound ? undefined : solver.library.contractCalls(callee)) ?? [
      invocation(UNDEFINED, new Array<Value>(arity).fill(UNKNOWN), UNKNOWN),
    ]
  );
}

/** Whoever is given a bare function that uses `this` has some object to call it on. */
const receiverFor = ({ code }: HeapObject, holders: Value): Value =>
  holders === UNDEFINED && code && clauseOf(code).usesReceiver ? UNKNOWN_OBJECT : holders;

/** Makes the call with this index among those that the contract allows, and gives what comes back to `take`. */
function useFunction(solver: Solver, callee: HeapObject, receivers: Slot, take: typeof giveToCaller, index = 0): void {
  solver.read(callee.state);
  const release = callee.flags & MERGED ? mergeIntoUnknown : take;
  const constructs = isConstructor(callee);
  const calls = callsOf(solver, callee);
  const call = calls[index] as Invocation | undefined;
  // A job for each call keeps their goals apart.
  const key = `call ${callee.id} ${index + 1}`;
  if (index + 1 < calls.length) solver.jobFor(key, () => startCalling(solver, callee, receivers, take, index + 1));
  if (!call || call.receiver === NOTHING || call.args.includes(NOTHING)) return;
  if (constructs) release(solver, constructObject(solver, callee, call, callee.value));
  if (constructs && !isAlsoCallable(callee.code!)) return;
  const receiver = constructs
    ? UNDEFINED
    : call.receiver === UNDEFINED
      ? receiverFor(callee, solver.read(receivers))
      : call.receiver;
  release(solver, callObject(solver, callee, { ...call, receiver }, true));
}

function startCalling(solver: Solver, callee: HeapObject, receivers: Slot, take: typeof giveToCaller, index = 0): Job {
  return solver.startOutsideJob(
    () => useFunction(solver, callee, receivers, take, index),
    'an outside caller passes this',
  );
}

/** The caller may call a function, with the object that it found it on as the receiver. */
export function offer(solver: Solver, callee: HeapObject, receiver: Value, take = giveToCaller): void {
  const receivers = solver.sharedSlot(RECEIVERS, callee);
  if (receivers.value === NOTHING) startCalling(solver, callee, receivers, take);
  solver.add(receivers, receiver);
}

/** The instances of a class, and of its subclasses, that the caller has got hold of and so can pass back. */
export const heldInstances = (solver: Solver, code: SsaFunction): Slot => solver.sharedSlot(heldInstances, code);

/** The object and those of its prototypes that are the program's. */
function withOurPrototypes(solver: Solver, object: HeapObject): Set<HeapObject> {
  const chain = new Set([object]);
  for (const link of chain) {
    const prototypes = solver.read(link.prototypes);
    // Each object on a very long chain would be searched once for each of its heirs.
    if (chain.size > MAX_PROTOTYPES) mergeIntoUnknown(solver, prototypes);
    else for (const prototype of prototypes.objects) if (isOurs(prototype)) chain.add(prototype);
  }
  return chain;
}

export function noteInstance(solver: Solver, object: HeapObject): void {
  if (object.code || object.heirs) return;
  const inherited = [...withOurPrototypes(solver, object)]
    .slice(1)
    .flatMap((link) => [link.madeBy, ...(link.fields.get('constructor')?.value.objects ?? [])]);
  for (const maker of [object.madeBy, ...inherited])
    if (maker?.code) solver.add(heldInstances(solver, maker.code), object.value);
}

function giveMember(solver: Solver, member: Value, receiver: Value, merges: boolean): void {
  for (const object of member.objects) {
    if (!isOurs(object)) continue;
    if (merges) setFlags(solver, object, MERGED);
    if (isAccessor(object))
      giveMember(solver, union(readSlot(solver, object, GETTER), readSlot(solver, object, SETTER)), receiver, merges);
    else if (object.kind === B.FUNCTION) offer(solver, object, receiver);
    if (object.flags & HELD || isAccessor(object)) continue;
    setFlags(solver, object, HELD);
    solver.startOutsideJob(() => explore(solver, object), 'an outside caller reads this');
  }
}

const isPrototype = ({ heirs, kind, fields }: HeapObject): boolean =>
  !!heirs && kind !== B.FUNCTION && !!fields.get('constructor')?.written;

const holdsMerged = ({ bits, objects }: Value): boolean =>
  (bits & B.WIDENED) !== 0 || objects.some(({ flags }) => flags & MERGED);

/** Hands out the members of `holder`, which is one of `receivers` or a prototype of theirs. */
function giveMembersOf(solver: Solver, holder: HeapObject, receivers: Value, merges: boolean): void {
  solver.read(holder.state);
  for (const { key } of holder.writtenFields) {
    // A prototype is no instance: its methods are reached through the objects that inherit them.
    if (key === 'constructor' || (key === 'prototype' && holder.kind === B.FUNCTION) || (isPrivateName(key) && !merges))
      continue;
    const member = readOwn(solver, holder, key);
    if (member.objects.length === 0) continue;
    // Where an heir has a member of its own, the caller finds that one.
    const finders = keepObjects(receivers, (heir) => heir === holder || !hides(heir, holder, key));
    if (finders !== NOTHING)
      giveMember(
        solver,
        keepObjects(member, (other) => !isPrototype(other)),
        finders,
        merges,
      );
  }
}

function hides(heir: HeapObject, holder: HeapObject, key: Key): boolean {
  for (
    let link: HeapObject | undefined = heir, steps = 0;
    link && link !== holder && steps < MAX_CHAIN;
    link = soleObject(link.prototypes.value), steps++
  ) {
    const field = link.fields.get(key);
    if (field?.written && !field.absent && !(field.value.bits & B.ABSENT)) return true;
  }
  return false;
}

function giveThroughHeirs(solver: Solver, prototype: HeapObject, heirs: Value): void {
  const merges = holdsMerged(heirs);
  const giveThrough = (_: Solver, part: Value): Value => (giveMembersOf(solver, prototype, part, merges), NOTHING);
  readDifferences(solver, heirs, merges ? UNKNOWN : NOTHING, giveThrough, undefined);
}

/** One job for each prototype hands out its methods, for all the heirs that are outside. */
function giveInherited(solver: Solver, object: HeapObject): void {
  const chain = withOurPrototypes(solver, object);
  chain.delete(object);
  for (const prototype of chain) {
    const heirs = solver.sharedSlot(HEIRS, prototype);
    const job = solver.jobFor(`heirs ${prototype.id}`, () =>
      solver.startOutsideJob(() => giveThroughHeirs(solver, prototype, heirs.value), 'an outside caller reads this'),
    );
    if (solver.add(heirs, object.value) || object.flags & MERGED) solver.wake(job.base);
  }
}

function explore(solver: Solver, object: HeapObject): void {
  giveMembersOf(solver, object, object.value, holdsMerged(object.value));
  giveInherited(solver, object);
  noteInstance(solver, object);
  if (object.anyText) giveMember(solver, solver.read(object.anyText), object.value, (object.flags & MERGED) !== 0);
  if (object.generator) resume(solver, object, UNKNOWN);
  const release = object.flags & MERGED ? mergeIntoUnknown : giveToCaller;
  if (object.elements) release(solver, readElements(solver, object));
  for (const slot of [ITEMS, MAP_KEYS, OUTCOME])
    if (object.fields.has(slot)) release(solver, readSlot(solver, object, slot));
}

export function giveToCaller(solver: Solver, value: Value): void {
  if (value.objects.length === 0) return;
  giveMember(solver, value, UNDEFINED, false);
  solver.admitOutside();
}

/** The objects that are being merged. To offer one to the caller may widen another value, and so on without end. */
class Merging extends Array<Value> {}

/** Gives up following some objects. They are then used as an outside caller would, but with any arguments. */
export function mergeIntoUnknown(solver: Solver, value: Value): void {
  for (const object of value.objects) if (isOurs(object)) setFlags(solver, object, MERGED);
  const pending = solver.table(Merging);
  if (pending.push(value) > 1) return;
  try {
    for (const next of pending) giveMember(solver, next, UNDEFINED, true);
  } finally {
    pending.length = 0;
  }
}
