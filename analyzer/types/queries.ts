// The inferred types of a project, by file and source range. Files are named as in `SourceFile.name`.
// Every type given here is simplified and named with all the others, so any of the printers can write it.
import type { Range } from '../project/model.js';
import type { DeclaredTypes } from './from-declared.js';
import type { Member, ObjectType, Signature, Type } from './model.js';
import type { ModuleType } from './module-type.js';
import type { TypeNames } from './naming.js';
import type { Printer } from './print.js';

export interface FunctionTyping {
  /** Covers every call, with one entry in `params` for each written parameter, and then any that `arguments` reads. */
  signature: Signature;
  /** Two or more where the result depends on the kinds of the arguments, and otherwise none. */
  overloads: Signature[];
}

export interface ClassTyping {
  /** The instance type. Its `members` are the fields and the methods, without the inherited ones. */
  instance: Type;
  /** What the instances hold themselves, as opposed to their prototype. */
  fields: ReadonlyMap<string, Member>;
  /** The class as a value. */
  statics: ObjectType;
}

/** Where a class or a constructor function is written. */
export interface Birthplace {
  file: string;
  /** Of the class, or of the function. */
  range: Range;
  /** What the source calls it, which may differ from the name of its type. */
  name: string;
  syntax: 'class' | 'function';
}

export interface NamedType {
  type: Type;
  name: string;
  /** Set if it is the instance type of one of the program's classes. */
  birthplace?: Birthplace;
  /** An `interface` or a `type` statement that defines it, as lines. */
  definition: string[];
}

/** A printer that remembers which named types its text has mentioned. */
export interface FilePrinter extends Printer {
  /**
   * Those types, and the ones that their definitions mention in turn. The definition of a type for which
   * `isAvailable` holds (a class that is in scope or imported) is left empty, and is not followed.
   */
  needed(isAvailable?: (type: Omit<NamedType, 'definition'>) => boolean): NamedType[];
}

/** A range is that of Babel's node. A query gives undefined where nothing is known, as in code that never runs. */
export interface TypeQueries {
  /** A function, method, accessor or arrow. */
  functionAt(file: string, range: Range): FunctionTyping | undefined;
  /** The identifier that declares a variable. The type covers all its assignments. */
  variableAt(file: string, range: Range): Type | undefined;
  expressionAt(file: string, range: Range): Type | undefined;
  /** A class, or a function that is used as a constructor. */
  classAt(file: string, range: Range): ClassTyping | undefined;
  /** Of an instance type, or of the type of the class itself. */
  birthplaceOf(type: Type): Birthplace | undefined;
  /** A new printer for the text of one file. */
  printer(): FilePrinter;
  readonly names: TypeNames;
  readonly declared: DeclaredTypes;
  /** What each of the project's own files exports. These types alone are not yet simplified or named. */
  modules(): ModuleType[];
}
