// Solves a program. Propagation is optimistic about order: it assumes that fields are initialised before they are
// read and that narrowed places stay so. Each round checks those assumptions, withdraws the false ones, and goes on.
import { CallGraph } from './call-graph.js';
import { reveal } from './fields.js';
import { Goal, type Runner } from './goal.js';
import { freezersOf, type Provisional } from './heap.js';
import { WindowSearch } from './initialization.js';
import { exportsOf, publish, stopWaitingForModules } from './modules.js';
import type { Solver } from './solver.js';
import { isStable, threatsTo } from './stability.js';
import { OVERWRITTEN, RELIES, UNSTABLE } from './states.js';

/** A number that grows with any change to what a search for a field's initialisation has gone through. */
function stateOf({ field }: Provisional, goals: readonly Runner[]): number {
  const { births = [], outsideBirths = [], untracked } = field.owner ?? {};
  const runs = goals.reduce((sum, goal) => sum + goal.runs + (goal instanceof Goal ? goal.callsGained : 0), 0);
  return runs + births.length + outsideBirths.length + Number(!!untracked) + freezersOf(field).length;
}

/** Returns whether a read has been shown what it had been spared. */
function checkInitialization(solver: Solver, graph: CallGraph, provisional: Provisional): boolean {
  const { field } = provisional;
  const { checked } = provisional;
  if (checked && checked.state === stateOf(provisional, checked.goals)) return false;
  const readers = field.allReaders();
  const freezers = freezersOf(field);
  const watched = freezers.length > 0 ? [...readers, ...freezers] : readers;
  const search = new WindowSearch(solver, provisional, graph, watched);
  const { goals, callees, exposed, open } = search;
  provisional.checked = callees.length === 0 ? { goals, state: stateOf(provisional, goals) } : undefined;
  if (!open && !exposed && callees.length === 0) return false;
  const targets = open ? [] : watched.map((task) => solver.runnerOf(task).id);
  const reached = graph.reachable(callees, targets, search.module);
  const isExposed = (task: number): boolean => exposed?.has(task) || reached.has(solver.runnerOf(task).id);
  // A write to a frozen object does nothing.
  if (open || freezers.some((task) => isExposed(task) && !search.writeAt(task))) {
    reveal(solver, provisional);
    return true;
  }
  let changed = false;
  for (const task of readers) {
    if (provisional.shownTo?.has(task) || !isExposed(task)) continue;
    (provisional.shownTo ??= new Set()).add(task);
    solver.wakeReader(task, field.owner);
    changed = true;
  }
  return changed;
}

function checkAssumptions(solver: Solver): boolean {
  solver.reliant = solver.reliant.filter((task) => !(solver.flags[task] & (UNSTABLE | OVERWRITTEN)));
  solver.reliedOn = solver.reliedOn.filter((provisional) => provisional.field.provisionals?.includes(provisional));
  if (solver.reliant.length + solver.reliedOn.length === 0) return false;
  const threats = solver.reliant.map((task) => threatsTo(solver, task));
  const graph = new CallGraph(
    solver,
    threats.flatMap((effects) => [...effects]),
  );
  let changed = false;
  solver.reliant.forEach((task, index) => {
    if (isStable(solver, graph, task, threats[index])) return;
    const goal = solver.runnerOf(task) as Goal;
    solver.flags[task] = (solver.flags[task] | OVERWRITTEN) & ~RELIES;
    solver.wake(task);
    solver.wakeUsers(goal, goal.clause.atoms[task - goal.base]);
    changed = true;
  });
  for (const provisional of solver.reliedOn.slice())
    changed = checkInitialization(solver, graph, provisional) || changed;
  return changed;
}

/** A sketch leaves its assumptions unchecked. */
export function settle(solver: Solver, isSketch = false): void {
  do solver.drain();
  while ((!isSketch && checkAssumptions(solver)) || stopWaitingForModules(solver));
}

/** Whether a goal has certainly run to its end before any caller outside gets the exports. */
function isStartUp(solver: Solver, goal: Goal): boolean {
  const { creator } = goal;
  if (!goal.once) return false;
  return creator instanceof Goal ? isStartUp(solver, creator) : solver.entryJobs.has(creator);
}

/** What outside callers do later cannot change the order in which the modules have set themselves up. */
function closeStartUp(solver: Solver): void {
  const fields = [
    ...solver.objects.flatMap((object) => (object.single ? [...object.fields.values()] : [])),
    ...solver.runners.flatMap((runner) =>
      runner instanceof Goal && runner.once ? [...(runner.cells?.values() ?? [])] : [],
    ),
  ];
  const provisionals = fields.flatMap((field) => {
    const birth = field.birth ?? field.owner?.births?.[0];
    return field.provisionals &&
      field.initializations &&
      birth &&
      !birth.atom.block.inLoop &&
      isStartUp(solver, birth.goal)
      ? field.provisionals
      : [];
  });
  if (provisionals.length === 0) return;
  const graph = new CallGraph(solver, []);
  for (const provisional of provisionals) {
    if (!provisional.relied) checkInitialization(solver, graph, provisional);
    provisional.relied = true;
  }
  const closed = new Set(provisionals);
  solver.reliedOn = solver.reliedOn.filter((provisional) => !closed.has(provisional));
}

export function solve(solver: Solver): Solver {
  const { entries, publicModules } = solver.program;
  solver.spareAtoms = solver.settings.budget.inside;
  for (const module of entries)
    solver.entryJobs.add(solver.startJob(() => void exportsOf(solver, module), undefined, -1));
  settle(solver);
  if (!solver.settings.open) return solver;
  closeStartUp(solver);
  solver.spareAtoms = solver.settings.budget.outside;
  for (const module of publicModules) solver.startJob(() => publish(solver, module), 'the module exports this', -1);
  settle(solver, solver.settings.sketches);
  return solver;
}
