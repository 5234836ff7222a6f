// All that is proved and nothing else, which takes only the one solve.
import type { Solver } from '../solver/index.js';
import type { SsaModule } from '../ssa/form.js';
import { reportFunctions } from './functions.js';
import { findGuards } from './guards.js';
import type { Proofs, Site } from './model.js';
import { checkSites, outcomeOf } from './sites.js';
import { placeOf } from './source.js';

export function findProofs(proof: Solver, modules: readonly SsaModule[]): Proofs {
  const sites = modules
    .flatMap(({ functions }) => functions.flatMap(checkSites))
    .flatMap((site): Site[] => {
      const { reached, passes, failures } = outcomeOf(proof, site);
      const verdict = failures.length > 0 ? !passes && 'error' : reached ? 'safe' : 'dead';
      return verdict ? [{ ...placeOf(site.code.module, site), kind: site.kind, verdict }] : [];
    });
  return { sites, guards: findGuards({ proof, portable: proof }, modules), functions: reportFunctions(modules, proof) };
}
