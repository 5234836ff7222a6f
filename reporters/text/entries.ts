// The lines that several commands print alike.
import { count } from '../../analyzer/project/wording.js';
import type { Cause, Finding, TraceStep } from '../../analyzer/verdicts/model.js';
import { type Colors, paintVerdict, printable, where } from './style.js';

/** Where knowledge was lost, what that costs, and what would restore it. */
export function renderCause(cause: Cause, colors: Colors): string {
  const cost = paintVerdict(colors, 'unproven', count(cause.sites.length, 'unproven check'));
  const remedy = cause.remedy ? `\n  ${colors.dim(printable(cause.remedy))}` : '';
  return `${colors.bold(where(cause))}: ${cost}: ${printable(cause.reason)}${remedy}`;
}

export function headline(finding: Finding, colors: Colors, isRisk = false): string {
  const { severity, message, rule } = finding;
  const level = isRisk ? paintVerdict(colors, 'unproven', 'risk') : paintVerdict(colors, severity);
  return `${colors.bold(where(finding))}: ${level}: ${printable(message)} ${colors.dim(`[${rule}]`)}`;
}

export function renderTrace(trace: readonly TraceStep[], colors: Colors): string[] {
  const width = Math.max(0, ...trace.map((step) => where(step).length));
  return trace.map((step) => `${colors.dim(where(step).padEnd(width))}  ${printable(step.message)}`);
}
