// Conversions to primitives, which run code where no call is written, and the operators that make them.
import type { Arithmetic, Comparison, Equality } from '../../ssa/operations.js';
import * as B from '../values/bits.js';
import { comparedPart, equalPart, rangeOf } from '../values/comparisons.js';
import { Slot, type Conversion, type HeapObject } from '../values/heap.js';
import { invocation } from '../values/invocation.js';
import {
  BOOLEAN,
  isOnly,
  keepObjects,
  NOTHING,
  ofBits,
  ofLiteral,
  only,
  STRING,
  textsOf,
  truthValue,
  union,
  unionOf,
  UNKNOWN,
  withBits,
  without,
  type Value,
} from '../values/value.js';
import { callValue } from './calls.js';
import { getFromObject } from './properties.js';
import type { Solver } from './solver.js';

type Hint = 'string' | 'number' | 'default';

const MAX_FOLDED = { combinations: 8, characters: 60 };

function applyMethod(solver: Solver, object: HeapObject, method: Value, args: Value[]): Value {
  let result = callValue(
    solver,
    only(
      keepObjects(method, ({ native }) => !native?.converts),
      B.FUNCTION,
    ),
    invocation(object.value, args),
  );
  for (const { native } of method.objects)
    if (native?.converts) result = union(result, native.converts(solver, object));
  return result;
}

function objectToPrimitive(solver: Solver, object: HeapObject, hint: Hint): Value {
  const exotic = getFromObject(solver, object, Symbol.toPrimitive);
  const result = exotic.all & B.FUNCTION ? applyMethod(solver, object, exotic, [ofLiteral(hint)]) : NOTHING;
  return exotic.all & B.NULLISH ? union(result, ordinaryToPrimitive(solver, object, hint)) : result;
}

/** The conversion by `toString` and `valueOf`. Its result may list objects, which count for nothing. */
export function ordinaryToPrimitive(solver: Solver, object: HeapObject, hint: Hint): Value {
  let result = NOTHING;
  for (const name of hint === 'string' ? ['toString', 'valueOf'] : ['valueOf', 'toString']) {
    const method = getFromObject(solver, object, name);
    const converted = applyMethod(solver, object, method, []);
    result = union(result, converted);
    if (isOnly(method, B.FUNCTION) && !(converted.all & B.OBJECTS)) return result;
  }
  solver.mayThrow();
  return result;
}

/** Each object is converted by a job of its own, once for all the places that convert it. */
function conversionOf(solver: Solver, object: HeapObject, hint: Hint): Conversion {
  const conversions = (object.conversions ??= {});
  const known = conversions[hint];
  if (known) return known;
  const result = new Slot(undefined);
  const job = solver.startJob(() => {
    solver.add(result, without(objectToPrimitive(solver, object, hint), B.OBJECTS));
    const runsCode =
      job.callsOutside ||
      job.throws ||
      job.isSpared ||
      !!job.activities?.get(0)?.links.length ||
      !!job.activities?.get(0)?.resumes;
    if (runsCode && !conversion.runsCode) solver.wakeReaders(result);
    conversion.runsCode ||= runsCode;
  });
  const conversion = (conversions[hint] = { job, result, runsCode: false as boolean });
  solver.reach(job.base);
  solver.run(job);
  return conversion;
}

export function toPrimitive(solver: Solver, value: Value, hint: Hint): Value {
  if (!(value.all & B.OBJECTS)) return value;
  let result = without(value, B.OBJECTS);
  if (value.bits & B.OBJECTS) {
    if (solver.settings.outside === 'hostile') solver.callOutside();
    result = union(result, without(UNKNOWN, B.OBJECTS));
  }
  for (const object of value.objects) {
    const conversion = object.flavor === 'stand-in' ? undefined : conversionOf(solver, object, hint);
    result = union(result, conversion ? solver.read(conversion.result) : STRING);
    if (conversion?.runsCode) solver.resumes(conversion.job);
  }
  return result;
}

/** Converts what is inside an object to text, for the code that this runs. */
export function convertContents(solver: Solver, contents: Value): Value {
  toPrimitive(solver, contents, 'string');
  return STRING;
}

/** `String(value)`, for a value that is already primitive. */
function spell(primitive: Value): Value {
  if (isOnly(primitive, B.STRING)) return primitive;
  const { all } = primitive;
  const others = (all & (B.NUMBER | B.BIGINT) ? B.DIGITS : 0) | (all & (B.NULLISH | B.BOOLEAN | B.SYMBOL) ? B.TEXT : 0);
  return withBits(only(primitive, B.STRING), others);
}

export const toText = (solver: Solver, value: Value): Value => spell(toPrimitive(solver, value, 'string'));

/** Joins strings. A few short literals are joined exactly, since they may go on to be keys. */
export function concatenate(solver: Solver, left: Value, right: Value): Value {
  if (left === NOTHING || right === NOTHING) return NOTHING;
  if (isOnly(left, B.EMPTY_TEXT)) return right;
  if (isOnly(right, B.EMPTY_TEXT)) return left;
  const [lefts, rights] = [textsOf(left), textsOf(right)];
  if (
    lefts &&
    rights &&
    lefts.length * rights.length <= MAX_FOLDED.combinations &&
    solver.atom?.block.inLoop === false
  ) {
    const texts = lefts.flatMap((first) => rights.map((second) => first + second));
    if (texts.every(({ length }) => length <= MAX_FOLDED.characters)) return unionOf(texts.map(ofLiteral));
  }
  return left.all & right.all & B.EMPTY_TEXT ? STRING : ofBits(B.FULL_TEXT);
}

