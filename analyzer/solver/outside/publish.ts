// Hands what a public module exports to the callers of an open world.
import type { SsaModule } from '../../ssa/form.js';
import { exportsOf, ModuleGoals } from '../modules/loading.js';
import { handOut } from '../semantics/escape.js';
import type { Solver } from '../semantics/solver.js';
import { NOTHING } from '../values/value.js';

export function publish(solver: Solver, module: SsaModule): void {
  const exports = exportsOf(solver, module);
  // A program that exports nothing is the same in an open world and a closed one.
  const isEmpty = exports.objects.every((object) => {
    solver.read(object.state);
    const isBare =
      object.flavor === 'namespace' || object === solver.table(ModuleGoals).get(module)?.made?.get('0 exports');
    return isBare && !object.anyText && [...object.fields.values()].every(({ written }) => !written);
  });
  if (!isEmpty) handOut(solver, exports);
  if (
    solver.read(solver.outside.published) !== NOTHING &&
    solver.outside.published.value.objects.length > 0 &&
    (module.file.format === 'script' || !isEmpty)
  )
    solver.admitOutside();
}
