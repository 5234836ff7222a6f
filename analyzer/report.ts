// The results in their public form. Scripts depend on every field, so each is named here and none gets in by accident.
import type { Analysis, Summary } from './analysis.js';
import type { Standing } from './policy/findings.js';
import type { Finding, FunctionReport, Guard, Limit, Place, Site, Unseen } from './verdicts/model.js';

export interface Report {
  version: 1;
  summary: Summary;
  sites: Site[];
  guards: Omit<Guard, 'reason'>[];
  functions: FunctionReport[];
  findings: Required<Finding>[];
  risks: Required<Finding>[];
  limits: Limit[];
  unseen: Unseen;
}

export function reportOf(analysis: Analysis, { findings, risks }: Standing): Report {
  const { safe, contract, unproven, warning, error, dead } = analysis.summary.sites;
  return {
    version: 1,
    summary: { files: analysis.summary.files, sites: { safe, contract, unproven, warning, error, dead } },
    sites: placed(analysis.sites, ({ kind, verdict }) => ({ kind, verdict })),
    guards: placed(analysis.guards, ({ test, outcome, removable }) => ({ test, outcome, removable })),
    functions: placed(analysis.functions, ({ name, signature, params, returns }) => ({
      name,
      signature,
      params: params.map((param) => ({ name: param.name, type: param.type, kinds: param.kinds })),
      returns: { type: returns.type, kinds: returns.kinds },
    })),
    findings: inFull(findings),
    risks: inFull(risks),
    limits: placed(analysis.limits, ({ reason }) => ({ reason })),
    unseen: analysis.unseen,
  };
}

const inFull = (findings: readonly Finding[]): Required<Finding>[] =>
  placed(findings, ({ rule, severity, message, trace, related = [] }) => ({
    rule,
    severity,
    message,
    trace: placed(trace, (step) => ({ message: step.message })),
    related: related.map(barePlace),
  }));

function placed<Entry extends Place, Fields extends object>(
  entries: readonly Entry[],
  fieldsOf: (entry: Entry) => Fields,
): (Place & Fields)[] {
  return entries.map((entry) => Object.assign(barePlace(entry), fieldsOf(entry)));
}

export function barePlace({ file, range, line, column }: Place): Place {
  return { file, range, line, column };
}
