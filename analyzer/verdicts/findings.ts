// Makes one finding, or one risk, of the faults that have one cause.
import { appended } from '../ssa/lists.js';
import type { Finding, Place } from './model.js';
import { causeAt, type Fault } from './rules/fault.js';
import { costOf } from './rules/table.js';
import { isFinding, isWorthALook, scoreOf } from './score.js';
import { byPlace, placeOf } from './source.js';

const isSure = ({ signs }: Fault): boolean => !signs || isFinding(signs);

const errorsFirst = (a: Pick<Fault, 'severity'>, b: Pick<Fault, 'severity'>): number =>
  Number(b.severity === 'error') - Number(a.severity === 'error');

const likelihoodOf = (fault: Fault): number => (isSure(fault) ? Number.MAX_SAFE_INTEGER : scoreOf(fault.signs!));

const likeliestFirst = (a: Fault, b: Fault): number => errorsFirst(a, b) || likelihoodOf(b) - likelihoodOf(a);

/** The faults of each cause, with the one that leads first. A place that several rules object to is reported once. */
export function groupFaults(faults: readonly Fault[]): Fault[][] {
  const groups = new Map<string, Fault[]>();
  const places = new Set<string>();
  for (const fault of faults.filter(({ signs }) => !signs || isWorthALook(signs)).sort(likeliestFirst)) {
    const { module, span } = fault.shows ?? fault;
    const place = `${module.file.id} ${span.start}`;
    const cause = fault.cause ?? causeAt(fault.rule, fault.module, fault.span);
    if (fault.signs && places.has(place) && !(fault.shows && isSure(fault) && fault.rule === 'missing-argument'))
      continue;
    places.add(place);
    groups.set(cause, appended(groups.get(cause), fault));
  }
  const byRank = (a: Fault, b: Fault): number => (a.rank ?? Infinity) - (b.rank ?? Infinity) || 0;
  return [...groups.values()].map((group) => group.sort((a, b) => likeliestFirst(a, b) || byRank(a, b)));
}

function reportOn(group: readonly Fault[]): Finding {
  const [{ rule, severity, module, span, message, trace }] = group;
  const related = new Map<string, Place>();
  for (const fault of group) {
    const { module: other, span: at } = fault.shows ?? fault;
    if (other !== module || at.start !== span.start) related.set(`${other.file.id} ${at.start}`, placeOf(other, at));
  }
  return { ...placeOf(module, span), rule, severity, message, trace: trace?.() ?? [], related: [...related.values()] };
}

/** The costliest first. */
export const findingsAmong = (groups: readonly Fault[][]): Finding[] =>
  groups
    .filter(([lead]) => isSure(lead))
    .map(reportOn)
    .sort((a, b) => errorsFirst(a, b) || costOf(b.rule) - costOf(a.rule) || byPlace(a, b));

/** The likeliest first. Each says why it deserves a look. */
export const risksAmong = (groups: readonly Fault[][]): Finding[] =>
  groups
    .filter(([lead]) => !isSure(lead))
    .map((group) => {
      const risk = reportOn(group);
      const reason = group[0].reason?.();
      return reason ? { ...risk, message: `${risk.message}: ${reason}` } : risk;
    });
