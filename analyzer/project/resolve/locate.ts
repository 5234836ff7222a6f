// Finds the file that a specifier names, as Node, a bundler or TypeScript would.
import fs from 'node:fs';
import path from 'node:path';
import type * as Oxc from 'oxc-resolver';
import { load } from '../load.js';
import type { Environment, ImportStyle } from '../model.js';
import { installedFolderOf, isTypeScript, statOf } from '../paths.js';

const NODE_EXTENSIONS = ['.js', '.json', '.node'];
const EXTENSIONS = [...NODE_EXTENSIONS, '.mjs', '.cjs', '.jsx', '.ts', '.tsx', '.vue', '.svelte', '.d.ts'];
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

  /** The real path of the code that would run, with no aliases. */
  source(folder: string, specifier: string, style: ImportStyle): string | undefined {
    return (
      (isRelative(specifier) ? this.plainFile(folder, specifier) : undefined) ?? this.find(folder, specifier, style)
    );
  }

  /** The same under the `paths` and `baseUrl` of the nearest jsconfig.json or tsconfig.json, if there is one that loads. */
  configuredSource(folder: string, specifier: string, style: ImportStyle): string | undefined {
    const config = installedFolderOf(folder) ? undefined : this.configAbove(folder);
    return config && this.find(folder, specifier, style, config);
  }

  /** The same under the `browser` map of a package.json. False for a module that the map empties. */
  mappedSource(folder: string, specifier: string, style: ImportStyle): string | false | undefined {
    const { path: found, error } = this.resolver(style).sync(folder, specifier);
    return found ?? (error?.startsWith('Path is ignored') ? false : undefined);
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

  /** What Node's `require` finds is what runs. Only where that fails can a bundler or a compiler be meant. */
  private find(folder: string, specifier: string, style: ImportStyle, configFile?: string): string | undefined {
    const isNodes = this.environment === 'node' && style === 'require';
    const found = isNodes ? this.resolver(style, configFile, true).sync(folder, specifier).path : undefined;
    return found ?? this.resolver(style, configFile).sync(folder, specifier).path;
  }

  private resolver(style: ImportStyle, configFile?: string, asNode = false): Oxc.ResolverFactory {
    const key = `${style} ${configFile} ${asNode}`;
    let resolver = this.resolvers.get(key);
    if (!resolver) {
      const inBrowser = this.environment === 'browser';
      resolver = new (load('oxc-resolver') as typeof Oxc).ResolverFactory({
        conditionNames: [
          this.environment,
          style === 'import' ? 'import' : 'require',
          ...(inBrowser ? [] : ['module-sync']),
        ],
        extensions: EXTENSIONS,
        extensionAlias: EXTENSION_ALIASES,
        mainFields: inBrowser ? ['browser', 'main', 'module'] : ['main', 'module'],
        aliasFields: inBrowser ? ['browser'] : [],
        nodePath: false,
        ...(asNode && { extensions: NODE_EXTENSIONS, extensionAlias: {}, mainFields: ['main'] }),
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
