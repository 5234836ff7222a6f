/** What the working thread asks of the main thread, which owns the terminal. */
export type Message =
  | { kind: 'stdout' | 'stderr'; text: string }
  | { kind: 'progress'; activity: string }
  | { kind: 'spawn'; command: string[]; variables: Record<string, string> }
  | { kind: 'exit'; status: number };

/** The answer to `spawn`. */
export type Ending = { status: number } | { failure: string };

export const EXIT_FINDINGS = 1;
export const EXIT_FAILURE = 2;
