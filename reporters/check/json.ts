import { reportOf } from '../../analyzer/report.js';
import type { Audit } from './audit.js';

/** Each entry of a list has one line, which suits grep and diff. */
export function renderJson(audit: Audit): string {
  const { analysis, unreached } = audit;
  const report = { ...reportOf(analysis, audit), ...(unreached && { unreached }) };
  const fields = Object.entries(report).map(([name, value]: [string, unknown]) => {
    const isList = Array.isArray(value) && value.length > 0;
    return `  "${name}": ${isList ? `[\n${value.map((entry) => `    ${JSON.stringify(entry)}`).join(',\n')}\n  ]` : JSON.stringify(value)}`;
  });
  return `{\n${fields.join(',\n')}\n}\n`;
}
