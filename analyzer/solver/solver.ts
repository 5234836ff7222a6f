// One solve: its tables, and what a rule can do to them.
import type { Atom } from '../clauses/clause.js';
import type { AnyInstruction, Cell, Key, SsaFunction, SsaModule } from '../ssa/form.js';
import { grow } from './crowds.js';
import { escape, handOut } from './escape.js';
import { Activity, Goal, Job, type Runner } from './goal.js';
import { ESCAPED, Slot, type HeapObject, type Provisional, type Task } from './heap.js';
import type { Library, Settings } from './library.js';
import { endWalk } from './objects.js';
import type { Program } from './program.js';
import { evaluate } from './rules.js';
import { ACTIVE, BROKEN, OUTSIDE, THROWS } from './states.js';
import type { Strays } from './strays.js';
import { NOTHING, union, UNKNOWN, type Value } from './value.js';
import { Worklist } from './worklist.js';

/** A way in which a task fails that has no site unless it does. */
export interface Failure {
  readonly kind: 'name' | 'initialized' | 'bigint' | 'class-call' | 'argument';
  /** For an argument: the atom that gives it, the kinds that are rejected, and what is wanted. */
  readonly operand?: Atom;
  readonly rejected?: number;
  readonly expected?: string;
}

export class Solver extends Worklist {
  library!: Library;
  /** For each task, the last search for an initialisation that came by. */
  visits = new Int32Array(0);
  visitCount = 0;
  /** What is left of the budget for second and later goals. */
  spareAtoms = 0;
  readonly goalsOf = new Map<SsaFunction, Goal[]>();
  readonly instanceCounts = new Map<SsaFunction | Atom | HeapObject, number>();
  readonly moduleGoals = new Map<SsaModule, Goal>();
  /** The modules for whose end an importer waits. */
  readonly awaitedModules = new Set<Goal>();
  readonly objects: HeapObject[] = [];
  /** Anything that is thrown may be caught anywhere. */
  readonly thrown = new Slot(undefined);
  /** What the program has put on built-in objects, where outside code can find it. */
  readonly published = new Slot(undefined);
  /** Slots that belong to no object or goal, by a key of their user's choosing. */
  private readonly shared = new Map<unknown, Map<unknown, Slot>>();
  readonly strays = new Map<string, Strays>();
  /** The objects that the walk along prototypes has been to, if there is one. */
  readonly visited: HeapObject[] = [];
  /** The program has put an element on a built-in prototype, where it shows through the holes of arrays. */
  holesAreFilled = false;
  readonly jobs = new Map<string, Job>();
  /** The jobs in which outside code calls ours. */
  readonly outsideJobs: Job[] = [];
  readonly entryJobs = new Set<Runner>();
  /** Unknown code runs, it has been given something of ours, and what it has can throw. */
  outsideRuns = false;
  hasHandedOut = false;
  private outsideHolds = false;
  /** The optimistic assumptions that have yet to be checked. */
  reliedOn: Provisional[] = [];
  reliant: Task[] = [];
  readonly failures = new Map<Task, Failure>();
  /** Where precision was given up, by task or function. */
  readonly losses = new Map<Task | SsaFunction, string>();
  /** While a task is replayed for a trace, the escaped objects that it reads from. */
  recordedEscapes: HeapObject[] | undefined = undefined;

  constructor(
    readonly program: Program,
    readonly settings: Settings,
  ) {
    super();
    this.runner = this.register(new Job(0, -1, () => {}, undefined), 1);
  }

  /** How many times over the budget of reads has been spent. */
  get budgetsSpent(): number {
    return Math.floor(this.reads / this.settings.budget.reads);
  }

  sharedSlot(family: unknown, key: unknown): Slot {
    let slots = this.shared.get(family);
    if (!slots) this.shared.set(family, (slots = new Map()));
    let slot = slots.get(key);
    if (!slot) slots.set(key, (slot = new Slot(undefined)));
    return slot;
  }

  read(slot: Slot): Value {
    slot.addReader(this.task);
    this.reads++;
    this.recorded?.push(slot);
    return slot.value;
  }

  /** Returns whether the slot grew. */
  add(slot: Slot, value: Value, source = this.task): boolean {
    const grown = grow(this, slot.value, value);
    if (grown === slot.value) return false;
    slot.value = grown;
    const { log } = slot;
    if (!log) slot.log = [source, value];
    else if (log.length === 2) slot.log = [log[0], log[1], source, value];
    else log.push(source, value);
    this.wakeReaders(slot);
    if (slot.owner && slot.owner.flags & ESCAPED) escape(this, value, slot.owner.escapedBy);
    return true;
  }

  define(goal: Goal, atom: Atom, value: Value): void {
    const before = goal.values[atom.id];
    if (value === before) return;
    const grown = grow(this, before, value);
    if (grown === before) return;
    goal.values[atom.id] = grown;
    this.wakeUsers(goal, atom);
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
    this.hasHandedOut = true;
    if (this.outsideHolds || !canThrow) return;
    this.outsideHolds = true;
    this.startJob(() => handOut(this, this.read(this.thrown)));
    this.noteUnknownCode();
  }

  /** Unknown code can throw anything, and use what the program has put on the built-in objects. */
  noteUnknownCode(): void {
    if (this.outsideRuns) return;
    this.outsideRuns = true;
    this.add(this.thrown, UNKNOWN);
    this.startJob(() => handOut(this, this.read(this.published)));
  }

  activity(): Activity {
    const activities = (this.runner.activities ??= new Map<number, Activity>());
    let activity = activities.get(this.position);
    if (!activity) activities.set(this.position, (activity = new Activity()));
    this.mark(ACTIVE);
    return activity;
  }

  /** Notes that the task runs another runner without calling it. */
  resumes(runner: Runner): void {
    (this.activity().resumes ??= new Set()).add(runner);
  }

  /** Notes a write whose name the clause does not show. */
  wrote(name: Key | Cell): void {
    (this.activity().writes ??= new Set()).add(name);
  }

  startJob(work: Job['work'], description?: string, origin = this.task): Job {
    const job = this.register(new Job(this.runners.length, origin, work, description), 1);
    this.afterwards(() => this.reach(job.base));
    return job;
  }

  /** Has `work` done later, with the union of the inputs that this task ever gives for `tag`. */
  defer(tag: string, inputs: readonly Value[], work: Job['work']): Job {
    const key = `${this.task} ${tag}`;
    let job = this.jobs.get(key);
    if (!job) {
      this.jobs.set(key, (job = this.startJob(work)));
      job.deferrals = this.runner instanceof Job ? this.runner.deferrals + 1 : 1;
    }
    inputs.forEach((input, index) => {
      const grown = union(job.inputs[index] ?? NOTHING, input);
      if (grown !== job.inputs[index]) this.wake(job.base);
      job.inputs[index] = grown;
    });
    return job;
  }

  /** A fault of ours in one atom makes that atom unknown, and the rest of the program is still solved. */
  protected step(goal: Goal, atom: Atom): boolean {
    if (!(this.flags[this.task] & BROKEN)) {
      const { task, depth } = this;
      try {
        return evaluate(this, goal, atom as AnyInstruction);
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
