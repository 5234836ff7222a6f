// The names that moving or deleting statements must not disturb.
import type * as T from '@babel/types';
import type { Range } from '../../analyzer/project/model.js';
import type { Bindings } from '../rewrite/bindings.js';
import { endOf, type Path, startOf, types, walk } from '../rewrite/syntax.js';

/** The statements of a node that holds a list of them. */
export function statementsOf(node: T.Node): T.Statement[] | undefined {
  if (node.type === 'SwitchCase') return node.consequent;
  return node.type === 'Program' || node.type === 'BlockStatement' || node.type === 'StaticBlock'
    ? node.body
    : undefined;
}

const namesIn = (node: T.Node): string[] => Object.keys(types.getOuterBindingIdentifiers(node));

/** The names that a statement declares for its block alone. */
export function lexicalNames(statement: T.Node | null | undefined): string[] {
  if (statement?.type === 'ExportNamedDeclaration') return lexicalNames(statement.declaration);
  const isLexical =
    statement?.type === 'VariableDeclaration' ? statement.kind !== 'var' : statement?.type === 'ClassDeclaration';
  return statement && isLexical ? namesIn(statement) : [];
}

/** The names that code declares for the whole function round it. */
export function hoistedNames(dead: Path): string[] {
  const names = new Set<string>();
  walk(dead, (path) => {
    const { node } = path;
    if (node.type === 'VariableDeclaration' && node.kind === 'var') for (const name of namesIn(node)) names.add(name);
    if (node.type === 'FunctionDeclaration' && node.id && escapesItsBlock(path, node, node.id.name))
      names.add(node.id.name);
    return !types.isFunction(node) && !types.isClass(node) && !types.isExpression(node);
  });
  return [...names];
}

/** In sloppy code a plain function in a block is also a `var`, unless that would clash with a name on the way out. */
function escapesItsBlock(path: Path, declaration: T.FunctionDeclaration, name: string): boolean {
  if (declaration.async || declaration.generator) return false;
  let isInsideFunction = true;
  for (let outer = path.parent; outer; outer = outer.parent) {
    const { node } = outer;
    if (types.isClass(node) || (node.type === 'Program' && node.sourceType === 'module')) return false;
    if ('directives' in node && node.directives.some(({ value }) => value.value === 'use strict')) return false;
    isInsideFunction &&= !types.isFunction(node);
    if (isInsideFunction && outer !== path.parent && blockNames(outer).includes(name)) return false;
  }
  return true;
}

function blockNames({ node, parent }: Path): string[] {
  if (node.type === 'CatchClause') return node.param && node.param.type !== 'Identifier' ? namesIn(node.param) : [];
  if (node.type === 'ForStatement') return lexicalNames(node.init);
  if (types.isForXStatement(node)) return lexicalNames(node.left);
  const statements =
    node.type === 'SwitchStatement' ? node.cases.flatMap(({ consequent }) => consequent) : (statementsOf(node) ?? []);
  const isTop = node.type === 'Program' || types.isFunction(parent?.node);
  return statements.flatMap((statement) =>
    statement.type === 'FunctionDeclaration' && !isTop ? namesIn(statement) : lexicalNames(statement),
  );
}

/** Whether a name is used or declared in `scope`, other than in the `except` ranges. */
export function occursIn(name: string, scope: T.Node, except: Range[], bindings: Bindings): boolean {
  const holds = ([start, end]: Range, node: T.Node): boolean => start <= startOf(node) && endOf(node) <= end;
  return (
    bindings.isDynamic ||
    [...bindings.declarationsOf(name), ...bindings.mentionsOf(name)].some(
      ({ node }) => holds([startOf(scope), endOf(scope)], node) && !except.some((range) => holds(range, node)),
    )
  );
}
