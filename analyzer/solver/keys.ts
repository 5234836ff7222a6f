// The property names that a computed key can be.
import type { Atom } from '../clauses/clause.js';
import type { Key } from '../ssa/form.js';
import * as B from './bits.js';
import { toPrimitive } from './conversion.js';
import type { Solver } from './solver.js';
import type { Value } from './value.js';

export interface Keys {
  readonly names: readonly Key[];
  readonly anyIndex: boolean;
  readonly anyText: boolean;
  readonly anySymbol: boolean;
  /** What any text starts with. No number is spelled so. */
  readonly prefix?: string;
}

export const named = (name: Key): Keys => ({ names: [name], anyIndex: false, anyText: false, anySymbol: false });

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

/** The text that a value certainly starts with, as in `'on' + name`. */
export function leadingText({ root: { op, inputs } }: Atom): string {
  if (op.kind === 'constant') return typeof op.value === 'string' ? op.value : '';
  if (op.kind === 'template') return op.texts[0];
  return op.kind === 'binary' && op.operator === '+' && !op.step ? leadingText(inputs[0]) : '';
}

/** The same, with what the spelling of the key adds. */
export function keysOf(solver: Solver, key: Atom, value: Value): Keys {
  const keys = keysIn(solver, value);
  const prefix = keys.anyText ? leadingText(key) : '';
  return /^[^-\dIN]/.test(prefix) ? { ...keys, prefix } : keys;
}

export const isExact = (keys: Keys): boolean => keys.names.length === 1 && !keys.anyIndex && !keys.anySymbol;
