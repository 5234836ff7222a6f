// The worklist. A task runs when it is reached and whenever something that it has read grows.
import type { Atom } from '../clauses/clause.js';
import type { Cell, Key, SsaFunction, SsaModule } from '../ssa/form.js';
import { grow } from './crowds.js';
import type { Memo } from './differences.js';
import { escape, handOut } from './escape.js';
import {
  Activity,
  BROKEN,
  DIRTY,
  FOLLOWED,
  Goal,
  Job,
  OUTSIDE,
  PARTIAL,
  PASSED,
  REACHED,
  THROWS,
  type Runner,
} from './goal.js';
import { ESCAPED, Slot, type HeapObject, type Provisional, type Task } from './heap.js';
import type { Library, Native, Settings } from './library.js';
import type { Program } from './program.js';
import { evaluate } from './rules.js';
import { NOTHING, union, UNKNOWN, type Value } from './value.js';

/** A callee is solved before its caller goes on, which follows the program's order. Deeper than this, it waits its turn. */
const MAX_DEPTH = 150;
const MAX_CHANGES = 24;

/** A way in which a task fails that has no site unless it does. */
export interface Failure {
  readonly kind: 'name' | 'initialized' | 'bigint' | 'class-call' | 'argument';
  /** For an argument: the atom that gives it, the kinds that are rejected, and what is wanted. */
  readonly operand?: Atom;
  readonly rejected?: number;
  readonly expected?: string;
}

export class Solver {
  library!: Library;
  /** The task being run: its runner, and its position there. */
  runner: Runner;
  position = 0;
  task: Task = 0;
  flags = new Uint16Array(1 << 12);
  private owners = new Int32Array(1 << 12);
  taskCount = 0;
  /** The measure of the work done so far. */
  reads = 0;
  /** What is left of the budget for second and later goals. */
  spareAtoms = 0;
  readonly runners: Runner[] = [];
  readonly goalsOf = new Map<SsaFunction, Goal[]>();
  readonly instanceCounts = new Map<SsaFunction | Atom | HeapObject, number>();
  readonly moduleGoals = new Map<SsaModule, Goal>();
  readonly objects: HeapObject[] = [];
  /** Anything that is thrown may be caught anywhere. */
  readonly thrown = new Slot(undefined);
  /** What the program has put on built-in objects, where outside code can find it. */
  readonly published = new Slot(undefined);
  /** Slots that belong to no object or goal, by a key of their user's choosing. */
  private readonly shared = new Map<unknown, Map<unknown, Slot>>();
  readonly jobs = new Map<string, Job>();
  /** The jobs in which outside code calls ours. */
  readonly outsideJobs: Job[] = [];
  readonly entryJobs = new Set<Runner>();
  outsideRuns = false;
  hasHandedOut = false;
  private outsideHolds = false;
  rounds = 0;
  /** The optimistic assumptions that have yet to be checked. */
  reliedOn: Provisional[] = [];
  reliant: Task[] = [];
  readonly memos = new Map<Task, Memo>();
  readonly failures = new Map<Task, Failure>();
  /** Where precision was given up, by task or function. */
  readonly losses = new Map<Task | SsaFunction, string>();
  /** While a task is replayed for a trace, the slots that it reads and the escaped objects that it reads from. */
  recorded: Slot[] | undefined = undefined;
  recordedEscapes: HeapObject[] | undefined = undefined;
  lastStray: { key: string; task: Task; slot: Slot } | undefined = undefined;
  /** The models that the running task is inside. */
  runningNatives: Native[] = [];
  onProgress: (() => void) | undefined = undefined;
  private readonly followers = new Map<Task, Task[]>();
  private queue: Runner[] = [];
  private later: (() => void)[] = [];
  private depth = 0;

  constructor(
    readonly program: Program,
    readonly settings: Settings,
  ) {
    this.runner = this.register(new Job(0, -1, () => {}, undefined), 1);
  }

  register<R extends Runner>(runner: R, size: number): R {
    runner.base = this.taskCount;
    this.taskCount += size;
    if (this.taskCount > this.flags.length) {
      const [flags, owners] = [new Uint16Array(this.taskCount * 2), new Int32Array(this.taskCount * 2)];
      flags.set(this.flags);
      owners.set(this.owners);
      this.flags = flags;
      this.owners = owners;
    }
    this.owners.fill(runner.id, runner.base, this.taskCount);
    if (this.runners.push(runner) % 256 === 0) this.onProgress?.();
    return runner;
  }

  runnerOf(task: Task): Runner {
    return this.runners[this.owners[task]];
  }

  /** The atom being run, unless a job is. */
  get atom(): Atom | undefined {
    return this.runner instanceof Goal ? this.runner.clause.atoms[this.position] : undefined;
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
    if (slot.log) slot.log.push(source, value);
    else slot.log = [source, value];
    this.wakeReaders(slot);
    if (slot.owner && slot.owner.flags & ESCAPED) escape(this, value, slot.owner.escapedBy);
    return true;
  }

  wakeReaders({ readers, owner }: Slot): void {
    if (typeof readers === 'number') this.wakeReader(readers, owner);
    else if (readers) for (const task of readers) this.wakeReader(task, owner);
  }

