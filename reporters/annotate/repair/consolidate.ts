// Trades many casts of one value for a better declaration, or for one cast where the value comes in.
import { ts } from 'ts-morph';
import { alternativesOf, NULLISH, OPEN, overlaps } from '../source/compiler-types.js';
import { annotationOf, bare, descendants, hasBody, isAssignment, outer, writtenParameters } from '../source/nodes.js';
import type { Session } from '../source/session.js';
import { assertPresent } from '../ts/notation.js';
import { destinationOf } from './assignments.js';
import { dropNullish } from './narrow.js';
import { assertedUses, isAdded, isSameType, isTested, mayBeNullish, type Read, type Uses } from './uses.js';

/** A `null` that only holds a place is asserted away if that saves this many assertions. JSDoc needs a cast to `any`. */
const WORTH_A_NULL = { ts: 4, jsdoc: 8 };

interface Demand {
  type: ts.Type;
  /** Of the cast, unless it is a `!`. */
  text?: string;
  count: number;
}

/** The type that most of the reads are asserted to have, if the code expects no other. */
function demandOf({ checker, inferred }: Session, reads: readonly Read[]): Demand | undefined {
  if (reads.some(({ node }) => isTested(node) || inferred.canFail(node))) return undefined;
  const demands: Demand[] = [];
  for (const { assertion } of reads) {
    if (!assertion) continue;
    const type = checker.getTypeAtLocation(assertion);
    const known = demands.find((it) => isSameType(checker, it.type, type));
    if (known) known.count++;
    else demands.push({ type, text: annotationOf(assertion)?.getText(), count: 1 });
  }
  const [first] = demands.sort((a, b) => b.count - a.count);
  const isUsable = first && first.count > 1 && !(first.type.flags & OPEN) && !/\btypeof\b/.test(first.text ?? '');
  return isUsable ? first : undefined;
}

function convert(session: Session, value: ts.Expression, demand: Demand): boolean {
  const { checker } = session;
  const type = checker.getTypeAtLocation(value);
  if (type.flags & NULLISH) {
    if (session.notation.form === 'jsdoc') return session.cast(value, 'any');
    return session.once(value, 'assert', '', () => assertPresent(session.compilation.draftOf(value), value));
  }
  if (demand.text === undefined && checker.isTypeAssignableTo(type.getNonNullableType(), demand.type))
    return dropNullish(session, value);
  return session.cast(value, session.spell([demand.type], value));
}

/** The arguments for a parameter, if every call is in sight. */
function argumentsFor({ checker }: Session, parameter: ts.ParameterDeclaration): ts.Expression[] | undefined {
  const fn = parameter.parent;
  const holder = ts.isVariableDeclaration(fn.parent) ? fn.parent : ts.isFunctionDeclaration(fn) ? fn : undefined;
  if (!holder?.name || !hasBody(fn) || ts.getCombinedModifierFlags(holder) & ts.ModifierFlags.Export) return undefined;
  const name = holder.name.getText();
  const mentions = descendants(fn.getSourceFile()).filter(
    (it) => ts.isIdentifier(it) && it.text === name && it !== holder.name,
  );
  const values = mentions.map((mention) => {
    const call = mention.parent;
    const isCall = ts.isCallExpression(call) && checker.getResolvedSignature(call)?.declaration === fn;
    return isCall && call.expression === mention ? call.arguments[writtenParameters(fn).indexOf(parameter)] : undefined;
  });
  return values.length > 0 && values.every((value) => value !== undefined) ? values : undefined;
}

/** Every value that goes into a declaration. `literals` are the members of the project's object literals. */
function inflowsOf(
  session: Session,
  { declaration, writes }: Uses,
  literals: readonly ts.Expression[],
): ts.Expression[] | undefined {
  const given = ts.isParameter(declaration) ? argumentsFor(session, declaration) : [];
  const assigned = writes.map((node) => outer(node).parent).filter(isAssignment);
  const { initializer, name } = declaration as ts.VariableDeclaration;
  const isMember = (value: ts.Expression): boolean =>
    (value.parent as ts.PropertyAssignment).name.getText() === name?.getText() &&
    destinationOf(session, value) === declaration;
  const members = ts.isPropertySignature(declaration) ? literals.filter(isMember) : [];
  return given && [...given, ...assigned.map(({ right }) => right), ...(initializer ? [initializer] : []), ...members];
}

