// The members of interfaces, classes and object types.
import type * as t from '@babel/types';
import type { Declared, DeclaredMember, Shape } from '../model.js';
import { withoutUndefined } from '../parameters.js';
import { primitive, reference } from '../terms.js';
import { defineLazily, type Context, type Place } from './context.js';
import { pathOf } from './entities.js';
import { convertSignatures, type SignatureNode } from './signatures.js';

/** A member, and where it is written. Those of one interface may come from several files. */
export type Written<Node extends t.Node = t.Node> = readonly [node: Node, place: Place];

/** The type parameters, and `this`, that some syntax takes from its surroundings. */
function freeNamesIn(nodes: readonly t.Node[], { variables }: Place): string[] {
  const [used, declared] = [new Set<string>(), new Set<string>()];
  const pending: unknown[] = [...nodes];
  for (const next of pending) {
    const node = next as t.Node;
    if (node.type === 'TSThisType') used.add('This');
    else if (node.type === 'TSTypeParameter') declared.add(node.name);
    else if (node.type === 'Identifier' && variables.has(node.name)) used.add(node.name);
    for (const [key, child] of Object.entries(node))
      if (typeof child === 'object' && child && key !== 'loc') pending.push(child);
  }
  return [...new Set([...variables.keys(), 'This'])].filter((name) => used.has(name) && !declared.has(name));
}

/** An object type that has no name. It has one shape wherever it is met, whose parameters are what it uses of its surroundings. */
export function anonymousShape(
  context: Context,
  nodes: readonly t.Node[],
  place: Place,
  make: (inner: Place) => Shape,
): Declared {
  const names = freeNamesIn(nodes, place);
  const id = context.shapeFor(nodes[0], place.id, (chosen) => {
    const variables = new Map(names.map((name): [string, Declared] => [name, { kind: 'variable', name }]));
    const shape = make({ scope: place.scope, id: chosen, variables, self: { kind: 'variable', name: 'This' } });
    return names.length > 0 ? Object.assign(shape, { typeParameters: names }) : shape;
  });
  return reference(
    id,
    names.map((name) => (name === 'This' ? place.self : place.variables.get(name)!)),
  );
}

/** Private names and symbols that are not the language's own have no key. */
function keyOf(node: t.Node): string | undefined {
  if (!('key' in node) || node.key.type === 'PrivateName') return undefined;
  if (node.key.type === 'NumericLiteral') return String(node.key.value);
  const [first, second] = pathOf(node.key);
  if (!('computed' in node && node.computed) || node.key.type === 'StringLiteral') return first;
  return first === 'Symbol' && second ? `@@${second}` : undefined;
}

const kindOf = (node: t.Node): string | undefined => ('kind' in node ? (node.kind ?? undefined) : undefined);

const isMethod = (written: Written): written is Written<SignatureNode> =>
  /Method/.test(written[0].type) && !/^[gs]et$/.test(kindOf(written[0]) ?? '');

function propertyType(context: Context, [node, place]: Written): Declared {
  if (node.type === 'TSDeclareMethod' || node.type === 'TSMethodSignature') {
    const [first] = 'params' in node ? node.params : node.parameters;
    const given = first && 'typeAnnotation' in first ? first.typeAnnotation : undefined;
    return context.convert(
      node.kind === 'set' ? given : 'params' in node ? node.returnType : node.typeAnnotation,
      place,
    );
  }
  const { typeAnnotation, value } = node as t.ClassProperty;
  return context.convert(typeAnnotation ?? value, place);
}

function convertMember(context: Context, parts: readonly Written[], id: string): DeclaredMember {
  const [node, outer] = parts.find(([part]) => kindOf(part) !== 'set') ?? parts[0];
  const place = { ...outer, id };
  const methods = parts.filter(isMethod);
  const overloads = (inner: Place): Shape => ({
    calls: convertSignatures(
      context,
      methods.map(([method, { scope }]) => [method, { ...inner, scope }]),
      inner.id,
    ),
  });
  const type =
    methods.length > 0
      ? anonymousShape(
          context,
          methods.map(([method]) => method),
          place,
          overloads,
        )
      : propertyType(context, [node, place]);
  const optional = 'optional' in node && node.optional;
  const readonly = ('readonly' in node && node.readonly) || (kindOf(node) === 'get' && parts.length === 1);
  return {
    type: optional ? withoutUndefined(type) : type,
    ...(optional && { optional: true }),
    ...(readonly && { readonly: true }),
  };
}

function addIndex(context: Context, shape: Shape, [node, place]: Written<t.TSIndexSignature>): void {
  const key = context.convert(node.parameters[0]?.typeAnnotation, place);
  if (key.kind === 'primitive' && key.name === 'symbol') return;
  const kind = key.kind === 'primitive' && key.name === 'number' ? 'numberIndex' : 'stringIndex';
  if (!(kind in shape))
    defineLazily(shape, kind, () => context.convert(node.typeAnnotation, { ...place, id: `${place.id}[${kind}]` }));
}

export function shapeWith(context: Context, written: readonly Written[], id: string): Shape {
  const shape: Shape = {};
  const byKey = new Map<string, Written[]>();
  const signatures = { calls: [] as Written<SignatureNode>[], constructs: [] as Written<SignatureNode>[] };
  for (const [node, place] of written) {
    const key = kindOf(node) === 'constructor' ? undefined : keyOf(node);
    if (key !== undefined) byKey.set(key, [...(byKey.get(key) ?? []), [node, place]]);
    else if (node.type === 'TSIndexSignature') addIndex(context, shape, [node, place]);
    else if (
      node.type === 'TSCallSignatureDeclaration' ||
      node.type === 'TSFunctionType' ||
      node.type === 'TSDeclareFunction'
    )
      signatures.calls.push([node, place]);
    else if (node.type === 'TSConstructSignatureDeclaration' || node.type === 'TSConstructorType')
      signatures.constructs.push([node, place]);
  }
  if (byKey.size > 0) shape.members = {};
  for (const [key, parts] of byKey)
    defineLazily(shape.members!, key, () => convertMember(context, parts, `${id}.${key}`));
  if (signatures.calls.length > 0) shape.calls = convertSignatures(context, signatures.calls, id);
  if (signatures.constructs.length > 0)
    shape.constructs = convertSignatures(context, signatures.constructs, `new ${id}`);
  return shape;
}

/** Gives a shape its bases. One that is not known may have any member. */
export function extend(shape: Shape, bases: readonly Declared[]): Shape {
  const known = bases.filter(({ kind }) => kind === 'shape' || kind === 'array');
  if (known.length > 0) shape.bases = known;
  if (known.length < bases.length && !('stringIndex' in shape)) shape.stringIndex = primitive('unknown');
  return shape;
}
