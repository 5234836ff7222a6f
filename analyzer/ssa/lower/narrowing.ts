// What a test tells of the values that it was made from. Each gets a new version, filtered by the test.
import { is, type Instruction, type Span } from '../form.js';
import type { Lowering } from './lowering.js';
import type { Comparison, Test } from '../operations.js';
import { isEquality } from '../syntax.js';

export const TRUTHY: Test = { kind: 'truthy' };
export const NULLISH: Test = { kind: 'nullish' };
export const UNDEFINED: Test = { kind: 'undefined' };
const ANYTHING: Test = { kind: 'anything' };
const CALLABLE: Test = { kind: 'callable' };

export const MIRRORED: Record<Comparison, Comparison> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' };
const MAX_PREDICATE_ARGUMENTS = 3;

interface Assumption {
  readonly test: Test;
  readonly holds: boolean;
  readonly other?: Instruction;
  readonly span: Span;
}

function filter(l: Lowering, value: Instruction, { test, holds, other, span }: Assumption): Instruction {
  const version = l.emit({ kind: 'filter', test, holds }, other ? [value, other] : [value], span);
  version.root = value.root;
  version.present = value.present || (test === NULLISH ? !holds : holds && (test === TRUTHY || test === CALLABLE));
  return version;
}

/** Replaces every version of a value that a slot holds. Returns the new version, if a slot holds one. */
function replaceVersions(l: Lowering, value: Instruction, assumption: Assumption): Instruction | undefined {
  const { root } = value;
  const { versions } = l;
  if ((is(root, 'load') || is(root, 'readCell')) && root.op.access) {
    const { slot } = root.op.access;
    if (!versions[slot] || versions[slot] === root.op.known) versions[slot] = value;
  }
  let before: Instruction | undefined;
  let after: Instruction | undefined;
  for (let slot = 0; slot < versions.length; slot++) {
    const version = versions[slot];
    if (version === undefined || version.root !== root) continue;
    if (version !== before) after = filter(l, (before = version), assumption);
    versions[slot] = after;
  }
  return after;
}

/** Narrows a value alone, and returns its new version. */
export function narrow(l: Lowering, value: Instruction, test: Test, holds: boolean, span: Span): Instruction {
  const assumption = { test, holds, span };
  return replaceVersions(l, value, assumption) ?? filter(l, value, assumption);
}

/** After an operation that throws on null and undefined, its operand is neither. */
export function assumePresent(l: Lowering, value: Instruction, span: Span): void {
  if (!value.present) replaceVersions(l, value, { test: NULLISH, holds: false, span });
}

export function assumeCallable(l: Lowering, value: Instruction, span: Span): void {
  if (!value.present) replaceVersions(l, value, { test: CALLABLE, holds: true, span });
}

/** After `const [q, r] = pair`, what is learnt of the pair from `q` holds for `r`. */
function narrowSiblings(l: Lowering, source: Instruction, assumption: Assumption): void {
  const whole = source.inputs[0];
  let narrowed: Instruction | undefined;
  for (const version of new Set(l.versions)) {
    const part = version?.root;
    if (!part || part === source || part.op.kind !== source.op.kind || part.inputs[0] !== whole || !isPatternPart(part))
      continue;
    narrowed ??= filter(l, whole, assumption);
    replaceVersions(l, part, {
      test: { kind: 'sibling', source: part },
      holds: true,
      other: narrowed,
      span: assumption.span,
    });
  }
}

const isPatternPart = (value: Instruction): boolean =>
  (is(value, 'unpack') && !value.op.rest) || (is(value, 'load') && value.op.at.start === value.start);

