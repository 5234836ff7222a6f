// From types to declarations, so that the solver can treat an inferred type as it treats a declared one.
import type { Declarations, Declared, DeclaredSignature, Shape } from '../../builtins/declared/model.js';
import { primitive, reference, unionOf } from '../../builtins/declared/terms.js';
import { INFERRED } from '../../builtins/provider.js';
import { alternatives } from './build.js';
import { freeVariables, idOf, reachable, THIS_NAME } from './graph.js';
import type { Alternative, ObjectType, Signature, Type, Variable } from './model.js';

/** Only shapes can form cycles in a declaration. Arrays and the like that nest deeper than this hold `unknown`. */
const MAX_NESTING = 12;

/** The parameter through which a function's shape gets the `this` of its owner. */
const THIS_PARAMETER = 'This';

/** Records that are alike to this depth share a shape, and so the solver has one object for them all. */
const MAX_COMPARED = 3;

function fingerprint(type: Type, depth: number): string {
  const inner = (part: Type | undefined): string => (part ? fingerprint(part, depth + 1) : '');
  const ofAlternative = (it: Alternative): string => {
    if (it.kind === 'literal') return JSON.stringify(it.value);
    if (it.kind === 'array' && depth < MAX_COMPARED) return `[${inner(it.element)}]`;
    const isRecord = it.kind === 'object' && !(it.instanceOf ?? it.base ?? it.calls[0] ?? it.constructs[0]);
    if (!isRecord || depth >= MAX_COMPARED) return `#${idOf(it)}`;
    const members = [...it.members].map(
      ([key, member]) => JSON.stringify([key, !member.optional]) + inner(member.type),
    );
    return `{${members.sort().join()};${inner(it.stringIndex)};${inner(it.numberIndex)}}`;
  };
  return alternatives(type).map(ofAlternative).sort().join('|');
}

/** Declarations that have, besides those that they wrap, a shape for each object type given to `declare`. */
export class InferredDeclarations implements Declarations {
  private readonly ids = new Map<string, string>();
  private readonly objects = new Map<string, ObjectType>();
  private readonly shapes = new Map<string, Shape>();
  private readonly free = new Map<Type, Map<string, Variable>>();

  readonly global: Declarations['global'];
  readonly builtinModule: Declarations['builtinModule'];
  readonly fileModule: Declarations['fileModule'];
  readonly fileGlobal: Declarations['fileGlobal'];

  constructor(private readonly outer: Declarations) {
    this.global = (...args) => outer.global(...args);
    this.builtinModule = (name) => outer.builtinModule(name);
    this.fileGlobal = (...args) => outer.fileGlobal(...args);
    this.fileModule = (...args) => outer.fileModule(...args);
  }

  declare(types: readonly Type[]): Declared[] {
    for (const [type, variables] of freeVariables(reachable(types))) this.free.set(type, variables);
    return types.map((type) => this.convert(type, { kind: 'this' }, []));
  }

  /** The type behind a new shape. Its `instanceOf` tells which of the program's classes the shape stands for. */
  objectOf(id: string): ObjectType | undefined {
    return this.objects.get(id);
  }

  authorityOf(id: string): ReturnType<Declarations['authorityOf']> {
    return this.objects.has(id) ? 'dependency' : this.outer.authorityOf(id);
  }

  shape(id: string): Shape {
    const object = this.objects.get(id);
    if (!object) return this.outer.shape(id);
    const shape = this.shapes.get(id) ?? this.shapeOf(object);
    this.shapes.set(id, shape);
    return shape;
  }

  private convert(type: Type, self: Declared, around: Type[]): Declared {
    if (around.includes(type) || around.length > MAX_NESTING) return primitive('unknown');
    return unionOf(alternatives(type).map((member) => this.convertAlternative(member, self, [...around, type])));
  }

  private convertAlternative(type: Alternative, self: Declared, around: Type[]): Declared {
    const convert = (part: Type): Declared => this.convert(part, self, around);
    switch (type.kind) {
      case 'primitive':
      case 'literal':
        return type;
      case 'this':
        return self;
      case 'variable':
        return { kind: 'variable', name: type.name, ...(type.bound && { bound: convert(type.bound) }) };
      case 'array':
        return { kind: 'array', element: convert(type.element) };
      case 'tuple':
        return { kind: 'tuple', elements: type.elements.map(convert), ...(type.rest && { rest: convert(type.rest) }) };
      case 'reference': {
        const { typeParameters = [], defaults = [] } = this.outer.shape(type.id);
        const omitted = typeParameters.length - type.args.length;
        return reference(type.id, [...type.args.map(convert), ...(omitted > 0 ? defaults.slice(-omitted) : [])]);
      }
      case 'object': {
        const passed = this.freeIn(type).map((variable) => (variable.name === THIS_NAME ? self : convert(variable)));
        return reference(this.idFor(type), passed);
      }
    }
  }

  private freeIn(type: Type): Variable[] {
    return [...(this.free.get(type)?.values() ?? [])];
  }

  private idFor(object: ObjectType): string {
    const key = fingerprint(object, 0);
    const id = this.ids.get(key) ?? `${INFERRED}${this.ids.size}`;
    this.ids.set(key, id);
    if (!this.objects.has(id)) this.objects.set(id, object);
    return id;
  }

  private shapeOf(object: ObjectType): Shape {
    const names = this.freeIn(object).map(({ name }) => name);
    const self: Declared = names.includes(THIS_NAME) ? { kind: 'variable', name: THIS_PARAMETER } : { kind: 'this' };
    const convert = (type: Type): Declared => this.convert(type, self, []);
    const signature = ({ typeParameters, receiver, params, returns, predicate }: Signature): DeclaredSignature => ({
      ...(typeParameters && { typeParameters: typeParameters.map(({ name }) => name) }),
      ...(receiver && { receiver: convert(receiver) }),
      params: params.map(({ name, type, optional, rest }) => ({
        name,
        type: convert(type),
        ...(optional && { optional }),
        ...(rest && { rest }),
      })),
      returns: convert(returns),
      ...(predicate && { predicate: { ...predicate, type: convert(predicate.type) } }),
    });
    const members = [...object.members].map(([key, { type, optional, readonly }]) => {
      return [key, { type: convert(type), ...(optional && { optional }), ...(readonly && { readonly }) }] as const;
    });
    return {
      ...(names.length > 0 && { typeParameters: names.map((name) => (name === THIS_NAME ? THIS_PARAMETER : name)) }),
      ...(members.length > 0 && { members: Object.fromEntries(members) }),
      ...(object.base && { bases: [convert(object.base)] }),
      ...(object.calls.length > 0 && { calls: object.calls.map(signature) }),
      ...(object.constructs.length > 0 && { constructs: object.constructs.map(signature) }),
      ...(object.stringIndex && { stringIndex: convert(object.stringIndex) }),
      ...(object.numberIndex && { numberIndex: convert(object.numberIndex) }),
    };
  }
}
