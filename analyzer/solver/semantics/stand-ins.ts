// What a key that is not known can find among the built-in members: `constructor`, `toString`, `__proto__` and the rest.
// A few objects stand in for all of those. Writes to them are ignored, since such keys are taken not to change the built-ins.
import type { Key } from '../../ssa/form.js';
import * as B from '../values/bits.js';
import type { HeapObject } from '../values/heap.js';
import { argumentsFrom } from '../values/invocation.js';
import { ANY_NAME } from '../values/keys.js';
import type { Model } from '../values/natives.js';
import { NOTHING, only, union, unionOf, withBits, without, type Value } from '../values/value.js';
import { listOf, readElements, reorder } from './arrays.js';
import { callUnknown } from './calls.js';
import { convertContents } from './conversion.js';
import { fieldOf, writeAny } from './fields.js';
import { newObject } from './objects.js';
import type { Solver } from './solver.js';

function once(solver: Solver, name: string, make: () => Value): Value {
  const slot = solver.sharedSlot(once, name);
  return slot.value === NOTHING ? (slot.value = make()) : slot.value;
}

function standInMethod(solver: Solver, name: string, run: Model): Value {
  return once(solver, name, () => {
    // It may be `Object` itself, with that one's static methods.
    const constructor = fieldOf(solver, solver.library.prototypeOf('Object'), 'constructor').value;
    const method = newObject(solver, B.FUNCTION, 'stand-in', only(constructor, B.FUNCTION));
    method.native = { name, run };
    return method.value;
  });
}

/** A method of `Object.prototype` gives a boolean, a string, its receiver or its argument, and calls nothing. */
const inheritedMethod = (solver: Solver): Value =>
  standInMethod(solver, 'an inherited method', (_, { receiver, args }) =>
    withBits(
      union(only(union(receiver, args[0] ?? NOTHING), B.OBJECTS), inheritedMembers(solver)),
      B.QUIET | B.BOOLEAN | B.STRING | B.VAGUE,
    ),
  );

/** What every plain object inherits. */
export function inheritedMembers(solver: Solver): Value {
  const prototype = once(
    solver,
    'prototype',
    () => newObject(solver, B.OBJECT, 'stand-in', solver.library.prototypeOf('Object').value).value,
  );
  return union(inheritedMethod(solver), prototype);
}

/** A method of arrays or strings can move and add elements, and give them back. With a function in play it can do anything. */
const callAnyMethod: Model = (solver, call) => {
  const args = argumentsFrom(call, 0);
  const given = union(call.receiver, args);
  const isData = ({ flavor, kind, prototypes }: HeapObject): boolean =>
    flavor === 'stand-in' ||
    (kind !== B.FUNCTION &&
      flavor === 'plain' &&
      prototypes.value.objects.every(({ provider }) => !provider || /^(?:Object|Array)$/.test(provider.shape)));
  if (given.bits & B.OBJECTS || !given.objects.every(isData)) return callUnknown(solver, call);
  const elements = without(unionOf(given.objects.map((object) => readElements(solver, object))), B.ABSENT);
  solver.wrote(ANY_NAME);
  for (const list of call.receiver.objects.filter(
    ({ flavor, kind }) => flavor === 'plain' && (kind === B.ARRAY || args !== NOTHING),
  )) {
    reorder(solver, list, true);
    writeAny(solver, list, 'anyIndex', args);
  }
  const contents = withBits(unionOf([given, elements, anyBuiltInMember(solver)]), B.QUIET | B.QUIET_NULL);
  convertContents(solver, union(args, elements));
  return union(contents, listOf(solver, 'any method', contents).value);
};

/** Any member of an array, a string, a function or another built-in. */
export function anyBuiltInMember(solver: Solver): Value {
  const method = standInMethod(solver, 'a built-in method', callAnyMethod);
  const list = once(
    solver,
    'list',
    () => newObject(solver, B.ARRAY, 'stand-in', solver.library.prototypeOf('Object').value).value,
  );
  return withBits(union(union(method, list), inheritedMembers(solver)), B.NUMBER | B.STRING | B.BOOLEAN | B.VAGUE);
}

/** A stand-in may be the prototype or the constructor of arrays or strings, which are empty and keep nothing. */
export function memberOfStandIn(solver: Solver, key: Key): Value {
  const owners: object[] = [Array, Array.prototype, String, String.prototype, Number, Number.prototype];
  return !(key in Object.prototype) && owners.some((owner) => Object.hasOwn(owner, key))
    ? withBits(inheritedMethod(solver), B.NUMBER | B.STRING)
    : NOTHING;
}
