// Initialisation order. From the birth of an object or a cell, a search follows the live code to the writes that
// certainly initialise one field. Only the reads that can happen on the way see what the field is born with.
import { exposesInput, isReceiver, type Atom } from '../clauses/clause.js';
import { is } from '../ssa/form.js';
import * as B from './bits.js';
import { THROWING, type CallGraph } from './call-graph.js';
import { Goal, OUTSIDE, REACHED, SUSPENDS, THROWS, UNSTABLE, type Activity, type Link, type Runner } from './goal.js';
import { freezersOf, type Birth, type HeapObject, type Initialization, type Provisional, type Task } from './heap.js';
import type { Solver } from './solver.js';
import { isOnly, soleObject } from './value.js';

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

export class WindowSearch {
  /** The field can stay uninitialised for good, so that any read may see it so. */
  open = false;
  /** The tasks that can run while it is uninitialised and that can get at the object. */
  readonly exposed = new Set<Task>();
  /** The nodes of the call graph that they call. */
  readonly callees = new Set<number>();
  /** The module whose loading the search has stayed within, if it has. */
  module: Goal | undefined = undefined;
  /** The goals that the search has been through. */
  readonly goals = new Set<Runner>();
  private readonly object: HeapObject | undefined;
  private readonly single: boolean;
  private readonly writes = new Map<Task, Initialization>();
  private readonly leadToWrite = new Set<Runner>();
  private readonly watched: ReadonlySet<Task>;
  private readonly summaries = new Map<number, number>();

  /** Without a call graph, only `open` is worked out, and calls are taken not to throw. */
  constructor(
    private readonly solver: Solver,
    provisional: Provisional,
    private readonly graph?: CallGraph,
  ) {
    const { field } = provisional;
    const object = (this.object = field.birth ? undefined : field.owner);
    this.single = object ? object.single : field.birth!.goal.once && !field.birth!.atom.block.inLoop;
    this.watched = graph ? new Set([...field.allReaders(), ...freezersOf(field)]) : new Set();
    for (const write of field.initializations ?? []) {
      if (write.revoked || (write.isPlaceholder && provisional.isPlaceholder)) continue;
      this.writes.set(write.goal.base + write.atom.id, write);
      if (this.single) this.markCallers(write.goal, 0);
    }
    this.open = !!object?.untracked;
    for (const birth of object ? (object.births ?? []) : [field.birth!]) if (!this.open) this.fromBirth(birth);
    for (const job of object?.outsideBirths ?? []) this.open ||= this.throughConstructor(job, 0) !== 0;
  }

  initializesAt(task: Task): boolean {
    return this.writes.has(task);
  }

  private markCallers(goal: Goal, depth: number): void {
    if (this.leadToWrite.has(goal)) return;
    this.leadToWrite.add(goal);
    if (depth === MAX_DEPTH.down || goal.callers.length > MAX_CALLERS) return;
    for (const { caller } of goal.callers) if (caller instanceof Goal) this.markCallers(caller, depth + 1);
  }

  /** The ways in which the constructors that a task runs on the object can end. */
  private throughConstructor(runner: Runner, position: number): number {
    this.goals.add(runner);
    const links =
      runner.activities
        ?.get(position)
        ?.links.filter(({ call }) => call.newTarget && call.receiver.objects.includes(this.object!)) ?? [];
    if (links.length === 0) return runner.activities?.get(position)?.setsUp ? RETURNS : RETURNS_SHARED;
    return links.reduce((exits, { goal }) => exits | this.descend(goal, RECEIVER, false, 1), 0);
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
    let exits = this.summaries.get(key);
    if (exits === undefined) {
      // A recursive call is taken to end in every way.
      this.summaries.set(key, RETURNS_SHARED | THROWS_SHARED);
      this.summaries.set(key, (exits = this.scan(goal, 0, alias, shared, depth, undefined)));
    }
    return exits;
  }

