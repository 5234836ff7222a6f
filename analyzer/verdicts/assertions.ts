// The calls of assertion helpers that always pass, and so do nothing.
import type { Atom } from '../clauses/clause.js';
import {
  B,
  covers,
  goalsOf,
  goalsReaching,
  outcomesOf,
  OUTSIDE,
  REACHED,
  THROWS,
  UNKNOWN,
  type Goal,
  type Solver,
} from '../solver/index.js';
import { is, type SsaFunction, type SsaModule } from '../ssa/form.js';
import type { Assertion } from './model.js';
import type { Solutions } from './solutions.js';
import { byPlace, placeOf } from './source.js';

const LOOKS =
  /^(?:parameter|rest|receiver|self|constant|unset|uninitialized|phi|filter|branch|jump|return|typeof|unary|binary|instanceof|has|load|readCell|readGlobal|readImport|call)$/;
const TYPE_TEST = /\.is[A-Z]\w*$/;
const NODE_ASSERTION = /^typeof node:assert\.(?:assert|ok)$/;

/** A function that gives no result, and does nothing but look at values until it throws. */
function isHelper({ code, isAsync, isGenerator }: SsaFunction): boolean {
  const leadsToThrow = ({ block }: Atom): boolean => is(code[block.last], 'throw');
  const onlyLooks = ({ op, users, block }: Atom): boolean =>
    LOOKS.test(op.kind) && !block.inLoop && (op.kind === 'return' ? op.implicit : op.kind !== 'call' || !!users);
  return (
    !isAsync && !isGenerator && code.some(leadsToThrow) && code.every((atom) => leadsToThrow(atom) || onlyLooks(atom))
  );
}

/** Whether a task certainly ends, and leaves no trace. */
function isIdle(solver: Solver, goal: Goal, { id, op }: Atom, callers: readonly Goal[] = []): boolean {
  const flags = solver.flags[goal.base + id];
  if (!(flags & REACHED)) return true;
  if (flags & (THROWS | OUTSIDE) || !LOOKS.test(op.kind)) return false;
  const { links = [], natives = [], resumes } = goal.activities?.get(id) ?? {};
  const runsIdly = (callee: Goal): boolean =>
    !callers.includes(callee) &&
    callee.clause.atoms.every((atom) => !atom.block.inLoop && isIdle(solver, callee, atom, [...callers, callee]));
  return !resumes && natives.every(({ name }) => TYPE_TEST.test(name)) && links.every((link) => runsIdly(link.goal));
}

function passesIn(solver: Solver, goal: Goal, call: Atom): boolean {
  const { bits, objects, all } = goal.values[call.inputs[0].id];
  if (bits & B.FUNCTION || all & B.MEMBERS & ~B.FUNCTION) return false;
  // Nothing is known of the argument, so it may come from a getter that must still run.
  if (covers(goal.values[call.inputs[2].id], UNKNOWN)) return false;
  if (objects.every(({ code }) => code && isHelper(code))) return isIdle(solver, goal, call);
  const isNodes = objects.every(({ native }) => native && NODE_ASSERTION.test(native.name));
  return isNodes && outcomesOf(goal.values[call.inputs[2].id], 'truthy').bits === B.TRUE;
}

function alwaysPasses(solver: Solver, code: SsaFunction, copies: readonly Atom[]): boolean {
  const visits = copies.flatMap((call) => goalsReaching(solver, code, call).map((goal) => ({ goal, call })));
  return visits.length > 0 && visits.every(({ goal, call }) => passesIn(solver, goal, call));
}

function assertionsIn(solutions: Solutions, code: SsaFunction): Assertion[] {
  const { proof } = solutions;
  if (goalsOf(proof, code).length === 0) return [];
  // A call has a copy for each outcome of its test, and for each way through a `finally` block.
  const calls = new Map<string, Atom[]>();
  for (const atom of code.code) {
    if (!is(atom, 'call') || atom.op.mode !== 'call' || atom.op.spreads || atom.inputs.length < 3) continue;
    if (code.module.file.text[atom.end - 1] !== ')') continue;
    const key = `${atom.start} ${atom.end}`;
    calls.set(key, [...(calls.get(key) ?? []), atom]);
  }
  return [...calls.values()]
    .filter((copies) => alwaysPasses(proof, code, copies))
    .map((copies) => ({
      ...placeOf(code.module, copies[0]),
      test: 'assertion',
      outcome: true,
      removable: alwaysPasses(solutions.portable, code, copies),
      reason: 'nothing that it is given here makes it throw',
    }));
}

export function findAssertions(solutions: Solutions, modules: readonly SsaModule[]): Assertion[] {
  return modules.flatMap(({ functions }) => functions.flatMap((code) => assertionsIn(solutions, code))).sort(byPlace);
}
