// Shows users' code: as a frame round a place, or as a few words in a sentence.
import type * as CodeFrame from '@babel/code-frame';
import { lineRange, lineText } from '../../analyzer/project/source/lines.js';
import { load } from '../../analyzer/project/load.js';
import type { SourceFile } from '../../analyzer/project/model.js';
import type { Place } from '../../analyzer/verdicts/model.js';
import { type Colors, printable } from './style.js';

const FRAME_WIDTH = 110;
const EXCERPT_WIDTH = 60;
/** The characters that take two columns and one UTF-16 unit. */
const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60]/g;

export class Sources {
  private readonly byName: Map<string, SourceFile>;

  constructor(files: readonly SourceFile[]) {
    this.byName = new Map(files.map((file) => [file.name, file]));
  }

  /** The code at a place, on one short line. */
  excerpt({ file, range: [start, end] }: Place): string {
    const text = this.byName.get(file)?.text.slice(start, Math.min(end, start + 10 * EXCERPT_WIDTH)) ?? '';
    const code = printable(text.replace(/\s+/g, ' '));
    return code.length > EXCERPT_WIDTH ? `${code.slice(0, EXCERPT_WIDTH - 1)}…` : code;
  }

  /** The part of its line that lies near a place. */
  surroundings({ file, line, range: [start] }: Place): string {
    const source = this.byName.get(file);
    const [from, to] = (source && lineRange(source, line)) ?? [0, 0];
    const isShort = to - from <= 3 * FRAME_WIDTH;
    return source?.text.slice(isShort ? from : start, isShort ? to : Math.min(to, start + FRAME_WIDTH)) ?? '';
  }

  /** The line of a place and the one before, with the place marked. Of a long line, only the part round the place. */
  frame(place: Place, colors: Colors): string {
    const file = this.byName.get(place.file);
    if (!file?.text) return '';
    const cut = place.column > FRAME_WIDTH - 20 ? place.column - 40 : 0;
    const clip = (line: number): string => {
      const text = lineText(file, line);
      const end = cut + FRAME_WIDTH;
      return printable(
        (cut > 0 && text.length > cut ? '…' : '') + text.slice(cut && cut + 1, end) + (text.length > end ? '…' : ''),
      );
    };
    const marked = clip(place.line);
    const above = clip(place.line - 1);
    const lines = above.trim() ? [above, marked] : [marked];
    const displayColumn = (index: number): number => marked.slice(0, index).replace(WIDE, '  ').length + 1;
    const first = place.column - 1 - cut;
    const [start, end] = [first, first + place.range[1] - place.range[0]].map((index) => ({
      line: place.line,
      column: displayColumn(index),
    }));
    const options = { startLine: place.line - lines.length + 1, forceColor: colors.isColorSupported };
    const { codeFrameColumns } = load('@babel/code-frame') as typeof CodeFrame;
    // The marker is indented by at most the length of the line, which wide characters make too short.
    const padded = lines.join('\n') + ' '.repeat(displayColumn(marked.length) - 1 - marked.length);
    return codeFrameColumns(padded, { start, end }, options).replace(/ +$/gm, '');
  }
}
