// Puts the solves together into one verdict for each site.
import * as B from '../solver/bits.js';
import type { SsaModule } from '../ssa/form.js';
import type { Verdict } from './model.js';
import { checkSites, failureSites, outcomeOf, type SiteRecord, type Visit } from './sites.js';
import type { Solutions } from './solutions.js';

export interface Judgement {
  readonly site: SiteRecord;
  readonly verdict: Verdict;
  /** How it fails when outside code keeps to the contract. */
  readonly failures: readonly Visit[];
}

const isTraceable = ({ fails }: Visit): boolean =>
  (fails.bits & (B.UNDEFINED | B.NULL)) !== 0 ||
  (!(fails.bits & B.VAGUE) && (fails.all & B.MEMBERS & ~B.NULLISH) !== 0);

function judge(solutions: Solutions, site: SiteRecord): Judgement {
  const proof = outcomeOf(solutions.proof, site);
  if (proof.failures.length === 0) return { site, verdict: proof.reached ? 'safe' : 'dead', failures: [] };
  const { failures } = solutions.contract === solutions.proof ? proof : outcomeOf(solutions.contract, site);
  if (!proof.passes) return { site, verdict: 'error', failures };
  return {
    site,
    verdict: failures.length === 0 ? 'contract' : failures.some(isTraceable) ? 'warning' : 'unproven',
    failures,
  };
}

/** In order of file and position. */
export function judgeSites(solutions: Solutions, modules: readonly SsaModule[]): Judgement[] {
  const failing = failureSites(solutions.contract);
  return modules.flatMap((module) => {
    const sites = [...module.functions.flatMap(checkSites), ...(failing.get(module) ?? [])];
    return sites.sort((a, b) => a.start - b.start || a.end - b.end).map((site) => judge(solutions, site));
  });
}
