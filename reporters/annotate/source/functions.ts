// Types the parameters and the `this` of functions.
import { ts } from 'ts-morph';
import { alternatives, UNDEFINED, union, withoutUndefined } from '../../../analyzer/types/algebra/build.js';
import { asObject } from '../../../analyzer/types/algebra/graph.js';
import type { Parameter, Signature, Type } from '../../../analyzer/types/algebra/model.js';
import { authorsNote, authorsType } from './authors.js';
import { isVague, OPEN } from './compiler-types.js';
import {
  annotationOf,
  bare,
  descendants,
  isFunctionValue,
  outer,
  ownNodes,
  resultAnnotationOf,
  writtenParameters,
} from './nodes.js';
import type { FunctionNote } from './notation.js';
import { isEmpty, type Session } from './session.js';
import { asMember, asOperand } from './type-text.js';
import { isPlaceholder } from './variables.js';

/** An argument may get its types from the function that it is passed to, once that has its own. */
export function isCallback(fn: ts.Node): boolean {
  const whole = outer(fn);
  return isFunctionValue(fn) && ts.isCallOrNewExpression(whole.parent) && whole.parent.expression !== whole;
}

function lacksType(session: Session, node: ts.ParameterDeclaration, inferred: Type | undefined): boolean {
  if (annotationOf(node)) return false;
  const { checker } = session;
  const fn = node.parent;
  const seen = checker.getTypeAtLocation(node);
  const authors = authorsType(session, node);
  if (authors) return !node.initializer || authors.text !== checker.typeToString(seen.getNonNullableType());
  if (
    (isCallback(fn) || (ts.isVariableDeclaration(fn.parent) && fn.parent.type)) &&
    checker
      .getContextualType(fn as ts.ArrowFunction)
      ?.getNonNullableType()
      .getCallSignatures().length
  ) {
    if (!isVague(checker, seen)) return false;
  }
  if (!node.initializer || isVague(checker, seen)) return true;
  const [only, other] = inferred ? alternatives(withoutUndefined(inferred)) : [];
  const isPrimitive = !only || only.kind === 'primitive' || only.kind === 'literal';
  return other !== undefined || !isPrimitive || Boolean(seen.flags & (ts.TypeFlags.Object | ts.TypeFlags.Null));
}

function receiverOf(
  session: Session,
  fn: ts.FunctionLikeDeclaration,
  signature: Signature | undefined,
): Type | 'any' | undefined {
  const { checker, inferred } = session;
  if (ts.isArrowFunction(fn) || ts.isClassLike(fn.parent) || ts.isAccessor(fn)) return undefined;
  if (writtenParameters(fn).length < fn.parameters.length) return undefined;
  if (session.notation.form === 'jsdoc' && ts.getJSDocThisTag(fn)) return undefined;
  const use = ownNodes(fn).find(({ kind }) => kind === ts.SyntaxKind.ThisKeyword);
  if (!use) return undefined;
  const isUnknown = checker.getTypeAtLocation(use).flags & OPEN;
  const known = inferred.classOf(fn)?.instance ?? signature?.receiver ?? inferred.expression(use as ts.Expression);
  const type = known?.kind === 'this' ? inferred.expression(use as ts.Expression) : known;
  const isMember = ts.isMethodDeclaration(fn) || ts.isPropertyAssignment(fn.parent);
  if (!isUnknown && (isMember || isCallback(fn)) && !asObject(type)?.instanceOf) return undefined;
  if (type && !isEmpty(type)) return withoutUndefined(type);
  return isUnknown ? 'any' : undefined;
}

/** The compiler would take `return { next: null }` to mean that `next` is always null. */
function returnsPlaceholder(fn: ts.FunctionLikeDeclaration): boolean {
  if (resultAnnotationOf(fn) || isCallback(fn) || fn.asteriskToken || ts.isConstructorDeclaration(fn)) return false;
  const statements = descendants(fn, (node) => !ts.isFunctionLike(node)).filter(ts.isReturnStatement);
  const values = fn.body && ts.isExpression(fn.body) ? [fn.body] : statements.flatMap((it) => it.expression ?? []);
  return values.some((value) => ts.isObjectLiteralExpression(bare(value)) && isPlaceholder(value));
}

