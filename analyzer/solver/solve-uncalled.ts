// Goes on from a finished solve to the code that it has not run: the functions that nothing calls, and the usage files.
import type { SsaFunction } from '../ssa/form.js';
import { exportsOf, ModuleGoals } from './modules/loading.js';
import { settle } from './order/rounds.js';
import { noteInstance, offer } from './outside/polite-caller.js';
import { isOurs } from './semantics/escape.js';
import type { Solver } from './semantics/solver.js';
import { GETTER, SETTER, type HeapObject } from './values/heap.js';
import { UNDEFINED } from './values/value.js';

/** Each round can uncover the functions that are nested one level deeper. */
const MAX_ROUNDS = 12;

/** One closure of each of the project's functions that is made and never called. */
export function uncalledIn({ heap, goals }: Solver): Map<SsaFunction, HeapObject> {
  const uncalled = new Map<SsaFunction, HeapObject>();
  for (const object of heap.objects) {
    const { code } = object;
    if (code?.module.file.role === 'own' && !goals.byFunction.has(code) && !uncalled.has(code))
      uncalled.set(code, object);
  }
  return uncalled;
}

/** The objects on which each of these closures is found as a method. */
function holdersOf(solver: Solver, closures: ReadonlySet<HeapObject>): Map<HeapObject, HeapObject[]> {
  const holders = new Map<HeapObject, HeapObject[]>();
  for (const object of solver.heap.objects) {
    if (!isOurs(object) || object.flavor === 'accessor') continue;
    for (const { value, key } of object.fields.values()) {
      const behind = value.objects.flatMap(({ fields, flavor }) =>
        flavor === 'accessor' ? [GETTER, SETTER].flatMap((slot) => fields.get(slot)?.value.objects ?? []) : [],
      );
      for (const closure of key === 'constructor' ? [] : [...value.objects, ...behind])
        if (closures.has(closure)) holders.set(closure, [...(holders.get(closure) ?? []), object]);
    }
  }
  return holders;
}

function receiversFor(holder: HeapObject): HeapObject[] {
  const family = new Set([holder]);
  for (const member of family) for (const heir of holder.code ? [] : (member.heirs ?? [])) family.add(heir);
  return [...family].filter(({ heirs, code }) => !heirs || code);
}

function callUncalled(solver: Solver, isWanted: (code: SsaFunction) => boolean): boolean {
  const closures = new Set([...uncalledIn(solver).values()].filter(({ code }) => isWanted(code!)));
  const holders = holdersOf(solver, closures);
  // Methods wait until the classes have been constructed, so that they have receivers.
  const isTopLevel = (closure: HeapObject): boolean =>
    !holders.has(closure) || !!closure.fields.get('prototype')?.value.objects[0]?.fields.size;
  const callers = [...closures].filter(isTopLevel);
  for (const closure of callers.length > 0 ? callers : closures) {
    const receivers = (holders.get(closure) ?? []).flatMap(receiversFor);
    for (const receiver of receivers.length > 0 ? receivers.map(({ value }) => value) : [UNDEFINED])
      offer(solver, closure, receiver, () => {});
  }
  return closures.size > 0;
}

/** Such a function may be meant for any instance that the program makes. */
function noteInstances(solver: Solver): void {
  for (const object of solver.heap.objects) if (object.madeBy) noteInstance(solver, object);
}

/** Has an outside caller call the wanted functions that are made and never called. A `rough` solve stays so. */
export function solveUncalled(solver: Solver, isWanted: (code: SsaFunction) => boolean, isRough = false): Solver {
  let round = 0;
  for (; round < MAX_ROUNDS && callUncalled(solver, isWanted); round++) {
    noteInstances(solver);
    settle(solver, true);
  }
  if (round > 0) settle(solver, isRough);
  return solver;
}

/** Runs all of the project's code and of the usage files, for the sake of its types. */
export function solveEverything(solver: Solver): Solver {
  for (const module of solver.program.modules) {
    if (module.file.role !== 'dependency' && module.file.format !== 'json' && !solver.table(ModuleGoals).has(module))
      solver.startJob(() => void exportsOf(solver, module), undefined, -1);
  }
  settle(solver);
  return solveUncalled(solver, () => true);
}
