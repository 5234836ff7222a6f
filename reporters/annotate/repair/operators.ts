// Repairs for the operands of operators.
import { ts } from 'ts-morph';
import { declarationOf, presentAlternativesOf } from '../source/compiler-types.js';
import { annotationOf, isAccess, isWritten, outer } from '../source/nodes.js';
import type { Session } from '../source/session.js';
import { asMember } from '../source/type-text.js';
import { castToInferred, hasFlags, narrow, toNumber } from './narrow.js';
import { widenDeclaration } from './assignments.js';

/** `+` and the comparisons want two numbers or two strings. */
export function repairOperands(session: Session, node: ts.Node): boolean {
  if (!ts.isBinaryExpression(node)) return false;
  const operands = [node.left, node.right];
  const isString = hasFlags(ts.TypeFlags.StringLike);
  const membersAt = (operand: ts.Expression): ts.Type[] =>
    presentAlternativesOf(session.checker.getTypeAtLocation(operand));
  const hasText = operands.some((operand) => membersAt(operand).every(isString));
  if (!hasText && operands.filter((operand) => toNumber(session, operand)).length > 0) return true;
  return operands.filter((operand) => narrow(session, operand, isString)).length > 0;
}

/** The compiler holds that two sides cannot be equal. The code tests for it, so the subject may be either. */
export function repairComparison(session: Session, node: ts.Node): boolean {
  const { checker } = session;
  const isCase = ts.isCaseClause(node.parent);
  if (!isCase && !ts.isBinaryExpression(node)) return false;
  const sides =
    ts.isBinaryExpression(node) && !isCase
      ? [node.left, node.right]
      : [(node.parent as ts.CaseClause).parent.parent.expression, node];
  const [subject, other] = ts.isLiteralExpression(sides[0]) ? sides.toReversed() : sides;
  if (ts.isTypeOfExpression(subject) || session.inferred.canFail(node as ts.Expression)) return false;
  const types = [subject, other].map((side) => checker.getBaseTypeOfLiteralType(checker.getTypeAtLocation(side)));
  const texts = new Set(types.map((type) => session.spell([type], node)));
  if (texts.has(undefined)) return false;
  return session.cast(subject as ts.Expression, [...texts].map((text) => asMember(text as string)).join(' | '));
}

/** A generated member that the code deletes, or assigns though it was thought fixed. */
export function repairModifier(session: Session, node: ts.Node): boolean {
  const access = isAccess(node) ? node : node.parent;
  const member = isAccess(access) ? declarationOf(session.checker, access) : undefined;
  if (!member || !session.compilation.isGenerated(member) || !annotationOf(member)) return false;
  const { name } = member as ts.PropertySignature;
  const draft = session.compilation.draftOf(member);
  if (isWritten(access))
    return session.once(member, 'writable', '', () => draft.replace(member.getStart(), name.getStart(), ''));
  return session.once(member, 'optional', '', () => draft.insert(name.end, '?'));
}

export function repairIterable(session: Session, operand: ts.Expression): boolean {
  const { checker } = session;
  const isIterable = (type: ts.Type): boolean =>
    checker.getPropertiesOfType(checker.getApparentType(type)).some(({ name }) => name.startsWith('__@iterator'));
  return narrow(session, operand, isIterable) || castToInferred(session, operand);
}

/** The code tests a primitive for a class, so it expects instances too. */
export function repairInstanceTest(session: Session, operand: ts.Expression): boolean {
  const { checker } = session;
  const test = outer(operand).parent;
  if (!ts.isBinaryExpression(test)) return false;
  const instance = checker.getTypeAtLocation(test.right).getConstructSignatures()[0]?.getReturnType();
  const text = instance && session.spell([checker.getTypeAtLocation(operand), instance], operand);
  return (
    (instance && widenDeclaration(session, declarationOf(checker, operand), instance)) || session.cast(operand, text)
  );
}
