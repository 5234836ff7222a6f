// Holds the claims of an analysis against what a run of the program showed.

/** Bit i of what a parameter or result saw stands for KINDS[i]. */
export const KINDS = [
  'undefined',
  'null',
  'boolean',
  'number',
  'string',
  'bigint',
  'symbol',
  'function',
  'array',
  'object',
];
/** What a site or guard saw: it passed or was true, it failed or was false. */
export const [YES, NO] = [1, 2];

export const keyOf = ({ file, range }, detail = '') => `${file}:${range}:${detail}`;

/** Lists each claim that the run contradicts, and counts the sites that always passed and the safe ones among them. */
export function compare(analysis, probes) {
  const sites = new Map(analysis.sites.map((site) => [keyOf(site, site.kind), site]));
  const guards = new Map(analysis.guards.map((guard) => [keyOf(guard, guard.test), guard]));
  const functions = new Map(analysis.functions.map((report) => [keyOf(report), report]));
  const result = { wrong: [], passed: 0, safe: 0 };

  for (const probe of probes) {
    if (!probe.seen) continue;
    let claim;
    if (probe.what === 'site') {
      const verdict = sites.get(keyOf(probe, probe.kind))?.verdict;
      claim = wrongVerdict(probe, verdict);
      if (probe.seen === YES) result.passed++;
      if (probe.seen === YES && verdict === 'safe') result.safe++;
    } else if (probe.what === 'guard') {
      claim = wrongOutcome(probe, guards.get(keyOf(probe, probe.test)));
    } else {
      claim = wrongKinds(probe, functions.get(keyOf(probe)));
    }
    if (claim) result.wrong.push({ file: probe.file, line: probe.line, range: probe.range, claim });
  }
  return result;
}

function wrongVerdict({ kind, seen }, verdict) {
  if (verdict === 'dead') return `${kind} site is dead, but ran`;
  if ((verdict === 'safe' || verdict === 'contract') && seen & NO) return `${kind} site is ${verdict}, but failed`;
  if (verdict === 'error' && seen & YES) return `${kind} site is an error, but passed`;
  return undefined;
}

function wrongOutcome({ test, seen }, guard) {
  if (!guard || seen === (guard.outcome ? YES : NO)) return undefined;
  return `${test} guard is always ${guard.outcome}, but was ${!guard.outcome}`;
}

function wrongKinds({ index, seen }, report) {
  const kinds = (index === 'return' ? report?.returns : report?.params[index])?.kinds ?? ['unknown'];
  const missing = KINDS.filter((kind, bit) => seen & (1 << bit) && !kinds.includes(kind));
  if (kinds.includes('unknown') || missing.length === 0) return undefined;
  return `${index === 'return' ? 'result' : 'parameter'} is [${kinds}], but was ${missing.join(' and ')}`;
}
