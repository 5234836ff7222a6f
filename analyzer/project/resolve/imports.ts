// Decides what an import is to the analysis: a file to read, a declaration to trust, or something unknown.
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { SourceBudget } from './budget.js';
import { isTestName } from '../discover/classify.js';
import { type ModuleGraph, type Reach, Standing } from './graph.js';
import { isRelative, Locator } from './locate.js';
import { couldBeNamedBy } from './guess.js';
import { dependsOn, type Manifests } from '../discover/manifest.js';
import type { Environment, ImportStyle, Resolution, SourceFile } from '../model.js';
import {
  installedFolderOf,
  isInside,
  isTypeScript,
  NEIGHBOUR,
  relativeName,
  SOURCE_EXTENSIONS,
  statOf,
} from '../paths.js';
import { readSource } from '../source/read.js';
import type { Selection } from '../discover/select.js';
import { foldMinified, someOf } from '../wording.js';

const ASSET =
  /\.(?:css|s[ac]ss|less|styl|svg|png|jpe?g|gif|webp|avif|ico|bmp|woff2?|ttf|otf|eot|mp[34]|wav|ogg|webm|html|txt|md)$|\?(?:raw|url|inline)$/i;
const NOT_JAVASCRIPT = /\.(?:node|wasm|vue|svelte|astro|coffee|mdx|ya?ml|graphql|gql|hbs|pug)$/;

