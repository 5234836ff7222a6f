// Paths and globs, and what the user may name with them.
import fs from 'node:fs';
import path from 'node:path';
import type picomatch from 'picomatch';
import { UserError } from './errors.js';
import { load } from './load.js';
import { didYouMean, nearest } from './wording.js';

export const SOURCE_EXTENSIONS = ['.js', '.mjs', '.cjs', '.jsx'];

/** Code in other languages, which is not analysed and may import what is. Markup is one only if its scripts are. */
export const NEIGHBOUR = /(?<!\.d)\.(?:[cm]?ts|tsx|vue|svelte|astro|mdx|coffee)$/;
export const MARKUP = /\.(?:vue|svelte|html?)$/;

/** Relative to `folder`, with `/`. */
export function relativeName(folder: string, target: string): string {
  return path.relative(folder, target).replaceAll(path.sep, '/');
}

export function isInside(folder: string, target: string): boolean {
  return target === folder || target.startsWith(folder.endsWith(path.sep) ? folder : folder + path.sep);
}

/** Follows links. Undefined where there is nothing to be seen, for whatever reason. */
export function statOf(target: string): fs.Stats | undefined {
  try {
    return fs.statSync(target, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** In order. A folder that cannot be listed has none. */
export function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder).sort();
  } catch {
    return [];
  }
}

/** The folder of the installed package that holds a file, if one does. */
export function installedFolderOf(file: string): string | undefined {
  return /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(file)?.[0];
}

/** A test of relative names. A pattern that matches a folder matches all that is in it. `below` is put before each name. */
export function globMatcher(globs: readonly string[], below = ''): (name: string) => boolean {
  const patterns = globs.map((glob) => glob.replace(/^\.\/|\/$/g, '')).filter(Boolean);
  if (patterns.length === 0) return () => false;
  const matches = (load('picomatch') as typeof picomatch)(
    patterns.flatMap((pattern) => (pattern === '.' ? ['**'] : [pattern, `${pattern}/**`])),
    { dot: true },
  );
  return (name) => matches(below ? path.posix.join(below, name) : name);
}

/** The folders in which the matches of some globs can lie. */
export function globBases(cwd: string, globs: readonly string[]): string[] {
  return globs.map((glob) => path.resolve(cwd, (load('picomatch') as typeof picomatch).scan(glob).base));
}

export function isGlob(text: string): boolean {
  return (load('picomatch') as typeof picomatch).scan(text).isGlob;
}

/** The real path of a file or folder that the user named. */
export function locatePath(target: string, cwd: string): string {
  const absolute = path.resolve(cwd, target);
  const stats = statOf(absolute);
  if (!stats) throw new UserError(`Cannot find ${target}.${didYouMean(nearestPath(absolute, cwd))}`);
  if (stats.isDirectory()) return fs.realpathSync.native(absolute);
  if (!stats.isFile()) throw new UserError(`${target} is neither a file nor a folder.`);
  if (isTypeScript(target)) throw new UserError(`${target} is TypeScript, and softtype checks JavaScript.`);
  if (NEIGHBOUR.test(target) && !MARKUP.test(target))
    throw new UserError(`${target} is not a JavaScript file, and softtype reads no scripts inside it.`);
  return fs.realpathSync.native(absolute);
}

/** Mends each part of a path that names nothing. */
function nearestPath(absolute: string, cwd: string): string | undefined {
  let mended = path.parse(absolute).root;
  for (const part of absolute.slice(mended.length).split(path.sep)) {
    try {
      const name = statOf(path.join(mended, part)) ? part : nearest(part, fs.readdirSync(mended));
      if (name === undefined) return undefined;
      mended = path.join(mended, name);
    } catch {
      return undefined;
    }
  }
  return statOf(mended) && relativeName(cwd, mended);
}

export function isTypeScript(file: string): boolean {
  return /\.[cm]?tsx?$/.test(file);
}
