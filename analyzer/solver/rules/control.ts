// Rules for the atoms that decide where the code goes on.
import type { InstructionOf } from '../../ssa/form.js';
import { SUSPENDS } from '../engine/states.js';
import { escape, handOut } from '../semantics/escape.js';
import { iterate, splitIterable } from '../semantics/iteration.js';
import { awaited } from '../semantics/promises.js';
import { lookUp } from '../semantics/properties.js';
import type { Solver } from '../semantics/solver.js';
import * as B from '../values/bits.js';
import { outcomesOf } from '../values/comparisons.js';
import type { Goal } from '../values/runners.js';
import { BOOLEAN, NOTHING, ofObjects, union, UNKNOWN, type Value } from '../values/value.js';
import { makeComponent } from './components.js';
import { makeElement, unwrap } from './elements.js';
import { suspend } from './invoke.js';

// jump B(a₁…aₙ)  ⟹  B is reached, and ⟦aᵢ⟧ ⊆ ⟦B.φᵢ⟧
export function jump(solver: Solver, goal: Goal, { op, inputs }: InstructionOf<'jump' | 'protect'>): void {
  for (let index = 0; index < inputs.length; index++)
    solver.define(goal, op.phis[index], goal.values[inputs[index].id]);
  solver.reach(goal.base + op.target.first);
}

// branch a ? B : C  ⟹  B is reached if some of ⟦a⟧ passes the test, and C if some fails it
export function branch(solver: Solver, goal: Goal, { op, inputs }: InstructionOf<'branch'>): void {
  const { bits } = inputs.length > 0 ? outcomesOf(goal.values[inputs[0].id], op.test) : BOOLEAN;
  if (bits & B.TRUE) solver.reach(goal.base + op.yes.first);
  if (bits & B.FALSE) solver.reach(goal.base + op.no.first);
}

// throw a  ⟹  ⟦a⟧ ⊆ thrown
export function raise(solver: Solver, value: Value): void {
  solver.add(solver.thrown, value);
  solver.mayThrow();
}

// x = iterate a  ⟹  items(⟦a⟧) ⊆ ⟦x⟧
export function loop(solver: Solver, goal: Goal, atom: InstructionOf<'iterate'>, iterable: Value): boolean {
  if (atom.op.awaits) solver.mark(SUSPENDS);
  solver.define(goal, atom, iterate(solver, iterable, atom.op.awaits));
  return atom.op.awaits || splitIterable(solver, iterable).passes;
}

// x = await a  ⟹  awaited(⟦a⟧) ⊆ ⟦x⟧, once the caller has gone on
export function wait(solver: Solver, goal: Goal, operand: Value): Value {
  const value = awaited(solver, operand);
  return suspend(solver, goal) ? value : NOTHING;
}

// x = unknown(a₁…aₙ)  ⟹  each ⟦aᵢ⟧ escapes, and unknown ⊆ ⟦x⟧
export function unknown(solver: Solver, goal: Goal, atom: InstructionOf<'unknown'>): void {
  const { element, framework } = atom.op;
  if (framework === 'options') return solver.define(goal, atom, makeComponent(solver, goal.values[atom.inputs[0].id]));
  if (framework === 'wrapper') return solver.define(goal, atom, unwrap(solver, goal, atom));
  if (element) makeElement(solver, goal, atom, element);
  else for (const { id } of atom.inputs) (framework ? handOut : escape)(solver, goal.values[id]);
  solver.callOutside();
  const { global } = atom.op;
  // Unknown does not stand for a built-in, since the program's writes to those are followed.
  const found = global === undefined ? NOTHING : lookUp(solver, solver.library.global, global);
  solver.define(goal, atom, union(UNKNOWN, ofObjects(found.objects.filter(({ flavor }) => flavor === 'built-in'))));
}
