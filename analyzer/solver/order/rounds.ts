// Propagation is optimistic about order: it assumes that fields are initialised before they are
// read and that narrowed places stay so. Each round checks those assumptions, withdraws the false ones, and goes on.
import { OVERWRITTEN, RELIES, UNSTABLE } from '../engine/states.js';
import { stopWaitingForModules } from '../modules/loading.js';
import { reveal } from '../semantics/fields.js';
import type { Solver } from '../semantics/solver.js';
import { freezersOf, type Provisional } from '../values/heap.js';
import { SHRINKING } from '../values/keys.js';
import { Goal, type Runner } from '../values/runners.js';
import { CallGraph } from './call-graph.js';
import { WindowSearch } from './initialization.js';
import { isStable, threatsTo } from './stability.js';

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

/** Returns whether a built-in has been told that its callbacks may shorten an array. */
function checkUndisturbed(solver: Solver, graph: CallGraph): boolean {
  const { undisturbed, disturbed } = solver.assumptions;
  const before = disturbed.size;
  for (const task of undisturbed) {
    const runner = solver.runnerOf(task);
    if (!graph.calleesAt(runner, task - runner.base).some((callee) => graph.has(callee, SHRINKING))) continue;
    undisturbed.delete(task);
    disturbed.add(task);
    solver.wake(task);
  }
  return disturbed.size > before;
}

function checkAssumptions(solver: Solver): boolean {
  solver.assumptions.narrowedReads = solver.assumptions.narrowedReads.filter(
    (task) => !(solver.flags[task] & (UNSTABLE | OVERWRITTEN)),
  );
  solver.assumptions.provisionals = solver.assumptions.provisionals.filter((provisional) =>
    provisional.field.provisionals?.includes(provisional),
  );
  const { narrowedReads, provisionals, undisturbed } = solver.assumptions;
  if (narrowedReads.length + provisionals.length + undisturbed.size === 0) return false;
  const threats = solver.assumptions.narrowedReads.map((task) => threatsTo(solver, task));
  const graph = new CallGraph(solver, [SHRINKING, ...threats.flatMap((effects) => [...effects])]);
  let changed = checkUndisturbed(solver, graph);
  solver.assumptions.narrowedReads.forEach((task, index) => {
    if (isStable(solver, graph, task, threats[index])) return;
    const goal = solver.runnerOf(task) as Goal;
    solver.flags[task] = (solver.flags[task] | OVERWRITTEN) & ~RELIES;
    solver.wake(task);
    solver.wakeUsers(goal, goal.clause.atoms[task - goal.base]);
    changed = true;
  });
  for (const provisional of solver.assumptions.provisionals.slice())
    changed = checkInitialization(solver, graph, provisional) || changed;
  return changed;
}

/** A solve that only gathers evidence leaves its assumptions unchecked. */
export function settle(solver: Solver, isRough = false): void {
  do solver.drain();
  while ((!isRough && checkAssumptions(solver)) || stopWaitingForModules(solver));
}

/** The jobs that load the entry points. */
export class EntryJobs extends Set<Runner> {}

/** Whether a goal has certainly run to its end before any caller outside gets the exports. */
function isStartUp(solver: Solver, goal: Goal): boolean {
  const { creator } = goal;
  if (!goal.once) return false;
  return creator instanceof Goal ? isStartUp(solver, creator) : solver.table(EntryJobs).has(creator);
}

/** What outside callers do later cannot change the order in which the modules have set themselves up. */
export function closeStartUp(solver: Solver): void {
  const fields = [
    ...solver.heap.objects.flatMap((object) => (object.single ? [...object.fields.values()] : [])),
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
  solver.assumptions.provisionals = solver.assumptions.provisionals.filter((provisional) => !closed.has(provisional));
}
