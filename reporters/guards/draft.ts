import type * as T from '@babel/types';
import type { Range } from '../../analyzer/project/model.js';
import { endOf, lineEndOf, rootPath, startOf, walk } from '../rewrite/syntax.js';

/** New text for a range of the source. */
export interface Patch {
  range: Range;
  text: string;
}

const LITERAL_TEXT = /^(?:TemplateElement|StringLiteral|DirectiveLiteral|JSXText)$/;

/** The text of a file while it is being edited. Line breaks inside literals are masked, so that indenting leaves them alone. */
export class Draft {
  readonly text: string;
  readonly lineEnd: string;
  private readonly comments: readonly T.Comment[];
  private readonly masks: Record<string, string>;
  /** Comments from deleted tests, which go above the statement that held them. */
  private displaced: T.Comment[] = [];

  constructor(source: string, ast: T.File) {
    const unused: string[] = [];
    for (let code = 0xe000; unused.length < 2; code++) {
      if (!source.includes(String.fromCharCode(code))) unused.push(String.fromCharCode(code));
    }
    this.masks = { '\r': unused[0], '\n': unused[1] };
    this.comments = ast.comments ?? [];
    this.lineEnd = lineEndOf(source);
    const patches: Patch[] = [];
    walk(rootPath(ast.program), ({ node }) => {
      if (!LITERAL_TEXT.test(node.type) || node.loc?.start.line === node.loc?.end.line) return;
      const text = source.slice(startOf(node), endOf(node)).replace(/[\r\n]/g, (character) => this.masks[character]);
      patches.push({ range: [startOf(node), endOf(node)], text });
    });
    this.text = patched(source, [0, source.length], patches);
  }

  patch(range: Range, patches: readonly Patch[]): string {
    return patched(this.text, range, patches);
  }

  unmask(text: string): string {
    return text.replaceAll(this.masks['\r'], '\r').replaceAll(this.masks['\n'], '\n');
  }

  lineStart(offset: number): number {
    let start = offset;
    while (start > 0 && !'\r\n'.includes(this.text[start - 1])) start--;
    return start;
  }

  indentAt(offset: number): string {
    return /^[ \t]*/.exec(this.text.slice(this.lineStart(offset), offset))![0];
  }

  startsLine(offset: number): boolean {
    return this.indentAt(offset).length === offset - this.lineStart(offset);
  }

  /** Moves all lines but the first from one indentation to another. */
  reindent(text: string, from: string, to: string): string {
    return from === to ? text : text.replace(new RegExp(`(?<=[\\r\\n])${from}(?![\\r\\n])`, 'g'), to);
  }

  /** Notes the comments in a range that is deleted, but for those in the ranges that are `spared`. */
  displaceComments([start, end]: Range, spared: readonly Range[]): void {
    const isIn = (comment: T.Comment, [from, to]: Range): boolean => from <= startOf(comment) && endOf(comment) <= to;
    for (const comment of this.comments) {
      if (isIn(comment, [start, end]) && !spared.some((range) => isIn(comment, range))) this.displaced.push(comment);
    }
  }

  /** Gives the result of `edit`, and the comments that it displaced. */
  collectComments<Result>(edit: () => Result): [Result, string[]] {
    const outer = this.displaced;
    this.displaced = [];
    const result = edit();
    const comments = [...new Set(this.displaced)].sort((a, b) => startOf(a) - startOf(b));
    this.displaced = outer;
    return [result, comments.map((comment) => this.text.slice(startOf(comment), endOf(comment)))];
  }
}

/** The patches are in order, and do not overlap. */
function patched(text: string, [start, end]: Range, patches: readonly Patch[]): string {
  let result = '';
  let at = start;
  for (const patch of patches) {
    result += text.slice(at, patch.range[0]) + patch.text;
    at = patch.range[1];
  }
  return result + text.slice(at, end);
}
