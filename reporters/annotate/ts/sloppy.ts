// TypeScript compiles every file in strict mode. This finds the code that would then act differently.
import { ts } from 'ts-morph';
import { alternatives } from '../../../analyzer/types/algebra/build.js';
import { descendants, hasBody, isAccess, isWritten, memberName, outer, ownNodes } from '../source/nodes.js';
import type { Session } from '../source/session.js';

function isStrictScope(node: ts.Node): boolean {
  const body = hasBody(node) ? node.body : node;
  const statements = body && (ts.isSourceFile(body) || (body !== node && ts.isBlock(body))) ? body.statements : [];
  return (
    ts.isClassLike(node) ||
    statements
      .slice(0, 2)
      .some((it) => ts.isExpressionStatement(it) && /^['"]use strict['"]$/.test(it.expression.getText()))
  );
}

const isArguments = (node: ts.Node): boolean => ts.isIdentifier(node) && node.text === 'arguments';

/** In sloppy mode, assigning to a parameter changes `arguments`, and the other way round. */
function aliasesArguments(fn: ts.FunctionLikeDeclaration): boolean {
  const nodes = ownNodes(fn);
  const names = new Set(fn.parameters.map(({ name }) => name.getText()));
  const uses = nodes.filter(
    (node) => isArguments(node) && !(isAccess(node.parent) && memberName(node.parent) === 'length'),
  );
  const writes = nodes.filter((node) => ts.isIdentifier(node) && names.has(node.text) && isWritten(node));
  const writesElement = uses.some(({ parent }) => isAccess(parent) && isWritten(parent));
  return names.size > 0 && (writesElement || uses.some((use) => writes.some((write) => write.pos < use.pos)));
}

function differenceAt({ checker, inferred }: Session, node: ts.Node): string | undefined {
  if (ts.isWithStatement(node)) return 'with is not allowed';
  if (ts.isIdentifier(node) && isWritten(node) && !checker.resolveName(node.text, node, ts.SymbolFlags.Value, false)) {
    return `assigning to the undeclared ${node.text} throws`;
  }
  if (isAccess(node) && isArguments(node.expression) && memberName(node) === 'callee') return 'arguments.callee throws';
  if (ts.isFunctionDeclaration(node) && ts.isBlock(node.parent) && !hasBody(node.parent.parent)) {
    return 'a function in a block is not visible outside it';
  }
  if (!hasBody(node) || ts.isArrowFunction(node)) return undefined;
  if (aliasesArguments(node)) return 'arguments no longer follows the parameters';
  const use = ownNodes(node).find(({ kind }) => kind === ts.SyntaxKind.ThisKeyword);
  const { parent } = outer(node);
  const receiver = use && inferred.expression(use as ts.Expression);
  const isGlobal =
    receiver && alternatives(receiver).some((it) => it.kind === 'reference' && it.name.includes('globalThis'));
  const isCalledBare = ts.isCallExpression(parent) && parent.expression === outer(node);
  return use && (isGlobal || isCalledBare) ? 'this is undefined in a plain call, and not the global object' : undefined;
}

export function reportSloppiness(session: Session, file: ts.SourceFile): void {
  if (session.compilation.unitOf(file).source?.format === 'esm' || isStrictScope(file)) return;
  for (const node of descendants(file, (it) => !isStrictScope(it))) {
    const difference = isStrictScope(node) ? undefined : differenceAt(session, node);
    if (difference)
      session.compilation.remark(node, `Behaviour may change: TypeScript turns on strict mode, where ${difference}.`);
  }
}
