// What stands between a value and a place. The graph knows neither which tests go together nor which write a read
// follows, so each test and each visit to the heap on a way makes it less likely that a run takes it.
import type { Atom } from '../../clauses/clause.js';
import { REACHED, type Goal } from '../../solver/goal.js';
import type { Solver } from '../../solver/solver.js';
import { dominatorsOf, successorsOf } from '../../ssa/dominators.js';
import { is, type Block, type SsaFunction } from '../../ssa/form.js';
import { atomAt } from './flow.js';
import { wayTo, type Point } from './tracer.js';

export interface Obstacles {
  /** Tests that may keep the value from going on, though they do not seem to look at it. */
  tests: number;
  /** Tests of its properties or by other functions, which it passes only as far as the analysis can tell. */
  indirect: number;
  /** Places where it is one of the values that a variable is given. */
  joins: number;
  /** Properties and elements that it is stored in. */
  fields: number;
  /** Shared variables that it is stored in. */
  cells: number;
  calls: number;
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

/** A loop that counts or iterates says nothing of other values. */
function isCounting({ code }: SsaFunction, block: Block): boolean {
  const [tested] = code[block.last].inputs;
  const isLoopHead = block.predecessors.some(({ first }) => first >= block.first);
  return !tested || (isLoopHead && is(tested, 'binary') && /^[<>]/.test(tested.op.operator));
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

/** `end` is the block where the value is used, in the goal of the way's last point. */
export function obstaclesOn(solver: Solver, last: Point, end: Block): Obstacles {
  const obstacles = { tests: 0, indirect: 0, joins: 0, fields: 0, cells: 0, calls: 0 };
  let entered: { goal: Goal; block: Block } | undefined;
  for (const point of wayTo(last)) {
    const { target } = point;
    const at = atomAt(solver, point.task);
    if (at) entered ??= { goal: at.goal, block: at.atom.block };
    if (at && !target && is(at.atom, 'phi') && at.atom.root === at.atom) obstacles.joins++;
    if (at && !target && isIndirectTest(at.atom)) obstacles.indirect++;
    if (!target) continue;
    if (at && entered?.goal === at.goal)
      obstacles.tests += testsBetween(solver, at.goal, entered.block, at.atom.block).length;
    entered = undefined;
    obstacles[target.kind !== 'field' ? 'calls' : target.field.owner ? 'fields' : 'cells']++;
  }
  if (entered) obstacles.tests += testsBetween(solver, entered.goal, entered.block, end).length;
  return obstacles;
}
