// The names by which a project can import what its dependencies declare.
import { isBuiltin } from 'node:module';
import type { ts as TS } from 'ts-morph';
import { ts } from './compiler.js';
import { moduleValue, resolveAlias, type ExportedNames } from './naming.js';

/** How many names deep a type may lie below its module, as in `import('zod').z.core.Issue`. */
const MAX_DEPTH = 3;

function specifierIn(statement: TS.Statement): TS.Expression | undefined {
  if (ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement)) return statement.moduleSpecifier;
  const reference = ts.isImportEqualsDeclaration(statement) ? statement.moduleReference : undefined;
  return reference && ts.isExternalModuleReference(reference) ? reference.expression : undefined;
}

/** The entry, if it is a package's, and then the packages that it leads to. */
function packagesFrom(checker: TS.TypeChecker, entry: TS.SourceFile, specifier?: string): Map<string, TS.Symbol> {
  const packages = new Map<string, TS.Symbol>();
  const module = checker.getSymbolAtLocation(entry);
  if (specifier && module) packages.set(specifier, module);
  const files = new Set([entry]);
  for (const file of files) {
    for (const literal of file.statements.flatMap((statement) => specifierIn(statement) ?? [])) {
      const target = checker.getSymbolAtLocation(literal);
      const source = target?.declarations?.find(ts.isSourceFile);
      if (!target || !source || !ts.isStringLiteral(literal)) continue;
      files.add(source);
      if (/^[@\w]/.test(literal.text) && !isBuiltin(literal.text)) packages.set(literal.text, target);
    }
  }
  return packages;
}

/** Each declaration gets its shortest name from the nearest package. `specifier` is how the project imports the entry. */
export function exportedNames(checker: TS.TypeChecker, entry: TS.SourceFile, specifier?: string): ExportedNames {
  const names = new Map<TS.Declaration | undefined, string>();
  for (const [name, module] of packagesFrom(checker, entry, specifier)) {
    const pending = [{ symbol: moduleValue(checker, module), name: `import('${name}')`, depth: 0 }];
    for (const { symbol, name, depth } of pending) {
      const declaration = symbol.declarations?.[0];
      if (!declaration || names.has(declaration)) continue;
      names.set(declaration, name);
      if (!(symbol.flags & ts.SymbolFlags.Module) || depth === MAX_DEPTH) continue;
      const members = checker.getExportsOfModule(symbol).filter((it) => /^[\w$]+$/.test(it.name));
      for (const member of members.sort((a, b) => Number(a.name === 'default') - Number(b.name === 'default')))
        pending.push({ symbol: resolveAlias(checker, member), name: `${name}.${member.name}`, depth: depth + 1 });
    }
  }
  return names;
}
