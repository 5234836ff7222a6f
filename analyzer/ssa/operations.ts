// The instruction set. The comment on each operation lists its inputs in order.
import type { Block, Cell, ImportedName, Instruction, Key, Span, SsaFunction } from './form.js';

export type Constant = string | number | boolean | bigint | null | undefined;

export type Comparison = '<' | '<=' | '>' | '>=';
export type Equality = '===' | '!==' | '==' | '!=';
export type Arithmetic = '+' | '-' | '*' | '/' | '%' | '**' | '&' | '|' | '^' | '<<' | '>>' | '>>>';

/** What a filter asks of its first input. The second input, if there is one, is the other operand of the test. */
export type Test =
  | { kind: 'anything' | 'truthy' | 'nullish' | 'undefined' | 'callable' | 'instance' }
  | { kind: 'equal'; strict: boolean }
  | { kind: 'compare'; operator: Comparison }
  | { kind: 'has'; name: string; source: Instruction }
  /** Keeps what makes `source` pass `inner` when given as its input number `input`: `typeof x`, `x.tag`, `isText(x)`. */
  | { kind: 'via'; source: Instruction; input: number; inner: Test }
  /** Keeps what `source` can read from the second input, a narrowed version of its object. */
  | { kind: 'sibling'; source: Instruction };

/** A chain of reads that names one place in the heap, such as `this.state.depth` or a shared variable. */
export interface Access {
  /** Where the builder keeps what is known of the place. */
  readonly slot: number;
  /** The earlier reads of the chain, outermost first. */
  readonly prefix: readonly Instruction[];
}

/** A member of an object literal or a class. It takes one input, after the key if `name` is undefined. */
export interface Entry {
  readonly kind: 'value' | 'method' | 'getter' | 'setter' | 'spread' | 'prototype';
  readonly name: Key | undefined;
  readonly isStatic: boolean;
  readonly at: Span;
}

/** What one input of a JSX element is. The component comes first, and the `parent` is the one that gets the element. */
export type ElementPart = { kind: 'component' | 'prop'; name: string } | { kind: 'spread' | 'parent' | 'other' };

/** What a framework is given: any values, Vue's options, or the result of a call such as `memo(component)` with that component. */
export type Handover = 'values' | 'options' | 'wrapper';

export interface Element {
  readonly parts: readonly ElementPart[];
}

export type CallMode = 'call' | 'new' | 'super';

/** How the result of a read is used, where that shows the author to expect that it may be missing. */
export type ReadUse = 'plain' | 'probe' | 'typeof';

interface Read {
  access: Access | undefined;
  /** What a test or a write left in the place. It holds unless something writes there in between. */
  known: Instruction | undefined;
}

