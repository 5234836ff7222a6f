// Walks one file from the top, so that nothing inside deleted code is edited, and each statement is written once.
import type * as T from '@babel/types';
import type { Range } from '../../analyzer/project/model.js';
import {
  childrenOf,
  contains,
  endOf,
  isParenthesized,
  type Path,
  rangeOf,
  rootPath,
  startOf,
  types,
  WORD_PART,
} from '../rewrite/syntax.js';
import { isAssertionHelper } from './assertions.js';
import { Draft, type Patch } from './draft.js';
import { simplifyExpression, simplifyLink } from './expressions.js';
import { patchList } from './statement-lists.js';
import type { Proofs } from './proofs.js';
import { statementsOf } from './scopes.js';
import { mendIf, patchBody, reduceStatement, safeAtStatementStart } from './statements.js';

export class Pruner {
  readonly draft: Draft;
  /** How the file ends its statements. */
  readonly terminator: string;
  /** How many edits have taken a test out. */
  removals = 0;

  constructor(
    source: string,
    private readonly ast: T.File,
    readonly proofs: Proofs,
  ) {
    this.draft = new Draft(source, ast);
    const hasSemicolon = (node: T.Node): boolean =>
      types.isStatement(node) && /^.;$/.test(source.slice(endOf(node) - 2, endOf(node)));
    this.terminator = contains(ast.program, hasSemicolon) ? ';' : '';
  }

  /** The whole file, without its needless tests. */
  run(): string {
    const { draft } = this;
    return draft.unmask(draft.patch([0, draft.text.length], this.patchesBelow(rootPath(this.ast.program))));
  }

  /** Records that a range is deleted, but for the parts that are `spared` or go as a whole with their comments. */
  noteRemoval(range: Range, spared: readonly Range[]): void {
    this.removals++;
    this.draft.displaceComments(range, spared);
  }

  /** The text of a node after the edits, without parentheses round it. */
  textOf(path: Path): string {
    const isStatement = types.isStatement(path.node);
    const patches = isStatement ? [this.patchOf(path) ?? []].flat() : this.patchesBelow(path);
    return this.draft.patch(rangeOf(path.node), patches);
  }

  /** With `mayReduce`, a statement is the body of another. A list deals with its own statements. */
  patchOf(path: Path, mayReduce = true): Patch | undefined {
    const { node } = path;
    if (isAssertionHelper(node)) return undefined;
    const remains = mayReduce ? reduceStatement(this, path) : undefined;
    if (remains) return patchBody(this, path, remains);
    const simplified = simplifyExpression(this, path);
    if (simplified) return this.setApart(simplified);
    const patches = this.patchesBelow(path);
    return patches.length === 0 ? undefined : { range: rangeOf(node), text: this.draft.patch(rangeOf(node), patches) };
  }

  private patchesBelow(path: Path): Patch[] {
    const { node } = path;
    const children = childrenOf(path);
    const statements = statementsOf(node) ? children.filter((child) => types.isStatement(child.node)) : [];
    const patches = children.slice(0, children.length - statements.length).flatMap((child) => {
      const patch = this.patchOf(child);
      return patch ? [guardStart(patch, child)] : [];
    });
    patches.push(...patchList(this, statements), ...simplifyLink(this, node));
    patches.sort((a, b) => a.range[0] - b.range[0]);
    return node.type === 'IfStatement' ? mendIf(this, node, patches) : patches;
  }

  /** `return(a && b)` must not become `returnb`. */
  private setApart({ range, text }: Patch): Patch {
    const gap = (outside: string | undefined): string => (WORD_PART.test(outside ?? '') ? ' ' : '');
    return { range, text: gap(this.draft.text[range[0] - 1]) + text + gap(this.draft.text[range[1]]) };
  }
}

/** An expression that starts a statement or an arrow's body must not come to look like something else. */
function guardStart(patch: Patch, { node, key, parent }: Path): Patch {
  const keepsParentheses = isParenthesized(node) && patch.range[0] === startOf(node) && patch.range[1] === endOf(node);
  if (keepsParentheses || !types.isExpression(node)) return patch;
  if (key === 'body') return patch.text.startsWith('{') ? { ...patch, text: `(${patch.text})` } : patch;
  const isAtStart = parent?.node.type === 'ExpressionStatement' || parent?.node.type === 'ExportDefaultDeclaration';
  return isAtStart ? { ...patch, text: safeAtStatementStart(patch.text) } : patch;
}
