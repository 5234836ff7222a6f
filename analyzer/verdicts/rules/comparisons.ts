// Comparisons that can never be true, and switches that miss a case. A test that only this program's callers make
// needless is no fault, and is for `guards` to list.
import type { Atom } from '../../clauses/clause.js';
import {
  atomAt,
  B,
  goalsReaching,
  isOnly,
  NOTHING,
  textsOf,
  union,
  valueOf,
  type Goal,
  type Value,
} from '../../solver/index.js';
import { is, type InstructionOf, type SsaFunction, type Switch } from '../../ssa/form.js';
import { declarationOf } from '../beliefs/declared.js';
import { describeKinds } from '../kinds.js';
import { placeOf, quote } from '../source.js';
import { traceTo } from '../traces/routes.js';
import type { Fault, Scene } from './fault.js';
import { slipFor, suggesting } from './spellings.js';

type Comparing = InstructionOf<'binary'>;
type Problem = Pick<Fault, 'message' | 'trace'>;

const TYPE_NAMES = B.TYPEOF.map(([name]) => name);
const KINDS = [B.STRING, B.NUMBER, B.BOOLEAN];
/** A switch that picks a few cases out of many means to, so it must handle this many for each that it misses. */
const CASES_FOR_EACH_MISSED = 2;

/** Whether the kind of a value follows from the operation that gives it, whoever calls the function. */
const hasOwnKind = (goals: readonly Goal[], { root: { op, id } }: Atom): boolean =>
  op.kind === 'call'
    ? goals.every(({ activities }) => activities?.get(id)?.links.length === 0)
    : /^(?:unary|template|typeof|instanceof)$/.test(op.kind) || (op.kind === 'load' && op.name === 'length');

function neverEqual({ solver }: Scene, code: SsaFunction, atom: Comparing, side: number): Problem | undefined {
  const [{ op, start }, other] = [atom.inputs[side], atom.inputs[1 - side]];
  // Only what is spelt in the comparison itself counts. A named constant may be a setting.
  if (start < atom.start) return undefined;
  const isStrict = atom.op.operator.length === 3;
  const text = (index: number): string => quote(code.module, atom.op.operands[index] ?? atom.inputs[index]);
  if (isStrict && (op.kind === 'object' || op.kind === 'array' || op.kind === 'regexp'))
    return { message: `${text(side)} is a new object, which is equal to nothing else` };
  if (op.kind !== 'constant' || op.value === undefined || op.value === null) return undefined;
  if (Number.isNaN(op.value)) return { message: 'nothing is equal to NaN. Use Number.isNaN' };
  // Old engines have further type names, so only a near miss is a fault.
  if (is(other.root, 'typeof') && typeof op.value === 'string' && !TYPE_NAMES.includes(op.value)) {
    const meant = TYPE_NAMES.find((name) => name === String(op.value).toLowerCase()) ?? slipFor(op.value, TYPE_NAMES);
    if (meant || op.value === 'array' || op.value === 'null')
      return { message: suggesting(`typeof never gives ${text(side)}`, meant && `'${meant}'`) };
  }
  if (!isStrict || !hasOwnKind(goalsReaching(solver, code, atom), other)) return undefined;
  const [constant, value] = [valueOf(solver, code, atom.inputs[side]), valueOf(solver, code, other)];
  const kind = value === NOTHING || constant === NOTHING ? undefined : KINDS.find((bits) => isOnly(value, bits));
  if (!kind || constant.all & kind) return undefined;
  return { message: `${text(1 - side)} is ${describeKinds(value)}, and never equal to ${describeKinds(constant)}` };
}

const isNoNumber = (value: Value): boolean =>
  value !== NOTHING && (textsOf(value)?.every((text) => Number.isNaN(Number(text))) ?? false);

