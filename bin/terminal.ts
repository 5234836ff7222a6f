// All that a command says goes through here, in order, to the main thread.
import { once } from 'node:events';
import { isatty } from 'node:tty';
import { parentPort } from 'node:worker_threads';
import { UserError } from '../analyzer/project/errors.js';
import { printable, printableLines } from '../reporters/text/style.js';
import type { Ending, Message } from './messages.js';

export function send(message: Message): void {
  parentPort?.postMessage(message);
}

/** A result, as it stands. */
export function print(text: string): void {
  send({ kind: 'stdout', text });
}

/** A line for standard error. */
export function notify(message: string): void {
  send({ kind: 'stderr', text: `${printableLines(message)}\n` });
}

/** Gives the terminal to a command of the user's, with some more environment variables, and waits for its exit status. */
export async function runCommand(command: string[], variables: Record<string, string>): Promise<number> {
  send({ kind: 'spawn', command, variables });
  const [ending] = (await once(parentPort!, 'message')) as [Ending];
  if ('failure' in ending) throw new UserError(ending.failure);
  return ending.status;
}

const showsProgress = isatty(2);

export function showProgress(activity: string): void {
  if (showsProgress) send({ kind: 'progress', activity: printable(activity) });
}

/** Whether results may have colour. */
export function wantsColor(): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  return FORCE_COLOR === undefined ? isatty(1) && TERM !== 'dumb' : !['0', 'false'].includes(FORCE_COLOR);
}
