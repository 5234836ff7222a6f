// A ground for thinking that a value may be null or undefined.
import type { Span, SsaFunction } from '../../ssa/form.js';
import type { Path, Spot } from '../form/paths.js';
import { scoreOf, signsOf, type Sign } from '../score.js';
import { quote } from '../source.js';

/** A weaker reason is not worth following into another function, and adds nothing to another. */
const WEIGHTY = 5;
const HABITS: readonly Sign[] = ['mostlyTested', 'oftenTested', 'seldomTested'];

/** Most steps are never shown, so the words wait. */
export interface Step {
  readonly code: SsaFunction;
  readonly atom: Span;
  readonly words: () => string;
}

export interface Reason {
  readonly signs: readonly Sign[];
  readonly value: 'null' | 'undefined' | 'missing';
  /** The first says why, and the others how the value travels. */
  readonly steps: readonly Step[];
  /** Uses with the same one are mended together. */
  readonly cause: string;
  /** It rests on a test of truth alone, which 0 and the empty string fail too. */
  readonly restsOnTruth?: boolean;
  /** It holds for some callers of the function only, so that it says nothing of the result of another call. */
  readonly isCallers?: boolean;
}

export const isWeighty = (reason: Reason | undefined): reason is Reason => !!reason && scoreOf(reason.signs) >= WEIGHTY;

export const restsOnHabit = ({ signs }: Reason): boolean => signs.some((sign) => HABITS.includes(sign));

export const textOf = ({ code, atom }: Omit<Step, 'words'>): string => quote(code.module, atom);

export const causeOf = ({ code, atom }: Spot): string => `missing ${code.module.file.id} ${atom.start} ${atom.end}`;

/** One cause for all that a file reads under one label. */
export const causeByLabel = ({ code }: Spot, { label }: Path): string => `missing ${code.module.file.id} ${label}`;

export function because(
  signs: readonly Sign[],
  value: Reason['value'],
  spot: Spot,
  words: () => string,
  cause = causeOf(spot),
): Reason {
  return { signs, value, steps: [{ code: spot.code, atom: spot.atom, words }], cause };
}

export function extended(reason: Reason, signs: readonly Sign[], step?: Step): Reason {
  return { ...reason, signs: [...reason.signs, ...signs], steps: step ? [...reason.steps, step] : reason.steps };
}

/** Two grounds for one value. The stronger says why, and the other adds a little. */
export function together(one: Reason, other: Reason): Reason {
  const [strong, weak] = scoreOf(one.signs) >= scoreOf(other.signs) ? [one, other] : [other, one];
  const signs = signsOf({
    secondGround: isWeighty(weak) && !strong.signs.includes('secondGround') && !restsOnHabit(strong),
  });
  return { ...extended(strong, signs, weak.steps[0]), restsOnTruth: one.restsOnTruth && other.restsOnTruth };
}
