// What the annotators ask of TypeScript's syntax tree.
import { ts } from 'ts-morph';

export type Access = ts.PropertyAccessExpression | ts.ElementAccessExpression;
export type Cast = ts.AsExpression | ts.ParenthesizedExpression;

/** Every node below a root, and the root, in source order. */
export function descendants(root: ts.Node, enters: (node: ts.Node) => boolean = () => true): ts.Node[] {
  const found: ts.Node[] = [];
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    found.push(node);
    if (node !== root && !enters(node)) continue;
    const children: ts.Node[] = [];
    ts.forEachChild(node, (child) => void children.push(child));
    for (const child of children.reverse()) pending.push(child);
  }
  return found;
}

/** The outermost node that a diagnostic's span is, or else the innermost that holds it. */
export function nodeAt(file: ts.SourceFile, start: number, end: number): ts.Node {
  let node: ts.Node = file;
  for (;;) {
    const holds = (child: ts.Node): boolean => child.pos <= start && end <= child.end;
    const inner: ts.Node | undefined =
      commentsOf(node).find(holds) ?? ts.forEachChild(node, (child) => (holds(child) ? child : undefined));
    if (!inner) return node;
    node = inner;
    const isWrapper = ts.isExpressionStatement(node) || ts.isShorthandPropertyAssignment(node);
    if (node.getStart() === start && node.end === end && !isWrapper) return node;
  }
}

/** The JSDoc blocks directly before a node. */
export function commentsOf(node: ts.Node): readonly ts.JSDoc[] {
  return (node as { jsDoc?: ts.JSDoc[] }).jsDoc ?? [];
}

export function tagsOf(node: ts.Node): ts.JSDocTag[] {
  return commentsOf(node).flatMap(({ tags }) => tags ?? []);
}

export function hasBody(node: ts.Node): node is ts.FunctionLikeDeclaration {
  return ts.isFunctionLike(node) && (node as ts.FunctionLikeDeclaration).body !== undefined;
}

export function isFunctionValue(node: ts.Node): node is ts.FunctionExpression | ts.ArrowFunction {
  return ts.isFunctionExpression(node) || ts.isArrowFunction(node);
}

export function isAccess(node: ts.Node): node is Access {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

export function isAssignment(node: ts.Node): node is ts.BinaryExpression {
  return ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken;
}

/** The specifier, if this is a `require` of one. */
export function requiredBy(node: ts.Node): ts.StringLiteralLike | undefined {
  if (!ts.isCallExpression(node) || node.expression.getText() !== 'require' || node.arguments.length !== 1)
    return undefined;
  return ts.isStringLiteralLike(node.arguments[0]) ? node.arguments[0] : undefined;
}

function hasTypeComment(node: ts.Node): boolean {
  return commentsOf(node).at(-1)?.tags?.some(ts.isJSDocTypeTag) ?? false;
}

/** Where an expression starts, with the comment of a JSDoc cast that it begins with. */
export function startWithCast(node: ts.Node): number {
  const start = node.getStart();
  let first: ts.Node | undefined = node;
  while (first?.getStart() === start && !ts.isParenthesizedExpression(first))
    first = ts.forEachChild(first, (child) => child);
  const isLeading = first?.getStart() === start && hasTypeComment(first);
  return (first && isLeading ? commentsOf(first).at(-1)?.getStart() : undefined) ?? start;
}

export function isCast(node: ts.Node): node is Cast {
  return ts.isAsExpression(node) || (ts.isParenthesizedExpression(node) && hasTypeComment(node));
}

/** The name that `a.name` or `a['name']` reads. */
export function memberName(access: Access): string | undefined {
  if (ts.isPropertyAccessExpression(access)) return access.name.text;
  return ts.isStringLiteralLike(access.argumentExpression) ? access.argumentExpression.text : undefined;
}

/** Without the parentheses round it. A cast stays. */
export function bare(node: ts.Expression): ts.Expression {
  while (ts.isParenthesizedExpression(node) && !hasTypeComment(node)) node = node.expression;
  return node;
}

/** Without parentheses, casts and `!`. */
export function core(node: ts.Expression): ts.Expression {
  while (ts.isParenthesizedExpression(node) || ts.isAsExpression(node) || ts.isNonNullExpression(node)) {
    node = node.expression;
  }
  return node;
}

/** With the parentheses round it. */
export function outer(node: ts.Node): ts.Node {
  while (ts.isParenthesizedExpression(node.parent)) node = node.parent;
  return node;
}

/** Whether the node is assigned to, and not just read. */
export function isWritten(node: ts.Node): boolean {
  const whole = outer(node);
  const { parent } = whole;
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent)) {
    return parent.operator === ts.SyntaxKind.PlusPlusToken || parent.operator === ts.SyntaxKind.MinusMinusToken;
  }
  if (!ts.isBinaryExpression(parent) || parent.left !== whole) return false;
  const { kind } = parent.operatorToken;
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
}

