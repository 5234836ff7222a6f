// The thread that does whole solves for a long-running command, as that command sees it. A solve cannot pause, so it is
// cancelled by ending the thread.
import { Worker } from 'node:worker_threads';
import { UserError } from '../../analyzer/project/errors.js';
import { builtFile } from '../../analyzer/project/load.js';
import { ANALYST, describeCrash, type Message, WORKER_LIMITS } from '../messages.js';
import type { Reply, Request, Tasks } from './tasks.js';

/** A thread that is kept has its code optimised. It is replaced after this many solves, so that nothing can pile up in it. */
const SOLVES_PER_THREAD = 30;

export class Cancelled extends Error {}

export class Analyst {
  private worker: Worker | undefined;
  /** The thread answers in order. */
  private waiting: { resolve(result: unknown): void; reject(error: Error): void }[] = [];
  private solves = 0;

  constructor(private readonly onMessage: (message: Message) => void) {}

  /** Whether the thread, and so its last analysis, is still there. */
  get isAlive(): boolean {
    return this.worker !== undefined;
  }

  ask<Task extends keyof Tasks>(
    task: Task,
    ...args: Parameters<Tasks[Task]>
  ): Promise<Awaited<ReturnType<Tasks[Task]>>> {
    if ((task === 'solve' || task === 'check') && ++this.solves > SOLVES_PER_THREAD) this.stop();
    (this.worker ??= this.start()).postMessage({ task, args } satisfies Request);
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }

  /** Gives up the work in hand, if there is any. */
  cancel(): void {
    if (this.waiting.length > 0) this.stop();
  }

  stop(reason: Error = new Cancelled()): void {
    void this.worker?.terminate();
    this.worker = undefined;
    this.solves = 0;
    for (const { reject } of this.waiting.splice(0)) reject(reason);
  }

  private start(): Worker {
    const worker = new Worker(builtFile('bin/worker.cjs'), { workerData: ANALYST, resourceLimits: WORKER_LIMITS });
    worker.on('message', (message: Message | Reply) => {
      if (worker !== this.worker) return;
      if (message.kind === 'result') this.waiting.shift()?.resolve(message.result);
      else if (message.kind === 'failure') this.waiting.shift()?.reject(new UserError(message.text));
      else this.onMessage(message);
    });
    worker.on('error', (error: Error) => {
      if (worker === this.worker) this.stop(new UserError(describeCrash(error)));
    });
    return worker;
  }
}
