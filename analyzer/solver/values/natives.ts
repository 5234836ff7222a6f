// Functions and objects that have no source: how an object of the heap leads to its model or its declaration.
import type { Key } from '../../ssa/form.js';
import type { HeapObject } from './heap.js';
import type { Invocation } from './invocation.js';
import type { Value } from './value.js';

/** The solve in which a model runs. `semantics/solver.ts` fills this in, so that this folder need not know the solver. */
export interface ModelContext {}

/** A model runs again whenever anything that it has read grows, so it must give the same objects each time. */
export type Model = (solver: ModelContext, call: Invocation) => Value;

export interface Native {
  readonly name: string;
  readonly run: Model;
  /** Gives the new object: the receiver, or another. Undefined if it is no constructor. */
  readonly construct?: Model;
  /** It only passes the call on, as `call` and `apply` do. */
  readonly forwards?: boolean;
  /** It does not throw. */
  readonly total?: boolean;
  /** Its result depends only on the kind of one operand, which is 0 for the receiver and 1 for the first argument. */
  readonly classifies?: { readonly operand: 0 | 1; readonly result: (solver: ModelContext, member: Value) => Value };
  /** It is an iterator method, and this is what its iterator yields. */
  readonly items?: (solver: ModelContext, receiver: Value) => Value;
  /** It tells whether the operand after this one is an own key of this one. */
  readonly testsKeyOf?: 0 | 1;
  /** It is the `next` of a built-in iterator or a generator. */
  readonly steps?: boolean;
  /** It is a conversion method that runs no code but this. */
  readonly converts?: (solver: ModelContext, object: HeapObject) => Value;
}

/** The properties that an object has by declaration. Each is made when it is first asked for. */
export interface Provider {
  /** The id of its declared shape. */
  readonly shape: string;
  /** It has nothing but what is declared, and what the program gives it. */
  readonly closed: boolean;
  /** `ABSENT` is in the result if the property may be missing. */
  member(key: Key): Value;
  /** It is a prototype, and the member is declared for its instances only. */
  isOfInstances?(key: Key): boolean;
  /** What a numeric key gives, where that is declared. */
  element(): Value | undefined;
  /** What an unknown string key gives. */
  anything(): Value;
  /** The enumerable names, or undefined if they are not known. */
  keys(): readonly string[] | undefined;
}
