// What the later stages may ask of the solver. They import nothing else of this folder.
export * as B from './values/bits.js';
export { equalPart, outcomesOf, rangeOf, typeOf, withAllNullish } from './values/comparisons.js';
export {
  CALLBACK,
  DELETES,
  ESCAPED,
  Field,
  GETTER,
  GROWS,
  HeapObject,
  HELD,
  ITEMS,
  MAP_KEYS,
  MERGED,
  NO_TASK,
  OUTCOME,
  REORDERED,
  SETTER,
  SHRINKS,
  Slot,
  type Initialization,
  type Task,
} from './values/heap.js';
export { argument, invocation, type Invocation } from './values/invocation.js';
export type { Native, Provider } from './values/natives.js';
export { Activity, Goal, Job, Runner, type Link } from './values/runners.js';
export {
  BOOLEAN,
  COUNT,
  covers,
  isNumeric,
  isOnly,
  keepObjects,
  NOTHING,
  ofBits,
  ofConstant,
  ofLiteral,
  ofObjects,
  only,
  textsOf,
  truthValue,
  UNDEFINED,
  union,
  unionOf,
  UNKNOWN,
  UNKNOWN_OBJECT,
  Value,
  withBits,
  without,
  withoutMarks,
} from './values/value.js';
export type { Budget } from './engine/budget.js';
export type { Settings } from './engine/settings.js';
export { BROKEN, OUTSIDE, OVERWRITTEN, PASSED, REACHED, THROWS, UNSTABLE } from './engine/states.js';
export { goalsOf } from './engine/tabling.js';
export { isConstructible } from './semantics/calls.js';
export { fieldOf, writeAny } from './semantics/fields.js';
export { splitIterable } from './semantics/iteration.js';
export { forEachPrimitiveKind } from './semantics/objects.js';
export { Program } from './semantics/program.js';
export { getProperty, isAccessor } from './semantics/properties.js';
export { Solver, type Failure } from './semantics/solver.js';
export { definitionOf } from './modules/amd.js';
export { exportsOf, ModuleGoals, moduleValue } from './modules/loading.js';
export { evaluate } from './rules/evaluate.js';
export { heldInstances, isAlsoCallable, isConstructor, isPrivateName } from './outside/polite-caller.js';
export { EntryJobs, settle } from './order/rounds.js';
export { printGraph } from './print.js';
export { atomAt, goalsReaching, locate, returnedBy, valueOf } from './results.js';
export { solveEverything, solveUncalled, uncalledIn } from './solve-uncalled.js';
export { newSolver, solve } from './solve.js';
