// Making types. Every union is made by `union`, or by `unfold` where it is part of a cycle.
import type {
  Alternative,
  ArrayType,
  LiteralType,
  Member,
  ObjectType,
  PrimitiveName,
  PrimitiveType,
  Signature,
  ThisType,
  Type,
  UnionType,
} from './model.js';

const primitives = new Map<PrimitiveName, PrimitiveType>();

export function primitive(name: PrimitiveName): PrimitiveType {
  const type = primitives.get(name) ?? { kind: 'primitive', name };
  primitives.set(name, type);
  return type;
}

export const UNKNOWN = primitive('unknown');
export const NEVER = primitive('never');
export const UNDEFINED = primitive('undefined');
export const NULL = primitive('null');
export const VOID = primitive('void');
export const NUMBER = primitive('number');
export const STRING = primitive('string');
export const THIS: ThisType = { kind: 'this' };

/** `NaN` and the infinities have no literal type. */
export function literal(value: LiteralType['value']): Type {
  return typeof value === 'number' && !Number.isFinite(value) ? primitive('number') : { kind: 'literal', value };
}

export function primitiveOf({ value }: LiteralType): PrimitiveType {
  return primitive(typeof value as PrimitiveName);
}

export function arrayOf(element: Type): ArrayType {
  return { kind: 'array', element };
}

export function objectOf(members: Iterable<readonly [string, Member]>, others: Partial<ObjectType> = {}): ObjectType {
  return { kind: 'object', members: new Map(members), calls: [], constructs: [], ...others };
}

export function functionOf(...overloads: Signature[]): ObjectType {
  return objectOf([], { calls: overloads });
}

/** It can be called with anything, and nothing is known of its result. */
export const anyCall = (): Signature => ({ params: [{ name: 'args', type: UNKNOWN, rest: true }], returns: UNKNOWN });

export const isNullish = (type: Type): boolean => type === NULL || type === UNDEFINED || type === VOID;

/** The alternatives of a type, null and undefined aside. */
export const presentIn = (type: Type): Alternative[] => alternatives(type).filter((it) => !isNullish(it));

export const isCallable = (type: Type): boolean =>
  type.kind === 'object' ? type.calls.length > 0 : type.kind === 'reference' && type.id === 'Function';

/** An object that is known by its members alone. */
export function isRecord(type: Type): type is ObjectType & { calls: [] } {
  if (type.kind !== 'object' || (type.instanceOf ?? type.constructorOf ?? type.base)) return false;
  return type.calls.length + type.constructs.length === 0;
}

/** It has overloads and nothing else. */
export function isPlainFunction(type: Type): type is ObjectType & { calls: [Signature, ...Signature[]] } {
  if (type.kind !== 'object' || type.calls.length === 0) return false;
  const { members, constructs, stringIndex, numberIndex, instanceOf, constructorOf, base } = type;
  return members.size + constructs.length === 0 && !(stringIndex ?? numberIndex ?? instanceOf ?? constructorOf ?? base);
}

/** Unions whose members `unfold` has yet to supply. */
const unfinished = new WeakSet<UnionType>();

function flatten(types: readonly Type[]): Type[] {
  const found = new Map<Type | LiteralType['value'], Type>();
  const opened = new Set<Type>();
  const stack = types.toReversed();
  for (let type = stack.pop(); type; type = stack.pop()) {
    if (type.kind !== 'union' || unfinished.has(type)) {
      const canonical = type.kind === 'primitive' ? primitive(type.name) : type;
      found.set(type.kind === 'literal' ? type.value : canonical, canonical);
    } else if (!opened.has(type)) {
      opened.add(type);
      for (let index = type.members.length - 1; index >= 0; index--) stack.push(type.members[index]);
    }
  }
  if (found.has(UNKNOWN)) return [UNKNOWN];
  found.delete(NEVER);
  if (found.has(true) && found.has(false)) found.set(primitive('boolean'), primitive('boolean'));
  if (found.has(primitive('void'))) found.delete(UNDEFINED);
  return [...found.values()].filter((type) => type.kind !== 'literal' || !found.has(primitiveOf(type)));
}

/** The members of a type, each once, with no union among them. `never` has none. */
export function alternatives(type: Type): Alternative[] {
  if (type.kind === 'union') return flatten([type]) as Alternative[];
  if (type.kind !== 'primitive') return [type];
  return type.name === 'never' ? [] : [primitive(type.name)];
}

export function union(types: readonly Type[]): Type {
  const members = flatten(types);
  return members.length > 1 ? { kind: 'union', members } : (members[0] ?? NEVER);
}

export function withoutUndefined(type: Type): Type {
  const all = alternatives(type);
  return all.length > 1 && all.includes(UNDEFINED) ? union(all.filter((it) => it !== UNDEFINED)) : type;
}

/**
 * Reads types off any graph, cycles included, without recursion. `expand` is called once for each distinct key, and
 * gets the type of a neighbour from `refer`. That type may be put into others, but is empty until `unfold` returns.
 *
 *     unfold([0], (key, refer) => union([primitive('null'), objectOf([['next', { type: refer(key) }]])]))
 */
export function unfold<Key>(roots: readonly Key[], expand: (key: Key, refer: (key: Key) => UnionType) => Type): Type[] {
  const types = new Map<Key, UnionType>();
  const refer = (key: Key): UnionType => {
    let type = types.get(key);
    if (!type) {
      type = { kind: 'union', members: [] };
      unfinished.add(type);
      types.set(key, type);
    }
    return type;
  };
  const results = roots.map(refer);
  for (const [key, type] of types) type.members = [expand(key, refer)];
  for (const type of types.values()) unfinished.delete(type);
  return results;
}
