// Which goal answers a call. Goals are tabled by the types of their arguments, within a budget for each function.
import { clauseOf, type Clause } from '../../clauses/clause.js';
import type { SsaFunction } from '../../ssa/form.js';
import * as B from '../values/bits.js';
import { ESCAPED, type HeapObject } from '../values/heap.js';
import type { Invocation } from '../values/invocation.js';
import { Goal, type Link, type Runner } from '../values/runners.js';
import type { Value } from '../values/value.js';
import type { Engine } from './engine.js';

const MAX_GOALS = 48;
/** A function that is this small, or that makes closures, gets a goal for each call from code that runs once. */
const MAX_SET_UP_ATOMS = 120;
const MAX_ANCESTORS = 60;
/** How often a function that takes functions may be inside itself, as `each` is in nested loops. */
const MAX_NESTING = 3;

/** What a goal costs besides its atoms, in atoms. */
const GOAL_OVERHEAD = 8;

// The lowest bit of a hash says that the goal constructs, and the next that it is for particular types.
const GENERAL = 0;
const GENERAL_CONSTRUCTING = 1;
/** The hash of a goal that has grown into the place of another, and is no longer in its table. */
const UNTABLED = -2;
const NO_GOALS: readonly Goal[] = [];

export class GoalTable {
  readonly byFunction = new Map<SsaFunction, Goal[]>();
  /** What is left of the budget for second and later goals. */
  spareAtoms = 0;
}

export const goalsOf = (engine: Engine, code: SsaFunction): readonly Goal[] =>
  engine.goals.byFunction.get(code) ?? NO_GOALS;

/** How many goals of one function the budget pays for, the functions nested in it included. */
export const allowance = (engine: Engine, { weight }: SsaFunction): number =>
  engine.goals.spareAtoms <= 0 ? 0 : Math.min(MAX_GOALS, Math.floor(engine.settings.budget.each / weight));

export function newGoal(engine: Engine, clause: Clause, closure: HeapObject | undefined): Goal {
  const goal = engine.register(new Goal(engine.runners.length, clause, closure, engine.runner), clause.atoms.length);
  const goals = engine.goals.byFunction.get(clause.code);
  if (goals) engine.goals.spareAtoms -= clause.atoms.length + GOAL_OVERHEAD;
  if (goals) goals.push(goal);
  else engine.goals.byFunction.set(clause.code, [goal]);
  return goal;
}

const mix = (hash: number, part: number): number => (Math.imul(hash ^ part, 0x9e3779b1) + (hash >>> 15)) | 0;

function hashOfText(text: string): number {
  let hash = text.length;
  for (let index = 0; index < text.length && index < 24; index++) hash = mix(hash, text.charCodeAt(index));
  return hash;
}

const asOneKind = (bits: number, kind: number): number => (bits & kind ? bits | kind : bits);

/** A coarse hash tells apart only kinds and functions. Types with one hash share a goal, which loses nothing but precision. */
function hashOfValue(value: Value, coarse: boolean): number {
  let hash = asOneKind(asOneKind(value.all, B.NUMBER), B.STRING);
  if (coarse) hash = asOneKind(hash, B.BOOLEAN);
  else for (const literal of value.literals) if (typeof literal === 'string') hash = (hash + hashOfText(literal)) | 0;
  for (const object of value.objects) if (!coarse || object.kind === B.FUNCTION) hash = mix(hash, object.id);
  return mix(hash, value.bits & B.OBJECTS);
}

function hashOfCall(engine: Engine, clause: Clause, call: Invocation, coarse: boolean): number {
  let hash = mix(hashOfValue(call.receiver, coarse && !call.newTarget), hashOfValue(call.rest, true));
  // One object has one constructor goal, whatever its arguments are.
  if (call.newTarget) return (hash << 2) | 3;
  const count = clause.variadic ? call.args.length : Math.min(call.args.length, clause.arity);
  for (let index = 0; index < count; index++) hash = mix(hash, hashOfValue(call.args[index], coarse));
  if (clause.isFactory && !coarse) hash = mix(hash, engine.task);
  return (hash << 2) | 2;
}

const takesOtherFunctions = (goal: Goal, call: Invocation): boolean =>
  call.args.some((arg, index) =>
    arg.objects.some((object) => object.kind === B.FUNCTION && !goal.args[index]?.value.objects.includes(object)),
  );

