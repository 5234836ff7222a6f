// The hand-written tests that always go one way.
import { B, goalsOf, outcomesOf, REACHED, type Solver } from '../solver/index.js';
import type { Condition, SsaFunction, SsaModule } from '../ssa/form.js';
import { Reasons } from './guard-reasons.js';
import type { Guard } from './model.js';
import type { Solutions } from './solutions.js';
import { byPlace, placeOf } from './source.js';

type Solves = Pick<Solutions, 'proof' | 'portable'>;

/** `TRUE`, `FALSE`, both, or neither for a test that is never reached. */
function outcomesOfTest(solver: Solver, code: SsaFunction, copies: readonly Condition[]): number {
  let outcomes = 0;
  for (const goal of goalsOf(solver, code)) {
    for (const { test, exits } of copies) {
      for (const { position, outcome } of exits) {
        if (!(solver.flags[goal.base + position] & REACHED)) continue;
        if (typeof outcome === 'boolean') outcomes |= outcome ? B.TRUE : B.FALSE;
        else outcomes |= outcomesOf(goal.values[outcome.id], test === 'default' ? 'undefined' : test).bits;
      }
    }
  }
  return outcomes;
}

/** The copies of each test. Code may be lowered more than once, and a type test is recorded both as a value and as an operand. */
function testsIn(code: SsaFunction): Condition[][] {
  const copies = new Map<string, Condition[]>();
  for (const condition of code.conditions) {
    const key = `${condition.start} ${condition.end} ${condition.test}`;
    copies.set(key, [...(copies.get(key) ?? []), condition]);
  }
  return [...copies.values()];
}

function guardsIn(solutions: Solves, code: SsaFunction): Guard[] {
  if (goalsOf(solutions.proof, code).length === 0) return [];
  return testsIn(code).flatMap((copies): Guard[] => {
    const [condition] = copies;
    const outcomes = outcomesOfTest(solutions.proof, code, copies);
    const outcome = outcomes === B.TRUE;
    if ((outcomes !== B.TRUE && outcomes !== B.FALSE) || (condition.test === 'default' && outcome)) return [];
    const removable = outcomesOfTest(solutions.portable, code, copies) === outcomes;
    const test = condition.test === 'truthy' ? 'truthy' : 'nullish';
    return [
      {
        ...placeOf(code.module, condition),
        test,
        outcome,
        removable,
        reason: new Reasons(solutions.proof, code, condition).why(outcome),
      },
    ];
  });
}

export function findGuards(solutions: Solves, modules: readonly SsaModule[]): Guard[] {
  return modules.flatMap(({ functions }) => functions.flatMap((code) => guardsIn(solutions, code))).sort(byPlace);
}
