// Finds an import's target as the importer's tools would: under its aliases, its `browser` map and its workspaces.
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { isRelative, Locator } from './locate.js';
import type { Manifests } from '../discover/manifest.js';
import type { Selection } from '../discover/select.js';
import { aliasesIn, type Toolchains } from '../discover/toolchains.js';
import type { ImportStyle, SourceFile } from '../model.js';
import type { ProjectOptions } from '../options.js';
import { installedFolderOf, statOf } from '../paths.js';
import type { Alias } from '../tools/settings.js';

export interface SearchContext {
  cwd: string;
  options: ProjectOptions;
  selection: Selection;
  manifests: Manifests;
  toolchains: Toolchains;
}

type Importer = Pick<SourceFile, 'path' | 'realms'>;

/** A bundler makes something other than the module of a file that is imported so. */
export const AS_DATA = /\?(?:raw|url|inline|(?:shared)?worker)\b[^/]*$/;

export function packageNameIn(specifier: string): string {
  return /^(?:@[^/]+\/)?[^/]*/.exec(specifier)![0];
}

/** The paths that an import stands for, in the order of the aliases. */
function expandAliases(specifier: string, aliases: readonly Alias[]): string[] {
  return aliases.flatMap(({ name, target }) => {
    if (specifier === name || `${specifier}$` === name) return target;
    const prefix = name === '' || name.endsWith('/') ? name : `${name}/`;
    return specifier.startsWith(prefix) ? path.join(target, specifier.slice(prefix.length)) : [];
  });
}

export class TargetSearch {
  readonly locators = { node: new Locator('node'), browser: new Locator('browser') };
  /** What a `browser` map puts in place of the imports of files that run in Node too. */
  readonly forBrowsers = new Set<string>();
  private readonly workspaces = new Map<unknown, string>();
  private readonly configured: Alias[];

  constructor(private readonly context: SearchContext) {
    const { cwd, options, selection, manifests } = context;
    for (const folder of selection.packages) this.workspaces.set(manifests.nearest(folder)?.fields.name, folder);
    this.configured = aliasesIn(options.aliases, path.resolve(cwd, path.relative(options.below || '.', '.')));
  }

  locatorFor({ realms }: Importer): Locator {
    return this.locators[realms.includes('node') ? 'node' : 'browser'];
  }

  /** A real path. False for a module that is left empty, and undefined for one of Node's or one that is not found. */
  find(from: Importer, specifier: string, style: ImportStyle): string | false | undefined {
    const mapped = this.mapped(from, specifier, style);
    if (mapped && from.realms.includes('node')) this.forBrowsers.add(mapped);
    const found =
      mapped !== undefined && !from.realms.includes('node') ? mapped : this.unmapped(from, specifier, style);
    // The resolver keeps a query or a fragment, which is no part of the file's name.
    return (
      found && (!/[?#]/.test(found) || AS_DATA.test(found) || statOf(found) ? found : found.replace(/[?#][^/\\]*$/, ''))
    );
  }

  isVirtual(importer: string, specifier: string): boolean {
    return this.context.toolchains.of(importer).tools.some(({ virtual }) => virtual?.test(specifier));
  }

  /** Undefined unless a `browser` map changes the target. */
  private mapped(from: Importer, specifier: string, style: ImportStyle): string | false | undefined {
    const folder = path.dirname(from.path);
    const map = from.realms.some((realm) => realm !== 'node') && this.context.manifests.nearest(folder)?.fields.browser;
    if (typeof map !== 'object' || !map || !(isRelative(specifier) || Object.hasOwn(map, specifier))) return undefined;
    const found = this.locators.browser.mappedSource(folder, specifier, style);
    return found === this.locators.node.source(folder, specifier, style) ? undefined : found;
  }

  private unmapped(from: Importer, specifier: string, style: ImportStyle): string | undefined {
    const locator = this.locatorFor(from);
    const folder = path.dirname(from.path);
    if (isRelative(specifier)) return locator.source(folder, specifier, style);
    const { tools, aliases, folder: top } = this.context.toolchains.of(from.path);
    const under = (list: readonly Alias[]): string | undefined =>
      expandAliases(specifier, list)
        .map((target) => locator.source(folder, `./${path.relative(folder, target)}`, style))
        .find(Boolean);
    const byTools = (): string | undefined => under(aliases) ?? locator.configuredSource(folder, specifier, style);
    const set = installedFolderOf(from.path) === installedFolderOf(top) ? under(this.configured) : undefined;
    if (set) return set;
    // Node knows no aliases, so they can only be meant where it finds nothing.
    const isNodes = from.realms.every((realm) => realm === 'node') && !tools.some(({ serverFiles }) => serverFiles);
    if (isBuiltin(specifier) || specifier.startsWith('node:')) {
      const own = from.realms.includes('node') || specifier.startsWith('node:') ? undefined : byTools();
      return own && !installedFolderOf(own) ? own : undefined;
    }
    const installed = (): string | undefined => locator.source(folder, specifier, style);
    const found = isNodes ? (installed() ?? byTools()) : (byTools() ?? installed());
    if (found) return found;
    // To a browser and to Vite, a path from the root starts at the top of the site.
    if (specifier.startsWith('/')) return isNodes ? undefined : under([{ name: '/', target: top }]);
    const name = packageNameIn(specifier);
    const workspace = this.workspaces.get(name);
    return workspace && locator.workspaceSource(workspace, specifier, specifier.slice(name.length), style);
  }
}