/** The nodes that share a function's `this` and `arguments`. */
export function ownNodes(fn: ts.Node): ts.Node[] {
  return descendants(fn, (node) => ts.isArrowFunction(node) || !(ts.isFunctionLike(node) || ts.isClassLike(node)));
}

export function writtenParameters(fn: ts.SignatureDeclaration): ts.ParameterDeclaration[] {
  return fn.parameters.filter(({ name }) => !ts.isIdentifier(name) || name.text !== 'this');
}

/** The type that is written for a declaration, in either notation. */
export function annotationOf(declaration: ts.Node): ts.TypeNode | undefined {
  if (ts.isFunctionLike(declaration) && !ts.isIndexSignatureDeclaration(declaration)) return undefined;
  const { type } = declaration as { type?: ts.TypeNode };
  if (type && ts.isJSDocTypeExpression(type)) return type.type;
  if (type || !/\.[cm]?jsx?$/.test(declaration.getSourceFile().fileName)) return type;
  return ts.getJSDocType(declaration);
}

export function resultAnnotationOf(fn: ts.SignatureDeclaration): ts.TypeNode | undefined {
  return /\.[cm]?jsx?$/.test(fn.getSourceFile().fileName) ? (fn.type ?? ts.getJSDocReturnType(fn)) : fn.type;
}

/** The `;` that must go before a `(` put at the start of this node, lest it continue the statement before. */
export function separatorBefore(node: ts.Node): string {
  const start = node.getStart();
  const statement = ts.findAncestor(node, (it) => (it.getStart() === start ? ts.isExpressionStatement(it) : 'quit'));
  const siblings = (statement?.parent as { statements?: readonly ts.Node[] } | undefined)?.statements;
  const before = statement && siblings?.[siblings.indexOf(statement) - 1];
  if (!before || before.getText().endsWith(';')) return '';
  const last = before.getLastToken();
  const endsBlock = last?.kind === ts.SyntaxKind.CloseBraceToken && !ts.findAncestor(last, isOpenEnded(before));
  return endsBlock ? '' : ';';
}

function isOpenEnded(limit: ts.Node): (node: ts.Node) => boolean | 'quit' {
  return (node) => (node === limit.parent ? 'quit' : ts.isExpression(node) || ts.isNamedExports(node));
}

/** Parentheses round a link of an optional chain would cut the chain short. */
export function continuesChain(node: ts.Node): boolean {
  return ts.isOptionalChain(node) && ts.isOptionalChain(node.parent) && node.parent.expression === node;
}

/** Where declarations can go: after the directives and imports, and before the comments of the first other statement. */
export function preambleEnd(file: ts.SourceFile): number {
  const isPreamble = (statement: ts.Statement): boolean =>
    ts.isImportDeclaration(statement) ||
    ts.isImportEqualsDeclaration(statement) ||
    (ts.isExpressionStatement(statement) && ts.isStringLiteral(statement.expression));
  return commentStart(file.statements.find((statement) => !isPreamble(statement)) ?? file.endOfFileToken);
}

/** The start of a statement with the comments that belong to it. */
export function commentStart(first: ts.Node): number {
  const file = first.getSourceFile();
  let start = first.getStart();
  for (const comment of (ts.getLeadingCommentRanges(file.text, first.pos) ?? []).toReversed()) {
    const isApart = /\n\s*\n/.test(file.text.slice(comment.end, start));
    if (isApart || /^\/\/\/|@ts-check|@jsx/.test(file.text.slice(comment.pos, comment.end))) break;
    start = comment.pos;
  }
  return start;
}

/** The text that keeps the key of `{ name }` when its value is wrapped. */
export function shorthandKey(node: ts.Node): string {
  return ts.isShorthandPropertyAssignment(node.parent) && node.parent.name === node ? `${node.getText()}: ` : '';
}
