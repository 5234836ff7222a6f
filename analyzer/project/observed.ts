// What a recorded run saw of the arguments of functions. It is evidence for signatures, and proves nothing.

export type ValueKind =
  | 'undefined'
  | 'null'
  | 'boolean'
  | 'number'
  | 'string'
  | 'bigint'
  | 'symbol'
  | 'function'
  | 'array'
  | 'object'
  | 'unknown';

/** What a run saw in one place. Of its objects, the plain ones have `members` and the others `classes`. */
export interface Shape {
  kinds: ValueKind[];
  /** Built-in classes by name, and `object` for any other. */
  classes?: string[];
  elements?: Shape;
  members?: Record<string, Shape>;
}

/** For each function that ran, by the offset at which it starts: the shapes of its arguments in the calls that returned. */
export type Observed = (file: { name: string; text: string }) => ReadonlyMap<number, readonly Shape[]> | undefined;
