// Tests on values that need no heap: `typeof`, equality and order.
import type { Comparison } from '../../ssa/operations.js';
import * as B from './bits.js';
import type { HeapObject } from './heap.js';
import {
  bitOf,
  isOnly,
  keepObjects,
  lists,
  makeValue,
  NOTHING,
  ofTexts,
  only,
  truthValue,
  union,
  without,
  type Literal,
  type Value,
} from './value.js';

const typeNames = new Map<number, Value>();

export function typeOf(value: Value): Value {
  const kinds = value.bits & B.HOSTED ? B.MEMBERS : value.all & B.MEMBERS;
  let names = typeNames.get(kinds);
  if (!names)
    typeNames.set(kinds, (names = ofTexts(B.TYPEOF.filter(([, bits]) => kinds & bits).map(([name]) => name))));
  return names;
}

/** Counts the several marks of undefined, and of null, as one. */
export const withAllNullish = (bits: number): number =>
  bits | (bits & B.UNDEFINEDS ? B.UNDEFINEDS : 0) | (bits & B.NULLS ? B.NULLS : 0);

/** One run-time object can be behind two declared objects, or behind a declared one and any other. */
const hasNoIdentity = ({ flavor }: HeapObject): boolean => flavor === 'declared' || flavor === 'stand-in';

function strictlyEqualPart(value: Value, other: Value): Value {
  const bits = value.bits & withAllNullish(other.bits) & B.PRIMITIVES & ~B.NAN;
  const literals: Literal[] = value.literals.filter(
    (literal) => other.bits & bitOf(literal) || other.literals.includes(literal),
  );
  for (const literal of other.literals) if (value.bits & bitOf(literal) & ~bits) literals.push(literal);
  if (!(value.all & other.all & B.OBJECTS)) return makeValue(bits, literals, []);
  let unsure = other.bits & B.OBJECTS;
  for (const object of other.objects) if (hasNoIdentity(object)) unsure |= object.kind;
  const objects = value.objects.filter(
    (object) => object.kind & (hasNoIdentity(object) ? other.all : unsure) || lists(other, object),
  );
  const unknown = value.bits & other.all & B.OBJECTS;
  return makeValue(bits | unknown | (unknown && value.bits & B.VAGUE), literals, objects);
}

const SINGLE_BITS = [B.UNDEFINEDS, B.NULLS, B.TRUE, B.FALSE, B.ZERO, B.EMPTY_TEXT];

function strictlyUnequalPart(value: Value, other: Value): Value {
  const bits = other.bits & B.MEMBERS;
  const { literals, objects } = other;
  if (literals.length + objects.length === 0) {
    const single = SINGLE_BITS.find((mask) => (bits & ~mask) === 0);
    return single ? without(value, single) : value;
  }
  if (bits !== 0 || literals.length + objects.length > 1) return value;
  if (objects.length === 1) return objects[0].single ? keepObjects(value, (object) => object !== objects[0]) : value;
  return value.literals.includes(literals[0])
    ? makeValue(
        value.bits,
        value.literals.filter((literal) => literal !== literals[0]),
        value.objects,
      )
    : value;
}

/** The members of `value` for which `value === other`, or `==`, can have the outcome `holds`. */
export function equalPart(value: Value, other: Value, strict: boolean, holds: boolean): Value {
  if (other === NOTHING) return NOTHING;
  if (!strict) return looselyEqualPart(value, other, holds);
  return holds ? strictlyEqualPart(value, other) : strictlyUnequalPart(value, other);
}

function looselyEqualPart(value: Value, other: Value, holds: boolean): Value {
  if (isOnly(other, B.NULLISH)) return holds ? only(value, B.NULLISH) : without(value, B.NULLISH);
  const [present, otherPresent] = [without(value, B.NULLISH), without(other, B.NULLISH)];
  const isAlike = [B.STRING, B.NUMBER, B.BOOLEAN, B.OBJECTS].some(
    (kind) => isOnly(present, kind) && isOnly(otherPresent, kind),
  );
  if (!holds) return isAlike ? strictlyUnequalPart(value, other) : value;
  return union(
    isAlike ? strictlyEqualPart(present, otherPresent) : present,
    other.all & B.NULLISH ? only(value, B.NULLISH) : NOTHING,
  );
}

const RANGES = [
  { bit: B.ZERO, low: 0, high: 0 },
  { bit: B.NATURAL, low: 1, high: Infinity },
  { bit: B.NEGATIVE, low: -Infinity, high: -1 },
  { bit: B.FRACTION, low: -Infinity, high: Infinity },
];

/** The least and the greatest of a value's numbers. */
export function rangeOf({ bits, literals }: Value): { low: number; high: number } {
  let low = bits & (B.NEGATIVE | B.FRACTION) ? -Infinity : bits & B.ZERO ? 0 : bits & B.NATURAL ? 1 : Infinity;
  let high = bits & (B.NATURAL | B.FRACTION) ? Infinity : bits & B.ZERO ? 0 : bits & B.NEGATIVE ? -1 : -Infinity;
  for (let index = 0; index < literals.length; index++) {
    const literal = literals[index];
    if (typeof literal !== 'number') continue;
    low = Math.min(low, literal);
    high = Math.max(high, literal);
  }
  return { low, high };
}

/** The members of `value` for which a comparison with `other` can have the outcome `holds`. Only numbers are ever left out. */
export function comparedPart(value: Value, operator: Comparison, other: Value, holds: boolean): Value {
  if (!isOnly(other, B.NUMBER) || (!holds && other.bits & B.NAN)) return other === NOTHING ? NOTHING : value;
  const { low: otherLow, high: otherHigh } = rangeOf(other);
  const isLess = (operator[0] === '<') === holds;
  const allowsEqual = (operator.length === 2) === holds;
  const fits = (low: number, high: number): boolean =>
    isLess
      ? low < otherHigh || (allowsEqual && low === otherHigh)
      : high > otherLow || (allowsEqual && high === otherLow);
  let bits = holds ? value.bits & ~B.NAN : value.bits;
  for (const { bit, low, high } of RANGES) if (!fits(low, high)) bits &= ~bit;
  const literals = value.literals.filter((literal) => typeof literal !== 'number' || fits(literal, literal));
  return bits === value.bits && literals.length === value.literals.length
    ? value
    : makeValue(bits, literals, value.objects);
}

/** The members of `value` that `other` can have come from. */
export function intersect(value: Value, other: Value): Value {
  if (value === other) return value;
  const kinds = withAllNullish(other.all) | B.MARKS;
  const literals = value.literals.filter((literal) => other.bits & bitOf(literal) || other.literals.includes(literal));
  const objects = value.objects.filter((object) => other.bits & object.kind || lists(other, object));
  const bits = value.bits & kinds;
  return bits === value.bits && literals.length === value.literals.length && objects.length === value.objects.length
    ? value
    : makeValue(bits, literals, objects);
}

const BRANCH_TESTS = {
  truthy: [B.TRUTHY, B.FALSY],
  nullish: [B.NULLISH, ~B.NULLISH],
  undefined: [B.UNDEFINEDS, ~B.UNDEFINEDS],
};

/** Whether a test of a value can come out true, and whether it can come out false. */
export function outcomesOf(value: Value, test: keyof typeof BRANCH_TESTS): Value {
  const masks = BRANCH_TESTS[test];
  const members = value.bits & B.HOSTED ? B.MEMBERS : value.all & B.MEMBERS;
  return truthValue((members & masks[0]) !== 0, (members & masks[1]) !== 0);
}