  /** `changed` is the one object whose fields differ, if there is just one. */
  wakeReader(task: Task, changed: HeapObject | undefined): void {
    if (this.flags[task] & PARTIAL) {
      const memo = this.memos.get(task)!;
      if (!changed || memo.changed?.length === MAX_CHANGES) memo.changed = undefined;
      else if (memo.changed?.at(-1) !== changed) memo.changed?.push(changed);
    }
    this.wake(task);
  }

  wake(task: Task): void {
    const state = this.flags[task];
    if ((state & (REACHED | DIRTY)) !== REACHED) return;
    this.flags[task] = state | DIRTY;
    if (state & FOLLOWED) for (const follower of this.followers.get(task)!) this.wake(follower);
    const runner = this.runners[this.owners[task]];
    const position = task - runner.base;
    const isAhead = runner.running && position > runner.cursor;
    if (!isAhead && (runner.dirtyCount === 0 || position < runner.firstDirty)) runner.firstDirty = position;
    runner.dirtyCount++;
    if (runner.queued || runner.running) return;
    runner.queued = true;
    this.queue.push(runner);
  }

  reach(task: Task): void {
    if (this.flags[task] & REACHED) return;
    this.flags[task] |= REACHED;
    this.wake(task);
  }

  wakeUsers(goal: Goal, { users }: Atom): void {
    if (users) for (let index = 0; index < users.length; index++) this.wake(goal.base + users[index].id);
  }

  define(goal: Goal, atom: Atom, value: Value): void {
    const before = goal.values[atom.id];
    if (value === before) return;
    const grown = grow(this, before, value);
    if (grown === before) return;
    goal.values[atom.id] = grown;
    this.wakeUsers(goal, atom);
  }

  mark(flag: number): void {
    this.flags[this.task] |= flag;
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

  /** Runs `action` once the code that is running now has been followed as far as it goes. */
  afterwards(action: () => void): void {
    this.later.push(action);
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
    if (!job) this.jobs.set(key, (job = this.startJob(work)));
    inputs.forEach((input, index) => {
      const grown = union(job.inputs[index] ?? NOTHING, input);
      if (grown !== job.inputs[index]) this.wake(job.base);
      job.inputs[index] = grown;
    });
    return job;
  }

  /** Reads the heap as an earlier atom of this goal does. The running task is woken whenever that one is. */
  reread<T>(source: Atom, work: () => T): T {
    const { task } = this;
    const original = this.runner.base + source.id;
    const followers = this.followers.get(original);
    if (!followers) this.followers.set(original, [task]);
    else if (!followers.includes(task)) followers.push(task);
    this.flags[original] |= FOLLOWED;
    return this.as(original, work);
  }

  /** Works in the name of another task, so that what is read wakes that one. */
  as<T>(task: Task, work: () => T): T {
    const { runner, position, task: current } = this;
    this.runner = this.runnerOf((this.task = task));
    this.position = task - this.runner.base;
    const result = work();
    this.runner = runner;
    this.position = position;
    this.task = current;
    return result;
  }

  run(runner: Runner, always = false): void {
    if (runner.running || runner.dirtyCount === 0 || (this.depth > MAX_DEPTH && !always)) return;
    const { runner: outer, position, task, recorded, runningNatives } = this;
    if (runningNatives.length > 0) this.runningNatives = [];
    this.recorded = undefined;
    this.runner = runner;
    runner.running = true;
    runner.runs++;
    this.depth++;
    if (runner instanceof Goal) this.sweep(runner);
    else this.runJob(runner as Job);
    this.depth--;
    runner.running = false;
    this.runner = outer;
    this.position = position;
    this.task = task;
    this.recorded = recorded;
    this.runningNatives = runningNatives;
  }

  /** Runs until nothing grows. */
  drain(): void {
    for (let next = 0; this.queue.length > 0 || next < this.later.length;) {
      const { queue } = this;
      this.queue = [];
      for (const runner of queue) {
        runner.queued = false;
        this.run(runner);
      }
      if (this.queue.length > 0) continue;
      for (const end = this.later.length; next < end; next++) this.later[next]();
    }
    this.later = [];
  }

  private runJob(job: Job): void {
    while (job.dirtyCount > 0) {
      job.dirtyCount = this.position = 0;
      this.flags[(this.task = job.base)] &= ~DIRTY;
      job.work(job.inputs);
    }
  }

  private sweep(goal: Goal): void {
    const { base } = goal;
    const { atoms } = goal.clause;
    let position = goal.firstDirty;
    goal.firstDirty = atoms.length;
    while (goal.dirtyCount > 0) {
      // A sweep goes on to the end before it starts again, so that each atom sees many changes at once.
      while (position < atoms.length && !(this.flags[base + position] & DIRTY)) position++;
      if (position === atoms.length) {
        position = goal.firstDirty;
        goal.firstDirty = atoms.length;
        continue;
      }
      const task = base + position;
      this.flags[task] &= ~DIRTY;
      goal.dirtyCount--;
      this.task = task;
      this.position = goal.cursor = position;
      if (this.step(goal, atoms[position]) && !(this.flags[task] & PASSED)) {
        this.flags[task] |= PASSED;
        this.reach(task + 1);
      }
      position++;
    }
  }

  /** A fault of ours in one atom makes that atom unknown, and the rest of the program is still solved. */
  private step(goal: Goal, atom: Atom): boolean {
    if (!(this.flags[this.task] & BROKEN)) {
      const { task, depth } = this;
      try {
        return evaluate(this, goal, atom);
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
    for (const object of this.objects) object.visiting = false;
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
