// One solve of a JavaScript program: the engine, with a heap, exceptions and a world outside.
import type { Atom } from '../../clauses/clause.js';
import type { AnyInstruction } from '../../ssa/form.js';
import { Engine } from '../engine/engine.js';
import type { Settings } from '../engine/settings.js';
import { BROKEN, OUTSIDE, THROWS } from '../engine/states.js';
import { Slot, type HeapObject, type Provisional, type Task } from '../values/heap.js';
import type { Goal, Job } from '../values/runners.js';
import { UNKNOWN, type Value } from '../values/value.js';
import { escape, handOut, Outside } from './escape.js';
import type { Library } from './library.js';
import { endWalk, Heap } from './objects.js';
import type { Program } from './program.js';

declare module '../values/natives.js' {
  interface ModelContext extends Solver {}
}

/** A way in which a task fails that has no site unless it does. */
export interface Failure {
  readonly kind: 'name' | 'initialized' | 'bigint' | 'class-call' | 'argument';
  /** For an argument: the atom that gives it, the kinds that are rejected, and what is wanted. */
  readonly operand?: Atom;
  readonly rejected?: number;
  readonly expected?: string;
}

/** What the semantics needs of the folders that are built on it. `solve.ts` hands them in. */
export interface Parts {
  /** Runs an atom. Returns whether the next atom of its block is reached. */
  evaluate(solver: Solver, goal: Goal, atom: AnyInstruction): boolean;
  /** Gives a value to an outside caller who keeps to the contract. */
  giveToCaller(solver: Solver, value: Value): void;
  /** Stops following some objects, in a solve where they cannot simply escape. */
  mergeIntoUnknown(solver: Solver, value: Value): void;
  /** Whether it is plain already that any read may see what a field is born with. */
  staysUninitialized(solver: Solver, provisional: Provisional): boolean;
}

/** What has been taken on trust about the order of reads and writes, and has yet to be checked. */
export class Assumptions {
  /** No read sees these. */
  provisionals: Provisional[] = [];
  /** What a test or a write showed still holds at these reads. */
  narrowedReads: Task[] = [];
  /** Nothing that these calls of built-ins run makes an array shorter. */
  readonly undisturbed = new Set<Task>();
  /** The calls of which that has turned out to be false. */
  readonly disturbed = new Set<Task>();
}

export class Solver extends Engine {
  library!: Library;
  readonly heap = new Heap();
  readonly outside = new Outside();
  readonly assumptions = new Assumptions();
  /** Anything that is thrown may be caught anywhere. */
  readonly thrown = new Slot(undefined);
  readonly failures = new Map<Task, Failure>();

  constructor(
    readonly program: Program,
    settings: Settings,
    readonly parts: Parts,
  ) {
    super(settings);
  }

  abandon(value: Value): void {
    if (this.settings.outside === 'hostile') escape(this, value);
    else this.parts.mergeIntoUnknown(this, value);
  }

  protected addedToEscaped(owner: HeapObject, value: Value): void {
    escape(this, value, owner.escapedBy);
  }

  mayThrow(): void {
    this.flags[this.task] |= THROWS;
    this.runner.throws = true;
  }

  fail(failure: Failure): void {
    this.mayThrow();
    this.failures.set(this.task, failure);
  }

  /** The task runs unknown code, which may call whatever has escaped. The host is `trusted` to touch nothing else. */
  callOutside(trusted = false): void {
    if (!trusted) this.noteUnknownCode();
    if (this.flags[this.task] & OUTSIDE) return;
    this.mark(OUTSIDE);
    this.mayThrow();
    this.runner.callsOutside = true;
    if (this.atom) this.wakeUsers(this.runner as Goal, this.atom);
  }

  /** Outside code has got something of ours, and if that `canThrow` it may catch whatever is thrown. */
  admitOutside(canThrow = true): void {
    this.outside.hasHandedOut = true;
    if (this.outside.catches || !canThrow) return;
    this.outside.catches = true;
    this.startJob(() => handOut(this, this.read(this.thrown)));
    this.noteUnknownCode();
  }

  /** Unknown code can throw anything, and use what the program has put on the built-in objects. */
  noteUnknownCode(): void {
    if (this.outside.runs) return;
    this.outside.runs = true;
    this.add(this.thrown, UNKNOWN);
    this.startJob(() => handOut(this, this.read(this.outside.published)));
  }

  /** Starts a job that any unknown code may run. */
  startOutsideJob(work: Job['work'], description: string, origin = this.task): Job {
    const job = this.startJob(work, description, origin);
    this.outside.jobs.push(job);
    return job;
  }

  /** A fault of ours in one atom makes that atom unknown, and the rest of the program is still solved. */
  protected step(goal: Goal, atom: Atom): boolean {
    if (!(this.flags[this.task] & BROKEN)) {
      const { task, depth } = this;
      try {
        return this.parts.evaluate(this, goal, atom as AnyInstruction);
      } catch (error) {
        if (process.env.SOFTTYPE_DEBUG) throw error;
        this.recover(goal, task, depth, error);
      }
    }
    for (const input of atom.inputs) escape(this, goal.values[input.id]);
    this.callOutside();
    this.define(goal, atom, UNKNOWN);
    return atom.id !== atom.block.last;
  }

  private recover(goal: Goal, task: Task, depth: number, error: unknown): void {
    endWalk(this);
    this.runner = goal;
    this.position = task - goal.base;
    this.task = task;
    this.depth = depth;
    this.runningNatives = [];
    this.mark(BROKEN);
    this.losses.set(
      task,
      `internal failure (${error instanceof Error ? error.message : String(error)}), so this is unknown`,
    );
  }
}