const ANY_IMPORT = /(?:\bfrom|\bimport\s*\(?|\brequire\s*\()\s*['"]([^'"\n]+)['"]/g;

interface ImportContext {
  cwd: string;
  environment: Environment;
  selection: Selection;
  manifests: Manifests;
  graph: ModuleGraph;
  loaded: ReadonlyMap<string, SourceFile>;
  load(file: string): SourceFile;
}

export class Imports {
  private readonly locator: Locator;
  private readonly selected: Set<string>;
  private readonly workspaces = new Map<unknown, string>();
  private readonly budget: SourceBudget;
  private readonly notInstalled = new Set<string>();
  private readonly notFound = new Set<string>();
  private readonly neighbours: Set<string>;
  /** For each import that was not resolved, a test of the files that it could name. */
  private readonly guesses = new Map<string, (file: string) => boolean>();
  private neighbourImports: Set<string> | undefined;

  constructor(private readonly context: ImportContext) {
    const { named, found, usage, packages } = context.selection;
    this.locator = new Locator(context.environment);
    this.budget = new SourceBudget(context.cwd, context.manifests, this.locator);
    this.neighbours = new Set(context.selection.neighbours);
    this.selected = new Set([...named, ...found, ...usage]);
    for (const folder of packages) this.workspaces.set(context.manifests.nearest(folder)?.fields.name, folder);
  }

  resolve(from: SourceFile, specifier: string, style: ImportStyle): Resolution {
    if (isBuiltin(specifier) || specifier.startsWith('node:')) {
      return { kind: 'builtin', name: specifier.replace(/^node:/, '') };
    }
    const isBare = !isRelative(specifier) && !path.isAbsolute(specifier);
    const packageName = packageNameIn(specifier);
    const target = this.locate(from.path, specifier, style);
    if (ASSET.test(target ?? specifier)) return { kind: 'asset' };
    const reach = target === undefined ? 'dependency' : this.reachOf(from, target, isBare);
    if (isBare && reach === 'dependency' && !target?.endsWith('.json')) {
      const declarations = this.locator.declarations(from.path, specifier, style);
      if (declarations) return { kind: 'declared', path: declarations, specifier, source: target };
    }
    if (target === undefined) {
      if (from.role === 'own') this.noteUnresolved(from.path, specifier);
      if (!isBare && from.role === 'own') this.notFound.add(`${specifier} in ${from.name}`);
      if (!isBare || !/^[@\w][\w./-]*$/.test(packageName)) return missing(`${specifier} was not found`);
      if (from.role === 'own') this.notInstalled.add(packageName);
      return missing(`${specifier} is not installed`);
    }
    if (NEIGHBOUR.test(target) && !installedFolderOf(target)) this.neighbours.add(target);
    if (isTypeScript(target)) return { kind: 'declared', path: target };
    if (NOT_JAVASCRIPT.test(target)) return missing(`${specifier} is not JavaScript`);
    const { graph, loaded, load } = this.context;
    if (!loaded.has(target) && graph.passedOn(from, reach) === Standing.Dependency) {
      // Test frameworks are large, and say nothing about the project's signatures.
      if (from.role === 'usage') return missing(`${specifier} is imported only by usage`);
      if (!this.budget.admits(target, (file) => loaded.has(file)))
        return missing(`${specifier} has no declarations, and is too large or minified`);
    }
    const file = load(target);
    graph.link(from, file, reach);
    if (style === 'amd') graph.givenToLoader.add(file);
    return { kind: 'file', file };
  }

  /** The files that code in other languages imports. Its calls are not seen. Ask once every import is resolved. */
  importedByNeighbours(): Set<string> {
    if (this.neighbourImports) return this.neighbourImports;
    const imported = new Set<string>();
    for (const neighbour of this.neighbours) {
      if (isTestName(relativeName(this.context.cwd, neighbour))) continue;
      for (const [, specifier] of readSource(neighbour).text.matchAll(ANY_IMPORT)) {
        const target = this.locate(neighbour, specifier, 'import');
        if (!target && !isBuiltin(specifier)) this.noteUnresolved(neighbour, specifier);
        if (target && !installedFolderOf(target)) (NEIGHBOUR.test(target) ? this.neighbours : imported).add(target);
      }
    }
    return (this.neighbourImports = imported);
  }

  /** Whether an import that was not resolved could name a file. Ask once every import is resolved. */
  mayBeImportedUnseen({ path: file }: SourceFile): boolean {
    this.importedByNeighbours();
    for (const couldName of this.guesses.values()) if (couldName(file)) return true;
    return false;
  }

  notices(): string[] {
    const notice = (names: Set<string>, what: string): string[] =>
      names.size > 0 ? [`${what}, so their values are unknown: ${someOf(foldMinified([...names].sort()), 5)}.`] : [];
    return [
      ...notice(this.notInstalled, 'Some packages are not installed'),
      ...notice(this.notFound, 'Some imported files do not exist'),
      ...notice(this.budget.refused, 'Some imports have no declarations and are too large or minified'),
    ];
  }

  private noteUnresolved(importer: string, specifier: string): void {
    const name = packageNameIn(specifier);
    if (this.context.manifests.around(importer).some((manifest) => dependsOn(manifest, name))) return;
    const key = isRelative(specifier) ? path.resolve(importer, '..', specifier) : specifier;
    if (!this.guesses.has(key)) this.guesses.set(key, couldBeNamedBy(specifier, importer));
  }

  private locate(importer: string, specifier: string, style: ImportStyle): string | undefined {
    const packageName = packageNameIn(specifier);
    const workspace = this.workspaces.get(packageName);
    const found =
      this.locator.source(path.dirname(importer), specifier, style) ??
      (workspace && this.locator.workspaceSource(workspace, specifier, specifier.slice(packageName.length), style));
    // The resolver keeps a query or a fragment, which is no part of the file's name.
    return (
      found && (!/[?#]/.test(found) || ASSET.test(found) || statOf(found) ? found : found.replace(/[?#][^/\\]*$/, ''))
    );
  }

  private reachOf(from: SourceFile, target: string, isBare: boolean): Reach {
    if (this.selected.has(target)) return 'project';
    const { manifests, selection } = this.context;
    const installed = installedFolderOf(target);
    if (installed !== undefined && installed !== installedFolderOf(from.path)) return 'dependency';
    if (isBare && manifests.packageOf(target) !== manifests.packageOf(from.path)) return 'dependency';
    const wasPassedOver =
      SOURCE_EXTENSIONS.includes(path.extname(target)) && selection.folders.some((folder) => isInside(folder, target));
    return wasPassedOver ? 'left-out' : 'project';
  }
}

function packageNameIn(specifier: string): string {
  return /^(?:@[^/]+\/)?[^/]*/.exec(specifier)![0];
}

function missing(reason: string): Resolution {
  return { kind: 'missing', reason };
}
