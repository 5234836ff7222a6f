// Decides what an import is to the analysis: a file to read, a declaration to trust, or something unknown.
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { SourceBudget } from './budget.js';
import { isTestName } from '../discover/classify.js';
import { type ModuleGraph, type Reach, Standing } from './graph.js';
import { isRelative } from './locate.js';
import { AS_DATA, packageNameIn, type SearchContext, TargetSearch } from './targets.js';
import { Gaps } from './gaps.js';
import { shippedDeclarations } from './shipped.js';
import { couldBeNamedBy } from './guess.js';
import { dependsOn } from '../discover/manifest.js';
import type { Environment, Gap, ImportStyle, Resolution, SourceFile } from '../model.js';
import { installedFolderOf, isInside, isTypeScript, NEIGHBOUR, relativeName, SOURCE_EXTENSIONS } from '../paths.js';
import { componentScripts, markupKindOf } from '../source/markup.js';
import type { ReadSource } from '../source/read.js';

const ASSET =
  /\.(?:css|s[ac]ss|less|styl|svg|png|jpe?g|gif|webp|avif|ico|bmp|woff2?|ttf|otf|eot|mp[34]|wav|ogg|webm|html|txt|md)$/i;
const NOT_JAVASCRIPT = /\.(?:node|wasm|astro|coffee|mdx|ya?ml|graphql|gql|hbs|pug)$/;

