// Opens a project: chooses its files and where they run, and resolves imports as the lowering meets them.
import fs from 'node:fs';
import path from 'node:path';
import { type Placement, Placements } from './discover/environment.js';
import { importedAmong, presumeFormat, type Loading } from './discover/format.js';
import { globalsImpliedBy, globalsOfBuild, globalsOfComponent } from './discover/globals.js';
import { Manifests } from './discover/manifest.js';
import { type Selection, selectFiles } from './discover/select.js';
import { Toolchains } from './discover/toolchains.js';
import { UserError } from './errors.js';
import type {
  Embedding,
  Entries,
  Environment,
  Gap,
  ImportStyle,
  Page,
  Project,
  Realm,
  Resolution,
  SourceFile,
} from './model.js';
import type { ProjectOptions } from './options.js';
import { globMatcher, relativeName, statOf } from './paths.js';
import { findEntries } from './resolve/entries.js';
import { ModuleGraph, Standing } from './resolve/graph.js';
import { Imports } from './resolve/imports.js';
import { pageOf } from './resolve/pages.js';
import { describeRealms, mainEnvironment, settleRealms } from './resolve/realms.js';
import { componentScripts, markupKindOf } from './source/markup.js';
import { newReader, type ReadSource } from './source/read.js';

/** Finds and reads the files that the paths name. The rest come as `resolve` meets them, which can also raise a role. */
export const openProject = (options: ProjectOptions): Project => new OpenProject(options);

class OpenProject implements Project {
  readonly cwd: string;
  readonly files: SourceFile[] = [];
  readonly extraGlobals: Set<string>;
  readonly ambientGlobals: ReadonlyMap<string, string>;
  readonly hasUnreadScripts: boolean;
  readonly observed: Project['observed'];
  environment: Environment;
  realms: readonly Realm[] = [];
  pages: readonly Page[] = [];
  gaps: readonly Gap[] = [];

  /** All reading of the project's text goes through this. */
  private readonly read: ReadSource;
  private readonly remarks: string[] = [];
  private readonly loaded = new Map<string, SourceFile>();
  private readonly graph = new ModuleGraph();
  private readonly placed = new Map<SourceFile, Placement | undefined>();
  private readonly manifests: Manifests;
  private readonly toolchains: Toolchains;
  private readonly selection: Selection;
  private readonly placements: Placements;
  private readonly imports: Imports;

  constructor(private readonly options: ProjectOptions) {
    this.read = newReader(options.unsaved);
    const { read, graph, loaded, remarks: notices } = this;
    const cwd = (this.cwd = realFolder(options.cwd ?? process.cwd()));
    const manifests = (this.manifests = new Manifests(cwd, notices));
    const toolchains = (this.toolchains = new Toolchains(cwd, manifests, read));
    const context = { cwd, manifests, toolchains, notices, read };
    const selection = (this.selection = selectFiles(options, context));
    const sources = [...selection.named, ...selection.found];
    this.placements = new Placements(options, selection, context);
    const { names, ambient } = toolchains.globalsAround(sources, selection.declarations);
    this.extraGlobals = new Set([...(options.globals ?? []), ...names]);
    this.ambientGlobals = ambient;
    this.observed = options.observed;
    this.hasUnreadScripts = selection.hasUnreadScripts;

    const loadingOf = this.loadings(sources);
    for (const target of selection.named) this.select(target, Standing.Named, loadingOf);
    for (const target of selection.found) this.select(target, Standing.Found, loadingOf);
    const environment = (this.environment = mainEnvironment(this.files));
    for (const target of selection.usage) graph.raise(this.load(target, [environment]), Standing.Usage);
    const load = (target: string, importer: SourceFile): SourceFile => this.load(target, importer.realms);
    this.imports = new Imports({ ...context, options, environment, selection, graph, loaded, load });
  }

  get notices(): string[] {
    const guessed = this.options.env ? [] : [describeRealms(this.files)];
    return [...guessed, ...this.remarks];
  }

  get summarized(): Project['summarized'] {
    return this.imports.budget.summarized;
  }

  resolve(from: SourceFile, specifier: string, style: ImportStyle): Resolution {
    return this.imports.resolve(from, specifier, style);
  }

  importsNamesFor(file: SourceFile): boolean {
    return this.toolchains.of(file.path).tools.some(({ importsNames }) => importsNames);
  }

