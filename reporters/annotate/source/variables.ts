// Types the variables whose first value does not tell the compiler what they hold.
import { ts } from 'ts-morph';
import { alternatives, arrayOf, NEVER, union, withoutUndefined } from '../../../analyzer/types/algebra/build.js';
import { allMembers, asObject } from '../../../analyzer/types/algebra/graph.js';
import type { Type } from '../../../analyzer/types/algebra/model.js';
import { isVague } from './compiler-types.js';
import { annotationOf, bare, descendants, isCast } from './nodes.js';
import type { Session } from './session.js';

/** `null`, `[]`, `{}` and `new Map()` hold a place for later values, and so does a literal that contains one. */
export function isPlaceholder(value: ts.Expression): boolean {
  const node = bare(value);
  if (node.kind === ts.SyntaxKind.NullKeyword || ts.isVoidExpression(node)) return true;
  if (ts.isIdentifier(node)) return node.text === 'undefined';
  if (ts.isNewExpression(node)) return !node.arguments?.length && /^(Weak)?(Map|Set)$/.test(node.expression.getText());
  if (ts.isArrayLiteralExpression(node)) return node.elements.every(isPlaceholder);
  if (!ts.isObjectLiteralExpression(node)) return false;
  const { properties } = node;
  return (
    properties.length === 0 || properties.some((it) => ts.isPropertyAssignment(it) && isPlaceholder(it.initializer))
  );
}

/** Whether an object literal has yet to get members that its type requires. */
function isUnfinished(value: ts.Expression, type: Type): boolean {
  const object = asObject(type);
  if (!object || !ts.isObjectLiteralExpression(value)) return false;
  const present = new Set(value.properties.map(({ name }) => name?.getText().replace(/^['"]|['"]$/g, '')));
  return [...allMembers(object)].some(([key, { optional }]) => !optional && !present.has(key));
}

/** Gives a variable its inferred type, at each of its declarations. */
export function annotateVariable(session: Session, declaration: ts.Node | undefined, fallback?: string): boolean {
  if (!declaration || !ts.isVariableDeclaration(declaration) || !session.compilation.owns(declaration)) return false;
  const { name, initializer } = declaration;
  if (annotationOf(declaration) || !ts.isIdentifier(name)) return false;
  const type = session.inferred.variable(name);
  const text = session.write(type, declaration) ?? fallback;
  if (type && initializer && isUnfinished(initializer, type)) return session.cast(initializer, text);
  const all = session.checker.getSymbolAtLocation(name)?.declarations ?? [];
  return all.filter((it) => ts.isVariableDeclaration(it) && session.annotate(it, text)).length > 0;
}

function candidatesIn(nodes: readonly ts.Node[]): (ts.VariableDeclaration & { initializer: ts.Expression })[] {
  return nodes.filter(
    (node): node is ts.VariableDeclaration & { initializer: ts.Expression } =>
      ts.isVariableDeclaration(node) && ts.isIdentifier(node.name) && !!node.initializer && !annotationOf(node),
  );
}

/** `[].concat(x)` starts from an array that could hold nothing. */
function annotateSeed(session: Session, call: ts.CallExpression): void {
  const callee = call.expression;
  if (!ts.isPropertyAccessExpression(callee) || callee.name.text !== 'concat') return;
  if (!ts.isArrayLiteralExpression(callee.expression) || callee.expression.elements.length > 0) return;
  const results = alternatives(session.inferred.expression(call) ?? NEVER);
  const element = union(results.flatMap((it) => (it.kind === 'array' ? [it.element] : [])));
  session.cast(callee.expression, session.write(arrayOf(withoutUndefined(element)), call));
}

export function annotatePlaceholders(session: Session, nodes: readonly ts.Node[]): void {
  for (const call of nodes.filter(ts.isCallExpression)) annotateSeed(session, call);
  for (const declaration of candidatesIn(nodes)) {
    const { name, initializer } = declaration;
    const type = ts.isObjectLiteralExpression(initializer) ? session.inferred.variable(name) : undefined;
    const grows = type && (isUnfinished(initializer, type) || alternatives(type).length > 1);
    if (grows || isPlaceholder(initializer)) annotateVariable(session, declaration);
  }
}

/** If `isPatient`, a variable waits for those that its value comes from, whose types may be enough. */
export function annotateVagueVariables(session: Session, nodes: readonly ts.Node[], isPatient: boolean): void {
  const { checker } = session;
  const pending = new Set<ts.Node | undefined>();
  for (const declaration of candidatesIn(nodes)) {
    const { name, initializer } = declaration;
    if (isCast(initializer) || !isVague(checker, checker.getTypeAtLocation(name))) continue;
    const isPending = (node: ts.Node): boolean =>
      ts.isIdentifier(node) && pending.has(checker.getSymbolAtLocation(node)?.valueDeclaration);
    if ((isPatient && descendants(initializer).some(isPending)) || annotateVariable(session, declaration)) {
      pending.add(declaration);
    }
  }
}
