// Repairs for an operand of which only some members suit its use.
import { ts } from 'ts-morph';
import { alternatives, union } from '../../../analyzer/types/algebra/build.js';
import type { Alternative } from '../../../analyzer/types/algebra/model.js';
import { alternativesOf, NULLISH, OPEN, presentAlternativesOf } from '../source/compiler-types.js';
import { bare } from '../source/nodes.js';
import type { Session } from '../source/session.js';
import { assertPresent } from '../ts/notation.js';

const NUMERIC = ts.TypeFlags.NumberLike | ts.TypeFlags.BigIntLike;

/** Asserts that a value is neither null nor undefined. */
export function dropNullish(session: Session, operand: ts.Expression): boolean {
  const type = session.checker.getTypeAtLocation(operand);
  if (session.inferred.canFail(operand) || !alternativesOf(type).some(({ flags }) => flags & NULLISH)) return false;
  const present = presentAlternativesOf(type);
  if (present.length === 0) return false;
  if (session.notation.form === 'ts' && !alternativesOf(type).some(({ flags }) => flags & ts.TypeFlags.Void)) {
    return session.once(operand, 'assert', '', () => assertPresent(session.compilation.draftOf(operand), operand));
  }
  const name = bare(operand).getText();
  const byName = /^[\w$.]+$/.test(name) ? `NonNullable<typeof ${name}>` : undefined;
  const spelled = session.spell([type.getNonNullableType()], operand);
  return session.cast(operand, spelled) || castToInferred(session, operand) || session.cast(operand, byName);
}

/** Casts to the members that suit. */
export function narrow(session: Session, operand: ts.Expression, suits: (member: ts.Type) => unknown): boolean {
  const { checker } = session;
  const type = checker.getTypeAtLocation(operand);
  const present = presentAlternativesOf(type);
  const kept = present.filter(suits);
  if (kept.length === 0 || type.flags & OPEN || session.inferred.canFail(operand)) return false;
  if (kept.length === present.length) return dropNullish(session, operand);
  return session.cast(operand, session.spell(kept, operand));
}

/** Casts to what the analysis found there, less null, undefined and the members that do not suit. */
export function castToInferred(
  session: Session,
  operand: ts.Expression,
  suits: (member: Alternative) => unknown = () => true,
): boolean {
  const type = session.inferred.expression(operand);
  if (!type || session.inferred.canFail(operand)) return false;
  const isPresent = (it: Alternative): boolean =>
    it.kind !== 'primitive' || !['null', 'undefined', 'void'].includes(it.name);
  return session.cast(operand, session.write(union(alternatives(type).filter(isPresent).filter(suits)), operand));
}

export function hasFlags(flags: ts.TypeFlags): (type: ts.Type) => boolean {
  return (type) => Boolean(type.flags & flags);
}

/** For the operands of arithmetic and of comparisons. */
export function toNumber(session: Session, operand: ts.Expression): boolean {
  const type = session.checker.getTypeAtLocation(operand);
  if (type.flags & (NUMERIC | ts.TypeFlags.Any) || alternativesOf(type).every(hasFlags(NUMERIC))) return false;
  const isUnknown = type.flags & (ts.TypeFlags.Unknown | ts.TypeFlags.TypeParameter);
  const mayBeNumber = isUnknown || alternativesOf(type).some(hasFlags(ts.TypeFlags.NumberLike));
  if (presentAlternativesOf(type).every(hasFlags(NUMERIC))) return dropNullish(session, operand);
  return Boolean(mayBeNumber) && !session.inferred.canFail(operand) && session.cast(operand, 'number');
}

/** For an operand that the compiler knows too little of to narrow. */
export function toKind(session: Session, operand: ts.Expression, flags: ts.TypeFlags, name: string): boolean {
  const type = session.checker.getTypeAtLocation(operand).getNonNullableType();
  const isOpen = type.flags & (ts.TypeFlags.Unknown | ts.TypeFlags.Instantiable | flags) || type.isIntersection();
  return Boolean(isOpen) && !session.inferred.canFail(operand) && session.cast(operand, name);
}
