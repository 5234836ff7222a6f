// What stands between a value and a place. The graph knows neither which tests go together nor which write a read
// follows, so each test and each visit to the heap on a way makes it less likely that a run takes it.
import type { Atom } from '../../clauses/clause.js';
import {
  atomAt,
  ESCAPED,
  Goal,
  goalsOf,
  HELD,
  Job,
  REACHED,
  type HeapObject,
  type Link,
  type Runner,
  type Solver,
  type Task,
} from '../../solver/index.js';
import { dominatorsOf, successorsOf } from '../../ssa/dominators.js';
import { is, type Block, type SsaFunction } from '../../ssa/form.js';
import type { Element } from '../../ssa/operations.js';
import type { Target } from './flow.js';
import { holds, UNKNOWN_MEMBER } from './members.js';
import { wayTo, type Point } from './tracer.js';

export interface Obstacles {
  /** Tests that may keep the value from going on, though they do not seem to look at it. */
  tests: number;
  /** Tests of its properties or by other functions, which it passes only as far as the analysis can tell. */
  indirect: number;
  /** Places where it is one of the values that a variable is given. */
  joins: number;
  /** Loops that give the variable another value, so that this one is left only if they never do. */
  loops: number;
  /** Properties and elements that it is stored in. */
  fields: number;
  /** Shared variables that it is stored in. */
  cells: number;
  calls: number;
  /** Steps that rest on a guess: a call that may be of other functions, or an object that outside code may change. */
  guesses: number;
}

/** Whether a run can get from `start` past `block` without entering it. */
function canAvoid(code: SsaFunction, start: Block, block: Block): boolean {
  const met = new Set([start]);
  for (const next of met) {
    const successors = successorsOf(code, next);
    if (successors.length === 0) return true;
    for (const successor of successors) {
      if (successor.first > block.first || successor.first < start.first) return true;
      if (successor !== block) met.add(successor);
    }
  }
  return false;
}

const isLoopHead = (block: Block): boolean => block.predecessors.some(({ first }) => first >= block.first);

/** A loop that counts or iterates says nothing of other values. */
function isCounting({ code }: SsaFunction, block: Block): boolean {
  const [tested] = code[block.last].inputs;
  return !tested || (isLoopHead(block) && is(tested, 'binary') && /^[<>]/.test(tested.op.operator));
}

const isIndirectTest = ({ op }: Atom): boolean =>
  op.kind === 'filter' && op.test.kind === 'via' && op.test.source.op.kind !== 'typeof';

/** The values of the undecided tests on which it depends whether a run gets from one block of a goal to another. */
export function testsBetween(solver: Solver, goal: Goal, from: Block, to: Block): Atom[] {
  const { code } = goal.clause;
  const dominators = dominatorsOf(code);
  const tests: Atom[] = [];
  for (let block = to, above = dominators.get(to); above && above.first >= from.first; above = dominators.get(block)) {
    const ways = successorsOf(code, above).filter(({ first }) => solver.flags[goal.base + first] & REACHED);
    if (ways.length > 1 && !isCounting(code, above) && canAvoid(code, above, block))
      tests.push(code.code[above.last].inputs[0]);
    block = above;
  }
  return tests;
}

export const testsBefore = (solver: Solver, goal: Goal, block: Block): number =>
  testsBetween(solver, goal, goal.clause.code.blocks[0], block).length;

/** Whether a task can call just one function, which is the program's. */
export function callsOneFunction(solver: Solver, task: Task): boolean {
  const at = atomAt(solver, task);
  if (!at || !is(at.atom, 'call')) return false;
  const { goal, atom } = at;
  const { links = [], natives } = goal.activities?.get(atom.id) ?? {};
  const isKnown = !natives && !holds(goal.values[atom.inputs[0].id], UNKNOWN_MEMBER);
  return isKnown && links.every(({ closure }) => closure.code === links[0].closure.code);
}

/** Where more functions than this meet in one call, most are there only because the analysis has merged objects. */
export const MAX_CALLEES = 3;

/** Whether each call that leads to a goal may be of many other functions, as one through a table of handlers may. */
export function isCalledAmongMany({ callers }: Goal): boolean {
  const calleesAt = ({ caller, position }: Link): number =>
    new Set(caller.activities!.get(position)!.links.map(({ closure }) => closure.code)).size;
  return callers.length > 0 && callers.every((link) => calleesAt(link) > MAX_CALLEES);
}

/** The JSX element whose props an object is, if it is any's. */
export function elementOf(
  solver: Solver,
  { maker, position }: HeapObject,
): { goal: Goal; atom: Atom; element: Element } | undefined {
  const made = atomAt(solver, maker.base + position);
  const element = made?.atom && is(made.atom, 'unknown') ? made.atom.op.element : undefined;
  return element && { ...made!, element };
}

function isGuess(solver: Solver, { task }: Point, target: Target, next: Point | undefined): boolean {
  if (target.kind === 'field') return ((target.field.owner?.flags ?? 0) & (HELD | ESCAPED)) !== 0;
  if (target.kind === 'argument') {
    // A call that serves many functions may pick the one that suits its arguments.
    const at = target.omitted ? atomAt(solver, task) : undefined;
    const callees = at
      ? goalsOf(solver, at.goal.clause.code).flatMap(({ activities }) => activities?.get(at.atom.id)?.links ?? [])
      : [];
    return !callsOneFunction(solver, task) || callees.some(({ closure }) => closure.code !== target.callee.clause.code);
  }
  return atomAt(solver, task)?.atom.op.kind !== 'return' || !next || !callsOneFunction(solver, next.task);
}

/** Whether a goal runs for an outside caller, whose order of calls is not known. */
export function runsForOutside(solver: Solver, goal: Goal): boolean {
  let runner: Runner = goal;
  while (runner instanceof Goal || (runner instanceof Job && runner.description === undefined && runner.origin >= 0))
    runner = runner instanceof Goal ? runner.creator : solver.runnerOf(runner.origin);
  return runner instanceof Job && runner.description !== undefined;
}

/** `end` is the block where the value is used, in the goal of the way's last point. */
export function obstaclesOn(solver: Solver, last: Point, end: Block): Obstacles {
  const obstacles = { tests: 0, indirect: 0, joins: 0, loops: 0, fields: 0, cells: 0, calls: 0, guesses: 0 };
  let entered: { goal: Goal; block: Block } | undefined;
  const way = wayTo(last);
  for (const [index, point] of way.entries()) {
    const { target } = point;
    const at = atomAt(solver, point.task);
    if (at) entered ??= { goal: at.goal, block: at.atom.block };
    if (at && !target && is(at.atom, 'phi') && at.atom.root === at.atom)
      obstacles[isLoopHead(at.atom.block) ? 'loops' : 'joins']++;
    if (at && !target && isIndirectTest(at.atom)) obstacles.indirect++;
    if (!target) continue;
    if (at && entered?.goal === at.goal)
      obstacles.tests += testsBetween(solver, at.goal, entered.block, at.atom.block).length;
    entered = undefined;
    // Nothing changes a component's props, so they are as good as arguments.
    if (target.kind === 'field' && target.field.owner && elementOf(solver, target.field.owner)) {
      obstacles.calls++;
      continue;
    }
    obstacles[target.kind !== 'field' ? 'calls' : target.field.owner ? 'fields' : 'cells']++;
    if (isGuess(solver, point, target, way[index + 1])) obstacles.guesses++;
  }
  if (entered) obstacles.tests += testsBetween(solver, entered.goal, entered.block, end).length;
  return obstacles;
}