/** Takes out of a generated union the members that no read allows for. */
function narrowDeclaration(session: Session, uses: Uses, literals: readonly ts.Expression[]): boolean {
  const { checker, compilation } = session;
  const { declaration } = uses;
  const annotation = annotationOf(declaration);
  const demand = annotation && compilation.isGenerated(annotation) ? demandOf(session, uses.reads) : undefined;
  const mark = (declaration as ts.PropertySignature).questionToken;
  if (!annotation || !demand || (mark && !ts.isPropertyDeclaration(declaration))) return false;
  const members = ts.isUnionTypeNode(annotation) ? annotation.types : [annotation];
  const wanted = alternativesOf(demand.type);
  const isWanted = (type: ts.Type): boolean => wanted.some((it) => isSameType(checker, it, type));
  const kept = members.filter((it) => alternativesOf(checker.getTypeFromTypeNode(it)).some(isWanted));
  if (kept.length === 0 || (kept.length === members.length && !mark)) return false;
  const inflows = inflowsOf(session, uses, literals);
  const misfits = inflows?.filter((it) => !checker.isTypeAssignableTo(checker.getTypeAtLocation(it), demand.type));
  const canConvert = (value: ts.Expression): boolean => {
    const type = checker.getTypeAtLocation(value);
    if (!(type.flags & NULLISH)) return overlaps(checker, type, demand.type) && !session.inferred.canFail(value);
    const isFirstValue =
      !isAssignment(value.parent) || ts.findAncestor(value, hasBody)?.kind === ts.SyntaxKind.Constructor;
    return isFirstValue && !ts.isParameter(declaration) && demand.count >= WORTH_A_NULL[session.notation.form];
  };
  if (!misfits || misfits.length >= demand.count || !misfits.every(canConvert)) return false;
  return session.once(annotation, 'narrow', '', () => {
    if (mark) session.retype(mark, '');
    if (kept.length < members.length) session.retype(annotation, kept.map((it) => it.getText()).join(' | '));
    // Another value may fit once its own declaration is narrowed, and is otherwise left to the repairs.
    for (const value of misfits) if (checker.getTypeAtLocation(value).flags & NULLISH) convert(session, value, demand);
  });
}

/** The compiler narrows a variable to what was last assigned to it. */
function castWhereAssigned(session: Session, { declaration, reads, writes }: Uses): void {
  const { checker } = session;
  if (!ts.isVariableDeclaration(declaration) && !ts.isParameter(declaration)) return;
  const isUnion = checker.getTypeAtLocation(declaration).isUnion();
  const assignments = writes.map(({ parent }) => parent).filter(isAssignment);
  const first = ts.isVariableDeclaration(declaration) ? declaration.initializer : undefined;
  const canNarrow = annotationOf(declaration) ? isUnion : writes.length === 0;
  const values = [
    ...(first && canNarrow ? [first] : []),
    ...(isUnion ? assignments.filter(({ parent }) => ts.isExpressionStatement(parent)).map(({ right }) => right) : []),
  ];
  for (const value of values) {
    const block = ts.findAncestor(value, ts.isStatement)?.parent as ts.Node;
    const end = Math.min(block.end, ...writes.filter(({ pos }) => pos >= value.end).map(({ pos }) => pos));
    const demand = demandOf(
      session,
      reads.filter(({ node }) => node.pos >= value.end && node.end <= end),
    );
    const type = checker.getTypeAtLocation(value);
    const isWhole = 'statements' in block && !isAdded(session, bare(value)) && !session.inferred.canFail(value);
    if (demand && isWhole && (type.flags & OPEN || overlaps(checker, type, demand.type)))
      convert(session, value, demand);
  }
}

export function consolidateCasts(session: Session): void {
  const literals = session.compilation.files
    .flatMap((file) => descendants(file))
    .flatMap((node) =>
      ts.isPropertyAssignment(node) ? node.initializer : ts.isShorthandPropertyAssignment(node) ? node.name : [],
    );
  for (const uses of assertedUses(session))
    if (!narrowDeclaration(session, uses, literals)) castWhereAssigned(session, uses);
}

/** A better type that came later can leave a cast with nothing to say. */
export function dropNeedlessCasts(session: Session): void {
  const { checker } = session;
  for (const node of session.compilation.files.flatMap((file) => descendants(file))) {
    if (!isAdded(session, node)) continue;
    const type = checker.getTypeAtLocation(node.expression);
    const isNeedless = ts.isNonNullExpression(node)
      ? !mayBeNullish(type)
      : !ts.isObjectLiteralExpression(bare(node.expression)) &&
        isSameType(checker, type, checker.getTypeAtLocation(node));
    if (isNeedless) session.uncast(node);
  }
}
