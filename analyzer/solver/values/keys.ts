// A set of property names.
import type { Atom } from '../../clauses/clause.js';
import type { Key } from '../../ssa/form.js';

export interface Keys {
  readonly names: readonly Key[];
  readonly anyIndex: boolean;
  readonly anyText: boolean;
  readonly anySymbol: boolean;
  /** What any text starts with. No number is spelled so. */
  readonly prefix?: string;
}

export const named = (name: Key): Keys => ({ names: [name], anyIndex: false, anyText: false, anySymbol: false });

/** The text that a value certainly starts with, as in `'on' + name`. */
export function leadingText({ root: { op, inputs } }: Atom): string {
  if (op.kind === 'constant') return typeof op.value === 'string' ? op.value : '';
  if (op.kind === 'template') return op.texts[0];
  return op.kind === 'binary' && op.operator === '+' && !op.step ? leadingText(inputs[0]) : '';
}

export const isExact = (keys: Keys): boolean => keys.names.length === 1 && !keys.anyIndex && !keys.anySymbol;

/** The effects of writes whose names are not known. */
export const ANY_INDEX = Symbol('any index');
export const ANY_NAME = Symbol('any name');
/** The effect of making an array shorter. */
export const SHRINKING = Symbol('shrinking');
