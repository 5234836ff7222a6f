// From the compiler's types to `Declared`. What has no exact form becomes something wider, never something narrower.
import type { ts as TS } from 'ts-morph';
import { isLanguageFile, ts } from './compiler.js';
import { convertShape, type TypeConverter } from './convert-shape.js';
import type { Declared, PrimitiveName, Shape } from './model.js';
import { mirroredBy, moduleValue, nameSymbol, type ExportedNames, type Naming } from './naming.js';
import { closeShape, isPrimitive, primitive, reference, unionOf } from './terms.js';

/** A shape that is converted when it is first asked for. */
export interface PendingShape {
  make(): Shape;
  ofLanguage: boolean;
  isAnonymous?: true;
}

/** Generic types can unfold for ever, so one named shape gets only so much depth and so many anonymous shapes. */
const MAX_DEPTH = 24;
const MAX_ANONYMOUS_SHAPES = 4000;

const UNKNOWN = primitive('unknown');

function primitiveOf({ flags }: TS.Type): PrimitiveName | undefined {
  const is = ts.TypeFlags;
  if (flags & (is.Any | is.Unknown)) return 'unknown';
  if (flags & is.Boolean) return 'boolean';
  if (flags & is.Union) return undefined;
  if (flags & is.StringLike) return 'string';
  if (flags & (is.NumberLike | is.Enum)) return 'number';
  if (flags & is.BigIntLike) return 'bigint';
  if (flags & is.ESSymbolLike) return 'symbol';
  if (flags & is.Undefined) return 'undefined';
  if (flags & is.Void) return 'void';
  if (flags & is.Null) return 'null';
  if (flags & is.Never) return 'never';
  return flags & is.NonPrimitive ? 'object' : undefined;
}

export function isOfLanguage(symbol: TS.Symbol | undefined): boolean {
  return symbol?.declarations?.some((declaration) => isLanguageFile(declaration.getSourceFile())) ?? false;
}

export class Converter implements TypeConverter {
  private readonly converted = new Map<TS.Type, Declared>();
  private readonly active = new Set<TS.Type>();
  private readonly namings = new Map<TS.Symbol, Naming>();
  private anonymousShapes = 0;

  /** Each shape that a result refers to is added to `shapes`. `exported` is given when a file is being read. */
  constructor(
    readonly checker: TS.TypeChecker,
    private readonly shapes: Map<string, PendingShape>,
    readonly exported?: ExportedNames,
  ) {}

  convertModule(module: TS.Symbol, place: string): Declared {
    return this.convert(this.checker.getTypeOfSymbol(moduleValue(this.checker, module)), place);
  }

  convert(type: TS.Type, place: string): Declared {
    const known = this.converted.get(type);
    if (known) return known;
    if (this.active.has(type) || this.active.size > MAX_DEPTH) return UNKNOWN;
    if (this.active.size === 0) this.anonymousShapes = 0;
    this.active.add(type);
    try {
      const result = this.convertNew(type, place);
      this.converted.set(type, result);
      return result;
    } finally {
      this.active.delete(type);
    }
  }

  private convertNew(type: TS.Type, place: string): Declared {
    if (type.isStringLiteral() || type.isNumberLiteral()) return { kind: 'literal', value: type.value };
    if (type.flags & ts.TypeFlags.BooleanLiteral) {
      return { kind: 'literal', value: this.checker.typeToString(type) === 'true' };
    }
    const name = primitiveOf(type);
    if (name) return primitive(name);
    if (type.isUnion()) return unionOf(type.types.map((member) => this.convert(member, place)));
    if (type.isIntersection()) return this.intersection(type, place);
    if (type.flags & ts.TypeFlags.Object) return this.object(type as TS.ObjectType, place);
    if (type.flags & ts.TypeFlags.TypeParameter) return this.variable(type, place);
    if (type.flags & ts.TypeFlags.Substitution) return this.convert((type as TS.SubstitutionType).baseType, place);
    return this.constraint(type, place);
  }

  private constraint(type: TS.Type, place: string): Declared {
    const constraint = this.checker.getBaseConstraintOfType(type);
    return !constraint || constraint.flags & ts.TypeFlags.Never ? UNKNOWN : this.convert(constraint, place);
  }