/** Adds what the compiler cannot infer. What the analysis does not know either is written as `any`. */
export function annotateFunction(session: Session, fn: ts.FunctionLikeDeclaration): void {
  const { vocabulary, inferred, notation } = session;
  if (notation.form === 'jsdoc' && ts.getJSDocTypeTag(fn) && !isCallback(fn)) return;
  const signature = inferred.signatureOf(fn);
  const written = writtenParameters(fn);
  const canBeGeneric =
    !ts.isConstructorDeclaration(fn) && !ts.isAccessor(fn) && !inferred.classOf(fn) && !isCallback(fn);
  const isUntouched = written.every((node) => !annotationOf(node) && !authorsType(session, node));
  const stated = authorsNote(session, fn);
  const variables =
    canBeGeneric && isUntouched && !stated.typeParameters && !fn.typeParameters
      ? (signature?.typeParameters ?? [])
      : [];
  const inScope = variables.map(({ name }) => name);
  const write = (type: Type): string => vocabulary.use(vocabulary.write(type, fn, inScope), fn);

  const isOptional = (node: ts.ParameterDeclaration, index: number): boolean =>
    Boolean(signature?.params[index]?.optional || authorsType(session, node)?.optional);
  const lastRequired = written.findLastIndex(
    (node, index) =>
      !node.initializer && !node.dotDotDotToken && !(isOptional(node, index) && ts.isIdentifier(node.name)),
  );

  function describe(
    node: ts.ParameterDeclaration,
    index: number,
    parameter: Parameter | undefined,
  ): NonNullable<FunctionNote['parameters']>[number] {
    const optional = index > lastRequired && !node.initializer && !node.dotDotDotToken && !ts.isSetAccessor(fn);
    const tagged = authorsType(session, node);
    const authors = tagged && vocabulary.use(tagged.text, fn);
    if (!authors && (!parameter || isEmpty(parameter.type)))
      return { node, optional, type: node.dotDotDotToken ? 'any[]' : 'any' };
    const present = optional || node.initializer ? withoutUndefined(parameter?.type ?? UNDEFINED) : parameter?.type;
    const needsUndefined = isOptional(node, index) && !optional && !node.initializer;
    const text = authors ?? write(union([present ?? UNDEFINED, ...(needsUndefined ? [UNDEFINED] : [])]));
    if (node.dotDotDotToken) return { node, type: `${asOperand(text)}[]` };
    return { node, optional, type: authors && needsUndefined ? `${asMember(text)} | undefined` : text };
  }

  const parameters = written.flatMap((node, index) => {
    const parameter = signature?.params[index];
    return lacksType(session, node, parameter?.type) ? [describe(node, index, parameter)] : [];
  });
  const receiver = receiverOf(session, fn, signature);
  const returns =
    stated.returns ??
    (signature && returnsPlaceholder(fn) && !isEmpty(signature.returns) ? write(signature.returns) : undefined);
  if (parameters.length === 0 && !receiver && !returns && !stated.receiver && !stated.typeParameters) return;
  const note: FunctionNote = {
    parameters,
    returns,
    typeParameters: stated.typeParameters,
    receiver: stated.receiver ?? (receiver && (receiver === 'any' ? receiver : write(receiver))),
  };
  const texts = [note.receiver, ...parameters.map(({ type }) => type)].join(' ');
  if (inScope.some((name) => new RegExp(`\\b${name}\\b`).test(texts))) {
    note.typeParameters = variables.map(({ name, bound }) => ({ name, bound: bound && write(bound) }));
  }
  session.once(fn, 'function', texts, () => notation.annotateFunction(fn, note));
}
