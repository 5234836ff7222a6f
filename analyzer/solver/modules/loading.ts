// Loading modules: ES modules, CommonJS, AMD and JSON, and imports from one system into the other.
import { isBuiltin } from 'node:module';
import { clauseOf } from '../../clauses/clause.js';
import type { Resolution } from '../../project/model.js';
import type { SsaModule } from '../../ssa/form.js';
import { newGoal } from '../engine/tabling.js';
import { cellIn } from '../semantics/cells.js';
import { fieldOf, putProvisional, readField } from '../semantics/fields.js';
import { jsonValue } from '../semantics/json.js';
import type { Intrinsic } from '../semantics/library.js';
import { allocate } from '../semantics/objects.js';
import type { Binding } from '../semantics/program.js';
import { getProperty } from '../semantics/properties.js';
import type { Solver } from '../semantics/solver.js';
import * as B from '../values/bits.js';
import type { HeapObject, Slot } from '../values/heap.js';
import { argument } from '../values/invocation.js';
import { leadingText } from '../values/keys.js';
import { Goal, type Runner } from '../values/runners.js';
import {
  NOTHING,
  STRING,
  textsOf,
  UNDEFINED,
  union,
  unionOf,
  UNKNOWN,
  UNKNOWN_OBJECT,
  withBits,
  without,
  type Value,
} from '../values/value.js';
import { defineIn, definitionOf } from './amd.js';
import { namespaceOf, requiredNamespace } from './namespaces.js';
import { mayLoadAgain, modulesUnder, pathPrefix } from './reloading.js';

const MAX_IMPORT_DEPTH = 400;
let importDepth = 0;

/** The goal of each module that has been loaded. */
export class ModuleGoals extends Map<SsaModule, Goal> {}

/** The modules for whose end an importer waits. */
class AwaitedModules extends Set<Goal> {}

function goalOf(solver: Solver, module: SsaModule): Goal {
  let goal = solver.table(ModuleGoals).get(module);
  if (!goal) {
    solver.table(ModuleGoals).set(module, (goal = newGoal(solver, clauseOf(module.functions[0]), undefined)));
    goal.once = !mayLoadAgain(solver, module);
    const { format } = module.file;
    solver.add(
      goal.receiver,
      format === 'commonjs'
        ? moduleValue(solver, goal, 'exports')
        : format === 'esm'
          ? UNDEFINED
          : solver.library.globalThisOf(module.file),
    );
    solver.reach(goal.base);
  }
  return goal;
}

/** Runs a module's body if nothing has yet. */
export function runModule(solver: Solver, module: SsaModule): Goal {
  const goal = goalOf(solver, module);
  solver.resumes(goal);
  importDepth++;
  solver.run(goal, importDepth < MAX_IMPORT_DEPTH);
  importDepth--;
  return goal;
}

const givenUp = (solver: Solver, goal: Goal): Slot => solver.sharedSlot(givenUp, goal);

function isInside(runner: Runner, goal: Goal): boolean {
  while (runner !== goal && runner instanceof Goal) runner = runner.creator;
  return runner === goal;
}

/** Whether the importer of a module may go on. While the body waits for other work, its exports would be read as missing. */
function hasLoaded(solver: Solver, goal: Goal): boolean {
  if (goal.running || solver.read(goal.result) !== NOTHING) return true;
  if (isInside(solver.runner, goal) || solver.read(givenUp(solver, goal)) !== NOTHING) return true;
  solver.table(AwaitedModules).add(goal);
  return false;
}

/** A body may never end, and its importers then go on all the same. Returns whether some were waiting. */
export function stopWaitingForModules(solver: Solver): boolean {
  const stuck = [...solver.table(AwaitedModules)].filter(({ result }) => result.value === NOTHING);
  solver.table(AwaitedModules).clear();
  for (const goal of stuck) solver.add(givenUp(solver, goal), UNDEFINED);
  return stuck.length > 0;
}

/** An object that a module has from its start. */
function moduleObject(
  solver: Solver,
  goal: Goal,
  tag: string,
  kind: number,
  prototype: Intrinsic,
  setUp: (object: HeapObject) => void,
): HeapObject {
  return solver.as(goal.base, () =>
    allocate(solver, tag, kind, prototype, 'plain', (object) => {
      object.single = goal.once;
      object.births = [{ goal, atom: goal.clause.atoms[0], isNamed: false }];
      setUp(object);
    }),
  );
}

const moduleRecord = (solver: Solver, goal: Goal): HeapObject =>
  moduleObject(solver, goal, 'module', B.OBJECT, 'Object', (record) => {
    const exports = fieldOf(solver, record, 'exports');
    exports.absent = false;
    putProvisional(solver, exports, moduleValue(solver, goal, 'exports'), false);
    record.provider = solver.library.moduleProvider('module');
  });

/** Code that is not followed gets the exports of the project's modules whose paths start with `start`. */
export function exposeModules(solver: Solver, start = ''): void {
  // The program's own code may use them then, and that keeps to no contract.
  const load = (): void =>
    modulesUnder(solver.program, start).forEach((module) => solver.abandon(exportsOf(solver, module)));
  if (start !== '' || solver.settings.outside === 'hostile')
    solver.jobFor(`load ${start}`, () =>
      solver.startOutsideJob(load, 'a module whose name is not known may be this one'),
    );
}

/** A module whose name is not known may be any of the project's whose path starts in the same way. */
function loadUnknown(solver: Solver, from: SsaModule | undefined): Value {
  const specifier = solver.atom?.op.kind === 'call' ? solver.atom.inputs[2] : undefined;
  solver.losses.set(solver.task, 'the name of this module is not known');
  solver.callOutside();
  exposeModules(solver, from && specifier ? pathPrefix(from, leadingText(specifier)) : '');
  return UNKNOWN;
}

