// What a hand-written test asks, and of which value.
import type { Atom } from '../../clauses/clause.js';
import { is, type Block, type SsaFunction } from '../../ssa/form.js';
import { isNullish } from './paths.js';

export interface Question {
  readonly subject: Atom;
  /** `truth` also fails for 0 and the empty string. `function` and `object` are asked with `typeof`. */
  readonly asks: 'truth' | 'presence' | 'function' | 'object';
}

const TYPE_QUESTIONS = new Map<unknown, Question['asks']>([
  ['undefined', 'presence'],
  ['function', 'function'],
  ['object', 'object'],
]);

export const isEquality = ({ op }: Atom): boolean => op.kind === 'binary' && /^[=!]=/.test(op.operator);

function questionIn(comparison: Atom): Question | undefined {
  for (const side of [0, 1]) {
    const [subject, other] = [comparison.inputs[side], comparison.inputs[1 - side].root];
    if (other.kind === 'constant' && isNullish(other)) return { subject, asks: 'presence' };
    const asks = is(other, 'constant') && is(subject.root, 'typeof') ? TYPE_QUESTIONS.get(other.op.value) : undefined;
    if (asks) return { subject: subject.root.inputs[0], asks };
  }
  return undefined;
}

/** What a branch asks, if it is whether a value is there. */
export function questionOf({ op, inputs }: Atom): Question | undefined {
  let [subject] = inputs;
  if (op.kind !== 'branch' || !subject) return undefined;
  if (op.test !== 'truthy') return { subject, asks: 'presence' };
  while (is(subject.root, 'unary') && subject.root.op.operator === '!') [subject] = subject.root.inputs;
  if (isEquality(subject.root)) return questionIn(subject.root);
  const { root } = subject;
  const callee = is(root, 'call') && root.inputs.length === 3 ? root.inputs[0].root.op : undefined;
  const name = callee?.kind === 'load' ? callee.name : callee?.kind === 'readCell' ? callee.cell.name : undefined;
  return typeof name === 'string' && /^is(?:Undefined|Nil|Null|Defined)/.test(name)
    ? { subject: root.inputs[2], asks: 'presence' }
    : { subject, asks: 'truth' };
}

/** The first atom that does any work, from the start of a block on. */
function firstWorkFrom({ code }: SsaFunction, { first }: Block): Atom {
  for (let position = first; ; position++) {
    const { op } = code[position];
    if (op.kind === 'jump' && op.target.first > position) position = op.target.first - 1;
    else if (op.kind !== 'filter' && op.kind !== 'phi' && op.kind !== 'constant') return code[position];
  }
}

/** The lowering also branches on what a small function returns and on what an assertion is given, which nobody has written. */
export function isHandWritten(code: SsaFunction, { op }: Atom): boolean {
  if (op.kind !== 'branch') return false;
  const [yes, no] = [op.yes, op.no].map((arm) => firstWorkFrom(code, arm));
  return (
    yes === no ||
    yes.kind !== no.kind ||
    yes.start !== no.start ||
    yes.end !== no.end ||
    !/^(?:return|call)$/.test(yes.kind)
  );
}