  finish(): Entries {
    const { files, options, selection, manifests, graph, imports, cwd } = this;
    settleRealms(files, this.placed, graph);
    this.environment = mainEnvironment(files);
    this.realms = [...new Set(files.flatMap(({ realms }) => realms))];
    const filesAt = (target: string): SourceFile[] =>
      markupKindOf(target) ? files.filter((file) => file.path === target) : [this.loaded.get(target) ?? []].flat();
    this.pages = selection.pages.map((outline) => pageOf(outline, relativeName(cwd, outline.path), filesAt));
    this.giveGlobals();
    const entries = findEntries(files, { options, selection, manifests, graph, imports, pages: this.pages });
    const templates = selection.pages.filter(({ scripts }) => scripts.some(({ address, range }) => !address && !range));
    this.gaps = imports.gaps.all([...imports.neighbours, ...templates.map((page) => page.path)]);
    return entries;
  }

  private giveGlobals(): void {
    const give = (file: SourceFile, names: readonly string[]): void => names.forEach((name) => file.globals.add(name));
    for (const file of this.files)
      give(file, [...globalsOfBuild(file, this.toolchains.of(file.path)), ...globalsOfComponent(file)]);
    for (const { scripts, ids } of this.pages) for (const file of scripts) give(file, ids);
    for (const { files: globs, globals } of this.options.overrides ?? []) {
      const applies = globals && globMatcher(globs, this.options.below);
      for (const file of this.files) if (applies?.(file.name)) give(file, globals!);
    }
  }

  /** How each source would be loaded if it runs in a browser. */
  private loadings(sources: readonly string[]): (target: string) => Loading {
    const tags = this.selection.pages.flatMap(({ scripts }) => scripts);
    const byTag = new Map<string | undefined, Loading>(
      tags.map(({ file, isModule }) => [file, isModule ? 'module tag' : 'tag']),
    );
    let isImported: ((target: string) => boolean) | undefined;
    return (target) => {
      isImported ??= importedAmong(sources, (source) => this.read(source).text);
      return isImported(target) ? 'import' : (byTag.get(target) ?? 'unknown');
    };
  }

  private select(target: string, standing: Standing, loadingOf: (target: string) => Loading): void {
    const page = markupKindOf(target) === 'html' && this.selection.pages.find((outline) => outline.path === target);
    if (!page) return this.graph.raise(this.load(target, [], loadingOf), standing);
    // Each script of a page runs by itself, whatever becomes of the others.
    for (const { range, isModule } of page.scripts) {
      if (!range) continue;
      const file = this.add(target, [], { kind: 'html', scripts: [{ range, perInstance: false }] });
      file.format = isModule ? 'esm' : 'script';
      this.graph.raise(file, standing);
    }
  }

  private load(target: string, realms: readonly Realm[], loadingOf?: (target: string) => Loading): SourceFile {
    const known = this.loaded.get(target);
    if (known) return known;
    const kind = markupKindOf(target);
    const scripts = (kind === 'vue' || kind === 'svelte') && componentScripts(this.read(target).text, kind);
    const file = this.add(target, realms, scripts ? { kind, scripts } : undefined);
    const loading = loadingOf && !file.realms.includes('node') ? loadingOf(target) : 'import';
    if (!scripts) file.format = presumeFormat(target, file.text, this.manifests.nearest(path.dirname(target)), loading);
    return file;
  }

  private add(target: string, importers: readonly Realm[], embedded: Embedding | undefined): SourceFile {
    const name = relativeName(this.cwd, target);
    const placement = this.placements.of(target);
    const file: SourceFile = {
      ...this.read(target),
      id: this.files.length,
      path: target,
      name,
      embedded,
      format: 'esm',
      role: 'dependency',
      realms: placement?.start ?? importers,
      globals: new Set(),
    };
    this.files.push(file);
    this.loaded.set(target, file);
    this.placed.set(file, placement);
    for (const global of globalsImpliedBy(name, file.text)) this.extraGlobals.add(global);
    return file;
  }
}

function realFolder(folder: string): string {
  if (!statOf(folder)?.isDirectory()) throw new UserError(`Cannot find the folder ${folder}.`);
  return fs.realpathSync.native(folder);
}