const ANY_IMPORT = /(?:\bfrom|\bimport\s*\(?|\brequire\s*\()\s*['"]([^'"\n]+)['"]/g;

/** A bundler's ways to import all that is below a folder. */
const FOLDER_IMPORT = /(?:\brequire\.context|\bimport\.meta\.glob\w*)\(\s*\[?\s*['"`]([^'"`*{]*)/g;

interface ImportContext extends SearchContext {
  environment: Environment;
  read: ReadSource;
  graph: ModuleGraph;
  loaded: ReadonlyMap<string, SourceFile>;
  load(file: string, importer: SourceFile): SourceFile;
}

export class Imports {
  private readonly search: TargetSearch;
  private readonly selected: Set<string>;
  readonly budget: SourceBudget;
  readonly gaps: Gaps;
  /** The files in other languages. */
  readonly neighbours: Set<string>;
  /** For each import that was not resolved, a test of the files that it could name. */
  private readonly guesses = new Map<string, (file: string) => boolean>();
  private readonly unseen = new Set<string>();
  private neighbourImports: Set<string> | undefined;

  constructor(private readonly context: ImportContext) {
    const { named, found, usage } = context.selection;
    this.search = new TargetSearch(context);
    this.budget = new SourceBudget(context.manifests, this.search.locators[context.environment], [...named, ...found]);
    this.gaps = new Gaps(context.cwd, context.manifests);
    this.neighbours = new Set(context.selection.neighbours);
    this.selected = new Set([...named, ...found, ...usage]);
  }

  resolve(from: SourceFile, specifier: string, style: ImportStyle): Resolution {
    const target = this.search.find(from, specifier, style);
    if (target === false) return { kind: 'asset' };
    if (target === undefined && (isBuiltin(specifier) || specifier.startsWith('node:')))
      return { kind: 'builtin', name: specifier.replace(/^node:/, '') };
    if (target === undefined && this.search.isVirtual(from.path, specifier))
      return missing(`a tool makes ${specifier}`);
    const isBare = !isRelative(specifier) && !path.isAbsolute(specifier);
    const packageName = packageNameIn(specifier);
    if (ASSET.test(target ?? specifier) || AS_DATA.test(target ?? specifier)) return { kind: 'asset' };
    const reach = target === undefined ? 'dependency' : this.reachOf(from, target, isBare);
    if (isBare && reach === 'dependency' && !target?.endsWith('.json')) {
      const declarations =
        this.search.locatorFor(from).declarations(from.path, specifier, style) ??
        shippedDeclarations(specifier, () => target && this.context.manifests.packageOf(target)?.fields.version);
      if (declarations) return { kind: 'declared', path: declarations, specifier, source: target };
    }
    if (target === undefined) {
      if (from.role === 'own') this.noteUnresolved(from.path, specifier);
      if (specifier.includes('!')) return missing(`a loader makes ${specifier}`);
      const isPackage = isBare && /^(?:@[\w.-]+\/)?\w[\w.-]*$/.test(packageName);
      const gap = isPackage ? this.gaps.notInstalled(from, packageName) : this.gaps.notFound(from, specifier);
      return missing(`${specifier} ${isPackage ? 'is not installed' : 'was not found'}`, gap);
    }
    const isNeighbour = this.isNeighbour(target);
    if (isNeighbour && !installedFolderOf(target)) this.neighbours.add(target);
    if (isTypeScript(target)) return { kind: 'declared', path: target };
    if (isNeighbour || NOT_JAVASCRIPT.test(target))
      return missing(
        `${specifier} is not JavaScript`,
        isNeighbour && !installedFolderOf(target) ? this.gaps.unread(target) : undefined,
      );
    const { graph, loaded, load } = this.context;
    if (!loaded.has(target) && graph.passedOn(from, reach) === Standing.Dependency) {
      // Test frameworks are large, and say nothing about the project's signatures.
      if (from.role === 'usage') return missing(`${specifier} is imported only by usage`);
      const isAdmitted = this.budget.admits(target, (file) => loaded.has(file));
      if (!isAdmitted && from.role === 'own' && !target.endsWith('.json') && this.budget.summarizes(target))
        return { kind: 'declared', path: target };
      if (!isAdmitted)
        return missing(
          `${specifier} has no declarations, and is too large or minified`,
          this.gaps.tooLarge(from, target, isBare ? packageName : undefined),
        );
    }
    const file = load(target, from);
    graph.link(from, file, reach);
    if (style === 'amd') graph.givenToLoader.add(file);
    // Such a `require` is a bundler's or a loader's, and the solver takes it for unknown code.
    if (style === 'require' && from.format !== 'commonjs' && !from.text.includes('createRequire'))
      this.unseen.add(target);
    return { kind: 'file', file };
  }

  /** The files that code in other languages imports. Its calls are not seen. Ask once every import is resolved. */
  importedByNeighbours(): Set<string> {
    if (this.neighbourImports) return this.neighbourImports;
    const imported = new Set<string>();
    for (const neighbour of this.neighbours) {
      if (isTestName(relativeName(this.context.cwd, neighbour))) continue;
      for (const [, specifier] of this.context.read(neighbour).text.matchAll(ANY_IMPORT)) {
        const target = this.search.find({ path: neighbour, realms: [this.context.environment] }, specifier, 'import');
        if (target === undefined && !isBuiltin(specifier)) this.noteUnresolved(neighbour, specifier);
        if (target && !installedFolderOf(target)) (this.isNeighbour(target) ? this.neighbours : imported).add(target);
      }
    }
    for (const file of this.context.loaded.values()) if (file.role === 'own') this.noteFolderImports(file);
    return (this.neighbourImports = imported);
  }

  /** Whether a file may be imported in a way that is not followed. Ask once every import is resolved. */
  mayBeImportedUnseen({ path: file }: SourceFile): boolean {
    this.importedByNeighbours();
    if (this.unseen.has(file) || this.search.forBrowsers.has(file)) return true;
    for (const couldName of this.guesses.values()) if (couldName(file)) return true;
    return false;
  }

  private isNeighbour(target: string): boolean {
    const kind = markupKindOf(target);
    if (this.context.loaded.has(target) || !NEIGHBOUR.test(target)) return false;
    return (
      !kind || kind === 'html' || !!installedFolderOf(target) || !componentScripts(this.context.read(target).text, kind)
    );
  }

  private noteFolderImports({ path: importer, text }: SourceFile): void {
    if (!text.includes('require.context') && !text.includes('import.meta.glob')) return;
    for (const [, written] of text.matchAll(FOLDER_IMPORT)) {
      const start = isRelative(written) ? path.resolve(importer, '..', written) : '';
      this.guesses.set(`below ${start}`, (file) => file !== importer && file.startsWith(start));
    }
  }

  private noteUnresolved(importer: string, specifier: string): void {
    const name = packageNameIn(specifier);
    if (this.context.manifests.around(importer).some((manifest) => dependsOn(manifest, name))) return;
    const key = isRelative(specifier) ? path.resolve(importer, '..', specifier) : specifier;
    if (!this.guesses.has(key)) this.guesses.set(key, couldBeNamedBy(specifier, importer));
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

function missing(reason: string, gap?: Gap): Resolution {
  return { kind: 'missing', reason, gap };
}
