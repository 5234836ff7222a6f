// The members of a value that are not literals or known objects, one bit each.

/** Written in the program, or left by a missing argument or result. */
export const UNDEFINED = 1 << 0;
/** The undefined of a property or variable that has not been given a value. */
export const UNSET = 1 << 1;
/** An undefined that blocks a proof but that nobody wants to hear of: an index out of range, a missing key, unknown code. */
export const QUIET = 1 << 2;
export const NULL = 1 << 3;
export const QUIET_NULL = 1 << 4;
export const FALSE = 1 << 5;
export const TRUE = 1 << 6;
export const ZERO = 1 << 7;
export const NAN = 1 << 8;
/** A positive integer, or the infinity that a sum of them can reach. */
export const NATURAL = 1 << 9;
export const NEGATIVE = 1 << 10;
export const FRACTION = 1 << 11;
export const EMPTY_TEXT = 1 << 12;
/** A string that is the spelling of a number, and so can name an element. */
export const DIGITS = 1 << 13;
export const TEXT = 1 << 14;
export const BIGINT = 1 << 15;
export const SYMBOL = 1 << 16;
/** In a value's own bits these three are objects of which nothing is known. They also give the kind of a known object. */
export const OBJECT = 1 << 17;
export const ARRAY = 1 << 18;
export const FUNCTION = 1 << 19;
/** In a field or an argument: it may not be there at all. */
export const ABSENT = 1 << 20;
/** In an argument: a spread may not reach this far. */
export const GAP = 1 << 21;
/** In a cell: its declaration may not have run. */
export const UNINITIALIZED = 1 << 22;

// Marks say something of the members and are none themselves.

/** The primitives here stand for ignorance, so that one that fails a check is no warning. */
export const VAGUE = 1 << 23;
/** In another environment this could be something else. */
export const HOSTED = 1 << 24;
/** There were too many objects to follow, so those that have escaped are not listed. */
export const WIDENED = 1 << 25;

export const MARKS = VAGUE | HOSTED | WIDENED;
export const UNDEFINEDS = UNDEFINED | UNSET | QUIET;
export const NULLS = NULL | QUIET_NULL;
export const NULLISH = UNDEFINEDS | NULLS;
export const BOOLEAN = FALSE | TRUE;
export const COUNT = ZERO | NATURAL;
export const INTEGER = COUNT | NEGATIVE;
export const NUMBER = INTEGER | NAN | FRACTION;
export const FULL_TEXT = DIGITS | TEXT;
export const STRING = EMPTY_TEXT | FULL_TEXT;
export const OBJECTS = OBJECT | ARRAY | FUNCTION;
export const PRESENT_PRIMITIVES = BOOLEAN | NUMBER | STRING | BIGINT | SYMBOL;
export const PRIMITIVES = NULLISH | PRESENT_PRIMITIVES;
export const MEMBERS = PRIMITIVES | OBJECTS;
export const FALSY = NULLISH | FALSE | ZERO | NAN | EMPTY_TEXT | BIGINT;
export const TRUTHY = (MEMBERS & ~FALSY) | BIGINT;
export const UNKNOWN_BITS = QUIET | QUIET_NULL | PRESENT_PRIMITIVES | OBJECTS | VAGUE;

export const TYPEOF: readonly (readonly [name: string, bits: number])[] = [
  ['undefined', UNDEFINEDS],
  ['object', NULLS | OBJECT | ARRAY],
  ['boolean', BOOLEAN],
  ['number', NUMBER],
  ['string', STRING],
  ['bigint', BIGINT],
  ['symbol', SYMBOL],
  ['function', FUNCTION],
];
