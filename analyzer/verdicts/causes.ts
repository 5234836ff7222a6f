// The ways by which failing values get to sites, and the places that cost the most proofs.
import type { Gap } from '../project/model.js';
import { GapSources } from './gap-sources.js';
import type { Cause, Route, Site } from './model.js';
import type { Evidence } from './rules/evidence.js';
import type { SiteRecord, Visit } from './sites.js';
import { byPlace, placeOf } from './source.js';
import { holds, membersOf, UNKNOWN_MEMBER } from './traces/members.js';
import { describeOrigin } from './traces/origins.js';
import { routeTo, traceTo } from './traces/routes.js';
import type { Point, Tracer } from './traces/tracer.js';
import { explainGap } from './unseen.js';

/** A site fails for much the same reasons in most of its goals. */
const MAX_VISITS = 4;
const MAX_ROUTES = 5;

interface FailingSite {
  readonly site: SiteRecord;
  readonly failures: readonly Visit[];
}

/** The members that fail in one visit, each with its way there. */
function offendersIn(tracer: Tracer, { goal, operand, fails }: Visit): Point[] {
  const value = goal.values[operand.id];
  const members = membersOf(fails).filter((member) => holds(value, member));
  // A known object of which it is not known whether it passes.
  if (members.length === 0 && holds(fails, UNKNOWN_MEMBER)) members.push(...value.objects.slice(0, 1));
  return members.map((member) => tracer.trace(goal, operand, member));
}

const offendersOf = (tracer: Tracer, failures: readonly Visit[]): Point[] =>
  failures
    .slice(0, MAX_VISITS)
    .flatMap((visit) => offendersIn(tracer, visit))
    .sort((a, b) => a.distance - b.distance);

/** One route for each kind of value and origin. The one on which a warning rests comes first. */
export function routesTo(tracer: Tracer, { site, failures }: FailingSite, evidence?: Evidence): Route[] {
  const routes = new Map<string, Route>();
  for (const point of [...(evidence ? [evidence.point] : []), ...offendersOf(tracer, failures)]) {
    const route = routeTo(tracer.solver, point, site);
    const key = `${route.value} ${route.trace[0]?.file} ${route.trace[0]?.range}`;
    const before = point === evidence?.point && evidence.lack ? traceTo(tracer.solver, evidence.lack.owner) : [];
    if (!routes.has(key)) routes.set(key, { ...route, trace: [...before, ...route.trace] });
  }
  return [...routes.values()].slice(0, MAX_ROUTES);
}

/** Each site is charged to its nearest origin, and to one where knowledge is lost before any other. A package that is not seen is one cause. */
export function findCauses(tracer: Tracer, sites: readonly (FailingSite & { report: Site })[]): Cause[] {
  const causes = new Map<string, Cause>();
  const byOrigin = new Map<Point, Cause | undefined>();
  const causeFrom = (point: Point): Cause | undefined => {
    const origin = describeOrigin(tracer.solver, point);
    if (!origin) return undefined;
    const { module, span, message, remedy } = origin;
    const key = `${module.file.id} ${span.start} ${message}`;
    if (!causes.has(key)) causes.set(key, { ...placeOf(module, span), reason: message, remedy, sites: [] });
    return causes.get(key);
  };
  const sources = new GapSources(tracer.solver.program);
  const byGap = new Map<Gap, Cause>();
  for (const { site, failures, report } of sites) {
    const source = sources.behind(site);
    if (source) {
      const { gap, module, span } = source;
      if (!byGap.has(gap)) byGap.set(gap, { ...placeOf(module, span), ...explainGap(gap), sites: [] });
      byGap.get(gap)!.sites.push(report);
      continue;
    }
    const offenders = offendersOf(tracer, failures);
    const origin = (offenders.find(({ member }) => member === UNKNOWN_MEMBER) ?? offenders[0])?.origin;
    if (!origin) continue;
    if (!byOrigin.has(origin)) byOrigin.set(origin, causeFrom(origin));
    byOrigin.get(origin)?.sites.push(report);
  }
  return [...causes.values(), ...byGap.values()].sort((a, b) => b.sites.length - a.sites.length || byPlace(a, b));
}
