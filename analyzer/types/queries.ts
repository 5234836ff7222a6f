// The inferred types of a project, by file and source range. Files are named as in `SourceFile.name`.
// Every type given here is simplified and named with all the others, so a `Printer` of `names` can write it.
import type { Range, SourceFile } from '../project/model.js';
import type { DeclaredTypes } from './algebra/from-declared.js';
import type { Member, ObjectType, Signature, Type } from './algebra/model.js';
import type { ModuleType } from './read/module-type.js';
import type { TypeNames } from './naming/naming.js';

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

/** A range is that of Babel's node. A query gives undefined where nothing is known, as in code that never runs. */
export interface TypeQueries {
  /** A function, method, accessor or arrow. */
  functionAt(file: string, range: Range): FunctionTyping | undefined;
  /** The identifier that declares a variable. The type covers all its assignments. */
  variableAt(file: string, range: Range): Type | undefined;
  expressionAt(file: string, range: Range): Type | undefined;
  /** A class, or a function that is used as a constructor. */
  classAt(file: string, range: Range): ClassTyping | undefined;

  readonly names: TypeNames;
  readonly declared: DeclaredTypes;
  /** What each of the project's own files exports. These types alone are not yet simplified or named. */
  modules(): ModuleType[];
  /** The files that were read only as callers. */
  readonly usageFiles: readonly SourceFile[];
}
