// The module graph: which file imports which, and the role that this gives each.
import { type Graph, newGraph } from '../graphs.js';
import type { FileRole, SourceFile } from '../model.js';

/** Why a file is in the analysis, from the weakest reason to the strongest. A file passes its standing on to its imports. */
export enum Standing {
  Dependency,
  Usage,
  /** In a folder that the user named. */
  Found,
  Named,
}

/** How far an import passes standing on: fully, only from a file that the user named, or not at all. */
export type Reach = 'project' | 'left-out' | 'dependency';

const ROLES: Record<Standing, FileRole> = {
  [Standing.Dependency]: 'dependency',
  [Standing.Usage]: 'usage',
  [Standing.Found]: 'own',
  [Standing.Named]: 'own',
};

export class ModuleGraph {
  /** An AMD loader runs these when it chooses, and passes on what they export. */
  readonly givenToLoader = new Set<SourceFile>();
  private readonly standings = new Map<SourceFile, Standing>();
  /** Its nodes are named by the files' ids. */
  private imports: Graph<{ file: SourceFile }, { reach: Reach }> | undefined;

  /** The standing that an import from `from` would give. */
  passedOn(from: SourceFile, reach: Reach): Standing {
    const standing = this.standings.get(from) ?? Standing.Dependency;
    return reach === 'project' || (reach === 'left-out' && standing === Standing.Named)
      ? standing
      : Standing.Dependency;
  }

  raise(file: SourceFile, standing: Standing): void {
    const pending: [SourceFile, Standing][] = [[file, standing]];
    for (const [next, offered] of pending) {
      if (offered <= (this.standings.get(next) ?? -1)) continue;
      this.standings.set(next, offered);
      next.role = ROLES[offered];
      for (const [target, reach] of this.importsOf(next)) pending.push([target, this.passedOn(next, reach)]);
    }
  }

  link(from: SourceFile, to: SourceFile, reach: Reach): void {
    this.imports ??= newGraph();
    for (const file of [from, to]) this.imports.mergeNode(file.id, { file });
    this.imports.mergeEdge(from.id, to.id, { reach });
    this.raise(to, this.passedOn(from, reach));
  }

  importsOf({ id }: SourceFile): [SourceFile, Reach][] {
    if (!this.imports?.hasNode(id)) return [];
    return this.imports.mapOutEdges(id, (_, { reach }, __, ___, ____, { file }) => [file, reach]);
  }

  importersOf({ id }: SourceFile): SourceFile[] {
    return this.imports?.hasNode(id) ? this.imports.mapInNeighbors(id, (_, { file }) => file) : [];
  }

  /** The candidates that no own file imports, and those in cycles that neither these nor `entries` lead to. */
  roots(candidates: readonly SourceFile[], entries: readonly SourceFile[]): SourceFile[] {
    const isImported = (file: SourceFile): boolean =>
      this.importersOf(file).some((from) => from.role === 'own' && from !== file);
    const unimported = new Set(candidates.filter((file) => !isImported(file)));
    const reached = new Set([...entries, ...unimported]);
    for (const file of reached) for (const [target] of this.importsOf(file)) reached.add(target);
    return candidates.filter((file) => unimported.has(file) || !reached.has(file));
  }
}
