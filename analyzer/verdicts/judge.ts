// Puts the solves together into one verdict for each site.
import type { SsaModule } from '../ssa/form.js';
import type { Verdict } from './model.js';
import type { Evidence } from './rules/evidence.js';
import { groundsFor } from './rules/failures.js';
import type { Scene } from './rules/fault.js';
import { isFinding } from './score.js';
import { checkSites, failureSites, outcomeOf, refusalSites, type SiteRecord, type Visit } from './sites.js';
import type { Solutions } from './solutions.js';

export interface Judgement {
  readonly site: SiteRecord;
  readonly verdict: Verdict;
  /** How it fails when outside code keeps to the contract. */
  readonly failures: readonly Visit[];
  /** The best way of a failing value. A warning about a value rests on it, and so may a risk. */
  readonly evidence?: Evidence;
}

const bySpan = (a: SiteRecord, b: SiteRecord): number => a.start - b.start || a.end - b.end;

/** The verdict on a site that is not proved to fail, and that these visits do fail. */
export function weighSite(scene: Scene, site: SiteRecord, failures: readonly Visit[]): Judgement {
  const grounds = groundsFor(scene, site, failures);
  if (typeof grounds === 'boolean') return { site, verdict: grounds ? 'warning' : 'unproven', failures };
  return { site, verdict: isFinding(grounds.signs) ? 'warning' : 'unproven', failures, evidence: grounds };
}

function judge(solutions: Solutions, scene: Scene, site: SiteRecord): Judgement {
  const proof = outcomeOf(solutions.proof, site);
  if (proof.failures.length === 0) return { site, verdict: proof.reached ? 'safe' : 'dead', failures: proof.failures };
  const { reached, failures } = solutions.contract === solutions.proof ? proof : outcomeOf(solutions.contract, site);
  if (!proof.passes) return { site, verdict: 'error', failures };
  // What the contract's solve has not reached, it knows nothing of.
  if (failures.length === 0) return { site, verdict: reached ? 'contract' : 'unproven', failures };
  return weighSite(scene, site, failures);
}

/** These are no proofs, and are listed only as warnings. */
export function judgeRefusals(scene: Scene, { functions }: SsaModule, known: readonly SiteRecord[]): Judgement[] {
  return functions
    .flatMap((code) => refusalSites(scene.solver, code))
    .filter((site) => !known.some(({ atom }) => atom === site.atom))
    .map((site) => weighSite(scene, site, outcomeOf(scene.solver, site).failures))
    .filter(({ verdict }) => verdict === 'warning');
}

/** In order of file and position. `scene` is the contract's solve. */
export function judgeSites(solutions: Solutions, scene: Scene, modules: readonly SsaModule[]): Judgement[] {
  const failing = failureSites(solutions.contract);
  return modules.flatMap((module) => {
    const traced = failing.get(module) ?? [];
    const judgements = [...module.functions.flatMap(checkSites), ...traced].map((site) =>
      judge(solutions, scene, site),
    );
    return [...judgements, ...judgeRefusals(scene, module, traced)].sort((a, b) => bySpan(a.site, b.site));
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
