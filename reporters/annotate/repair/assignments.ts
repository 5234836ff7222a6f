// Repairs for a value that does not fit the place that it goes to.
import { ts } from 'ts-morph';
import { declarationOf, alternativesOf, OPEN, overlaps, presentAlternativesOf } from '../source/compiler-types.js';
import {
  annotationOf,
  bare,
  isAccess,
  isAssignment,
  isFunctionValue,
  isWritten,
  outer,
  resultAnnotationOf,
  writtenParameters,
} from '../source/nodes.js';
import type { Session } from '../source/session.js';
import { asMember, shortest } from '../source/type-text.js';
import { annotateVariable } from '../source/variables.js';
import { castToInferred, dropNullish, hasFlags, narrow } from './narrow.js';

/** The compiler points at the name or keyword that takes a value. This gives the value. */
function valueAt(node: ts.Node): ts.Expression | undefined {
  const { parent } = node;
  if (ts.isReturnStatement(node)) return node.expression;
  if (ts.isPropertyAssignment(node) || ts.isVariableDeclaration(node) || ts.isParameter(node)) return node.initializer;
  if (isAssignment(parent) && parent.left === node) return parent.right;
  if ((parent as ts.NamedDeclaration).name === node && !ts.isShorthandPropertyAssignment(parent)) {
    if (ts.isFunctionExpression(parent) || ts.isClassExpression(parent)) return parent;
    if (ts.isMethodDeclaration(parent) && ts.isObjectLiteralExpression(parent.parent)) return parent.parent;
    return (parent as ts.HasExpressionInitializer).initializer;
  }
  return ts.isExpression(node) ? (outer(node) as ts.Expression) : undefined;
}

/** The parameter, variable, member or function whose type a value must have. */
export function destinationOf({ checker }: Session, value: ts.Expression): ts.Node | undefined {
  const { parent } = value;
  if (ts.isCallOrNewExpression(parent)) {
    const declaration = checker.getResolvedSignature(parent)?.declaration;
    const index = parent.arguments?.indexOf(value) ?? -1;
    const parameter =
      declaration && !ts.isJSDocSignature(declaration) ? writtenParameters(declaration)[index] : undefined;
    return parameter?.dotDotDotToken ? undefined : parameter;
  }
  if (isAssignment(parent)) return assignedDeclaration(checker, parent.left);
  if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent)) {
    const owner = checker.getContextualType(parent.parent)?.getNonNullableType();
    return owner?.getProperty(parent.name.getText())?.declarations?.[0];
  }
  if (ts.isReturnStatement(parent)) return ts.findAncestor(parent, ts.isFunctionLike);
  return (parent as ts.HasExpressionInitializer).initializer === value ? parent : undefined;
}

function assignedDeclaration(checker: ts.TypeChecker, target: ts.Expression): ts.Node | undefined {
  const declaration = declarationOf(checker, target);
  // In JavaScript a member is declared by its first assignment.
  return declaration && isAccess(declaration) ? declaration.parent : declaration;
}

/** Lets a declaration hold one more type. */
export function widenDeclaration(session: Session, declaration: ts.Node | undefined, extra: ts.Type): boolean {
  const { checker, compilation } = session;
  if (!declaration || !compilation.owns(declaration)) return false;
  const widened = (type: ts.Type): ts.Type =>
    type.flags & ts.TypeFlags.Object ? checker.getWidenedType(type) : checker.getBaseTypeOfLiteralType(type);
  const isResult = ts.isFunctionLike(declaration) && !ts.isIndexSignatureDeclaration(declaration);
  if (ts.isMethodSignature(declaration)) return false;
  const annotation = isResult ? resultAnnotationOf(declaration) : annotationOf(declaration);
  const present = annotation ? checker.getTypeFromTypeNode(annotation) : checker.getTypeAtLocation(declaration);
  const missing = alternativesOf(extra).filter((member) => !checker.isTypeAssignableTo(member, present));
  const text = session.spell(missing.map(widened), declaration);
  if (annotation || text === undefined) return session.widen(annotation, text);
  if (annotateVariable(session, declaration)) return true;
  const before = session.spell([widened(present)], declaration);
  if (before !== undefined && ts.isPropertyAssignment(declaration))
    return session.cast(declaration.initializer, `${asMember(before)} | ${asMember(text)}`);
  return before !== undefined && session.annotate(declaration, `${asMember(before)} | ${asMember(text)}`);
}

