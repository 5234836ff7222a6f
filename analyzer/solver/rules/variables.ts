// Rules for constants, parameters and the other values that a function starts with, and for imports.
import type { InstructionOf } from '../../ssa/form.js';
import { importLater, readBinding } from '../modules/loading.js';
import { toText } from '../semantics/conversion.js';
import { hosted } from '../semantics/hosted.js';
import { fulfil, newPromise } from '../semantics/promises.js';
import type { Solver } from '../semantics/solver.js';
import * as B from '../values/bits.js';
import { asParameter } from '../values/invocation.js';
import type { Goal } from '../values/runners.js';
import { isOnly, NOTHING, ofBits, only, UNDEFINED, type Value } from '../values/value.js';

/** A named boolean may be a switch that people flip by editing the source. */
const isSwitch = (goal: Goal, atom: InstructionOf<'constant'>): boolean =>
  typeof atom.op.value === 'boolean' &&
  goal.clause.code.mentions.some(({ declares, value }) => declares && value === atom);

// x = c  ⟹  {c} ⊆ ⟦x⟧
export function constant(solver: Solver, goal: Goal, atom: InstructionOf<'constant'>): Value {
  const value = solver.program.typeOfConstant(atom.op.value);
  return solver.settings.portable && isSwitch(goal, atom) ? hosted(solver, value) : value;
}

// x = parameter i  ⟹  goal.args[i] ⊆ ⟦x⟧
export function parameter(solver: Solver, goal: Goal, index: number): Value {
  const value = asParameter(solver.read(goal.args[index]));
  const kinds = solver.settings.admitted?.get(goal.clause.code)?.[index];
  if (kinds === undefined || isOnly(value, kinds)) return value;
  solver.mayThrow();
  return only(value, kinds);
}

// x = import(s)  ⟹  promise ∈ ⟦x⟧, and later namespace(⟦s⟧) ⊆ promise.outcome
export function promiseOfModule(solver: Solver, goal: Goal, specifier: Value): Value {
  const promise = newPromise(solver, '');
  solver.defer(
    'import',
    [toText(solver, specifier)],
    ([named]) => void fulfil(solver, promise, importLater(solver, goal.clause.code.module, named)),
  );
  return promise.value;
}

// x = this  ⟹  goal.receiver ⊆ ⟦x⟧
export function receiver(solver: Solver, goal: Goal): Value {
  return goal.closure ? solver.read(goal.receiver) : hosted(solver, solver.read(goal.receiver));
}

// x = new.target  ⟹  goal.newTarget ⊆ ⟦x⟧, or undefined in a call
export function newTarget(solver: Solver, goal: Goal): Value {
  if (goal.newTarget) return solver.read(goal.newTarget);
  return !goal.general || solver.settings.outside === 'polite' ? UNDEFINED : ofBits(B.QUIET | B.FUNCTION | B.VAGUE);
}

// x = imported n from m  ⟹  m.exports.n ⊆ ⟦x⟧
export function readImport(solver: Solver, goal: Goal, { op }: InstructionOf<'readImport'>): Value {
  const value = readBinding(solver, solver.program.bindingOf(goal.clause.code.module, op.imported));
  if (value === NOTHING) solver.fail({ kind: 'initialized' });
  return value;
}
