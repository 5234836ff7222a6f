// The text of one file as it is annotated, pass by pass, with the way back to the source for each character.
import type { Range } from '../../../analyzer/project/model.js';
import { lineEndOf } from '../../rewrite/syntax.js';

const GENERATED = -1;

interface Edit {
  start: number;
  end: number;
  text: string;
  /** Orders the edits at one offset, so that wrappers nest. */
  rank: number;
}

/** Edits name offsets in the present text, and take effect together at `commit`. */
export class Draft {
  readonly lineEnd: string;
  private origins: Int32Array;
  private edits: Edit[] = [];
  private before: { text: string; origins: Int32Array } | undefined;
  private readonly claimed = new Set<string>();

  constructor(public text: string) {
    this.lineEnd = lineEndOf(text);
    this.origins = Int32Array.from({ length: text.length }, (_, offset) => offset);
  }

  /** True only the first time in a pass, so that several errors with one cause make one edit. */
  claim(key: string): boolean {
    return !this.claimed.has(key) && Boolean(this.claimed.add(key));
  }

  /** Goes outside any wrapper that starts or ends there. */
  insert(offset: number, text: string, rank = 0): void {
    this.edits.push({ start: offset, end: offset, text, rank });
  }

  wrap(start: number, end: number, before: string, after: string): void {
    const room = this.text.length + 1 - (end - start);
    this.edits.push({ start, end: start, text: before, rank: room }, { start: end, end, text: after, rank: -room });
  }

  /** An edit that starts inside the range is dropped. */
  replace(start: number, end: number, text: string): void {
    this.edits.push({ start, end, text, rank: Number.MAX_SAFE_INTEGER });
  }

  /** Says whether the text changed. */
  commit(): boolean {
    const edits = this.edits.sort((a, b) => a.start - b.start || a.rank - b.rank);
    this.edits = [];
    this.claimed.clear();
    if (edits.length === 0) return false;
    const origins = new Int32Array(edits.reduce((size, { text }) => size + 2 * text.length, this.text.length));
    origins.fill(GENERATED);
    let text = '';
    let done = 0;
    const copyUpTo = (offset: number): void => {
      origins.set(this.origins.subarray(done, offset), text.length);
      text += this.text.slice(done, offset);
    };
    for (const edit of edits) {
      if (edit.start < done) continue;
      copyUpTo(edit.start);
      text += edit.text.replaceAll('\n', this.lineEnd);
      done = edit.end;
    }
    copyUpTo(this.text.length);
    const changed = text !== this.text;
    this.before = { text: this.text, origins: this.origins };
    this.text = text;
    this.origins = origins.subarray(0, text.length);
    return changed;
  }

  /** Takes back the last commit. */
  undo(): void {
    Object.assign(this, this.before);
  }

  isGenerated(offset: number): boolean {
    return this.origins[offset] === GENERATED;
  }

  /** The part of the source that some of the present text holds, if it holds any. */
  sourceRange(start: number, end: number): Range | undefined {
    while (start < end && this.isGenerated(start)) start++;
    while (start < end && this.isGenerated(end - 1)) end--;
    return start < end ? [this.origins[start], this.origins[end - 1] + 1] : undefined;
  }

  lineStart(offset: number): number {
    while (offset > 0 && !'\n\r\u2028\u2029'.includes(this.text[offset - 1])) offset--;
    return offset;
  }

  indentAt(offset: number): string {
    return /^[ \t]*/.exec(this.text.slice(this.lineStart(offset), offset))?.[0] ?? '';
  }

  startsLine(offset: number): boolean {
    return this.lineStart(offset) + this.indentAt(offset).length === offset;
  }

  /** Puts whole lines before a token, at its indentation. */
  insertLines(offset: number, lines: readonly string[], rank = 0): void {
    const lineBreak = `\n${this.indentAt(offset)}`;
    const text = (this.startsLine(offset) ? '' : lineBreak) + lines.map((line) => line + lineBreak).join('');
    this.insert(offset, text.replace(/[ \t]+\n/g, '\n'), rank);
  }

  /** Puts paragraphs before a statement, and before the comment that this pass may give it. */
  insertParagraphs(offset: number, paragraphs: readonly string[][]): void {
    this.insertLines(
      offset,
      paragraphs.flatMap((lines) => [...lines, '']),
      -0.5,
    );
  }

  /** Adds a paragraph at the end of the file. */
  append(lines: readonly string[]): void {
    const { text } = this;
    const isOpen = text !== '' && !/[\n\r]$/.test(text) && this.claim('last line');
    const gap = text === '' && this.claim('first line') ? '' : '\n';
    this.insert(text.length, `${isOpen ? '\n' : ''}${gap}${lines.join('\n')}\n`);
  }
}
