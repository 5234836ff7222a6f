// Declares the globals that a file tests for, such as `define`, and that no declarations know.
import { ts } from 'ts-morph';
import { descendants, preambleEnd } from '../source/nodes.js';
import type { Workspace } from '../source/workspace.js';

export function declareProbedGlobals(workspace: Workspace, file: ts.SourceFile): void {
  const probed = descendants(file)
    .filter(ts.isTypeOfExpression)
    .map(({ expression }) => expression)
    .filter(ts.isIdentifier);
  const isUnknown = (node: ts.Identifier): boolean =>
    !workspace.checker.resolveName(node.text, node, ts.SymbolFlags.Value, false);
  const names = new Set(probed.filter(isUnknown).map(({ text }) => text));
  if (names.size === 0) return;
  workspace
    .draftOf(file)
    .insertLines(preambleEnd(file), [...[...names].map((name) => `declare const ${name}: any;`), '']);
}
