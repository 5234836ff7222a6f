// The id of a declared thing depends only on where it is declared, so that separate programs agree on it.
import { isBuiltin } from 'node:module';
import { basename } from 'node:path';
import type { ts as TS } from 'ts-morph';
import { isLanguageFile, ts } from './compiler.js';

export interface Naming {
  id: string;
  /** How source text can refer to it, if it can. */
  name?: string;
  directive?: string;
}

export type ExportedNames = ReadonlyMap<TS.Declaration | undefined, string>;

function ownName(node: TS.Node): string {
  const name = ts.getNameOfDeclaration(node as TS.Declaration);
  return name && ts.isIdentifier(name) ? name.text : 'default';
}

/** The names that lead to a declaration, and the module in which they start unless that is the global scope. */
function locate(declaration: TS.Node): { path: string[]; module?: TS.SourceFile | TS.ModuleDeclaration } {
  const path: string[] = [];
  let node = declaration;
  for (; !ts.isSourceFile(node); node = node.parent) {
    if (ts.isModuleDeclaration(node)) {
      if (ts.isStringLiteral(node.name)) return { path, module: node };
      if (node.flags & ts.NodeFlags.GlobalAugmentation && node.name.text === 'global') return { path };
      path.unshift(node.name.text);
    } else if (node === declaration) {
      path.unshift(ts.isClassExpression(node) ? `${ownName(node)}@${node.pos}` : ownName(node));
    } else if (ts.isBlock(node)) {
      path.unshift(`@${node.pos}`);
    }
  }
  return ts.isExternalModule(node) ? { path, module: node } : { path };
}

/** The name under which an importer finds a file of a package, if the file is in one. */
export function packageOf(file: string): string | undefined {
  const name = /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)\//.exec(file)?.[1];
  if (!name?.startsWith('@types/')) return name;
  const bare = name.slice('@types/'.length);
  return bare.includes('__') ? `@${bare.replace('__', '/')}` : bare;
}

function directiveFor(declarations: readonly TS.Declaration[]): string | undefined {
  const files = declarations.map((declaration) => declaration.getSourceFile().fileName);
  if (files.every((file) => /\/typescript\/lib\/lib\.es(?:next|202[4-9])/.test(file))) return 'lib="esnext"';
  const owners = files.map(packageOf);
  return owners.every((owner) => owner && owner !== 'node' && owner !== 'typescript')
    ? `types="${owners[0]}"`
    : undefined;
}

export function resolveAlias(checker: TS.TypeChecker, symbol: TS.Symbol): TS.Symbol {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** The symbol of what `require` gives for a module. */
export function moduleValue(checker: TS.TypeChecker, module: TS.Symbol): TS.Symbol {
  return resolveAlias(checker, module.exports?.get(ts.InternalSymbolName.ExportEquals) ?? module);
}

function leadsTo(checker: TS.TypeChecker, module: TS.Symbol, path: string[], target: TS.Symbol): boolean {
  let symbol = moduleValue(checker, module);
  for (const step of path) {
    const next = checker.tryGetMemberInModuleExports(step, symbol);
    if (!next) return false;
    symbol = resolveAlias(checker, next);
  }
  return symbol.declarations?.[0] === target.declarations?.[0];
}

/** Node declares `URL` in a module, and a global interface of that name that only extends it. The two are one type. */
export function mirroredBy(checker: TS.TypeChecker, symbol: TS.Symbol): TS.Symbol | undefined {
  if (!(symbol.flags & ts.SymbolFlags.Interface) || symbol.members?.size !== 0) return undefined;
  const type = checker.getDeclaredTypeOfSymbol(symbol);
  const bases = type.isClassOrInterface() ? checker.getBaseTypes(type) : [];
  const base = bases.length === 1 ? bases[0].getSymbol() : undefined;
  return base?.name === symbol.name && bases[0] === checker.getDeclaredTypeOfSymbol(base) ? base : undefined;
}

export function nameSymbol(checker: TS.TypeChecker, symbol: TS.Symbol, exported?: ExportedNames): Naming {
  const declaration = symbol.declarations?.[0];
  if (!declaration) return { id: symbol.name, name: symbol.name };
  const { path, module } = locate(declaration);
  if (!module) return { id: path.join('.'), name: path.join('.'), directive: directiveFor(symbol.declarations!) };
  const global = checker.resolveName(symbol.name, undefined, ts.SymbolFlags.Interface, false);
  if (global && mirroredBy(checker, global) === symbol) return { id: symbol.name, name: symbol.name };

  if (ts.isSourceFile(module)) {
    const standard = isLanguageFile(module) || packageOf(module.fileName) === 'node';
    let prefix = standard ? basename(module.fileName, '.d.ts') : module.fileName;
    if (packageOf(prefix) === 'undici-types') prefix = `undici-types/${basename(prefix, '.d.ts')}`;
    return { id: [prefix, ...path].join('.'), name: exported?.get(declaration) };
  }
  const { text } = module.name;
  const specifier = isBuiltin(text) ? `node:${text.replace(/^node:/, '')}` : text;
  const exporter = checker.getSymbolAtLocation(module.name);
  // Under `export = Stream`, the member `Stream.Readable` is known to importers as `Readable`.
  const candidates = path.length > 1 ? [path.slice(1), path] : [path];
  const found = exporter && candidates.find((candidate) => leadsTo(checker, exporter, candidate, symbol));
  return {
    id: [specifier, ...(found ?? path)].join('.'),
    name: found && [`import('${specifier}')`, ...found].join('.'),
  };
}
