// Initialisation order. From the birth of an object or a cell, a search follows the live code to the writes that
// certainly initialise one field. Only the reads that can happen on the way see what the field is born with.
import { exposesInput, isReceiver, type Atom } from '../../clauses/clause.js';
import { is } from '../../ssa/form.js';
import { ACTIVE, OUTSIDE, REACHED, READS_FIELD, SUSPENDS, THROWS, UNSTABLE, WRITES_FIELD } from '../engine/states.js';
import type { Solver } from '../semantics/solver.js';
import * as B from '../values/bits.js';
import type { Birth, HeapObject, Initialization, Provisional, Task } from '../values/heap.js';
import { Goal, type Activity, type Link, type Runner } from '../values/runners.js';
import { isOnly, lists, soleObject } from '../values/value.js';
import type { CallGraph } from './call-graph.js';

const MAX_DEPTH = { down: 5, up: 3 };
const MAX_CALLERS = 64;

/** How the new object is known in a goal: as an atom's value, as the parameter with this index, as the receiver, or not at all. */
type Alias = Atom | number | undefined;
const RECEIVER = -1;

// The ways out of a goal that can be taken before the field is initialised. `SHARED` ones come after others could get the object.
const RETURNS = 1 << 0;
const RETURNS_SHARED = 1 << 1;
const GIVES = 1 << 2;
const GIVES_SHARED = 1 << 3;
const THROWS_SHARED = 1 << 4;

function isAlias(value: Atom | undefined, alias: Alias): boolean {
  if (!value || alias === undefined) return false;
  if (typeof alias !== 'number') return value.root === alias;
  return alias === RECEIVER ? isReceiver(value) : is(value.root, 'parameter') && value.root.op.index === alias;
}

const hasOneTarget = (activity: Activity | undefined): boolean =>
  !activity || (activity.links.length === 0 && (activity.natives?.length ?? 0) <= 1);

/** The states that let a search pass a task without a look at its atom, once the object is shared. */
const NOTABLE = REACHED | ACTIVE | OUTSIDE | SUSPENDS | READS_FIELD | WRITES_FIELD;

/** How many of an atom's inputs are the object. With `all` false, only those that the atom can keep or pass on. */
function countAliases(atom: Atom, alias: Alias, all: boolean): number {
  let count = 0;
  for (let index = 0; alias !== undefined && index < atom.inputs.length; index++)
    if (isAlias(atom.inputs[index], alias) && (all || exposesInput(atom, index))) count++;
  return count;
}

/** For each task, the last search that came by. */
class Visits {
  stamps = new Int32Array(0);
  count = 0;
}

export class WindowSearch {
  /** The field can stay uninitialised for good, so that any read may see it so. */
  open = false;
  /** The tasks that can run while it is uninitialised and that can get at the object. */
  exposed: Set<Task> | undefined = undefined;
  /** The nodes of the call graph that they call. */
  readonly callees: number[] = [];
  /** The module whose loading the search has stayed within, if it has. */
  module: Goal | undefined = undefined;
  /** The goals that the search has been through. */
  readonly goals: Runner[] = [];
  private readonly object: HeapObject | undefined;
  private readonly visits: Visits;
  private readonly single: boolean;
  private readonly writes: readonly Initialization[];
  private leadToWrite: Set<Runner> | undefined = undefined;
  private summaries: Map<number, number> | undefined = undefined;

  /** Without a call graph, only `open` is worked out, and calls are taken not to throw. */
  constructor(
    private readonly solver: Solver,
    { field, isPlaceholder }: Provisional,
    private readonly graph?: CallGraph,
    /** The tasks that must not come before the write. */
    watched: readonly Task[] = [],
  ) {
    const object = (this.object = field.birth ? undefined : field.owner);
    this.single = object ? object.single : field.birth!.goal.once && !field.birth!.atom.block.inLoop;
    this.writes = field.initializations?.filter((it) => !it.revoked && !(it.isPlaceholder && isPlaceholder)) ?? [];
    this.open = !!object?.untracked;
    const visits = (this.visits = solver.table(Visits));
    if (visits.stamps.length < solver.taskCount) visits.stamps = new Int32Array(solver.flags.length);
    const { flags } = solver;
    for (const task of watched) flags[task] |= READS_FIELD;
    for (const { goal, atom } of this.writes) flags[goal.base + atom.id] |= WRITES_FIELD;
    for (const birth of object ? (object.births ?? []) : [field.birth!]) if (!this.open) this.fromBirth(birth);
    for (const job of object?.outsideBirths ?? []) this.open ||= this.throughConstructor(job, 0) !== 0;
    for (const task of watched) flags[task] &= ~READS_FIELD;
    for (const { goal, atom } of this.writes) flags[goal.base + atom.id] &= ~WRITES_FIELD;
  }

