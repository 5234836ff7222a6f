// Adds tags to the JSDoc block of a node, or starts a block.
import { ts } from 'ts-morph';
import type { Draft } from '../source/draft.js';
import { commentsOf, isAssignment } from '../source/nodes.js';

/** Text that cannot end the comment. Such text only occurs inside a string literal type. */
export function inComment(text: string): string {
  return text.replaceAll('*/', '*\\/');
}

export function blockLines(tags: readonly string[]): string[] {
  return tags.length === 1 ? [`/** ${tags[0]} */`] : ['/**', ...tags.map((tag) => ` * ${tag}`), ' */'];
}

/** The outermost node whose comment the compiler takes for that of a function or variable. */
function hostOf(node: ts.Node): ts.Node {
  const { parent } = node;
  if (ts.isVariableDeclaration(node)) {
    const statement = parent.parent;
    return ts.isVariableDeclarationList(parent) && parent.declarations.length === 1 && ts.isVariableStatement(statement)
      ? statement
      : node;
  }
  if (!ts.isExpression(node)) return node;
  if (ts.isVariableDeclaration(parent)) return hostOf(parent);
  if (ts.isPropertyAssignment(parent) || ts.isPropertyDeclaration(parent))
    return parent.initializer === node ? parent : node;
  if (ts.isExportAssignment(parent) || (isAssignment(node) && ts.isExpressionStatement(parent))) return parent;
  const host = isAssignment(parent) && parent.right === node ? hostOf(parent) : node;
  return ts.isExpressionStatement(host) ? host : node;
}

/** A block that defines a type, or that speaks of the whole file, is not the node's. */
function blockOf(host: ts.Node): ts.JSDoc | undefined {
  const block = commentsOf(host).at(-1);
  return block && !/@(typedef|callback|import|license|file|module|overload)\b/.test(block.getText())
    ? block
    : undefined;
}

function extendBlock(draft: Draft, block: ts.JSDoc, tags: readonly string[]): void {
  const closer = block.end - 2;
  const indent = draft.indentAt(block.getStart());
  if (draft.startsLine(closer)) {
    const lead = draft.indentAt(closer);
    draft.insert(draft.lineStart(closer), tags.map((tag) => `${lead}* ${tag}\n`).join(''));
  } else if (draft.startsLine(block.getStart())) {
    if (!block.getText().includes('\n')) draft.insert(block.getStart() + 3, `\n${indent} *`);
    const end = draft.text.slice(0, closer).trimEnd().length;
    draft.insert(end, `${tags.map((tag) => `\n${indent} * ${tag}`).join('')}\n${indent}${end === closer ? ' ' : ''}`);
  } else draft.insert(closer, ` ${tags.join(' ')} `);
}

export function addTags(draft: Draft, node: ts.Node, texts: readonly string[]): void {
  if (texts.length === 0) return;
  const tags = texts.map(inComment);
  const host = hostOf(node);
  const block = blockOf(node) ?? blockOf(host);
  if (block) return extendBlock(draft, block, tags);
  const start = host.getStart();
  const inline = ts.isExpression(node) || ts.isVariableDeclaration(node);
  // After `return`, a comment of several lines would end the statement.
  if (draft.startsLine(start) || !inline) draft.insertLines(start, blockLines(tags));
  else draft.replace(node.getStart(), node.getStart(), `/** ${tags.join(' ')} */ `);
}
