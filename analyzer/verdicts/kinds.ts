// The kinds of value that parameters and results can hold, and how to say them.
import { B, type Value } from '../solver/index.js';
import type { ValueKind } from './model.js';

const KINDS: readonly (readonly [ValueKind, number])[] = [
  ['undefined', B.UNDEFINEDS],
  ['null', B.NULLS],
  ['boolean', B.BOOLEAN],
  ['number', B.NUMBER],
  ['string', B.STRING],
  ['bigint', B.BIGINT],
  ['symbol', B.SYMBOL],
  ['function', B.FUNCTION],
  ['array', B.ARRAY],
  ['object', B.OBJECT],
];

export const KIND_BITS = KINDS.map(([, bits]) => bits);

export function kindsIn(value: Value): ValueKind[] {
  const kinds = KINDS.filter(([, bits]) => value.all & bits).map(([kind]) => kind);
  return kinds.length === KINDS.length ? ['unknown'] : kinds;
}

/** "a number", "a string or null". */
export function describeKinds(value: Value): string {
  const names = kindsIn(value).map((kind) =>
    kind === 'undefined' || kind === 'null' || kind === 'unknown' ? kind : `${/^[ao]/.test(kind) ? 'an' : 'a'} ${kind}`,
  );
  return names.length > 1 ? `${names.slice(0, -1).join(', ')} or ${names.at(-1)}` : (names[0] ?? 'nothing');
}
