// The shapes of what is declared under a name: the instances of an interface or a class, and the value of a class, a function or a namespace.
import type * as t from '@babel/types';
import type { Declared, DeclaredMember, DeclaredSignature, Shape } from '../model.js';
import { primitive, reference, rewriteSignature, substitute } from '../terms.js';
import { defineLazily, further, placeIn, type Context, type Place } from './context.js';
import { pathOf, type Declaration, type Entity } from './entities.js';
import { extend, shapeWith, type Written } from './members.js';
import { ANY_ARGUMENTS, convertSignature, typeParametersOf, withParameters } from './signatures.js';
import { convertArguments, membersWrittenIn } from './types.js';

const UNKNOWN = primitive('unknown');

export const declarationsOf = <Type extends t.Node['type']>(
  entity: Entity,
  ...types: Type[]
): Declaration<Extract<t.Node, { type: Type }>>[] =>
  entity.declarations.filter((it): it is Declaration<Extract<t.Node, { type: Type }>> =>
    (types as string[]).includes(it.node.type),
  );

const isStatic = (node: t.Node): boolean => 'static' in node && node.static === true;

function membersIn(node: t.Node): readonly t.Node[] {
  if (node.type === 'TSTypeAliasDeclaration') return membersWrittenIn(node.typeAnnotation) ?? [];
  return node.type === 'TSInterfaceDeclaration' || node.type === 'ClassDeclaration' ? node.body.body : [];
}

const baseValueOf = (context: Context, { node, scope }: Declaration<t.ClassDeclaration>): Declared | undefined =>
  node.superClass ? context.valueOf(context.find(scope, pathOf(node.superClass), 'value')) : undefined;

function basesIn(context: Context, node: t.Node, place: Place): Declared[] {
  if (node.type === 'TSInterfaceDeclaration') return (node.extends ?? []).map((base) => context.convert(base, place));
  if (node.type !== 'ClassDeclaration' || !node.superClass) return [];
  const named = context.find(place.scope, pathOf(node.superClass), 'type');
  if (named) return [context.typeOf(named, convertArguments(context, node.superTypeParameters, place))];
  // A mixin is declared as a constant that constructs.
  const value = baseValueOf(context, { node, scope: place.scope });
  return [(value?.kind === 'shape' && context.view(value).signatures('constructs')[0]?.returns) || UNKNOWN];
}

/** An interface without members admits primitives. */
export const isEmptyInterface = ({ node }: Declaration): boolean =>
  node.type === 'TSInterfaceDeclaration' && node.body.body.length === 0 && !node.extends?.length;

/** For an interface, a class, or an alias of an object or function type. */
export function instanceShape(context: Context, declarations: readonly Declaration[], id: string): Shape {
  const parameters = typeParametersOf(declarations[0].node);
  const { variables } = withParameters(context, parameters, placeIn(declarations[0].scope, id));
  const placed = declarations.map(({ node, scope }): Written => [node, { ...placeIn(scope, id), variables }]);
  const members = placed.flatMap(([node, place]) =>
    membersIn(node).flatMap((member): Written[] => (isStatic(member) ? [] : [[member, place]])),
  );
  const shape = extend(
    shapeWith(context, members, id),
    placed.flatMap(([node, place]) => basesIn(context, node, further(place, '.(base)'))),
  );
  if (parameters.length > 0) shape.typeParameters = parameters.map(({ name }) => name);
  const defaults = parameters.flatMap((it) =>
    it.default ? [context.convert(it.default, further(placed[0][1], `<${it.name}=>`))] : [],
  );
  if (defaults.length > 0) shape.defaults = defaults;
  return shape;
}

function constructorsOf(
  context: Context,
  entity: Entity,
  declaration: Declaration<t.ClassDeclaration>,
): DeclaredSignature[] {
  const { node, scope } = declaration;
  const parameters = typeParametersOf(node);
  const place = withParameters(context, parameters, placeIn(scope, `new ${entity.id}`));
  const own = node.body.body.flatMap((member) =>
    member.type === 'TSDeclareMethod' && member.kind === 'constructor'
      ? [convertSignature(context, member, place)]
      : [],
  );
  const base = own.length === 0 ? baseValueOf(context, declaration) : undefined;
  const inherited =
    base?.kind === 'shape'
      ? context
          .view(base)
          .signatures('constructs')
          .map((it) => rewriteSignature(it, (type) => substitute(type, () => UNKNOWN)))
      : [];
  const all = [...own, ...inherited];
  const returns = context.typeOf(entity, [...place.variables.values()]);
  return (all.length > 0 ? all : [{ params: base ? ANY_ARGUMENTS : [] }]).map(({ params }) => ({
    params,
    returns,
    ...(parameters.length > 0 && { typeParameters: parameters.map(({ name }) => name) }),
  }));
}

function addMember(shape: Shape, name: string, make: () => DeclaredMember): void {
  if (!Object.hasOwn((shape.members ??= {}), name)) defineLazily(shape.members, name, make);
}

function addClass(context: Context, shape: Shape, entity: Entity, declaration: Declaration<t.ClassDeclaration>): void {
  shape.constructs = constructorsOf(context, entity, declaration);
  addMember(shape, 'prototype', () => ({
    type: context.typeOf(
      entity,
      typeParametersOf(declaration.node).map(() => UNKNOWN),
    ),
  }));
  const base = baseValueOf(context, declaration);
  // As a base it would bring its own way of constructing.
  const view = base?.kind === 'shape' ? context.view(base) : undefined;
  for (const name of view?.names() ?? []) addMember(shape, name, () => view!.member(name)!);
  if (base && !view) shape.stringIndex ??= UNKNOWN;
}

export const enumMemberType = (context: Context, { initializer }: t.TSEnumMember, place: Place): Declared =>
  initializer?.type === 'StringLiteral' ? context.convert(initializer, place) : primitive('number');

/** For a class, a function, an enum, a namespace or a module, and for several of those under one name. */
function staticShape(context: Context, entity: Entity, id: string): Shape {
  const written = entity.declarations.flatMap(({ node, scope }) => {
    const members = node.type === 'TSDeclareFunction' ? [node] : membersIn(node).filter(isStatic);
    return members.map((member): Written => [member, placeIn(scope, id)]);
  });
  const shape = shapeWith(context, written, id);
  for (const [name, type] of context.valuesIn(entity)) addMember(shape, name, () => ({ type: type() }));
  for (const { node, scope } of declarationsOf(entity, 'TSEnumDeclaration'))
    for (const member of node.members)
      addMember(shape, pathOf(member.id)[0], () => ({ type: enumMemberType(context, member, placeIn(scope, id)) }));
  const [declaration] = declarationsOf(entity, 'ClassDeclaration');
  if (declaration) addClass(context, shape, entity, declaration);
  return shape;
}

export function valueType(context: Context, entity: Entity, label: (shape: Shape) => Shape): Declared {
  const id = `typeof ${entity.id}`;
  const [variable] = declarationsOf(entity, 'VariableDeclarator');
  if (!variable) return reference(context.shapeFor(id, id, (chosen) => label(staticShape(context, entity, chosen))));
  const { id: name, init } = variable.node;
  return context.convert((name as t.Identifier).typeAnnotation ?? init, placeIn(variable.scope, id));
}
