// The abstract heap. An object stands for all that one atom of one goal makes, and a slot for all that is put in one place.
import type { Atom } from '../../clauses/clause.js';
import type { Key, SsaFunction } from '../../ssa/form.js';
import { appended } from '../../ssa/lists.js';
import type { Native, Provider } from './natives.js';
import type { Goal, Runner } from './runners.js';
import { NOTHING, Value } from './value.js';

/** One atom of one runner, as an index into the solver's flat arrays. */
export type Task = number;

/** The task in whose name the solver works when no other runs. It has no place in the program's order. */
export const NO_TASK: Task = 0;

const FIRST_TIDYING = 16;

/** A node of the constraint graph that is not an SSA value. */
export class Slot {
  value = NOTHING;
  /** Each write that made it grow, as a task and then the value written. Traces are read from this. */
  log: (Task | Value)[] | undefined = undefined;
  /** The task that read it last, or -1. */
  reader: Task = -1;
  /** The tasks that read it before that one. A task may be here more than once, until the list is tidied. */
  earlier: Task[] | undefined = undefined;
  private tidiesAt = FIRST_TIDYING;

  constructor(readonly owner: HeapObject | undefined) {}

  addReader(task: Task): void {
    const { reader } = this;
    if (reader === task) return;
    this.reader = task;
    if (reader >= 0 && (this.earlier = appended(this.earlier, reader)).length >= this.tidiesAt) this.tidy();
  }

  /** Each task once, in the order of their first reads. */
  allReaders(): Task[] {
    return this.reader < 0 ? [] : withoutRepeats([...(this.earlier ?? []), this.reader]);
  }

  private tidy(): void {
    this.tidiesAt = Math.max(FIRST_TIDYING, 2 * withoutRepeats(this.earlier!).length);
  }
}

/** For each task, whether the list in hand has it. All false between uses. A set for each slot costs many times more. */
let listed = new Uint8Array(1 << 16);

function withoutRepeats(tasks: Task[]): Task[] {
  let count = 0;
  for (let index = 0; index < tasks.length; index++) {
    const task = tasks[index];
    if (task >= listed.length) {
      const larger = new Uint8Array(2 * task);
      larger.set(listed);
      listed = larger;
    }
    if (!listed[task]) tasks[count++] = task;
    listed[task] = 1;
  }
  for (let index = 0; index < count; index++) listed[tasks[index]] = 0;
  if (count < tasks.length) tasks.length = count;
  return tasks;
}

/** Where an object or a cell is made. */
export interface Birth {
  readonly goal: Goal;
  readonly atom: Atom;
  /** The atom's own value is the new object, so that what happens to it can be followed. */
  readonly isNamed: boolean;
}

/** A write that initialises a field whenever it runs, if its target is the object in question. */
export interface Initialization {
  readonly goal: Goal;
  readonly atom: Atom;
  /** Undefined where the target can only be the field's own object or cell. */
  readonly target: Atom | undefined;
  /** It only puts null or undefined there, ahead of the real value. */
  readonly isPlaceholder: boolean;
  revoked: boolean;
}

/** What a field holds from its birth until it is initialised. Only a read that can come in between sees it. */
export class Provisional {
  shownTo: Set<Task> | undefined = undefined;
  /** Someone has been spared it, so the order of the read and the write must be checked. */
  relied = false;
  /** What the last check went through, if it met no call, and the state of those goals then. */
  checked: { goals: readonly Runner[]; state: number } | undefined = undefined;

  constructor(
    readonly field: Field,
    public value: Value,
    readonly isPlaceholder: boolean,
    /** The task that put it there, for traces. */
    readonly source: Task,
  ) {}
}

/** A property, an internal slot of an object, or the cell of a shared variable. */
export class Field extends Slot {
  /** It is not there when its object is made, and no write is known that could be certain to put it there. */
  absent = false;
  provisionals: Provisional[] | undefined = undefined;
  initializations: Initialization[] | undefined = undefined;
  /** The program writes to it by name. */
  written = false;
  enumerable = true;
  /** It may be there and not be listed. */
  mayBeHidden = false;
  readonly = false;
  /** The tasks that make it read-only. */
  freezers: Task[] | undefined = undefined;
  hasAccessor = false;
  /** Its value comes from a declaration, and the host may change it at any time. */
  provided = false;
  /** Once a caller holds its object: the writes of its name to unknown objects. */
  untargeted: Slot | undefined = undefined;
  /** For a cell. A property is born with its object. */
  birth: Birth | undefined = undefined;

  constructor(
    owner: HeapObject | undefined,
    readonly key: Key,
    readonly isNumeric: boolean,
  ) {
    super(owner);
  }
}

export const freezersOf = (field: Field): Task[] => [...(field.freezers ?? []), ...(field.owner?.freezers ?? [])];

