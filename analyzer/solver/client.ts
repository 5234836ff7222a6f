// The outside caller who keeps to the contract: it calls what it is handed as the signatures say, and reads the rest.
import { clauseOf } from '../clauses/clause.js';
import { is, type SsaFunction } from '../ssa/form.js';
import { readElements } from './arrays.js';
import * as B from './bits.js';
import { callObject, constructObject } from './calls.js';
import { isOurs } from './escape.js';
import { readOwn, readSlot } from './fields.js';
import { BLURRED, GETTER, ITEMS, LENT, MAP_KEYS, OUTCOME, SETTER, type HeapObject, type Slot } from './heap.js';
import { invocation, type Invocation } from './invocation.js';
import { resume } from './iteration.js';
import { setFlags } from './objects.js';
import { isAccessor, lookUp } from './properties.js';
import type { Solver } from './solver.js';
import { keepObjects, NOTHING, UNDEFINED, union, UNKNOWN, type Value } from './value.js';

const RECEIVERS = Symbol('receivers');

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
    (callee.flags & BLURRED ? undefined : solver.library.contractCalls(callee)) ?? [invocation(UNDEFINED, new Array<Value>(arity).fill(UNKNOWN), UNKNOWN)]
  );
}

function useFunction(solver: Solver, callee: HeapObject, receivers: Slot): void {
  solver.read(callee.state);
  const release = callee.flags & BLURRED ? blur : lend;
  const constructs = isConstructor(callee);
  for (const call of callsOf(solver, callee)) {
    if (constructs) release(solver, constructObject(solver, callee, call, callee.value));
    if (constructs && !isAlsoCallable(callee.code!)) continue;
    const receiver = constructs ? UNDEFINED : call.receiver === UNDEFINED ? solver.read(receivers) : call.receiver;
    release(solver, callObject(solver, callee, { ...call, receiver }, true));
  }
}

/** The caller may call a function, with the object that it found it on as the receiver. */
function offer(solver: Solver, callee: HeapObject, receiver: Value): void {
  const receivers = solver.sharedSlot(RECEIVERS, callee);
  if (receivers.value === NOTHING)
    solver.outsideJobs.push(
      solver.startJob(() => useFunction(solver, callee, receivers), 'an outside caller passes this'),
    );
  solver.add(receivers, receiver);
}

function lendMember(solver: Solver, member: Value, receiver: Value, blurs = receiver.objects.some(({ flags }) => flags & BLURRED)): void {
  for (const object of member.objects) {
    if (!isOurs(object)) continue;
    if (blurs) setFlags(solver, object, BLURRED);
    if (isAccessor(object))
      lendMember(solver, union(readSlot(solver, object, GETTER), readSlot(solver, object, SETTER)), receiver);
    else if (object.kind === B.FUNCTION) offer(solver, object, receiver);
    if (object.flags & LENT || isAccessor(object)) continue;
    setFlags(solver, object, LENT);
    solver.outsideJobs.push(solver.startJob(() => explore(solver, object), 'an outside caller reads this'));
  }
}

function explore(solver: Solver, object: HeapObject): void {
  const chain = new Set([object]);
  const keys = new Set<string | symbol>();
  for (const link of chain) {
    solver.read(link.state);
    for (const { key, written } of link.fields.values()) if (written && (object.flags & BLURRED || !isPrivateName(key))) keys.add(key);
    for (const prototype of solver.read(link.prototypes).objects) if (isOurs(prototype)) chain.add(prototype);
  }
  // A prototype is no instance: its methods are reached through the objects that inherit them.
  if (object.kind === B.FUNCTION) keys.delete('prototype');
  keys.delete('constructor');
  for (const key of keys) {
    const member = key === '__proto__' ? readOwn(solver, object, key) : lookUp(solver, object, key);
    lendMember(
      solver,
      keepObjects(
        member,
        (other) => !other.heirs || other.kind === B.FUNCTION || !other.fields.get('constructor')?.written,
      ),
      object.value,
    );
  }
  if (object.anyText) lendMember(solver, solver.read(object.anyText), object.value);
  if (object.generator) resume(solver, object, UNKNOWN);
  const release = object.flags & BLURRED ? blur : lend;
  if (object.elements) release(solver, readElements(solver, object));
  for (const slot of [ITEMS, MAP_KEYS, OUTCOME])
    if (object.fields.has(slot)) release(solver, readSlot(solver, object, slot));
}

export function lend(solver: Solver, value: Value): void {
  if (value.objects.length === 0) return;
  lendMember(solver, value, UNDEFINED);
  solver.admitOutside();
}

/** Gives up following some objects. They are then used as an outside caller would, but with any arguments. */
export function blur(solver: Solver, value: Value): void {
  lendMember(solver, value, UNDEFINED, true);
}
