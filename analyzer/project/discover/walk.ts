// Lists the JavaScript files below a folder.
import fs from 'node:fs';
import path from 'node:path';
import type ignore from 'ignore';
import { causeOf } from '../errors.js';
import { load } from '../load.js';
import { isInside, MARKUP, NEIGHBOUR, relativeName, SOURCE_EXTENSIONS, statOf } from '../paths.js';
import { TEMPLATE } from '../tools/conventions.js';

interface Listing {
  /** Real paths. */
  files: string[];
  neighbours: string[];
  declarations: string[];
  hasTemplates: boolean;
  /** The folders and source files that a .gitignore names. */
  ignored: string[];
  /** The folders that have a package.json. */
  packages: string[];
  unreadable: { folder: string; cause: string }[];
}

interface IgnoreFile {
  folder: string;
  rules: ignore.Ignore;
}

const INSTALLED = new Set(['node_modules', 'bower_components', 'jspm_packages']);

export function walk(root: string, { gitignore }: { gitignore: boolean }): Listing {
  const listing: Listing = {
    files: [],
    neighbours: [],
    declarations: [],
    hasTemplates: false,
    ignored: [],
    packages: [],
    unreadable: [],
  };
  const seen = new Set([root]);
  const pending: [string, IgnoreFile[]][] = [[root, gitignore ? ignoreFilesAbove(root) : []]];
  for (const [folder, inherited] of pending) {
    const ignoreFiles = gitignore ? [...inherited, ...ignoreFileIn(folder)] : [];
    for (const entry of entriesOf(folder, listing)) {
      if (entry.name === 'package.json') listing.packages.push(folder);
      if (entry.name.startsWith('.') || INSTALLED.has(entry.name)) continue;
      const written = path.join(folder, entry.name);
      const kind = entry.isSymbolicLink() ? statOf(written) : entry;
      const isFolder = kind?.isDirectory() === true;
      const isCode = SOURCE_EXTENSIONS.includes(path.extname(entry.name)) || MARKUP.test(entry.name);
      if (!isFolder && !(kind?.isFile() && isCode)) {
        if (kind?.isFile()) noteOther(written, listing, ignoreFiles);
        continue;
      }
      if (isIgnored(written, isFolder, ignoreFiles)) {
        if (!MARKUP.test(entry.name)) listing.ignored.push(written);
        continue;
      }
      const real = entry.isSymbolicLink() ? fs.realpathSync.native(written) : written;
      // A link to a folder above the root is a loop, and would bring in all that lies beside the root.
      if (seen.has(real) || isInside(real, root)) continue;
      seen.add(real);
      if (isFolder) pending.push([real, ignoreFiles]);
      else listing.files.push(real);
    }
  }
  return listing;
}

function noteOther(file: string, listing: Listing, ignoreFiles: IgnoreFile[]): void {
  if (NEIGHBOUR.test(file) && !isIgnored(file, false, ignoreFiles)) listing.neighbours.push(file);
  if (file.endsWith('.d.ts')) listing.declarations.push(file);
  listing.hasTemplates ||= TEMPLATE.test(file);
}

function entriesOf(folder: string, listing: Listing): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (error) {
    listing.unreadable.push({ folder, cause: causeOf(error) });
    return [];
  }
}

/** The innermost file with a rule on the matter decides, as in git. */
function isIgnored(target: string, isFolder: boolean, ignoreFiles: IgnoreFile[]): boolean {
  for (const { folder, rules } of ignoreFiles.toReversed()) {
    if (!isInside(folder, target)) continue;
    const { ignored, unignored } = rules.test(relativeName(folder, target) + (isFolder ? '/' : ''));
    if (ignored || unignored) return ignored;
  }
  return false;
}

/** Those of the enclosing repository. If they ignore the root itself, the user has overruled them by naming it. */
function ignoreFilesAbove(root: string): IgnoreFile[] {
  const found: IgnoreFile[] = [];
  let folder = root;
  while (!statOf(path.join(folder, '.git'))) {
    if (path.dirname(folder) === folder) return [];
    folder = path.dirname(folder);
    found.unshift(...ignoreFileIn(folder));
  }
  found.unshift(...ignoreFileIn(folder, '.git/info/exclude'));
  return folder !== root && isIgnored(root, true, found) ? [] : found;
}

function ignoreFileIn(folder: string, name = '.gitignore'): IgnoreFile[] {
  const file = path.join(folder, name);
  if (!statOf(file)?.isFile()) return [];
  const rules = (load('ignore') as typeof ignore)({ ignorecase: false, allowRelativePaths: true });
  try {
    return [{ folder, rules: rules.add(fs.readFileSync(file, 'utf8')) }];
  } catch {
    // Git, too, goes on without an ignore file that it cannot read.
    return [];
  }
}
