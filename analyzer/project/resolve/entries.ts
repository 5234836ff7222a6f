// Which files can be loaded first, and which of those any caller may use.
import type { ModuleGraph } from './graph.js';
import type { Imports } from './imports.js';
import { allowsDeepImports, commandsOf, exportedBy, type Manifest, type Manifests } from '../discover/manifest.js';
import type { Entries, Page, SourceFile } from '../model.js';
import type { ProjectOptions } from '../options.js';
import { globMatcher } from '../paths.js';
import type { Selection } from '../discover/select.js';

interface EntryContext {
  options: ProjectOptions;
  selection: Selection;
  manifests: Manifests;
  graph: ModuleGraph;
  imports: Imports;
  pages: readonly Page[];
}

export function findEntries(
  files: readonly SourceFile[],
  { options, selection, manifests, graph, imports, pages }: EntryContext,
): Entries {
  const own = files.filter((file) => file.role === 'own');
  const named = new Set([...selection.named, ...imports.importedByNeighbours()]);
  const found = new Set(selection.found);
  const inFolders = own.filter((file) => found.has(file.path));
  const exposed = new Set(own.filter((file) => named.has(file.path) || graph.givenToLoader.has(file)));
  const inOpenPages = new Set(
    pages.flatMap((page) => (page.hasHandlers || page.unread.length > 0 ? page.scripts : [])),
  );
  // A framework calls a component, and the markup of a page may call its scripts.
  const isCalledByMarkup = (file: SourceFile): boolean =>
    file.format === 'script' ? inOpenPages.has(file) : file.embedded !== undefined;
  const usedUnseen = own.filter((file) => isCalledByMarkup(file) || imports.mayBeImportedUnseen(file));
  const inPages = new Set(pages.flatMap(({ scripts }) => scripts));
  const loadable = new Set(inPages);
  /** Files that a list of public files leaves out. Any other that nothing imports must be there for outsiders. */
  const hidden = new Set<SourceFile>();

  const isListed = options.entries && globMatcher(options.entries, options.below);
  for (const [manifest, members] of groupByPackage(inFolders, manifests)) {
    const isExported = manifest && exportedBy(manifest);
    const listed = members.filter((file) => (isListed ? isListed(file.name) : isExported?.(file.path)));
    const commands = manifest ? commandsOf(manifest) : [];
    const isComplete = isListed || (manifest?.fields.exports !== undefined && listed.length > 0);
    for (const file of listed) exposed.add(file);
    for (const file of members) {
      if (commands.includes(file.path)) loadable.add(file);
      if (isComplete) hidden.add(file);
    }
  }
  for (const file of usedUnseen) exposed.add(file);
  if (options.deepImports) {
    for (const [manifest, members] of groupByPackage(own, manifests)) {
      if (manifest && allowsDeepImports(manifest)) for (const file of members) exposed.add(file);
    }
  }
  for (const file of graph.roots(inFolders, [...exposed, ...loadable]))
    (hidden.has(file) ? loadable : exposed).add(file);
  return {
    entries: [...new Set([...inPages, ...own.filter((file) => exposed.has(file) || loadable.has(file))])],
    publicFiles: own.filter((file) => exposed.has(file)),
    usedUnseen,
  };
}

function groupByPackage(files: readonly SourceFile[], manifests: Manifests): Map<Manifest | undefined, SourceFile[]> {
  const groups = new Map<Manifest | undefined, SourceFile[]>();
  for (const file of files) {
    const manifest = manifests.packageOf(file.path);
    if (!groups.has(manifest)) groups.set(manifest, []);
    groups.get(manifest)!.push(file);
  }
  return groups;
}