/** The kinds of number that primitives convert to. */
export function numberBits({ all }: Value): number {
  if (all & B.FULL_TEXT) return B.NUMBER;
  return (
    (all & B.NUMBER) |
    (all & B.UNDEFINEDS ? B.NAN : 0) |
    (all & (B.NULLS | B.FALSE | B.EMPTY_TEXT) ? B.ZERO : 0) |
    (all & B.TRUE ? B.NATURAL : 0)
  );
}

export const negated = (bits: number): number =>
  (bits & (B.ZERO | B.NAN | B.FRACTION)) | (bits & B.NATURAL ? B.NEGATIVE : 0) | (bits & B.NEGATIVE ? B.NATURAL : 0);

/** The kinds of a sum. `isSmall` says that the right side is 1 or -1, and `isFinite` that one side is a literal. */
function sumBits(left: number, right: number, isSmall: boolean, isFinite: boolean): number {
  if ((left | right) & B.FRACTION) return B.NUMBER;
  let bits =
    ((left | right) & B.NAN) |
    (left & B.ZERO ? right : 0) |
    (right & B.ZERO ? left : 0) |
    (left & right & (B.NATURAL | B.NEGATIVE));
  if (left & B.NATURAL && right & B.NEGATIVE) bits |= isSmall ? B.COUNT : B.INTEGER | (isFinite ? 0 : B.NAN);
  if (left & B.NEGATIVE && right & B.NATURAL)
    bits |= isSmall ? B.NEGATIVE | B.ZERO : B.INTEGER | (isFinite ? 0 : B.NAN);
  return bits;
}

/** As the index of `while (++index < length)` does. */
const startsAtMinusOne = (value: Value): boolean => isOnly(value, B.INTEGER) && rangeOf(value).low === -1;

function numericResult(operator: Arithmetic, left: Value, right: Value): number {
  const [a, b] = [numberBits(left), numberBits(right)];
  if (a === 0 || b === 0) return 0;
  if (operator === '>>>') return B.COUNT;
  if (
    operator === '&' &&
    !(b & ~B.COUNT) &&
    right.bits === 0 &&
    right.literals.every((literal) => (literal as number) < 2 ** 31)
  )
    return B.COUNT;
  if (operator !== '+' && operator !== '-')
    return operator === '*' || operator === '/' || operator === '%' || operator === '**' ? B.NUMBER : B.INTEGER;
  const isSmall = right.bits === 0 && right.literals.length === 1 && right.literals[0] === 1;
  if (isSmall && operator === '+' && a & B.NEGATIVE && startsAtMinusOne(left)) return B.COUNT;
  return sumBits(a, operator === '+' ? b : negated(b), isSmall, right.bits === 0 || left.bits === 0);
}

const isTraced = (value: Value, mask: number): boolean => (value.all & mask) !== 0 && !(value.bits & B.VAGUE);

/** `step` is `++` or `--`, whose 1 suits a BigInt too. */
export function arithmetic(
  solver: Solver,
  operator: Arithmetic,
  leftValue: Value,
  rightValue: Value,
  step: boolean,
): Value {
  const hint = operator === '+' ? 'default' : 'number';
  let [left, right] = [toPrimitive(solver, leftValue, hint), toPrimitive(solver, rightValue, hint)];
  let vague = (left.bits | right.bits) & B.VAGUE;
  let result = NOTHING;
  if (operator === '+' && (left.all | right.all) & B.STRING) {
    result = union(
      concatenate(solver, only(left, B.STRING), spell(right)),
      concatenate(solver, spell(without(left, B.STRING)), only(right, B.STRING)),
    );
    [left, right] = [without(left, B.STRING), without(right, B.STRING)];
  }
  let bits = numericResult(operator, left, right);
  if ((left.all | right.all) & (B.BIGINT | B.SYMBOL)) {
    solver.mayThrow();
    if (step ? left.all & B.BIGINT : left.all & right.all & B.BIGINT) bits |= B.BIGINT;
    const mixes =
      (isTraced(left, B.BIGINT) && isTraced(right, B.NUMBER)) ||
      (isTraced(left, B.NUMBER) && isTraced(right, B.BIGINT));
    if (mixes && !step) solver.fail({ kind: 'bigint' });
  }
  // Two characters that may be past the end add up to NaN only because their indices are not known.
  if (result !== NOTHING && bits === B.NAN && isOnly(union(left, right), B.QUIET | B.NAN)) vague = B.VAGUE;
  // A result of one kind is as good as known, whatever the operands were.
  result = withBits(result, bits);
  return vague && !isOnly(result, B.NUMBER) && !isOnly(result, B.STRING) ? withBits(result, B.VAGUE) : result;
}

export function comparison(solver: Solver, operator: Comparison | Equality, left: Value, right: Value): Value {
  const strict = operator.length === 3;
  const isEquality = strict || operator === '==' || operator === '!=';
  const converts = (value: Value, other: Value): boolean =>
    !strict && (!isEquality || (other.all & B.PRESENT_PRIMITIVES) !== 0) && (value.all & B.OBJECTS) !== 0;
  if (converts(left, right)) toPrimitive(solver, left, isEquality ? 'default' : 'number');
  if (converts(right, left)) toPrimitive(solver, right, isEquality ? 'default' : 'number');
  if ((left.bits | right.bits) & B.HOSTED) return BOOLEAN;
  if (!isEquality)
    return truthValue(
      comparedPart(left, operator as Comparison, right, true) !== NOTHING,
      comparedPart(left, operator as Comparison, right, false) !== NOTHING,
    );
  const mayBe = (holds: boolean): boolean =>
    equalPart(left, right, strict, holds) !== NOTHING && equalPart(right, left, strict, holds) !== NOTHING;
  return operator[0] === '=' ? truthValue(mayBe(true), mayBe(false)) : truthValue(mayBe(false), mayBe(true));
}
