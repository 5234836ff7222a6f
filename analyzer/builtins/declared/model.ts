// Types as declarations state them, reduced to plain JSON that needs no compiler to read.
import type { Environment } from '../../project/model.js';

/** `unknown` stands for `any` too. `object` is any object or function, of which nothing more is said. */
export type PrimitiveName =
  | 'undefined'
  | 'null'
  | 'boolean'
  | 'number'
  | 'string'
  | 'bigint'
  | 'symbol'
  | 'void'
  | 'never'
  | 'unknown'
  | 'object';

export type Declared =
  | { kind: 'primitive'; name: PrimitiveName }
  | { kind: 'literal'; value: string | number | boolean }
  | { kind: 'union'; members: Declared[] }
  | { kind: 'array'; element: Declared }
  /** An optional element has `undefined` in its type. */
  | { kind: 'tuple'; elements: Declared[]; rest?: Declared }
  /** Any other object or function. An interface of the language has its bare name as its id: `Promise`, `RegExp`. */
  | { kind: 'shape'; id: string; args?: Declared[] }
  /** A type parameter of the enclosing signature or shape. */
  | { kind: 'variable'; name: string; bound?: Declared }
  | { kind: 'this' };

export interface DeclaredMember {
  type: Declared;
  optional?: true;
  readonly?: true;
  /** It is unset in a rare state, or in a later version. That is no reason for a warning, but it rules out a proof. */
  doubtful?: true;
}

export interface DeclaredParameter {
  name: string;
  /** For a rest parameter, the type of each argument. */
  type: Declared;
  optional?: true;
  rest?: true;
}

export interface DeclaredSignature {
  typeParameters?: string[];
  receiver?: Declared;
  params: DeclaredParameter[];
  returns: Declared;
  /** `value is string`: what a true result says of the parameter at this position. */
  predicate?: { parameter: number; type: Declared };
}

export interface Shape {
  /** The name by which TypeScript source can refer to it: `URL`, `import('node:fs').Stats`. An anonymous one has none. */
  name?: string;
  /** For a global of a dependency, or one newer than ES2023: what `/// <reference … />` must say to bring it in. */
  directive?: string;
  /** What its declaration calls it, where no importer can. */
  hint?: string;
  /** For an anonymous one, a name that is near enough to show, and takes no arguments. */
  alias?: string;
  /**
   * Every shape is closed. An anonymous one lists here what it uses of the variables around it, with `This` for `this`,
   * and references pass them on as `args`.
   */
  typeParameters?: string[];
  /** The defaults of the last type parameters of an interface or class. */
  defaults?: Declared[];
  /** Own members only. A well-known symbol is written `@@iterator`. Look names up with `Object.hasOwn`. */
  members?: Record<string, DeclaredMember>;
  /** What it extends, or the parts of an intersection. Their members and signatures are its own unless it has others. */
  bases?: Declared[];
  calls?: DeclaredSignature[];
  constructs?: DeclaredSignature[];
  stringIndex?: Declared;
  numberIndex?: Declared;
  /** Its objects may inherit nothing, not even from `Object.prototype`. */
  bare?: true;
  /** For a constructor, a prototype or a namespace of the language: what the engine says of that object. */
  engine?: EngineFacts;
}

export interface EngineFacts {
  /** The global that it inherits from, as `TypeError` does from `Error`. */
  parent?: string;
  /** It inherits from an object without a name, as the typed arrays do. These classes are all the heirs of that one. */
  sharesHiddenParent?: string[];
  /** The declared members that a prototype lacks, or has as accessors. */
  instanceMembers?: string[];
  enumerable: string[];
}

/** Whose word a declaration is: the language's, Node's or the DOM's (`host`), or a dependency's. */
export type Authority = 'language' | 'host' | 'dependency';

export interface DeclaredGlobal {
  type: Declared;
  authority: Authority;
  /** Some versions of the environment lack it. */
  optional?: true;
}

/** The declarations of one environment. Every answer is read on demand and then kept. */
export interface Declarations {
  /** A project with code for both environments can name the other. */
  global(name: string, environment?: Environment): DeclaredGlobal | undefined;
  /** What `require(name)` gives for a module of Node, named without `node:`. */
  builtinModule(name: string): Declared | undefined;
  /**
   * What `require` gives for the module that a `.d.ts` or `.ts` file describes; `default` is a member like any other.
   * `specifier` is a package's, and `source` is the path of its code.
   */
  fileModule(path: string, specifier?: string, source?: string): Declared | undefined;
  /** The type of a global that an ambient `.d.ts` file declares. */
  fileGlobal(path: string, name: string): Declared | undefined;
  shape(id: string): Shape;
  authorityOf(id: string): Authority;
}
