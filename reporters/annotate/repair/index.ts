// One round of repairs: each of the compiler's errors goes to the repair for its code.
import { ts } from 'ts-morph';
import { declarationOf, presentAlternativesOf } from '../source/compiler-types.js';
import { bare, isAccess, isCast, nodeAt, outer } from '../source/nodes.js';
import type { Session } from '../source/session.js';
import { repairAssignment, repairExcess, widenDeclaration } from './assignments.js';
import { repairArity, repairCallee, repairConstruction, repairOverloads } from './calls.js';
import {
  repairGeneratedType,
  repairIndex,
  repairMissingResult,
  repairParameter,
  repairRedeclaration,
  repairResult,
  repairUnassigned,
  repairVariable,
  revertCast,
} from './declarations.js';
import { addMember, repairElement, repairMember } from './members.js';
import { castToInferred, dropNullish, hasFlags, narrow, toKind, toNumber } from './narrow.js';
import { repairComparison, repairInstanceTest, repairIterable, repairModifier, repairOperands } from './operators.js';

type Repair = (session: Session, node: ts.Node, error: ts.DiagnosticWithLocation) => boolean;

function onOperand(repair: (session: Session, operand: ts.Expression) => boolean): Repair {
  return (session, node) => {
    const isSpread = ts.isSpreadAssignment(node) || ts.isSpreadElement(node);
    const operand = isSpread ? node.expression : ts.isArrayBindingPattern(node) ? node.parent.initializer : node;
    return operand !== undefined && ts.isExpression(operand) && repair(session, operand);
  };
}

const toKinds = (flags: ts.TypeFlags, name: string): Repair =>
  onOperand((session, operand) => narrow(session, operand, hasFlags(flags)) || toKind(session, operand, flags, name));

const missingMember: Repair = (session, node) => {
  const { parent } = node;
  if (ts.isPropertyAccessExpression(parent) && parent.name === node)
    return repairMember(session, parent, node.getText());
  const element = ts.findAncestor(node, ts.isBindingElement);
  if (!element) return false;
  const owner = session.checker.getTypeAtLocation(element.parent);
  const { initializer } = element.parent.parent;
  const name = (element.propertyName ?? element.name).getText();
  if (initializer && narrow(session, initializer, (member) => member.getProperty(name))) return true;
  return addMember(session, owner, name, 'any');
};

const missingElement: Repair = (session, node) => {
  const access = ts.isElementAccessExpression(node) ? node : node.parent;
  return ts.isElementAccessExpression(access) && repairElement(session, access);
};

const badKey: Repair = (session, node) => {
  const access = outer(node).parent;
  return ts.isElementAccessExpression(access) && repairElement(session, access);
};

/** What is caught is `unknown`. */
const unknownOperand = onOperand((session, operand) => {
  const { parent } = operand;
  const isErrorMember =
    ts.isPropertyAccessExpression(parent) && ['name', 'message', 'stack'].includes(parent.name.text);
  if (isErrorMember) return session.cast(operand, 'Error');
  if (castToInferred(session, operand)) return true;
  if (isAccess(parent) && parent.expression === operand && ts.isPropertyAccessExpression(parent))
    return repairMember(session, parent, parent.name.text);
  const declaration = declarationOf(session.checker, operand);
  return declaration !== undefined && session.annotate(declaration, 'any');
});

/** The variable holds only null as far as the compiler can tell. */
const nullishOperand = onOperand(
  (session, operand) =>
    dropNullish(session, operand) || (session.notation.form === 'jsdoc' && castToInferred(session, operand)),
);

const wrongReceiver = onOperand((session, operand) => {
  const call = ts.findAncestor(operand, ts.isCallExpression);
  const declaration = call && session.checker.getResolvedSignature(call)?.thisParameter?.valueDeclaration;
  const given = call === operand ? session.checker.getVoidType() : session.checker.getTypeAtLocation(operand);
  // `call` and `apply` take one function at a time.
  const callee = presentAlternativesOf(given).findLast((member) => member.getCallSignatures().length > 0);
  if (callee && narrow(session, operand, (member) => member === callee)) return true;
  return castToInferred(session, operand) || widenDeclaration(session, declaration, given);
});

/** The codes are those of TypeScript's diagnostics, such as 2532 for "Object is possibly 'undefined'". */
const REPAIRS: [codes: number[], repair: Repair][] = [
  [[2531, 2532, 2533, 2721, 2722, 2723, 18047, 18048, 18049], nullishOperand],
  [[2571, 18046], unknownOperand],
  [[2339, 2551, 7017], missingMember],
  [[7052, 7053], missingElement],
  [[7015, 2536], badKey],
  [[2464, 2538], toKinds(ts.TypeFlags.StringLike | ts.TypeFlags.NumberLike | ts.TypeFlags.ESSymbolLike, 'string')],
  [[2359, 2407, 2638, 2698], toKinds(ts.TypeFlags.Object, 'object')],
  [[2358], onOperand(repairInstanceTest)],
  [[2461, 2488, 2495], onOperand(repairIterable)],
  [[2356, 2362, 2363], onOperand(toNumber)],
  [[2365], repairOperands],
  [[2367, 2678], repairComparison],
  [[2540, 2790], repairModifier],
  [[2322, 2345, 2559, 2560, 2719, 2739, 2740, 2741, 2820, 4104], repairAssignment],
  [[2353, 2561], repairExcess],
  [[2348, 2349, 2351], repairCallee],
  [[2350, 7009], repairConstruction],
  [[2554, 2555], (session, node, { start }) => repairArity(session, node, start)],
  [[2769], repairOverloads],
  [[2684], wrongReceiver],
  [[2683, 7006, 7019, 7031], repairParameter],
  [
    [7005, 7008, 7018, 7022, 7034],
    (session, node, { messageText }) => repairVariable(session, node, String(messageText)),
  ],
  [[7010, 7011, 7023, 7024], repairResult],
  [[2355, 2366], repairMissingResult],
  [[2403], repairRedeclaration],
  [[2454, 2564], repairUnassigned],
  [[2352], revertCast],
  [[2411], repairIndex],
];

const BY_CODE = new Map(REPAIRS.flatMap(([codes, repair]) => codes.map((code) => [code, repair] as const)));

/** These expect their error to be in text that an earlier pass wrote. */
const ON_GENERATED = new Set<Repair | undefined>([revertCast, repairIndex, repairMissingResult]);

function eachError(session: Session, visit: (node: ts.Node, error: ts.DiagnosticWithLocation) => void): void {
  const { compilation } = session;
  for (const unit of compilation.units) {
    const file = compilation.fileOf(unit);
    for (const error of compilation.errorsIn(unit)) {
      const node = nodeAt(file, error.start, error.start + error.length);
      if (node !== file) visit(node, error);
    }
  }
}

export function repairErrors(session: Session): void {
  eachError(session, (node, error) => {
    const repair = BY_CODE.get(error.code);
    if (session.compilation.isGenerated(node) && !ON_GENERATED.has(repair)) repairGeneratedType(session, node);
    else repair?.(session, node, error);
  });
}

/** A cast that is itself the subject of an error has not helped. */
export function dropUselessCasts(session: Session): void {
  eachError(session, (node, { code }) => {
    const subject = ts.isExpression(node) ? bare(node) : node;
    if (isCast(subject) || BY_CODE.get(code) === revertCast) revertCast(session, subject);
  });
}
