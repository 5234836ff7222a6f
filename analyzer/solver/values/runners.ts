// Goals, and the other things that the solver runs.
import type { Clause } from '../../clauses/clause.js';
import type { Cell, Key } from '../../ssa/form.js';
import { appended } from '../../ssa/lists.js';
import { Slot, type Field, type HeapObject, type Task } from './heap.js';
import type { Invocation } from './invocation.js';
import type { Native } from './natives.js';
import { NOTHING, type Value } from './value.js';

/** A call edge: one task's calls of one closure, with all that they have passed so far. */
export interface Link {
  readonly caller: Runner;
  readonly position: number;
  readonly closure: HeapObject;
  /** Tells apart the calls that one task makes of one closure. */
  readonly channel: unknown;
  goal: Goal;
  call: Invocation;
  /** The goal is an ancestor of the caller, which takes these arguments too: the proof is cyclic here. */
  subsumed: boolean;
}

const MIN_INDEXED_LINKS = 16;

/** What a task has been seen to do besides giving a value. */
export class Activity {
  links: Link[] = [];
  natives: Native[] | undefined = undefined;
  /** The atoms that give the receiver and the arguments of its one native. */
  sources: Invocation['sources'] = undefined;
  /** The natives only set up their receiver, as the constructor of a base class does. */
  setsUp = false;
  /** What it runs without calling it: modules, generators and conversions. */
  resumes: Set<Runner> | undefined = undefined;
  writes: Set<Key | Cell> | undefined = undefined;
  /** The links by their closures, once they are too many to search. */
  private index: Map<HeapObject, Link[]> | undefined = undefined;

  addLink(link: Link): void {
    this.links = appended(this.links, link);
    if (this.links.length < MIN_INDEXED_LINKS) return;
    const added = this.index ? [link] : this.links;
    const index = (this.index ??= new Map());
    for (const next of added) index.set(next.closure, appended(index.get(next.closure), next));
  }

  linkTo(closure: HeapObject, channel: unknown): Link | undefined {
    const links = this.index ? this.index.get(closure) : this.links;
    for (let index = links ? links.length - 1 : -1; index >= 0; index--)
      if (links![index].closure === closure && links![index].channel === channel) return links![index];
    return undefined;
  }
}

export abstract class Runner {
  /** Its first task. */
  base: Task = 0;
  dirtyCount = 0;
  /** The position being run, and the first dirty one that the sweep has left behind. */
  cursor = 0;
  firstDirty = 0;
  /** How often it has been run. */
  runs = 0;
  /** How much its last run read. */
  cost = 0;
  running = false;
  queued = false;
  throws = false;
  callsOutside = false;
  /** One of its reads has been spared what a field holds before it is initialised. */
  isSpared = false;
  activities: Map<number, Activity> | undefined = undefined;
  /** The objects and jobs that its tasks have made. */
  made: Map<number | string, HeapObject> | undefined = undefined;

  constructor(readonly id: number) {}
}

/** A clause, with a closure and the types of a receiver and arguments. Its variables are nodes of the constraint graph. */
export class Goal extends Runner {
  readonly values: Value[];
  readonly receiver = new Slot(undefined);
  args: Slot[] = [];
  readonly result = new Slot(undefined);
  /** The arguments past `args`, for a variadic clause. */
  more: Slot | undefined = undefined;
  newTarget: Slot | undefined = undefined;
  /** For each parameter, what it can be when the result is falsy and when it is truthy. */
  outcomes: [falsy: Slot, truthy: Slot][] | undefined = undefined;
  /** The promise or generator that a call gives. */
  product: HeapObject | undefined = undefined;
  cells: Map<Cell, Field> | undefined = undefined;
  callers: Link[] = [];
  /** The last position that has been run. */
  furthest = 0;
  /** How often a call of it has been added or has changed. */
  callsGained = 0;
  /** The key under which it is tabled, while only one link uses it. */
  hash = 0;
  /** It runs at most once, so that the objects that it makes are single. */
  once = false;
  /** It takes the calls for which the budget has no goal of their own. */
  general = false;
  /** Its receiver is a new object. */
  constructs = false;

  constructor(
    id: number,
    readonly clause: Clause,
    /** Undefined for a module. */
    readonly closure: HeapObject | undefined,
    /** The runner that first called it. */
    readonly creator: Runner,
  ) {
    super(id);
    this.values = new Array<Value>(clause.atoms.length).fill(NOTHING);
  }
}

/** Work that no running code waits for: loading an entry, a timer's callback, a call from outside. It has one task. */
export class Job extends Runner {
  inputs: Value[] = [];
  /** How many built-ins in a row have put off their work to get here. */
  deferrals = 0;

  constructor(
    id: number,
    /** The task that asked for it, or -1. */
    readonly origin: Task,
    public work: (inputs: readonly Value[]) => void,
    /** What outside code does here, for traces. Undefined for the program's own work. */
    readonly description: string | undefined,
  ) {
    super(id);
  }
}