/** An element that is stored into an array widens the array's declaration. */
function widenElements(session: Session, value: ts.Expression, extra: ts.Type): boolean {
  const { parent } = value;
  const target = isAssignment(parent) ? parent.left : ts.isCallExpression(parent) ? parent.expression : undefined;
  const stores =
    target &&
    (ts.isElementAccessExpression(target) ||
      (ts.isPropertyAccessExpression(target) && /^(push|unshift)$/.test(target.name.text)));
  const declaration = stores ? assignedDeclaration(session.checker, target.expression) : undefined;
  if (!declaration || annotateVariable(session, declaration)) return declaration !== undefined;
  const annotation = annotationOf(declaration);
  const text = session.spell([session.checker.getBaseTypeOfLiteralType(extra)], declaration);
  if (!annotation || !ts.isArrayTypeNode(annotation) || text === undefined) return false;
  const { elementType } = annotation;
  if (ts.isParenthesizedTypeNode(elementType)) return session.widen(elementType.type, text);
  return session.annotate(declaration, `(${elementType.getText()} | ${asMember(text)})[]`);
}

/** Names the type of the place, where it is too long to spell. */
function typeOfPlace(value: ts.Expression): string | undefined {
  const { parent } = value;
  const isName = (node: ts.Node): boolean => /^[A-Za-z_$][\w$.]*$/.test(node.getText()) && node.getText() !== 'super';
  if (isAssignment(parent) && isName(parent.left)) return `typeof ${parent.left.getText()}`;
  if (!ts.isCallExpression(parent) || !isName(parent.expression)) return undefined;
  return `Parameters<typeof ${parent.expression.getText()}>[${parent.arguments.indexOf(value)}]`;
}

export function fit(session: Session, value: ts.Expression, target: ts.Type): boolean {
  const { checker, compilation } = session;
  const source = checker.getTypeAtLocation(value);
  const destination = destinationOf(session, value);
  const fits = (member: ts.Type): boolean => checker.isTypeAssignableTo(member, target);
  const written = destination && !ts.isFunctionLike(destination) ? annotationOf(destination) : undefined;
  const isOurs = destination !== undefined && compilation.owns(destination);
  if (isOurs && !written && isAssignment(value.parent) && annotateVariable(session, destination)) return true;
  if (narrow(session, value, fits)) return true;
  const canFail = session.inferred.canFail(value);

  const isObject = presentAlternativesOf(source).some(
    hasFlags(ts.TypeFlags.Object | ts.TypeFlags.Intersection | ts.TypeFlags.TypeParameter),
  );
  const mayHold = Boolean(source.flags & OPEN) || overlaps(checker, source, target);
  const castToTarget = (): boolean => {
    const isHere = written && written.getSourceFile() === value.getSourceFile() && !/[\n\r]/.test(written.getText());
    const text = shortest(
      session.spell([target.getNonNullableType()], value),
      isHere ? written.getText() : undefined,
      typeOfPlace(value),
    );
    return !canFail && session.cast(value, text);
  };
  if (
    (mayHold ||
      (isObject && presentAlternativesOf(target).some(hasFlags(ts.TypeFlags.Object | ts.TypeFlags.Intersection)))) &&
    castToTarget()
  )
    return true;
  if (isOurs && written && !compilation.isGenerated(written) && !isObject) {
    session.once(value, 'contradiction', '', () => {
      const given = checker.typeToString(checker.getBaseTypeOfLiteralType(source));
      compilation.remark(
        value,
        `The comment says ${written.getText()}, but the code gives ${given}. The comment was kept.`,
      );
    });
    return false;
  }
  if (canFail || isFunctionValue(bare(value))) return false;
  return widenDeclaration(session, destination, source) || widenElements(session, value, source);
}

export function repairAssignment(session: Session, node: ts.Node): boolean {
  const { checker } = session;
  const { parent } = node;
  if (ts.isExpression(node) && isWritten(node) && !isAssignment(parent)) {
    return widenDeclaration(session, assignedDeclaration(checker, node), checker.getTypeAtLocation(parent));
  }
  const value = valueAt(node);
  if (!value) return false;
  if (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InKeyword) {
    const kinds = parent.right === node ? ts.TypeFlags.Object : ts.TypeFlags.StringLike | ts.TypeFlags.NumberLike;
    return narrow(session, value, hasFlags(kinds)) || session.cast(value, parent.right === node ? 'object' : 'string');
  }
  const target = checker.getContextualType(value);
  if (ts.isSpreadElement(value)) return castToInferred(session, value.expression);
  return target ? fit(session, value, target) : dropNullish(session, value);
}

/** A literal with a member that its type does not list. */
export function repairExcess(session: Session, node: ts.Node): boolean {
  const literal = ts.findAncestor(node, ts.isObjectLiteralExpression);
  const target = literal && session.checker.getContextualType(literal);
  return Boolean(literal && target && fit(session, literal, target));
}
