// `--classes`: turns a constructor function and the methods that follow it into a class.
import { ts } from 'ts-morph';
import { alternatives } from '../../../analyzer/types/algebra/build.js';
import { asObject } from '../../../analyzer/types/algebra/graph.js';
import type { ClassTyping } from '../../../analyzer/types/queries.js';
import type { Draft } from '../source/draft.js';
import {
  commentStart,
  descendants,
  hasBody,
  isAccess,
  isAssignment,
  isWritten,
  memberName,
  outer,
  ownNodes,
} from '../source/nodes.js';
import type { Session } from '../source/session.js';

interface Method {
  statement: ts.Statement;
  target: ts.PropertyAccessExpression;
  fn: ts.FunctionExpression;
}

const STEP = '  ';

/** `Name.prototype.key = function () {}`, where the function does not need a name of its own. */
function methodOf(statement: ts.Statement, name: string): Method | undefined {
  if (!ts.isExpressionStatement(statement) || !isAssignment(statement.expression)) return undefined;
  const { left: target, right: fn } = statement.expression;
  if (!ts.isPropertyAccessExpression(target) || target.expression.getText() !== `${name}.prototype`) return undefined;
  if (!ts.isFunctionExpression(fn) || target.name.text === 'constructor') return undefined;
  const isOwnName = (node: ts.Node): boolean =>
    ts.isIdentifier(node) && node.text === fn.name?.text && (node.parent as ts.NamedDeclaration).name !== node;
  const { text } = statement.getSourceFile();
  const hasComment = /\/[/*]/.test(
    text.slice(statement.getStart(), fn.parameters.pos) + text.slice(fn.end, statement.end),
  );
  return hasComment || descendants(fn).some(isOwnName) ? undefined : { statement, target, fn };
}

function methodsAfter(fn: ts.FunctionDeclaration, name: string): Method[] {
  const { statements } = fn.getSourceFile();
  const methods: Method[] = [];
  for (const statement of statements.slice(statements.indexOf(fn) + 1)) {
    const method = methodOf(statement, name);
    if (!method || methods.some(({ target }) => target.name.text === method.target.name.text)) break;
    methods.push(method);
  }
  return methods;
}

/** A use that a class serves as a function does. Each place that the value moves to is checked in its turn. */
function suitsClass(use: ts.Node): boolean {
  const whole = outer(use);
  const { parent } = whole;
  if (ts.isNewExpression(parent)) return parent.expression === whole;
  if (isAccess(parent)) return !/^(?:call|apply|bind|prototype|)$/.test(memberName(parent) ?? '');
  if (isAssignment(parent)) return /^(?:module\.)?exports\b/.test(parent.left.getText());
  if (ts.isBinaryExpression(parent)) return parent.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword;
  if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent))
    return ts.isExportAssignment(parent.parent.parent);
  return ts.isExportAssignment(parent) || ts.isVariableDeclaration(parent) || ts.isAsExpression(parent);
}

/** Whether code that runs before the class is defined could reach it. A function is hoisted, and a class is not. */
function mayBeUsedEarly(fn: ts.FunctionDeclaration): boolean {
  const earlier = fn.getSourceFile().statements.filter((it) => it.pos < fn.pos && !ts.isFunctionDeclaration(it));
  const hoisted = fn
    .getSourceFile()
    .statements.filter(ts.isFunctionDeclaration)
    .map(({ name }) => name?.text);
  return earlier.flatMap((it) => descendants(it)).some((node) => ts.isIdentifier(node) && hoisted.includes(node.text));
}

