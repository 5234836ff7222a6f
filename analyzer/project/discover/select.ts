// From the paths that the user gave to the files that the analysis starts with.
import fs from 'node:fs';
import path from 'node:path';
import { classify, type FileClass, sourceNameOf } from './classify.js';
import { UserError } from '../errors.js';
import { commandsOf, exportedBy, type Manifest, type Manifests } from './manifest.js';
import type { ProjectOptions } from '../options.js';
import {
  globBases,
  globMatcher,
  installedFolderOf,
  isGlob,
  isInside,
  locatePath,
  relativeName,
  SOURCE_EXTENSIONS,
  statOf,
} from '../paths.js';
import { outlinePage, type PageOutline } from './pages.js';
import { componentScripts, markupKindOf } from '../source/markup.js';
import type { ReadSource } from '../source/read.js';
import { walk } from './walk.js';
import { count, foldMinified, someOf } from '../wording.js';

/** All are real paths, in order. */
export interface Selection {
  named: string[];
  folders: string[];
  /** The sources in the folders. */
  found: string[];
  usage: string[];
  /** The files in the folders that are in other languages. */
  neighbours: string[];
  pages: PageOutline[];
  /** The `.d.ts` files in the folders. */
  declarations: string[];
  hasUnreadScripts: boolean;
  /** The folders below the named ones that have a package.json. */
  packages: string[];
}

export interface SelectionContext {
  cwd: string;
  manifests: Manifests;
  notices: string[];
  read: ReadSource;
}

/** What one folder gives. */
type Part = Pick<Selection, 'neighbours' | 'declarations' | 'hasUnreadScripts' | 'packages'> & {
  sources: string[];
  tests: string[];
};

type Classes = Record<FileClass, string[]>;

export function selectFiles(options: ProjectOptions, context: SelectionContext): Selection {
  const written = options.paths?.length ? options.paths : ['.'];
  const targets = sorted(written.flatMap((target) => expand(target, context.cwd)));
  const folders = targets.filter((target) => statOf(target)?.isDirectory());
  const direct = sortMarkup(
    targets.filter((target) => !folders.includes(target)),
    context,
  );
  const named = sorted([...direct.sources, ...scriptsOf(direct.pages, context)]);
  if (direct.neighbours.length > 0 && named.length + folders.length === 0)
    throw new UserError(`The script of ${relativeName(context.cwd, direct.neighbours[0])} is not JavaScript.`);
  const parts = folders.map((folder) => selectInFolder(folder, options, context));
  const usage = matchUsage(options.usage ?? [], context);
  const inFolders = sorted(parts.flatMap((part) => part.sources));
  const listed = sortMarkup(
    inFolders.filter((file) => !usage.has(file) && !targets.includes(file)),
    context,
  );
  const found = sorted([
    ...listed.sources,
    ...direct.sources.filter((file) => inFolders.includes(file) && !usage.has(file)),
  ]);
  if (named.length + found.length === 0) {
    const places = written.map((target) => (target === '.' ? 'the current folder' : target)).join(', ');
    const filtered =
      (options.include ?? options.exclude) ? ' that include and exclude in softtype.config.json allow' : '';
    throw new UserError(`Found no JavaScript files in ${places}${filtered}.`);
  }
  for (const glob of options.entries ?? []) {
    const isMatch = globMatcher([glob]);
    if (written.includes('.') && !options.below && !found.some((file) => isMatch(relativeName(context.cwd, file))))
      context.notices.push(`No source matches ${glob} in the entries of softtype.config.json.`);
  }
  return {
    named,
    folders,
    found,
    usage: sorted([...usage, ...parts.flatMap((part) => part.tests)]).filter((file) => !markupKindOf(file)),
    neighbours: sorted([direct, listed, ...parts].flatMap((part) => part.neighbours)),
    pages: [...direct.pages, ...listed.pages],
    declarations: parts.flatMap((part) => part.declarations),
    hasUnreadScripts: parts.some((part) => part.hasUnreadScripts),
    packages: sorted(parts.flatMap((part) => part.packages)),
  };
}

/** A page is a source if it has scripts inside it, and a component if its scripts are JavaScript. */
function sortMarkup(
  files: string[],
  { read }: SelectionContext,
): Pick<Part, 'sources' | 'neighbours'> & { pages: PageOutline[] } {
  const [sources, neighbours, pages]: [string[], string[], PageOutline[]] = [[], [], []];
  for (const file of files) {
    const kind = markupKindOf(file);
    if (kind === 'html') pages.push(outlinePage(file, read(file).text));
    if (kind !== 'html') (!kind || componentScripts(read(file).text, kind) ? sources : neighbours).push(file);
    else if (pages.at(-1)!.scripts.some(({ range }) => range)) sources.push(file);
  }
  return { sources, neighbours, pages };
}

/** The files that people wrote among those that some pages load. */
function scriptsOf(pages: PageOutline[], { cwd, read }: SelectionContext): string[] {
  return pages
    .flatMap(({ scripts }) => scripts.flatMap(({ file }) => file ?? []))
    .filter((file) => SOURCE_EXTENSIONS.includes(path.extname(file)) && !installedFolderOf(file))
    .filter((file) => classify(relativeName(cwd, file), read(file).text) === 'source');
}

/** A shell on Windows leaves a glob as it is, and so do quotes. */
function expand(target: string, cwd: string): string[] {
  if (statOf(path.resolve(cwd, target)) || !isGlob(target)) return [locatePath(target, cwd)];
  const files = filesMatching(target, cwd);
  if (files.length === 0) throw new UserError(`No JavaScript file matches ${target}.`);
  return files;
}

