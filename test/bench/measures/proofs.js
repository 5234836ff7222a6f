// Soundness and precision: a report's claims against a run of the program.
import { compare, keyOf, KINDS, YES } from '../../oracle/compare.js';
import { forEachTool, observeLibrary } from '../claims.js';
import { mean, share, sum } from '../figures.js';

const isPresent = (kind) => kind !== 'null' && kind !== 'undefined';

function isExact(report, { index, seen }) {
  const kinds = (index === 'return' ? report?.returns : report?.params[index])?.kinds ?? ['unknown'];
  const occurred = KINDS.filter((_, bit) => seen & (1 << bit));
  return kinds.filter(isPresent).sort().join() === occurred.filter(isPresent).sort().join();
}

function assess(report, probes, callersMisbehave) {
  const verdicts = new Map(report.sites.map((site) => [keyOf(site, site.kind), site.verdict]));
  const functions = new Map(report.functions.map((entry) => [keyOf(entry), entry]));
  const passed = probes.filter(({ what, seen }) => what === 'site' && seen === YES);
  const slots = probes.filter(({ what, seen }) => what === 'slot' && seen);
  const shareWith = (...wanted) =>
    share(passed.filter((probe) => wanted.includes(verdicts.get(keyOf(probe, probe.kind)))).length, passed.length);
  const promised = report.sites.filter(({ verdict }) => !callersMisbehave || verdict !== 'contract');
  return {
    wrong: compare({ ...report, sites: promised }, probes).wrong.length,
    proved: shareWith('safe'),
    covered: shareWith('safe', 'contract'),
    exact: share(slots.filter((probe) => isExact(functions.get(keyOf(probe)), probe)).length, slots.length),
  };
}

const proving = (isOpen) => ({
  section: 'programs',
  totals: { wrong: sum, proved: mean, covered: mean, exact: mean },
  measure({ folder, entry }) {
    const probes = observeLibrary(folder);
    return forEachTool((report) => assess(report(folder, isOpen ? entry : 'main.js', probes), probes, isOpen));
  },
});

export const proofs = proving(false);
/** The library alone. The `main.js` that drives the run also passes bad arguments, so `contract` promises nothing. */
export const open = proving(true);
