// The verdict on each run-time check, from the types of its operand in every goal that reaches it.
import type { Atom } from '../clauses/clause.js';
import {
  B,
  getProperty,
  goalsOf,
  goalsReaching,
  isConstructible,
  isOnly,
  keepObjects,
  NO_TASK,
  NOTHING,
  only,
  PASSED,
  REACHED,
  splitIterable,
  UNDEFINED,
  union,
  withBits,
  without,
  type Failure,
  type Goal,
  type Solver,
  type Task,
  type Value,
} from '../solver/index.js';
import { is, type Check, type CheckKind, type Span, type SsaFunction, type SsaModule } from '../ssa/form.js';
import { appended } from '../ssa/lists.js';
import type { SiteKind } from './model.js';
import { demandsIn, type Demand } from './rules/arguments.js';
import { refusalOf } from './rules/writes.js';

/** A site as the solver sees it. Code that is lowered more than once has several copies of each check. */
export interface SiteRecord extends Span {
  readonly kind: SiteKind;
  readonly code: SsaFunction;
  readonly checks: Check[];
  /** For a kind that is listed only where it fails: the atom that does. */
  readonly atom: Atom | undefined;
  /** For an argument that no model checks: what the built-in asks of it. */
  readonly demand?: Demand;
}

/** What one goal brings to a site. */
export interface Visit {
  readonly goal: Goal;
  readonly operand: Atom;
  readonly passes: boolean;
  /** The members of the operand that fail. `VAGUE` marks those that only may. */
  readonly fails: Value;
}

export interface Outcome {
  readonly reached: boolean;
  readonly passes: boolean;
  /** The visits in which something fails. */
  readonly failures: readonly Visit[];
}

type Split = Pick<Visit, 'passes' | 'fails'>;

/** For a check that looks only at the kind of its operand, the kinds that pass. */
const PASSING: Partial<Record<CheckKind, number>> = {
  property: B.MEMBERS & ~B.NULLISH,
  destructure: B.MEMBERS & ~B.NULLISH,
  call: B.FUNCTION,
  in: B.OBJECTS,
  brand: B.TRUE,
};

const CHECKING = new Set(['iterate', 'unpack', 'array', 'call', 'instanceof']);

const uses = (atom: Atom, { operand }: Check): boolean => atom.inputs.some(({ root }) => root === operand.root);

/** The task that makes a check which reads the heap. What a read sees depends on who makes it. */
function taskOf({ base, clause: { atoms } }: Goal, check: Check): Task {
  for (let next = check.position; next < atoms.length; next++)
    if (CHECKING.has(atoms[next].kind) && uses(atoms[next], check)) return base + next;
  return NO_TASK;
}

function splitOperand(solver: Solver, goal: Goal, check: Check, value: Value): Split {
  const { kind, operand } = check;
  switch (kind) {
    case 'construct': {
      const fails = keepObjects(value, (object) => !isConstructible(object));
      const isUnsure = value.objects.some((object) => isConstructible(object) === undefined);
      return {
        passes: (value.bits & B.FUNCTION) !== 0 || value.objects.some((object) => isConstructible(object) !== false),
        fails: withBits(fails, isUnsure ? B.VAGUE : 0),
      };
    }
    case 'iterate':
      return solver.as(taskOf(goal, check), () => splitIterable(solver, goal.values[operand.id]));
    case 'instanceof': {
      // A function needs a prototype, and any other object a hook.
      const member = (object: { value: Value }, key: string | symbol): Value =>
        solver.as(taskOf(goal, check), () => getProperty(solver, object.value, key));
      const fails = keepObjects(value, (object) =>
        object.kind === B.FUNCTION
          ? !object.native && !isOnly(member(object, 'prototype'), B.OBJECTS)
          : !isOnly(member(object, Symbol.hasInstance), B.FUNCTION),
      );
      return {
        passes: (value.all & B.OBJECTS) !== 0,
        fails: union(only(fails, B.PRIMITIVES), withBits(only(fails, B.OBJECTS), B.VAGUE)),
      };
    }
    default:
      return { passes: false, fails: value };
  }
}

function failureOutcome(solver: Solver, { code, atom, kind }: SiteRecord): Outcome {
  const failures: Visit[] = [];
  let [reached, passes] = [false, false];
  for (const goal of goalsOf(solver, code)) {
    const task = goal.base + atom!.id;
    if (!(solver.flags[task] & REACHED)) continue;
    const failure = solver.failures.get(task);
    const operand = failure?.operand ?? atom!;
    const value = goal.values[operand.id];
    const fails = failure?.rejected === undefined ? UNDEFINED : only(value, failure.rejected);
    // An unbound name goes on as unknown, since it may be set up in a way that is not seen.
    const goesOn =
      failure?.kind !== kind || (kind === 'argument' ? fails !== value : (solver.flags[task] & PASSED) !== 0);
    reached = true;
    passes ||= goesOn;
    if (failure?.kind === kind) failures.push({ goal, operand, passes: goesOn, fails });
  }
  return { reached, passes, failures };
}

