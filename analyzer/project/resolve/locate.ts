// Finds the file that a specifier names, as Node, a bundler or TypeScript would.
import fs from 'node:fs';
import path from 'node:path';
import type * as Oxc from 'oxc-resolver';
import { load } from '../load.js';
import type { Environment, ImportStyle } from '../model.js';
import { installedFolderOf, isTypeScript, statOf } from '../paths.js';

const EXTENSIONS = ['.js', '.json', '.node', '.mjs', '.cjs', '.jsx', '.ts', '.tsx', '.d.ts'];
const EXTENSION_ALIASES = {
  '.js': ['.js', '.ts', '.tsx', '.d.ts'],
  '.mjs': ['.mjs', '.mts', '.d.mts'],
  '.cjs': ['.cjs', '.cts', '.d.cts'],
};

export function isRelative(specifier: string): boolean {
  return /^\.\.?(?:\/|$)/.test(specifier);
}

export class Locator {
  private readonly resolvers = new Map<string, Oxc.ResolverFactory>();
  private readonly plainFiles = new Map<string, string | undefined>();
  private readonly configs = new Map<string, string | undefined>();

  constructor(private readonly environment: Environment) {}

  /** The real path of the code that would run. */
  source(folder: string, specifier: string, style: ImportStyle): string | undefined {
    if (isRelative(specifier))
      return this.plainFile(folder, specifier) ?? this.resolver(style).sync(folder, specifier).path;
    const config = installedFolderOf(folder) ? undefined : this.configAbove(folder);
    // A configuration that cannot be loaded fails every request, so ask again without it.
    const aliased = config && this.resolver(style, config).sync(folder, specifier).path;
    return aliased ?? this.resolver(style).sync(folder, specifier).path;
  }

  /** The source of a workspace that is not linked into node_modules. */
  workspaceSource(workspace: string, specifier: string, subpath: string, style: ImportStyle): string | undefined {
    // From inside, a package with an `exports` map answers to its own name.
    return this.resolver(style).sync(workspace, specifier).path ?? this.source(workspace, `.${subpath}`, style);
  }

  /** A package's own declarations, or those in `@types`. */
  declarations(importer: string, specifier: string, style: ImportStyle): string | undefined {
    const found = this.resolver(style).resolveDtsSync(importer, specifier).path;
    return found && isTypeScript(found) ? found : undefined;
  }

  private resolver(style: ImportStyle, configFile?: string): Oxc.ResolverFactory {
    const key = `${style} ${configFile}`;
    let resolver = this.resolvers.get(key);
    if (!resolver) {
      const inBrowser = this.environment === 'browser';
      resolver = new (load('oxc-resolver') as typeof Oxc).ResolverFactory({
        conditionNames: [this.environment, style === 'import' ? 'import' : 'require'],
        extensions: EXTENSIONS,
        extensionAlias: EXTENSION_ALIASES,
        mainFields: inBrowser ? ['browser', 'main', 'module'] : ['main', 'module'],
        nodePath: false,
        ...(configFile && { tsconfig: { configFile } }),
      });
      this.resolvers.set(key, resolver);
    }
    return resolver;
  }

  private configAbove(folder: string): string | undefined {
    if (!this.configs.has(folder)) {
      const here = ['jsconfig.json', 'tsconfig.json'].map((name) => path.join(folder, name)).find(statOf);
      const parent = path.dirname(folder);
      this.configs.set(folder, here ?? (parent === folder ? undefined : this.configAbove(parent)));
    }
    return this.configs.get(folder);
  }

  /** The usual case, which needs no resolver to be loaded. */
  private plainFile(folder: string, specifier: string): string | undefined {
    if (/(?:^|\/)\.{0,2}$/.test(specifier)) return undefined;
    const base = path.join(folder, specifier);
    if (!this.plainFiles.has(base)) {
      const file = [base, `${base}.js`].find((candidate) => statOf(candidate)?.isFile());
      this.plainFiles.set(base, file && fs.realpathSync.native(file));
    }
    return this.plainFiles.get(base);
  }
}
