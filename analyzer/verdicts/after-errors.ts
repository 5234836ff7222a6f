// Takes a solve past the checks that always fail. One mistake, the program's or ours, then cuts off no other code.
import type { Atom } from '../clauses/clause.js';
import { goalsOf, goalsReaching, PASSED, settle, UNKNOWN, type Goal, type Solver } from '../solver/index.js';
import type { SsaFunction } from '../ssa/form.js';
import { checkSites, outcomeOf } from './sites.js';

interface Stop {
  readonly goal: Goal;
  /** The atom whose value would have to be something else for the code to go on. */
  readonly atom: Atom;
}

function failingOperands(solver: Solver, code: SsaFunction): Stop[] {
  if (!goalsOf(solver, code).some(({ throws }) => throws)) return [];
  return checkSites(code).flatMap((site) => {
    const { passes, failures } = outcomeOf(solver, site);
    const stops = passes ? [] : failures;
    return stops.map(({ goal, operand }) => ({ goal, atom: operand }));
  });
}

/** The checks that are listed only where they fail, such as a use before `let`. */
function failingAtoms(solver: Solver): Stop[] {
  return [...solver.failures.keys()].flatMap((task) => {
    const goal = solver.runnerOf(task) as Goal;
    const atom = goal.clause?.atoms[task - goal.base];
    const isStuck = ({ base }: Goal): boolean => !(solver.flags[base + atom.id] & PASSED);
    return atom && goalsReaching(solver, goal.clause.code, atom).every(isStuck) ? [{ goal, atom }] : [];
  });
}

/** Makes unknown what each such check fails on, until there is none left. `onGrowth` sees each next failure as it is. */
export function goOnAfterErrors(solver: Solver, onGrowth?: () => void): Solver {
  for (;;) {
    const functions = [...solver.goals.byFunction.keys()];
    const stops = [...functions.flatMap((code) => failingOperands(solver, code)), ...failingAtoms(solver)];
    let hasGrown = false;
    for (const { goal, atom } of stops) {
      const before = goal.values[atom.id];
      solver.as(goal.base + atom.id, () => solver.define(goal, atom, UNKNOWN));
      solver.wake(goal.base + atom.id);
      hasGrown ||= goal.values[atom.id] !== before;
    }
    if (!hasGrown) return solver;
    settle(solver);
    onGrowth?.();
  }
}
