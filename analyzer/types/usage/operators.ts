// What operators suggest of their operands.
import type { Atom } from '../../clauses/clause.js';
import { B } from '../../solver/index.js';
import { is, type InstructionOf } from '../../ssa/form.js';
import { NUMBER, STRING } from '../algebra/build.js';
import { Strength, type Point } from './evidence.js';
import { compareWith } from './tests.js';
import type { Walk } from './walk.js';

function wantNumber({ evidence }: Walk, point: Point, strength: Strength): void {
  evidence.want(NUMBER, strength, point);
  evidence.refuseMissing(point);
}

function add(walk: Walk, point: Point, sum: Atom, otherKinds: number): void {
  if (otherKinds & B.STRING && !(otherKinds & B.NUMBER)) return walk.evidence.want(STRING, Strength.Weak, point);
  if (otherKinds & B.NUMBER && !(otherKinds & B.STRING)) return wantNumber(walk, point, Strength.Fair);
  // The sum is of the kind of its operands, so its uses speak for them.
  walk.evidence.want(walk.knowledge.addend, Strength.Weak, point);
  walk.next(point, sum, point.kinds & ~B.NULLISH);
}

function useInBinary(walk: Walk, point: Point, user: InstructionOf<'binary'>): void {
  const { operator } = user.op;
  const other = user.inputs[user.inputs[0] === point.atom ? 1 : 0];
  const otherKinds = walk.flow.kindsAt(point.code, other);
  if (operator === '+')
    return user.op.step ? wantNumber(walk, point, Strength.Strong) : add(walk, point, user, otherKinds);
  if (operator[0] === '=' || operator[0] === '!') {
    if (is(other.root, 'constant')) return compareWith(walk, point, user, other.root.op.value);
    if (otherKinds !== 0 && (otherKinds & ~B.UNDEFINEDS) === 0) return compareWith(walk, point, user, undefined);
    return walk.meet(point, walk.flow.seenAt(point.code, other), Strength.Weak);
  }
  if (!/^[<>]=?$/.test(operator)) {
    const isBig = otherKinds === B.BIGINT;
    if (isBig) return walk.meet(point, walk.flow.seenAt(point.code, other), Strength.Strong);
    // `x | 0` and `x >>> 0` turn a missing value into zero.
    const converts = /^(?:\||>>>?)$/.test(operator) && is(other, 'constant');
    return converts ? walk.evidence.want(NUMBER, Strength.Fair, point) : wantNumber(walk, point, Strength.Strong);
  }
  const isText = otherKinds & B.STRING && !(otherKinds & B.NUMBER);
  if (isText || !(otherKinds & B.STRING)) walk.evidence.want(isText ? STRING : NUMBER, Strength.Fair, point);
  else walk.evidence.want(walk.knowledge.comparable, Strength.Weak, point);
}

export function useInOperator(walk: Walk, point: Point, user: Atom): void {
  const { evidence } = walk;
  if (is(user, 'binary')) return useInBinary(walk, point, user);
  if (!is(user, 'unary')) return evidence.want(STRING, Strength.Weak, point);
  if (user.op.operator !== '!')
    return wantNumber(walk, point, user.op.operator === '+' ? Strength.Fair : Strength.Strong);
  evidence.truthTested = true;
  evidence.isLeftAsFlag ||= (point.kinds & B.TRUE) !== 0 && !(point.kinds & (B.STRING | B.ARRAY));
  if (point.kinds & B.UNDEFINEDS) evidence.allowed |= B.UNDEFINED;
}
