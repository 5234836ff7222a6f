// The TypeScript compiler over texts that are held in memory.
import path from 'node:path';
import { Project, ts } from 'ts-morph';
import { load } from '../../../analyzer/project/load.js';
import { count } from '../../../analyzer/project/wording.js';

const LIBRARY_FOLDER = '/node_modules/typescript/lib';

/** In the form of tsconfig.json. The output is checked under these, whatever configuration the project has. */
export const STRICT_OPTIONS = {
  target: 'es2023',
  module: 'nodenext',
  moduleDetection: 'force',
  strict: true,
  skipLibCheck: true,
  types: ['node'],
};

/** The declarations that come with softtype never change, so a process parses them once. */
const bundled = new Map<string, ts.SourceFile>();

/** Works on texts by path. Its programs share the files that have not changed. */
export interface Compiler {
  hostFor(texts: ReadonlyMap<string, string>): ts.CompilerHost;
  compile(texts: ReadonlyMap<string, string>): ts.Program;
}

/** Without types for React every tag would be an error, so softtype's own stand in until the project installs them. */
export function lacksReactTypes(cwd: string): boolean {
  const from = path.join(cwd, 'index.ts');
  const options = { moduleResolution: ts.ModuleResolutionKind.Bundler };
  const found = ts.resolveModuleName('react', from, options, new Project().getModuleResolutionHost());
  return found.resolvedModule?.extension === ts.Extension.Js;
}

export function compilerFor(cwd: string, settings: object): Compiler {
  // ts-morph's host knows the library files, which it keeps in memory.
  const disk = new Project().getModuleResolutionHost();
  const ownTypes = path.dirname(path.dirname(load.resolve('@types/node/package.json')));
  const { options } = ts.convertCompilerOptionsFromJson({ ...STRICT_OPTIONS, ...settings }, cwd);
  options.typeRoots = [path.join(cwd, 'node_modules/@types'), ownTypes];
  if (lacksReactTypes(cwd)) options.paths = { react: [path.join(ownTypes, 'react/index.d.ts')] };
  const parsed = new Map<string, ts.SourceFile>();
  let previous: ts.Program | undefined;

  function readFromDisk(file: string): string | undefined {
    try {
      return disk.readFile(file);
    } catch {
      return undefined;
    }
  }

  function hostFor(texts: ReadonlyMap<string, string>): ts.CompilerHost {
    return {
      ...disk,
      fileExists: (file) => texts.has(file) || (!isStaleTwin(file, texts) && disk.fileExists(file)),
      readFile: (file) => texts.get(file) ?? readFromDisk(file),
      getSourceFile(file, version) {
        const isBundled = file.startsWith(LIBRARY_FOLDER) || file.startsWith(`${ownTypes}/node/`);
        const cache = isBundled ? bundled : parsed;
        const known = cache.get(file);
        const text = texts.get(file) ?? known?.text ?? readFromDisk(file);
        if (text === undefined || text === known?.text) return known;
        cache.set(file, ts.createSourceFile(file, text, version, true));
        return cache.get(file);
      },
      getDefaultLibFileName: () => `${LIBRARY_FOLDER}/${ts.getDefaultLibFileName(options)}`,
      getDefaultLibLocation: () => LIBRARY_FOLDER,
      getCurrentDirectory: () => cwd,
      getCanonicalFileName: (file) => file,
      useCaseSensitiveFileNames: () => true,
      getNewLine: () => '\n',
      writeFile: () => undefined,
    };
  }

  return {
    hostFor,
    compile(texts) {
      const roots = [...texts.keys()].filter((file) => !file.endsWith('.json'));
      return (previous = ts.createProgram(roots, options, hostFor(texts), previous));
    },
  };
}

/** A `.ts` or `.d.ts` beside a JavaScript file would be imported in its place. */
function isStaleTwin(file: string, texts: ReadonlyMap<string, string>): boolean {
  return texts.has(file.replace(/(?:\.d)?\.([cm]?)ts(x?)$/, '.$1js$2'));
}

export function describeErrorCount(errors: number): string {
  return `TypeScript ${ts.versionMajorMinor} finds ${errors === 0 ? 'no errors' : count(errors, 'error')} under --strict.`;
}
