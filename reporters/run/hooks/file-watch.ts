// What one thread has seen of one file. The inserted code calls these methods, so those that run often use no built-in.
import type { Shape } from '../../../analyzer/verdicts/model.js';
import { mergeShapes } from '../profile/shapes.js';
import type { FunctionRecord, LogEntry, Table } from '../session.js';
import { kindOf, shapeOf } from './shape-of.js';

/** Shapes are taken of a function's first calls, of ever fewer after those, and of each call with a new kind of argument. */
const FIRST_CALLS = 16;

const REFUSALS: Record<string, string> = { call: 'is not a function', construct: 'is not a constructor' };

interface WatchedFunction extends FunctionRecord {
  calls: number;
  /** For each parameter, the kinds in the calls that returned. */
  returnedKinds: number[];
  hasNews: boolean;
}

interface Call {
  watched: WatchedFunction;
  sample: { kinds: number[]; shapes: Shape[] } | undefined;
}

const isPowerOfTwo = (amount: number): boolean => (amount & (amount - 1)) === 0;

export class FileWatch {
  private readonly counts: Float64Array;
  private readonly logged: Float64Array;
  private readonly functions: WatchedFunction[];
  /** Taking a shape calls built-ins, which the program may have replaced by watched functions. */
  private isSampling = false;

  /** `onNews` is called when there is something that should reach the log even if the thread is then killed. */
  constructor(
    private readonly key: string,
    readonly table: Table,
    private readonly onNews: (watch: FileWatch) => void,
  ) {
    this.counts = new Float64Array(2 * table.counters.length + 2);
    this.logged = new Float64Array(this.counts.length);
    this.functions = table.functions.map(({ isNamed }, index) => {
      const none = (): number[] => isNamed.map(() => 0);
      return { id: index + 1, kinds: none(), shapes: [], results: 0, calls: 0, returnedKinds: none(), hasNews: false };
    });
  }

  private count(index: number): void {
    if (isPowerOfTwo(++this.counts[index])) this.onNews(this);
  }

  ran(id: number): void {
    this.count(2 * id);
  }

  failed(id: number): void {
    this.count(2 * id + 1);
  }

  tested(id: number, outcome: unknown): void {
    const index = 2 * (id + this.table.checkCount);
    this.count(index);
    if (outcome) this.count(index + 1);
    else if (this.counts[index] - this.counts[index + 1] === 1) this.onNews(this);
  }

  enter(id: number, values: unknown[]): Call {
    const watched = this.functions[id - 1];
    let isWanted = ++watched.calls <= FIRST_CALLS || isPowerOfTwo(watched.calls);
    for (let index = 0; index < values.length; index++) {
      const kind = kindOf(values[index]);
      if (watched.returnedKinds[index] & kind) continue;
      isWanted = true;
      if (!(watched.kinds[index] & kind)) this.noteNews(watched);
      watched.kinds[index] |= kind;
    }
    if (!isWanted || values.length === 0) return { watched, sample: undefined };
    const { names } = this.table;
    return {
      watched,
      sample: this.sampling(() => ({ kinds: values.map(kindOf), shapes: values.map((it) => shapeOf(it, names)) })),
    };
  }

  leave({ watched, sample }: Call): void {
    if (sample) this.sampling(() => this.keep(watched, sample));
  }

  gave({ watched }: Call, value: unknown): void {
    const kind = kindOf(value);
    if (watched.results & kind) return;
    watched.results |= kind;
    this.noteNews(watched);
  }

  private keep(watched: WatchedFunction, { kinds, shapes }: NonNullable<Call['sample']>): void {
    kinds.forEach((kind, index) => (watched.returnedKinds[index] |= kind));
    watched.shapes = watched.shapes.length > 0 ? shapes.map((it, at) => mergeShapes(it, watched.shapes[at])) : shapes;
    this.noteNews(watched);
  }

  /** Gives nothing if the program has broken a built-in, or has nearly used up the stack. */
  private sampling<T>(work: () => T): T | undefined {
    if (this.isSampling) return undefined;
    this.isSampling = true;
    try {
      return work();
    } catch {
      return undefined;
    } finally {
      this.isSampling = false;
    }
  }

  private noteNews(watched: WatchedFunction): void {
    watched.hasNews = true;
    this.onNews(this);
  }

  /** The engine's message for a callee that fails. */
  refusalOf(id: number): string | undefined {
    const counter = this.table.counters[id - 1];
    return 'kind' in counter && counter.operand ? `${counter.operand} ${REFUSALS[counter.kind]}` : undefined;
  }

  /** Puts the operand in the place of its stand-in, in the message of a replay. */
  reword(id: number, message: string): string {
    const counter = this.table.counters[id - 1];
    return message.replace(/\$st_+it(?:\.\$st_+it)?/, () => ('kind' in counter && counter.operand) || '');
  }

  /** All that is new since the last call. */
  takeEntry(): LogEntry {
    const counts: number[] = [];
    for (let index = 2; index < this.counts.length; index++) {
      if (this.counts[index] > this.logged[index]) counts.push(index, this.counts[index] - this.logged[index]);
    }
    this.logged.set(this.counts);
    const functions = this.functions
      .filter(({ hasNews }) => hasNews)
      .map((watched) => {
        watched.hasNews = false;
        const { id, kinds, shapes, results } = watched;
        return { id, kinds, shapes, results };
      });
    return { key: this.key, counts, functions };
  }
}
