#!/usr/bin/env node
// Deeply nested code needs a larger stack than the main thread has, so a worker does the job and this thread writes for it.
import { Worker } from 'node:worker_threads';
import { EXIT_FAILURE, type Message } from './messages.js';
import { ProgressLine } from './progress.js';

const worker = new Worker(new URL('main.js', import.meta.url), {
  argv: process.argv.slice(2),
  // The old generation keeps Node's default size. A larger young one saves copying what the analysis is about to drop.
  resourceLimits: { stackSizeMb: 256, maxYoungGenerationSizeMb: 192 },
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
  if (message.kind !== 'exit') process[message.kind].write(message.text);
  else if (!writeFailed) process.exitCode = message.status;
});

worker.on('error', (error: NodeJS.ErrnoException) => {
  fail(
    error.code === 'ERR_WORKER_OUT_OF_MEMORY'
      ? 'Ran out of memory. Name fewer paths, or allow more with NODE_OPTIONS=--max-old-space-size=8192.'
      : `Internal failure: ${error.message}`,
  );
});
