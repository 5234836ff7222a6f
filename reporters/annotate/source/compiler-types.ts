// Questions about the compiler's own types.
import { ts } from 'ts-morph';
import { core, isAccess, memberName } from './nodes.js';

export const NULLISH = ts.TypeFlags.Null | ts.TypeFlags.Undefined | ts.TypeFlags.Void;
export const OPEN = ts.TypeFlags.Any | ts.TypeFlags.Unknown;

export function alternativesOf(type: ts.Type): readonly ts.Type[] {
  return type.isUnion() ? type.types : [type];
}

export function presentAlternativesOf(type: ts.Type): ts.Type[] {
  return alternativesOf(type).filter(({ flags }) => !(flags & NULLISH));
}

/** `any`, `unknown`, `never`, or an array of one of them. */
export function isVague(checker: ts.TypeChecker, type: ts.Type): boolean {
  const element = checker.isArrayType(type) ? type.getNumberIndexType() : type;
  return Boolean(element && element.flags & (OPEN | ts.TypeFlags.Never));
}

/** Whether a cast from one to the other can hold. */
export function overlaps(checker: ts.TypeChecker, source: ts.Type, target: ts.Type): boolean {
  return presentAlternativesOf(source).some(
    (from) =>
      checker.isTypeAssignableTo(from, target) ||
      presentAlternativesOf(target).some((to) => checker.isTypeAssignableTo(to, from)),
  );
}

/** Where the variable, parameter or member that an expression reads is declared. */
export function declarationOf(checker: ts.TypeChecker, expression: ts.Expression): ts.Declaration | undefined {
  const node = core(expression);
  if (ts.isShorthandPropertyAssignment(node.parent)) {
    return checker.getShorthandAssignmentValueSymbol(node.parent)?.valueDeclaration;
  }
  if (!isAccess(node)) {
    const symbol = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
    const isImported = symbol && symbol.flags & ts.SymbolFlags.Alias;
    return (isImported ? checker.getAliasedSymbol(symbol) : symbol)?.valueDeclaration;
  }
  const owner = checker.getTypeAtLocation(node.expression).getNonNullableType();
  const name = memberName(node);
  const member = name === undefined ? undefined : owner.getProperty(name);
  return member?.declarations?.[0] ?? checker.getIndexInfosOfType(owner)[0]?.declaration;
}
