// The classes that the compiler knows by itself, and how each file can name them.
import path from 'node:path';
import { ts } from 'ts-morph';
import { stringLiteral } from '../../../analyzer/types/naming/words.js';
import type { Unit, Compilation } from './compilation.js';

/** How one file imports another. */
export const specifierOf = (from: Unit, to: Unit): string => relativeSpecifier(from.path, to.path);

export function relativeSpecifier(from: string, to: string): string {
  const relative = path.relative(path.dirname(from), to).replaceAll(path.sep, '/');
  return stringLiteral((relative.startsWith('../') ? relative : `./${relative}`).replace(/\.([cm]?)tsx?$/, '.$1js'));
}

function resolved(checker: ts.TypeChecker, symbol: ts.Symbol | undefined): ts.Symbol | undefined {
  return symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** The modules of Node whose classes comments name without importing them. */
const HOST_MODULES = ['stream', 'events', 'http', 'net', 'tls', 'url', 'child_process', 'crypto', 'fs'];

/** The type for a bare name such as `Readable`, if it is a class of Node's. */
export function hostClass(checker: ts.TypeChecker, name: string): string | undefined {
  const modules = checker.getAmbientModules();
  const home = HOST_MODULES.find((specifier) => {
    const module = modules.find((it) => it.name === `"${specifier}"`);
    const member = module && checker.getExportsOfModule(module).find((it) => it.name === name);
    return (resolved(checker, member)?.flags ?? 0) & ts.SymbolFlags.Class;
  });
  return home && `import('node:${home}').${name}`;
}

/** What a name means at the top of a file. */
export function symbolNamed(compilation: Compilation, unit: Unit, name: string): ts.Symbol | undefined {
  const { checker } = compilation;
  const file = compilation.fileOf(unit);
  return resolved(
    checker,
    checker.resolveName(name, file.endOfFileToken, ts.SymbolFlags.Type | ts.SymbolFlags.Alias, true),
  );
}

/** A type that gives `user` the instances of the class that `home` calls `name`, if `home` exports the class. */
export function importedClass(compilation: Compilation, user: Unit, home: Unit, name: string): string | undefined {
  const { checker } = compilation;
  const file = compilation.fileOf(home);
  const target = checker.resolveName(name, file.endOfFileToken, ts.SymbolFlags.Value, true);
  const module = (file as { symbol?: ts.Symbol }).symbol;
  if (!target || !module) return undefined;
  const isTarget = (symbol: ts.Symbol): boolean =>
    checker.getTypeOfSymbol(symbol).symbol?.valueDeclaration ===
    checker.getTypeOfSymbol(target).symbol?.valueDeclaration;
  const imported = `import(${specifierOf(user, home)})`;
  const whole = module.exports?.get(ts.InternalSymbolName.ExportEquals);
  if (whole && isTarget(whole)) return `InstanceType<typeof ${imported}>`;
  const member = checker.getPropertiesOfType(checker.getTypeOfSymbol(whole ?? module)).find(isTarget);
  if (!member) return undefined;
  if (home.format === 'esm') return `${imported}.${member.name}`;
  return `InstanceType<typeof ${imported}.${member.name}>`;
}
