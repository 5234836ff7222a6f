import { resolve } from 'node:path';
import type { ts as TS } from 'ts-morph';
import type { Environment } from '../../project/model.js';
import { isTypeScript } from '../../project/paths.js';
import { readSource } from '../../project/source/read.js';
import { programMaker } from './compiler.js';
import { Converter, type PendingShape } from './convert.js';
import { exportedNames } from './exported.js';
import { openDigest, type DigestReader } from './digest-file.js';
import type { Declarations, Declared, Shape } from './model.js';
import { primitive, reference } from './terms.js';
import { isDeclarationFile } from './written/files.js';
import { WrittenDeclarations } from './written/reader.js';

/** The compiler overflows its stack on some declarations. Nothing is known about those. */
function orElse<Result>(attempt: () => Result, fallback: Result): Result {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof RangeError) return fallback;
    throw error;
  }
}

const ASSIGNS_WHOLE = /\bmodule\.exports\s*=\s*[^\s={]/;

const digests: Partial<Record<Environment, DigestReader>> = {};

/**
 * Reads the digest that the build made. Only the `fileModule` of a TypeScript source loads the compiler, which then
 * compiles all the `imported` ones at once.
 */
export function loadDeclarations(environment: Environment, imported: readonly string[] = []): Declarations {
  const read = (digests[environment] ??= openDigest(environment));
  const pending = new Map<string, PendingShape>();
  const shapes = new Map<string, Shape>();
  const files = new Map<string, Declared | undefined>();
  let makeProgram: ((files: string[]) => TS.Program) | undefined;
  const sources = imported.filter((path) => isTypeScript(path) && !isDeclarationFile(path));
  let shared: TS.Program | undefined;

  function convertFile(path: string, specifier?: string): Declared | undefined {
    if (isDeclarationFile(path)) return written.module(path, specifier);
    makeProgram ??= programMaker(environment);
    const program = sources.includes(path) ? (shared ??= makeProgram(sources)) : makeProgram([path]);
    const file = program.getSourceFile(path);
    const checker = program.getTypeChecker();
    const module = file && checker.getSymbolAtLocation(file);
    if (!module) return undefined;
    return new Converter(checker, pending, exportedNames(checker, file, specifier)).convertModule(
      module,
      `typeof ${path}`,
    );
  }

  /** Many packages declare `export default f` for what is `module.exports = f`. Such a module is taken to be both. */
  function withDefaultAsWhole(module: Declared | undefined, source: string | undefined): Declared | undefined {
    if (module?.kind !== 'shape' || !source) return module;
    const { members } = declarations.shape(module.id);
    const main = members?.default?.type;
    if (main?.kind !== 'shape' || !ASSIGNS_WHOLE.test(readSource(source).text)) return module;
    const id = `${module.id}~whole`;
    shapes.set(id, { members, bases: [module, main] });
    return reference(id);
  }

  function findShape(id: string): Shape {
    const shape = read('shape', id)?.shape ?? written.shape(id);
    if (shape) return shape;
    const make = pending.get(id)?.make;
    if (!make) throw new Error(`No declared shape has the id ${id}`);
    return orElse(make, { stringIndex: primitive('unknown') });
  }

  const declarations: Declarations = {
    global: (name) => read('global', name),
    builtinModule: (name) => read('module', name),
    fileModule(given, specifier, source) {
      const path = resolve(given);
      if (!files.has(path)) {
        const module = orElse(() => convertFile(path, specifier), undefined);
        files.set(path, withDefaultAsWhole(module, source));
      }
      return files.get(path);
    },
    fileGlobal: (path, name) => orElse(() => written.global(path, name), undefined),
    shape(id) {
      const shape = shapes.get(id) ?? findShape(id);
      shapes.set(id, shape);
      return shape;
    },
    authorityOf: (id) => read('shape', id)?.authority ?? 'dependency',
  };
  const written = new WrittenDeclarations(declarations, read, environment);
  return declarations;
}
