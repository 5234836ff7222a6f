// Type parameters, and the signatures of functions.
import type * as t from '@babel/types';
import type { Declared, DeclaredParameter, DeclaredSignature } from '../model.js';
import { spreadParameters, withDefaults, withoutUndefined } from '../parameters.js';
import { isPrimitive, membersOf, primitive } from '../terms.js';
import { further, type Context, type Place } from './context.js';

export type SignatureNode =
  | t.TSFunctionType
  | t.TSConstructorType
  | t.TSCallSignatureDeclaration
  | t.TSConstructSignatureDeclaration
  | t.TSMethodSignature
  | t.TSDeclareFunction
  | t.TSDeclareMethod;

export function typeParametersOf(node: t.Node): readonly t.TSTypeParameter[] {
  const list = 'typeParameters' in node ? node.typeParameters : undefined;
  return list?.type === 'TSTypeParameterDeclaration' ? list.params : [];
}

/** The place in which each of these parameters stands for itself. */
export function withParameters(context: Context, parameters: readonly t.TSTypeParameter[], place: Place): Place {
  if (parameters.length === 0) return place;
  const variables = new Map(place.variables);
  for (const { name } of parameters) variables.set(name, { kind: 'variable', name });
  for (const { name, constraint } of parameters) {
    const bound = context.convert(constraint, { ...further(place, `<${name}>`), variables });
    if (!isPrimitive(bound, 'unknown') && !isPrimitive(bound, 'never'))
      variables.set(name, { kind: 'variable', name, bound });
  }
  return { ...place, variables };
}

/** What each parameter stands for, given these arguments. Those that are left out take their defaults. */
export function bindArguments(
  context: Context,
  parameters: readonly t.TSTypeParameter[],
  args: readonly Declared[],
  place: Place,
): Map<string, Declared> {
  const variables = new Map<string, Declared>();
  parameters.forEach(({ name, default: fallback }, index) =>
    variables.set(name, args[index] ?? context.convert(fallback, { ...further(place, `<${name}=>`), variables })),
  );
  return variables;
}

function convertParameter(context: Context, node: t.Node, index: number, place: Place): DeclaredParameter[] {
  const named = node.type === 'RestElement' ? node.argument : node;
  const name = named.type === 'Identifier' ? named.name : `__${index}`;
  const type = context.convert('typeAnnotation' in node ? node.typeAnnotation : undefined, further(place, `(${name})`));
  if (node.type === 'RestElement')
    return spreadParameters(name, type.kind === 'variable' ? (type.bound ?? type) : type);
  return [
    'optional' in node && node.optional ? { name, type: withoutUndefined(type), optional: true } : { name, type },
  ];
}

function isCallback(context: Context, { type }: DeclaredParameter): boolean {
  return membersOf(type.kind === 'array' ? type.element : type).some(
    (it) => it.kind === 'shape' && context.view(it).isFunction,
  );
}

export function convertSignature(context: Context, node: SignatureNode, outer: Place): DeclaredSignature {
  const own = typeParametersOf(node);
  const place = withParameters(context, own, outer);
  const written = 'parameters' in node ? node.parameters : node.params;
  const annotation = 'parameters' in node ? node.typeAnnotation : node.returnType;
  const params = written.flatMap((parameter, index) => convertParameter(context, parameter, index, place));
  const receiver = params[0]?.name === 'this' ? params.shift()!.type : undefined;
  const signature: DeclaredSignature = { params, returns: context.convert(annotation, further(place, '()')) };
  if (own.length > 0) signature.typeParameters = own.map(({ name }) => name);
  if (receiver && !isPrimitive(receiver, 'void')) signature.receiver = receiver;
  const result = annotation?.type === 'TSTypeAnnotation' ? annotation.typeAnnotation : undefined;
  if (result?.type === 'TSTypePredicate' && !result.asserts && result.parameterName.type === 'Identifier') {
    const tested = result.parameterName.name;
    const type = context.convert(result.typeAnnotation, further(place, '(is)'));
    signature.predicate = { parameter: params.findIndex(({ name }) => name === tested), type };
  }
  const defaults = own.flatMap(({ name, default: fallback }) =>
    fallback ? [{ name, type: () => context.convert(fallback, further(place, `<${name}=>`)) }] : [],
  );
  return withDefaults(signature, defaults, (index) => isCallback(context, params[index]));
}

export const convertSignatures = (
  context: Context,
  nodes: readonly (readonly [SignatureNode, Place])[],
  id: string,
): DeclaredSignature[] =>
  nodes.map(([node, place], index) =>
    convertSignature(context, node, { ...place, id: index === 0 ? id : `${id}#${index + 1}` }),
  );

export const ANY_ARGUMENTS: DeclaredParameter[] = [{ name: 'args', type: primitive('unknown'), rest: true }];
