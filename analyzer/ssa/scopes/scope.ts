// Scopes and their variables.
import type * as t from '@babel/types';
import type { Cell, ImportedName } from '../form.js';

/** Names that no program can spell, for the values that the language passes round unseen. */
export const THIS = '%this';
export const NEW_TARGET = '%newTarget';
export const CLASS = '%class';
export const FIELDS = '%fields';
export const DEFAULT_EXPORT = '%default';
export const computedKeyName = (member: t.Node): string => `%key${member.start}`;

/** `implicit` is given on entry, like `this`; `self` is a function expression's own name; `global` is a script's. */
export type VariableKind =
  'var' | 'let' | 'const' | 'function' | 'parameter' | 'implicit' | 'self' | 'import' | 'global';

let variableCount = 0;

export class Variable {
  readonly id = variableCount++;
  /** The offsets at which its owner assigns to it. */
  readonly writes: number[] = [];
  writtenByClosure = false;
  /** The first offset from which a closure that uses it can exist outside its own declaration. */
  exposedAt = Infinity;
  /** `eval` or `with` can reach it, so nothing is known of it. */
  dynamic = false;
  /** For a parameter of a sloppy function, the index of `arguments` that is the same place. */
  mappedTo = -1;
  /** The declaration, for a function that is hoisted to the top of its owner. */
  hoisted: Frame | undefined = undefined;
  imported: ImportedName | undefined = undefined;
  cell: Cell | undefined = undefined;
  /** While lowering: its cell is in use from here on. */
  shared = false;
  /** While lowering: where the builder keeps its current version. */
  slot = -1;

  constructor(
    readonly name: string,
    public kind: VariableKind,
    readonly scope: Scope,
  ) {}
}

/** Why a function cannot be lowered, and the names from outside it that it uses, with whether it assigns to them. */
export interface LoweringFailure {
  readonly reason: string;
  readonly outerNames: Map<string, boolean>;
}

/** What the scopes of one function have in common. */
export class Frame {
  /** For a hoisted declaration: the variables of the enclosing function that it uses. */
  captures: Set<Variable> | undefined = undefined;
  /** The property names that it reads, with '' for a computed key. Only a test of these is worth remembering. */
  readonly reads = new Set<string>();
  /** A sloppy direct `eval` here can declare any name. */
  evaluates = false;
  /** `arguments` is written to, or handed to code that might. */
  changesArguments = false;
  /** Set for a function that cannot be lowered, and shared by those inside it. */
  failure: LoweringFailure | undefined = undefined;
  scope!: Scope;

  constructor(
    readonly parent: Frame | undefined,
    /** The offset at which its closure is made. */
    readonly madeAt: number,
    readonly strict: boolean,
    readonly isArrow: boolean,
    readonly isAsync: boolean,
    readonly isGenerator: boolean,
  ) {}
}

export class Scope {
  readonly variables = new Map<string, Variable>();
  /** In a function's scope, the names that its body declares cannot be seen before this offset. */
  bodyStart = 0;
  /** In a class's scope: it defines fields on its instances. */
  hasFields = false;
  privateNames: Map<string, symbol> | undefined = undefined;
  /** Inside a `with` statement, any name may be a property. */
  insideWith: boolean;

  constructor(
    readonly parent: Scope | undefined,
    readonly frame: Frame,
  ) {
    this.insideWith = parent?.insideWith ?? false;
  }

  declare(name: string, kind: VariableKind): Variable {
    let variable = this.variables.get(name);
    if (!variable) this.variables.set(name, (variable = new Variable(name, kind, this)));
    return variable;
  }
}

export function lookUp(from: Scope, name: string, offset: number): Variable | undefined {
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
    const variable = scope.variables.get(name);
    if (
      variable &&
      (offset >= scope.bodyStart ||
        variable.kind === 'parameter' ||
        variable.kind === 'implicit' ||
        variable.kind === 'self')
    )
      return variable;
  }
  return undefined;
}

export interface Scopes {
  readonly of: Map<t.Node, Scope>;
  /** For each class body, the scopes of the functions that the language supplies. */
  readonly classParts: Map<t.Node, { fields: Scope; statics: Scope; defaultConstructor: Scope }>;
  /** For a function declared in a block of sloppy code, the `var` that also gets it. */
  readonly blockFunctions: Map<t.Node, Variable>;
}
