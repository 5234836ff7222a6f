// From declarations to types. What source text can name stays a reference, and anything else is spelled out.
import type { Declarations, Declared, DeclaredSignature, Shape } from '../../builtins/declared/model.js';
import { substitute } from '../../builtins/declared/terms.js';
import type { Resolution } from '../../project/model.js';
import { alternatives, arrayOf, literal, objectOf, primitive, primitiveOf, THIS, union, UNKNOWN } from './build.js';
import { idOf } from './graph.js';
import type { Alternative, ObjectType, Signature, Type, Variable } from './model.js';

/** What each variable stands for. The key `this` gives the receiver. */
type Substitution = ReadonlyMap<string, Type>;

/** An anonymous generic shape can unfold for ever. */
const MAX_DEPTH = 8;
/** The share of an intersection's members that one part must have to stand for the whole. */
const MOST = 0.75;

const WRAPPERS: Record<string, string> = {
  string: 'String',
  number: 'Number',
  boolean: 'Boolean',
  bigint: 'BigInt',
  symbol: 'Symbol',
};

const keyOf = (type: Type): string => (type.kind === 'literal' ? JSON.stringify([type.value]) : `${idOf(type)}`);

export class DeclaredTypes {
  /** The same question gets the same node, which closes the cycles. */
  private readonly made = new Map<string, Type>();
  private depth = 0;

  constructor(private readonly declarations: Declarations) {}

  hasGlobal(name: string): boolean {
    return this.declarations.global(name) !== undefined;
  }

  /** One member of a module that is known by its declarations. */
  exportOf({ path, specifier, source }: Resolution & { kind: 'declared' }, name: string): Type | undefined {
    const module = this.declarations.fileModule(path, specifier, source);
    const { members = {} } = module?.kind === 'shape' ? this.declarations.shape(module.id) : {};
    return Object.hasOwn(members, name) ? this.convert(members[name].type) : undefined;
  }

  /** A variable without a binding stays a variable. */
  convert(declared: Declared, bindings: Substitution = new Map()): Type {
    const convert = (part: Declared): Type => this.convert(part, bindings);
    switch (declared.kind) {
      case 'primitive':
        return primitive(declared.name);
      case 'literal':
        return literal(declared.value);
      case 'union': {
        const members = declared.members.map(convert);
        return this.intern('union', members, () => union(members));
      }
      case 'array': {
        const element = convert(declared.element);
        return this.intern('array', [element], () => arrayOf(element));
      }
      case 'tuple':
        return {
          kind: 'tuple',
          elements: declared.elements.map(convert),
          rest: declared.rest && convert(declared.rest),
        };
      case 'shape':
        return this.instance(declared.id, (declared.args ?? []).map(convert));
      case 'variable': {
        const { name, bound } = declared;
        return bindings.get(name) ?? { kind: 'variable', name, ...(bound && { bound: convert(bound) }) };
      }
      case 'this':
        return bindings.get('this') ?? THIS;
    }
  }

  /** The type of a shape, such as `Map`, with these arguments. Missing ones are `unknown` or take their defaults. */
  instance(id: string, args: Type[] = []): Type {
    const shape = this.declarations.shape(id);
    const name = shape.name ?? shape.alias;
    if (!name) return this.namedPart(shape, args) ?? (this.depth < MAX_DEPTH ? this.spellOut(id, args) : UNKNOWN);
    const written = shape.name ? this.writtenArguments(shape, args) : [];
    const { directive } = shape;
    return this.intern(`reference ${id}`, written, () => ({
      kind: 'reference',
      id,
      name,
      ...(directive && { directive }),
      args: written,
    }));
  }

  /** The members and signatures, inherited ones too, of a reference, an array or a primitive. */
  structureOf(type: Alternative): ObjectType | undefined {
    if (type.kind === 'reference') return this.spellOut(type.id, type.args, type);
    if (type.kind === 'array') return this.spellOut('Array', [type.element], type);
    if (type.kind === 'tuple') return this.spellOut('Array', [union(type.elements.concat(type.rest ?? []))], type);
    const scalar = type.kind === 'literal' ? primitiveOf(type) : type;
    const wrapper = scalar.kind === 'primitive' && WRAPPERS[scalar.name];
    return wrapper ? this.spellOut(wrapper, [], scalar) : undefined;
  }

  basesOf(type: Alternative): Type[] {
    if (type.kind !== 'reference') return [];
    const shape = this.declarations.shape(type.id);
    return (shape.bases ?? []).map((base) => this.convert(base, this.bind(shape, type.args)));
  }

  /** The part of an intersection that has a name and most of the members, as in `ServerResponse & { req: Request }`. */
  private namedPart(shape: Shape, args: Type[]): Type | undefined {
    const keys = this.keysOf(shape).size;
    const part = (shape.bases ?? []).find((base) => {
      const { name, ...rest } = base.kind === 'shape' ? this.declarations.shape(base.id) : {};
      return name !== undefined && this.keysOf(rest).size >= keys * MOST;
    });
    return part && this.convert(part, this.bind(shape, args));
  }