const UNREACHED: Outcome = { reached: false, passes: false, failures: [] };
const ALWAYS_PASSES: Outcome = { reached: true, passes: true, failures: [] };

function demandOutcome(solver: Solver, code: SsaFunction, { call, operand, rejected }: Demand): Outcome {
  const failures = goalsReaching(solver, code, call).flatMap((goal) => {
    const value = goal.values[operand.id];
    const passes = only(value, rejected) !== value;
    // Kinds mingle where values are merged, so beside a good one only null and undefined count.
    const fails = only(value, passes ? rejected & B.NULLISH : rejected);
    return fails === NOTHING ? [] : { goal, operand, passes, fails };
  });
  return { reached: true, passes: true, failures };
}

export function outcomeOf(solver: Solver, site: SiteRecord): Outcome {
  if (site.demand) return demandOutcome(solver, site.code, site.demand);
  if (site.atom) return failureOutcome(solver, site);
  const goals = goalsOf(solver, site.code);
  const passing = PASSING[site.kind as CheckKind];
  let failures: Visit[] | undefined;
  let passes = false;
  for (let index = 0; index < goals.length; index++) {
    const goal = goals[index];
    for (let copy = 0; copy < site.checks.length; copy++) {
      const check = site.checks[copy];
      const value = goal.values[check.operand.id];
      if (!(solver.flags[goal.base + check.position] & REACHED) || value === NOTHING) continue;
      const split = passing
        ? { passes: (value.all & passing) !== 0, fails: without(value, passing) }
        : splitOperand(solver, goal, check, value);
      passes ||= split.passes;
      if (split.fails !== NOTHING)
        failures = appended(failures, { goal, operand: check.operand, passes: split.passes, fails: split.fails });
    }
  }
  return failures ? { reached: true, passes, failures } : passes ? ALWAYS_PASSES : UNREACHED;
}

function spanOfFailure(atom: Atom, { kind, operand }: Failure): Span | undefined {
  const { op, inputs } = atom;
  if (op.kind !== 'call' || kind === 'name' || kind === 'initialized')
    return kind === 'class-call' || kind === 'argument' ? undefined : atom;
  if (kind === 'class-call') return op.callee;
  return kind === 'argument' && operand ? op.operands[inputs.indexOf(operand, 2) - 2] : undefined;
}

/** The sites of the kinds that are listed only where a traced value fails them. */
export function failureSites(solver: Solver): Map<SsaModule, SiteRecord[]> {
  const sites = new Map<SsaModule, SiteRecord[]>();
  const seen = new Set<Atom>();
  for (const [task, failure] of solver.failures) {
    const goal = solver.runnerOf(task) as Goal;
    const atom = goal.clause?.atoms[task - goal.base];
    const span = atom && !seen.has(atom) && spanOfFailure(atom, failure);
    if (!span) continue;
    if (failure.operand) {
      const rejected = only(goal.values[failure.operand.id], failure.rejected!);
      if (
        !(rejected.bits & (B.UNDEFINED | B.UNSET | B.NULL)) &&
        (rejected.bits & B.VAGUE || isOnly(rejected, B.NULLISH))
      )
        continue;
    }
    const { code } = goal.clause;
    seen.add(atom);
    sites.set(code.module, [
      ...(sites.get(code.module) ?? []),
      { kind: failure.kind, start: span.start, end: span.end, code, checks: [], atom },
    ]);
  }
  return sites;
}

/** The arguments that a built-in may refuse, and the writes that strict code does. */
export function refusalSites(solver: Solver, code: SsaFunction): SiteRecord[] {
  const siteAt = (kind: SiteKind, { start, end }: Span, atom: Atom, demand?: Demand): SiteRecord => ({
    kind,
    start,
    end,
    code,
    checks: [],
    atom,
    demand,
  });
  const sites = demandsIn(solver, code).map((demand) => siteAt('argument', demand.span, demand.call, demand));
  for (const atom of code.strict ? code.code : [])
    if (is(atom, 'store') && refusalOf(solver, code, atom)) sites.push(siteAt('write', atom.op.at, atom));
  return sites;
}

export function checkSites(code: SsaFunction): SiteRecord[] {
  const sites = code.checks.map((check): SiteRecord => {
    const { kind, start, end } = check;
    return { kind, start, end, code, checks: [check], atom: undefined };
  });
  if (!code.hasCopies) return sites;
  const byPlace = new Map<string, SiteRecord>();
  for (const site of sites) {
    const key = `${site.kind} ${site.start} ${site.end}`;
    if (!byPlace.get(key)?.checks.push(site.checks[0])) byPlace.set(key, site);
  }
  return [...byPlace.values()];
}
