// The moments at which a stated condition must hold, each with what the proof knows of the condition there.
import type { Atom } from '../../clauses/clause.js';
import {
  argument,
  B,
  Goal,
  goalsOf,
  isOnly,
  NOTHING,
  REACHED,
  union,
  unionOf,
  UNKNOWN,
  without,
  type Link,
  type Solver,
  type Value,
} from '../../solver/index.js';
import { is, type SsaFunction } from '../../ssa/form.js';
import { declarationsIn } from '../source.js';
import { decide, type Names } from './evaluate.js';
import { isInScope, parameterIndex } from './names.js';
import { operandAt, operandOf, type Operand } from './operands.js';
import type { StatedCondition } from './parse.js';

/** A call or a `return`. It has no place if outside code or the event loop makes the call. */
export interface Occasion {
  readonly place: { readonly code: SsaFunction; readonly atom: Atom } | undefined;
  /** For each context: true if the condition holds there, false if it fails, and undefined if it may do either. */
  readonly outcomes: Set<boolean | undefined>;
}

/** The one value that the code round a function gives a name, such as a constant limit. */
function outerValue(solver: Solver, code: SsaFunction, name: string): Value {
  const { parent, module } = code;
  if (parent?.kind !== 'module' || module.losses.length > 0) return UNKNOWN;
  const named = declarationsIn(parent, name);
  const isConstant =
    named.length === 1 && /\bconst\s+$/.test(module.file.text.slice(Math.max(0, named[0].start - 20), named[0].start));
  if (!isConstant || named[0].start > code.start) return UNKNOWN;
  const value = unionOf(goalsOf(solver, parent).map(({ values }) => values[named[0].value.id] ?? UNKNOWN));
  return value === NOTHING ? UNKNOWN : value;
}

function namesFor(solver: Solver, code: SsaFunction, receiver: Value, parameter: (index: number) => Operand): Names {
  return (name) => {
    // The solver drops the receiver of a function that does not use it.
    if (name === 'this') return operandOf(receiver.bits & B.ABSENT ? UNKNOWN : receiver);
    const index = parameterIndex(code, name);
    if (index >= 0) return code.parameters[index].name === name ? parameter(index) : operandOf(UNKNOWN);
    return isInScope(code, name) ? operandOf(outerValue(solver, code, name)) : undefined;
  };
}

function parameterIn(goal: Goal, index: number): Operand {
  const value = goal.values[goal.clause.code.parameters[index].value.id];
  return operandOf(value === NOTHING ? UNKNOWN : value);
}

function argumentOf({ caller, position, goal, call }: Link, index: number): Operand {
  const { rest, defaultValue } = goal.clause.code.parameters[index];
  const value = argument(call, index);
  if (rest) return parameterIn(goal, index);
  if (defaultValue && value.all & B.UNDEFINEDS) {
    const fallback = goal.values[defaultValue.id] ?? NOTHING;
    return operandOf(union(without(value, B.UNDEFINEDS), fallback === NOTHING ? UNKNOWN : fallback));
  }
  const source = call.sources?.[index + 1];
  return source && caller instanceof Goal
    ? operandAt(caller, caller.clause.atoms[position], source, value)
    : operandOf(value);
}

/** The copies of one call or `return` are one occasion. */
function gather(visits: [Occasion['place'], boolean | undefined][]): Occasion[] {
  const occasions = new Map<string, Occasion>();
  for (const [place, outcome] of visits) {
    const key = place ? `${place.code.module.file.id} ${place.atom.start} ${place.atom.end}` : '';
    if (!occasions.has(key)) occasions.set(key, { place, outcomes: new Set() });
    occasions.get(key)!.outcomes.add(outcome);
  }
  return [...occasions.values()];
}

export function callsOf(solver: Solver, code: SsaFunction, { expression }: StatedCondition): Occasion[] {
  const links = goalsOf(solver, code).flatMap(({ callers }) => callers);
  return gather(
    links.map((link) => {
      const { caller, position, call } = link;
      const place =
        caller instanceof Goal ? { code: caller.clause.code, atom: caller.clause.atoms[position] } : undefined;
      return [
        place,
        decide(
          expression,
          namesFor(solver, code, call.receiver, (index) => argumentOf(link, index)),
        ),
      ];
    }),
  );
}

function decideAtExit(
  solver: Solver,
  goal: Goal,
  exit: Atom,
  { tag, expression }: StatedCondition,
): boolean | undefined {
  const { code } = goal.clause;
  const { inputs } = exit;
  const receiver = code.derived ? without(goal.values[inputs[1].id], B.UNINITIALIZED) : goal.receiver.value;
  const names = namesFor(solver, code, receiver, (index) => parameterIn(goal, index));
  const returned = operandAt(goal, exit, inputs[0]);
  // An async function waits for a promise that it returns.
  const result = code.isAsync && !isOnly(returned.value, B.PRIMITIVES) ? operandOf(UNKNOWN) : returned;
  return decide(expression, (name) => (name === 'result' && tag.kind === 'post' ? result : names(name)));
}

export function exitsOf(solver: Solver, code: SsaFunction, condition: StatedCondition): Occasion[] {
  return gather(
    goalsOf(solver, code).flatMap((goal) =>
      goal.clause.atoms
        .filter((atom) => is(atom, 'return') && solver.flags[goal.base + atom.id] & REACHED)
        .filter(({ inputs }) => goal.values[inputs[0].id] !== NOTHING)
        .map((atom): [Occasion['place'], boolean | undefined] => [
          { code, atom },
          decideAtExit(solver, goal, atom, condition),
        ]),
    ),
  );
}
