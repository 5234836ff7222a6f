// The state of a task, one bit for each fact.

export const REACHED = 1 << 0;
export const PASSED = 1 << 1;
export const DIRTY = 1 << 2;
export const THROWS = 1 << 3;
/** It runs code outside the analysis. */
export const OUTSIDE = 1 << 4;
/** Other code runs while it waits. */
export const SUSPENDS = 1 << 5;
/** What an earlier test or write showed of the place that it reads cannot be relied on, or its write may not happen. */
export const UNSTABLE = 1 << 6;
/** It relies on such knowledge, which has yet to be checked. */
export const RELIES = 1 << 7;
export const RESUMED = 1 << 8;
/** The analysis of it failed. */
export const BROKEN = 1 << 9;
/** Other tasks repeat its read for parts of its operand. */
export const FOLLOWED = 1 << 10;
/** Something may have written to the place that it reads since that knowledge was gained. */
export const OVERWRITTEN = 1 << 11;
/** It remembers what it has read, and runs again only for what has changed. */
export const PARTIAL = 1 << 12;
/** It has an `Activity`. */
export const ACTIVE = 1 << 13;

// These two are set only during a search for one field's initialisation.
export const READS_FIELD = 1 << 14;
export const WRITES_FIELD = 1 << 15;
