// How types are written into a file: as TypeScript, or as JSDoc.
import type { ts } from 'ts-morph';
import type { Cast } from './nodes.js';
import type { Unit } from './compilation.js';

export interface TypeVariable {
  name: string;
  bound?: string;
  /** The default. */
  preset?: string;
}

/** What to add to a function. Each string is the text of a type. */
export interface FunctionNote {
  typeParameters?: TypeVariable[];
  receiver?: string;
  parameters?: { node: ts.ParameterDeclaration; type: string; optional?: boolean }[];
  returns?: string;
}

export interface FieldNote {
  name: string;
  type: string;
  isStatic: boolean;
  optional?: boolean;
  modifiers?: string[];
}

export interface Notation {
  readonly form: 'ts' | 'jsdoc';
  /** At most once for each function in a pass. */
  annotateFunction(fn: ts.FunctionLikeDeclaration, note: FunctionNote): void;
  /** A variable, a class field, or in JSDoc the assignment that declares a member. */
  annotateDeclaration(declaration: ts.Node, type: string): void;
  makeOptional(parameter: ts.ParameterDeclaration): void;
  cast(expression: ts.Expression, type: string): void;
  /** Gives type arguments to a base class, or to a call whose one type parameter is the type of its argument. */
  instantiate(node: ts.ExpressionWithTypeArguments | ts.CallExpression, types: readonly string[]): void;
  removeCast(cast: Cast): void;
  /** Adds the imports and definitions of named types to a file. */
  declare(unit: Unit, imports: ReadonlyMap<Unit, string[]>, definitions: Definition[]): void;
}

export interface Definition {
  name: string;
  typeParameters: string[];
  /** The definition as an `interface` or a `type` statement. */
  statement: string[];
  /** The same as a type, in lines. */
  body: string[];
}
