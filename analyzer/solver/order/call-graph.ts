// Who can run whom before returning, as far as has been solved. It answers what a call may write and whom it may reach.
import type { Cell, Key } from '../../ssa/form.js';
import { OUTSIDE } from '../engine/states.js';
import type { Solver } from '../semantics/solver.js';
import * as B from '../values/bits.js';
import { Goal, type Activity, type Runner } from '../values/runners.js';
import { covers } from '../values/value.js';

export type Effect = Key | Cell;

/** Effects that are not writes of one name. */
const THROWING = Symbol('throwing');
export const UNKNOWN_CODE = Symbol('unknown code');
export const ANY_WRITE = Symbol('any write');

export class CallGraph {
  /** The node that stands for all unknown code. The others are the runners' ids. */
  readonly outside: number;
  private readonly edges: number[][];
  /** Each node's strongly connected component. A component reaches only those with lower numbers. */
  private readonly component: Int32Array;
  private readonly members: number[][] = [];
  private readonly bits = new Map<Effect, number>();
  private words = 0;
  private effects = new Int32Array(0);
  private readonly visited: Int32Array;
  private searches = 0;
  private fromOutside: Set<number> | undefined;

  constructor(
    private readonly solver: Solver,
    effects: Iterable<Effect>,
  ) {
    const { runners } = solver;
    this.outside = runners.length;
    this.edges = runners.map((runner) => this.calleesOf(runner));
    this.edges.push(solver.outside.jobs.map(({ id }) => id));
    this.component = new Int32Array(this.edges.length).fill(-1);
    this.visited = new Int32Array(this.edges.length);
    this.findComponents();
    for (const effect of [THROWING, UNKNOWN_CODE, ANY_WRITE, ...effects])
      if (!this.bits.has(effect)) this.bits.set(effect, this.bits.size);
    this.summarize();
  }

  /** The nodes that one task runs. */
  calleesAt(runner: Runner, position: number, into: number[] = []): number[] {
    const activity = runner.activities?.get(position);
    if (activity) addCallees(activity, into);
    if (this.solver.flags[runner.base + position] & OUTSIDE) into.push(this.outside);
    return into;
  }

  /** Only for the effects that the graph was built for. */
  has(node: number, effect: Effect): boolean {
    const bit = this.bits.get(effect)!;
    return (this.effects[this.component[node] * this.words + (bit >> 5)] & (1 << (bit & 31))) !== 0;
  }

  /** Throwing is the first effect. */
  throws(node: number): boolean {
    return (this.effects[this.component[node] * this.words] & 1) !== 0;
  }

  /** Those of `targets` that the nodes `from` can reach. `running` is a module, which cannot be started again while it loads. */
  reachable(from: Iterable<number>, targets: readonly number[], running: Goal | undefined): Set<number> {
    if (targets.length === 0) return new Set();
    const { component, edges, visited } = this;
    const lowest = targets.reduce((least, target) => Math.min(least, component[target]), Infinity);
    const stamp = ++this.searches;
    const pending: number[] = [];
    const visit = (node: number): void => {
      if (visited[node] === stamp || component[node] < lowest || node === running?.id) return;
      visited[node] = stamp;
      pending.push(node);
    };
    for (const node of from) visit(node);
    while (pending.length > 0) {
      const node = pending.pop()!;
      if (node !== this.outside) for (let index = 0; index < edges[node].length; index++) visit(edges[node][index]);
    }
    const viaOutside = visited[this.outside] === stamp ? this.reachedFromOutside() : undefined;
    return new Set(
      targets.filter((target) => target !== running?.id && (visited[target] === stamp || viaOutside?.has(target))),
    );
  }

  private reachedFromOutside(): Set<number> {
    if (this.fromOutside) return this.fromOutside;
    const nodes = (this.fromOutside = new Set([this.outside]));
    for (const node of nodes) for (const next of this.edges[node]) nodes.add(next);
    return nodes;
  }

  private calleesOf(runner: Runner): number[] {
    const callees: number[] = [];
    runner.activities?.forEach((activity) => addCallees(activity, callees));
    if (runner.callsOutside) callees.push(this.outside);
    return callees;
  }

  /** Tarjan's algorithm, with a stack of its own. */
  private findComponents(): void {
    const { edges, component } = this;
    const order = new Int32Array(edges.length);
    const low = new Int32Array(edges.length);
    const nextEdge = new Int32Array(edges.length);
    const open: number[] = [];
    let count = 0;
    for (let root = 0; root < edges.length; root++) {
      for (const path = order[root] ? [] : [root]; path.length > 0;) {
        const node = path[path.length - 1];
        if (!order[node]) {
          order[node] = low[node] = ++count;
          open.push(node);
        }
        if (nextEdge[node] < edges[node].length) {
          const next = edges[node][nextEdge[node]++];
          if (!order[next]) path.push(next);
          else if (component[next] < 0) low[node] = Math.min(low[node], order[next]);
          continue;
        }
        path.pop();
        if (path.length > 0) low[path[path.length - 1]] = Math.min(low[path[path.length - 1]], low[node]);
        if (low[node] !== order[node]) continue;
        const members = open.splice(open.lastIndexOf(node));
        for (const member of members) component[member] = this.members.length;
        this.members.push(members);
      }
    }
  }

  private summarize(): void {
    const words = (this.words = (this.bits.size + 31) >> 5);
    const effects = (this.effects = new Int32Array(this.members.length * words));
    let row = 0;
    const note = (effect: Effect): void => {
      const bit = this.bits.get(effect);
      if (bit !== undefined) effects[row + (bit >> 5)] |= 1 << (bit & 31);
    };
    const noteWrites = (writes: ReadonlySet<Effect> | undefined): void => {
      if (!writes?.size) return;
      writes.forEach(note);
      note(ANY_WRITE);
    };
    const noteActivity = ({ writes }: Activity): void => noteWrites(writes);
    for (const members of this.members) {
      for (const node of members) {
        const runner: Runner | undefined = this.solver.runners[node];
        if (!runner) note(UNKNOWN_CODE);
        if (!runner || runner.throws) note(THROWING);
        if (runner instanceof Goal) {
          noteWrites(runner.clause.writes);
          // A constructor's receiver is newer than anything that its caller knows of.
          if (!runner.constructs || mayReplaceReceiver(runner)) noteWrites(runner.clause.receiverWrites);
        }
        runner?.activities?.forEach(noteActivity);
        const callees = this.edges[node];
        for (let index = 0; index < callees.length; index++) {
          const from = this.component[callees[index]] * words;
          if (from !== row) for (let word = 0; word < words; word++) effects[row + word] |= effects[from + word];
        }
      }
      row += words;
    }
  }
}

/** Whether `super()` can give a constructor another object than the new one. */
function mayReplaceReceiver(constructor: Goal): boolean {
  const chain = new Set([constructor]);
  for (const { clause, activities, values, receiver } of chain) {
    for (const [position, { links }] of clause.code.derived ? (activities ?? []) : []) {
      const { op } = clause.atoms[position];
      if (op.kind !== 'call' || op.mode !== 'super') continue;
      if (!covers(receiver.value, values[position])) return true;
      if (links.some(({ goal }) => goal.result.value.all & B.OBJECTS)) return true;
      for (const { goal } of links) chain.add(goal);
    }
  }
  return false;
}

function addCallees({ links, resumes }: Activity, into: number[]): void {
  for (let index = 0; index < links.length; index++) into.push(links[index].goal.id);
  if (resumes) for (const { id } of resumes) into.push(id);
}
