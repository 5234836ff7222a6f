// A value: the set of all that a variable or a field can hold. Values never change, and every union is made here.
import type { Constant } from '../../ssa/operations.js';
import * as B from './bits.js';
import type { HeapObject } from './heap.js';

/** A symbol stands for one run-time symbol. Booleans, zero and the empty string need only their bits. */
export type Literal = string | number | symbol;

const MAX_LITERALS = { texts: 16, numbers: 4 };
const NONE: readonly never[] = [];

export class Value {
  constructor(
    readonly bits: number,
    readonly literals: readonly Literal[],
    /** In order of id. */
    readonly objects: readonly HeapObject[],
    /** The bits, with those of the kinds of the literals and the objects. */
    readonly all: number,
  ) {}
}

export function isNumeric(text: string): boolean {
  const first = text.charCodeAt(0);
  const mayBe = (first >= 48 && first <= 57) || first === 45 || text === 'NaN' || text === 'Infinity';
  // A BigInt spells the integers that are too long for a number.
  return mayBe && (String(Number(text)) === text || /^-?[1-9]\d{15,}$/.test(text));
}

export function bitOf(literal: Literal): number {
  if (typeof literal === 'string') return literal === '' ? B.EMPTY_TEXT : isNumeric(literal) ? B.DIGITS : B.TEXT;
  if (typeof literal === 'symbol') return B.SYMBOL;
  if (literal === 0) return B.ZERO;
  return Number.isInteger(literal)
    ? literal > 0
      ? B.NATURAL
      : B.NEGATIVE
    : Number.isNaN(literal)
      ? B.NAN
      : B.FRACTION;
}

export const NOTHING = new Value(0, NONE, NONE, 0);
const plain = new Map<number, Value>();
/** In front of the map, by a hash of the bits. */
const recent = new Array<Value>(1024).fill(NOTHING);

export function ofBits(bits: number): Value {
  if ((bits & ~B.MARKS) === 0) return NOTHING;
  const index = Math.imul(bits, 0x9e3779b1) >>> 22;
  if (recent[index].bits === bits) return recent[index];
  let value = plain.get(bits);
  if (!value) plain.set(bits, (value = new Value(bits, NONE, NONE, bits)));
  return (recent[index] = value);
}

export function makeValue(bits: number, literals: readonly Literal[], objects: readonly HeapObject[]): Value {
  if (literals.length === 0 && objects.length === 0) return ofBits(bits);
  let all = bits;
  for (let index = 0; index < literals.length; index++) all |= bitOf(literals[index]);
  for (let index = 0; index < objects.length; index++) all |= objects[index].kind;
  return new Value(bits, literals.length > 0 ? literals : NONE, objects.length > 0 ? objects : NONE, all);
}

export const UNKNOWN = ofBits(B.UNKNOWN_BITS);
export const UNKNOWN_OBJECT = ofBits(B.OBJECTS | B.VAGUE);
export const UNDEFINED = ofBits(B.UNDEFINED);
export const QUIET = ofBits(B.QUIET);
export const ABSENT = ofBits(B.ABSENT);
export const NULL = ofBits(B.NULL);
export const BOOLEAN = ofBits(B.BOOLEAN);
export const NUMBER = ofBits(B.NUMBER);
export const COUNT = ofBits(B.COUNT);
export const INTEGER = ofBits(B.INTEGER);
export const STRING = ofBits(B.STRING);

export const truthValue = (mayBeTrue: boolean, mayBeFalse: boolean): Value =>
  ofBits((mayBeTrue ? B.TRUE : 0) | (mayBeFalse ? B.FALSE : 0));

export function ofLiteral(literal: Literal): Value {
  const bit = bitOf(literal);
  return bit & (B.ZERO | B.NAN | B.EMPTY_TEXT) ? ofBits(bit) : new Value(0, [literal], NONE, bit);
}

export function ofConstant(constant: Constant): Value {
  if (typeof constant === 'string' || typeof constant === 'number') return ofLiteral(constant);
  if (typeof constant === 'boolean') return ofBits(constant ? B.TRUE : B.FALSE);
  return typeof constant === 'bigint' ? ofBits(B.BIGINT) : constant === null ? NULL : UNDEFINED;
}

/** However many there are, they stay literals until they meet others. For the keys of an object. */
export function ofTexts(texts: readonly string[]): Value {
  return makeValue(
    texts.includes('') ? B.EMPTY_TEXT : 0,
    texts.filter((text) => text !== ''),
    NONE,
  );
}