  writeAt(task: Task): Initialization | undefined {
    return this.writes.find(({ goal, atom }) => goal.base + atom.id === task);
  }

  private leadsToWrite(goal: Goal): boolean {
    if (!this.single) return false;
    if (!this.leadToWrite) {
      this.leadToWrite = new Set();
      for (const write of this.writes) this.markCallers(write.goal, 0);
    }
    return this.leadToWrite.has(goal);
  }

  private markCallers(goal: Goal, depth: number): void {
    if (this.leadToWrite!.has(goal)) return;
    this.leadToWrite!.add(goal);
    if (depth === MAX_DEPTH.down || goal.callers.length > MAX_CALLERS) return;
    for (const { caller } of goal.callers) if (caller instanceof Goal) this.markCallers(caller, depth + 1);
  }

  /** The ways in which the constructors that a task runs on the object can end. */
  private throughConstructor(runner: Runner, position: number): number {
    this.goals.push(runner);
    const activity = runner.activities?.get(position);
    let exits: number | undefined;
    for (const { call, goal } of activity?.links ?? []) {
      if (call.newTarget && lists(call.receiver, this.object!))
        exits = (exits ?? 0) | this.descend(goal, RECEIVER, false, 1);
    }
    return exits ?? (activity?.setsUp ? RETURNS : RETURNS_SHARED);
  }

  private fromBirth({ goal, atom, isNamed }: Birth): void {
    let shared = !isNamed;
    let exits = 0;
    if (isNamed && is(atom, 'call') && atom.op.mode === 'new') {
      const built = this.throughConstructor(goal, atom.id);
      if (built & THROWS_SHARED) this.open ||= this.isCaught(goal, atom);
      if (!(built & ~THROWS_SHARED)) return;
      shared = (built & (RETURNS_SHARED | GIVES_SHARED)) !== 0;
    }
    // A module's own objects are born before its first atom, and not by it.
    exits |= this.scan(goal, atom.id === 0 && !isNamed ? 0 : atom.id + 1, isNamed ? atom : undefined, shared, 0, atom);
    this.ascend(goal, exits, 0);
  }

  /** Whether code can go on after an exception here. A module whose loading throws is not used afterwards. */
  private isCaught(goal: Goal, atom: Atom | undefined): boolean {
    if (atom?.block.handler || !goal.once) return true;
    const [link] = goal.callers;
    return !!link && this.isCaught(link.caller as Goal, (link.caller as Goal).clause.atoms[link.position]);
  }

  private ascend(goal: Goal, exits: number, depth: number): void {
    if (!goal.closure) this.module = goal;
    if (exits & THROWS_SHARED) this.open ||= this.isCaught(goal, undefined);
    // An object that is neither given back nor shared is gone.
    if (this.open || !(exits & (RETURNS_SHARED | GIVES | GIVES_SHARED))) return;
    const { code } = goal.clause;
    const isLost = exits & RETURNS_SHARED && !this.single;
    if (
      isLost ||
      !goal.closure ||
      code.isAsync ||
      code.isGenerator ||
      goal.callers.length > MAX_CALLERS ||
      (depth >= MAX_DEPTH.up && !goal.once)
    ) {
      this.open = true;
      return;
    }
    for (const { caller, position, call } of goal.callers) {
      this.open ||= !call.sources || !(caller instanceof Goal);
      if (this.open) return;
      const atom = (caller as Goal).clause.atoms[position];
      const alias = exits & RETURNS_SHARED || (goal.constructs && !is(atom, 'call')) ? undefined : atom;
      this.ascend(
        caller as Goal,
        this.scan(caller as Goal, position + 1, alias, (exits & (RETURNS_SHARED | GIVES_SHARED)) !== 0, 0, atom),
        depth + 1,
      );
    }
  }

