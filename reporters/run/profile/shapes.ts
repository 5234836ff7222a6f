// What a profile keeps of values: their kinds and the names of their members, and never the values themselves.
import type { Shape, ValueKind } from '../../../analyzer/verdicts/model.js';

/** In a set of kinds, bit i stands for entry i. */
export const KINDS: readonly ValueKind[] = [
  'undefined',
  'null',
  'boolean',
  'number',
  'string',
  'bigint',
  'symbol',
  'function',
  'array',
  'object',
];

export const kindsInBits = (bits: number): ValueKind[] => KINDS.filter((_, index) => bits & (1 << index));

export const mergeKinds = (a: readonly ValueKind[], b: readonly ValueKind[]): ValueKind[] =>
  KINDS.filter((kind) => a.includes(kind) || b.includes(kind));

const MISSING: Shape = { kinds: ['undefined'] };

function either<T>(a: T | undefined, b: T | undefined, merge: (a: T, b: T) => T): T | undefined {
  return a === undefined || b === undefined ? (a ?? b) : merge(a, b);
}

export function mergeShapes(a: Shape, b: Shape): Shape {
  return {
    kinds: mergeKinds(a.kinds, b.kinds),
    classes: either(a.classes, b.classes, (some, others) => [...new Set([...some, ...others])].sort()),
    elements: either(a.elements, b.elements, mergeShapes),
    members: either(a.members, b.members, mergeMembers),
  };
}

/** A member that only one side has may be undefined. */
function mergeMembers(a: Record<string, Shape>, b: Record<string, Shape>): Record<string, Shape> {
  const memberOf = (members: typeof a, name: string): Shape => (Object.hasOwn(members, name) ? members[name] : MISSING);
  const names = [...new Set([...Object.keys(a), ...Object.keys(b)])].sort();
  return Object.fromEntries(names.map((name) => [name, mergeShapes(memberOf(a, name), memberOf(b, name))]));
}

const isListOf = (list: unknown, isEntry: (entry: unknown) => boolean): boolean =>
  Array.isArray(list) && list.every(isEntry);

export const areKinds = (kinds: unknown): boolean => isListOf(kinds, (kind) => KINDS.includes(kind as ValueKind));

/** How many levels of members and elements a shape has below its top. */
export const SHAPE_DEPTH = 2;

export function isShape(shape: unknown, depth = SHAPE_DEPTH): boolean {
  const { kinds, classes = [], elements, members = {} } = Object(shape) as Record<string, unknown>;
  const parts = [...Object.values(Object(members)), ...(elements === undefined ? [] : [elements])];
  return (
    areKinds(kinds) &&
    isListOf(classes, (name) => typeof name === 'string') &&
    parts.every((part) => depth > 0 && isShape(part, depth - 1))
  );
}