function neverOrdered(
  { solver, tracer }: Scene,
  code: SsaFunction,
  atom: Comparing,
  side: number,
): Problem | undefined {
  const [operand, other] = [atom.inputs[side], atom.inputs[1 - side]];
  if (!isNoNumber(valueOf(solver, code, operand)) || !isOnly(valueOf(solver, code, other), B.NUMBER)) return undefined;
  const [goal] = goalsReaching(solver, code, atom).filter(({ values }) => values[operand.id] !== NOTHING);
  return (
    goal && {
      message: `${quote(code.module, atom.op.operands[side])} is a string that spells no number, so comparing it with a number is always false`,
      trace: () => traceTo(solver, tracer.trace(goal, operand, B.STRING)),
    }
  );
}

/** `a === /x/.test(a)`: neither side is a constant, and each has a kind of its own. */
function neverAlike({ solver }: Scene, code: SsaFunction, atom: Comparing): Problem | undefined {
  if (atom.op.operator.length < 3 || atom.inputs.some(({ root }) => root.kind === 'constant')) return undefined;
  const isFixed = (input: Atom): boolean =>
    hasOwnKind(goalsReaching(solver, code, atom), input) ||
    (is(input, 'load') &&
      valueOf(solver, code, input.inputs[0]).objects.some((one) => declarationOf(one)?.authority === 'host'));
  if (
    !atom.inputs.every(({ kind }) => /^(?:call|load|unary|typeof|template)$/.test(kind)) ||
    !atom.inputs.every(isFixed)
  )
    return undefined;
  const [left, right] = atom.inputs.map((input) => valueOf(solver, code, input));
  const [one, other] = [left, right].map((value) => value !== NOTHING && KINDS.find((bits) => isOnly(value, bits)));
  if (!one || !other || one === other) return undefined;
  return {
    message: `${quote(code.module, atom.op.operands[0])} is ${describeKinds(left)}, and never equal to ${describeKinds(right)}`,
  };
}

export function checkComparison(scene: Scene, code: SsaFunction, atom: Comparing): Fault | undefined {
  const { operator } = atom.op;
  const isOrder = operator === '<' || operator === '>' || operator === '<=' || operator === '>=';
  if (!isOrder && operator[0] !== '=' && operator[0] !== '!') return undefined;
  const check = isOrder ? neverOrdered : neverEqual;
  const problem =
    check(scene, code, atom, 1) ?? check(scene, code, atom, 0) ?? (isOrder ? undefined : neverAlike(scene, code, atom));
  return problem && { rule: 'impossible-comparison', severity: 'warning', module: code.module, span: atom, ...problem };
}

/** Whether the function does nothing more once no case has matched. Code after the switch may be its default. */
function endsUnanswered({ code }: SsaFunction, unmatched: Atom): boolean {
  for (let position = unmatched.id; ; position++) {
    const { op } = code[position];
    if (op.kind === 'return') return op.implicit;
    if (op.kind === 'jump' && op.target.first > position) position = op.target.first - 1;
    else if (op.kind !== 'filter' && op.kind !== 'phi' && op.kind !== 'constant') return false;
  }
}

export function checkSwitch({ solver }: Scene, code: SsaFunction, choice: Switch): Fault | undefined {
  const { discriminant, unmatched, cases } = choice;
  const tag = discriminant.root;
  if (!is(tag, 'load') || typeof tag.op.name !== 'string' || unmatched.id < 0) return undefined;
  const goals = goalsReaching(solver, code, unmatched);
  const missed = textsOf(goals.reduce((all, { values }) => union(all, values[unmatched.id]), NOTHING));
  if (!missed?.length || cases.length < missed.length * CASES_FOR_EACH_MISSED || !endsUnanswered(code, unmatched))
    return undefined;
  const { name } = tag.op;
  const member = valueOf(solver, code, tag.inputs[0]).objects.find(({ fields }) => {
    const texts = textsOf(fields.get(name)?.value ?? NOTHING);
    return texts?.length === 1 && missed.includes(texts[0]);
  });
  const made = member && atomAt(solver, member.maker.base + member.position);
  if (!made) return undefined;
  return {
    rule: 'missing-case',
    severity: 'warning',
    module: code.module,
    span: choice,
    message: `the switch has no case for ${missed.map((text) => JSON.stringify(text)).join(' or ')}, and no default`,
    trace: () => [
      { ...placeOf(made.goal.clause.code.module, made.atom), message: `an object with that ${name} is made here` },
    ],
  };
}
