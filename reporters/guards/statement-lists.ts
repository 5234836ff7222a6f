// Rewrites a list of statements: puts what remains of each in its place, and drops what can no longer be reached.
import type * as T from '@babel/types';
import type { Range } from '../../analyzer/project/model.js';
import { endOf, type Path, rangeOf, startOf, types } from '../rewrite/syntax.js';
import type { Draft, Patch } from './draft.js';
import type { Pruner } from './pruner.js';
import { lexicalNames, occursIn, statementsOf } from './scopes.js';
import { declarationsFor, isHollow, reduceStatement, type Remains } from './statements.js';

/** A line that starts so continues a statement that has no semicolon. */
const CONTINUES = /^(?:\s|\/\/.*|\/\*[^]*?\*\/)*(?:[([`+-]|\/(?![/*]))/;

interface Entry {
  path: Path;
  /** Undefined while the statement is unchanged; empty once it is deleted. */
  text: string | undefined;
  /** Whether it has become a `return` or the like, which control cannot pass. */
  nowExits: boolean;
}

export function patchList(pruner: Pruner, statements: readonly Path[]): Patch[] {
  const entries: Entry[] = [];
  let unreachable: Path[] = [];
  for (const path of statements) {
    const entry = unreachable.includes(path) ? deleted(pruner, path) : rewritten(pruner, path);
    if (entry.nowExits) unreachable = unreachableAfter(pruner, statements.slice(entries.length + 1));
    entries.push(entry);
  }
  if (entries.every(({ text }) => text === undefined)) return [];
  separate(pruner.draft, entries);

  const patches: Patch[] = [];
  entries.forEach(({ path, text }, index) => {
    if (text === undefined) return;
    const isLast = entries.slice(index + 1).every((later) => later.text === '');
    const [start, end] = text === '' ? withItsLine(pruner.draft, rangeOf(path.node), isLast) : rangeOf(path.node);
    patches.push({ range: [Math.max(start, patches.at(-1)?.range[1] ?? 0), end], text });
  });
  return patches;
}

function rewritten(pruner: Pruner, path: Path): Entry {
  const { draft } = pruner;
  const start = startOf(path.node);
  const newLine = draft.lineEnd + draft.indentAt(start);
  const [{ text, nowExits, isReduced }, comments] = draft.collectComments(() => {
    const remains = reduceFully(pruner, path);
    if (!remains) return { text: pruner.patchOf(path, false)?.text, nowExits: false, isReduced: false };
    const { lines, branch } = remains;
    const parts = branch ? [...lines, inlined(pruner, branch, path)].filter(Boolean) : lines;
    const joined = parts.map((part, index) =>
      index > 0 && !parts[index - 1].endsWith(';') ? afterOpenStatement(part) : part,
    );
    return { text: joined.join(newLine), nowExits: branch !== undefined && exits(branch.node), isReduced: true };
  });
  if (text === undefined) return { path, text, nowExits };
  const code = [...comments, isHollow(pruner, path.node, text) ? '' : text].filter(Boolean).join(newLine);
  return { path, text: isReduced && wouldJoin(draft, path.node, code) ? code + newLine : code, nowExits };
}

/** Follows a chain of `else if` to the branch that is taken. */
function reduceFully(pruner: Pruner, path: Path): Remains | undefined {
  const remains = reduceStatement(pruner, path);
  const further = remains?.branch && reduceFully(pruner, remains.branch);
  return further ? { lines: [...remains.lines, ...further.lines], branch: further.branch } : remains;
}

/** The text of the branch that takes the place of an `if`. A block loses its braces if its names allow. */
function inlined(pruner: Pruner, branch: Path, place: Path): string {
  const { draft } = pruner;
  const indent = draft.indentAt(startOf(place.node));
  const code = pruner.textOf(branch);
  if (branch.node.type !== 'BlockStatement' || !canUnwrap(pruner, branch.node, place)) {
    return draft.reindent(code, draft.indentAt(startOf(branch.node)), indent);
  }
  const inside = code.slice(1, -1);
  const innerIndent = /[\r\n]([ \t]*)\S/.exec(inside)?.[1] ?? indent;
  return draft.reindent(inside, innerIndent, indent).trim();
}

/** Whether what follows a statement on its line would join the code that replaces it, or the comment that ends that code. */
function wouldJoin(draft: Draft, statement: T.Node, code: string): boolean {
  const rest = draft.text.slice(endOf(statement), endOf(statement) + 200);
  if (code === '' || /^[ \t]*(?:[\r\n]|\/\/|$)/.test(rest)) return false;
  return /\/\/.*$/.test(code) || !(code.endsWith(';') || /^[ \t]*\}/.test(rest));
}

function canUnwrap({ proofs }: Pruner, block: T.BlockStatement, place: Path): boolean {
  const holder = place.parent!;
  const isShared = holder.node.type === 'SwitchCase' || holder.node.type === 'Program';
  // The node above the list holds the names of parameters.
  const scope = holder.parent?.node ?? holder.node;
  const canMove = (statement: T.Statement): boolean => {
    const names = lexicalNames(statement);
    const isDisposed = statement.type === 'VariableDeclaration' && statement.kind.includes('using');
    if (statement.type === 'FunctionDeclaration' || isDisposed || (isShared && names.length > 0)) return false;
    return !names.some((name) => occursIn(name, scope, [rangeOf(block)], proofs.bindings));
  };
  // The blocks of inner tests may have been unwrapped into this one.
  const pending: T.Statement[] = [...block.body];
  for (let statement = pending.pop(); statement; statement = pending.pop()) {
    if (!canMove(statement)) return false;
    if (statement.type !== 'IfStatement' || proofs.truthOf(statement.test) === undefined) continue;
    for (const part of [statement.consequent, statement.alternate])
      if (part) pending.push(...(statementsOf(part) ?? [part]));
  }
  return true;
}

function exits(node: T.Node | undefined): boolean {
  return node?.type === 'BlockStatement' ? exits(node.body.at(-1)) : types.isCompletionStatement(node);
}

/** Functions are hoisted, so they stay, and so does all the rest if anything else can see one of its names. */
function unreachableAfter({ proofs }: Pruner, rest: readonly Path[]): Path[] {
  const dead = rest.filter(
    ({ node }) => node.type !== 'FunctionDeclaration' && !types.isImportOrExportDeclaration(node),
  );
  const ranges = dead.map(({ node }) => rangeOf(node));
  const isSeen = (name: string): boolean =>
    occursIn(name, (rest[0].parent!.parent ?? rest[0].parent!).node, ranges, proofs.bindings);
  return dead.some(({ node }) => lexicalNames(node).some(isSeen)) ? [] : dead;
}

function deleted(pruner: Pruner, path: Path): Entry {
  return { path, text: declarationsFor(pruner, [path])[0] ?? '', nowExits: false };
}

function afterOpenStatement(code: string): string {
  return code.replace(CONTINUES, (start) => `${start.slice(0, -1)};${start.at(-1)}`);
}

/** Adds a semicolon wherever an edit would make two statements read as one. */
function separate(draft: Draft, entries: Entry[]): void {
  let previous = '';
  let isAfterEdit = false;
  for (const entry of entries) {
    const code = entry.text ?? draft.text.slice(...rangeOf(entry.path.node));
    isAfterEdit ||= entry.text !== undefined;
    if (code === '') continue;
    if (isAfterEdit && !/^(?:[^/]*;)?$/.test(previous.slice(previous.lastIndexOf('\n') + 1)) && CONTINUES.test(code)) {
      entry.text = afterOpenStatement(code);
    }
    isAfterEdit = entry.text !== undefined;
    previous = code.trimEnd();
  }
}

/** A deleted statement takes its line along, and an empty line that it would leave doubled or at the edge of a block. */
function withItsLine(draft: Draft, [start, end]: Range, isLast: boolean): Range {
  const { text } = draft;
  const matchAt = (pattern: RegExp, offset: number): number => {
    pattern.lastIndex = offset;
    return pattern.test(text) ? pattern.lastIndex : offset;
  };
  const restOfLine = /[ \t]*(?:\r\n?|\n)/y;
  const lineEnd = matchAt(restOfLine, end);
  if (!draft.startsLine(start))
    return lineEnd > end
      ? [start - /[ \t]*$/.exec(text.slice(Math.max(0, start - 80), start))![0].length, end]
      : [start, matchAt(/[ \t]*/y, end)];
  if (lineEnd === end) return [start, matchAt(/[ \t]*/y, end)];
  const lineStart = draft.lineStart(start);
  const before = text.slice(Math.max(0, lineStart - 80), lineStart);
  const emptyAbove = /(?<=\n)[ \t]*\r?\n$/.exec(before)?.[0];
  if (isLast && emptyAbove) return [lineStart - emptyAbove.length, lineEnd];
  return [lineStart, emptyAbove || /\{\s*$/.test(before) ? matchAt(restOfLine, lineEnd) : lineEnd];
}
