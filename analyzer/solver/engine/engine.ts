// The constraint graph: slots that grow and wake their readers. What an atom means is for the rules that it is handed.
import type { Atom } from '../../clauses/clause.js';
import type { Cell, Key, SsaFunction } from '../../ssa/form.js';
import { ESCAPED, Slot, type HeapObject, type Task } from '../values/heap.js';
import { Activity, Job, type Goal, type Runner } from '../values/runners.js';
import { NOTHING, union, type Value } from '../values/value.js';
import type { Settings } from './settings.js';
import { ACTIVE } from './states.js';
import { GoalTable } from './tabling.js';
import { grow } from './widening.js';
import { Worklist } from './worklist.js';

/** Where precision was given up, by task or function, and why. */
export type Losses = Map<Task | SsaFunction, string>;

export abstract class Engine extends Worklist {
  readonly goals = new GoalTable();
  readonly losses: Losses = new Map();
  /** Slots that belong to no object or goal, by a key of their user's choosing. */
  private readonly shared = new Map<unknown, Map<unknown, Slot>>();
  private readonly tables = new Map<unknown, object>();
  private readonly jobs = new Map<string, Job>();

  constructor(readonly settings: Settings) {
    super();
    this.runner = this.register(new Job(0, -1, () => {}, undefined), 1);
  }

  /** Widening has stopped listing these objects, so whatever is done to an unknown value may be done to them. */
  abstract abandon(value: Value): void;

  /** A slot of an object that has escaped has been given `value`. */
  protected abstract addedToEscaped(owner: HeapObject, value: Value): void;

  /** How many times over the budget of reads has been spent. */
  get budgetsSpent(): number {
    return Math.floor(this.reads / this.settings.budget.reads);
  }

  /** This solve's instance of a class in which some part keeps its own state. */
  table<Table extends object>(Table: new () => Table): Table {
    let table = this.tables.get(Table);
    if (!table) this.tables.set(Table, (table = new Table()));
    return table as Table;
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
    const before = slot.value;
    const grown = grow(this, before, value);
    if (grown === before) return false;
    // To abandon objects may have written to this very slot.
    slot.value = slot.value === before ? grown : union(slot.value, grown);
    const { log } = slot;
    if (!log) slot.log = [source, value];
    else if (log.length === 2) slot.log = [log[0], log[1], source, value];
    else log.push(source, value);
    this.wakeReaders(slot);
    if (slot.owner && slot.owner.flags & ESCAPED) this.addedToEscaped(slot.owner, value);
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

  /** The job with this key, which `start` makes the first time. */
  jobFor(key: string, start: () => Job): Job {
    let job = this.jobs.get(key);
    if (!job) this.jobs.set(key, (job = start()));
    return job;
  }

  /** Has `work` done later, with the union of the inputs that this task ever gives for `tag`. */
  defer(tag: string, inputs: readonly Value[], work: Job['work'], onStart?: (job: Job) => void): Job {
    const job = this.jobFor(`${this.task} ${tag}`, () => {
      const started = this.startJob(work);
      started.deferrals = this.runner instanceof Job ? this.runner.deferrals + 1 : 1;
      onStart?.(started);
      return started;
    });
    inputs.forEach((input, index) => {
      const grown = union(job.inputs[index] ?? NOTHING, input);
      if (grown !== job.inputs[index]) this.wake(job.base);
      job.inputs[index] = grown;
    });
    return job;
  }
}
