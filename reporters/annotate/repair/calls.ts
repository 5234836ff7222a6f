// Repairs for calls: the callee, the number of arguments, and overloads.
import { ts } from 'ts-morph';
import { asObject } from '../../../analyzer/types/algebra/graph.js';
import { declarationOf, OPEN, overlaps, presentAlternativesOf } from '../source/compiler-types.js';
import { annotationOf, hasBody, writtenParameters } from '../source/nodes.js';
import type { Session } from '../source/session.js';
import { asOperand } from '../source/type-text.js';
import { declareOverload } from '../ts/notation.js';
import { fit } from './assignments.js';
import { castToInferred, narrow } from './narrow.js';

type Call = ts.CallExpression | ts.NewExpression;

function callAt(node: ts.Node): Call | undefined {
  return ts.findAncestor(node, ts.isCallOrNewExpression);
}

/** The call of which a node is an argument, or else the nearest round it. */
function callTaking(node: ts.Node): Call | undefined {
  return ts.isCallOrNewExpression(node.parent) && node.parent.expression !== node ? node.parent : callAt(node);
}

export function repairCallee(session: Session, node: ts.Node): boolean {
  const call = ts.isCallOrNewExpression(node.parent) && node.parent.expression === node ? node.parent : callAt(node);
  if (!call || fitCallee(session, call)) return call !== undefined;
  // A hook that no caller in the program ever sets.
  const hook = declarationOf(session.checker, call.expression);
  const isUnset = hook && presentAlternativesOf(session.checker.getTypeAtLocation(hook)).length === 0;
  return Boolean(isUnset) && session.widen(hook && annotationOf(hook), '(...args: any[]) => any');
}

function fitCallee(session: Session, call: Call): boolean {
  const isNew = ts.isNewExpression(call);
  const suits = (type: ts.Type): number => (isNew ? type.getConstructSignatures() : type.getCallSignatures()).length;
  return (
    narrow(session, call.expression, suits) ||
    castToInferred(session, call.expression, (type) => asObject(type)?.[isNew ? 'constructs' : 'calls'].length)
  );
}

/** `new` on a plain function. */
export function repairConstruction(session: Session, node: ts.Node): boolean {
  const call = callAt(node);
  if (!call || fitCallee(session, call)) return call !== undefined;
  // The analysis has not been here, but may know the function from elsewhere.
  const declaration = session.checker.getTypeAtLocation(call.expression).getCallSignatures()[0]?.declaration;
  const typing = declaration && session.inferred.classOf(declaration);
  if (session.cast(call.expression, session.write(typing?.statics, call))) return true;
  const name = call.expression.getText();
  return (
    /^[\w$.]+$/.test(name) &&
    session.cast(call.expression, `typeof ${name} & (new (...args: Parameters<typeof ${name}>) => any)`)
  );
}

function makeOptional(session: Session, parameters: readonly ts.ParameterDeclaration[]): boolean {
  const required = parameters.filter((it) => !session.checker.isOptionalParameter(it) && !it.dotDotDotToken);
  const isOurs = (it: ts.ParameterDeclaration): boolean =>
    ts.isIdentifier(it.name) && !it.initializer && session.compilation.isGenerated(annotationOf(it) ?? it);
  if (!required.every(isOurs)) return false;
  const edit = (it: ts.ParameterDeclaration): boolean =>
    session.once(it, 'optional', '', () => {
      if (session.compilation.isGenerated(it)) session.compilation.draftOf(it).insert(it.name.end, '?');
      else session.notation.makeOptional(it);
    });
  return required.filter(edit).length > 0;
}

/** A rest parameter would change the function, so the extra arguments go into a signature of their own. */
function allowMore(session: Session, declaration: ts.SignatureDeclaration): boolean {
  const { compilation, checker } = session;
  const draft = compilation.draftOf(declaration);
  if (compilation.isGenerated(declaration)) {
    const { parameters } = declaration;
    return session.once(declaration, 'rest', '', () =>
      draft.insert(parameters.end, `${parameters.length > 0 ? ', ' : ''}...rest: any[]`),
    );
  }
  if (session.notation.form !== 'ts' || !hasBody(declaration) || ts.isExpression(declaration)) return false;
  if (ts.isObjectLiteralExpression(declaration.parent)) return false;
  const signature = checker.getSignatureFromDeclaration(declaration);
  const inferred = session.inferred.signatureOf(declaration);
  const [extra, other] = inferred?.params.slice(writtenParameters(declaration).length) ?? [];
  const rest = `${asOperand((!other && session.write(extra?.type, declaration)) || 'any')}[]`;
  const returns =
    (signature && session.spell([signature.getReturnType()], declaration)) ??
    session.write(inferred?.returns, declaration) ??
    'any';
  return session.once(declaration, 'overload', '', () => {
    declareOverload(
      draft,
      declaration,
      session.vocabulary.use(rest, declaration),
      session.vocabulary.use(returns, declaration),
    );
  });
}

export function repairArity(session: Session, node: ts.Node, start: number): boolean {
  const holds = (call: ts.Node): boolean => {
    if (!ts.isCallOrNewExpression(call)) return false;
    const parameters = session.checker.getResolvedSignature(call)?.parameters.length;
    return start < call.expression.end || call.arguments?.[parameters ?? 0]?.getStart() === start;
  };
  const call = (ts.findAncestor(node, holds) as Call | undefined) ?? callTaking(node);
  const declaration = call && session.checker.getResolvedSignature(call)?.declaration;
  if (!call || !declaration || ts.isJSDocSignature(declaration)) return false;
  const parameters = writtenParameters(declaration);
  const given = call.arguments?.length ?? 0;
  // A callee that is one of several functions needs the arguments that any of them does.
  const choices = presentAlternativesOf(session.checker.getTypeAtLocation(call.expression))
    .map((type) => type.getCallSignatures()[0]?.declaration)
    .filter((it): it is ts.SignatureDeclaration => !!it && !ts.isJSDocSignature(it) && session.compilation.owns(it));
  const relax = (it: ts.SignatureDeclaration): boolean => makeOptional(session, writtenParameters(it).slice(given));
  if (choices.length > 1 && choices.filter(relax).length > 0) return true;
  if (!session.compilation.owns(declaration)) return false;
  if (given < parameters.length) return makeOptional(session, parameters.slice(given));
  return allowMore(session, declaration) || fitCallee(session, call);
}

/** Fits the arguments to the first overload that each of them can fit. */
export function repairOverloads(session: Session, node: ts.Node): boolean {
  const { checker } = session;
  const call = callTaking(node);
  if (!call?.arguments) return false;
  const callee = checker.getTypeAtLocation(call.expression).getNonNullableType();
  const signatures = ts.isNewExpression(call) ? callee.getConstructSignatures() : callee.getCallSignatures();
  for (const signature of signatures) {
    const takesAll = signature.declaration && ts.hasRestParameter(signature.declaration);
    if (!takesAll && signature.parameters.length < call.arguments.length) continue;
    const pairs = call.arguments.map((value, index) => ({
      value,
      source: checker.getTypeAtLocation(value),
      target: signature.getTypeParameterAtPosition(index),
    }));
    const misfits = pairs.filter(
      ({ source, target }) => !target.isTypeParameter() && !checker.isTypeAssignableTo(source, target),
    );
    const canFit = misfits.every(({ source, target }) => source.flags & OPEN || overlaps(checker, source, target));
    if (canFit && misfits.filter(({ value, target }) => fit(session, value, target)).length > 0) return true;
  }
  return false;
}