/** Narrows what a value was computed from. */
function narrowSource(l: Lowering, source: Instruction, assumption: Assumption): void {
  const via = (input: number): Assumption => ({
    ...assumption,
    test: { kind: 'via', source, input, inner: assumption.test },
  });
  if (is(source, 'typeof')) {
    if (assumption.test.kind === 'equal') constrain(l, source.inputs[0], via(0));
  } else if ((is(source, 'load') && source.op.name !== undefined) || (is(source, 'unpack') && !source.op.rest)) {
    if (assumption.test.kind === 'compare' || assumption.test.kind === 'instance') return;
    replaceVersions(l, source.inputs[0], via(0));
    if (isPatternPart(source)) narrowSiblings(l, source, via(0));
  } else if (is(source, 'call') && source.op.mode === 'call' && !source.op.spreads) {
    if (assumption.test !== TRUTHY && assumption.test !== ANYTHING && assumption.test.kind !== 'equal') return;
    const end = Math.min(source.inputs.length, 2 + MAX_PREDICATE_ARGUMENTS);
    const callee = source.inputs[0].root;
    const first = is(callee, 'load') && callee.op.name === 'hasOwnProperty' ? 1 : 2;
    for (let input = first; input < end; input++) replaceVersions(l, source.inputs[input], via(input));
  }
}

/** After a call has returned, its arguments are among those for which it can. */
export function assumeReturned(l: Lowering, call: Instruction, span: Span): void {
  narrowSource(l, call, { test: ANYTHING, holds: true, span });
}

function constrain(l: Lowering, value: Instruction, assumption: Assumption): void {
  if (is(value, 'constant')) return;
  replaceVersions(l, value, assumption);
  narrowSource(l, value.root, assumption);
}

/** Only comparisons that can show an index to be in range are worth a version. */
const boundsAnIndex = ({ root }: Instruction): boolean =>
  (is(root, 'constant') && typeof root.op.value === 'number' && Math.abs(root.op.value) <= 1) ||
  (is(root, 'load') && root.op.name === 'length') ||
  (is(root, 'binary') && root.op.operator === '-' && is(root.inputs[0].root, 'load'));

export const pairOf = (object: Instruction, key: Instruction): string => `${object.root.id} ${key.root.id}`;

/** `object.hasOwnProperty(key)`, `hasOwn(object, key)` and their like all end in the object and the key. */
function rememberPair(l: Lowering, call: Instruction): void {
  const [object, key] = call.inputs.slice(-2);
  if (!l.frame.reads.has('') || is(key, 'constant') || is(object, 'constant')) return;
  const pair = pairOf(object, key);
  if (!l.pairSlots.has(pair)) l.pairSlots.set(pair, l.newSlot());
  l.versions[l.pairSlots.get(pair)!] = call;
}

function assumeOperands(l: Lowering, source: Instruction, holds: boolean, span: Span): void {
  const [left, right] = source.inputs;
  if (holds && is(source, 'call') && source.op.mode === 'call' && !source.op.spreads && source.inputs.length > 2)
    rememberPair(l, source);
  if (is(source, 'unary') && source.op.operator === '!') {
    assume(l, left, TRUTHY, !holds, span);
  } else if (is(source, 'instanceof')) {
    constrain(l, left, { test: { kind: 'instance' }, holds, other: right, span });
  } else if (is(source, 'has') && typeof source.op.name === 'string') {
    replaceVersions(l, left, { test: { kind: 'has', name: source.op.name, source }, holds, span });
  } else if (is(source, 'binary')) {
    const { operator } = source.op;
    if (isEquality(operator)) {
      const test: Test = { kind: 'equal', strict: operator.length === 3 };
      const equal = holds === (operator[0] === '=');
      constrain(l, left, { test, holds: equal, other: right, span });
      constrain(l, right, { test, holds: equal, other: left, span });
    } else if (operator in MIRRORED) {
      const comparison = operator as Comparison;
      if (boundsAnIndex(right))
        replaceVersions(l, left, { test: { kind: 'compare', operator: comparison }, holds, other: right, span });
      if (boundsAnIndex(left))
        replaceVersions(l, right, {
          test: { kind: 'compare', operator: MIRRORED[comparison] },
          holds,
          other: left,
          span,
        });
    }
  }
}

/** Narrows a value and all that the outcome of its test reveals. Returns the value's new version if a slot holds it. */
export function assume(
  l: Lowering,
  value: Instruction,
  test: Test,
  holds: boolean,
  span: Span,
): Instruction | undefined {
  const assumption = { test, holds, span };
  const version = replaceVersions(l, value, assumption);
  narrowSource(l, value.root, assumption);
  if (test === TRUTHY) assumeOperands(l, value.root, holds, span);
  return version;
}
