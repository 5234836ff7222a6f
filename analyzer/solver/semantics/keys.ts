// The property names that a computed key can be.
import type { Atom } from '../../clauses/clause.js';
import type { Key } from '../../ssa/form.js';
import * as B from '../values/bits.js';
import { leadingText, type Keys } from '../values/keys.js';
import type { Value } from '../values/value.js';
import { toPrimitive } from './conversion.js';
import type { Solver } from './solver.js';

const SPELLED: readonly (readonly [number, string])[] = [
  [B.UNDEFINEDS, 'undefined'],
  [B.NULLS, 'null'],
  [B.TRUE, 'true'],
  [B.FALSE, 'false'],
  [B.EMPTY_TEXT, ''],
];
/** Once the budget is spent, a key that can be more names than this can be any. */
const MAX_NAMES = 16;
const INDEX_BITS = (B.NUMBER & ~B.ZERO) | B.DIGITS | B.BIGINT;

export function keysIn(solver: Solver, value: Value): Keys {
  const { bits, literals } = value.all & B.OBJECTS ? toPrimitive(solver, value, 'string') : value;
  const anyText = (bits & B.TEXT) !== 0 || (literals.length > MAX_NAMES && solver.budgetsSpent > 0);
  const anyIndex = anyText || (bits & INDEX_BITS) !== 0;
  const names: Key[] = [];
  for (const literal of literals) {
    if (typeof literal === 'symbol') names.push(literal);
    else if (typeof literal === 'number' ? !anyIndex : !anyText) names.push(String(literal));
  }
  if (bits & B.ZERO && !anyIndex) names.push('0');
  if (!anyText) for (const [bit, name] of SPELLED) if (bits & bit) names.push(name);
  return { names, anyIndex, anyText, anySymbol: (bits & B.SYMBOL) !== 0 };
}

/** `keysIn`, with what the spelling of the key adds. */
export function keysOf(solver: Solver, key: Atom, value: Value): Keys {
  const keys = keysIn(solver, value);
  const prefix = keys.anyText ? leadingText(key) : '';
  return /^[^-\dIN]/.test(prefix) ? { ...keys, prefix } : keys;
}
