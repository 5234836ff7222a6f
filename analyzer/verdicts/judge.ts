// Puts the solves together into one verdict for each site.
import type { SsaModule } from '../ssa/form.js';
import type { Verdict } from './model.js';
import type { Evidence } from './rules/evidence.js';
import { groundsFor } from './rules/failures.js';
import { checkSites, failureSites, outcomeOf, type SiteRecord, type Visit } from './sites.js';
import type { Solutions } from './solutions.js';
import type { Tracer } from './traces/tracer.js';

export interface Judgement {
  readonly site: SiteRecord;
  readonly verdict: Verdict;
  /** How it fails when outside code keeps to the contract. */
  readonly failures: readonly Visit[];
  /** For a warning about a value: the way on which it rests. */
  readonly evidence?: Evidence;
}

const bySpan = (a: SiteRecord, b: SiteRecord): number => a.start - b.start || a.end - b.end;

function judge(solutions: Solutions, tracer: Tracer, site: SiteRecord): Judgement {
  const proof = outcomeOf(solutions.proof, site);
  if (proof.failures.length === 0) return { site, verdict: proof.reached ? 'safe' : 'dead', failures: proof.failures };
  const { reached, failures } = solutions.contract === solutions.proof ? proof : outcomeOf(solutions.contract, site);
  if (!proof.passes) return { site, verdict: 'error', failures };
  // What the contract's solve has not reached, it knows nothing of.
  if (failures.length === 0) return { site, verdict: reached ? 'contract' : 'unproven', failures };
  const grounds = groundsFor(tracer, site, failures);
  if (typeof grounds !== 'boolean') return { site, verdict: 'warning', failures, evidence: grounds };
  return { site, verdict: grounds ? 'warning' : 'unproven', failures };
}

/** In order of file and position. `tracer` is on the contract's solve. */
export function judgeSites(solutions: Solutions, tracer: Tracer, modules: readonly SsaModule[]): Judgement[] {
  const failing = failureSites(solutions.contract);
  return modules.flatMap((module) => {
    const sites = [...module.functions.flatMap(checkSites), ...(failing.get(module) ?? [])];
    return sites.sort(bySpan).map((site) => judge(solutions, tracer, site));
  });
}

/** For when the solves have failed. */
export const unprovenSites = (modules: readonly SsaModule[]): Judgement[] =>
  modules.flatMap(({ functions }) =>
    functions
      .flatMap(checkSites)
      .sort(bySpan)
      .map((site) => ({ site, verdict: 'unproven', failures: [] })),
  );
