// What the uses of one value suggest about it. None of this is a fact.
import type { Atom } from '../../clauses/clause.js';
import { B, NOTHING, type Value } from '../../solver/index.js';
import type { Type } from '../algebra/model.js';
import type { Spot } from './flow.js';

/** The calls through which a value came, innermost first. A result goes back to the call that it belongs to. */
export interface Context extends Spot {
  readonly outer: Context | undefined;
}

/** An atom that holds the value. */
export interface Point extends Spot {
  /** The kinds that the tests on the way let through. */
  readonly kinds: number;
  readonly context: Context | undefined;
  /** The calls and stores on the way. Nearer evidence is better. */
  readonly distance: number;
  /** It came through the heap, where something else may have taken its place. */
  readonly stored: boolean;
  /** It came through a field, and not only through shared variables, which seldom hold anything else. */
  readonly mixed?: boolean;
}

export enum Strength {
  /** Many types would do, as in a template. */
  Weak,
  /** The program is seen to put this in the same place. */
  Seen,
  /** A declaration, a default value or an idiom says so. */
  Fair,
  /** Nothing else makes sense, as in a subtraction. */
  Strong,
}

export interface Clue {
  readonly type: Type;
  readonly strength: Strength;
  readonly at: Point;
}

/** The uses of a part of the value: one member, the elements, or the entries. */
export class PartUses {
  readonly reads: Point[] = [];
  /** What the program puts in the same place. */
  peers: Value = NOTHING;
  readonly clues: Clue[] = [];
  /** The kinds that the whole can have where the part is used. */
  kinds = 0;
  distance = Infinity;
  /** Some use is reached without going through a field. */
  isDirect = false;
  called = false;
  /** Some read does not expect it to be missing. */
  relied = false;
  /** Some read only asks whether it is there. */
  probed = false;
  /** It has a default, in an object that the whole is merged into. */
  defaulted = false;

  get isUsed(): boolean {
    return this.kinds !== 0;
  }

  usedAt({ kinds, distance, mixed }: Point): this {
    this.isDirect ||= !mixed;
    this.kinds |= kinds;
    this.distance = Math.min(this.distance, distance);
    return this;
  }
}

export class Evidence {
  /** The types that the code tests for, and does not then reject. */
  readonly tested: Clue[] = [];
  readonly wanted: Clue[] = [];
  readonly members = new Map<string, PartUses>();
  /** Reads with a number, and iteration. */
  readonly elements = new PartUses();
  /** Reads with any other computed key. */
  readonly entries = new PartUses();
  readonly positions = new Map<number, PartUses>();
  /** The calls of it, with the `call` atom of each. */
  readonly calls: Point[] = [];
  /** The calls that it is spread into. */
  readonly spreads: Point[] = [];
  /** The constants that it is compared with, and whether the code throws if it is none of them. */
  readonly literals = new Set<string | number>();
  rejectsOthers = false;
  /** What the program is seen to pass, and the values that take its place when it is missing. */
  seen: Value = NOTHING;
  fallbacks: Value = NOTHING;
  /** Of `UNDEFINED` and `NULL`: those that a test lets pass, and those that some use would fail on. */
  allowed = 0;
  refused = 0;
  /** Allowed by the function's own test. A use that seems to fail on it is then probably guarded in a way that is not seen. */
  expected = 0;
  /** Refused only after it has been stored, when something else may have taken its place. */
  refusedLater = 0;
  /** It goes to a parameter that may be left out. */
  passedAsOptional = false;
  /** It goes whole to code whose reads of it are not seen, or not all followed. */
  isHandedOn = false;
  /** The calls of the function's own parameters that it is passed to, with its position in each. */
  readonly givenToCallbacks: { parameter: number; position: number }[] = [];
  truthTested = false;
  /** It is tested for truth where tests have ruled out text and lists. */
  isLeftAsFlag = false;
  /** It goes to `parseInt` or `parseFloat`, which take a number too. */
  isParsed = false;
  destructured = false;
  mutated = false;
  /** The function gives it back, or puts it in an object, with these kinds. */
  keptKinds = 0;
  /** The same, by the function or by one that it calls. */
  keptFurther = 0;
  /** The results of `[].concat(value)`, which takes an item or a list of them. */
  readonly concatenations: Point[] = [];

  member(name: string): PartUses {
    return partOf(this.members, name);
  }

  position(index: number): PartUses {
    return partOf(this.positions, index);
  }

  want(type: Type, strength: Strength, at: Point): void {
    this.wanted.push({ type, strength, at });
  }

  /** A use that fails on null and undefined. */
  refuseMissing({ kinds, stored }: Point): void {
    const refused = (kinds & B.UNDEFINEDS ? B.UNDEFINED : 0) | (kinds & B.NULLS ? B.NULL : 0);
    if (stored) this.refusedLater |= refused;
    else this.refused |= refused;
  }
}

function partOf<Key>(parts: Map<Key, PartUses>, key: Key): PartUses {
  let part = parts.get(key);
  if (!part) parts.set(key, (part = new PartUses()));
  return part;
}

/** The start of the walk of a part of the value at `whole`. */
export function partAt(whole: Point, atom: Atom): Point {
  return { code: whole.code, atom, kinds: B.MEMBERS, context: whole.context, distance: 0, stored: false };
}

export const startAt = ({ code, atom }: Spot): Point => ({
  code,
  atom,
  kinds: B.MEMBERS,
  context: undefined,
  distance: 0,
  stored: false,
});
