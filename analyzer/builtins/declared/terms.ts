// Building and rewriting `Declared` terms.
import type { Declared, DeclaredSignature, PrimitiveName, Shape } from './model.js';

export function primitive(name: PrimitiveName): Declared {
  return { kind: 'primitive', name };
}

export function isPrimitive(type: Declared, name: PrimitiveName): boolean {
  return type.kind === 'primitive' && type.name === name;
}

export function reference(id: string, args: Declared[] = []): Declared {
  return args.length > 0 ? { kind: 'shape', id, args } : { kind: 'shape', id };
}

export function membersOf(type: Declared): Declared[] {
  return type.kind === 'union' ? type.members : [type];
}

export function unionOf(types: Declared[]): Declared {
  const distinct = new Map(types.flatMap(membersOf).map((type) => [JSON.stringify(type), type]));
  let members = [...distinct.values()].filter((type) => !isPrimitive(type, 'never'));
  // Null is kept beside unknown, since it is spelt to warn the caller.
  if (members.some((type) => isPrimitive(type, 'unknown')))
    members = [primitive('unknown'), ...members.filter((type) => isPrimitive(type, 'null'))];
  const booleans = members.filter((type) => type.kind === 'literal' && typeof type.value === 'boolean');
  if (booleans.length === 2) members = [...members.filter((type) => !booleans.includes(type)), primitive('boolean')];
  return members.length > 1 ? { kind: 'union', members } : (members[0] ?? primitive('never'));
}

/** Replaces each variable, and `this`, for which `replace` has an answer. */
export function substitute(type: Declared, replace: (variable: Declared) => Declared | undefined): Declared {
  const inner = (part: Declared): Declared => substitute(part, replace);
  switch (type.kind) {
    case 'primitive':
    case 'literal':
      return type;
    case 'union':
      return unionOf(type.members.map(inner));
    case 'array':
      return { kind: 'array', element: inner(type.element) };
    case 'tuple':
      return { kind: 'tuple', elements: type.elements.map(inner), ...(type.rest && { rest: inner(type.rest) }) };
    case 'shape':
      return reference(type.id, type.args?.map(inner));
    case 'variable':
      return replace(type) ?? (type.bound ? { ...type, bound: inner(type.bound) } : type);
    case 'this':
      return replace(type) ?? type;
  }
}

export function variablesIn(type: Declared): string[] {
  const names: string[] = [];
  substitute(type, (variable) => void (variable.kind === 'variable' && names.push(variable.name)));
  return names;
}

/** `bound` lists the type parameters of the signature in which the type stands. */
type Rewrite = (type: Declared, bound: readonly string[]) => Declared;

export function rewriteSignature(signature: DeclaredSignature, rewrite: Rewrite): DeclaredSignature {
  const inner = (type: Declared): Declared => rewrite(type, signature.typeParameters ?? []);
  const { receiver, params, returns, predicate } = signature;
  return {
    ...signature,
    ...(receiver && { receiver: inner(receiver) }),
    params: params.map((param) => ({ ...param, type: inner(param.type) })),
    returns: inner(returns),
    ...(predicate && { predicate: { ...predicate, type: inner(predicate.type) } }),
  };
}

/** A copy of a shape in which each type that it mentions directly is rewritten. */
export function rewriteShape(shape: Shape, rewrite: Rewrite): Shape {
  const copy = { ...shape };
  if (shape.members) {
    const entries = Object.entries(shape.members);
    copy.members = Object.fromEntries(entries.map(([key, it]) => [key, { ...it, type: rewrite(it.type, []) }]));
  }
  if (shape.bases) copy.bases = shape.bases.map((base) => rewrite(base, []));
  if (shape.calls) copy.calls = shape.calls.map((call) => rewriteSignature(call, rewrite));
  if (shape.constructs) copy.constructs = shape.constructs.map((call) => rewriteSignature(call, rewrite));
  if (shape.stringIndex) copy.stringIndex = rewrite(shape.stringIndex, []);
  if (shape.numberIndex) copy.numberIndex = rewrite(shape.numberIndex, []);
  return copy;
}

/** Turns the variables that a shape takes from its surroundings into its own parameters, and lists what to pass for them. */
export function closeShape(open: Shape): { shape: Shape; args: Declared[] } {
  const free = new Map<string, Declared>();
  const shape = rewriteShape(open, (type, bound) =>
    substitute(type, (variable) => {
      if (variable.kind !== 'variable') {
        free.set('This', variable);
        return { kind: 'variable', name: 'This' };
      }
      if (!bound.includes(variable.name) && !free.has(variable.name)) free.set(variable.name, variable);
      return undefined;
    }),
  );
  if (free.size > 0) shape.typeParameters = [...free.keys()];
  return { shape, args: [...free.values()] };
}
