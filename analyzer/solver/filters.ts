// Narrowing: the part of a value that can pass a test, or fail it.
import type { Atom } from '../clauses/clause.js';
import type { Test } from '../ssa/operations.js';
import * as B from './bits.js';
import { OUTSIDE, type Goal, type Link } from './goal.js';
import { ESCAPED, type HeapObject } from './heap.js';
import { unpack } from './iteration.js';
import { getProperty, hasProperty, lookUp } from './properties.js';
import type { Solver } from './solver.js';
import { comparedPart, equalPart, intersect, typeOf } from './tests.js';
import {
  ABSENT,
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
} from './value.js';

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

/** Keeps the members that `keeps` accepts, asking once for each object, each literal and each kind of the rest. */
function keepMembers(value: Value, keeps: (member: Value) => boolean): Value {
  let { bits } = value;
  for (const group of KIND_GROUPS) if (bits & group && !keeps(ofBits(bits & (group | B.VAGUE)))) bits &= ~group;
  const literals = value.literals.filter((literal) => keeps(ofLiteral(literal)));
  const objects = value.objects.filter((object) => keeps(object.value));
  return bits === value.bits && literals.length === value.literals.length && objects.length === value.objects.length
    ? value
    : makeValue(bits, literals, objects);
}

/** Which outcomes "one of `prototypes` is on the chain of `object`" can have. `certain` is a prototype that is the only candidate. */
function inheritsFrom(solver: Solver, object: HeapObject, prototypes: Value, certain: HeapObject | undefined): number {
  if (object.visiting) return 0;
  solver.read(object.state);
  const next = solver.read(object.prototypes);
  const isUnsure = next.bits & B.OBJECTS || object.flags & ESCAPED || object.flavor === 'stand-in';
  let outcomes =
    isUnsure ||
    (object.provider && object.flavor !== 'built-in' && prototypes.objects.some(({ flavor }) => flavor !== 'plain'))
      ? B.BOOLEAN
      : next.bits & B.NULLS
        ? B.FALSE
        : 0;
  object.visiting = true;
  for (const prototype of next.objects) {
    if (prototypes.objects.includes(prototype)) outcomes |= B.TRUE;
    if (prototype !== certain) outcomes |= inheritsFrom(solver, prototype, prototypes, certain);
  }
  object.visiting = false;
  return outcomes;
}

/** The members for which `value instanceof constructor` can have the outcome `holds`. */
export function instancePart(solver: Solver, value: Value, constructor: Value, holds: boolean): Value {
  const hooks = constructor.objects.map((object) => lookUp(solver, object, Symbol.hasInstance));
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
    const { classifies } = native;
    if (!classifies || activity.sources?.[classifies.operand] !== argument) return value;
    result = union(
      result,
      keepMembers(
        value,
        (member) => applyTest(solver, goal, classifies.result(solver, member), test.inner, holds, other) !== NOTHING,
      ),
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
  const { op } = source;
  if (op.kind === 'typeof') return typeOf(operand);
  return solver.reread(source, () =>
    op.kind === 'unpack'
      ? unpack(solver, operand, op.index)
      : op.kind === 'load'
        ? getProperty(solver, operand, op.name!)
        : UNKNOWN,
  );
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
    case 'has': {
      const outcome = (member: Value): Value =>
        solver.reread(test.source, () => hasProperty(solver, member, test.name));
      return keepMembers(value, (member) => (outcome(member).bits & (holds ? B.TRUE : B.FALSE)) !== 0);
    }
    case 'sibling':
      return intersect(value, reread(solver, test.source, other));
    case 'via': {
      if (test.source.op.kind === 'call') return throughCall(solver, goal, value, test, holds, other);
      const kept = keepMembers(
        value,
        (member) => applyTest(solver, goal, reread(solver, test.source, member), test.inner, holds, other) !== NOTHING,
      );
      // A test that leaves one kind of an unknown value says what the value is.
      return kept.bits & B.VAGUE && holds && test.source.op.kind === 'typeof' && !(kept.bits & (B.OBJECTS | B.NULLISH))
        ? withoutMarks(kept, B.VAGUE)
        : kept;
    }
  }
}

export function applyTest(solver: Solver, goal: Goal, value: Value, test: Test, holds: boolean, other: Value): Value {
  const kept = applyPlainTest(solver, goal, value, test, holds, other);
  if (!(value.bits & B.HOSTED)) return kept;
  // In another environment the value could be anything, and so take the way that it does not take here.
  return withBits(kept === NOTHING ? applyPlainTest(solver, goal, UNKNOWN, test, holds, other) : kept, B.HOSTED);
}