  private keysOf({ members = {}, bases = [], calls, constructs }: Shape, keys = new Set<string>()): Set<string> {
    for (const key of Object.keys(members)) keys.add(key);
    if (calls) keys.add('()');
    if (constructs) keys.add('new ()');
    for (const base of bases) if (base.kind === 'shape') this.keysOf(this.declarations.shape(base.id), keys);
    return keys;
  }

  private intern(label: string, parts: Type[], make: () => Type): Type {
    const key = `${label} ${parts.map(keyOf).join()}`;
    const type = this.made.get(key) ?? make();
    this.made.set(key, type);
    return type;
  }

  private defaultAt({ typeParameters = [], defaults = [] }: Shape, index: number): Type | undefined {
    const declared = defaults[index - typeParameters.length + defaults.length] as Declared | undefined;
    return declared && this.convert(declared);
  }

  /** People write `Buffer`, and not `Buffer<ArrayBuffer>`: last arguments that add nothing to their defaults are left out. */
  private writtenArguments(shape: Shape, args: Type[]): Type[] {
    const written = (shape.typeParameters ?? []).map((_, index) => args[index] ?? UNKNOWN);
    for (let last = written.at(-1); last; last = written.at(-1)) {
      const fallback = this.defaultAt(shape, written.length - 1);
      if (!fallback) break;
      const allowed = alternatives(fallback);
      const isCovered = (it: Alternative): boolean =>
        it === UNKNOWN || allowed.includes(it) || (it.kind === 'tuple' && fallback.kind === 'tuple');
      if (!alternatives(last).every(isCovered)) break;
      written.pop();
    }
    return written;
  }

  private bind(shape: Shape, args: Type[]): Map<string, Type> {
    const names = shape.typeParameters ?? [];
    return new Map(names.map((name, index) => [name, args[index] ?? this.defaultAt(shape, index) ?? UNKNOWN]));
  }

  private spellOut(id: string, args: Type[], receiver?: Type): ObjectType {
    let isNew = false;
    const object = this.intern(`object ${id}`, args.concat(receiver ?? []), () => ((isNew = true), objectOf([])));
    if (isNew) {
      if (!receiver) (object as ObjectType).hint = this.declarations.shape(id).hint;
      this.depth++;
      this.fill(object as ObjectType, id, args, receiver ?? object);
      this.depth--;
    }
    return object as ObjectType;
  }

  private fill(object: ObjectType, id: string, args: Type[], receiver: Type): void {
    const shape = this.declarations.shape(id);
    const bindings = this.bind(shape, args).set('this', receiver);
    const convert = (part: Declared): Type => this.convert(part, bindings);
    for (const [key, member] of Object.entries(shape.members ?? {})) {
      if (!object.members.has(key)) object.members.set(key, { ...member, type: convert(member.type) });
    }
    if (object.calls.length === 0) object.calls = (shape.calls ?? []).map((it) => this.signature(it, bindings));
    if (object.constructs.length === 0) {
      object.constructs = (shape.constructs ?? []).map((it) => this.signature(it, bindings));
    }
    object.stringIndex ??= shape.stringIndex && convert(shape.stringIndex);
    object.numberIndex ??= shape.numberIndex && convert(shape.numberIndex);
    for (const base of shape.bases ?? []) {
      if (base.kind === 'shape') this.fill(object, base.id, (base.args ?? []).map(convert), receiver);
      if (base.kind === 'array') this.fill(object, 'Array', [convert(base.element)], receiver);
    }
  }

  signature(declared: DeclaredSignature, outer: Substitution = new Map()): Signature {
    const bindings = new Map(outer);
    for (const name of declared.typeParameters ?? []) bindings.delete(name);
    const convert = (part: Declared): Type => this.convert(part, bindings);
    const { typeParameters, receiver, params, returns, predicate } = declared;
    // Declarations keep a bound on each use of a variable.
    const uses = [...params.map(({ type }) => type), returns].flatMap(variablesIn);
    const declare = (name: string): Variable =>
      convert(uses.find((use) => use.name === name) ?? { kind: 'variable', name }) as Variable;
    return {
      ...(typeParameters && { typeParameters: typeParameters.map(declare) }),
      ...(receiver && { receiver: convert(receiver) }),
      params: params.map((param) => ({ ...param, type: convert(param.type) })),
      returns: convert(returns),
      ...(predicate && { predicate: { ...predicate, type: convert(predicate.type) } }),
    };
  }
}

function variablesIn(declared: Declared): (Declared & { kind: 'variable' })[] {
  const found: (Declared & { kind: 'variable' })[] = [];
  substitute(declared, (variable) => {
    if (variable.kind === 'variable') found.push(variable);
    return variable;
  });
  return found;
}