// What has happened to an object. A flag is never taken back.
/** Unknown code has it, and can write anything to it. */
export const ESCAPED = 1 << 0;
/** Outside code that keeps to the inferred types has it. */
export const HELD = 1 << 1;
export const FROZEN = 1 << 2;
/** An array's elements move to other indices. */
export const REORDERED = 1 << 3;
export const SHRINKS = 1 << 4;
export const GROWS = 1 << 5;
export const DELETES = 1 << 6;
/** It has been merged into unknown, where our own code may call its methods with anything. Only a polite solve tells this from escaping. */
export const MERGED = 1 << 7;
/** It has been passed to code that has no declarations, as a function or among the options. */
export const CALLBACK = 1 << 8;

/** A `stand-in` is whatever a plain object inherits, as read with an unknown key. A `declared` one is the host's or a dependency's. */
export type Flavor = 'plain' | 'arguments' | 'accessor' | 'namespace' | 'built-in' | 'declared' | 'stand-in';

/** An object's conversion to a primitive. */
export interface Conversion {
  readonly job: Runner;
  readonly result: Slot;
  /** It can call the program's code or throw, or it matters when it runs. */
  runsCode: boolean;
}

export class HeapObject {
  readonly value: Value;
  readonly fields = new Map<Key, Field>();
  writtenFields: Field[] = [];
  readonly prototypes = new Slot(this);
  /** Its readers are woken when a flag is set or a property is first written. */
  readonly state = new Slot(this);
  flags = 0;
  /** The one run-time object, and not one of many. */
  single = false;
  /** It stands for the objects of more than one task. */
  isShared = false;
  births: Birth[] | undefined = undefined;
  /** The jobs in which an outside caller makes it with `new`. */
  outsideBirths: Runner[] | undefined = undefined;
  /** For a closure: its code, and the goal whose cells it sees. */
  code: SsaFunction | undefined = undefined;
  scope: Goal | undefined = undefined;
  /** For a closure: its goals, by the hash of their argument types. */
  goals: Map<number, Goal> | undefined = undefined;
  native: Native | undefined = undefined;
  provider: Provider | undefined = undefined;
  /** For a generator object: the goal that runs its body. */
  generator: Goal | undefined = undefined;
  /** Some of the objects that it stands for are made where their initialisation cannot be followed. */
  untracked = false;
  /** The function that `new` was applied to. */
  madeBy: HeapObject | undefined = undefined;
  /** For an array: how many elements it is made with, each of which has a field of its own. */
  positions = 0;
  /** What is written with a string, number or symbol key that is not known. */
  anyText: Field | undefined = undefined;
  anyIndex: Field | undefined = undefined;
  anySymbol: Field | undefined = undefined;
  /** Each key of `anyText` starts with one of these, which may be empty. */
  prefixes: string[] | undefined = undefined;
  /** The union of its elements, and of all its properties once someone has asked for that. */
  elements: Field | undefined = undefined;
  everything: Field | undefined = undefined;
  /** The fields that it is made with, where those are computed. */
  definedFields: Field[] | undefined = undefined;
  /** The fields that may hold an accessor or be read-only. */
  accessorFields: Field[] | undefined = undefined;
  conversions: Record<string, Conversion | undefined> | undefined = undefined;
  /** The objects that inherit from it. */
  heirs: HeapObject[] | undefined = undefined;
  /** The tasks that make it read-only. */
  freezers: Task[] | undefined = undefined;
  /** How many of its written fields it had when it was merged. */
  fieldsBeforeMerge = 0;
  /** The task that handed it to unknown code. */
  escapedBy: Task = -1;
  /** The present walk along prototypes has been here. */
  visiting = false;
  /** The last union of many values that has met it. */
  gathering = 0;
  /** Set for the objects that have changed, while a task works out what it must read again. */
  change: 'none' | 'unmet' | 'met' = 'none';

  constructor(
    readonly id: number,
    /** `OBJECT`, `ARRAY` or `FUNCTION`. */
    readonly kind: number,
    public flavor: Flavor,
    /** The runner and the position of the atom that made it. */
    readonly maker: Runner,
    readonly position: number,
  ) {
    this.value = new Value(0, NOTHING.literals, [this], kind);
  }
}

// Internal slots. They are fields whose keys no program can spell.
export const GETTER = Symbol('getter');
export const SETTER = Symbol('setter');
/** What a built-in iterator, a generator or a Set yields, and a Map's values. */
export const ITEMS = Symbol('items');
export const MAP_KEYS = Symbol('keys');
/** What a promise is fulfilled with, or a generator returns. */
export const OUTCOME = Symbol('outcome');
/** What `next` passes into a generator. */
export const SENT = Symbol('sent');
/** What a generator passes on as it is, from an iterator that it delegates to. */
export const DELEGATE_RESULTS = Symbol('delegate results');
/** The prototypes that an object is given after it is made. */
export const NEW_PROTOTYPE = Symbol('new prototype');
/** The function that a bound function calls. */
export const BOUND_TARGET = Symbol('target');
/** The primitive inside a wrapper object. */
export const WRAPPED = Symbol('wrapped');
