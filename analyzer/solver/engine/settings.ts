// What one solve assumes, and how precise it is.
import type { SsaFunction } from '../../ssa/form.js';
import type { Budget } from './budget.js';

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
  readonly gathersEvidence: boolean;
  /** Code without declarations calls its callbacks as their inferred signatures say. No verdict may rest on that. */
  readonly trustsGuesses?: boolean;
  /** For the functions that check their arguments on entry, the kinds that each parameter lets through. */
  readonly admitted?: ReadonlyMap<SsaFunction, readonly number[]>;
  readonly budget: Budget;
}
