// What a profile adds to an audit: the faults that its run confirmed, and the unproven checks that it never reached.
import type { Analysis } from '../../analyzer/analysis.js';
import type { Standing } from '../../analyzer/policy/findings.js';
import { count } from '../../analyzer/project/wording.js';
import type { Finding, Place, Site } from '../../analyzer/verdicts/model.js';
import { ON_VALUES } from '../../analyzer/verdicts/rules/failures.js';
import { Sources } from '../text/sources.js';
import { type CountedCheck, currentPart, keyOf, type Profile } from './profile/format.js';

/** A risk whose check has passed this often, and never failed, goes to the end of the list. */
const OFTEN = 10;

type Results = Pick<Analysis, 'files' | 'sites' | 'findings' | 'risks' | 'routesTo'>;

const total = (checks: readonly CountedCheck[], field: 'ran' | 'failed'): number =>
  checks.reduce((sum, check) => sum + check[field], 0);

const noted = (finding: Finding, note: string): Finding => ({
  ...finding,
  message: `${finding.message} (${note} in the profiled run)`,
});

const confirmed = (finding: Finding, failures: number): Finding =>
  noted(finding, `confirmed: failed ${count(failures, 'time')}`);

/** The findings and risks in the light of a run, with the confirmed ones first. */
function withProfile(analysis: Results, { checks }: Profile): Standing {
  // A finding on a missing member stands at its name, with which the operand ends.
  const endOf = ({ file, range }: Place): string => `${file} ${range[1]}`;
  const byEnd = new Map<string, CountedCheck[]>();
  for (const check of checks) byEnd.set(endOf(check), [...(byEnd.get(endOf(check)) ?? []), check]);
  const checksOf = (finding: Finding): CountedCheck[] => [
    ...new Set(
      [finding, ...(finding.related ?? [])].flatMap(
        (place) => byEnd.get(endOf(place))?.filter(({ range }) => range[0] <= place.range[0]) ?? [],
      ),
    ),
  ];
  const failuresOf = (finding: Finding): number => total(checksOf(finding), 'failed');
  const passesOf = (risk: Finding): number => total(checksOf(risk), 'ran');

  const known = [...analysis.findings, ...analysis.risks];
  const told = new Set(known.flatMap(checksOf));
  const untold = checks.filter((check) => check.failed > 0 && !told.has(check));
  const risks = analysis.risks.filter((risk) => failuresOf(risk) === 0);
  return {
    findings: [
      ...known.filter((it) => failuresOf(it) > 0).map((it) => confirmed(it, failuresOf(it))),
      ...findingsAt(analysis, untold),
      ...analysis.findings.filter((finding) => failuresOf(finding) === 0),
    ],
    risks: [
      ...risks.filter((risk) => passesOf(risk) < OFTEN),
      ...risks
        .filter((risk) => passesOf(risk) >= OFTEN)
        .map((it) => noted(it, `passed ${count(passesOf(it), 'time')}`)),
    ],
  };
}

/** A `contract` site that fails is left out: tests pass bad arguments on purpose. */
function findingsAt(analysis: Results, failed: readonly CountedCheck[]): Finding[] {
  const sources = new Sources(analysis.files);
  const failures = new Map(failed.map((check) => [keyOf(check, check.kind), check.failed]));
  return analysis.sites.flatMap((site) => {
    const { kind, verdict, ...place } = site;
    const [times, fault] = [failures.get(keyOf(site, kind)), ON_VALUES[kind]];
    if (!times || !fault || verdict === 'contract') return [];
    const [rule, words] = fault;
    const trace = analysis.routesTo(site)[0]?.trace ?? [];
    const came = rule === 'nullish-access' ? 'was null or undefined' : 'had a wrong value';
    const message = `${sources.excerpt(site)} ${came}, ${words}`;
    return confirmed({ ...place, rule, severity: 'warning', message, trace }, times);
  });
}

/** A site that had no probe, in a file that ran, is not known to be unreached. Nor is any in a file that has `changed`. */
function unreachedIn(sites: readonly Site[], { files, checks }: Profile, changed: readonly string[]): Site[] {
  const loaded = new Set([...[...files, ...checks].map(({ file }) => file), ...changed]);
  const idle = new Set(checks.filter(({ ran }) => ran === 0).map((check) => keyOf(check, check.kind)));
  return sites.filter(
    (site) => site.verdict === 'unproven' && (!loaded.has(site.file) || idle.has(keyOf(site, site.kind))),
  );
}

export function auditRun(analysis: Results, stored: Profile): Standing & { unreached: Site[]; notices: string[] } {
  const { profile, changed, notices } = currentPart(stored, analysis.files);
  return { ...withProfile(analysis, profile), unreached: unreachedIn(analysis.sites, profile, changed), notices };
}