function resolve(solver: Solver, from: SsaModule | undefined, specifier: string): Resolution | undefined {
  const resolution = from && solver.program.resolve(from, specifier);
  return resolution ?? (isBuiltin(specifier) ? { kind: 'builtin', name: specifier.replace(/^node:/, '') } : undefined);
}

function eachResolution(
  solver: Solver,
  from: SsaModule | undefined,
  specifier: Value,
  load: (resolution: Resolution) => Value,
): Value {
  const resolutions = textsOf(specifier)?.map((text) => resolve(solver, from, text));
  if (!resolutions?.every((resolution) => resolution !== undefined)) return loadUnknown(solver, from);
  return unionOf(resolutions.map(load));
}

export const importLater = (solver: Solver, from: SsaModule, specifier: Value): Value =>
  eachResolution(solver, from, specifier, (resolution) => namespaceOf(solver, resolution));

/** `from` is undefined for a `require` whose folder is not known. */
export function requireFrom(solver: Solver, from: SsaModule | undefined, specifier: Value): Value {
  return eachResolution(solver, from, specifier, (resolution) => required(solver, resolution));
}

export function moduleValue(
  solver: Solver,
  goal: Goal,
  name: 'module' | 'exports' | 'require' | 'define' | 'path' | 'meta',
): Value {
  const { module } = goal.clause.code;
  switch (name) {
    case 'path':
      return STRING;
    case 'module':
      return moduleRecord(solver, goal).value;
    case 'exports':
      return moduleObject(solver, goal, name, B.OBJECT, 'Object', () => {}).value;
    case 'meta':
      return moduleObject(
        solver,
        goalOf(solver, module),
        name,
        B.OBJECT,
        'Object',
        (meta) => (meta.provider = solver.library.moduleProvider(name)),
      ).value;
    case 'define':
      return moduleObject(solver, goal, name, B.FUNCTION, 'Function', (define) => {
        define.provider = solver.library.moduleProvider('require');
        define.native = defineIn(module);
      }).value;
    case 'require':
      return moduleObject(solver, goal, name, B.FUNCTION, 'Function', (require) => {
        require.provider = solver.library.moduleProvider(name);
        require.native = { name, run: (_, call) => requireFrom(solver, module, argument(call, 0)) };
      }).value;
  }
}

/** An `import` statement. Returns whether the importer goes on. */
export function importNow(solver: Solver, resolution: Resolution): boolean {
  const module = solver.program.esModule(resolution);
  if (module) runModule(solver, module);
  else if (resolution.kind !== 'declared') required(solver, resolution);
  const goal = resolution.kind === 'file' && solver.table(ModuleGoals).get(solver.program.moduleOf(resolution.file));
  return !goal || hasLoaded(solver, goal);
}

/** What `require` gives. */
export function required(solver: Solver, resolution: Resolution): Value {
  if (resolution.kind === 'asset') return UNKNOWN;
  if (resolution.kind !== 'file' || resolution.file.failure) {
    const declared = solver.library.module(resolution);
    if (declared) return declared;
    if (resolution.kind === 'missing') solver.losses.set(solver.task, resolution.reason);
    // Loading it runs unknown code, but that has nothing of ours yet.
    solver.mayThrow();
    solver.noteUnknownCode();
    return UNKNOWN;
  }
  const { file } = resolution;
  const module = solver.program.moduleOf(file);
  if (module.isAmd) return definitionOf(solver, module);
  if (file.format === 'esm') return requiredNamespace(solver, module);
  if (file.format === 'json') {
    const slot = solver.sharedSlot(jsonValue, module);
    return slot.value === NOTHING ? (slot.value = jsonValue(solver, JSON.parse(file.text))) : slot.value;
  }
  const goal = runModule(solver, module);
  if (!hasLoaded(solver, goal)) return NOTHING;
  return file.format === 'commonjs' ? getProperty(solver, moduleRecord(solver, goal).value, 'exports') : UNKNOWN_OBJECT;
}

export function readBinding(solver: Solver, binding: Binding): Value {
  if (binding.kind === 'missing') return UNKNOWN;
  if (binding.kind === 'cell') {
    const goal = solver.table(ModuleGoals).get(binding.module) ?? runModule(solver, binding.module);
    return readField(solver, cellIn(goal, binding.cell));
  }
  const { resolution, name } = binding;
  if (name === '*') return namespaceOf(solver, resolution);
  const exports = required(solver, resolution);
  if (name !== 'default') return getProperty(solver, exports, name, B.QUIET);
  // Node gives the whole of `module.exports`. A bundler, or the module's declarations, may mean its `default`.
  const means =
    resolution.kind === 'declared' ||
    (resolution.kind === 'file' && getProperty(solver, exports, '__esModule').all & B.TRUE);
  const member = means ? without(getProperty(solver, exports, name), B.UNDEFINEDS) : NOTHING;
  return resolution.kind === 'declared' && member !== NOTHING && !(member.bits & B.VAGUE)
    ? member
    : resolution.kind === 'declared'
      ? exports
      : withBits(union(exports, member), member === NOTHING ? 0 : B.VAGUE);
}

/** What a module exports, as its importers get it. A script's globals are published anyway. */
export function exportsOf(solver: Solver, module: SsaModule): Value {
  const { file } = module;
  if (file.failure) return NOTHING;
  if (file.format === 'esm' && !module.isAmd) return namespaceOf(solver, { kind: 'file', file });
  return file.format === 'script' ? (runModule(solver, module), NOTHING) : required(solver, { kind: 'file', file });
}
