// Keeps one thread's log. A worker may be stopped and a process killed, so news is written when the running code ends.
import fs from 'node:fs';
import path from 'node:path';
import { threadId } from 'node:worker_threads';
import type { Session, Table } from '../session.js';
import { FileWatch } from './file-watch.js';

// The program may replace any of these.
const { openSync, readFileSync, writeSync } = fs;
const { parse, stringify } = JSON;
const { apply } = Reflect;
const later = queueMicrotask;
const logName = `${process.pid}-${threadId}-${process.hrtime.bigint()}.log`;

const MARK = /\/\*softtype (\w+) (\d+) (\d+)\*\/\s*\}$/;

export class Recorder {
  private readonly watches = new Map<string, FileWatch>();
  private readonly withNews = new Set<FileWatch>();
  private readonly realms = new WeakSet<object>();
  private readonly prefix: string;
  private log: number | undefined;
  private isDue = false;
  private isExiting = false;

  constructor({ folder }: Session) {
    this.prefix = folder + path.sep;
    process.on('exit', () => {
      this.isExiting = true;
      this.flush();
    });
  }

  /** Called by a watched file when it starts. Jest loads a file anew, in another realm, for each test file. */
  enrol(key: string, global: typeof globalThis): FileWatch {
    if (!this.realms.has(global)) this.hideProbes(global);
    this.realms.add(global);
    let watch = this.watches.get(key);
    if (!watch) {
      const table = parse(readFileSync(`${this.prefix}${key}.json`, 'utf8')) as Table;
      this.watches.set(key, (watch = new FileWatch(key, table, (it) => this.noteNews(it))));
    }
    return watch;
  }

  private noteNews(watch: FileWatch): void {
    this.withNews.add(watch);
    if (this.isDue) return;
    this.isDue = true;
    if (this.isExiting) this.flush();
    else later(() => this.flush());
  }

  flush(everything = this.isExiting): void {
    try {
      for (const watch of everything ? this.watches.values() : this.withNews) {
        this.log ??= openSync(this.prefix + logName, 'a');
        writeSync(this.log, `${stringify(watch.takeEntry())}\n`);
      }
      this.withNews.clear();
    } catch {
      // The run is over and its folder gone, or the disk is full. Neither may disturb the program.
    }
    this.isDue = false;
  }

  /** Programs read the text of their functions, and send it where the probes could not run. */
  private hideProbes({ Function: { prototype } }: typeof globalThis): void {
    const { watches } = this;
    const native = prototype.toString;
    const { toString } = {
      toString(this: unknown): string {
        const text = apply(native, this === toString ? native : this, []) as string;
        const [, key, start, end] = MARK.exec(text) ?? [];
        return watches.get(key)?.table.text.slice(Number(start), Number(end)) ?? text;
      },
    };
    Reflect.setPrototypeOf(toString, prototype);
    Reflect.set(prototype, 'toString', toString);
  }
}
