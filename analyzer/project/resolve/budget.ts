// How much of the source that gets no findings is analysed: with the project, on its own for a summary, or not at all.
import path from 'node:path';
import { classify } from '../discover/classify.js';
import { LOCAL_IMPORT, presumeFormat } from '../discover/format.js';
import type { Manifests } from '../discover/manifest.js';
import type { PackageFile, PackagePart } from '../model.js';
import { installedFolderOf, statOf } from '../paths.js';
import { readSource } from '../source/read.js';
import type { Locator } from './locate.js';

/** Some bytes for each package, and for all of them. */
class Allowance {
  private readonly spent = new Map<string | undefined, number>();

  constructor(
    private readonly each: number,
    private inAll: number,
  ) {}

  leftFor(folder: string | undefined): number {
    return Math.min(this.each - (this.spent.get(folder) ?? 0), this.inAll);
  }

  spend(folder: string | undefined, size: number): void {
    this.spent.set(folder, (this.spent.get(folder) ?? 0) + size);
    this.inAll -= size;
  }
}

export class SourceBudget {
  /** The parts of packages that get a summary, by the file that is imported. */
  readonly summarized = new Map<string, PackagePart>();
  private readonly admitted = new Map<string, boolean>();
  private readonly tooLarge = new Set<string>();
  /** The project's other packages, and the files that were left out of it. */
  private readonly nearby = new Allowance(300_000, 1_000_000);
  /** To solve a larger package with the project proves no more of the project, and costs more than the project does. */
  private readonly installed = new Allowance(12_000, 40_000);
  private readonly summaries: Allowance;

  constructor(
    private readonly manifests: Manifests,
    private readonly locator: Locator,
    ownFiles: Iterable<string>,
  ) {
    const ownSize = [...ownFiles].reduce((size, file) => size + (statOf(file)?.size ?? 0), 0);
    this.summaries = new Allowance(60_000, 80_000 + ownSize / 10);
  }

  /** A file is taken with all that it imports from its package, or not at all: a part costs time and proves nothing. */
  admits(target: string, isLoaded: (file: string) => boolean): boolean {
    if (!this.admitted.has(target)) {
      const allowance = installedFolderOf(target) ? this.installed : this.nearby;
      const part = this.take(target, allowance, (file) => isLoaded(file) || this.admitted.get(file) === true);
      for (const file of part?.map((it) => it.path) ?? [target]) this.admitted.set(file, !!part);
    }
    return this.admitted.get(target)!;
  }

  /** The choice does not depend on what is cached, so that no result does. */
  summarizes(target: string): boolean {
    if (this.summarized.has(target)) return true;
    if (this.tooLarge.has(target) || !installedFolderOf(target)) return false;
    const part = this.take(target, this.summaries, () => false);
    if (part) this.summarized.set(target, part);
    else this.tooLarge.add(target);
    return !!part;
  }

  /** The files that relative imports lead to. Undefined if they exceed the allowance, or one is minified. */
  private take(target: string, allowance: Allowance, isPaidFor: (file: string) => boolean): PackagePart | undefined {
    const folder = this.manifests.packageOf(target)?.folder;
    const files = new Set([target]);
    const part: PackageFile[] = [];
    let size = 0;
    for (const file of files) {
      size += statOf(file)?.size ?? 0;
      if (size > allowance.leftFor(folder)) return undefined;
      const { text } = readSource(file);
      if (classify(path.basename(file), text) === 'minified') return undefined;
      const imports = this.localImports(file, text);
      for (const next of imports.values()) if (!isPaidFor(next)) files.add(next);
      const format = presumeFormat(file, text, this.manifests.nearest(path.dirname(file)), 'import');
      part.push({ path: file, text, format, imports });
    }
    allowance.spend(folder, size);
    return part;
  }

  private localImports(file: string, text: string): Map<string, string> {
    const imports = new Map<string, string>();
    for (const [, specifier] of text.matchAll(LOCAL_IMPORT)) {
      const next = this.locator.source(path.dirname(file), specifier, 'require');
      if (next && /\.(?:[cm]?jsx?|json)$/.test(next)) imports.set(specifier, next);
    }
    return imports;
  }
}