export const ofObjects = (objects: readonly HeapObject[]): Value => makeValue(0, NONE, objects);

/** Whether a value lists an object. */
export function lists({ objects }: Value, object: HeapObject): boolean {
  let low = 0;
  for (let high = objects.length; low < high;) {
    const middle = (low + high) >> 1;
    if (objects[middle].id < object.id) low = middle + 1;
    else high = middle;
  }
  return low < objects.length && objects[low] === object;
}

function mergeObjects(a: readonly HeapObject[], b: readonly HeapObject[]): readonly HeapObject[] {
  if (a === b || b.length === 0) return a;
  if (a.length === 0) return b;
  let i = 0;
  let j = 0;
  let shared = 0;
  while (i < a.length && j < b.length) {
    if (a[i] === b[j]) {
      shared++;
      i++;
      j++;
    } else if (a[i].id < b[j].id) i++;
    else j++;
  }
  if (shared === b.length) return a;
  if (shared === a.length) return b;
  const merged = new Array<HeapObject>(a.length + b.length - shared);
  i = j = 0;
  for (let next = 0; next < merged.length; next++) {
    if (j === b.length || (i < a.length && a[i].id < b[j].id)) merged[next] = a[i++];
    else if (i < a.length && a[i] === b[j]) merged[next] = (j++, a[i++]);
    else merged[next] = b[j++];
  }
  return merged;
}

// A function that holds a closure allocates on every call, so the closures of the hottest ones stand apart here.
const literalsOfKinds = (literals: readonly Literal[], mask: number): readonly Literal[] =>
  literals.filter((literal) => bitOf(literal) & mask);
const objectsOfKinds = (objects: readonly HeapObject[], mask: number): readonly HeapObject[] =>
  objects.filter(({ kind }) => kind & mask);

function mergeManyLiterals(a: readonly Literal[], b: readonly Literal[], bits: number): readonly Literal[] {
  const known = new Set(a);
  const added = b.filter((literal) => !known.has(literal) && !(bits & bitOf(literal)));
  return added.length > 0 ? [...a, ...added] : a;
}

function mergeLiterals(a: readonly Literal[], b: readonly Literal[], bits: number): readonly Literal[] {
  if (a === b) return a;
  if (a.length > MAX_LITERALS.texts && b.length > 1) return mergeManyLiterals(a, b, bits);
  let merged = a;
  for (let index = 0; index < b.length; index++) {
    const literal = b[index];
    if (bits & bitOf(literal) || a.includes(literal)) continue;
    if (merged === a) merged = a.concat(literal);
    else (merged as Literal[]).push(literal);
  }
  return merged;
}

/** The bits of the kinds that have too many literals. A large set that arrives whole is kept. */
function overflowingKinds(merged: readonly Literal[], a: Value, b: Value): number {
  if (merged.length <= MAX_LITERALS.numbers || merged.length <= Math.max(a.literals.length, b.literals.length))
    return 0;
  let [texts, numbers, kinds] = [0, 0, 0];
  for (const literal of merged) {
    if (typeof literal === 'string') texts++;
    else if (typeof literal === 'number') numbers++;
    kinds |= bitOf(literal);
  }
  return kinds & ((texts > MAX_LITERALS.texts ? B.STRING : 0) | (numbers > MAX_LITERALS.numbers ? B.NUMBER : 0));
}

/** Gives `a` itself if `b` adds nothing to it, so that growth can be seen by identity. */
export function union(a: Value, b: Value): Value {
  if (a === b || b === NOTHING) return a;
  if (a === NOTHING) return b;
  let bits = a.bits | b.bits;
  const objects = b.objects.length === 1 && lists(a, b.objects[0]) ? a.objects : mergeObjects(a.objects, b.objects);
  let { literals } = a;
  if (b.literals.length > 0) {
    literals = mergeLiterals(literals, b.literals, bits);
    if (literals !== a.literals) bits |= overflowingKinds(literals, a, b);
  }
  if (bits === a.bits && objects === a.objects && literals === a.literals) return a;
  if (bits !== a.bits && literals.length > 0) literals = literalsOfKinds(literals, ~bits);
  if (literals.length === 0) {
    if (bits === b.bits && objects === b.objects && b.literals.length === 0) return b;
    if (objects.length === 0) return ofBits(bits);
    literals = NONE;
  }
  return new Value(bits, literals, objects, a.all | b.all | bits);
}

