// Compiles the declarations, and says how much they type and which places need a person.
import { dirname, resolve } from 'node:path';
import { ts } from 'ts-morph';
import type { Analysis } from '../../../analyzer/analysis.js';
import { load } from '../../../analyzer/project/load.js';
import { statOf } from '../../../analyzer/project/paths.js';
import { count, formatNumber } from '../../../analyzer/project/wording.js';
import { ANY_ARGUMENT } from '../../../analyzer/types/naming/select-named.js';
import { printable } from '../../text/style.js';
import { bundlerSettings } from '../source/bundler.js';
import { compilerFor, describeErrorCount } from '../source/compiler.js';
import { descendants } from '../source/nodes.js';
import type { Trials } from './examples/learn.js';

const MAX_SHOWN = 20;
/** It is only ever in memory. */
const TRIALS_FILE = 'softtype-examples.mts';

const isAnnotated = (node: ts.Node): node is ts.Node & { type: ts.TypeNode } =>
  (ts.isParameter(node) ||
    ts.isPropertySignature(node) ||
    ts.isPropertyDeclaration(node) ||
    ts.isVariableDeclaration(node) ||
    ts.isFunctionLike(node)) &&
  node.type !== undefined;

function isUntyped(type: ts.TypeNode): boolean {
  if (ts.isTypeOperatorNode(type)) return isUntyped(type.type);
  return ts.isArrayTypeNode(type)
    ? isUntyped(type.elementType)
    : type.kind === ts.SyntaxKind.UnknownKeyword || type.kind === ts.SyntaxKind.AnyKeyword;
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

const errorsIn = (program: ts.Program, file: ts.SourceFile): ts.Diagnostic[] => [
  ...program.getSyntacticDiagnostics(file),
  ...program.getSemanticDiagnostics(file),
];

const messageOf = ({ messageText }: ts.Diagnostic): string =>
  ts.flattenDiagnosticMessageText(messageText, '\n').split('\n')[0];

/** `file` has the preamble, and then one statement on each line. */
function describeTrials({ preamble, statements }: Trials, program: ts.Program, file: ts.SourceFile): string[] {
  if (statements.size === 0) return ['No README, test or example was found to call the package.'];
  const places = [...statements.values()];
  const failures = new Map<number, string>();
  for (const error of errorsIn(program, file)) {
    const index = file.getLineAndCharacterOfPosition(error.start ?? 0).line - preamble.length;
    if (index >= 0 && !failures.has(index)) failures.set(index, printable(`  ${places[index]}  ${messageOf(error)}`));
  }
  const tried = `Tried ${count(statements.size, 'call')} from the package's own examples`;
  if (failures.size === 0) return [`${tried}: all compile.`];
  const hidden = failures.size - MAX_SHOWN;
  return [
    `${tried}: ${formatNumber(failures.size)} still ${failures.size === 1 ? 'fails' : 'fail'}.`,
    ...[...failures.values()].slice(0, MAX_SHOWN),
    ...(hidden > 0 ? [`  and ${formatNumber(hidden)} more`] : []),
  ];
}

/** The packages that the declarations import, and whose types only softtype has. */
function describeLackingTypes(program: ts.Program, files: readonly ts.SourceFile[], cwd: string): string[] {
  const imported = files.flatMap(({ text }) => ts.preProcessFile(text).importedFiles.map(({ fileName }) => fileName));
  const options = { ...program.getCompilerOptions(), typeRoots: [] };
  const lacks = (name: string): boolean =>
    !ts.resolveModuleName(name, resolve(cwd, TRIALS_FILE), options, ts.sys).resolvedModule?.extension.endsWith('ts');
  const lacking = [...new Set(imported)].filter((name) => /^[\w-]+$/.test(name) && isOwnType(name) && lacks(name));
  return lacking.length > 0
    ? [`They need these types: npm install ${lacking.map((name) => `@types/${name}`).join(' ')}`]
    : [];
}

function isOwnType(name: string): boolean {
  const ownTypes = dirname(dirname(load.resolve('@types/node/package.json')));
  return statOf(resolve(ownTypes, name)) !== undefined;
}

export function summarize(
  texts: ReadonlyMap<string, string>,
  trials: Trials,
  { environment, files }: Analysis,
  cwd: string,
): string[] {
  const compiler = compilerFor(cwd, {
    ...bundlerSettings(files, cwd),
    skipLibCheck: false,
    types: environment === 'node' ? ['node'] : [],
  });
  const calls = [...trials.preamble, ...[...trials.statements.keys()].map((it) => `${it};`)].join('\n');
  const all = [...texts, [TRIALS_FILE, calls]];
  const program = compiler.compile(new Map(all.map(([name, text]) => [resolve(cwd, name), text])));
  const fileNamed = (name: string): ts.SourceFile => program.getSourceFile(resolve(cwd, name))!;
  const errors: string[] = [];
  const untyped: string[] = [];
  let total = 0;
  for (const name of texts.keys()) {
    const file = fileNamed(name);
    const remark = (offset: number, message: string): string =>
      printable(`  ${name}:${file.getLineAndCharacterOfPosition(offset).line + 1}  ${message}`);
    for (const error of errorsIn(program, file)) errors.push(remark(error.start ?? 0, messageOf(error)));
    const annotated = descendants(file)
      .filter(isAnnotated)
      .filter((node) => !pathOf(node).startsWith(ANY_ARGUMENT));
    total += annotated.length;
    for (const declaration of annotated)
      if (isUntyped(declaration.type))
        untyped.push(remark(declaration.getStart(), `${pathOf(declaration)} is ${declaration.type.getText()}`));
  }
  const typed = total - untyped.length;
  const remarks = [...errors, ...untyped];
  const hidden = remarks.length - MAX_SHOWN;
  return [
    total === 0
      ? 'The declarations have no parameters, results or fields.'
      : `Typed ${formatNumber(typed)} of ${formatNumber(total)} parameters, results and fields (${Math.floor((100 * typed) / total)}%).`,
    describeErrorCount(errors.length),
    ...describeLackingTypes(program, [...texts.keys()].map(fileNamed), cwd),
    ...describeTrials(trials, program, fileNamed(TRIALS_FILE)),
    ...(remarks.length > 0 ? ['These places need a person:', ...remarks.slice(0, MAX_SHOWN)] : []),
    ...(hidden > 0 ? [`  and ${formatNumber(hidden)} more: search the output for any and unknown`] : []),
  ];
}
