// `check --watch`: the report again after each change on disk. A newer change cancels the solve in hand.
import path from 'node:path';
import { isatty } from 'node:tty';
import { globBases, statOf } from '../../analyzer/project/paths.js';
import type { CheckFlags } from '../commands/check.js';
import { describeFailure } from '../failure.js';
import { notify, print, send } from '../terminal.js';
import { Analyst, Cancelled } from './analyst.js';
import { Watcher } from './watcher.js';

/** A checkout or a formatter changes many files in a row. */
const PAUSE_MILLISECONDS = 100;
const CLEAR_SCREEN = '\x1b[2J\x1b[H';

/** Goes on until the process is ended. */
export async function watch(paths: string[], flags: CheckFlags): Promise<never> {
  const cwd = process.cwd();
  const output = flags.output && path.resolve(flags.output);
  const analyst = new Analyst(send);
  let timer: NodeJS.Timeout | undefined;

  const targets = paths.flatMap((target) => (statOf(target) ? path.resolve(target) : globBases(cwd, [target])));
  const watcher = new Watcher(cwd, [cwd, ...targets], (file) => {
    if (file === output) return;
    analyst.cancel();
    clearTimeout(timer);
    timer = setTimeout(report, PAUSE_MILLISECONDS);
  });

  async function report(): Promise<void> {
    if (isatty(1) && !output && process.env.TERM !== 'dumb') print(CLEAR_SCREEN);
    try {
      watcher.follow(await analyst.ask('check', paths, flags));
    } catch (error) {
      if (error instanceof Cancelled) return;
      notify(`softtype: ${describeFailure(error)}`);
    }
    notify('Watching for changes. Press Ctrl+C to stop.');
  }

  await watcher.ready;
  if (flags.baseline) watcher.follow([path.resolve(flags.baseline)]);
  await report();
  return new Promise(() => {});
}
