// `check --format sarif`: SARIF 2.1.0, for code scanning services and editors.
import { createHash } from 'node:crypto';
import { VERSION } from '../../analyzer/project/load.js';
import { count } from '../../analyzer/project/wording.js';
import type { Finding, Place } from '../../analyzer/verdicts/model.js';
import { isRule, RULES } from '../../analyzer/verdicts/rules/table.js';
import { Sources } from '../text/sources.js';
import type { Audit } from './audit.js';
import { identityOf, keyOf } from './identity.js';
import { Regions } from './regions.js';
import { describeUnseen } from './unseen.js';

/** GitHub shows no more than this, and refuses a log with several times as much. */
const MAX_RESULTS = 5000;
const MAX_RELATED = 100;

export function renderSarif({ analysis, findings: all }: Audit): string {
  const findings = all.slice(0, MAX_RESULTS);
  const regions = new Regions(analysis.files);
  const locationOf = (place: Place): object => ({ physicalLocation: physicalLocation(place, regions) });
  const rules = [...new Set(findings.map(({ rule }) => rule))].sort();
  const prints = fingerprints(findings, new Sources(analysis.files));
  const results = findings.map((finding, index) => {
    const steps = finding.trace.length > 0 ? [...finding.trace, finding] : [];
    const locations = steps.map((step) => ({ location: { ...locationOf(step), message: messageOf(step.message) } }));
    return {
      ruleId: finding.rule,
      ruleIndex: rules.indexOf(finding.rule),
      level: finding.severity,
      message: messageOf(finding.message),
      locations: [locationOf(finding)],
      partialFingerprints: { primaryLocationLineHash: regions.lineHashOf(finding), 'softtype/v1': prints[index] },
      codeFlows: steps.length > 0 ? [{ threadFlows: [{ locations }] }] : undefined,
      relatedLocations: finding.related?.slice(0, MAX_RELATED).map((place, id) => ({
        id,
        ...locationOf(place),
        message: messageOf('Fails for the same cause'),
      })),
    };
  });
  const driver = { name: 'softtype', version: VERSION, rules: rules.map(ruleOf) };
  const cut = all.length - findings.length;
  const omissions = cut > 0 ? [`Left out: ${count(cut, 'more finding')}. --format json has them all.`] : [];
  const toolExecutionNotifications = [...describeUnseen(analysis.unseen), ...omissions].map((line) => ({
    level: 'note',
    message: messageOf(line),
  }));
  const invocations = [{ executionSuccessful: true, toolExecutionNotifications }];
  const run = { tool: { driver }, invocations, columnKind: 'utf16CodeUnits', results };
  const log = { $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] };
  return `${JSON.stringify(log, null, 2)}\n`;
}

const ruleOf = (id: string): object => ({ id, shortDescription: isRule(id) ? { text: RULES[id] } : undefined });

/** Viewers take `[text](target)` for a link and a brace for part of a placeholder, unless they are escaped. */
function messageOf(text: string): { text: string } {
  const linkless = text.includes('](') ? text.replace(/[\\[\]]/g, '\\$&') : text;
  return { text: linkless.replace(/[{}]/g, '$&$&') };
}

function physicalLocation(place: Place, regions: Regions): object {
  return {
    artifactLocation: { uri: place.file.split('/').map(encodeURIComponent).join('/'), uriBaseId: '%SRCROOT%' },
    region: regions.of(place),
  };
}

/** Findings that look alike are told apart by their order. */
function fingerprints(findings: readonly Finding[], sources: Sources): string[] {
  const seen = new Map<string, number>();
  return findings.map((finding) => {
    const key = keyOf(identityOf(finding, sources));
    seen.set(key, (seen.get(key) ?? 0) + 1);
    return `${createHash('sha256').update(key).digest('hex').slice(0, 32)}:${seen.get(key)}`;
  });
}
