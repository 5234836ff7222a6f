// The declarations of named types.
import { isPlainFunction, union, UNKNOWN } from '../algebra/build.js';
import type { DeclaredTypes } from '../algebra/from-declared.js';
import { allMembers, asObject, lineage } from '../algebra/graph.js';
import type { Member, ObjectType, Type } from '../algebra/model.js';
import type { TypeName } from './naming.js';
import { TOP_LEVEL, withVariables, type Printer, type Scope } from './print.js';
import { isSubtype } from '../algebra/subtype.js';
import { block, docComment } from './words.js';

export function canOverride(own: Member, inherited: Member | undefined, declared?: DeclaredTypes): boolean {
  if (!inherited || (own.refines && inherited.refines)) return true;
  if (own.isProtected && !inherited.isProtected) return false;
  const isMethod = (member: Member): boolean => Boolean(member.method) && isPlainFunction(member.type);
  if (isMethod(own) !== isMethod(inherited) || (own.optional && !inherited.optional)) return false;
  return isSubtype(own.type, inherited.type, declared);
}

/** The declared type, if any, at the root of an object's bases. */
function declaredBase(object: ObjectType): Type | undefined {
  const base = lineage(object).at(-1)?.base;
  const only = base && union([base]);
  return only?.kind === 'reference' || only?.kind === 'array' ? only : undefined;
}

/** The same object with its inherited members as its own, and only a declared type as its base. */
export function flattened(object: ObjectType): ObjectType {
  return { ...object, members: allMembers(object), base: declaredBase(object) };
}

/**
 * JavaScript lets a subclass change the type of a member, and TypeScript does not. An object that does so is written
 * without its base. Where the base is declared elsewhere, the declared member stands.
 */
export function withLegalBase(object: ObjectType, declared?: DeclaredTypes): ObjectType {
  if (!object.base) return object;
  const chain = lineage(object);
  const inherited = chain.length > 1 ? allMembers(chain[1]) : new Map<string, Member>();
  const isCyclic = asObject(chain.at(-1)?.base) !== undefined;
  const hasIndex = chain.some((link) => (link.stringIndex ?? link.numberIndex ?? UNKNOWN) !== UNKNOWN);
  const overrides = [...object.members].every(([key, member]) => canOverride(member, inherited.get(key), declared));
  const isNamed = chain.length > 1 && (chain[1].instanceOf ?? chain[1].base) !== undefined;
  const legal =
    isNamed && overrides && !isCyclic && !chain.some((link) => link.stringIndex ?? link.numberIndex)
      ? object
      : flattened(object);
  const root = declaredBase(object);
  if (!root || root.kind === 'union') return legal;
  const fixed = declared?.structureOf(root)?.members;
  const members = new Map([...legal.members].filter(([key, { refines }]) => refines || !fixed?.has(key)));
  return { ...legal, members, ...(hasIndex && { base: undefined }) };
}

/** The scope inside the braces of a class or interface. */
export function scopeWithin({ name, parameters }: TypeName): Scope {
  const owner = parameters.length > 0 ? `${name}<${parameters.map((it) => it.name).join(', ')}>` : name;
  return withVariables({ ...TOP_LEVEL, self: 'this', owner }, parameters);
}

export function extendsClause(printer: Printer, base: Type | undefined, scope: Scope): string {
  if (!base) return '';
  const outside = { ...scope, self: scope.owner };
  const text = base.kind === 'array' ? `Array<${printer.type(base.element, outside)}>` : printer.type(base, outside);
  return ` extends ${text}`;
}

/** An `interface` or a `type` statement, as lines. `modifier` goes before it, and after its comment. */
export function defineType(printer: Printer, type: Type, modifier = '', declared?: DeclaredTypes): string[] {
  const named = printer.names.get(type) as TypeName;
  const head = named.name + printer.typeParameters(named.parameters, TOP_LEVEL);
  if (type.kind !== 'object' || isPlainFunction(type)) {
    return [`${modifier}type ${head} = ${printer.body(type, withVariables(TOP_LEVEL, named.parameters))};`];
  }
  const object = withLegalBase(type, declared);
  const scope = scopeWithin(named);
  const start = `${modifier}interface ${head}${extendsClause(printer, object.base, scope)}`;
  return [...docComment(type.doc), ...block(start, printer.memberLines(object, scope))];
}

export function defineAll(printer: Printer, declared?: DeclaredTypes): { name: string; text: string }[] {
  return [...printer.names].map(([type, { name }]) => ({
    name,
    text: defineType(printer, type, '', declared).join('\n'),
  }));
}
