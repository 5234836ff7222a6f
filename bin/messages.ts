/** What the working thread asks of the main thread, which owns the terminal. */
export type Message =
  | { kind: 'stdout' | 'stderr'; text: string }
  | { kind: 'progress'; activity: string }
  | { kind: 'exit'; status: number };

export const EXIT_FINDINGS = 1;
export const EXIT_FAILURE = 2;
