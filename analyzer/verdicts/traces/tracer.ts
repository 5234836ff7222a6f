// Shortest ways from where a member is made. Each point is explored once however many traces pass through it: a search
// takes in all that lies behind its start, and so leaves every point that it has met with its final answer.
import type { Atom } from '../../clauses/clause.js';
import { atomAt, B, type Goal, type HeapObject, type Solver } from '../../solver/index.js';
import { inflowOf, type Hop } from './flow.js';
import type { Member } from './members.js';

export class Point implements Hop {
  readonly task: Hop['task'];
  readonly target: Hop['target'];
  /** The point before this one on its shortest way, and the first. */
  previous: Point | undefined = undefined;
  origin: Point = this;
  distance = Infinity;
  escaped: HeapObject | undefined = undefined;

  constructor(
    { task, target }: Hop,
    readonly member: Member,
  ) {
    this.task = task;
    this.target = target;
  }
}

/** From the origin on. */
export function wayTo(end: Point): Point[] {
  const way: Point[] = [];
  for (let point: Point | undefined = end; point; point = point.previous) way.push(point);
  return way.reverse();
}

function keyOf({ task, target }: Hop): number | string {
  if (!target) return task;
  if (target.kind === 'argument') return `${task} ${target.callee.id} ${target.index} ${target.omitted}`;
  return target.kind === 'field' ? `${task}.${String(target.field.key)}` : -1 - task;
}

/** A way that is not followed to its start counts as this long, so that any other is preferred. */
export const UNFOLLOWED = 1_000_000;

/** Whether a member, or the value that lacks the property, is read straight from the heap. */
export function comesFromHeap({ root: { op, inputs } }: Atom, member?: Member): boolean {
  if (op.kind === 'iterate' || op.kind === 'unpack') return true;
  if ((op.kind !== 'load' && op.kind !== 'readCell') || op.known) return false;
  return op.kind === 'readCell' || member !== B.UNSET || comesFromHeap(inputs[0]);
}

export class Tracer {
  private readonly points = new Map<Member, Map<number | string, Point>>();

  /** How many points it has explored. */
  explored = 0;

  /** One that `staysOffHeap` follows no member into a field or a shared variable, which spares most of the work. */
  constructor(
    readonly solver: Solver,
    private readonly staysOffHeap = false,
  ) {}

  /** The point of a member in the value of an atom, with its way there. */
  trace(goal: Goal, atom: Atom, member: Member): Point {
    let points = this.points.get(member);
    if (!points) this.points.set(member, (points = new Map()));
    const task = goal.base + atom.id;
    if (!points.has(task)) this.search(points, new Point({ task, target: undefined }, member));
    return points.get(task)!;
  }

  private entersHeap({ task, target, member }: Point): boolean {
    const atom = target ? undefined : atomAt(this.solver, task)!.atom;
    return atom ? atom.root === atom && comesFromHeap(atom, member) : target!.kind === 'field';
  }

  private search(points: Map<number | string, Point>, start: Point): void {
    const { member } = start;
    const fresh = [start];
    const successors = new Map<Point, Point[]>();
    points.set(start.task, start);
    for (const point of fresh) {
      this.explored++;
      if (this.staysOffHeap && this.entersHeap(point)) {
        point.distance = UNFOLLOWED;
        continue;
      }
      const { hops, makes, escaped } = inflowOf(this.solver, point, member);
      point.escaped = escaped;
      if (makes) point.distance = 0;
      for (const hop of makes ? [] : hops) {
        const key = keyOf(hop);
        let source = points.get(key);
        if (!source) {
          points.set(key, (source = new Point(hop, member)));
          fresh.push(source);
        }
        const after = successors.get(source);
        if (after) after.push(point);
        else successors.set(source, [point]);
      }
    }
    const spread = (queue: Point[]): void => {
      for (const point of queue) {
        for (const next of successors.get(point) ?? []) {
          if (next.distance <= point.distance + 1) continue;
          next.distance = point.distance + 1;
          next.previous = point;
          next.origin = point.origin;
          queue.push(next);
        }
      }
    };
    spread(
      [...successors.keys()].filter(({ distance }) => distance < Infinity).sort((a, b) => a.distance - b.distance),
    );
    // A cycle that nothing is seen to enter starts at its farthest point.
    for (const point of fresh.reverse()) {
      if (point.distance < Infinity) continue;
      point.distance = 0;
      spread([point]);
    }
  }
}
