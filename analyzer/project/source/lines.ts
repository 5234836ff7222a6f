// Offsets to lines and columns, and back. Both count from 1, and lines end where JavaScript says they do.
import type { Range, SourceFile } from '../model.js';

type Text = Pick<SourceFile, 'text'>;

const tables = new WeakMap<Text, number[]>();

/** The offset at which each line starts. */
export function lineStarts(file: Text): readonly number[] {
  let starts = tables.get(file);
  if (!starts) {
    starts = [0];
    const lineEnd = /\r\n?|[\n\u2028\u2029]/g;
    while (lineEnd.test(file.text)) starts.push(lineEnd.lastIndex);
    tables.set(file, starts);
  }
  return starts;
}

export function lineAt(file: Text, offset: number): number {
  const starts = lineStarts(file);
  let low = 0;
  let high = starts.length;
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (starts[middle] <= offset) low = middle;
    else high = middle;
  }
  return low + 1;
}

export function placeAt(
  file: SourceFile,
  start: number,
  end: number,
): { file: string; range: Range; line: number; column: number } {
  const line = lineAt(file, start);
  return { file: file.name, range: [start, end], line, column: start - lineStarts(file)[line - 1] + 1 };
}

/** A line without its line end, or undefined if the file has no such line. */
export function lineRange(file: Text, line: number): Range | undefined {
  const starts = lineStarts(file);
  if (line < 1 || line > starts.length) return undefined;
  if (line === starts.length) return [starts[line - 1], file.text.length];
  const next = starts[line];
  return [starts[line - 1], next - (file.text[next - 1] === '\n' && file.text[next - 2] === '\r' ? 2 : 1)];
}

export function lineText(file: Text, line: number): string {
  const range = lineRange(file, line);
  return range ? file.text.slice(...range) : '';
}

/** Undefined if the file has no such line, or the line no such column. */
export function offsetAt(file: Text, line: number, column: number): number | undefined {
  const range = lineRange(file, line);
  if (!range || column < 1 || range[0] + column - 1 > range[1]) return undefined;
  return range[0] + column - 1;
}
