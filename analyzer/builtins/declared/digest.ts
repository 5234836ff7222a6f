// Converts everything that an environment declares.
import type { ts as TS } from 'ts-morph';
import type { Environment } from '../../project/model.js';
import { programMaker, ts } from './compiler.js';
import { Converter, isOfLanguage, type PendingShape } from './convert.js';
import { correct } from './corrections.js';
import type { Digest } from './digest-file.js';
import { addEngineFacts } from './engine.js';
import { listTypes } from './named-types.js';
import { mirroredBy, moduleValue, resolveAlias } from './naming.js';
import { addFromRunningNode } from './running-node.js';

/** Converts types that no value mentions too, because a dependency's declarations may. */
function convertTypes(converter: Converter, symbols: TS.Symbol[]): void {
  const { checker } = converter;
  const found = new Set(symbols);
  for (const symbol of found) {
    if (symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface) && !mirroredBy(checker, symbol)) {
      converter.declareInterface(checker.getDeclaredTypeOfSymbol(symbol) as TS.InterfaceType);
    }
    if (symbol.flags & ts.SymbolFlags.Module) {
      for (const inner of checker.getExportsOfModule(symbol)) found.add(resolveAlias(checker, inner));
    }
  }
}

const nameOf = (module: TS.Symbol): string => module.name.slice(1, -1).replace(/^node:/, '');

export function digestEnvironment(environment: Environment): Digest {
  const checker = programMaker(environment)([]).getTypeChecker();
  const shapes = new Map<string, PendingShape>();
  const converter = new Converter(checker, shapes);
  const digest: Digest = { type: new Map(), global: new Map(), module: new Map(), shape: new Map() };
  const findGlobal = (name: string): TS.Symbol | undefined =>
    checker.resolveName(name, undefined, ts.SymbolFlags.Value, false);

  const scope = findGlobal('globalThis') as TS.Symbol;
  // The corrections declare `constants` afresh.
  const modules = checker.getAmbientModules().filter((module) => !/^"(node:)?constants"$/.test(module.name));
  convertTypes(converter, [scope, ...modules.map((module) => moduleValue(checker, module))]);
  converter.convertModule(scope, 'typeof globalThis');
  // Each module is declared with and without `node:`, and one of the two passes on the other's exports.
  const isForwarding = (module: TS.Symbol): boolean => module.exports?.has(ts.InternalSymbolName.ExportStar) ?? false;
  for (const module of [...modules.filter((it) => !isForwarding(it)), ...modules.filter(isForwarding)]) {
    const name = nameOf(module);
    if (!digest.module.has(name)) digest.module.set(name, converter.convertModule(module, `require('${name}')`));
  }
  const makeShapes = (): void => {
    for (const [id, { make, ofLanguage }] of shapes)
      if (!digest.shape.has(id)) digest.shape.set(id, { shape: make(), authority: ofLanguage ? 'language' : 'host' });
  };
  // A shape without a name is called after the first place that has it, and the models know it by the member's.
  makeShapes();
  const roots = modules.map((module) => [`node:${nameOf(module)}`, moduleValue(checker, module)] as const);
  digest.type = listTypes(converter, [['', scope], ...roots]);
  makeShapes();
  correct(digest, environment);
  if (environment === 'node') addFromRunningNode(digest);

  const globals = digest.shape.get('typeof globalThis')?.shape.members ?? {};
  for (const [name, { type, optional }] of Object.entries(globals)) {
    const ofLanguage = name === 'globalThis' || name === 'undefined' || isOfLanguage(findGlobal(name));
    digest.global.set(name, { type, authority: ofLanguage ? 'language' : 'host', ...(optional && { optional }) });
  }
  addEngineFacts(digest);
  return digest;
}
