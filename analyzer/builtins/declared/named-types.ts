// Lists the standard types by the names that a dependency's declarations can call them.
import type { ts as TS } from 'ts-morph';
import { ts } from './compiler.js';
import type { Converter } from './convert.js';
import type { NamedType } from './digest-file.js';
import { resolveAlias } from './naming.js';

/** As in `node:stream.promises.FinishedOptions`. */
const MAX_DEPTH = 2;

function namedType(converter: Converter, symbol: TS.Symbol, name: string): NamedType {
  const { checker } = converter;
  const written =
    symbol.declarations?.flatMap((it) => ts.getEffectiveTypeParameterDeclarations(it as TS.InterfaceDeclaration)) ?? [];
  const parameters = new Map(written.toReversed().map((it) => [it.name.text, it.default]));
  return {
    type: converter.convert(checker.getDeclaredTypeOfSymbol(symbol), `type ${name}`),
    parameters: [...new Set(written.map((it) => it.name.text))].map((parameter) => {
      const fallback = parameters.get(parameter);
      return {
        name: parameter,
        default: fallback && converter.convert(checker.getTypeFromTypeNode(fallback), `type ${name}<${parameter}>`),
      };
    }),
  };
}

/** `roots` are the global scope, which has no name, and Node's modules. */
export function listTypes(
  converter: Converter,
  roots: readonly (readonly [string, TS.Symbol])[],
): Map<string, NamedType> {
  const { checker } = converter;
  const { Class, Interface, TypeAlias, Module } = ts.SymbolFlags;
  const types = new Map<string, NamedType>();
  const pending = roots.map(([name, symbol]) => ({ name, symbol, depth: 0 }));
  for (const { name, symbol, depth } of pending) {
    if (symbol.flags & (Class | Interface | TypeAlias) && !types.has(name))
      types.set(name, namedType(converter, symbol, name));
    if (!(symbol.flags & Module) || depth === MAX_DEPTH) continue;
    for (const member of checker.getExportsOfModule(symbol).filter((it) => /^(?!globalThis$)[\w$]+$/.test(it.name)))
      pending.push({
        name: name ? `${name}.${member.name}` : member.name,
        symbol: resolveAlias(checker, member),
        depth: depth + 1,
      });
  }
  return types;
}
