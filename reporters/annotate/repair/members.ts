// Repairs for a member or an element that the compiler does not find.
import { ts } from 'ts-morph';
import { allMembers, asObject } from '../../../analyzer/types/algebra/graph.js';
import type { Alternative } from '../../../analyzer/types/algebra/model.js';
import { propertyKey } from '../../../analyzer/types/naming/words.js';
import { declarationOf, alternativesOf, presentAlternativesOf } from '../source/compiler-types.js';
import { annotationOf, bare, isAccess, isAssignment, isWritten, memberName, type Access } from '../source/nodes.js';
import type { Session } from '../source/session.js';
import { asOperand, shortest } from '../source/type-text.js';
import { annotateVariable } from '../source/variables.js';
import { declareFields } from '../ts/notation.js';
import { castToInferred, hasFlags, narrow } from './narrow.js';

const OBJECTS = ts.TypeFlags.Object | ts.TypeFlags.Intersection | ts.TypeFlags.NonPrimitive;

function mayHave(name: string): (type: Alternative) => boolean {
  return (type) => {
    const object = asObject(type);
    if (object) return allMembers(object).has(name) || object.stringIndex !== undefined;
    const sample = { array: [], tuple: [], string: '', number: 0, boolean: true }[
      type.kind === 'primitive' ? (type.name as 'string') : (type.kind as 'array')
    ];
    return type.kind === 'reference' || (sample !== undefined && name in Object(sample));
  };
}

/** Adds a line to an object type that an earlier pass wrote. */
function extendType(session: Session, type: ts.Type, key: string, member: string): boolean {
  const parts = type.isIntersection() ? type.types : [type];
  const declarations = parts.flatMap(({ symbol }) => symbol?.declarations ?? []);
  const holder = declarations.findLast(
    (it): it is ts.TypeLiteralNode | ts.InterfaceDeclaration =>
      (ts.isTypeLiteralNode(it) || ts.isInterfaceDeclaration(it)) && session.compilation.isGenerated(it),
  );
  if (!holder) return false;
  return session.once(holder, `member ${key}`, '', () => {
    const draft = session.compilation.draftOf(holder);
    const text = session.vocabulary.use(member, holder);
    const last = holder.members.at(-1);
    const lead = last && draft.text.slice(draft.lineStart(last.getStart()), last.getStart());
    if (!last) draft.insert(holder.end - 1, ` ${text}; `);
    else if (/^[\s*]*$/.test(lead ?? '')) draft.insert(last.end, `\n${lead}${text};`);
    else draft.insert(last.end, last.getText().endsWith(';') ? ` ${text};` : `; ${text}`);
  });
}

/** For a member that the code probes for or adds, and that the analysis never saw there. */
export function addMember(session: Session, owner: ts.Type, name: string, type: string): boolean {
  const lacking = presentAlternativesOf(owner).filter((member) => !member.getProperty(name));
  return lacking.some((member) => {
    const declaration = member.symbol?.valueDeclaration;
    if (
      session.notation.form === 'ts' &&
      declaration &&
      ts.isClassLike(declaration) &&
      session.compilation.owns(declaration)
    ) {
      const isStatic = member.getConstructSignatures().length > 0;
      return session.once(declaration, `member ${name}`, '', () => {
        const field = { name, type: session.vocabulary.use(type, declaration), isStatic, optional: !isStatic };
        declareFields(session.compilation.draftOf(declaration), declaration, [field]);
      });
    }
    return extendType(session, member, name, `${propertyKey(name)}?: ${type}`);
  });
}

/** What a member holds, to judge by one read or write of it. */
function valueType(session: Session, access: Access): string {
  const { parent } = access;
  const value = isAssignment(parent) && parent.left === access ? parent.right : undefined;
  const { checker } = session;
  const assigned = value && checker.getWidenedType(checker.getBaseTypeOfLiteralType(checker.getTypeAtLocation(value)));
  const inferred = session.write(session.inferred.expression(value ?? access), access.getSourceFile());
  return (
    inferred ??
    (assigned && presentAlternativesOf(assigned).length > 0 ? session.spell([assigned], access) : undefined) ??
    'any'
  );
}

/** The compiler has ruled out every member, so the cast goes back to what was declared. */
function restore(session: Session, receiver: ts.Expression, suits: (member: ts.Type) => unknown): boolean {
  const declaration = declarationOf(session.checker, receiver);
  const declared = declaration && session.checker.getTypeAtLocation(declaration);
  return (
    declared !== undefined &&
    session.cast(receiver, session.spell(presentAlternativesOf(declared).filter(suits), receiver))
  );
}

function retypeVariable(session: Session, receiver: ts.Expression, suits: (member: Alternative) => boolean): boolean {
  const declaration = ts.isIdentifier(receiver) ? declarationOf(session.checker, receiver) : undefined;
  if (!declaration || !ts.isVariableDeclaration(declaration) || !declaration.initializer) return false;
  const object = asObject(session.inferred.variable(declaration.name));
  if (!object || !suits(object) || annotationOf(declaration)) return false;
  return (
    session.cast(declaration.initializer, session.write(object, declaration)) || annotateVariable(session, declaration)
  );
}

