// `check` for people. Without `all`, it reads only the parts of an analysis that are cheap to work out.
import type { Analysis } from '../../analyzer/analysis.js';
import { count, formatNumber, someOf } from '../../analyzer/project/wording.js';
import type { Finding, Site } from '../../analyzer/verdicts/model.js';
import { groupByFile } from '../group.js';
import { headline, renderCause, renderTrace } from '../text/entries.js';
import { Sources } from '../text/sources.js';
import {
  type Colors,
  colorsFor,
  indent,
  paintVerdict,
  paragraphs,
  printable,
  type TextOptions,
  where,
} from '../text/style.js';
import { type Audit, VERDICT_MEANINGS, VERDICTS } from './audit.js';
import { describeUnseen } from './unseen.js';

/** Past this many, a finding takes one line, so that a long list can still be read. */
const FINDINGS_IN_FULL = 20;

/** Without `all`, so many of the files with unreached checks are listed, and so many lines of each. */
const UNREACHED_SHOWN = 10;

interface Extras {
  all?: boolean;
  risks?: boolean;
}

export function renderText(audit: Audit, options: TextOptions & Extras): string {
  const { analysis, findings, risks } = audit;
  const colors = colorsFor(options);
  const sources = new Sources(analysis.files);
  return paragraphs([
    findings.length > FINDINGS_IN_FULL ? overview(audit, colors) : '',
    ...listed(findings, sources, colors, false),
    ...(options.risks && risks.length > 0
      ? [colors.bold('Risks, the likeliest first:'), ...listed(risks, sources, colors, true)]
      : []),
    ...(options.all ? unproven(analysis, sources, colors) : []),
    notReached(audit, options, colors),
    verdictTable(analysis, colors),
    notSeen(analysis, colors),
    conclusion(audit, options, colors),
  ]);
}

function listed(findings: readonly Finding[], sources: Sources, colors: Colors, areRisks: boolean): string[] {
  const brief = findings.slice(FINDINGS_IN_FULL);
  return [
    ...findings.slice(0, FINDINGS_IN_FULL).map((finding) => inFull(finding, sources, colors, areRisks)),
    brief.length > 0 ? colors.dim('The rest in brief. --format json and --format html have their traces.') : '',
    brief.map((finding) => headline(finding, colors, areRisks)).join('\n'),
  ];
}

function inFull(finding: Finding, sources: Sources, colors: Colors, isRisk: boolean): string {
  const { trace } = finding;
  const related = (finding.related ?? []).map(where).filter((place) => !trace.map(where).includes(place));
  const details = [
    sources.frame(finding, colors),
    ...renderTrace(trace, colors),
    related.length > 0 ? `The same cause affects ${someOf(related)}.` : '',
  ];
  return [headline(finding, colors, isRisk), ...details.filter(Boolean).map((detail) => indent(detail, 2))].join('\n');
}

function overview(audit: Audit, colors: Colors): string {
  const commonest = (keyOf: (finding: Finding) => string): string => {
    const counts = new Map<string, number>();
    for (const key of audit.findings.map(keyOf)) counts.set(key, (counts.get(key) ?? 0) + 1);
    return someOf([...counts].sort((a, b) => b[1] - a[1]).map(([key, amount]) => `${printable(key)} (${amount})`));
  };
  return [
    tally(audit, colors),
    `  By rule: ${commonest(({ rule }) => rule)}`,
    `  By file: ${commonest(({ file }) => file)}`,
  ].join('\n');
}

function unproven(analysis: Analysis, sources: Sources, colors: Colors): string[] {
  const lines = (sites: readonly Site[]): string[] =>
    sites.map((site) => `    ${where(site)}  ${colors.dim(site.kind)}  ${sources.excerpt(site)}`);
  const keyOf = (site: Site): string => `${site.kind} ${site.range} ${site.file}`;
  const explained = new Set(analysis.causes.flatMap((cause) => cause.sites.map(keyOf)));
  const others = analysis.sites.filter((site) => site.verdict === 'unproven' && !explained.has(keyOf(site)));
  const limits = analysis.limits.map((limit) => `    ${where(limit)}  ${printable(limit.reason)}`);
  const section = (title: string, items: string[]): string =>
    items.length > 0 ? [colors.bold(title), ...items].join('\n') : '';
  return [
    ...analysis.causes.map((cause) => [renderCause(cause, colors), ...lines(cause.sites)].join('\n')),
    section('Unproven, with no single cause:', lines(others)),
    section('Where the analysis lost precision:', limits),
  ];
}

