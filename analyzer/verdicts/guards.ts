// The hand-written tests that always go one way.
import { B, goalsOf, outcomesOf, REACHED, valueOf, type Solver } from '../solver/index.js';
import { is, type Condition, type Instruction, type SsaFunction, type SsaModule } from '../ssa/form.js';
import { describeKinds } from './kinds.js';
import type { Guard } from './model.js';
import type { Solutions } from './solutions.js';
import { byPlace, encloses, placeOf, quote } from './source.js';

/** `TRUE`, `FALSE`, both, or neither for a test that is never reached. */
function outcomesOfTest(solver: Solver, code: SsaFunction, copies: readonly Condition[]): number {
  let outcomes = 0;
  for (const goal of goalsOf(solver, code)) {
    for (const { test, exits } of copies) {
      for (const { position, outcome } of exits) {
        if (!(solver.flags[goal.base + position] & REACHED)) continue;
        if (typeof outcome === 'boolean') outcomes |= outcome ? B.TRUE : B.FALSE;
        else outcomes |= outcomesOf(goal.values[outcome.id], test === 'default' ? 'undefined' : test).bits;
      }
    }
  }
  return outcomes;
}

/** The copies of each test. Code may be lowered more than once, and a type test is recorded both as a value and as an operand. */
function testsIn(code: SsaFunction): Condition[][] {
  const copies = new Map<string, Condition[]>();
  for (const condition of code.conditions) {
    const key = `${condition.start} ${condition.end} ${condition.test}`;
    copies.set(key, [...(copies.get(key) ?? []), condition]);
  }
  return [...copies.values()];
}

/** The value that a test is about: `x` in `typeof x === 'string'`, `x !== null` or `isText(x)`. */
function topicOf(subject: Instruction): Instruction {
  const { op, inputs } = subject;
  if (op.kind === 'binary') return topicOf(is(inputs[0], 'constant') ? inputs[1] : inputs[0]);
  if (op.kind === 'typeof' || op.kind === 'instanceof' || op.kind === 'has' || op.kind === 'unary') return inputs[0];
  return subject;
}

function reasonFor(solver: Solver, code: SsaFunction, condition: Condition, outcome: boolean): string {
  const { subject, test } = condition;
  if (test === 'default') return 'a value is always given, so the default is never used';
  if (!subject) return `its parts make it always ${outcome}`;
  if (is(subject, 'instanceof') || is(subject, 'has')) {
    const passes = valueOf(solver, code, subject).all & B.TRUE ? 'every' : 'no';
    if (encloses(condition, subject))
      return `${passes} value that comes here ${is(subject, 'has') ? 'has that property' : 'is such an instance'}`;
  }
  const isPredicate =
    is(subject, 'call') && subject.inputs.length === 3 && subject.start === condition.start && test === 'truthy';
  const topic = isPredicate ? subject.inputs[2] : encloses(condition, subject) ? topicOf(subject) : subject;
  const mention = code.mentions.find((it) => it.value === topic && encloses(condition, it));
  const value = valueOf(solver, code, topic);
  const literal =
    value.literals.length === 1 &&
    value.all === (value.all & ~value.bits) &&
    value.objects.length === 0 &&
    typeof value.literals[0] !== 'symbol'
      ? JSON.stringify(value.literals[0])
      : undefined;
  const constant = value.all === B.TRUE ? 'true' : value.all === B.FALSE ? 'false' : literal;
  return `${quote(code.module, mention ?? topic)} is always ${constant ?? describeKinds(value)}`;
}

function guardsIn(solutions: Solutions, code: SsaFunction): Guard[] {
  if (goalsOf(solutions.proof, code).length === 0) return [];
  return testsIn(code).flatMap((copies): Guard[] => {
    const [condition] = copies;
    const outcomes = outcomesOfTest(solutions.proof, code, copies);
    const outcome = outcomes === B.TRUE;
    if ((outcomes !== B.TRUE && outcomes !== B.FALSE) || (condition.test === 'default' && outcome)) return [];
    const removable = outcomesOfTest(solutions.portable, code, copies) === outcomes;
    const test = condition.test === 'truthy' ? 'truthy' : 'nullish';
    return [
      {
        ...placeOf(code.module, condition),
        test,
        outcome,
        removable,
        reason: reasonFor(solutions.proof, code, condition, outcome),
      },
    ];
  });
}

export function findGuards(solutions: Solutions, modules: readonly SsaModule[]): Guard[] {
  return modules.flatMap(({ functions }) => functions.flatMap((code) => guardsIn(solutions, code))).sort(byPlace);
}