export function repairMember(session: Session, access: Access, name: string): boolean {
  const { checker, inferred } = session;
  const receiver = access.expression;
  if (inferred.canFail(access) || (ts.isPropertyAccessExpression(access) && inferred.canFail(access.name)))
    return false;
  const type = checker.getTypeAtLocation(receiver);
  const has = (member: ts.Type): unknown => {
    const apparent = checker.getApparentType(member);
    return apparent.getProperty(name) ?? apparent.getStringIndexType();
  };
  const isNever = Boolean(type.flags & ts.TypeFlags.Never);
  if (narrow(session, receiver, has) || (isNever && restore(session, receiver, has))) return true;
  // A member that is added to a class is declared in it. React reads `propTypes`, and the program does not.
  const isAdded = isWritten(access) && type.getConstructSignatures().length > 0 && session.notation.form === 'ts';
  if (isAdded && addMember(session, type, name, name === 'propTypes' ? 'object' : valueType(session, access)))
    return true;
  if (retypeVariable(session, receiver, mayHave(name)) || castToInferred(session, receiver, mayHave(name))) return true;
  if (name.startsWith('#')) return false;
  const value = valueType(session, access);
  if (addMember(session, type, name, value)) return true;
  const probe = `{ ${propertyKey(name)}?: ${value} }`;
  const isShapeless = type.getNonNullableType().getProperties().length === 0 && !type.getCallSignatures().length;
  const spelled = isShapeless
    ? undefined
    : shortest(session.spell([type.getNonNullableType()], receiver), typeOfName(receiver));
  return (
    session.cast(receiver, spelled && !isNever ? `${asOperand(spelled)} & ${probe}` : probe) ||
    session.cast(receiver, probe)
  );
}

function typeOfName(node: ts.Expression): string | undefined {
  const text = bare(node).getText();
  return /^(?!this\b)[\w$.]+$/.test(text) && (ts.isIdentifier(bare(node)) || isAccess(bare(node)))
    ? `typeof ${text}`
    : undefined;
}

/** An object whose members are all alike is a table, and a key into it is one of its keys. */
function castKey(session: Session, access: ts.ElementAccessExpression, table: ts.Type): boolean {
  const { checker } = session;
  const widened = (symbol: ts.Symbol): ts.Type =>
    checker.getBaseTypeOfLiteralType(checker.getTypeOfSymbol(symbol).getNonNullableType());
  const [first, ...others] = table.getProperties().map(widened);
  if (!first || isWritten(access) || !others.every((type) => checker.isTypeAssignableTo(type, first))) return false;
  const name = typeOfName(access.expression);
  return name !== undefined && session.cast(access.argumentExpression, `keyof ${name}`);
}

/** An object that starts empty and is filled by key can hold other keys than those that the analysis saw. */
function addIndex(session: Session, access: ts.ElementAccessExpression, table: ts.Type): boolean {
  const members = table.getProperties();
  if (!members.every(({ flags }) => flags & ts.SymbolFlags.Optional)) return false;
  const types = members.map((member) => session.checker.getTypeOfSymbol(member));
  const value = members.length > 0 ? session.spell(types.flatMap(alternativesOf), access) : valueType(session, access);
  return value !== undefined && extendType(session, table, '[key]', `[key: string]: ${value}`);
}

export function repairElement(session: Session, access: ts.ElementAccessExpression): boolean {
  const { checker } = session;
  const { expression: receiver, argumentExpression: key } = access;
  const name = memberName(access);
  if (name !== undefined) return repairMember(session, access, name);
  const keys = presentAlternativesOf(checker.getTypeAtLocation(key));
  const mayBeNumber = keys.some(hasFlags(ts.TypeFlags.NumberLike | ts.TypeFlags.Any));
  const isIndexed = (member: ts.Type): unknown => {
    const apparent = checker.getApparentType(member);
    return apparent.getStringIndexType() ?? (mayBeNumber && apparent.getNumberIndexType());
  };
  const hasIndex = (it: Alternative): boolean =>
    Boolean(asObject(it)?.stringIndex ?? (mayBeNumber && (asObject(it)?.numberIndex ?? it.kind === 'array')));
  const type = checker.getTypeAtLocation(receiver).getNonNullableType();
  if (narrow(session, receiver, isIndexed)) return true;
  if (isIndexed(type) && narrow(session, key, hasFlags(ts.TypeFlags.NumberLike))) return true;
  if (retypeVariable(session, receiver, hasIndex) || castToInferred(session, receiver, hasIndex)) return true;
  if (!type.isUnion() && type.flags & OBJECTS && (addIndex(session, access, type) || castKey(session, access, type)))
    return true;
  const keyType = keys.some(hasFlags(ts.TypeFlags.ESSymbolLike)) ? 'PropertyKey' : 'string';
  if (keyType === 'string' && !type.isUnion() && extendType(session, type, '[key]', '[key: string]: any')) return true;
  const isOpen = type.getProperties().length === 0 && !isWritten(access);
  return (
    (isOpen && session.cast(receiver, `Record<${keyType}, ${valueType(session, access)}>`)) ||
    session.cast(receiver, `Record<${keyType}, any>`)
  );
}
