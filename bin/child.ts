// Runs the user's command. Only the main thread gets signals, and it must outlive the command for the profile to be saved.
import type { spawn as Spawn } from 'node:child_process';
import { constants } from 'node:os';
import { isatty } from 'node:tty';
import { causeOf } from '../analyzer/project/errors.js';
import { load } from '../analyzer/project/load.js';
import type { Ending } from './messages.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** As a shell reports a command that a signal ended. */
const SIGNALLED = 128;

export function runChild([name, ...args]: string[], variables: Record<string, string>): Promise<Ending> {
  const spawn = load('cross-spawn') as typeof Spawn;
  const child = spawn(name, args, { stdio: 'inherit', env: { ...process.env, ...variables } });
  const forward = (signal: NodeJS.Signals): void => {
    // A terminal sends its interrupt to the command as well.
    if (signal !== 'SIGINT' || !isatty(0)) child.kill(signal);
  };
  for (const signal of SIGNALS) process.on(signal, forward);
  return new Promise<Ending>((resolve) => {
    child.on('error', (error) => resolve({ failure: `Cannot run ${name}: ${causeOf(error)}.` }));
    child.on('exit', (status, signal) => resolve({ status: status ?? SIGNALLED + constants.signals[signal!] }));
  }).finally(() => {
    for (const signal of SIGNALS) process.off(signal, forward);
  });
}
