// What the rewriters ask of a syntax tree and of the text between its nodes.
import type * as Types from '@babel/types';
import type { Node } from '@babel/types';
import { load } from '../../analyzer/project/load.js';
import type { Range } from '../../analyzer/project/model.js';

export const types = load('@babel/types') as typeof Types;

/** A node with the way to it from the root. */
export interface Path<T extends Node = Node> {
  node: T;
  /** The field of the parent that holds the node. */
  key: string;
  parent: Path | undefined;
}

export const startOf = (node: Node | Types.Comment): number => node.start ?? 0;
export const endOf = (node: Node | Types.Comment): number => node.end ?? 0;
export const rangeOf = (node: Node): Range => [startOf(node), endOf(node)];

export function rootPath(node: Node): Path {
  return { node, key: '', parent: undefined };
}

/** In source order. The key of a shorthand property is left out, since its value has the same text. */
export function childrenOf(parent: Path): Path[] {
  const fields = parent.node as unknown as Record<string, Node | (Node | null)[] | null | undefined>;
  const children: Path[] = [];
  for (const key of types.VISITOR_KEYS[parent.node.type] ?? []) {
    if (key === 'key' && fields.shorthand) continue;
    const field = fields[key];
    for (const node of Array.isArray(field) ? field : [field]) if (node) children.push({ node, key, parent });
  }
  return children.sort((a, b) => startOf(a.node) - startOf(b.node));
}

/** Parents come before their children, which are skipped where `visit` returns false. */
export function walk(root: Path, visit: (path: Path) => boolean | void): void {
  const pending = [root];
  for (let path = pending.pop(); path; path = pending.pop()) {
    if (visit(path) !== false) for (const child of childrenOf(path).reverse()) pending.push(child);
  }
}

export function contains(root: Node, test: (node: Node) => boolean): boolean {
  let found = false;
  walk(rootPath(root), ({ node }) => !(found ||= test(node)));
  return found;
}

/** A character that would run into a name or a keyword beside it. */
export const WORD_PART = /[\p{ID_Continue}$]/u;

const TRIVIA = /(?:\s|\/\/.*|\/\*[^]*?\*\/)*/y;

/** The offset of the next token. */
export function skipTrivia(text: string, offset: number): number {
  TRIVIA.lastIndex = offset;
  TRIVIA.test(text);
  return TRIVIA.lastIndex;
}

/** The offset of the token that follows an operand and its closing parentheses. */
export function tokenAfter(text: string, operand: Node): number {
  return skipTrivia(text, outerRange(text, operand)[1]);
}

export function isParenthesized(node: Node): boolean {
  return node.extra?.parenthesized === true;
}

/** The range of a node with the parentheses round it. */
export function outerRange(text: string, node: Node): Range {
  if (!isParenthesized(node)) return rangeOf(node);
  const start = node.extra?.parenStart as number;
  let end = endOf(node);
  for (let at = start; at < startOf(node); at = skipTrivia(text, at + 1)) end = skipTrivia(text, end) + 1;
  return [start, end];
}

/** Such a function takes the name of what it is assigned to. */
export function isAnonymousFunction(node: Node): boolean {
  if (node.type === 'ArrowFunctionExpression') return true;
  return (node.type === 'FunctionExpression' || node.type === 'ClassExpression') && !node.id;
}

export function isMember(node: Node): node is Types.MemberExpression | Types.OptionalMemberExpression {
  return node.type === 'MemberExpression' || node.type === 'OptionalMemberExpression';
}

export function isChainLink(node: Node): node is Types.OptionalMemberExpression | Types.OptionalCallExpression {
  return node.type === 'OptionalMemberExpression' || node.type === 'OptionalCallExpression';
}

/** Whether the node is what a call or a tagged template calls, so that its form decides `this`. */
export function isCalled({ key, parent }: Path): boolean {
  return key === 'tag' || (key === 'callee' && parent?.node.type !== 'NewExpression');
}

export function isOperandOf(operator: string, { parent }: Path): boolean {
  return parent?.node.type === 'UnaryExpression' && parent.node.operator === operator;
}

/** Whether the node is assigned to, and whether it is read first, as by `+=`. */
export function writeTo({ key, parent }: Path): 'write' | 'update' | undefined {
  const holder = parent?.node;
  switch (holder?.type) {
    case 'UpdateExpression':
      return 'update';
    case 'AssignmentExpression':
      return key !== 'left' ? undefined : holder.operator === '=' ? 'write' : 'update';
    case 'AssignmentPattern':
    case 'ForInStatement':
    case 'ForOfStatement':
      return key === 'left' ? 'write' : undefined;
    case 'ArrayPattern':
    case 'RestElement':
      return 'write';
    case 'ObjectProperty':
      return key === 'value' && parent?.parent?.node.type === 'ObjectPattern' ? 'write' : undefined;
    default:
      return undefined;
  }
}

/** The line end that new lines in a file should have. */
export function lineEndOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? '\n';
}
