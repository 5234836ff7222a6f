import type { WriteStream } from 'node:tty';

const QUIET_MILLISECONDS = 1000;
const REDRAW_MILLISECONDS = 100;
const ERASE_LINE = '\r\x1b[K';

/** One line on a terminal that says what is going on, once the work has taken a second. */
export class ProgressLine {
  private activity = '';
  private timer: NodeJS.Timeout | undefined;
  private isDrawn = false;

  constructor(private readonly stream: WriteStream) {}

  show(activity: string): void {
    if (!this.stream.isTTY || process.env.TERM === 'dumb') return;
    this.activity = activity;
    this.timer ??= setInterval(() => this.draw(), REDRAW_MILLISECONDS).unref();
  }

  clear(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    if (this.isDrawn) this.stream.write(ERASE_LINE);
    this.isDrawn = false;
  }

  private draw(): void {
    const elapsed = performance.now();
    if (elapsed < QUIET_MILLISECONDS) return;
    const line = `${Math.floor(elapsed / 1000)}s ${this.activity}`;
    this.stream.write(ERASE_LINE + line.slice(0, (this.stream.columns || 80) - 1));
    this.isDrawn = true;
  }
}