  private variable(type: TS.Type, place: string): Declared {
    // The `this` type carries the symbol of its class or interface.
    if (!(type.symbol.flags & ts.SymbolFlags.TypeParameter)) return { kind: 'this' };
    const { name } = type.symbol;
    const bound = this.constraint(type, `${place}<${name}>`);
    return isPrimitive(bound, 'unknown') ? { kind: 'variable', name } : { kind: 'variable', name, bound };
  }

  private intersection(type: TS.IntersectionType, place: string): Declared {
    const parts = type.types.map((part) => this.convert(part, place)).filter((part) => !isPrimitive(part, 'unknown'));
    const scalar = parts.find((it) => it.kind === 'literal' || (it.kind === 'primitive' && it.name !== 'object'));
    if (scalar) return scalar;
    if (parts.length === 1) return parts[0];
    const bases = parts.filter((part) => part.kind === 'shape' || part.kind === 'array' || part.kind === 'tuple');
    return bases.length > 1 ? this.anonymous(place, () => ({ bases }), type.aliasSymbol) : (bases[0] ?? UNKNOWN);
  }

  private object(type: TS.ObjectType, place: string): Declared {
    const { checker } = this;
    const symbol = type.getSymbol();
    if (checker.isTupleType(type)) return this.tuple(type as TS.TupleTypeReference, place);
    if (checker.isArrayType(type)) {
      return { kind: 'array', element: this.convert(this.argumentsOf(type)[0], `${place}[]`) };
    }
    const target = type.objectFlags & ts.ObjectFlags.Reference ? (type as TS.TypeReference).target : type;
    if (target.isClassOrInterface()) return this.instance(target, type, place);
    const { Class, Enum, Function, ValueModule } = ts.SymbolFlags;
    if (symbol && symbol.flags & (Class | Enum | Function | ValueModule) && this.isTypeOfStatement(symbol, type)) {
      const { id, name, directive } = this.naming(symbol);
      const valueName = name && `typeof ${name}`;
      return this.named({ id: `typeof ${id}`, name: valueName, directive }, symbol, () =>
        convertShape(this, type, `typeof ${id}`),
      );
    }
    if (type.aliasSymbol?.name === 'Readonly' && isOfLanguage(type.aliasSymbol) && type.aliasTypeArguments) {
      return this.convert(type.aliasTypeArguments[0], place);
    }
    if (this.isEmpty(type)) return UNKNOWN;
    if (type.aliasSymbol && !(type.objectFlags & ts.ObjectFlags.Mapped)) {
      const alias = this.alias(type, type.aliasSymbol, place);
      if (alias) return alias;
    }
    return this.anonymous(place, (id) => convertShape(this, type, id), type.aliasSymbol);
  }

  private isTypeOfStatement(symbol: TS.Symbol, type: TS.Type): boolean {
    const declaration = symbol.valueDeclaration;
    if (declaration && (ts.isArrowFunction(declaration) || ts.isFunctionExpression(declaration))) return false;
    return this.checker.getTypeOfSymbol(symbol) === type;
  }

  /** `{}` admits primitives, and so does a mapped type whose keys are not known yet. */
  private isEmpty(type: TS.Type): boolean {
    const lists = [type.getProperties(), type.getCallSignatures(), type.getConstructSignatures()];
    return lists.every((list) => list.length === 0) && this.checker.getIndexInfosOfType(type).length === 0;
  }

  private argumentsOf(type: TS.ObjectType): readonly TS.Type[] {
    return type.objectFlags & ts.ObjectFlags.Reference ? this.checker.getTypeArguments(type as TS.TypeReference) : [];
  }

  private tuple(type: TS.TupleTypeReference, place: string): Declared {
    const { elementFlags, fixedLength } = type.target;
    const all = elementFlags.map((flags, index) =>
      flags & ts.ElementFlags.Variadic ? UNKNOWN : this.convert(this.argumentsOf(type)[index], `${place}[${index}]`),
    );
    const elements = all.slice(0, fixedLength);
    return { kind: 'tuple', elements, ...(all.length > fixedLength && { rest: unionOf(all.slice(fixedLength)) }) };
  }

  private instance(target: TS.InterfaceType, type: TS.ObjectType, place: string): Declared {
    const mirrored = mirroredBy(this.checker, target.symbol);
    if (mirrored) return this.convert(this.checker.getDeclaredTypeOfSymbol(mirrored), place);
    const naming = this.naming(target.symbol);
    const isLoose = this.exported && !target.isClass() && this.isEmpty(target);
    if (naming.id === 'Object' || isLoose) return UNKNOWN;
    this.declareInterface(target);
    const args = this.argumentsOf(type).slice(0, target.typeParameters?.length ?? 0);
    return reference(naming.id, this.convertArguments(args, place));
  }

