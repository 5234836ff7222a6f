// The outside caller who keeps to the contract: it calls what it is handed as the signatures say, and reads the rest.
import { clauseOf } from '../clauses/clause.js';
import { is, type Key, type SsaFunction } from '../ssa/form.js';
import { readElements } from './arrays.js';
import * as B from './bits.js';
import { callObject, constructObject } from './calls.js';
import { readDifferences } from './differences.js';
import { isOurs } from './escape.js';
import { readOwn, readSlot } from './fields.js';
import type { Job } from './goal.js';
import { BLURRED, GETTER, ITEMS, LENT, MAP_KEYS, OUTCOME, SETTER, type HeapObject, type Slot } from './heap.js';
import { invocation, type Invocation } from './invocation.js';
import { resume } from './iteration.js';
import { setFlags } from './objects.js';
import { isAccessor } from './properties.js';
import type { Solver } from './solver.js';
import { keepObjects, NOTHING, soleObject, UNDEFINED, union, UNKNOWN, type Value } from './value.js';

const RECEIVERS = Symbol('receivers');
const HEIRS = Symbol('heirs');
const MAX_CHAIN = 20;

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
  const arity = callee.code ? clauseOf(callee.code).arity : 0;
  return (
    (callee.flags & BLURRED ? undefined : solver.library.contractCalls(callee)) ?? [
      invocation(UNDEFINED, new Array<Value>(arity).fill(UNKNOWN), UNKNOWN),
    ]
  );
}

/** Makes the call with this index among those that the contract allows, and gives what comes back to `take`. */
function useFunction(solver: Solver, callee: HeapObject, receivers: Slot, take: typeof lend, index = 0): void {
  solver.read(callee.state);
  const release = callee.flags & BLURRED ? blur : take;
  const constructs = isConstructor(callee);
  const calls = callsOf(solver, callee);
  const call = calls[index] as Invocation | undefined;
  // A job for each call keeps their goals apart.
  const key = `call ${callee.id} ${index + 1}`;
  if (index + 1 < calls.length && !solver.jobs.has(key))
    solver.jobs.set(key, startCalling(solver, callee, receivers, take, index + 1));
  if (!call || call.receiver === NOTHING || call.args.includes(NOTHING)) return;
  if (constructs) release(solver, constructObject(solver, callee, call, callee.value));
  if (constructs && !isAlsoCallable(callee.code!)) return;
  const receiver = constructs ? UNDEFINED : call.receiver === UNDEFINED ? solver.read(receivers) : call.receiver;
  release(solver, callObject(solver, callee, { ...call, receiver }, true));
}

function startCalling(solver: Solver, callee: HeapObject, receivers: Slot, take: typeof lend, index = 0): Job {
  const job = solver.startJob(
    () => useFunction(solver, callee, receivers, take, index),
    'an outside caller passes this',
  );
  solver.outsideJobs.push(job);
  return job;
}

/** The caller may call a function, with the object that it found it on as the receiver. */
export function offer(solver: Solver, callee: HeapObject, receiver: Value, take = lend): void {
  const receivers = solver.sharedSlot(RECEIVERS, callee);
  if (receivers.value === NOTHING) startCalling(solver, callee, receivers, take);
  solver.add(receivers, receiver);
}

/** The instances of a class, and of its subclasses, that the caller has got hold of and so can pass back. */
export const lentInstances = (solver: Solver, code: SsaFunction): Slot => solver.sharedSlot(lentInstances, code);

/** The object and those of its prototypes that are the program's. */
function withOurPrototypes(solver: Solver, object: HeapObject): Set<HeapObject> {
  const chain = new Set([object]);
  for (const link of chain) {
    for (const prototype of solver.read(link.prototypes).objects) if (isOurs(prototype)) chain.add(prototype);
  }
  return chain;
}

export function noteInstance(solver: Solver, object: HeapObject): void {
  if (object.code || object.heirs) return;
  const inherited = [...withOurPrototypes(solver, object)]
    .slice(1)
    .flatMap((link) => [link.madeBy, ...(link.fields.get('constructor')?.value.objects ?? [])]);
  for (const maker of [object.madeBy, ...inherited])
    if (maker?.code) solver.add(lentInstances(solver, maker.code), object.value);
}

