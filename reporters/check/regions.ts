// Places as SARIF and GitHub count them. There only a line feed ends a line, where JavaScript has three more line ends.
import type { SourceFile } from '../../analyzer/project/model.js';
import type { Place } from '../../analyzer/verdicts/model.js';

export interface Region {
  startLine: number;
  startColumn: number;
  endLine?: number;
  endColumn?: number;
}

const HASHED_CHARACTERS = 100;
const HASH_BASE = 37n;
const END_OF_FILE = '\uffff';

export class Regions {
  private readonly texts: Map<string, string>;
  private readonly starts = new Map<string, number[]>();
  private readonly windows = new Map<string, string[]>();

  constructor(files: readonly SourceFile[]) {
    this.texts = new Map(files.map(({ name, text }) => [name, text]));
  }

  of({ file, range, line, column }: Place): Region {
    const text = this.texts.get(file);
    if (text === undefined) return { startLine: line, startColumn: column };
    if (!this.starts.has(file))
      this.starts.set(file, [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)]);
    const starts = this.starts.get(file)!;
    const [[startLine, startColumn], [endLine, endColumn]] = range.map((offset) => {
      const index = starts.findLastIndex((start) => start <= offset);
      return [index + 1, offset - starts[index] + 1];
    });
    return { startLine, startColumn, endLine, endColumn };
  }

  /** GitHub's `primaryLocationLineHash`: of the characters other than blanks from the line's start, and its rank among lines alike. */
  lineHashOf(place: Place): string | undefined {
    const text = this.texts.get(place.file);
    if (text === undefined) return undefined;
    if (!this.windows.has(place.file)) this.windows.set(place.file, windowsOf(text));
    const windows = this.windows.get(place.file)!.slice(0, this.of(place).startLine);
    const window = windows.at(-1)!;
    let hash = 0n;
    for (let at = 0; at < HASHED_CHARACTERS; at++)
      hash = BigInt.asUintN(64, hash * HASH_BASE + BigInt(window.charCodeAt(at) || 0));
    return `${hash.toString(16)}:${windows.filter((other) => other === window).length}`;
  }
}

function windowsOf(text: string): string[] {
  const dense = text.replace(/\r\n?/g, '\n').replace(/[ \t]/g, '') + END_OF_FILE;
  const starts = [0, ...Array.from(dense.matchAll(/\n/g), ({ index }) => index + 1)];
  return starts.map((start) => dense.slice(start, start + HASHED_CHARACTERS));
}