function obstacleTo(
  session: Session,
  fn: ts.FunctionDeclaration,
  typing: ClassTyping,
  methods: Method[],
  nodes: readonly ts.Node[],
): string | undefined {
  const { checker, inferred } = session;
  if (typing.statics.calls.length > 0) return 'it is called without new';
  if (ownNodes(fn).some((node) => ts.isReturnStatement(node) && node.expression)) return 'it returns a value';
  if (mayBeUsedEarly(fn)) return 'code above it may use it';
  const isUse = (node: ts.Node): boolean =>
    (isAccess(node) ||
      (ts.isIdentifier(node) &&
        ((node.parent as ts.NamedDeclaration).name !== node || ts.isShorthandPropertyAssignment(node.parent)))) &&
    !ts.findAncestor(node, (it) => ts.isTypeNode(it) || ts.isImportDeclaration(it) || ts.isExportDeclaration(it)) &&
    !methods.some(({ target }) => node.parent === target.expression) &&
    checker.getTypeAtLocation(node).symbol?.valueDeclaration === fn;
  const misuse = nodes.find((node) => isUse(node) && (!suitsClass(node) || (ts.isIdentifier(node) && isWritten(node))));
  if (misuse) return `${session.compilation.unitOf(misuse).source?.name} uses it as a function, or reads its prototype`;
  const keys = methods.map(({ target }) => target.name.text);
  if (
    nodes.filter(ts.isNewExpression).some(({ expression: it }) => isAccess(it) && keys.includes(memberName(it) ?? ''))
  )
    return 'a method may be used as a constructor';
  const mayListIt = ({ expression }: ts.ForInStatement): boolean => {
    const type = inferred.expression(expression);
    const mayBeIt = (it: (typeof typing)['instance']): boolean =>
      asObject(it) ? asObject(it) === asObject(typing.instance) : it.kind !== 'primitive' && it.kind !== 'array';
    return !type || alternatives(type).some(mayBeIt);
  };
  return nodes.filter(ts.isForInStatement).some(mayListIt) ? 'a for…in loop may list its methods' : undefined;
}

/** Every line after the first, but not those inside a string. */
function indent(draft: Draft, file: ts.SourceFile, start: number, end: number, step: string): void {
  const strings = descendants(file).filter(
    (it) => ts.isStringLiteralLike(it) || ts.isTemplateLiteralToken(it) || ts.isJsxText(it),
  );
  for (const { index } of draft.text.slice(start, end).matchAll(/(?<=\n)[^\r\n]/g)) {
    const offset = start + index;
    if (!strings.some((it) => it.getStart() < offset && offset < it.end)) draft.insert(offset, step);
  }
}

function rewrite(
  { compilation, inferred }: Session,
  fn: ts.FunctionDeclaration,
  name: ts.Identifier,
  methods: Method[],
): void {
  const draft = compilation.draftOf(fn);
  const last = methods.at(-1) as Method;
  const first = fn.body?.statements[0]?.getStart();
  const step = (first !== undefined && draft.startsLine(first) && draft.indentAt(first)) || STEP;
  const keyword = fn.getChildren().find(({ kind }) => kind === ts.SyntaxKind.FunctionKeyword) as ts.Node;
  // The comment describes the parameters, so it stays with the constructor.
  const start = commentStart(fn);
  draft.insert(start, `${draft.text.slice(fn.getStart(), keyword.getStart())}class ${name.text} {\n${step}`);
  draft.replace(fn.getStart(), name.end, 'constructor');
  indent(draft, fn.getSourceFile(), start, last.fn.end, step);
  inferred.remember(fn);
  for (const { statement, target, fn: method } of methods) {
    inferred.remember(method);
    const prefix = `${method.modifiers ? 'async ' : ''}${method.asteriskToken ? '*' : ''}`;
    draft.replace(statement.getStart(), target.name.getStart(), prefix);
    draft.replace(target.end, method.parameters.pos - 1, '');
    draft.replace(method.end, statement.end, method === last.fn ? '\n}' : '');
  }
}

export function convertConstructors(session: Session): void {
  const nodes = session.compilation.files.flatMap((file) => descendants(file));
  for (const fn of nodes.filter(ts.isFunctionDeclaration)) {
    const typing = hasBody(fn) && ts.isSourceFile(fn.parent) ? session.inferred.classOf(fn) : undefined;
    if (!typing || !fn.name) continue;
    const methods = methodsAfter(fn, fn.name.text);
    const obstacle = methods.length > 0 ? obstacleTo(session, fn, typing, methods, nodes) : 'no methods follow it';
    if (obstacle) session.compilation.remark(fn, `Stays a function: ${obstacle}.`);
    else rewrite(session, fn, fn.name, methods);
  }
}