  private initializes(goal: Goal, atom: Atom, alias: Alias): boolean {
    const write = this.writes.get(goal.base + atom.id);
    if (!write) return false;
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
    const passed = call.sources.flatMap((source, index) => (isAlias(source, alias) ? [index - 1] : []));
    if (passed.length === 1 && (passed[0] === RECEIVER || !variadic)) return passed[0];
    return passed.length === 0 && this.leadToWrite.has(goal) ? undefined : 'unfollowed';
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
    const passes = atom.inputs.filter(
      (input, index) => isAlias(input, alias) && (exposesInput(atom, index) || activity.links.length > 0),
    ).length;
    const leaves =
      shared ||
      passes >
        (activity.setsUp &&
        activity.links.length === 0 &&
        isAlias(atom.inputs[is(atom, 'call') && atom.op.mode === 'call' ? 2 : 1], alias)
          ? 1
          : 0)
        ? RETURNS_SHARED
        : RETURNS;
    const isOpaque =
      activity.links.length === 0 ||
      activity.natives ||
      activity.resumes ||
      this.solver.flags[goal.base + atom.id] & OUTSIDE;
    let exits = isOpaque ? leaves : 0;
    for (const link of activity.links) {
      const inner = passes > 1 ? 'unfollowed' : this.aliasIn(link, alias, depth);
      if (inner === 'unfollowed' || (inner === undefined && passes > 0)) {
        exits |= leaves | (leaves === RETURNS_SHARED ? this.expose([link.goal.id]) : 0);
        continue;
      }
      const ends = this.descend(link.goal, inner, shared, depth + 1);
      const staysNamed = is(atom, 'call') && (atom.op.mode === 'super' || !atom.users);
      exits |=
        (ends & (RETURNS | RETURNS_SHARED | THROWS_SHARED)) |
        (ends & GIVES_SHARED ? RETURNS_SHARED : 0) |
        (ends & GIVES ? (staysNamed ? RETURNS : RETURNS_SHARED) : 0);
    }
    return exits | (leaves === RETURNS_SHARED ? this.expose([...(activity.resumes ?? [])].map(({ id }) => id)) : 0);
  }

  /** Notes code that can run while others have the object. Returns `THROWS_SHARED` if it can throw. */
  private expose(callees: readonly number[]): number {
    const { graph } = this;
    if (!graph) return 0;
    for (const callee of callees) this.callees.add(callee);
    return callees.some((callee) => graph.has(callee, THROWING)) ? THROWS_SHARED : 0;
  }

  private exitAt(goal: Goal, atom: Atom, alias: Alias, shared: boolean): number {
    const [value] = atom.inputs;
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
    this.goals.add(goal);
    const { atoms } = goal.clause;
    const { flags } = this.solver;
    const seen = new Set<number>();
    const pending: number[] = [];
    const visit = (position: number, shared: boolean): void => {
      const state = position * 2 + Number(shared);
      if (!seen.has(state | 1) && !seen.has(state)) pending.push(state);
      seen.add(state);
    };
    let exits = 0;
    for (visit(from, sharedAtFirst); pending.length > 0 && !this.open;) {
      const state = pending.pop()!;
      let shared = (state & 1) === 1;
      const { block } = atoms[state >> 1];
      for (let position = state >> 1; position <= block.last; position++) {
        const atom = atoms[position];
        const task = goal.base + position;
        if (!(flags[task] & REACHED)) break;
        if (atom === birth && position !== from) {
          this.open ||= shared;
          break;
        }
        if (this.watched.has(task) && (shared || atom.inputs.some((input) => isAlias(input, alias))))
          this.exposed.add(task);
        if (this.initializes(goal, atom, alias)) break;
        const { op } = atom;
        if (op.kind === 'return') {
          exits |= this.exitAt(goal, atom, alias, shared);
          break;
        }
        const activity = goal.activities?.get(position);
        let ends = activity ? this.throughCall(goal, atom, activity, alias, shared, depth) : RETURNS;
        shared ||= activity
          ? (ends & RETURNS_SHARED) !== 0
          : alias !== undefined &&
            atom.inputs.some((input, index) => isAlias(input, alias) && exposesInput(atom, index));
        if (shared && flags[task] & OUTSIDE && this.graph) this.expose([this.graph.outside]);
        if (shared && flags[task] & THROWS) ends |= THROWS_SHARED;
        if (shared && flags[task] & SUSPENDS) this.open = true;
        if (ends & THROWS_SHARED && block.handler) visit(block.handler.first, true);
        else exits |= ends & THROWS_SHARED;
        // Nothing further on can change the outcome.
        if (depth === 0 && exits & THROWS_SHARED && !goal.once) this.open = true;
        if (this.open) break;
        if (!(ends & (RETURNS | RETURNS_SHARED))) break;
        if (op.kind === 'jump') visit(op.target.first, shared);
        if (op.kind === 'branch') for (const next of [op.yes, op.no]) visit(next.first, shared);
      }
      if (block.handler) visit(block.handler.first, shared);
    }
    return exits;
  }
}

export const staysUninitialized = (solver: Solver, provisional: Provisional): boolean =>
  new WindowSearch(solver, provisional).open;
