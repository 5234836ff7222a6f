// `check --format json`. Scripts depend on every field, so each is named here and none gets in by accident.
import type { Place } from '../../analyzer/verdicts/model.js';
import type { Audit } from './audit.js';

const FORMAT_VERSION = 1;

export function renderJson({ analysis, findings }: Audit): string {
  const { safe, contract, unproven, warning, error, dead } = analysis.summary.sites;
  const summary = { files: analysis.summary.files, sites: { safe, contract, unproven, warning, error, dead } };
  const fields = [
    `"version": ${FORMAT_VERSION}`,
    `"summary": ${JSON.stringify(summary)}`,
    list('sites', analysis.sites, ({ kind, verdict }) => ({ kind, verdict })),
    list('guards', analysis.guards, ({ test, outcome, removable }) => ({ test, outcome, removable })),
    list('functions', analysis.functions, ({ name, signature, params, returns }) => ({
      name,
      signature,
      params: params.map((param) => ({ name: param.name, type: param.type, kinds: param.kinds })),
      returns: { type: returns.type, kinds: returns.kinds },
    })),
    list('findings', findings, ({ rule, severity, message, trace, related = [] }) => ({
      rule,
      severity,
      message,
      trace: trace.map((step) => ({ ...placeOf(step), message: step.message })),
      related: related.map(placeOf),
    })),
    list('limits', analysis.limits, ({ reason }) => ({ reason })),
  ];
  return `{\n  ${fields.join(',\n  ')}\n}\n`;
}

/** One entry a line, which suits grep and diff. */
function list<Entry extends Place>(
  name: string,
  entries: readonly Entry[],
  fieldsOf: (entry: Entry) => object,
): string {
  const lines = entries.map((entry) => `\n    ${JSON.stringify(Object.assign(placeOf(entry), fieldsOf(entry)))}`);
  return `"${name}": [${lines.join(',')}${lines.length > 0 ? '\n  ' : ''}]`;
}

function placeOf({ file, range, line, column }: Place): Place {
  return { file, range, line, column };
}