function notReached({ unreached = [] }: Audit, { all }: Extras, colors: Colors): string {
  if (unreached.length === 0) return '';
  const files = [...groupByFile(unreached)].sort((a, b) => b[1].length - a[1].length);
  const shown = all ? files : files.slice(0, UNREACHED_SHOWN);
  const rows = shown.map(([file, sites]) => {
    const lines = [...new Set(sites.map(({ line }) => String(line)))];
    return `  ${printable(file)}: ${lines.length === 1 ? 'line' : 'lines'} ${someOf(lines, all ? lines.length : UNREACHED_SHOWN)}`;
  });
  const rest = shown.length < files.length ? [`  and ${count(files.length - shown.length, 'more file')}`] : [];
  const title = `The profiled run never reached ${count(unreached.length, 'unproven check')}:`;
  return [colors.bold(title), ...rows, ...rest].join('\n');
}

function verdictTable({ summary: { sites }, files }: Analysis, colors: Colors): string {
  const total = VERDICTS.reduce((sum, verdict) => sum + sites[verdict], 0);
  if (total === 0) return files.some(({ failure }) => failure) ? '' : 'The code has no run-time checks to prove.';
  // Rounded down, so that 100% means all.
  const percent = Math.floor((sites.safe * 100) / total);
  const width = formatNumber(total).length;
  const rows = VERDICTS.filter((verdict) => sites[verdict] > 0).map((verdict) => {
    const label = `${formatNumber(sites[verdict]).padStart(width)} ${verdict.padEnd(8)}`;
    return `  ${paintVerdict(colors, verdict, label)}  ${colors.dim(VERDICT_MEANINGS[verdict])}`;
  });
  return [
    colors.bold(`Proved ${formatNumber(sites.safe)} of ${count(total, 'run-time check')} safe (${percent}%).`),
    ...rows,
  ].join('\n');
}

function notSeen({ unseen }: Analysis, colors: Colors): string {
  const lines = describeUnseen(unseen).map((line) => `  ${printable(line)}`);
  return lines.length > 0 ? [colors.bold('Not seen:'), ...lines].join('\n') : '';
}

function conclusion(audit: Audit, { all, risks }: Extras, colors: Colors): string {
  const { summary, limits } = audit.analysis;
  const hidden = [
    summary.sites.unproven > 0 && 'the unproven checks by cause',
    limits.length > 0 && `the ${count(limits.length, 'place')} where precision was lost`,
  ].filter(Boolean);
  const hint = !all && hidden.length > 0 ? `\n${colors.dim(`--all lists ${hidden.join(', and ')}.`)}` : '';
  const { length } = audit.risks;
  const looks = `${count(length, 'risk')} ${length === 1 ? 'deserves' : 'deserve'} a look`;
  const more = risks
    ? `\n${length > 0 ? looks : 'No risks'}.`
    : length > 0
      ? `\n${looks}: --risks lists ${length === 1 ? 'it' : 'them'}.`
      : '';
  return tally(audit, colors) + more + hint;
}

function tally({ analysis, findings, silenced, known }: Audit, colors: Colors): string {
  const amounts = (['error', 'warning'] as const).flatMap((severity) => {
    const amount = findings.filter((finding) => finding.severity === severity).length;
    return amount > 0 ? [paintVerdict(colors, severity, count(amount, severity))] : [];
  });
  const none = colors.green(known > 0 ? 'No new findings' : 'No findings');
  const asides = [
    known > 0 && `${formatNumber(known)} in the baseline`,
    silenced > 0 && `${formatNumber(silenced)} ignored`,
  ].filter(Boolean);
  const aside = asides.length > 0 ? ` (${asides.join(', ')})` : '';
  return colors.bold(`${amounts.join(' and ') || none} in ${count(analysis.summary.files, 'file')}${aside}.`);
}
