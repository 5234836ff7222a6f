// Repairs for declarations whose type the compiler cannot work out, and for faults in generated types.
import { ts } from 'ts-morph';
import { hostClass } from '../source/classes.js';
import { declarationOf } from '../source/compiler-types.js';
import { annotateFunction } from '../source/functions.js';
import { annotationOf, hasBody, isAssignment, isCast, outer, resultAnnotationOf } from '../source/nodes.js';
import type { Session } from '../source/session.js';
import { annotateVariable } from '../source/variables.js';
import { assertPresent } from '../ts/notation.js';

export function repairParameter(session: Session, node: ts.Node): boolean {
  const fn = ts.findAncestor(node, hasBody);
  if (fn) annotateFunction(session, fn);
  return fn !== undefined;
}

export function repairVariable(session: Session, node: ts.Node, message: string): boolean {
  const declaration = ts.isIdentifier(node) ? (declarationOf(session.checker, node) ?? node.parent) : node;
  const fallback = message.includes("'any[]'") ? 'any[]' : 'any';
  if (ts.isPropertyAssignment(declaration)) {
    return session.cast(
      declaration.initializer,
      session.write(session.inferred.expression(declaration.initializer), node),
    );
  }
  if (ts.isVariableDeclaration(declaration)) return annotateVariable(session, declaration, fallback);
  const member = isAssignment(declaration.parent) ? declaration.parent : declaration;
  const inferred = isAssignment(member) ? session.inferred.expression(member.right) : undefined;
  return session.annotate(member, session.write(inferred, node) ?? fallback);
}

/** A function whose result depends on itself. */
export function repairResult(session: Session, node: ts.Node): boolean {
  const named = (node.parent as ts.NamedDeclaration).name === node ? node.parent : node;
  const value =
    (named as ts.VariableDeclaration).initializer ?? (isAssignment(named.parent) ? named.parent.right : named);
  const fn = hasBody(value) ? value : ts.findAncestor(node, hasBody);
  if (!fn || resultAnnotationOf(fn) || ts.isConstructorDeclaration(fn) || ts.isSetAccessor(fn)) return false;
  const type = session.inferred.signatureOf(fn)?.returns;
  const isAsync = ts.getCombinedModifierFlags(fn) & ts.ModifierFlags.Async && !fn.asteriskToken;
  const written = type && session.vocabulary.write(type, fn);
  const returns = written !== undefined && written !== 'any' ? written : isAsync ? 'Promise<any>' : 'any';
  return session.once(fn, 'function', 'result', () => {
    session.notation.annotateFunction(fn, { returns: session.vocabulary.use(returns, fn) });
  });
}

/** Every `var` of one name must have the type of the first. */
export function repairRedeclaration(session: Session, node: ts.Node): boolean {
  const first = ts.isIdentifier(node) ? declarationOf(session.checker, node) : undefined;
  if (!first || annotateVariable(session, first, 'any')) return first !== undefined;
  const declared = session.checker.getTypeAtLocation(first);
  return session.annotate(node.parent, session.spell([declared], node) ?? annotationOf(first)?.getText());
}

/** The compiler cannot see that a variable or field is set before it is read. */
export function repairUnassigned(session: Session, node: ts.Node): boolean {
  const isField = ts.isPropertyDeclaration(node.parent);
  const declaration = isField ? node.parent : ts.isIdentifier(node) ? declarationOf(session.checker, node) : undefined;
  const annotation = declaration && annotationOf(declaration);
  if (!declaration || (!annotation && annotateVariable(session, declaration))) return declaration !== undefined;
  const { name, initializer, parent } = declaration as ts.VariableDeclaration;
  if (
    session.notation.form === 'ts' &&
    annotation &&
    !initializer &&
    (isField || ts.isVariableStatement(parent.parent))
  ) {
    return session.once(name, 'definite', '', () => session.compilation.draftOf(name).insert(name.end, '!'));
  }
  if (session.notation.form === 'ts' && ts.isIdentifier(node)) {
    return session.once(node, 'assert', '', () => assertPresent(session.compilation.draftOf(node), node));
  }
  return session.widen(annotation, 'undefined');
}

/** Takes back a cast that the compiler rejects. */
export function revertCast(session: Session, node: ts.Node): boolean {
  const host = ts.findAncestor(node, ts.isJSDoc)?.parent ?? node;
  const cast = [host, host.parent, outer(host)].find(isCast) ?? ts.findAncestor(node, isCast);
  const annotation = cast && annotationOf(cast);
  if (!cast || !annotation || !session.compilation.isGenerated(annotation)) return false;
  return session.once(cast, 'cast', `not ${annotation.getText()} ${cast.pos}`, () => session.notation.removeCast(cast));
}

/** An index signature must cover the members beside it, which a repair may have added. */
export function repairIndex(session: Session, node: ts.Node): boolean {
  const member = ts.findAncestor(node, ts.isTypeElement);
  const index = member && (member.parent as ts.TypeLiteralNode).members?.find(ts.isIndexSignatureDeclaration);
  if (!member || !index || member === index) return false;
  const text = session.spell([session.checker.getTypeAtLocation(member)], member);
  return session.widen(index.type, text) || session.annotate(index, 'any');
}

/** A function may end without a value, which its written result does not allow. */
export function repairMissingResult(session: Session, node: ts.Node): boolean {
  const fn = ts.findAncestor(node, hasBody);
  const result = fn && resultAnnotationOf(fn);
  const isAsync = fn && ts.getCombinedModifierFlags(fn) & ts.ModifierFlags.Async;
  const promised = isAsync && result && ts.isTypeReferenceNode(result) ? result.typeArguments?.[0] : undefined;
  return session.widen(promised ?? result, 'undefined');
}

/** A name that means nothing where it was written, or that breaks a bound there. */
export function repairGeneratedType(session: Session, node: ts.Node): boolean {
  const isReference = (it: ts.Node): boolean =>
    ts.isTypeReferenceNode(it) || ts.isTypeQueryNode(it) || ts.isImportTypeNode(it);
  const reference = ts.findAncestor(node, isReference);
  if (!reference) return false;
  const name = ts.isTypeReferenceNode(reference) ? reference.typeName.getText() : undefined;
  const meaning = (name && hostClass(session.checker, name)) || 'any';
  return session.once(reference, 'unresolved', reference.getText(), () => session.retype(reference, meaning));
}
