// The casts that the repairs have made, by the declaration whose value they are about.
import { ts } from 'ts-morph';
import { alternativesOf, declarationOf, NULLISH } from '../source/compiler-types.js';
import {
  annotationOf,
  type Cast,
  core,
  descendants,
  isAccess,
  isCast,
  isWritten,
  memberName,
} from '../source/nodes.js';
import type { Session } from '../source/session.js';

export type Assertion = Cast | ts.NonNullExpression;

export interface Read {
  node: ts.Expression;
  /** The cast or `!` that a repair put round it. */
  assertion?: Assertion;
}

export interface Uses {
  declaration: ts.Node;
  reads: Read[];
  /** The targets of assignments. */
  writes: ts.Expression[];
}

const { SyntaxKind } = ts;
const LOGICAL = [SyntaxKind.AmpersandAmpersandToken, SyntaxKind.BarBarToken, SyntaxKind.QuestionQuestionToken];

export function isAdded({ compilation }: Session, node: ts.Node): node is Assertion {
  if (ts.isNonNullExpression(node)) return compilation.draftOf(node).isGenerated(node.end - 1);
  const type = isCast(node) && annotationOf(node);
  return Boolean(type && compilation.isGenerated(type));
}

/** The node with the parentheses, casts and `!` round it, innermost first. */
function wrappersOf(node: ts.Node): ts.Node[] {
  const layers = [node];
  for (
    let it = node.parent;
    ts.isParenthesizedExpression(it) || ts.isAsExpression(it) || ts.isNonNullExpression(it);
    it = it.parent
  )
    layers.push(it);
  return layers;
}

/** Whether the code asks what kind of value this is, and so expects several. */
export function isTested(node: ts.Node): boolean {
  const whole = wrappersOf(node).at(-1) as ts.Node;
  const { parent } = whole;
  if (ts.isPrefixUnaryExpression(parent)) return parent.operator === SyntaxKind.ExclamationToken;
  if (ts.isIfStatement(parent) || ts.isWhileStatement(parent) || ts.isDoStatement(parent)) return true;
  if (ts.isConditionalExpression(parent) || ts.isForStatement(parent)) return parent.condition === whole;
  if (ts.isOptionalChain(parent) && parent.expression === whole)
    return 'questionDotToken' in parent && !!parent.questionDotToken;
  if (ts.isCallExpression(parent)) return /(?:^|\.)is[A-Z]\w*$/.test(parent.expression.getText());
  if (!ts.isBinaryExpression(parent)) return ts.isTypeOfExpression(parent);
  const { kind } = parent.operatorToken;
  const other = parent.left === whole ? parent.right : parent.left;
  if (LOGICAL.includes(kind) || kind === SyntaxKind.InstanceOfKeyword) return true;
  return /^[=!]==?$/.test(parent.operatorToken.getText()) && /^(?:null|undefined|void 0|false)$/.test(other.getText());
}

/** Whether two types offer the same to every use. */
export function isSameType(checker: ts.TypeChecker, a: ts.Type, b: ts.Type): boolean {
  const outline = (type: ts.Type): string =>
    `${type.flags} ${alternativesOf(type).length} ${type.getProperties().length} ${!type.getStringIndexType()}`;
  if (a === b) return true;
  const isPlain = !checker.isArrayLikeType(a) && a.getCallSignatures().length === 0;
  return isPlain && outline(a) === outline(b) && checker.isTypeAssignableTo(a, b) && checker.isTypeAssignableTo(b, a);
}

export const mayBeNullish = (type: ts.Type): boolean => alternativesOf(type).some(({ flags }) => flags & NULLISH);

/** For each declaration that has several asserted reads. */
export function assertedUses(session: Session): Uses[] {
  const { checker, compilation } = session;
  const nodes = compilation.files.flatMap((file) => descendants(file));
  const nameOf = (node: ts.Node): string | undefined =>
    isAccess(node) ? memberName(node) : ts.isIdentifier(node) ? node.text : undefined;
  const names = new Set(nodes.flatMap((node) => (isAdded(session, node) && nameOf(core(node))) || []));
  const found = new Map<ts.Node, Uses>();
  for (const node of nodes as ts.Expression[]) {
    const isOwnName = (node.parent as ts.NamedDeclaration | undefined)?.name === node;
    if (!names.has(nameOf(node) ?? '') || (isOwnName && !ts.isShorthandPropertyAssignment(node.parent))) continue;
    const member = declarationOf(checker, node);
    // In JavaScript a member is declared by its first assignment.
    const declaration = member && isAccess(member) ? member.parent : member;
    if (!declaration || !compilation.owns(declaration) || ts.isIndexSignatureDeclaration(declaration)) continue;
    const uses = found.get(declaration) ?? { declaration, reads: [], writes: [] };
    found.set(declaration, uses);
    if (isWritten(node)) uses.writes.push(node);
    else uses.reads.push({ node, assertion: wrappersOf(node).find((it) => isAdded(session, it)) });
  }
  return [...found.values()].filter(({ reads }) => reads.filter(({ assertion }) => assertion).length > 1);
}
