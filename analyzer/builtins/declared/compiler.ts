// The TypeScript compiler inside ts-morph, loaded only when the first program is made.
import { dirname, join } from 'node:path';
import type * as Morph from 'ts-morph';
import { load } from '../../project/load.js';
import type { Environment } from '../../project/model.js';
import { additionsFor } from './additions.js';

/** Set by `programMaker`. */
export let ts: typeof Morph.ts;

const LIBRARY_FOLDER = '/node_modules/typescript/lib';
const ADDITIONS_FILE = `${LIBRARY_FOLDER}/additions.d.ts`;

/** What one program may read besides the standard declarations. Imports past these limits are `unknown`. */
const MAX_FILES = 400;
const MAX_CHARACTERS = 4_000_000;

function nodeTypesFolder(): string {
  return dirname(load.resolve('@types/node/package.json'));
}

export function isLanguageFile(file: Morph.ts.SourceFile): boolean {
  return /^\/node_modules\/typescript\/lib\/lib\.(es|decorators)/.test(file.fileName);
}

/** Gives a function that compiles some files with the environment's declarations. Its programs share parsed files. */
export function programMaker(environment: Environment): (files: string[]) => Morph.ts.Program {
  const morph = load('ts-morph') as typeof Morph;
  ts = morph.ts;
  // ts-morph's host knows the library files, which it keeps in memory.
  const disk = new morph.Project().getModuleResolutionHost();
  const roots = environment === 'node' ? [join(nodeTypesFolder(), 'index.d.ts'), ADDITIONS_FILE] : [ADDITIONS_FILE];
  const options: Morph.ts.CompilerOptions = {
    strict: true,
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.Preserve,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    jsx: ts.JsxEmit.Preserve,
    customConditions: [environment],
    lib: environment === 'node' ? ['lib.esnext.d.ts'] : ['lib.esnext.d.ts', 'lib.dom.d.ts'],
    types: [],
  };
  const parsed = new Map<string, Morph.ts.SourceFile>();

  function read(path: string): string | undefined {
    if (path === ADDITIONS_FILE) return additionsFor(environment);
    try {
      return disk.readFile(path);
    } catch {
      return undefined;
    }
  }

  function compile(files: string[], maxFiles: number, maxCharacters: number): Morph.ts.Program {
    const host: Morph.ts.CompilerHost = {
      ...disk,
      getSourceFile(path, version) {
        if (parsed.has(path)) return parsed.get(path);
        // A project's own copy of Node's declarations would clash with the one that the digest was made from.
        if (maxFiles !== Infinity && /\/@types\/node\//.test(path)) return undefined;
        const text = maxFiles-- > 0 ? read(path) : undefined;
        if (text === undefined || text.length > maxCharacters) return undefined;
        maxCharacters -= text.length;
        parsed.set(path, ts.createSourceFile(path, text, version, true));
        return parsed.get(path);
      },
      getDefaultLibFileName: () => `${LIBRARY_FOLDER}/lib.d.ts`,
      getDefaultLibLocation: () => LIBRARY_FOLDER,
      getCurrentDirectory: () => '/',
      getCanonicalFileName: (path) => path,
      useCaseSensitiveFileNames: () => true,
      getNewLine: () => '\n',
      writeFile: () => undefined,
      jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
    };
    return ts.createProgram([...roots, ...files], options, host);
  }

  const standard = compile([], Infinity, Infinity);
  return (files) => (files.length === 0 ? standard : compile(files, MAX_FILES, MAX_CHARACTERS));
}
