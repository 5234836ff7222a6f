// Walks over the graph of a type. None recurses, so the depth of a type does not matter.
import { alternatives, isPlainFunction, unfold } from './build.js';
import type { ClassIdentity, Member, ObjectType, Signature, Type, Variable } from './model.js';

type Mapper = (child: Type) => Type;

function mapBounds(variables: Variable[], map: Mapper): Variable[] {
  return variables.map((variable) => (variable.bound ? { ...variable, bound: map(variable.bound) } : variable));
}

function mapSignature(signature: Signature, map: Mapper): Signature {
  const { typeParameters, receiver, params, returns, predicate } = signature;
  return {
    ...signature,
    ...(typeParameters && { typeParameters: mapBounds(typeParameters, map) }),
    ...(receiver && { receiver: map(receiver) }),
    params: params.map((param) => ({ ...param, type: map(param.type) })),
    returns: map(returns),
    ...(predicate && { predicate: { ...predicate, type: map(predicate.type) } }),
  };
}

/** A copy of one node with each child replaced. Children are visited in a fixed order. */
export function mapChildren(type: Type, map: Mapper): Type {
  switch (type.kind) {
    case 'primitive':
    case 'literal':
    case 'this':
      return type;
    case 'variable':
      return mapBounds([type], map)[0];
    case 'union':
      return { ...type, members: type.members.map((member) => map(member)) };
    case 'array':
      return { ...type, element: map(type.element) };
    case 'tuple':
      return { ...type, elements: type.elements.map((it) => map(it)), ...(type.rest && { rest: map(type.rest) }) };
    case 'reference':
      return { ...type, args: type.args.map((arg) => map(arg)) };
    case 'object':
      return {
        ...type,
        members: new Map([...type.members].map(([key, member]) => [key, { ...member, type: map(member.type) }])),
        calls: type.calls.map((signature) => mapSignature(signature, map)),
        constructs: type.constructs.map((signature) => mapSignature(signature, map)),
        ...(type.stringIndex && { stringIndex: map(type.stringIndex) }),
        ...(type.numberIndex && { numberIndex: map(type.numberIndex) }),
        ...(type.base && { base: map(type.base) }),
      };
  }
}

function collect(visit: (map: Mapper) => unknown): Type[] {
  const children: Type[] = [];
  visit((child) => {
    children.push(child);
    return child;
  });
  return children;
}

export function childrenOf(type: Type): Type[] {
  return collect((map) => mapChildren(type, map));
}

/** Every node that the roots lead to, nearest first. */
export function reachable(roots: readonly Type[], stopsAt?: (type: Type) => boolean): Set<Type> {
  const found = new Set(roots);
  for (const type of found) if (!stopsAt?.(type)) for (const child of childrenOf(type)) found.add(child);
  return found;
}

/** A copy of the whole graph. `change` sees each node once and may give another to take its place. */
export function rewrite(roots: readonly Type[], change: (type: Type) => Type): Type[] {
  return unfold(roots, (type, refer) => mapChildren(change(type), refer));
}

const ids = new WeakMap<object, number>();
let idCount = 0;

/** A number that stands for the identity of a node, for use in keys. */
export function idOf(node: object): number {
  if (!ids.has(node)) ids.set(node, idCount++);
  return ids.get(node) as number;
}

/** The object that a type is, looking through unions of one member. */
export function asObject(type: Type | undefined): ObjectType | undefined {
  const [only, other] = type ? alternatives(type) : [];
  return only?.kind === 'object' && !other ? only : undefined;
}

/** The class of which a type is the instance, or the constructor. */
export function classIdentityOf(type: Type | undefined): ClassIdentity | undefined {
  return type?.kind === 'object' ? (type.instanceOf ?? type.constructorOf) : undefined;
}

/** An object and then its bases, as far as they are the program's own. */
export function lineage(type: ObjectType): ObjectType[] {
  const chain = new Set([type]);
  for (const link of chain) chain.add(asObject(link.base) ?? link);
  return [...chain];
}

/** Own members, and those inherited from the program's own classes. */
export function allMembers(type: ObjectType): Map<string, Member> {
  if (!type.base) return type.members;
  const links = lineage(type).reverse();
  return new Map(links.flatMap((link) => [...link.members]));
}

export const THIS_NAME = 'this';

/** The names that a node binds round each child, in the order of `childrenOf`. */
function bindersOf(type: Type): string[][] {
  if (type.kind !== 'object') return [];
  const own = isPlainFunction(type) ? [] : [THIS_NAME];
  const inSignatures = [...type.calls, ...type.constructs].flatMap((signature) => {
    const names = [...own, ...(signature.typeParameters ?? []).map(({ name }) => name)];
    return collect((map) => mapSignature(signature, map)).map(() => names);
  });
  const binders = childrenOf(type).map(() => own);
  inSignatures.forEach((names, index) => (binders[type.members.size + index] = names));
  return binders;
}

/** For each node, the variables that it takes from around it, by name. `this` is among them as `THIS_NAME`. */
export function freeVariables(nodes: Iterable<Type>): Map<Type, Map<string, Variable>> {
  const parents = new Map<Type, { parent: Type; bound: string[] }[]>();
  const work: [Type, Variable][] = [];
  for (const parent of nodes) {
    if (parent.kind === 'variable') work.push([parent, parent]);
    if (parent.kind === 'this') work.push([parent, { kind: 'variable', name: THIS_NAME }]);
    const binders = bindersOf(parent);
    childrenOf(parent).forEach((child, index) => {
      if (!parents.has(child)) parents.set(child, []);
      parents.get(child)?.push({ parent, bound: binders[index] ?? [] });
    });
  }
  const free = new Map<Type, Map<string, Variable>>();
  for (const [type, variable] of work) {
    const known = free.get(type) ?? new Map<string, Variable>();
    // A class is declared once, at the top level, so nothing around it can supply a variable.
    if (known.has(variable.name) || classIdentityOf(type)) continue;
    free.set(type, known.set(variable.name, variable));
    for (const { parent, bound } of parents.get(type) ?? []) {
      if (!bound.includes(variable.name)) work.push([parent, variable]);
    }
  }
  return free;
}
