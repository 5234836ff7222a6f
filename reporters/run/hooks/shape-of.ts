// Looks at a value without running any code of the program's: no getter, and no trap of a proxy.
import { types } from 'node:util';
import type { Shape } from '../../../analyzer/verdicts/model.js';
import { kindsInBits, mergeShapes, SHAPE_DEPTH } from '../profile/shapes.js';

const MAX_MEMBERS = 24;
const MAX_ELEMENTS = 4;

const { isArray } = Array;
const { getOwnPropertyDescriptor, getPrototypeOf, hasOwn } = Object;
const { isProxy } = types;

const CLASS_TESTS = Object.entries({
  Date: types.isDate,
  RegExp: types.isRegExp,
  Map: types.isMap,
  Set: types.isSet,
  Promise: types.isPromise,
  Error: types.isNativeError,
  Uint8Array: types.isUint8Array,
});

/** Stands for any class that is not built in. */
const OTHER_CLASS = 'object';

/** One bit, in the order of `KINDS`. */
export function kindOf(value: unknown): number {
  if (typeof value === 'string') return 16;
  if (typeof value === 'number') return 8;
  if (typeof value === 'function') return 128;
  if (typeof value === 'boolean') return 4;
  if (typeof value !== 'object') return value === undefined ? 1 : typeof value === 'bigint' ? 32 : 64;
  try {
    return value === null ? 2 : isArray(value) ? 256 : 512;
  } catch {
    // A proxy that has been revoked.
    return 512;
  }
}

/** A prototype with none of its own is `Object.prototype`, of whichever realm. */
function isPlain(value: object): boolean {
  const prototype = getPrototypeOf(value) as object | null;
  return prototype === null || (!isProxy(prototype) && getPrototypeOf(prototype) === null);
}

export function shapeOf(value: unknown, names: readonly string[], depth = SHAPE_DEPTH): Shape {
  const kinds = kindsInBits(kindOf(value));
  if (typeof value !== 'object' || value === null) return { kinds };
  if (isProxy(value) || types.isModuleNamespaceObject(value)) return { kinds, classes: [OTHER_CLASS] };
  const partAt = (key: string | number): Shape[] => {
    const property = getOwnPropertyDescriptor(value, key);
    return property && hasOwn(property, 'value') ? [shapeOf(property.value, names, depth - 1)] : [];
  };
  if (isArray(value)) {
    const parts = Array.from({ length: depth > 0 ? MAX_ELEMENTS : 0 }, (_, index) => partAt(index)).flat();
    return { kinds, elements: parts.length > 0 ? parts.reduce(mergeShapes) : undefined };
  }
  const builtIn = CLASS_TESTS.find(([, test]) => test(value))?.[0];
  if (builtIn || depth === 0 || !isPlain(value)) return { kinds, classes: [builtIn ?? OTHER_CLASS] };
  const present = names.filter((name) => hasOwn(value, name)).slice(0, MAX_MEMBERS);
  return { kinds, members: Object.fromEntries(present.flatMap((name) => partAt(name).map((part) => [name, part]))) };
}
