#!/usr/bin/env node
// Deeply nested code needs a larger stack than the main thread has, so a worker does the job and this thread writes for it.
import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { describeCrash, EXIT_FAILURE, type Message, WORKER_LIMITS } from './messages.js';
import { ProgressLine } from './progress.js';

// A run is over in seconds, so compiling quickly is worth more than inlining, and most of what it keeps lives to the end.
// Later engines have a quick compiler of their own, and may not know these flags.
if (parseInt(process.versions.v8) < 12)
  setFlagsFromString(
    '--no-turbo-inlining --interrupt-budget=150000 --min-semi-space-size=16 --initial-old-space-size=400',
  );

const worker = new Worker(new URL('worker.cjs', import.meta.url), {
  argv: process.argv.slice(2),
  resourceLimits: WORKER_LIMITS,
  stdin: process.argv[2] === 'lsp',
});

const progress = new ProgressLine(process.stderr);
let writeFailed = false;
process.exitCode = EXIT_FAILURE;

for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    // A reader that closes the pipe has seen enough. The job still finishes, so that no file is left unwritten.
    if (error.code === 'EPIPE' || stream === process.stderr || writeFailed) return;
    writeFailed = true;
    fail(`Cannot write the output: ${error.message}`);
  });
}

function fail(message: string): void {
  progress.clear();
  process.stderr.write(`softtype: ${message}\n`);
  process.exitCode = EXIT_FAILURE;
}

worker.on('message', (message: Message) => {
  if (message.kind === 'progress') return progress.show(message.activity);
  progress.clear();
  if (message.kind === 'spawn')
    void import('./child.js')
      .then(({ runChild }) => runChild(message.command, message.variables))
      .then((ending) => worker.postMessage(ending));
  else if (message.kind !== 'exit') process[message.kind].write(message.text);
  else if (!writeFailed) process.exitCode = message.status;
});

worker.on('error', (error: Error) => fail(describeCrash(error)));

if (worker.stdin) {
  process.stdin.pipe(worker.stdin);
  worker.on('exit', () => process.stdin.destroy());
}
