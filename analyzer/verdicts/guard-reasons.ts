// Says why a test always goes one way.
import { B, ofBits, valueOf, type Solver, type Value } from '../solver/index.js';
import { is, type Condition, type Instruction, type SsaFunction } from '../ssa/form.js';
import { describeKinds, KIND_BITS, kindsIn } from './kinds.js';
import { encloses, quote } from './source.js';

const MAX_LISTED = 4;

const CONSTANTS: readonly [bits: number, words: string][] = [
  [B.UNDEFINEDS, 'undefined'],
  [B.NULLS, 'null'],
  [B.TRUE, 'true'],
  [B.FALSE, 'false'],
  [B.ZERO, '0'],
  [B.NAN, 'NaN'],
  [B.EMPTY_TEXT, '""'],
];

/** Parts of a kind, the narrower first. */
const RANGES: readonly [bits: number, words: string][] = [
  [B.FULL_TEXT, 'a string that is not empty'],
  [B.NATURAL, 'a positive number'],
  [B.COUNT, 'a number that is not negative'],
  [B.NUMBER & ~(B.ZERO | B.NAN), 'a number other than 0 and NaN'],
];

/** The values one by one, if they are few and each has a name. */
function listOf({ bits, literals, objects }: Value): string | undefined {
  const named = CONSTANTS.filter(([some]) => bits & some);
  const others = named.reduce((rest, [some]) => rest & ~some, bits & B.MEMBERS);
  if (others || objects.length > 0 || literals.some((literal) => typeof literal === 'symbol')) return undefined;
  const written = literals.map((literal) => (typeof literal === 'string' ? JSON.stringify(literal) : String(literal)));
  const all = [...written, ...named.map(([, words]) => words)];
  return all.length > 0 && all.length <= MAX_LISTED ? all.join(' or ') : undefined;
}

/** What a test wants to know of a value. */
type Question = 'presence' | 'kind' | 'truth' | 'value';

/** "always a number", "never null". Undefined if nothing can be said that bears on the question. */
function factOf(value: Value, question: Question): string | undefined {
  const members = value.all & B.MEMBERS;
  if (members === 0) return undefined;
  const isDetailed = question === 'truth' || question === 'value';
  const detail = isDetailed && (listOf(value) ?? RANGES.find(([bits]) => !(members & ~bits))?.[1]);
  if (detail) return `always ${detail}`;
  if (question === 'truth' && members & B.PRESENT_PRIMITIVES)
    return members & B.FALSY & ~B.BIGINT ? 'always falsy' : 'never falsy';
  const kinds = kindsIn(value);
  if (kinds[0] !== 'unknown' && kinds.length <= MAX_LISTED) return `always ${describeKinds(value)}`;
  const absent = KIND_BITS.reduce((all, kind) => (members & kind ? all : all | kind), 0);
  const never = question === 'presence' ? absent & B.NULLISH : absent;
  return never ? `never ${describeKinds(ofBits(never))}` : undefined;
}

export class Reasons {
  constructor(
    private readonly solver: Solver,
    private readonly code: SsaFunction,
    private readonly condition: Condition,
  ) {}

  why(outcome: boolean): string {
    const { subject, test } = this.condition;
    if (test === 'default') return 'a value is always given, so the default is never used';
    if (!subject) return `its parts make it always ${outcome}`;
    return this.causeOf(subject) ?? 'no value that comes here makes it go the other way';
  }

  private causeOf(subject: Instruction): string | undefined {
    const { condition } = this;
    const { op, inputs } = subject;
    const gives = valueOf(this.solver, this.code, subject).all & B.MEMBERS;
    if (condition.test === 'nullish') return this.describe(subject, 'presence');
    if (!encloses(condition, subject) || gives & ~B.BOOLEAN) return this.describe(subject, 'truth');
    if (op.kind === 'instanceof' || op.kind === 'has')
      return `${gives & B.TRUE ? 'every' : 'no'} value that comes here ${op.kind === 'has' ? 'has that property' : 'is such an instance'}`;
    if (op.kind === 'unary') return this.causeOf(inputs[0]);
    if (op.kind === 'binary') return this.compare(inputs);
    if (op.kind !== 'call') return this.describe(subject, 'truth');
    const argument = inputs.length === 3 ? this.describe(inputs[2], 'kind') : undefined;
    return `the function gives no other result${argument ? ` here, where ${argument}` : ''}`;
  }

  /** Of two operands, the one that is written out goes without saying. */
  private compare(operands: readonly Instruction[]): string | undefined {
    const isSpelt = (operand: Instruction): boolean =>
      (is(operand.root, 'constant') && encloses(this.condition, operand.root)) ||
      (is(operand.root, 'readGlobal') && /^(?:Infinity|NaN|undefined)$/.test(operand.root.op.name));
    const varying = operands.filter((operand) => !isSpelt(operand));
    const asksForNothing = operands.some(
      (it) => isSpelt(it) && !(valueOf(this.solver, this.code, it).all & B.PRESENT_PRIMITIVES),
    );
    const facts = varying.map((operand) =>
      is(operand, 'typeof') && encloses(this.condition, operand)
        ? this.describe(operand.inputs[0], 'kind')
        : this.describe(operand, asksForNothing ? 'presence' : 'value'),
    );
    if (facts.length === 0) return 'it compares two constants';
    return facts.includes(undefined) ? undefined : facts.join(', and ');
  }

  private describe(topic: Instruction, question: Question): string | undefined {
    const { solver, code, condition } = this;
    const value = valueOf(solver, code, topic);
    const fact = factOf(value, question);
    const mention = code.mentions.find((it) => it.value === topic && encloses(condition, it));
    const span = mention ?? (encloses(condition, topic) ? topic : undefined);
    const isNarrowed = topic.root !== topic && factOf(valueOf(solver, code, topic.root), question) !== fact;
    return (
      fact &&
      `${span ? quote(code.module, span) : 'the value'} is ${fact}${isNarrowed ? ' after the code before it' : ''}`
    );
  }
}