function lendMember(solver: Solver, member: Value, receiver: Value, blurs: boolean): void {
  for (const object of member.objects) {
    if (!isOurs(object)) continue;
    if (blurs) setFlags(solver, object, BLURRED);
    if (isAccessor(object))
      lendMember(solver, union(readSlot(solver, object, GETTER), readSlot(solver, object, SETTER)), receiver, blurs);
    else if (object.kind === B.FUNCTION) offer(solver, object, receiver);
    if (object.flags & LENT || isAccessor(object)) continue;
    setFlags(solver, object, LENT);
    solver.outsideJobs.push(solver.startJob(() => explore(solver, object), 'an outside caller reads this'));
  }
}

const isPrototype = ({ heirs, kind, fields }: HeapObject): boolean =>
  !!heirs && kind !== B.FUNCTION && !!fields.get('constructor')?.written;

const holdsBlurred = ({ bits, objects }: Value): boolean =>
  (bits & B.CROWDED) !== 0 || objects.some(({ flags }) => flags & BLURRED);

/** Hands out the members of `holder`, which is one of `receivers` or a prototype of theirs. */
function lendMembersOf(solver: Solver, holder: HeapObject, receivers: Value, blurs: boolean): void {
  solver.read(holder.state);
  for (const { key } of holder.writtenFields) {
    // A prototype is no instance: its methods are reached through the objects that inherit them.
    if (key === 'constructor' || (key === 'prototype' && holder.kind === B.FUNCTION) || (isPrivateName(key) && !blurs))
      continue;
    const member = readOwn(solver, holder, key);
    if (member.objects.length === 0) continue;
    // Where an heir has a member of its own, the caller finds that one.
    const finders = keepObjects(receivers, (heir) => heir === holder || !hides(heir, holder, key));
    if (finders !== NOTHING)
      lendMember(
        solver,
        keepObjects(member, (other) => !isPrototype(other)),
        finders,
        blurs,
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

function lendToHeirs(solver: Solver, prototype: HeapObject, heirs: Value): void {
  const blurs = holdsBlurred(heirs);
  const lendTo = (_: Solver, part: Value): Value => (lendMembersOf(solver, prototype, part, blurs), NOTHING);
  readDifferences(solver, heirs, blurs ? UNKNOWN : NOTHING, lendTo, undefined);
}

/** One job for each prototype hands out its methods, for all the heirs that are outside. */
function lendInherited(solver: Solver, object: HeapObject): void {
  const chain = withOurPrototypes(solver, object);
  chain.delete(object);
  for (const prototype of chain) {
    const heirs = solver.sharedSlot(HEIRS, prototype);
    const key = `heirs ${prototype.id}`;
    let job = solver.jobs.get(key);
    if (!job) {
      job = solver.startJob(() => lendToHeirs(solver, prototype, heirs.value), 'an outside caller reads this');
      solver.jobs.set(key, job);
      solver.outsideJobs.push(job);
    }
    if (solver.add(heirs, object.value) || object.flags & BLURRED) solver.wake(job.base);
  }
}

function explore(solver: Solver, object: HeapObject): void {
  lendMembersOf(solver, object, object.value, holdsBlurred(object.value));
  lendInherited(solver, object);
  noteInstance(solver, object);
  if (object.anyText) lendMember(solver, solver.read(object.anyText), object.value, (object.flags & BLURRED) !== 0);
  if (object.generator) resume(solver, object, UNKNOWN);
  const release = object.flags & BLURRED ? blur : lend;
  if (object.elements) release(solver, readElements(solver, object));
  for (const slot of [ITEMS, MAP_KEYS, OUTCOME])
    if (object.fields.has(slot)) release(solver, readSlot(solver, object, slot));
}

export function lend(solver: Solver, value: Value): void {
  if (value.objects.length === 0) return;
  lendMember(solver, value, UNDEFINED, false);
  solver.admitOutside();
}

/** Gives up following some objects. They are then used as an outside caller would, but with any arguments. */
export function blur(solver: Solver, value: Value): void {
  lendMember(solver, value, UNDEFINED, true);
}
