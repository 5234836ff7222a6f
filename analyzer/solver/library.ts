// What the solver needs to know of everything that is not the program: the built-ins, the host, and outside callers.
import type { Resolution } from '../project/model.js';
import type { Key, SsaFunction } from '../ssa/form.js';
import type { HeapObject } from './heap.js';
import type { Invocation } from './invocation.js';
import type { Solver } from './solver.js';
import type { Value } from './value.js';

/** A model runs again whenever anything that it has read grows, so it must give the same objects each time. */
export type Model = (solver: Solver, call: Invocation) => Value;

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
  readonly classifies?: { readonly operand: 0 | 1; readonly result: (solver: Solver, member: Value) => Value };
  /** It is an iterator method, and this is what its iterator yields. */
  readonly items?: (solver: Solver, receiver: Value) => Value;
  /** It tells whether the operand after this one is an own key of this one. */
  readonly testsKeyOf?: 0 | 1;
  /** It is the `next` of a built-in iterator or a generator. */
  readonly steps?: boolean;
  /** It is a conversion method that runs no code but this. */
  readonly converts?: (solver: Solver, object: HeapObject) => Value;
}

/** The properties that an object has by declaration. Each is made when it is first asked for. */
export interface Provider {
  /** The id of its declared shape. */
  readonly shape: string;
  /** It has nothing but what is declared, and what the program gives it. */
  readonly closed: boolean;
  /** `ABSENT` is in the result if the property may be missing. */
  member(key: Key): Value;
  /** What a numeric key gives, where that is declared. */
  element(): Value | undefined;
  /** What an unknown string key gives. */
  anything(): Value;
  /** The enumerable names, or undefined if they are not known. */
  keys(): readonly string[] | undefined;
}

export type Intrinsic =
  | 'Object'
  | 'Function'
  | 'Array'
  | 'String'
  | 'Number'
  | 'Boolean'
  | 'BigInt'
  | 'Symbol'
  | 'RegExp'
  | 'Promise'
  | 'IteratorObject'
  | 'Generator'
  | 'AsyncGenerator'
  | 'Error';

export interface Library {
  readonly global: HeapObject;
  prototypeOf(name: Intrinsic): HeapObject;
  /** A module of Node, or a dependency that is known by its declarations. Undefined where nothing may be assumed. */
  module(resolution: Resolution): Value | undefined;
  /** `module`, `require`, `import.meta` and an error that the host throws have these members besides their own. */
  moduleProvider(name: 'module' | 'require' | 'meta' | 'error'): Provider | undefined;
  /** The calls that an outside caller who keeps to the contract may make of a closure, if a signature has been inferred. */
  contractCalls(closure: HeapObject): readonly Invocation[] | undefined;
}

/** The atoms that may be spent on second and later goals. */
export interface Budget {
  /** The objects that stand for the instances of one class, besides the one that the rest share. */
  readonly instances: number;
  /** On those of one function. */
  readonly each: number;
  /** On all of them, before the exports are handed out and after. */
  readonly inside: number;
  readonly outside: number;
  /** The reads of slots after which sets of objects are kept smaller. */
  readonly reads: number;
  /** How many times those sets have been made smaller before the solve starts. */
  readonly tightness: number;
}

export interface Settings {
  /**
   * `hostile`: unknown code can do anything with what it is given. `polite`: it calls our functions as their
   * signatures say, and writes only what keeps to their types.
   */
  readonly outside: 'hostile' | 'polite';
  /** What the public files export is handed to the outside. */
  readonly open: boolean;
  /** Nothing is assumed of the environment or of declarations, so that a decided test is decided everywhere. */
  readonly portable: boolean;
  /** Unknown stands for the objects that have escaped. The verdicts stay the same, but types and traces say less. */
  readonly forgetsEscaped: boolean;
  /** A read from many objects is repeated only for those that have changed. It makes no difference to any result. */
  readonly readsDifferences: boolean;
  /** The solve only gathers evidence for signatures, so it lists fewer objects. No verdict may rest on it until it is settled. */
  readonly sketches: boolean;
  /** For the functions that check their arguments on entry, the kinds that each parameter lets through. */
  readonly admitted?: ReadonlyMap<SsaFunction, readonly number[]>;
  readonly budget: Budget;
}
