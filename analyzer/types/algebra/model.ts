// Types for people. A type is a node of a finite graph, and a cycle in the graph is a recursive type.
import type { PrimitiveName } from '../../builtins/declared/model.js';

export type { PrimitiveName };

/** Where a type comes from. None of it takes part in subtyping. */
export interface Origin {
  /** What to call the type if it needs a name: the variable, parameter or factory where it is born. */
  hint?: string;
  file?: string;
  /** Equal types are born in other files too, perhaps by chance. */
  scattered?: boolean;
}

export interface PrimitiveType {
  kind: 'primitive';
  name: PrimitiveName;
}

export interface LiteralType {
  kind: 'literal';
  value: string | number | boolean;
}

/** Read its members through `alternatives`: until it is minimised, a union may hold unions, and even itself. */
export interface UnionType extends Origin {
  kind: 'union';
  members: Type[];
}

export interface ArrayType extends Origin {
  kind: 'array';
  element: Type;
  readonly?: boolean;
  /** Something stores into it through this type, which makes the element invariant. */
  written?: boolean;
}

export interface TupleType extends Origin {
  kind: 'tuple';
  elements: Type[];
  rest?: Type;
}

export interface Member {
  type: Type;
  optional?: boolean;
  /** It cannot be assigned, as with a getter that has no setter. */
  readonly?: boolean;
  /** Something assigns it through this type, which makes it invariant. Other members are only read, and covariant. */
  written?: boolean;
  /** It is printed as `name(): T`, provided that its type is a plain function. */
  method?: boolean;
  /** Only subclasses may use it. */
  isProtected?: boolean;
  /** It says more than the member of a declared base, with which it agrees. */
  refines?: boolean;
  doc?: string;
}

export interface Parameter {
  name: string;
  /** For a rest parameter, the type of each argument. */
  type: Type;
  optional?: boolean;
  rest?: boolean;
}

export interface Signature {
  typeParameters?: Variable[];
  receiver?: Type;
  params: Parameter[];
  returns: Type;
  /** What a true result says of the parameter at this position. */
  predicate?: { parameter: number; type: Type };
  /** The result is also of this type, as the class that a mixin gives is of its base's. */
  mixes?: Variable;
  /** A constructor that only its class may call. */
  isPrivate?: boolean;
  doc?: string;
}

/** One record for each class or constructor function. Classes are told apart by the identity of this record. */
export interface ClassIdentity {
  name: string;
  file?: string;
}

/** A function is an object with `calls`, one for each overload. */
export interface ObjectType extends Origin {
  kind: 'object';
  /** Own members only. A well-known symbol is written `@@iterator`. */
  members: Map<string, Member>;
  calls: Signature[];
  constructs: Signature[];
  stringIndex?: Type;
  numberIndex?: Type;
  instanceOf?: ClassIdentity;
  /** Marks the class itself, whose members are the statics. */
  constructorOf?: ClassIdentity;
  /** The instance type of the base class: an object, an array or a reference. */
  base?: Type;
  /** For the instance type of a generic class. */
  typeParameters?: Variable[];
  doc?: string;
}

/** A type that is declared elsewhere: `Map<K, V>`, `Buffer`. `id` is its shape, and `name` is how source text writes it. */
export interface Reference extends Origin {
  kind: 'reference';
  id: string;
  name: string;
  /** What `/// <reference … />` must say for the name to be known. */
  directive?: string;
  args: Type[];
}

/** A variable belongs to the nearest signature or class around it that lists its name. */
export interface Variable {
  kind: 'variable';
  name: string;
  bound?: Type;
  /** Users may leave it out. */
  hasDefault?: boolean;
}

/** The nearest object around it that is not a plain function. */
export interface ThisType {
  kind: 'this';
}

export type Type =
  PrimitiveType | LiteralType | UnionType | ArrayType | TupleType | ObjectType | Reference | Variable | ThisType;

export type Alternative = Exclude<Type, UnionType>;