function filesMatching(glob: string, cwd: string): string[] {
  const [base] = globBases(cwd, [glob]);
  const isMatch = globMatcher([glob]);
  const files = statOf(base)?.isDirectory()
    ? walk(base, { gitignore: false }).files.filter((file) => isMatch(relativeName(cwd, file)) || isMatch(file))
    : [base].filter((file) => statOf(file)?.isFile());
  return files.map((file) => fs.realpathSync.native(file));
}

function selectInFolder(folder: string, options: ProjectOptions, context: SelectionContext): Part {
  const { cwd, manifests, notices } = context;
  const nameOf = (file: string): string => relativeName(cwd, file);
  let listing = walk(folder, { gitignore: !options.include });
  if (listing.files.length === 0 && listing.ignored.length > 0) listing = walk(folder, { gitignore: false });
  for (const { folder: closed, cause } of listing.unreadable) notices.push(`Cannot read ${nameOf(closed)}: ${cause}.`);

  const isExcluded = globMatcher(options.exclude ?? [], options.below);
  const isIncluded = options.include && globMatcher(options.include, options.below);
  const byPackage = new Map<Manifest | undefined, Classes>();
  for (const file of sorted([...listing.files, ...bareCommands(listing.packages, context)])) {
    if (isExcluded(nameOf(file))) continue;
    const manifest = manifests.packageOf(file);
    const base = manifest && isInside(folder, manifest.folder) ? manifest.folder : folder;
    const [name, { text }] = [relativeName(base, file), context.read(file)];
    const original = sourceNameOf(name, text);
    const found = original && statOf(path.join(base, original)) ? 'built' : classify(name, text);
    if (isIncluded && !isIncluded(nameOf(file)) && found !== 'test') continue;
    if (markupKindOf(file) && found !== 'source' && (found === 'test' || !isIncluded)) continue;
    if (!byPackage.has(manifest)) byPackage.set(manifest, { source: [], test: [], built: [], minified: [] });
    // A test's fixtures may have package.json files of their own.
    const isFixture = classify(relativeName(folder, path.join(base, 'index.js')), '') === 'test';
    byPackage.get(manifest)![isFixture ? 'test' : isIncluded && found !== 'test' ? 'source' : found].push(file);
  }
  for (const [manifest, classes] of byPackage) adoptBuildOutput(classes, manifest, context);

  const all = (name: FileClass): string[] => [...byPackage.values()].flatMap((classes) => classes[name]);
  const leftOut = (what: string, files: string[]): void => {
    if (files.length > 0)
      notices.push(
        `Left out as ${what}: ${someOf(foldMinified(outline(files.map(nameOf), all('source').map(nameOf))))}.`,
      );
  };
  leftOut('built or minified', [...all('built'), ...all('minified')]);
  leftOut('ignored by git', listing.ignored);
  const [sources, tests] = all('source').length > 0 ? [all('source'), all('test')] : [all('test'), []];
  if (tests.length > 0) notices.push(`Read ${count(tests.length, 'test file')} as usage only.`);
  const hasUnreadScripts = listing.hasTemplates || all('built').length + all('minified').length > 0;
  return { ...listing, sources, tests, hasUnreadScripts };
}

/** The commands of packages that have no extension to be found by. */
function bareCommands(packages: string[], { manifests, read }: SelectionContext): string[] {
  return packages
    .flatMap((folder) => commandsOf(manifests.nearest(folder) ?? { folder, fields: {} }))
    .filter((file) => path.extname(file) === '' && statOf(file)?.isFile() && /^#!.*\bnode\b/.test(read(file).text))
    .map((file) => fs.realpathSync.native(file));
}

/** Build output is the source when it is all that a package has, a launcher or a configuration file aside. */
function adoptBuildOutput(classes: Classes, manifest: Manifest | undefined, { read }: SelectionContext): void {
  const size = (files: string[]): number =>
    files.reduce((total, file) => total + (markupKindOf(file) === 'html' ? 0 : read(file).text.length), 0);
  const isExported = manifest ? exportedBy(manifest) : (): boolean => false;
  for (const name of ['built', 'minified'] as const) {
    const outweighs = classes[name].some(isExported) && size(classes.source) * 50 < size(classes[name]);
    if (classes.source.some((file) => markupKindOf(file) !== 'html' || !manifest) && !outweighs) continue;
    classes.source = [...classes.source, ...classes[name]];
    classes[name] = [];
  }
}

/** Names each file by its outermost folder that has nothing kept in it. */
export function outline(names: string[], kept: string[]): string[] {
  const foldersOf = (name: string): string[] => [...name.matchAll(/\//g)].map(({ index }) => name.slice(0, index + 1));
  const keptFolders = new Set(kept.flatMap(foldersOf));
  return sorted(names.map((name) => foldersOf(name).find((folder) => !keptFolders.has(folder)) ?? name));
}

function matchUsage(globs: readonly string[], { cwd, notices }: SelectionContext): Set<string> {
  const matches = new Set<string>();
  for (const glob of globs) {
    const files = filesMatching(glob, cwd);
    if (files.length === 0) notices.push(`No file matches the usage pattern ${glob}.`);
    for (const file of files) matches.add(file);
  }
  return matches;
}

function sorted(items: string[]): string[] {
  return [...new Set(items)].sort();
}
