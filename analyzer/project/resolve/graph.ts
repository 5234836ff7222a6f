// The module graph: which file imports which, and the role that this gives each.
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
  private readonly imports = new Map<SourceFile, Map<SourceFile, Reach>>();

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
      for (const [target, reach] of this.imports.get(next) ?? []) pending.push([target, this.passedOn(next, reach)]);
    }
  }

  link(from: SourceFile, to: SourceFile, reach: Reach): void {
    this.imports.set(from, (this.imports.get(from) ?? new Map<SourceFile, Reach>()).set(to, reach));
    this.raise(to, this.passedOn(from, reach));
  }

  /** The candidates that no own file imports, and those in cycles that neither these nor `entries` lead to. */
  roots(candidates: readonly SourceFile[], entries: readonly SourceFile[]): SourceFile[] {
    const imported = new Set<SourceFile>();
    for (const [from, targets] of this.imports) {
      if (from.role === 'own') for (const target of targets.keys()) if (target !== from) imported.add(target);
    }
    const reached = new Set([...entries, ...candidates.filter((file) => !imported.has(file))]);
    for (const file of reached) for (const target of this.imports.get(file)?.keys() ?? []) reached.add(target);
    return candidates.filter((file) => !imported.has(file) || !reached.has(file));
  }
}
