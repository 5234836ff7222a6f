// A way through the graph as a trace for people: the steps at which the value changes its name.
import type { Atom } from '../../clauses/clause.js';
import { atomAt, type Goal, type Solver } from '../../solver/index.js';
import type { Span, SsaModule } from '../../ssa/form.js';
import type { Route, TraceStep } from '../model.js';
import { nameOf, placeOf, quote } from '../source.js';
import type { Target } from './flow.js';
import { describeMember, isLoud } from './members.js';
import { describeOrigin, parameterOf } from './origins.js';
import { wayTo, type Point } from './tracer.js';

/** A longer trace keeps its two ends. */
const MAX_STEPS = 12;

const step = (module: SsaModule, span: Span, message: string): TraceStep => ({ ...placeOf(module, span), message });

function wordWrite(goal: Goal, atom: Atom, target: Target): string | undefined {
  const { code } = goal.clause;
  const { op } = atom;
  if (target.kind === 'argument')
    return `it is passed to ${nameOf(target.callee.clause.code)} as ${parameterOf(target)}`;
  if (op.kind === 'return') return `${nameOf(code)} returns it`;
  if (op.kind === 'share') return undefined;
  if (op.kind === 'writeCell') return `it is assigned to ${op.cell.name}`;
  if (op.kind === 'store' && typeof op.name === 'string') return `it is stored in the property ${op.name}`;
  if (op.kind === 'object' && target.kind === 'field' && typeof target.field.key === 'string')
    return `it is stored in the property ${target.field.key}`;
  return `${quote(code.module, atom)} ${op.kind === 'call' ? 'keeps' : 'stores'} it`;
}

function wordRead(goal: Goal, atom: Atom, { previous }: Point): string | undefined {
  const { kind } = atom.op;
  const text = quote(goal.clause.code.module, atom);
  if (kind === 'load' || kind === 'unpack' || kind === 'iterate')
    return previous!.target || !atom.inputs.some(({ id }) => goal.base + id === previous!.task)
      ? `${text} reads it`
      : `so ${text} is unknown too`;
  return kind === 'call' ? `${text} gives it` : undefined;
}

function stepsAt(solver: Solver, point: Point): TraceStep[] {
  const at = atomAt(solver, point.task);
  const steps: TraceStep[] = [];
  if (!point.previous) {
    const origin = describeOrigin(solver, point);
    if (origin) steps.push(step(origin.module, origin.span, origin.message));
  }
  if (!at) return steps;
  const { goal, atom } = at;
  const { module, mentions } = goal.clause.code;
  const message = point.previous && (point.target ? wordWrite(goal, atom, point.target) : wordRead(goal, atom, point));
  if (message) steps.push(step(module, atom, message));
  const isNamed = !point.target && atom.op.kind !== 'parameter' && atom.op.kind !== 'unset';
  const name = isNamed ? mentions.find(({ value, declares }) => declares && value === atom) : undefined;
  if (name && name.start !== atom.start) steps.push(step(module, name, `it is assigned to ${quote(module, name)}`));
  return steps;
}

/** `at` is where the trace ends, so that a step there would say nothing new. */
export function traceTo(solver: Solver, end: Point, at?: Span): TraceStep[] {
  const steps = wayTo(end)
    .flatMap((point) => stepsAt(solver, point))
    .filter(({ message, range }, index, all) =>
      index === 0 ? true : message !== all[index - 1].message && (range[0] !== at?.start || range[1] !== at.end),
    );
  if (steps.length <= MAX_STEPS) return steps;
  const skipped = { ...steps[MAX_STEPS / 2], message: `it goes on through ${steps.length - MAX_STEPS + 1} more steps` };
  return [...steps.slice(0, MAX_STEPS / 2), skipped, ...steps.slice(1 - MAX_STEPS / 2)];
}

export function routeTo(solver: Solver, end: Point, at: Span): Route {
  const origin = describeOrigin(solver, end.origin);
  const route = { value: describeMember(end.member), trace: traceTo(solver, end, at) };
  return origin && (origin.kind === 'lost' || !isLoud(end.member)) ? { ...route, remedy: origin.remedy } : route;
}