  /** Adds the shape of an interface or class, even of one that `convert` gives another form, as it does `Array`. */
  declareInterface(type: TS.InterfaceType): void {
    const naming = this.naming(type.symbol);
    this.named(naming, type.symbol, () => {
      const all = this.checker.getBaseTypes(type).map((base) => this.convert(base, `${naming.id}.(base)`));
      const bases = all.filter((base) => base.kind !== 'primitive');
      const defaults = type.typeParameters?.flatMap((parameter) => parameter.getDefault() ?? []) ?? [];
      // Resolving the members fills in `declaredProperties`: the own ones, in which `this` is still `this`.
      const resolved = type.getProperties();
      const own =
        bases.length === all.length ? (type as TS.InterfaceTypeWithDeclaredMembers).declaredProperties : resolved;
      return {
        ...parametersOf(type.typeParameters),
        ...(defaults.length > 0 && { defaults: this.convertArguments(defaults, `${naming.id}.(default)`) }),
        ...(bases.length > 0 && { bases }),
        ...convertShape(this, type, naming.id, own),
      };
    });
  }

  /** An alias of an object or function type is a named shape, which lets it refer to itself. */
  private alias(type: TS.Type, symbol: TS.Symbol, place: string): Declared | undefined {
    const generic = this.checker.getDeclaredTypeOfSymbol(symbol);
    if (generic.aliasSymbol !== symbol || !(generic.flags & ts.TypeFlags.Object)) return undefined;
    const naming = this.naming(symbol);
    this.named(naming, symbol, () => ({
      ...parametersOf(generic.aliasTypeArguments),
      ...convertShape(this, generic, naming.id),
    }));
    return reference(naming.id, this.convertArguments(type.aliasTypeArguments ?? [], place));
  }

  private convertArguments(args: readonly TS.Type[], place: string): Declared[] {
    return args.map((arg, index) => this.convert(arg, `${place}<${index}>`));
  }

  private naming(symbol: TS.Symbol): Naming {
    let naming = this.namings.get(symbol);
    if (naming) return naming;
    naming = nameSymbol(this.checker, symbol, this.exported);
    // The anonymous type of a member `A.B` may have taken the id of a type `B` in the namespace `A`.
    if (this.shapes.get(naming.id)?.isAnonymous) naming.id += '~type';
    this.namings.set(symbol, naming);
    return naming;
  }

  private named({ id, name, directive }: Naming, symbol: TS.Symbol, make: () => Shape): Declared {
    if (!this.shapes.has(id)) {
      const called = name
        ? { name, ...(directive && { directive }) }
        : /^[\w$]+$/.test(symbol.name) && { hint: symbol.name };
      this.shapes.set(id, { make: () => ({ ...called, ...make() }), ofLanguage: isOfLanguage(symbol) });
    }
    return reference(id);
  }

  private anonymous(place: string, make: (id: string) => Shape, alias?: TS.Symbol): Declared {
    if (this.anonymousShapes++ > MAX_ANONYMOUS_SHAPES) return UNKNOWN;
    let id = place;
    for (let count = 2; this.shapes.has(id); count++) id = `${place}~${count}`;
    const ofLanguage = [...this.active].some((type) => isOfLanguage(type.symbol));
    const pending: PendingShape = { make: () => ({}), ofLanguage, isAnonymous: true };
    this.shapes.set(id, pending);
    const { shape, args } = closeShape(make(id));
    const name = alias && this.nameOfAlias(alias);
    pending.make = () => (name ? { alias: name, ...shape } : shape);
    return reference(id, args);
  }

  /** A dependency's alias can stand for what it is made of if it may be written without arguments. */
  private nameOfAlias(alias: TS.Symbol): string | undefined {
    const declaration = alias.declarations?.find(ts.isTypeAliasDeclaration);
    const isBare = declaration?.typeParameters?.every((parameter) => parameter.default) ?? true;
    return isBare ? this.exported?.get(declaration) : undefined;
  }
}

function parametersOf(parameters: readonly TS.Type[] | undefined): Pick<Shape, 'typeParameters'> {
  return parameters?.length ? { typeParameters: parameters.map((parameter) => parameter.symbol.name) } : {};
}