  private descend(goal: Goal, alias: Alias, shared: boolean, depth: number): number {
    const key = (goal.id * 256 + (typeof alias === 'number' ? alias + 2 : 0)) * 2 + Number(shared);
    const summaries = (this.summaries ??= new Map<number, number>());
    let exits = summaries.get(key);
    if (exits === undefined) {
      // A recursive call is taken to end in every way.
      summaries.set(key, RETURNS_SHARED | THROWS_SHARED);
      summaries.set(key, (exits = this.scan(goal, 0, alias, shared, depth, undefined)));
    }
    return exits;
  }

  private initializes(goal: Goal, atom: Atom, alias: Alias): boolean {
    const write = this.writeAt(goal.base + atom.id)!;
    const state = this.solver.flags[goal.base + atom.id];
    if (is(atom, 'call') && (state & OUTSIDE || !hasOneTarget(goal.activities?.get(atom.id)))) return false;
    if (is(atom, 'store') && atom.op.name === undefined && state & UNSTABLE) return false;
    return (
      !write.target ||
      isAlias(write.target, alias) ||
      (this.single && soleObject(goal.values[write.target.id]) === this.object)
    );
  }

  /** The index under which a callee gets the object, if it is followed there. */
  private aliasIn({ call, goal }: Link, alias: Alias, depth: number): Alias | 'unfollowed' {
    const { code, variadic } = goal.clause;
    if (!call.sources || code.isAsync || code.isGenerator || depth >= MAX_DEPTH.down) return 'unfollowed';
    const { sources } = call;
    let passed: number | undefined;
    for (let index = 0; alias !== undefined && index < sources.length; index++) {
      if (!isAlias(sources[index], alias)) continue;
      if (passed !== undefined || (index > 0 && variadic)) return 'unfollowed';
      passed = index - 1;
    }
    return passed ?? (this.leadsToWrite(goal) ? undefined : 'unfollowed');
  }

  /** Follows a call. Returns the ways in which it can end, in terms of `RETURNS`, `RETURNS_SHARED` and `THROWS_SHARED`. */
  private throughCall(
    goal: Goal,
    atom: Atom,
    activity: Activity,
    alias: Alias,
    shared: boolean,
    depth: number,
  ): number {
    const { links, natives, resumes, setsUp, sources } = activity;
    const passes = countAliases(atom, alias, links.length > 0);
    const isSetUp = setsUp && links.length === 0 && isAlias(sources?.[0], alias);
    const leaves = shared || passes > Number(isSetUp) ? RETURNS_SHARED : RETURNS;
    const isOpaque = links.length === 0 || natives || resumes || this.solver.flags[goal.base + atom.id] & OUTSIDE;
    let exits = isOpaque ? leaves : 0;
    for (let index = 0; index < links.length; index++) {
      const link = links[index];
      const inner = passes > 1 ? 'unfollowed' : this.aliasIn(link, alias, depth);
      if (inner === 'unfollowed' || (inner === undefined && passes > 0)) {
        exits |= leaves | (leaves === RETURNS_SHARED ? this.expose(link.goal.id) : 0);
        continue;
      }
      const ends = this.descend(link.goal, inner, shared, depth + 1);
      const staysNamed = is(atom, 'call') && (atom.op.mode === 'super' || !atom.users);
      exits |=
        (ends & (RETURNS | RETURNS_SHARED | THROWS_SHARED)) |
        (ends & GIVES_SHARED ? RETURNS_SHARED : 0) |
        (ends & GIVES ? (staysNamed ? RETURNS : RETURNS_SHARED) : 0);
    }
    if (resumes && leaves === RETURNS_SHARED) for (const { id } of resumes) exits |= this.expose(id);
    return exits;
  }

  /** Notes code that can run while others have the object. Returns `THROWS_SHARED` if it can throw. */
  private expose(callee: number): number {
    if (!this.graph) return 0;
    this.callees.push(callee);
    return this.graph.throws(callee) ? THROWS_SHARED : 0;
  }

