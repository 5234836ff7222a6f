// The compiler's settings for code that only a bundler can load.
import path from 'node:path';
import { LOCAL_IMPORT } from '../../../analyzer/project/discover/format.js';
import { Manifests } from '../../../analyzer/project/discover/manifest.js';
import type { SourceFile } from '../../../analyzer/project/model.js';

/** Node wants an extension in each import of a file that it takes for an ES module, and loads no style sheets. */
export function bundlerSettings(files: readonly SourceFile[], cwd: string): object {
  const manifests = new Manifests(cwd, []);
  const isNative = (file: SourceFile): boolean =>
    file.path.endsWith('.mjs') || manifests.nearest(path.dirname(file.path))?.fields.type === 'module';
  const imports = (file: SourceFile, pattern: RegExp): boolean =>
    file.format === 'esm' &&
    [...file.text.matchAll(LOCAL_IMPORT)].some(([whole, name]) => !whole.startsWith('require') && pattern.test(name));
  return {
    ...(files.some((file) => imports(file, /\/[^./]*$/) && isNative(file)) && { module: 'preserve' }),
    ...(files.some((file) => imports(file, /\.(?:css|s[ac]ss|less)$/)) && { noUncheckedSideEffectImports: false }),
  };
}
