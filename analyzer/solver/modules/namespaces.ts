// The namespace objects of modules: what `import *` and `import()` give, and `require` of an ES module.
import type { Resolution } from '../../project/model.js';
import type { Cell, SsaModule } from '../../ssa/form.js';
import { copyUnnamed, propertiesOf } from '../semantics/copying.js';
import { define, fieldOf } from '../semantics/fields.js';
import { newObject } from '../semantics/objects.js';
import type { Binding } from '../semantics/program.js';
import type { Solver } from '../semantics/solver.js';
import * as B from '../values/bits.js';
import type { HeapObject } from '../values/heap.js';
import { NOTHING, NULL, ofBits, ofLiteral, withBits, without, type Value } from '../values/value.js';
import { readBinding, required, runModule } from './loading.js';
import { mayLoadAgain } from './reloading.js';

/** For each namespace, the variables that its members show. A member changes whenever its variable does. */
export class LiveMembers extends Map<HeapObject, Map<string, Cell>> {}

function copyMembers(solver: Solver, namespace: HeapObject, resolution: Resolution): void {
  const properties = propertiesOf(solver, required(solver, resolution));
  for (const [name, value] of properties.named)
    if (name !== 'default') define(solver, namespace, name, withBits(value, B.ABSENT));
  copyUnnamed(solver, namespace.value, properties, true);
}

function fillNamespace(solver: Solver, namespace: HeapObject, resolution: Resolution, flag: Value): void {
  const module = solver.program.esModule(resolution);
  const { names, others } = module
    ? solver.program.exportedNames(module)
    : { names: ['default'], others: [resolution] };
  const cells = new Map<string, Cell>();
  solver.table(LiveMembers).set(namespace, cells);
  // Only this job writes to the namespace.
  namespace.flavor = 'plain';
  for (const name of names) {
    const binding: Binding = module ? solver.program.exportOf(module, name) : { kind: 'member', resolution, name };
    if (binding.kind === 'cell') cells.set(name, binding.cell);
    define(solver, namespace, name, readBinding(solver, binding));
  }
  if (flag !== NOTHING) define(solver, namespace, '__esModule', flag);
  for (const other of others) copyMembers(solver, namespace, other);
  namespace.flavor = 'namespace';
}

/** With a `flag`, it is another object, which has that as its `__esModule`. */
export function namespaceOf(solver: Solver, resolution: Resolution, flag = NOTHING): Value {
  if (resolution.kind !== 'file' || resolution.file.failure) {
    const exports = without(required(solver, resolution), B.PRIMITIVES);
    // The members are those of the exports, but a namespace is never a function.
    const isUnsure = exports.all & B.FUNCTION && solver.settings.outside === 'hostile';
    return isUnsure ? withBits(exports, B.OBJECT | B.VAGUE) : exports;
  }
  const slot = solver.sharedSlot(flag === NOTHING ? namespaceOf : requiredNamespace, resolution.file);
  if (slot.value !== NOTHING) return slot.value;
  const namespace = newObject(solver, B.OBJECT, 'namespace', NULL);
  namespace.single = !mayLoadAgain(solver, solver.program.moduleOf(resolution.file));
  const tag = fieldOf(solver, namespace, Symbol.toStringTag);
  tag.value = ofLiteral('Module');
  tag.absent = tag.enumerable = false;
  slot.value = namespace.value;
  const module = solver.program.esModule(resolution);
  if (module) runModule(solver, module);
  const job = solver.startJob(() => fillNamespace(solver, namespace, resolution, flag));
  solver.reach(job.base);
  solver.run(job, true);
  return slot.value;
}

/** What `require` gives for an ES module. Node marks one that has a default export with `__esModule`, and a bundler all. */
export function requiredNamespace(solver: Solver, module: SsaModule): Value {
  const resolution: Resolution = { kind: 'file', file: module.file };
  const { program } = solver;
  const whole = module.exports.has('module.exports') && program.exportOf(module, 'module.exports');
  if (whole) return (runModule(solver, module), readBinding(solver, whole));
  const isMarked =
    !module.exports.has('__esModule') && (module.exports.has('default') || program.project.environment !== 'node');
  const flag = ofBits(solver.settings.portable ? B.TRUE | B.HOSTED : B.TRUE);
  const namespace = namespaceOf(solver, resolution, isMarked ? flag : NOTHING);
  return solver.settings.portable ? withBits(namespace, B.HOSTED) : namespace;
}
