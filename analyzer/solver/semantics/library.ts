// What the solver needs to know of everything that is not the program: the built-ins, the host, and outside callers.
import type { Resolution, SourceFile } from '../../project/model.js';
import type { HeapObject } from '../values/heap.js';
import type { Invocation } from '../values/invocation.js';
import type { Provider } from '../values/natives.js';
import type { Value } from '../values/value.js';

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
  /** The global object of the main realm. */
  readonly global: HeapObject;
  /** Those of all the realms. */
  readonly globals: readonly HeapObject[];
  /** Those of the realms in which a file runs. */
  globalsOf(file: SourceFile): readonly HeapObject[];
  globalThisOf(file: SourceFile): Value;
  prototypeOf(name: Intrinsic): HeapObject;
  /**
   * For a built-in object whose real prototype no declaration shows: an unknown object, with the built-ins that a write
   * to it would change.
   */
  hiddenPrototypesOf(object: HeapObject): Value | undefined;
  /** A module of Node, or a dependency that is known by its declarations. Undefined where nothing may be assumed. */
  module(resolution: Resolution): Value | undefined;
  /** `module`, `require`, `import.meta` and an error that the host throws have these members besides their own. */
  moduleProvider(name: 'module' | 'require' | 'meta' | 'error'): Provider | undefined;
  /** The calls that an outside caller who keeps to the contract may make of a closure, if a signature has been inferred. */
  contractCalls(closure: HeapObject): readonly Invocation[] | undefined;
}