/** The goal that is being proved, further up, for the same closure. Recursion ends there, and its types become cyclic. */
function subsumingGoal(engine: Engine, closure: HeapObject, call: Invocation): Goal | undefined {
  let nesting = 0;
  let runner: Runner = engine.runner;
  for (let steps = 0; runner instanceof Goal && steps < MAX_ANCESTORS; runner = runner.creator, steps++) {
    if (runner.closure !== closure || runner.once || runner.constructs) continue;
    if (++nesting >= MAX_NESTING || !takesOtherFunctions(runner, call)) return runner;
  }
  return undefined;
}

function runsOnce(engine: Engine, clause: Clause, call: Invocation): boolean {
  const { runner, atom } = engine;
  const { code } = clause;
  if (
    !call.sources ||
    !(runner instanceof Goal) ||
    !runner.once ||
    atom!.block.inLoop ||
    code.isAsync ||
    code.isGenerator
  )
    return false;
  const count = goalsOf(engine, code).length;
  const isRecursive = goalsOf(engine, code).some(({ running }) => running);
  if (isRecursive || (call.newTarget && call.receiver.objects.some(({ isShared }) => isShared))) return false;
  if (count >= Math.max(clause.makesClosures ? 2 : 0, allowance(engine, code))) return false;
  return clause.makesClosures
    ? count < 2 || code.weight <= MAX_SET_UP_ATOMS
    : clause.atoms.length <= MAX_SET_UP_ATOMS &&
        (clause.writes.size + clause.receiverWrites.size > 0 ||
          clause.isFactory ||
          clause.atoms.some(({ op }) => op.kind === 'store' || op.kind === 'call'));
}

function tabled(engine: Engine, closure: HeapObject, clause: Clause, hash: number): Goal {
  let goal = closure.goals!.get(hash);
  if (!goal) {
    closure.goals!.set(hash, (goal = newGoal(engine, clause, closure)));
    goal.hash = hash;
    goal.general = hash === GENERAL || hash === GENERAL_CONSTRUCTING;
    goal.constructs = (hash & 1) === 1;
  }
  return goal;
}

export function generalGoal(engine: Engine, closure: HeapObject): Goal {
  closure.goals ??= new Map();
  return tabled(engine, closure, clauseOf(closure.code!), GENERAL);
}

/** Also says whether the goal is one that the caller is itself part of. */
export function chooseGoal(
  engine: Engine,
  closure: HeapObject,
  call: Invocation,
  isFirst: boolean,
): [goal: Goal, subsumed: boolean] {
  const code = closure.code!;
  const clause = clauseOf(code);
  const table = (closure.goals ??= new Map());
  if (engine.settings.forgetsEscaped && closure.flags & ESCAPED && !call.newTarget)
    return [generalGoal(engine, closure), false];
  if (isFirst && runsOnce(engine, clause, call)) {
    const goal = newGoal(engine, clause, closure);
    goal.once = true;
    goal.constructs = !!call.newTarget;
    return [goal, false];
  }
  const exact = hashOfCall(engine, clause, call, false);
  if (table.has(exact)) return [tabled(engine, closure, clause, exact), false];
  if (call.newTarget) {
    const isAffordable = goalsOf(engine, code).length <= 2 * allowance(engine, code);
    return [tabled(engine, closure, clause, isAffordable ? exact : GENERAL_CONSTRUCTING), false];
  }
  const ancestor = subsumingGoal(engine, closure, call);
  if (ancestor) return [ancestor, true];
  const [count, allowed] = [goalsOf(engine, code).length, allowance(engine, code)];
  if (count < allowed) return [tabled(engine, closure, clause, exact), false];
  const coarse = hashOfCall(engine, clause, call, true);
  if (table.has(coarse) || count < 2 * allowed) return [tabled(engine, closure, clause, coarse), false];
  if (table.has(GENERAL) && code.weight <= engine.settings.budget.each)
    engine.losses.set(code, 'calls with different types share one analysis, since its budget of contexts is spent');
  return [generalGoal(engine, closure), false];
}

/** The goal for a link whose arguments have grown. One that nobody else uses grows with them. */
export function regrow(engine: Engine, link: Link): void {
  const { goal, closure, call } = link;
  if (goal.once || goal.general || link.subsumed || goal.constructs) return;
  const hash = hashOfCall(engine, goal.clause, call, false);
  if (hash === goal.hash) return;
  if (goal.callers.every((other) => other === link || other.subsumed)) {
    closure.goals!.delete(goal.hash);
    if (!closure.goals!.has(hash)) closure.goals!.set(hash, goal);
    goal.hash = closure.goals!.get(hash) === goal ? hash : UNTABLED;
    return;
  }
  [link.goal, link.subsumed] = chooseGoal(engine, closure, call, false);
  if (link.goal === goal) return;
  goal.callers.splice(goal.callers.indexOf(link), 1);
  link.goal.callers.push(link);
}
