// What a solve may spend. Budgets count atoms and reads, never seconds, so that results repeat.

/** The atoms that may be spent on second and later goals. */
export interface Budget {
  /** The objects that stand for the instances of one class, besides the one that the rest share. */
  readonly instances: number;
  /** On those of one function. */
  readonly each: number;
  /** On all of them, before the exports are handed out and after. */
  readonly inside: number;
  readonly outside: number;
  /** The reads of slots after which sets of objects are kept smaller. */
  readonly reads: number;
  /** How many times those sets have been made smaller before the solve starts. */
  readonly tightness: number;
}
