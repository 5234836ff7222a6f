// Narrowing: the part of a value that can pass a test, or fail it.
import type { Atom } from '../../clauses/clause.js';
import { is } from '../../ssa/form.js';
import type { Test } from '../../ssa/operations.js';
import { readDifferences } from '../engine/differences.js';
import { OUTSIDE } from '../engine/states.js';
import * as B from '../values/bits.js';
import { comparedPart, equalPart, intersect, typeOf } from '../values/comparisons.js';
import { BOUND_TARGET, ESCAPED, type HeapObject } from '../values/heap.js';
import type { Native } from '../values/natives.js';
import type { Goal, Link } from '../values/runners.js';
import {
  ABSENT,
  BOOLEAN,
  makeValue,
  NOTHING,
  ofBits,
  ofLiteral,
  only,
  soleObject,
  union,
  UNKNOWN,
  withBits,
  withoutMarks,
  type Value,
} from '../values/value.js';
import { hasHiddenProperties } from './copying.js';
import { readSlot } from './fields.js';
import { unpack } from './iteration.js';
import { beginVisit, endWalk, withinWalk } from './objects.js';
import { getProperty, hasProperty, lookUp } from './properties.js';
import type { Solver } from './solver.js';

const KIND_GROUPS = [
  B.UNDEFINEDS,
  B.NULLS,
  B.BOOLEAN,
  B.NUMBER,
  B.STRING,
  B.BIGINT,
  B.SYMBOL,
  B.OBJECT,
  B.ARRAY,
  B.FUNCTION,
];

/** Beside an unknown object, which can have any property, these pass a test of one unasked. Sorting them out would prove nothing. */
const UNTESTED = B.PRESENT_PRIMITIVES | B.ARRAY | B.FUNCTION;

/** Keeps the members that `keeps` accepts, asking once for each object, each literal and each kind of the rest. */
function keepMembers(value: Value, keeps: (member: Value) => boolean, untested = 0): Value {
  let { bits } = value;
  for (let index = 0; bits !== 0 && index < KIND_GROUPS.length; index++) {
    const group = KIND_GROUPS[index];
    if (bits & group & ~untested && !keeps(ofBits(bits & (group | B.VAGUE)))) bits &= ~group;
  }
  const literals = value.literals.filter((literal) => keeps(ofLiteral(literal)));
  const objects = value.objects.filter((object) => keeps(object.value));
  return bits === value.bits && literals.length === value.literals.length && objects.length === value.objects.length
    ? value
    : makeValue(bits, literals, objects);
}

/** An object that the host gives may be an instance of any class that is not wholly the program's: it hands back what it was handed. */
function mayBeHandedBack({ flavor, provider }: HeapObject, prototype: HeapObject): boolean {
  return flavor === 'declared' && !provider!.closed && hasHiddenProperties(prototype);
}

/** Which outcomes "one of `prototypes` is on the chain of `object`" can have. `certain` is a prototype that is the only candidate. */
function inheritsFrom(solver: Solver, object: HeapObject, prototypes: Value, certain: HeapObject | undefined): number {
  if (object.visiting) return 0;
  solver.read(object.state);
  const next = withinWalk(solver, solver.read(object.prototypes));
  const isStart = solver.heap.visited.length === 0;
  const isUnsure = next.bits & B.OBJECTS || object.flags & ESCAPED || object.flavor === 'stand-in';
  let outcomes =
    isUnsure ||
    (object.provider &&
      object.flavor !== 'built-in' &&
      prototypes.objects.some((it) => it.flavor !== 'plain' || (isStart && mayBeHandedBack(object, it))))
      ? B.BOOLEAN
      : next.bits & B.NULLS
        ? B.FALSE
        : 0;
  const isFirst = beginVisit(solver, object);
  for (const prototype of next.objects) {
    if (prototypes.objects.includes(prototype)) outcomes |= B.TRUE;
    if (prototype !== certain) outcomes |= inheritsFrom(solver, prototype, prototypes, certain);
  }
  if (isFirst) endWalk(solver);
  return outcomes;
}

/** A bound function leaves `instanceof` to its target. */
export function withBoundTargets(solver: Solver, constructors: Value): Value {
  let all = constructors;
  for (const object of constructors.objects)
    if (object.fields.has(BOUND_TARGET)) all = union(all, readSlot(solver, object, BOUND_TARGET));
  return all === constructors ? all : withBoundTargets(solver, all);
}

/** The members for which `value instanceof constructor` can have the outcome `holds`. */
export function instancePart(solver: Solver, value: Value, constructor: Value, holds: boolean): Value {
  const hooks = withBoundTargets(solver, constructor).objects.map((object) =>
    lookUp(solver, object, Symbol.hasInstance),
  );
  const isOrdinary = (hook: Value): boolean =>
    hook === ABSENT || (!(hook.bits & B.MEMBERS) && hook.objects.every(({ flavor }) => flavor === 'built-in'));
  if (constructor.bits & B.OBJECTS || !hooks.every(isOrdinary)) return value;
  const prototypes = getProperty(solver, only(constructor, B.FUNCTION), 'prototype');
  const sole = soleObject(prototypes);
  const isUnsure =
    prototypes.bits & B.OBJECTS || constructor.objects.some(({ native, flavor }) => native && flavor === 'plain');
  const objects = value.objects.filter(
    (object) =>
      isUnsure ||
      inheritsFrom(solver, object, prototypes, sole?.single ? sole : undefined) & (holds ? B.TRUE : B.FALSE),
  );
  return holds
    ? makeValue(value.bits & (B.OBJECTS | B.MARKS), [], objects)
    : makeValue(value.bits, value.literals, objects);
}

