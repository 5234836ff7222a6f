// What package.json files say.
import fs from 'node:fs';
import path from 'node:path';
import { decode } from '../source/encoding.js';
import { causeOf } from '../errors.js';
import { relativeName, SOURCE_EXTENSIONS, statOf } from '../paths.js';

export interface Manifest {
  folder: string;
  /** As written, so any field may have any type. */
  fields: Record<string, unknown>;
}

export class Manifests {
  private readonly byFolder = new Map<string, Manifest | undefined>();

  constructor(
    private readonly cwd: string,
    private readonly notices: string[],
  ) {}

  /** The package.json in a folder, or the nearest above it. */
  nearest(folder: string): Manifest | undefined {
    if (this.byFolder.has(folder)) return this.byFolder.get(folder);
    const parent = path.dirname(folder);
    const isTop = parent === folder || path.basename(folder) === 'node_modules';
    const manifest = this.read(folder) ?? (isTop ? undefined : this.nearest(parent));
    this.byFolder.set(folder, manifest);
    return manifest;
  }

  /** The package that a file belongs to. A package.json that only sets `type` for a folder makes no package. */
  packageOf(file: string): Manifest | undefined {
    const manifest = this.nearest(path.dirname(file));
    if (!manifest || Object.keys(manifest.fields).join() !== 'type') return manifest;
    return path.dirname(manifest.folder) === manifest.folder ? manifest : (this.packageOf(manifest.folder) ?? manifest);
  }

  /** The packages that hold a file, from its own outwards to the root of its workspace. */
  around(file: string): Manifest[] {
    const found: Manifest[] = [];
    for (let next = this.nearest(path.dirname(file)); next && !found.includes(next);) {
      found.push(next);
      next = this.nearest(path.dirname(next.folder));
    }
    return found;
  }

  private read(folder: string): Manifest | undefined {
    const file = path.join(folder, 'package.json');
    if (!statOf(file)?.isFile()) return undefined;
    try {
      return { folder, fields: { ...JSON.parse(decode(fs.readFileSync(file)).text) } };
    } catch (error) {
      this.notices.push(`Ignored ${relativeName(this.cwd, file)}: ${causeOf(error)}.`);
      return { folder, fields: {} };
    }
  }
}

/** A test of whether a file is one that the package offers to importers. */
export function exportedBy({ folder, fields }: Manifest): (file: string) => boolean {
  const mapped = stringsIn(fields.exports).map((target) => path.resolve(folder, target));
  const main = fields.main ?? (fields.exports === undefined ? 'index' : undefined);
  const legacy = stringsIn([main, fields.module, fields.browser]).flatMap((target) => {
    const base = path.resolve(folder, target);
    return [base, path.join(base, 'index.js'), ...SOURCE_EXTENSIONS.map((extension) => base + extension)];
  });
  const exact = new Set([...mapped, ...legacy]);
  const patterns = mapped.filter((target) => target.includes('*') || statOf(target)?.isDirectory());
  const ends = patterns.map((pattern) => pattern.split('*'));
  return (file) =>
    exact.has(file) || ends.some((parts) => file.startsWith(parts[0]) && (!parts[1] || file.endsWith(parts.at(-1)!)));
}

export function commandsOf({ folder, fields }: Manifest): string[] {
  return stringsIn(fields.bin).map((target) => path.resolve(folder, target));
}

/** Whether others can install the package and import any file of it. */
export function allowsDeepImports({ fields }: Manifest): boolean {
  return typeof fields.name === 'string' && fields.private !== true && (fields.exports ?? undefined) === undefined;
}

const DEPENDENCY_FIELDS = ['dependencies', 'devDependencies', 'peerDependencies', 'optionalDependencies'];

export function dependsOn({ fields }: Manifest, name: string): boolean {
  return DEPENDENCY_FIELDS.some((field) => Object.hasOwn(Object(fields[field]) as object, name));
}

function stringsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(stringsIn) : [];
}
