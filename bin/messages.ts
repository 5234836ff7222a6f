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

/** The `workerData` of a thread that does solves for another, and runs no command. */
export const ANALYST = 'analyst';

export const WORKER_LIMITS = { stackSizeMb: 256, maxYoungGenerationSizeMb: 48 };

export const describeCrash = ({ code, message }: NodeJS.ErrnoException): string =>
  code === 'ERR_WORKER_OUT_OF_MEMORY'
    ? 'Ran out of memory. Name fewer paths, or allow more with NODE_OPTIONS=--max-old-space-size=8192.'
    : `Internal failure: ${message}`;
