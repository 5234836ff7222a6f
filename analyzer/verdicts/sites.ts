// The verdict on each run-time check, from the types of its operand in every goal that reaches it.
import type { Atom } from '../clauses/clause.js';
import * as B from '../solver/bits.js';
import { isConstructible } from '../solver/calls.js';
import { PASSED, REACHED, type Goal } from '../solver/goal.js';
import { splitIterable } from '../solver/iteration.js';
import { getProperty } from '../solver/properties.js';
import type { Failure, Solver } from '../solver/solver.js';
import { goalsOf } from '../solver/tabling.js';
import {
  isOnly,
  keepObjects,
  NOTHING,
  only,
  UNDEFINED,
  union,
  withBits,
  without,
  type Value,
} from '../solver/value.js';
import type { Check, Span, SsaFunction, SsaModule } from '../ssa/form.js';
import type { SiteKind } from './model.js';

/** A site as the solver sees it. A `finally` block has several copies of each check. */
export interface SiteRecord extends Span {
  readonly kind: SiteKind;
  readonly code: SsaFunction;
  readonly checks: Check[];
  /** For a kind that is listed only where it fails: the atom that does. */
  readonly atom?: Atom;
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

const byKind = (value: Value, passing: number): Split => ({
  passes: (value.all & passing) !== 0,
  fails: without(value, passing),
});

function splitOperand(solver: Solver, goal: Goal, { kind, operand, position }: Check, value: Value): Split {
  switch (kind) {
    case 'property':
    case 'destructure':
      return byKind(value, B.MEMBERS & ~B.NULLISH);
    case 'call':
      return byKind(value, B.FUNCTION);
    case 'in':
      return byKind(value, B.OBJECTS);
    case 'brand':
      return byKind(value, B.TRUE);
    case 'assign':
      return { passes: false, fails: value };
    case 'construct': {
      const fails = keepObjects(value, (object) => !isConstructible(object));
      const isUnsure = value.objects.some((object) => isConstructible(object) === undefined);
      return {
        passes: (value.bits & B.FUNCTION) !== 0 || value.objects.some((object) => isConstructible(object) !== false),
        fails: withBits(fails, isUnsure ? B.VAGUE : 0),
      };
    }
    case 'iterate':
      return solver.as(goal.base + position, () => splitIterable(solver, goal.values[operand.id]));
    case 'instanceof': {
      // A function needs a prototype, and any other object a hook.
      const member = (object: { value: Value }, key: string | symbol): Value =>
        solver.as(goal.base + position, () => getProperty(solver, object.value, key));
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

export function outcomeOf(solver: Solver, site: SiteRecord): Outcome {
  if (site.atom) return failureOutcome(solver, site);
  const failures: Visit[] = [];
  let [reached, passes] = [false, false];
  for (const goal of goalsOf(solver, site.code)) {
    for (const check of site.checks) {
      const value = goal.values[check.operand.id];
      if (!(solver.flags[goal.base + check.position] & REACHED) || value === NOTHING) continue;
      const split = splitOperand(solver, goal, check, value);
      reached = true;
      passes ||= split.passes;
      if (split.fails !== NOTHING) failures.push({ goal, operand: check.operand, ...split });
    }
  }
  return { reached, passes, failures };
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

export function checkSites(code: SsaFunction): SiteRecord[] {
  const sites: SiteRecord[] = [];
  const hasCopies = code.blocks.some(({ isHandler }) => isHandler);
  const byPlace = new Map<string, SiteRecord>();
  for (const check of code.checks) {
    const { kind, start, end } = check;
    const key = hasCopies ? `${kind} ${start} ${end}` : '';
    const copy = byPlace.get(key);
    if (copy) copy.checks.push(check);
    else sites.push({ kind, start, end, code, checks: [check] });
    if (hasCopies && !copy) byPlace.set(key, sites.at(-1)!);
  }
  return sites;
}
