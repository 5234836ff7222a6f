// Types the fields of classes.
import { ts } from 'ts-morph';
import { isVague } from './compiler-types.js';
import { annotationOf, isAccess, isAssignment, memberName, ownNodes } from './nodes.js';
import type { Session } from './session.js';
import { isPlaceholder } from './variables.js';

function isStatic(member: ts.Declaration): boolean {
  return (
    ts.isClassStaticBlockDeclaration(member) || Boolean(ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Static)
  );
}

/** The first `this.name = value` for each name, looking in the constructor first. */
export function fieldAssignments(node: ts.ClassLikeDeclaration): Map<string, ts.BinaryExpression> {
  const members = node.members.filter((member) => !isStatic(member));
  const ordered = members.toSorted(
    (a, b) => Number(ts.isConstructorDeclaration(b)) - Number(ts.isConstructorDeclaration(a)),
  );
  const found = new Map<string, ts.BinaryExpression>();
  for (const assignment of ordered.flatMap(ownNodes).filter(isAssignment)) {
    const { left } = assignment;
    const name = isAccess(left) && left.expression.kind === ts.SyntaxKind.ThisKeyword ? memberName(left) : undefined;
    if (name !== undefined && !found.has(name)) found.set(name, assignment);
  }
  return found;
}

/** For the fields that the compiler sees by itself: those that are declared, and in JavaScript those that are assigned. */
export function annotateFields(session: Session, node: ts.ClassLikeDeclaration): void {
  const typing = session.inferred.classOf(node);

  for (const member of node.members) {
    const name = member.name?.getText() ?? '';

    if (!ts.isPropertyDeclaration(member) || annotationOf(member)) continue;
    if (member.initializer && !isPlaceholder(member.initializer)) continue;
    const field = (isStatic(member) ? typing?.statics.members : typing?.fields)?.get(name);
    session.annotate(member, session.write(field?.type, node) ?? (member.initializer ? undefined : 'any'));
  }
  annotateAssignedFields(session, node, isPlaceholder);
}

/** Once the parameters have their types, it shows which fields still lack one. */
export function annotateVagueFields(session: Session, node: ts.ClassLikeDeclaration): void {
  annotateAssignedFields(session, node, (value) => isVague(session.checker, session.checker.getTypeAtLocation(value)));
}

function annotateAssignedFields(
  session: Session,
  node: ts.ClassLikeDeclaration,
  needsType: (value: ts.Expression) => boolean,
): void {
  if (session.notation.form === 'ts') return;
  const typing = session.inferred.classOf(node);
  const declared = new Set(node.members.map(({ name }) => name?.getText()));
  for (const [name, assignment] of fieldAssignments(node)) {
    if (declared.has(name) || !needsType(assignment.right)) continue;
    session.annotate(assignment, session.write(typing?.fields.get(name)?.type, node));
  }
}
