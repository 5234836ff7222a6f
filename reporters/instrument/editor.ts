// The edits with which checks are inserted.
import { createHash } from 'node:crypto';
import type { Node, Program } from '@babel/types';
import MagicString from 'magic-string';
import type { Range, SourceFile } from '../../analyzer/project/model.js';
import { Bindings } from '../rewrite/bindings.js';
import { endOf, isAnonymousFunction, type Path, startOf, WORD_PART } from '../rewrite/syntax.js';
import type { OperandKind, Checks } from './checks.js';
import type { InstrumentOptions } from './options.js';

/** Keeps a `$$` in the user's own code from being taken for the prefix. */
export const verbatim = (code: string): string => code.replace(/\$\$(?=\w)/g, () => '$\\u0024');

/**
 * Inserts code into one file. Edits go from the inside out, so that each wraps those before it. In inserted code,
 * `$$` stands for the prefix of the runtime's names.
 */
export class Editor {
  readonly code: MagicString;
  readonly bindings: Bindings;
  /** The runtime's names that the inserted code mentions, without their prefix. */
  readonly used = new Set<string>();
  /** Where a link of an unfolded optional chain starts: at the last `?.` before it, not at the start of the chain. */
  readonly linkStarts = new Map<Node, number>();
  editCount = 0;
  /** Whether the function in hand has a check that uses the temporary `u`. */
  usesCalleeTemporary = false;
  /** Called for each node, once it has its checks. */
  onPlaced?: (path: Path) => void;
  private readonly firstCharacters = new Map<number, string>();
  private readonly editedEnds = new Set<number>();

  constructor(
    readonly text: string,
    program: Program,
    readonly checks: Checks,
    private readonly prefix: string,
    readonly options: InstrumentOptions,
  ) {
    this.code = new MagicString(text);
    this.bindings = new Bindings(program);
  }

  expand(code: string): string {
    return code.replace(/\$\$(\w+)/g, (_, name: string) => {
      this.used.add(name);
      return this.prefix + name;
    });
  }

  spanOf(node: Node): Range {
    return [this.linkStarts.get(node) ?? startOf(node), endOf(node)];
  }

  surround([start, end]: Range, before: string, after: string): void {
    // `return"a"` must not become `returncheck("a")`.
    const gap = before && WORD_PART.test(this.text[start - 1] ?? '') ? ' ' : '';
    this.code.prependRight(start, gap + this.expand(before)).appendLeft(end, this.expand(after));
    if (before) this.firstCharacters.set(start, before[0]);
    if (after) this.editedEnds.add(end);
    this.editCount++;
  }

  /** Adds code to the token that ends at an offset, ahead of whatever has been put round the next one. */
  insertAfter(offset: number, code: string): void {
    this.code.appendLeft(offset, this.expand(code));
    this.editCount++;
  }

  insertBefore(offset: number, code: string): void {
    this.code.prependRight(offset, this.expand(code));
    this.editCount++;
  }

  replace([start, end]: Range, code: string): void {
    this.code.update(start, end, this.expand(code));
  }

  /** Surrounds an expression that becomes an argument. */
  wrap(node: Node, before: string, after: string): void {
    if (node.type === 'SequenceExpression') this.surround(this.spanOf(node), '(', ')');
    this.surround(this.spanOf(node), before, after);
  }

  /** Passes an operand through the runtime's function for a kind of check, if it needs that check. */
  check(kind: OperandKind, operand: Node, helper: string = kind): boolean {
    const id = this.checks.take(kind, operand);
    if (id) this.wrap(operand, `$$${helper}(${id}, `, ')');
    return id > 0;
  }

  /** Keeps an anonymous function from taking the name of the temporary that it is assigned to. */
  keepAnonymous(node: Node): void {
    if (isAnonymousFunction(node)) this.wrap(node, '(0, ', ')');
  }

  /** Whether reading the node a second time, a moment later, is unobservable and gives the same value. */
  isSteady(node: Node): boolean {
    if (node.type === 'ThisExpression') return true;
    return node.type === 'Identifier' && this.bindings.isDeclared(node.name) && !this.bindings.isAssigned(node.name);
  }

  /** Adds the semicolon that a statement may need now that its last token has changed. */
  terminate(statement: Node): void {
    const end = endOf(statement);
    if (this.editedEnds.has(end) && this.text[end - 1] !== ';') this.surround([startOf(statement), end], '', ';');
  }

  /** Keeps a statement that now starts with a parenthesis from continuing the one before it. */
  separate(previous: Node, statement: Node): void {
    if (this.firstCharacters.get(startOf(statement)) !== '(' || this.text[endOf(previous) - 1] === ';') return;
    this.surround([startOf(statement), endOf(statement)], ';', '');
  }
}

/** Scripts share their top-level names, so each has a prefix of its own. */
export function prefixFor({ name, text, format }: SourceFile): string {
  let prefix = format === 'script' ? `$st${createHash('sha256').update(name).digest('hex').slice(0, 6)}_` : '$st_';
  while (text.includes(prefix)) prefix += '_';
  return prefix;
}