export type Operation =
  | { kind: 'parameter'; index: number }
  | { kind: 'rest'; from: number }
  | { kind: 'receiver' | 'self' | 'newTarget' | 'arguments' | 'caught' | 'phi' }
  | { kind: 'moduleValue'; name: 'module' | 'exports' | 'require' | 'define' | 'path' | 'meta' }
  | { kind: 'constant'; value: Constant }
  /** The value of a variable that has not been assigned yet, and of one that cannot be read yet. */
  | { kind: 'unset' | 'uninitialized' }
  /** The use of a name that is certainly uninitialized, or the assignment to a constant. It never passes. */
  | { kind: 'fail'; cause: 'initialized' | 'assign' }
  /** Values that escape. A JSX `element` only hands them to a library, and a component to its `framework`. */
  | {
      kind: 'unknown';
      reason: string;
      /** It reads a name that may be this global. */
      global?: string;
      element?: Element;
      framework?: Handover;
    }
  /** Value, other operand. */
  | { kind: 'filter'; test: Test; holds: boolean }
  /** The inputs of the entries. */
  | { kind: 'object'; entries: readonly Entry[]; hint: string }
  /** Constructor, superclass if derived, then the inputs of the entries. */
  | { kind: 'class'; entries: readonly Entry[]; derived: boolean; introducedAt: number }
  /** One input for each item that is not a hole. */
  /** `raw` is set for the strings of a tagged template. */
  | { kind: 'array'; items: readonly ('value' | 'spread' | 'hole')[]; raw?: readonly string[] }
  | { kind: 'regexp'; pattern: string; flags: string }
  | { kind: 'closure'; code: SsaFunction }
  /** Object, key if `name` is undefined. `ownedBy` is a call on both that was truthy, and may be a test for an own key. */
  | ({ kind: 'load'; name: Key | undefined; use: ReadUse; at: Span; ownedBy: Instruction | undefined } & Read)
  /** Object, value, key if `name` is undefined. Gives the value. A class field `defines`, and calls no setter. */
  | { kind: 'store'; name: Key | undefined; defines: boolean; access: Access | undefined; at: Span }
  /** Object, key if `name` is undefined. */
  | { kind: 'delete'; name: Key | undefined }
  | { kind: 'has'; name: Key | undefined }
  /** Home object, receiver, key if `name` is undefined. */
  | { kind: 'loadSuper'; name: Key | undefined }
  /** Object. */
  | { kind: 'prototypeOf' | 'keys' }
  /** Object. The rest of an object pattern. */
  | { kind: 'omit'; names: readonly string[] }
  /** Target, source. Follows a loop that has copied every property of the source. */
  | { kind: 'copied' }
  /** Initial value. From here on, closures may see the variable. */
  | { kind: 'share'; cell: Cell }
  | ({ kind: 'readCell'; cell: Cell } & Read)
  /** Value. */
  | { kind: 'writeCell'; cell: Cell; access: Access | undefined }
  | { kind: 'readGlobal'; name: string; use: ReadUse }
  /** Value, except where a script only declares the name. */
  | { kind: 'writeGlobal'; name: string; declares: boolean }
  | { kind: 'readImport'; imported: ImportedName }
  /** Runs a module that this one imports. */
  | { kind: 'import'; specifier: string }
  /** Specifier. */
  | { kind: 'importLater' }
  /** Operand. `numeric` is the conversion that `++` makes. */
  | { kind: 'unary'; operator: '!' | '-' | '+' | '~' | 'numeric'; operands: readonly Span[] }
  | { kind: 'typeof' }
  /** Left, right. `step` is `++` or `--`, which suits a BigInt too. */
  | { kind: 'binary'; operator: Arithmetic | Comparison | Equality; operands: readonly Span[]; step: boolean }
  /** Value, constructor. */
  | { kind: 'instanceof' }
  /** The embedded values. */
  | { kind: 'template'; texts: readonly string[]; operands: readonly Span[] }
  /** Callee, receiver, arguments. A `super` call has `new.target` as its last input. */
  | { kind: 'call'; mode: CallMode; spreads: readonly boolean[] | undefined; operands: readonly Span[]; callee: Span }
  /** Iterable. Gives any of its items, and passes though there are none. */
  | { kind: 'iterate'; awaits: boolean }
  /** Iterable. An element of an array pattern, or all from that index on. */
  | { kind: 'unpack'; index: number; rest: boolean }
  /** Value. */
  | { kind: 'await' | 'throw' }
  /** A generator waits here, after its parameters, until it is first resumed. */
  | { kind: 'start' }
  /** Value. */
  | { kind: 'yield'; delegates: boolean }
  /** Value, then in a small function the version of each parameter here, from which callers narrow their arguments.
   * In a derived constructor: value, `this`. */
  | { kind: 'return'; implicit: boolean }
  /** One value for each φ. `protect` is the edge to a handler, and the block goes on after it. */
  | { kind: 'jump' | 'protect'; target: Block; phis: Instruction[] }
  /** The tested value. With no input, either way can be taken. */
  | { kind: 'branch'; test: 'truthy' | 'nullish' | 'undefined'; yes: Block; no: Block };
