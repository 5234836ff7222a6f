// What a finished solve says of the source. These only look, and change nothing.
import type { Atom } from '../clauses/clause.js';
import type { Instruction, Span, SsaFunction, SsaModule } from '../ssa/form.js';
import { REACHED } from './engine/states.js';
import { goalsOf } from './engine/tabling.js';
import type { Solver } from './semantics/solver.js';
import type { Task } from './values/heap.js';
import { Goal, type Job } from './values/runners.js';
import { NOTHING, union, type Value } from './values/value.js';

export const goalsReaching = (solver: Solver, code: SsaFunction, { id }: Atom): Goal[] =>
  goalsOf(solver, code).filter(({ base }) => solver.flags[base + id] & REACHED);

/** The union of an instruction's values over all goals. */
export function valueOf(solver: Solver, code: SsaFunction, instruction: Instruction): Value {
  const { id } = instruction.id < 0 ? instruction.root : instruction;
  return id < 0 ? NOTHING : goalsOf(solver, code).reduce((all, goal) => union(all, goal.values[id]), NOTHING);
}

/** What the body's `return` statements give. For an async function or a generator that is not what a call gives. */
export function returnedBy(solver: Solver, code: SsaFunction): Value {
  let result = NOTHING;
  for (const goal of goalsOf(solver, code)) {
    for (const { last } of code.blocks) {
      const { op, inputs } = code.code[last];
      if (op.kind === 'return' && solver.flags[goal.base + last] & REACHED)
        result = union(result, goal.values[inputs[0].id]);
    }
  }
  return result;
}

/** Undefined for a job. */
export function atomAt(solver: Solver, task: Task): { goal: Goal; atom: Atom } | undefined {
  const goal = solver.runnerOf(task);
  return goal instanceof Goal ? { goal, atom: goal.clause.atoms[task - goal.base] } : undefined;
}

/** The source of a task: its atom, or for a job the atom that asked for it. */
export function locate(solver: Solver, task: Task): { module: SsaModule; span: Span } | undefined {
  if (task < 0) return undefined;
  const runner = solver.runnerOf(task);
  if (!(runner instanceof Goal)) return locate(solver, (runner as Job).origin);
  return { module: runner.clause.code.module, span: runner.clause.atoms[task - runner.base] };
}
