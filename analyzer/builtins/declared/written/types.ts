// From the syntax of a type to `Declared`.
import type * as t from '@babel/types';
import type { Declared, PrimitiveName } from '../model.js';
import { primitive, unionOf } from '../terms.js';
import { further, type Context, type Place } from './context.js';
import { either, indexed, intersection, record, UTILITIES } from './derived.js';
import { Entity, pathOf } from './entities.js';
import { anonymousShape, shapeWith } from './members.js';

const UNKNOWN = primitive('unknown');

const PRIMITIVES: Partial<Record<t.Node['type'], PrimitiveName>> = {
  TSUndefinedKeyword: 'undefined',
  TSNullKeyword: 'null',
  TSBooleanKeyword: 'boolean',
  TSNumberKeyword: 'number',
  TSStringKeyword: 'string',
  TSBigIntKeyword: 'bigint',
  TSSymbolKeyword: 'symbol',
  TSVoidKeyword: 'void',
  TSNeverKeyword: 'never',
  TSObjectKeyword: 'object',
  TSTemplateLiteralType: 'string',
  TemplateLiteral: 'string',
  BigIntLiteral: 'bigint',
  UnaryExpression: 'number',
};

/** The members of an object or function type, or undefined for any other syntax. */
export const membersWrittenIn = (node: t.Node): readonly t.Node[] | undefined =>
  node.type === 'TSTypeLiteral'
    ? node.members
    : node.type === 'TSFunctionType' || node.type === 'TSConstructorType'
      ? [node]
      : undefined;

export function convertArguments(context: Context, list: t.Node | null | undefined, place: Place): Declared[] {
  const args = list?.type === 'TSTypeParameterInstantiation' ? list.params : [];
  return args.map((arg, index) => context.convert(arg, further(place, `<${index}>`)));
}

function named(context: Context, name: t.Node, list: t.Node | null | undefined, place: Place): Declared {
  const path = pathOf(name);
  const variable = place.variables.get(path[0]);
  if (variable) return variable;
  const target = context.find(place.scope, path, 'type');
  const args = convertArguments(context, list, place);
  const utility = target instanceof Entity || args.length === 0 ? undefined : UTILITIES.get(path.join('.'));
  return utility ? utility(context, args, place.id) : context.typeOf(target, args);
}

function tuple(context: Context, { elementTypes }: t.TSTupleType, place: Place): Declared {
  const [elements, rest]: Declared[][] = [[], []];
  for (const [index, node] of elementTypes.entries()) {
    const type = context.convert(node.type === 'TSRestType' ? node.typeAnnotation : node, further(place, `[${index}]`));
    if (node.type === 'TSRestType') rest.push(type.kind === 'array' ? type.element : UNKNOWN);
    else (rest.length > 0 ? rest : elements).push(type);
  }
  return { kind: 'tuple', elements, ...(rest.length > 0 && { rest: unionOf(rest) }) };
}

function mapped(
  context: Context,
  { typeParameter, typeAnnotation, nameType, optional }: t.TSMappedType,
  place: Place,
): Declared {
  const { constraint, name } = typeParameter;
  if (nameType || constraint?.type === 'TSTypeOperator') return UNKNOWN;
  const value = context.convert(typeAnnotation, {
    ...further(place, '[key]'),
    variables: new Map(place.variables).set(name, UNKNOWN),
  });
  return record(context, context.convert(constraint, place), value, optional === true || optional === '+', place.id);
}

function queried(context: Context, { exprName }: t.TSTypeQuery, { scope }: Place): Declared {
  if (exprName.type === 'TSImportType') {
    const path = exprName.qualifier ? pathOf(exprName.qualifier) : [];
    return context.valueOf(context.find(scope, path, 'value', exprName.argument.value));
  }
  const [first, ...keys] = pathOf(exprName);
  const target = context.find(scope, [first, ...keys], 'value');
  if (target) return context.valueOf(target);
  return keys.reduce(
    (object, value) => indexed(context, object, { kind: 'literal', value }),
    context.valueOf(context.find(scope, [first], 'value')),
  );
}

const orUndefined = (type: Declared): Declared => unionOf([type, primitive('undefined')]);

export function convertType(context: Context, node: t.Node, place: Place): Declared {
  const inner = (part: t.Node | null | undefined): Declared => context.convert(part, place);
  const members = membersWrittenIn(node);
  // `{}` admits primitives.
  if (members?.length)
    return anonymousShape(context, [node], place, (own) =>
      shapeWith(
        context,
        members.map((member) => [member, own]),
        own.id,
      ),
    );
  switch (node.type) {
    case 'TSTypeAnnotation':
    case 'TSParenthesizedType':
      return inner(node.typeAnnotation);
    case 'TSLiteralType':
      return inner(node.literal);
    case 'StringLiteral':
    case 'NumericLiteral':
    case 'BooleanLiteral':
      return { kind: 'literal', value: node.value };
    case 'TSThisType':
      return place.self;
    case 'TSUnionType':
      return unionOf(node.types.map(inner));
    case 'TSIntersectionType':
      return intersection(
        context,
        node.types.filter((part) => membersWrittenIn(part)?.length !== 0).map(inner),
        place.id,
      );
    case 'TSArrayType':
      return { kind: 'array', element: context.convert(node.elementType, further(place, '[]')) };
    case 'TSTupleType':
      return tuple(context, node, place);
    case 'TSNamedTupleMember':
      return node.optional ? orUndefined(inner(node.elementType)) : inner(node.elementType);
    case 'TSOptionalType':
      return orUndefined(inner(node.typeAnnotation));
    case 'TSTypeReference':
      return named(context, node.typeName, node.typeParameters, place);
    case 'TSExpressionWithTypeArguments':
      return named(context, node.expression, node.typeParameters, place);
    case 'TSImportType': {
      const target = context.find(
        place.scope,
        node.qualifier ? pathOf(node.qualifier) : [],
        'type',
        node.argument.value,
      );
      return context.typeOf(target, convertArguments(context, node.typeParameters, place));
    }
    case 'TSTypeQuery':
      return queried(context, node, place);
    case 'TSTypeOperator':
      return node.operator === 'keyof'
        ? unionOf([primitive('string'), primitive('number'), primitive('symbol')])
        : inner(node.typeAnnotation);
    case 'TSTypePredicate':
      return primitive(node.asserts ? 'void' : 'boolean');
    case 'TSIndexedAccessType':
      return indexed(context, inner(node.objectType), inner(node.indexType));
    case 'TSConditionalType':
      return either(inner(node.trueType), inner(node.falseType));
    case 'TSMappedType':
      return mapped(context, node, place);
    default:
      return primitive(PRIMITIVES[node.type] ?? 'unknown');
  }
}
