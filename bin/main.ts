// The working thread: options in, exit status out.
import { workerData } from 'node:worker_threads';
import { VERSION } from '../analyzer/project/load.js';
import { registerAnnotate } from './commands/annotate.js';
import { registerCheck } from './commands/check.js';
import { registerDump } from './commands/dump.js';
import { registerExplain } from './commands/explain.js';
import { registerGuards } from './commands/guards.js';
import { registerInstrument } from './commands/instrument.js';
import { registerLsp } from './commands/lsp.js';
import { registerRun } from './commands/run.js';
import { registerTypes } from './commands/types.js';
import { describeFailure } from './failure.js';
import { ANALYST, EXIT_FAILURE } from './messages.js';
import { commander } from './options.js';
import { notify, print, send } from './terminal.js';

export { hasAnalysed } from './options.js';

const COMMANDS = [
  registerCheck,
  registerTypes,
  registerExplain,
  registerAnnotate,
  registerGuards,
  registerInstrument,
  registerRun,
  registerLsp,
  registerDump,
];

const EXAMPLES = `
Examples:
  softtype check                 Audit the project in this folder
  softtype types lib/cart.js     Show the inferred signatures
  softtype explain cart.js:4:10  Show why a check may fail
  softtype help check            Show the options and examples of a command`;

const program = new commander.Command('softtype')
  .description('A soft type checker for JavaScript that has no annotations.')
  .version(VERSION)
  .addHelpText('after', EXAMPLES)
  .showHelpAfterError('Add --help to see the usage.')
  .configureOutput({ writeOut: print, writeErr: (text) => notify(text.trimEnd()) })
  .exitOverride();
for (const register of COMMANDS) register(program);

/** A command gives a status other than 0 by setting `process.exitCode`, or by throwing a UserError. */
async function run(): Promise<number> {
  try {
    await program.parseAsync();
    return Number(process.exitCode ?? 0);
  } catch (error) {
    if (error instanceof commander.CommanderError) return error.exitCode === 0 ? 0 : EXIT_FAILURE;
    notify(`softtype: ${describeFailure(error)}`);
    return EXIT_FAILURE;
  }
}

if (workerData === ANALYST) void import('./live/tasks.js').then(({ serve }) => serve());
else void run().then((status) => send({ kind: 'exit', status }));