/** Up to this many values, one union after another is as quick. */
export const FEW = 4;
let gatherings = 0;
const byId = (a: HeapObject, b: HeapObject): number => a.id - b.id;

/** Takes time in proportion to the objects, where one union after another would copy them again and again. */
export function unionOf(values: readonly Value[]): Value {
  if (values.length <= FEW) return values.reduce(union, NOTHING);
  const gathering = ++gatherings;
  const objects: HeapObject[] = [];
  let others = NOTHING;
  let marks = 0;
  let largest = NOTHING.objects;
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (index > 0 && value === values[index - 1]) continue;
    if (value.bits !== 0 || value.literals.length > 0)
      others = union(others, value.objects.length === 0 ? value : makeValue(value.bits, value.literals, NONE));
    marks |= value.bits & B.MARKS;
    if (value.objects === largest) continue;
    if (value.objects.length > largest.length) largest = value.objects;
    for (let next = 0; next < value.objects.length; next++) {
      const object = value.objects[next];
      if (object.gathering !== gathering) objects.push(object);
      object.gathering = gathering;
    }
  }
  if (objects.length === 0) return others;
  return makeValue(
    others.bits | marks,
    others.literals,
    objects.length === largest.length ? largest : objects.sort(byId),
  );
}

export const covers = (wide: Value, narrow: Value): boolean => union(wide, narrow) === wide;

export function withBits(value: Value, bits: number): Value {
  if ((value.bits & bits) === bits) return value;
  if (bits & ~B.MARKS) return union(value, ofBits(bits));
  return value === NOTHING ? value : makeValue(value.bits | bits, value.literals, value.objects);
}

/** Keeps the members whose kinds are in `mask`, and the marks. */
export function only(value: Value, mask: number): Value {
  const kept = mask | B.MARKS;
  if ((value.all & ~kept) === 0) return value;
  if ((value.all & mask) === 0) return NOTHING;
  const keepsAll = (value.all & B.OBJECTS & ~mask) === 0;
  const objects = keepsAll ? value.objects : value.all & B.OBJECTS & mask ? objectsOfKinds(value.objects, mask) : NONE;
  const literals = value.literals.length > 0 ? literalsOfKinds(value.literals, mask) : NONE;
  if (literals.length + objects.length === 0) return ofBits(value.bits & kept);
  if (literals.length === 0 && objects.length === 1 && (value.bits & kept) === 0) return objects[0].value;
  return new Value(value.bits & kept, literals.length > 0 ? literals : NONE, objects, value.all & kept);
}

export const without = (value: Value, mask: number): Value => only(value, ~mask);

export function withoutMarks(value: Value, marks: number): Value {
  return value.bits & marks ? makeValue(value.bits & ~marks, value.literals, value.objects) : value;
}

/** Puts `replacement` in the place of `bits`, if any of them is there. */
export function replaceBits(value: Value, bits: number, replacement: number): Value {
  return value.bits & bits ? makeValue((value.bits & ~bits) | replacement, value.literals, value.objects) : value;
}

export function keepObjects(value: Value, keep: (object: HeapObject) => boolean): Value {
  const { objects } = value;
  let kept: HeapObject[] | undefined;
  for (let index = 0; index < objects.length; index++) {
    if (keep(objects[index])) kept?.push(objects[index]);
    else kept ??= objects.slice(0, index);
  }
  return kept ? makeValue(value.bits, value.literals, kept) : value;
}

/** Forgets which literals there are, and keeps their kinds. */
export function withoutLiterals(value: Value): Value {
  if (value.literals.length === 0) return value;
  const symbols = value.literals.filter((literal) => typeof literal === 'symbol');
  return makeValue(value.bits | (value.all & (B.NUMBER | B.STRING)), symbols, value.objects);
}

export const isOnly = (value: Value, mask: number): boolean => (value.all & ~(mask | B.MARKS)) === 0;

/** The one object that a value must be, null and undefined aside. */
export function soleObject(value: Value): HeapObject | undefined {
  return value.objects.length === 1 && value.literals.length === 0 && (value.bits & B.MEMBERS & ~B.NULLISH) === 0
    ? value.objects[0]
    : undefined;
}

/** The strings that a value must be one of, if it is nothing else. */
export function textsOf(value: Value): string[] | undefined {
  if (!isOnly(value, B.STRING) || value.bits & B.FULL_TEXT) return undefined;
  return value.bits & B.EMPTY_TEXT ? ['', ...(value.literals as string[])] : (value.literals as string[]);
}
