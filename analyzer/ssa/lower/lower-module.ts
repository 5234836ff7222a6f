// Turns a parsed file into SSA form: its imports and exports, then its body.
import type * as t from '@babel/types';
import type { SourceFile } from '../../project/model.js';
import { findScopes } from '../scopes/find-scopes.js';
import { SsaFunction, SsaModule, type ImportedName } from '../form.js';
import { enterFunction, finishFunction } from './functions.js';
import { Lowering } from './lowering.js';
import { DEFAULT_EXPORT } from '../scopes/scope.js';
import { hoistFunctions, lowerStatements } from './statements.js';
import { at, boundNames, exportedName, spanOf } from '../syntax.js';
import { cellOf, sharer } from './variables.js';

const isTypeOnly = (kind: string | null | undefined): boolean => kind === 'type' || kind === 'typeof';

/** The module that a statement loads, if it is an import or a re-export. */
function sourceOf(node: t.Statement): t.StringLiteral | undefined {
  if (node.type === 'ImportDeclaration') return isTypeOnly(node.importKind) ? undefined : node.source;
  const exports = node.type === 'ExportNamedDeclaration' || node.type === 'ExportAllDeclaration';
  return (exports && !isTypeOnly(node.exportKind) && node.source) || undefined;
}

function importName(l: Lowering, source: t.StringLiteral, name: string, node: t.Node): ImportedName {
  const imported = { ...spanOf(node), specifier: source.value, name };
  l.code.module.imports.push(imported);
  return imported;
}

function bindImports(l: Lowering, node: t.ImportDeclaration): void {
  for (const item of node.specifiers) {
    if (item.type === 'ImportSpecifier' && isTypeOnly(item.importKind)) continue;
    const name =
      item.type === 'ImportSpecifier'
        ? exportedName(item.imported)
        : item.type === 'ImportDefaultSpecifier'
          ? 'default'
          : '*';
    l.scope.variables.get(item.local.name)!.imported = importName(l, node.source, name, item);
  }
}

function exportLocal(l: Lowering, name: string, local: string): void {
  const variable = l.scope.variables.get(local);
  if (!variable || (variable.kind === 'import' && !variable.imported)) return;
  const from = variable.imported;
  l.code.module.exports.set(name, from ? { kind: 'indirect', from } : { kind: 'local', cell: cellOf(l, variable) });
}

function declaredNames(node: t.Node | null | undefined): string[] {
  if (node?.type === 'VariableDeclaration')
    return node.declarations.flatMap(({ id }) => boundNames(id)).map(({ name }) => name);
  return (node?.type === 'FunctionDeclaration' || node?.type === 'ClassDeclaration') && node.id ? [node.id.name] : [];
}

function bindExports(l: Lowering, node: t.Statement): void {
  const { module } = l.code;
  if (node.type === 'ExportDefaultDeclaration')
    return exportLocal(l, 'default', declaredNames(node.declaration)[0] ?? DEFAULT_EXPORT);
  if (node.type === 'ExportAllDeclaration' && sourceOf(node)) module.reexported.push(node.source.value);
  if (node.type !== 'ExportNamedDeclaration' || isTypeOnly(node.exportKind)) return;
  for (const name of declaredNames(node.declaration)) exportLocal(l, name, name);
  for (const item of node.specifiers) {
    const local =
      item.type === 'ExportSpecifier'
        ? exportedName(item.local)
        : item.type === 'ExportNamespaceSpecifier'
          ? '*'
          : 'default';
    const name = exportedName(item.exported);
    if (node.source) module.exports.set(name, { kind: 'indirect', from: importName(l, node.source, local, item) });
    else exportLocal(l, name, local);
  }
}

/** A function that fails changes what is known of the variables round it, so the file is then lowered anew. */
export function lowerModule(file: SourceFile, ast: t.File): SsaModule {
  const failures = new Map<t.Node, string>();
  for (;;) {
    const known = failures.size;
    const module = attempt(file, ast, failures);
    if (failures.size === known) return module;
  }
}

function attempt(file: SourceFile, ast: t.File, failures: Map<t.Node, string>): SsaModule {
  const { program } = ast;
  const module = new SsaModule(file);
  module.docComments = (ast.comments ?? [])
    .filter(({ type, value }) => type === 'CommentBlock' && value[0] === '*')
    .map(({ start, end }) => ({ start: start!, end: end! }));
  const scopes = findScopes(program, file.format, failures);
  const code = new SsaFunction(module, undefined, 'module', 0, file.text.length);
  module.functions.push(code);
  const l = new Lowering(code, scopes.of.get(program)!, { scopes, lowered: new Map(), owners: new Map(), failures });
  module.isAmd = l.scope.variables.get('define')?.kind === 'implicit';
  code.written = false;
  code.strict = l.frame.strict;

  for (const node of program.body) if (node.type === 'ImportDeclaration' && sourceOf(node)) bindImports(l, node);
  for (const node of program.body) bindExports(l, node);
  enterFunction(l);
  hoistFunctions(l, program.body);
  const share = sharer(l, l.scope);
  share(0, at(program));
  for (const source of program.body.map(sourceOf)) {
    if (!source) continue;
    module.requests.push({ ...spanOf(source), specifier: source.value, style: 'import' });
    l.emit({ kind: 'import', specifier: source.value }, [], at(source));
  }
  lowerStatements(l, program.body, share);
  finishFunction(l);
  return module;
}
