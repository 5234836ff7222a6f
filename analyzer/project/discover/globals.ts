// The globals that a file can count on besides those of its environment.
import { isTestName } from './classify.js';
import { linterEnvironmentsIn } from './evidence.js';
import type { Toolchain } from './toolchains.js';
import type { SourceFile } from '../model.js';
import { BUNDLER_GLOBALS, TEST_GLOBALS, VUE_MACROS } from '../tools/conventions.js';
import { globalsOfSet, isLibrarySet } from '../tools/settings.js';

/** A browser by itself cannot import a package, or a file without its extension. */
const NEEDS_BUNDLER = /\bfrom ['"](?:[@\w][^:'"]*|\.[^'"]*\/[^.'"/]+)['"]/;

/** What one file shows to be there for all: a test framework's names, an AMD loader's, and those in comments for a linter. */
export function globalsImpliedBy(name: string, text: string): string[] {
  const declared = [...text.matchAll(/\/\*\s*globals?\s([^*]*)\*\//g)].flatMap(
    ([, list]) => list.replace(/:\s*\w+|\s--[^]*/g, '').match(/[\w$]+/g) ?? [],
  );
  const loader = /^(?:define\s*\(|require(?:js)?\s*(?:\(\s*\[|\.config\b))/m.test(text)
    ? ['define', 'require', 'requirejs']
    : [];
  // A UMD header names `define` for the linter's sake, and then tests whether it is there.
  return [
    ...declared.filter((name) => name !== 'define' || !text.includes('typeof define')),
    ...loader,
    ...linterEnvironmentsIn(text).filter(isLibrarySet).flatMap(globalsOfSet),
    ...(isTestName(name) ? TEST_GLOBALS : []),
  ];
}

/** What the compiler of a component gives it. In Svelte those are the runes and the values of stores. */
export function globalsOfComponent({ embedded, text }: SourceFile): string[] {
  if (embedded?.kind === 'svelte') return text.match(/\$[\w$]+/g) ?? [];
  return embedded?.kind === 'vue' ? VUE_MACROS : [];
}

/** Ask once the file's format and realms are final. */
export function globalsOfBuild({ format, realms, text, path }: SourceFile, { tools, isNative }: Toolchain): string[] {
  const isForNode = realms.every((realm) => realm === 'node');
  const usesBundler = tools.some(({ bundles }) => bundles) || NEEDS_BUNDLER.test(text);
  // Where modules are compiled for Node, it is to CommonJS.
  const isCompiled =
    format === 'esm' &&
    !path.endsWith('.mjs') &&
    tools.some((tool) => tool.serverFiles || (!isNative && (tool.compiles || tool.bundles)));
  if (isForNode) return isCompiled ? BUNDLER_GLOBALS : [];
  if (format === 'commonjs' || (format === 'esm' && usesBundler)) return BUNDLER_GLOBALS;
  return text.includes('process.env.') ? ['process'] : [];
}
