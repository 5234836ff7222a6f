// The intermediate forms as text.
import type { DumpStage } from './analysis.js';
import { printClauses } from './clauses/print.js';
import { printGraph, type Solver } from './solver/index.js';
import type { SsaModule } from './ssa/form.js';
import { printSsa } from './ssa/print.js';

export function dump(stage: DumpStage, solver: Solver, modules: readonly SsaModule[]): string {
  return stage === 'ssa'
    ? printSsa(modules)
    : stage === 'clauses'
      ? printClauses(modules)
      : printGraph(solver, modules);
}
