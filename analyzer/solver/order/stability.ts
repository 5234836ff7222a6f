// Checks that what a test or a write showed of a place still holds at a later read: nothing in between may write there.
import { prefixOf, stretchBefore } from '../../clauses/between.js';
import type { Atom } from '../../clauses/clause.js';
import { is } from '../../ssa/form.js';
import { OUTSIDE, REACHED, SUSPENDS, UNSTABLE } from '../engine/states.js';
import { LiveMembers } from '../modules/namespaces.js';
import type { Solver } from '../semantics/solver.js';
import * as B from '../values/bits.js';
import { HELD, NEW_PROTOTYPE, type Task } from '../values/heap.js';
import { ANY_INDEX, ANY_NAME } from '../values/keys.js';
import type { Goal } from '../values/runners.js';
import { isNumeric, isOnly, type Value } from '../values/value.js';
import { ANY_WRITE, UNKNOWN_CODE, type CallGraph, type Effect } from './call-graph.js';

function effectsOnLink(solver: Solver, goal: Goal, link: Atom, into: Set<Effect>): void {
  if (is(link, 'readCell')) return void into.add(link.op.cell);
  if (!is(link, 'load')) return;
  const { name } = link.op;
  const { objects, bits } = goal.values[link.inputs[0].id];
  const isOutside = bits & B.OBJECTS || objects.some(({ flags, flavor }) => flags & HELD || flavor === 'declared');
  if (isOutside) into.add(UNKNOWN_CODE);
  if (isOutside || objects.some(({ anyText, anySymbol }) => anyText ?? anySymbol)) into.add(ANY_NAME);
  if (name !== undefined) into.add(name);
  into.add(NEW_PROTOTYPE);
  for (const object of objects) {
    if (object.flavor !== 'namespace') continue;
    for (const [member, cell] of solver.table(LiveMembers).get(object) ?? [])
      if ((name ?? member) === member) into.add(cell);
  }
  const isIndex =
    name === undefined ? isOnly(goal.values[link.inputs[1].id], B.NUMBER) : typeof name === 'string' && isNumeric(name);
  if (isIndex) into.add(ANY_INDEX).add(ANY_NAME).add('length');
  if (name === undefined && !(isIndex && objects.every(({ kind }) => kind === B.ARRAY))) into.add(ANY_WRITE);
}

/** The effects that would undo the knowledge that a task relies on. */
export function threatsTo(solver: Solver, task: Task): Set<Effect> {
  const goal = solver.runnerOf(task) as Goal;
  const read = goal.clause.atoms[task - goal.base];
  const threats = new Set<Effect>();
  for (const link of [...prefixOf(read), read]) effectsOnLink(solver, goal, link, threats);
  return threats;
}

const mayBeSame = (a: Value, b: Value): boolean =>
  ((a.bits | b.bits) & B.OBJECTS) !== 0 ||
  a.objects.some((object) => object.flavor === 'declared' || b.objects.includes(object)) ||
  b.objects.some(({ heirs, flavor }) => heirs || flavor === 'built-in');

function writesTo(goal: Goal, atom: Atom, links: readonly Atom[], threats: ReadonlySet<Effect>): boolean {
  const { op } = atom;
  if (op.kind === 'writeCell' || op.kind === 'share') return threats.has(op.cell);
  const writes: Iterable<Effect> | undefined =
    op.kind === 'store' && op.name !== undefined && op.name !== '__proto__'
      ? [op.name]
      : goal.activities?.get(atom.id)?.writes;
  if (!writes || !(threats.has(ANY_WRITE) || [...writes].some((name) => threats.has(name)))) return false;
  return (
    op.kind !== 'store' ||
    links.some((link) => is(link, 'load') && mayBeSame(goal.values[link.inputs[0].id], goal.values[atom.inputs[0].id]))
  );
}

export function isStable(solver: Solver, graph: CallGraph, task: Task, threats: ReadonlySet<Effect>): boolean {
  const goal = solver.runnerOf(task) as Goal;
  const { atoms } = goal.clause;
  const read = atoms[task - goal.base];
  const stretch = (is(read, 'load') || is(read, 'readCell')) && stretchBefore(read, read.op.known!);
  const links = [...prefixOf(read), read];
  if (!stretch || prefixOf(read).some(({ id }) => solver.flags[goal.base + id] & UNSTABLE)) return false;
  const { spans, origins } = stretch;
  for (let span = 0; span < spans.length; span += 2) {
    for (let position = spans[span]; position < spans[span + 1]; position++) {
      const state = solver.flags[goal.base + position];
      if (!(state & REACHED)) continue;
      if (state & SUSPENDS || (!origins.has(atoms[position]) && writesTo(goal, atoms[position], links, threats)))
        return false;
      if (!(state & OUTSIDE) && !goal.activities?.has(position)) continue;
      for (const callee of graph.calleesAt(goal, position))
        for (const threat of threats) if (graph.has(callee, threat)) return false;
    }
  }
  return true;
}