  private exitAt(goal: Goal, atom: Atom, alias: Alias, shared: boolean): number {
    const value = atom.inputs[0];
    if (isAlias(value, alias)) return shared ? GIVES_SHARED : GIVES;
    // A constructor that returns another object drops its own.
    const isDropped = goal.constructs && alias === RECEIVER && isOnly(goal.values[value.id], B.OBJECTS);
    return shared ? RETURNS_SHARED : isDropped ? 0 : RETURNS;
  }

  /** Follows the live paths of a goal from a position. `birth` is where a loop would make the next object. */
  private scan(
    goal: Goal,
    from: number,
    alias: Alias,
    sharedAtFirst: boolean,
    depth: number,
    birth: Atom | undefined,
  ): number {
    this.goals.push(goal);
    const { base } = goal;
    const { atoms } = goal.clause;
    const { flags } = this.solver;
    const stamp = (this.visits.count += 2);
    const pending: number[] = [];
    // Nothing can happen to an object that nobody else has before the first atom that takes it.
    const firstUse = typeof alias === 'object' ? (alias.users?.[0].id ?? atoms.length) : 0;
    let exits = 0;
    for (this.visit(pending, stamp, base + from, sharedAtFirst); pending.length > 0 && !this.open;) {
      const entry = pending.pop()!;
      let shared = (entry & 1) === 1;
      const { block } = atoms[(entry >> 1) - base];
      const { handler, last } = block;
      const stop = birth && birth.id !== from ? birth.id : -1;
      const start = Math.max((entry >> 1) - base, shared ? 0 : Math.min(firstUse, last));
      for (let position = start; position <= last; position++) {
        const state = flags[base + position];
        if (!(state & REACHED)) break;
        if (position === stop) {
          this.open ||= shared;
          break;
        }
        const atom = atoms[position];
        const isPlain = (state & NOTABLE) === REACHED;
        if (isPlain && shared && position < last && (!(state & THROWS) || (exits & THROWS_SHARED && !handler)))
          continue;
        if (!isPlain) {
          if (state & READS_FIELD && (shared || countAliases(atom, alias, true) > 0))
            (this.exposed ??= new Set()).add(base + position);
          if (state & WRITES_FIELD && this.initializes(goal, atom, alias)) break;
        }
        if (position === last && atom.kind === 'return') {
          exits |= this.exitAt(goal, atom, alias, shared);
          break;
        }
        let ends =
          state & ACTIVE
            ? this.throughCall(goal, atom, goal.activities!.get(position)!, alias, shared, depth)
            : RETURNS;
        shared ||= state & ACTIVE ? (ends & RETURNS_SHARED) !== 0 : countAliases(atom, alias, false) > 0;
        if (shared && state & OUTSIDE && this.graph) this.expose(this.graph.outside);
        if (shared && state & THROWS) ends |= THROWS_SHARED;
        if (shared && state & SUSPENDS) this.open = true;
        if (ends & THROWS_SHARED && handler) this.visit(pending, stamp, base + handler.first, true);
        else exits |= ends & THROWS_SHARED;
        // Nothing further on can change the outcome.
        if (depth === 0 && exits & THROWS_SHARED && !goal.once) this.open = true;
        if (this.open || !(ends & (RETURNS | RETURNS_SHARED))) break;
        if (position < last) continue;
        if (is(atom, 'jump')) this.visit(pending, stamp, base + atom.op.target.first, shared);
        if (!is(atom, 'branch')) continue;
        this.visit(pending, stamp, base + atom.op.yes.first, shared);
        this.visit(pending, stamp, base + atom.op.no.first, shared);
      }
      if (handler) this.visit(pending, stamp, base + handler.first, shared);
    }
    return exits;
  }

  /** Has the scan with this stamp go on at a task, unless it has been there with the object at least as shared. */
  private visit(pending: number[], stamp: number, task: Task, shared: boolean): void {
    const visits = this.visits.stamps;
    const mark = shared ? stamp + 1 : stamp;
    if (visits[task] === mark || visits[task] === stamp + 1) return;
    visits[task] = mark;
    pending.push(shared ? task * 2 + 1 : task * 2);
  }
}

export const staysUninitialized = (solver: Solver, provisional: Provisional): boolean =>
  new WindowSearch(solver, provisional).open;
