// `check --format html`: one file that holds the results, the sources and the page that shows them.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type { Analysis } from '../../analyzer/analysis.js';
import { Manifests } from '../../analyzer/project/discover/manifest.js';
import { builtFile } from '../../analyzer/project/load.js';
import type { SourceFile } from '../../analyzer/project/model.js';
import { barePlace } from '../../analyzer/report.js';
import type { Site } from '../../analyzer/verdicts/model.js';
import { type Audit, VERDICT_MEANINGS, VERDICTS } from '../check/audit.js';
import { describeUnseen } from '../check/unseen.js';
import { groupByFile } from '../group.js';
import { needlessTests } from '../guards/list.js';
import { Sources } from '../text/sources.js';
import type { Counts, FileData, ReportData } from './data.js';

export function renderHtml(audit: Audit, cwd = process.cwd()): string {
  const { analysis } = audit;
  const sites = groupByFile(analysis.sites);
  const [script, style] = ['main.js', 'style.css'].map((name) =>
    fs.readFileSync(builtFile(`reporters/html/bundle/${name}`), 'utf8'),
  );
  const policy = `default-src 'none'; script-src ${hashOf(script)}; style-src ${hashOf(style)}`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>softtype audit</title>
<style>${style}</style>
</head>
<body>
<noscript>This report needs JavaScript.</noscript>
${embed('report', reportData(audit, sites, cwd))}
${analysis.files.map((file, index) => embed(`file-${index}`, fileData(file, sites.get(file.name) ?? [], analysis))).join('\n')}
<script>${script}</script>
</body>
</html>
`;
}

function hashOf(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}

/** With no `<` in it, users' text cannot end the element. */
function embed(id: string, data: ReportData | FileData): string {
  return `<script type="application/json" id="${id}">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>`;
}

function reportData({ analysis, findings, risks }: Audit, sites: Map<string, Site[]>, cwd: string): ReportData {
  const sources = new Sources(analysis.files);
  const [errors, warnings] = ['error', 'warning'].map((level) =>
    groupByFile(findings.filter(({ severity }) => severity === level)),
  );
  const risksByFile = groupByFile(risks);
  const packageName = new Manifests(cwd, []).nearest(cwd)?.fields.name;
  return {
    project: typeof packageName === 'string' ? packageName : path.basename(cwd),
    environment: analysis.environment,
    unseen: describeUnseen(analysis.unseen),
    sites: analysis.summary.sites,
    meanings: VERDICT_MEANINGS,
    files: analysis.files.map(({ name }) => ({
      name,
      sites: countsOf(sites.get(name) ?? []),
      errors: errors.get(name)?.length ?? 0,
      warnings: warnings.get(name)?.length ?? 0,
      risks: risksByFile.get(name)?.length ?? 0,
    })),
    findings,
    risks,
    guards: needlessTests(analysis).map(({ guard, claim }) => ({
      ...barePlace(guard),
      reason: guard.reason,
      claim,
      code: sources.excerpt(guard),
    })),
    causes: causesOf(analysis),
    definitions: analysis.typeDefinitions,
  };
}

function causesOf({ causes, sites }: Analysis): ReportData['causes'] {
  const keyOf = ({ kind, range, file }: Site): string => `${kind} ${range} ${file}`;
  const causeOf = new Map(causes.toReversed().flatMap((cause) => cause.sites.map((site) => [keyOf(site), cause])));
  const costs = new Map(causes.map((cause) => [cause, 0]));
  const others: Site[] = [];
  for (const site of sites.filter(({ verdict }) => verdict === 'unproven')) {
    const cause = causeOf.get(keyOf(site));
    if (cause) costs.set(cause, costs.get(cause)! + 1);
    else others.push(site);
  }
  return [
    ...[...costs].map(([cause, cost]) => ({ ...barePlace(cause), reason: cause.reason, remedy: cause.remedy, cost })),
    ...[...groupByFile(others).values()].map((group) => ({
      ...barePlace(group[0]),
      reason: 'no single cause',
      remedy: '',
      cost: group.length,
    })),
  ].filter(({ cost }) => cost > 0);
}

function countsOf(sites: readonly Site[]): Counts {
  const counts = Object.fromEntries(VERDICTS.map((verdict) => [verdict, 0])) as Counts;
  for (const { verdict } of sites) counts[verdict]++;
  return counts;
}

function fileData(file: SourceFile, sites: readonly Site[], analysis: Analysis): FileData {
  const indexes = new Map<string, number>();
  const shortestByEnd = new Map<number, FileData['types'][number]>();
  for (const {
    range: [start, end],
    type,
  } of analysis.typesIn(file.name)) {
    if (end - start >= (shortestByEnd.get(end)?.[1] ?? Infinity)) continue;
    if (!indexes.has(type)) indexes.set(type, indexes.size);
    shortestByEnd.set(end, [end, end - start, indexes.get(type)!]);
  }
  return {
    text: file.text,
    scripts: file.embedded?.scripts.map(({ range }) => range) ?? [[0, file.text.length]],
    sites: sites.map(({ range, kind, verdict }) => [range[1], kind, verdict]),
    types: [...shortestByEnd.values()],
    typeTexts: [...indexes.keys()],
  };
}
