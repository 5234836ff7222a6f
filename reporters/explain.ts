// `explain`: the type and the verdicts at a place, and the way of each offending value.
import type { Analysis } from '../analyzer/analysis.js';
import { UserError } from '../analyzer/project/errors.js';
import { lineRange, lineStarts, offsetAt } from '../analyzer/project/source/lines.js';
import type { SourceFile } from '../analyzer/project/model.js';
import { count } from '../analyzer/project/wording.js';
import type { Explanation, Finding, Route, SiteKind } from '../analyzer/verdicts/model.js';
import { VERDICT_MEANINGS } from './check/audit.js';
import { headline, renderTrace } from './text/entries.js';
import { Sources } from './text/sources.js';
import {
  type Colors,
  colorsFor,
  indent,
  paintVerdict,
  paragraphs,
  printable,
  printableLines,
  type TextOptions,
  where,
} from './text/style.js';
import { definitionsBehind } from './types.js';

export const DEMANDS: Record<SiteKind, string> = {
  property: 'must not be null or undefined',
  call: 'must be a function',
  construct: 'must be a constructor',
  iterate: 'must be iterable',
  destructure: 'must not be null or undefined',
  in: 'must be an object',
  instanceof: 'must be a class or function',
  brand: 'must be a private member of the object',
  assign: 'must be assignable',
  name: 'must be declared',
  initialized: 'must be initialised',
  bigint: 'must not mix BigInt with numbers',
  'class-call': 'must not be a class',
  argument: 'must be an argument that the built-in accepts',
  write: 'must be writable',
};

export function renderExplanation(
  analysis: Analysis,
  file: SourceFile,
  { line, column }: { line: number; column?: number },
  options: TextOptions,
): string {
  if (file.failure) throw new UserError(`${file.name} was not analysed: ${file.failure.message}.`);
  if (!lineRange(file, line)) {
    const lines = lineStarts(file).length - Number(/[\r\n]$/.test(file.text));
    throw new UserError(`${file.name} has no line ${line}: it has ${count(lines, 'line')}.`);
  }
  const offset = column === undefined ? undefined : offsetAt(file, line, column);
  if (column !== undefined && offset === undefined)
    throw new UserError(`Line ${line} of ${file.name} has no column ${column}.`);

  const colors = colorsFor(options);
  const sources = new Sources(analysis.files);
  const explanations = analysis.explain(file.name, line, column);
  // Not every finding is about a site, and those that are have their traces among the routes.
  const traced = new Set(
    explanations.flatMap(({ sites }) =>
      sites.filter(({ routes }) => routes.length > 0).map(({ site }) => `${site.range}`),
    ),
  );
  const findings = analysis.findings.filter(
    ({ file: name, line: at, range }) =>
      name === file.name && at === line && (offset === undefined || (range[0] <= offset && offset <= range[1])),
  );
  if (explanations.length + findings.length === 0) {
    return `There is no expression at ${printable(file.name)}:${line}${column === undefined ? '' : `:${column}`}.\n`;
  }
  const first = explanations[0] ?? findings[0];
  return paragraphs([
    sources.frame(
      findings[0] ?? explanations.find(({ sites }) => sites.some(({ routes }) => routes.length > 0)) ?? first,
      colors,
    ),
    ...explanations.map((explanation) => renderExpression(explanation, sources, colors)),
    ...findings.map((finding) => renderFinding(finding, !traced.has(`${finding.range}`), colors)),
    ...definitionsBehind(
      explanations.map(({ type }) => type),
      analysis,
    ),
  ]);
}

function renderExpression(explanation: Explanation, sources: Sources, colors: Colors): string {
  const heading = `${colors.dim(where(explanation))}  ${colors.bold(sources.excerpt(explanation))}: ${colors.cyan(printableLines(explanation.type))}`;
  const checks = explanation.sites.flatMap(({ site, routes }) => [
    `  ${paintVerdict(colors, site.verdict)}: ${sources.excerpt(site)} ${DEMANDS[site.kind]} ${colors.dim(`(${VERDICT_MEANINGS[site.verdict]})`)}`,
    ...routes.map((route) => indent(renderRoute(route, site.verdict !== 'contract', colors), 4)),
  ]);
  return [heading, ...checks].join('\n');
}

/** A site that holds under the contract needs no remedy. */
function renderRoute({ value, trace, remedy }: Route, wantsRemedy: boolean, colors: Colors): string {
  const subject = value === 'unknown' ? 'an unknown value' : printable(value);
  const heading = trace.length > 0 ? `How ${subject} gets here:` : `It can be ${subject}.`;
  return [
    heading,
    ...renderTrace(trace, colors).map((step) => `  ${step}`),
    ...(remedy && wantsRemedy ? [printable(remedy)] : []),
  ].join('\n');
}

function renderFinding(finding: Finding, withTrace: boolean, colors: Colors): string {
  return [
    headline(finding, colors),
    ...renderTrace(withTrace ? finding.trace : [], colors).map((step) => `  ${step}`),
  ].join('\n');
}
