// Where precision was given up, and why.
import { locate, type Solver } from '../solver/index.js';
import type { Span, SsaModule } from '../ssa/form.js';
import type { Limit } from './model.js';
import type { Phases } from './phases.js';
import { byPlace, placeOf } from './source.js';

export function findLimits(solvers: readonly Solver[], modules: readonly SsaModule[]): Limit[] {
  const own = new Set(modules);
  const limits = new Map<string, Limit>();
  const add = (module: SsaModule, span: Span, reason: string): void => {
    if (own.has(module)) limits.set(`${module.file.id} ${span.start} ${reason}`, { ...placeOf(module, span), reason });
  };
  for (const module of modules) for (const loss of module.losses) add(module, loss, loss.reason);
  for (const solver of solvers) {
    for (const [where, reason] of solver.losses) {
      const located = typeof where === 'number' ? locate(solver, where) : { module: where.module, span: where };
      if (located) add(located.module, located.span, reason);
    }
  }
  return [...limits.values()].sort(byPlace);
}

/** A phase that has failed or spent its budget concerns no one place, so it is listed at the start of the first file. */
export const limitsOfPhases = ({ failures, shortfalls }: Phases, [first]: readonly SsaModule[]): Limit[] =>
  first
    ? [...failures.values(), ...shortfalls.values()].map((reason) => ({
        ...placeOf(first, { start: 0, end: 0 }),
        reason,
      }))
    : [];
