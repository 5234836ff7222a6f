// How much of the source that gets no findings is analysed.
import path from 'node:path';
import { classify } from '../discover/classify.js';
import { LOCAL_IMPORT } from '../discover/format.js';
import type { Locator } from './locate.js';
import type { Manifests } from '../discover/manifest.js';
import { installedFolderOf, relativeName, statOf } from '../paths.js';
import { readSource } from '../source/read.js';

/** In bytes. */
const PACKAGE_BUDGET = 300_000;
const TOTAL_BUDGET = 1_000_000;

export class SourceBudget {
  /** The names of the packages and files that were turned down. */
  readonly refused = new Set<string>();
  private readonly decisions = new Map<string, boolean>();
  private readonly spent = new Map<string | undefined, number>();
  private spentInAll = 0;

  constructor(
    private readonly cwd: string,
    private readonly manifests: Manifests,
    private readonly locator: Locator,
  ) {}

  /** A file is taken with all that it imports from its package, or not at all: a part costs time and proves nothing. */
  admits(target: string, isLoaded: (file: string) => boolean): boolean {
    const decided = this.decisions.get(target);
    if (decided !== undefined) return decided;
    const manifest = this.manifests.packageOf(target);
    const spent = this.spent.get(manifest?.folder) ?? 0;
    const allowance = Math.min(PACKAGE_BUDGET - spent, TOTAL_BUDGET - this.spentInAll);
    const part = this.partFrom(target, allowance, (file) => isLoaded(file) || this.decisions.get(file) === true);
    if (!part) {
      const name = installedFolderOf(target) && manifest?.fields.name;
      this.refused.add(typeof name === 'string' ? name : relativeName(this.cwd, target));
      this.decisions.set(target, false);
      return false;
    }
    for (const file of part.files) this.decisions.set(file, true);
    this.spent.set(manifest?.folder, spent + part.size);
    this.spentInAll += part.size;
    return true;
  }

  /** The files that relative imports lead to. Undefined if they exceed the allowance, or one is minified. */
  private partFrom(
    target: string,
    allowance: number,
    isPaidFor: (file: string) => boolean,
  ): { files: Set<string>; size: number } | undefined {
    const files = new Set([target]);
    let size = 0;
    for (const file of files) {
      size += statOf(file)?.size ?? 0;
      if (size > allowance) return undefined;
      const { text } = readSource(file);
      if (classify(path.basename(file), text) === 'minified') return undefined;
      for (const [, specifier] of text.matchAll(LOCAL_IMPORT)) {
        const next = this.locator.source(path.dirname(file), specifier, 'require');
        if (next && /\.(?:[cm]?jsx?|json)$/.test(next) && !isPaidFor(next)) files.add(next);
      }
    }
    return { files, size };
  }
}
