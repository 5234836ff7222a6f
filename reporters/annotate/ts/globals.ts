// Declares the globals that a file tests for, such as `define`, and that no declarations know.
import { ts } from 'ts-morph';
import { descendants, preambleEnd } from '../source/nodes.js';
import type { Compilation } from '../source/compilation.js';

export function declareProbedGlobals(compilation: Compilation, file: ts.SourceFile): void {
  const probed = descendants(file)
    .filter(ts.isTypeOfExpression)
    .map(({ expression }) => expression)
    .filter(ts.isIdentifier);
  const isUnknown = (node: ts.Identifier): boolean =>
    !compilation.checker.resolveName(node.text, node, ts.SymbolFlags.Value, false);
  const names = new Set(probed.filter(isUnknown).map(({ text }) => text));
  if (names.size === 0) return;
  compilation
    .draftOf(file)
    .insertLines(preambleEnd(file), [...[...names].map((name) => `declare const ${name}: any;`), '']);
}
