// Compiles the declarations, and says how much they type and which places need a person.
import { resolve } from 'node:path';
import { ts } from 'ts-morph';
import type { Analysis } from '../../../analyzer/analysis.js';
import { formatNumber } from '../../../analyzer/project/wording.js';
import { printable } from '../../text/style.js';
import { bundlerSettings } from '../source/bundler.js';
import { compilerFor, describeErrorCount } from '../source/compiler.js';
import { descendants } from '../source/nodes.js';

const MAX_SHOWN = 20;

const isAnnotated = (node: ts.Node): node is ts.Node & { type: ts.TypeNode } =>
  (ts.isParameter(node) ||
    ts.isPropertySignature(node) ||
    ts.isPropertyDeclaration(node) ||
    ts.isVariableDeclaration(node) ||
    ts.isFunctionLike(node)) &&
  node.type !== undefined;

function isUntyped(type: ts.TypeNode): boolean {
  if (ts.isTypeOperatorNode(type)) return isUntyped(type.type);
  return ts.isArrayTypeNode(type) ? isUntyped(type.elementType) : type.kind === ts.SyntaxKind.UnknownKeyword;
}

/** `Cart.add.item`, or `Cart.add()` for a result. */
function pathOf(declaration: ts.Node): string {
  const names: string[] = [];
  for (let node = declaration; !ts.isSourceFile(node); node = node.parent) {
    const name = ts.getNameOfDeclaration(node as ts.Declaration);
    if (name && !(node.flags & ts.NodeFlags.GlobalAugmentation)) names.unshift(name.getText());
  }
  return names.join('.') + (ts.isFunctionLike(declaration) ? '()' : '');
}

export function summarize(texts: ReadonlyMap<string, string>, { environment, files }: Analysis, cwd: string): string[] {
  const compiler = compilerFor(cwd, {
    ...bundlerSettings(files, cwd),
    skipLibCheck: false,
    types: environment === 'node' ? ['node'] : [],
  });
  const program = compiler.compile(new Map([...texts].map(([name, text]) => [resolve(cwd, name), text])));
  const errors: string[] = [];
  const untyped: string[] = [];
  let total = 0;
  for (const name of texts.keys()) {
    const file = program.getSourceFile(resolve(cwd, name)) as ts.SourceFile;
    const remark = (offset: number, message: string): string =>
      printable(`  ${name}:${file.getLineAndCharacterOfPosition(offset).line + 1}  ${message}`);
    for (const { start, messageText } of [
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file),
    ])
      errors.push(remark(start ?? 0, ts.flattenDiagnosticMessageText(messageText, '\n').split('\n')[0]));
    const annotated = descendants(file).filter(isAnnotated);
    total += annotated.length;
    for (const declaration of annotated)
      if (isUntyped(declaration.type))
        untyped.push(remark(declaration.getStart(), `${pathOf(declaration)} is unknown`));
  }
  const typed = total - untyped.length;
  const remarks = [...errors, ...untyped];
  const hidden = remarks.length - MAX_SHOWN;
  return [
    total === 0
      ? 'The declarations have no parameters, results or fields.'
      : `Typed ${formatNumber(typed)} of ${formatNumber(total)} parameters, results and fields (${Math.floor((100 * typed) / total)}%).`,
    describeErrorCount(errors.length),
    ...(remarks.length > 0 ? ['These places need a person:', ...remarks.slice(0, MAX_SHOWN)] : []),
    ...(hidden > 0 ? [`  and ${formatNumber(hidden)} more: search the output for unknown`] : []),
  ];
}
