// The state that the passes over one function's syntax share.
import type * as t from '@babel/types';
import { Builder, type Label } from './builder.js';
import type { Instruction, SsaFunction } from '../form.js';
import type { Frame, Scope, Scopes, Variable } from '../scopes/scope.js';

/** A statement that `break` or `continue` can leave, or a `finally` that runs on the way. */
type Enclosing =
  | { kind: 'target'; labels: readonly string[]; isPlain: boolean; breakTo: Label; continueTo: Label | undefined }
  | { kind: 'finally'; run: () => void; scope: Scope; handler: Label | undefined };

/** What the functions of one file share. */
interface FileLowering {
  readonly scopes: Scopes;
  /** A `finally` block is lowered once for each way out, but the functions in it only once. */
  readonly lowered: Map<Scope, SsaFunction>;
  readonly owners: Map<Frame, SsaFunction>;
  /** The functions that could not be lowered, with the reasons. */
  readonly failures: Map<t.Node, string>;
}

export class Lowering extends Builder {
  readonly frame: Frame;
  enclosing: Enclosing[] = [];
  /** The variables in scope, for finding those that a loop assigns. */
  readonly locals: Variable[] = [];
  /** Slots for variables of other functions, and for places in the heap by their spelling. */
  readonly outerSlots = new Map<Variable, number>();
  readonly placeSlots = new Map<string, number>();
  /** Slots for the last truthy call that was given an object and a key. */
  readonly pairSlots = new Map<string, number>();
  /** Inside a static member, `super` is the superclass and not its prototype. */
  superKind: 'instance' | 'static' | 'unknown' = 'unknown';
  /** The parameters whose versions each `return` reports. */
  reported: readonly Instruction[] = [];
  /** The statement or member being lowered, before which a doc comment would stand. */
  introducer: t.Node | undefined = undefined;

  constructor(
    code: SsaFunction,
    public scope: Scope,
    readonly file: FileLowering,
  ) {
    super(code);
    this.frame = scope.frame;
    file.owners.set(this.frame, code);
  }
}
