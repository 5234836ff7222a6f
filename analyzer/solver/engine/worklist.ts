// The order of work. A task runs when it is reached, and again whenever something that it has read grows.
import type { Atom } from '../../clauses/clause.js';
import { appended } from '../../ssa/lists.js';
import type { HeapObject, Slot, Task } from '../values/heap.js';
import type { Native } from '../values/natives.js';
import { Goal, type Job, type Runner } from '../values/runners.js';
import type { Value } from '../values/value.js';
import { noteChange, type Memo } from './differences.js';
import { DIRTY, FOLLOWED, PARTIAL, PASSED, REACHED } from './states.js';

/** A callee is solved before its caller goes on, which follows the program's order. Deeper than this, it waits its turn. */
const MAX_DEPTH = 150;
const QUEUES = 12;

export abstract class Worklist {
  /** The task being run: its runner, and its position there. */
  runner!: Runner;
  position = 0;
  task: Task = 0;
  flags = new Uint16Array(1 << 12);
  private owners = new Int32Array(1 << 12);
  taskCount = 0;
  /** The measure of the work done so far. */
  reads = 0;
  readonly runners: Runner[] = [];
  readonly memos = new Map<Task, Memo>();
  /** While a task is replayed for a trace, the slots that it reads. */
  recorded: Slot[] | undefined = undefined;
  /** The models that the running task is inside. */
  runningNatives: Native[] = [];
  onProgress: (() => void) | undefined = undefined;
  private readonly followers = new Map<Task, Task[]>();
  /** The runners that wait, by how much they read when they last ran. The costly go last, and so see many changes at once. */
  private readonly queues: Runner[][] = Array.from({ length: QUEUES }, () => []);
  private later: (() => void)[] = [];
  protected depth = 0;

  /** Runs one atom. Returns whether the next atom of its block is reached. */
  protected abstract step(goal: Goal, atom: Atom): boolean;

  register<R extends Runner>(runner: R, size: number): R {
    runner.base = this.taskCount;
    this.taskCount += size;
    if (this.taskCount > this.flags.length) this.makeRoom();
    if (size === 1) this.owners[runner.base] = runner.id;
    else this.owners.fill(runner.id, runner.base, this.taskCount);
    if (this.runners.push(runner) % 256 === 0) this.onProgress?.();
    return runner;
  }

  private makeRoom(): void {
    const [flags, owners] = [new Uint16Array(this.taskCount * 2), new Int32Array(this.taskCount * 2)];
    flags.set(this.flags);
    owners.set(this.owners);
    this.flags = flags;
    this.owners = owners;
  }

  runnerOf(task: Task): Runner {
    return this.runners[this.owners[task]];
  }

  /** The atom being run, unless a job is. */
  get atom(): Atom | undefined {
    return this.runner instanceof Goal ? this.runner.clause.atoms[this.position] : undefined;
  }

  wakeReaders({ reader, earlier, owner }: Slot): void {
    if (earlier) for (let index = 0; index < earlier.length; index++) this.wakeReader(earlier[index], owner);
    if (reader >= 0) this.wakeReader(reader, owner);
  }

  /** `changed` is the one object whose fields differ, if there is just one. */
  wakeReader(task: Task, changed: HeapObject | undefined): void {
    const state = this.flags[task];
    if (state & PARTIAL) noteChange(this.memos.get(task)!, changed, false);
    this.wake(task);
    if (!(state & FOLLOWED)) return;
    const followers = this.followers.get(task)!;
    for (let index = 0; index < followers.length; index++) {
      if (this.flags[followers[index]] & PARTIAL) noteChange(this.memos.get(followers[index])!, changed, true);
      this.wake(followers[index]);
    }
  }

  wake(task: Task): void {
    const state = this.flags[task];
    if ((state & (REACHED | DIRTY)) !== REACHED) return;
    this.flags[task] = state | DIRTY;
    if (state & FOLLOWED) this.wakeFollowers(task);
    const runner = this.runners[this.owners[task]];
    const position = task - runner.base;
    const isAhead = runner.running && position > runner.cursor;
    if (!isAhead && (runner.dirtyCount === 0 || position < runner.firstDirty)) runner.firstDirty = position;
    runner.dirtyCount++;
    if (runner.queued || runner.running) return;
    runner.queued = true;
    this.queues[Math.min(QUEUES - 1, 32 - Math.clz32(runner.cost >> 5))].push(runner);
  }

  private wakeFollowers(task: Task): void {
    for (const follower of this.followers.get(task)!) this.wake(follower);
  }

  reach(task: Task): void {
    if (this.flags[task] & REACHED) return;
    this.flags[task] |= REACHED;
    this.wake(task);
  }

  wakeUsers(goal: Goal, { id, users }: Atom): void {
    // A user comes after its input, and one that has not run yet will.
    if (!users || id >= goal.furthest) return;
    for (let index = 0; index < users.length; index++) this.wake(goal.base + users[index].id);
  }

  mark(flag: number): void {
    this.flags[this.task] |= flag;
  }

  /** Runs `action` once the code that is running now has been followed as far as it goes. */
  afterwards(action: () => void): void {
    this.later.push(action);
  }

  /** Reads the heap as an earlier atom of this goal does. The running task is woken whenever that one is. */
  reread<T>(source: Atom, work: (solver: this, operand: Value) => T, operand: Value): T {
    const { task, position } = this;
    const original = this.runner.base + source.id;
    const followers = this.followers.get(original);
    if (!followers) this.followers.set(original, [task]);
    else if (!followers.includes(task)) this.followers.set(original, appended(followers, task));
    this.flags[original] |= FOLLOWED;
    this.task = original;
    this.position = source.id;
    const result = work(this, operand);
    this.task = task;
    this.position = position;
    return result;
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
    const before = this.reads;
    if (runner instanceof Goal) this.sweep(runner);
    else this.runJob(runner as Job);
    runner.cost = this.reads - before;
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
    for (let next = 0; ;) {
      const queue = this.queues.find(({ length }) => length > 0);
      if (!queue && next === this.later.length) break;
      for (const runner of queue?.splice(0) ?? []) {
        runner.queued = false;
        this.run(runner);
      }
      if (!queue) for (const end = this.later.length; next < end; next++) this.later[next]();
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
      if (position > goal.furthest) goal.furthest = position;
      if (this.step(goal, atoms[position]) && !(this.flags[task] & PASSED)) {
        this.flags[task] |= PASSED;
        // Only this atom leads to the next.
        this.flags[task + 1] |= REACHED | DIRTY;
        goal.dirtyCount++;
      }
      position++;
    }
  }
}
