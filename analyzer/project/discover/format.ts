// Guesses from the text how a file is loaded: as an ES module, as CommonJS or as a classic script.
import path from 'node:path';
import { exportedBy, type Manifest } from './manifest.js';
import type { ModuleFormat } from '../model.js';

const COMMONJS_USE = /(?<![.\w$])(?:require\s*\(\s*['"`]|module\.exports\b|exports(?:\.[\w$]+\s*=|\[|,\s*['"]))/;
const COMMONJS_PROBE = /typeof\s+(?:module|exports)\b/;

export const LOCAL_IMPORT = /(?:\bfrom|\bimport\s*\(?|\brequire\s*\()\s*['"](\.\.?\/[^'"\n]*)['"]/g;

/** A test of whether one of some files imports another, which a bundler then treats as a module whatever its syntax. */
export function importedAmong(files: readonly string[], textOf: (file: string) => string): (file: string) => boolean {
  const stemOf = (file: string): string => file.replace(/\.jsx?$/, '').replace(/[\\/]index$/, '');
  const stems = new Set<string>();
  for (const file of files) {
    for (const [, specifier] of textOf(file).matchAll(LOCAL_IMPORT))
      stems.add(stemOf(path.resolve(file, '..', specifier)));
  }
  return (file) => stems.has(stemOf(file));
}

const isPublished = (file: string, manifest: Manifest | undefined): boolean => !!manifest && exportedBy(manifest)(file);

/** How a file comes to run: it is imported or run by Node, a page names it, or it is for a page and nothing does. */
export type Loading = 'import' | 'tag' | 'module tag' | 'unknown';

/** The format as far as it is known before parsing, which may still find the syntax of an ES module. */
export function presumeFormat(
  file: string,
  text: string,
  manifest: Manifest | undefined,
  loading: Loading,
): ModuleFormat {
  const extension = path.extname(file);
  if (extension === '.json') return 'json';
  if (extension === '.cjs') return 'commonjs';
  if (loading === 'tag' && (!COMMONJS_USE.test(text) || COMMONJS_PROBE.test(text)) && !isPublished(file, manifest))
    return 'script';
  if (extension === '.mjs' || loading === 'module tag' || manifest?.fields.type === 'module') return 'esm';
  if (loading === 'import') return 'commonjs';
  // A file that works both ways is a module in a package, and a script on a plain site.
  const isModule = COMMONJS_USE.test(text) && (manifest !== undefined || !COMMONJS_PROBE.test(text));
  return isModule ? 'commonjs' : 'script';
}
