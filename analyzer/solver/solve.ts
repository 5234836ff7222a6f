// Solves a program: puts the parts together, loads the entries, and then lets the outside in.
import type { Settings } from './engine/settings.js';
import { exportsOf } from './modules/loading.js';
import { staysUninitialized } from './order/initialization.js';
import { closeStartUp, EntryJobs, settle } from './order/rounds.js';
import { giveToCaller, mergeIntoUnknown } from './outside/polite-caller.js';
import { publish } from './outside/publish.js';
import { evaluate } from './rules/evaluate.js';
import type { Program } from './semantics/program.js';
import { Solver, type Parts } from './semantics/solver.js';

const PARTS: Parts = { evaluate, giveToCaller, mergeIntoUnknown, staysUninitialized };

export const newSolver = (program: Program, settings: Settings): Solver => new Solver(program, settings, PARTS);

export function solve(solver: Solver): Solver {
  const { entries, usedUnseen } = solver.program;
  const publicModules = solver.settings.open ? solver.program.publicModules : usedUnseen;
  solver.goals.spareAtoms = solver.settings.budget.inside;
  for (const module of entries)
    solver.table(EntryJobs).add(solver.startJob(() => void exportsOf(solver, module), undefined, -1));
  settle(solver);
  if (!solver.settings.open && publicModules.length === 0) return solver;
  closeStartUp(solver);
  solver.goals.spareAtoms = solver.settings.budget.outside;
  for (const module of publicModules) solver.startJob(() => publish(solver, module), 'the module exports this', -1);
  settle(solver, solver.settings.gathersEvidence);
  return solver;
}
