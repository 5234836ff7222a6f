// The findings and risks that a project has accepted, so that only new ones fail a build.
import { UserError } from '../../analyzer/project/errors.js';
import { readStored } from '../../analyzer/project/source/json.js';
import { statOf } from '../../analyzer/project/paths.js';
import type { Finding } from '../../analyzer/verdicts/model.js';
import { Sources } from '../text/sources.js';
import type { Audit } from './audit.js';
import { type Identity, identityOf, keyOf } from './identity.js';
import { saveReport } from './save.js';

const FORMAT = { name: 'baseline', version: 1, list: 'accepted' } as const;

/** An accepted risk that becomes a finding is new. */
type Entry = Identity & { risk?: true };

/** Findings that look alike appear once each. */
type Baseline = readonly Entry[];

export function readBaseline(file: string, { mayBeAbsent }: { mayBeAbsent: boolean }): Baseline {
  if (!statOf(file)) {
    if (mayBeAbsent) return [];
    throw new UserError(`Cannot find the baseline ${file}. Add --update-baseline to make it.`);
  }
  return readStored(file, FORMAT, isIdentity).accepted;
}

function isIdentity(entry: unknown): entry is Identity {
  const { file, rule, code, context } = Object(entry) as Record<string, unknown>;
  return [file, rule, code, context].every((field) => typeof field === 'string');
}

export function subtractBaseline(audit: Audit, baseline: Baseline): Audit {
  const sources = new Sources(audit.analysis.files);
  const without = (entries: Baseline, findings: readonly Finding[]): Finding[] => {
    const allowance = new Map<string, number>();
    for (const key of entries.map(keyOf)) allowance.set(key, (allowance.get(key) ?? 0) + 1);
    return findings.filter((finding) => {
      const key = keyOf(identityOf(finding, sources));
      const left = allowance.get(key) ?? 0;
      allowance.set(key, left - 1);
      return left <= 0;
    });
  };
  const findings = without(
    baseline.filter(({ risk }) => !risk),
    audit.findings,
  );
  return { ...audit, findings, risks: without(baseline, audit.risks), known: audit.findings.length - findings.length };
}

/** Keeps the entries of files that exist but were not analysed, so that a run on a part loses nothing. */
export function updateBaseline(file: string, earlier: Baseline, { analysis, findings, risks }: Audit): Baseline {
  const sources = new Sources(analysis.files);
  const analysed = new Set(analysis.files.map(({ name }) => name));
  const accepted = [
    ...earlier.filter((entry) => !analysed.has(entry.file) && statOf(entry.file)),
    ...findings.map((finding) => identityOf(finding, sources)),
    ...risks.map((risk): Entry => ({ ...identityOf(risk, sources), risk: true })),
  ].sort((a, b) => Number(keyOf(a) > keyOf(b)) - Number(keyOf(a) < keyOf(b)));
  saveReport(file, `${JSON.stringify({ version: FORMAT.version, accepted }, null, 2)}\n`, analysis.files);
  return accepted;
}