/** What a user's function, which was passed `argument`, can have been given when its result has the truth `holds`. */
function passingArguments(solver: Solver, link: Link, argument: Atom, holds: boolean): Value | undefined {
  const index = (link.call.sources?.indexOf(argument, 1) ?? -1) - 1;
  const outcome = link.goal.outcomes?.[index];
  if (index < 0 || link.call.newTarget) return undefined;
  return outcome
    ? solver.read(outcome[holds ? 1 : 0])
    : solver.read(link.goal.result) === NOTHING
      ? NOTHING
      : undefined;
}

/** What a built-in gives for each member of one of its operands, if that says something of the member. */
function classifierOf(
  solver: Solver,
  { classifies, testsKeyOf }: Native,
  sources: readonly (Atom | undefined)[],
  operand: Atom,
): ((member: Value) => Value) | undefined {
  if (classifies && sources[classifies.operand] === operand) return (member) => classifies.result(solver, member);
  const key = testsKeyOf !== undefined && sources[testsKeyOf] === operand ? sources[testsKeyOf + 1]?.root : undefined;
  if (!key || !is(key, 'constant') || typeof key.op.value !== 'string') return undefined;
  const name = key.op.value;
  return (member) => (member.objects.length > 0 ? withBits(hasProperty(solver, member, name), B.FALSE) : BOOLEAN);
}

function throughCall(
  solver: Solver,
  goal: Goal,
  value: Value,
  test: Test & { kind: 'via' },
  holds: boolean,
  other: Value,
): Value {
  const activity = goal.activities?.get(test.source.id);
  const argument = test.source.inputs[test.input];
  if (!activity || solver.flags[goal.base + test.source.id] & OUTSIDE) return value;
  let result = NOTHING;
  for (const native of activity.natives ?? []) {
    const resultFor = classifierOf(solver, native, activity.sources ?? [], argument);
    if (!resultFor) return value;
    result = union(
      result,
      keepMembers(value, (member) => applyTest(solver, goal, resultFor(member), test.inner, holds, other) !== NOTHING),
    );
  }
  for (const link of activity.links) {
    const truths = test.inner.kind === 'truthy' ? [holds] : [true, false];
    for (const passing of truths.map((truth) => passingArguments(solver, link, argument, truth))) {
      if (!passing) return value;
      result = union(result, intersect(value, passing));
    }
  }
  return result;
}

/** What `source` gives when its first input is `operand`. It reads the heap as `source` does, since that is when the read happens. */
function reread(solver: Solver, source: Atom, operand: Value): Value {
  return source.kind === 'typeof' ? typeOf(operand) : solver.reread(source, readFrom, operand);
}

function readFrom(solver: Solver, operand: Value): Value {
  const source = solver.atom!;
  if (is(source, 'unpack')) return unpack(solver, operand, source.op.index);
  return is(source, 'load') ? getProperty(solver, operand, source.op.name!) : UNKNOWN;
}

function havingPart(solver: Solver, value: Value, { source, name }: Test & { kind: 'has' }, holds: boolean): Value {
  const outcome = holds ? B.TRUE : B.FALSE;
  return solver.reread(
    source,
    () => keepMembers(value, (member) => !!(hasProperty(solver, member, name).bits & outcome)),
    value,
  );
}

function throughRead(
  solver: Solver,
  goal: Goal,
  value: Value,
  test: Test & { kind: 'via' },
  holds: boolean,
  other: Value,
): Value {
  const passes = (member: Value): boolean =>
    applyTest(solver, goal, reread(solver, test.source, member), test.inner, holds, other) !== NOTHING;
  // Only the atom's own test has a memo, and not one inside it.
  const { atom } = solver;
  if (test.source.kind === 'load' && atom && is(atom, 'filter') && atom.op.test === test)
    return readDifferences(
      solver,
      value,
      other,
      (_, part) => keepMembers(part, passes, part.bits & B.OBJECT ? UNTESTED : 0),
      undefined,
    );
  const kept = keepMembers(value, passes);
  // A test that leaves one kind of an unknown value says what the value is.
  return kept.bits & B.VAGUE && holds && test.source.kind === 'typeof' && !(kept.bits & (B.OBJECTS | B.NULLISH))
    ? withoutMarks(kept, B.VAGUE)
    : kept;
}

function applyPlainTest(solver: Solver, goal: Goal, value: Value, test: Test, holds: boolean, other: Value): Value {
  switch (test.kind) {
    case 'nullish':
      return only(value, holds ? B.NULLISH : ~B.NULLISH);
    case 'truthy':
      return only(value, holds ? B.TRUTHY : B.FALSY);
    case 'undefined':
      return only(value, holds ? B.UNDEFINEDS : ~B.UNDEFINEDS);
    case 'callable':
      return only(value, B.FUNCTION);
    case 'anything':
      return value;
    case 'equal':
      return other.bits & B.HOSTED ? value : equalPart(value, other, test.strict, holds);
    case 'compare':
      return other.bits & B.HOSTED ? value : comparedPart(value, test.operator, other, holds);
    case 'instance':
      return instancePart(solver, value, other, holds);
    case 'has':
      return havingPart(solver, value, test, holds);
    case 'sibling':
      return intersect(value, reread(solver, test.source, other));
    case 'via':
      return test.source.kind === 'call'
        ? throughCall(solver, goal, value, test, holds, other)
        : throughRead(solver, goal, value, test, holds, other);
  }
}

export function applyTest(solver: Solver, goal: Goal, value: Value, test: Test, holds: boolean, other: Value): Value {
  const kept = applyPlainTest(solver, goal, value, test, holds, other);
  if (!(value.bits & B.HOSTED)) return kept;
  // In another environment the value could be anything, and so take the way that it does not take here.
  return withBits(kept === NOTHING ? applyPlainTest(solver, goal, UNKNOWN, test, holds, other) : kept, B.HOSTED);
}
