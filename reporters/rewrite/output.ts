// Where the files of a writing command go: into a folder, in place, or into a diff.
import fs from 'node:fs';
import path from 'node:path';
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import writeFileAtomic from 'write-file-atomic';
import { decode, encode, PLAIN_FORM } from '../../analyzer/project/source/encoding.js';
import { Manifests } from '../../analyzer/project/discover/manifest.js';
import { causeOf, UserError } from '../../analyzer/project/errors.js';
import type { SourceFile } from '../../analyzer/project/model.js';
import { globBases, isInside, relativeName, statOf } from '../../analyzer/project/paths.js';

export interface Output {
  /** Where the file belongs when it is written in place: relative to the current folder, with `/`. */
  name: string;
  text: string;
  /** The file whose encoding and mode this one takes. Without one it is plain UTF-8. */
  source?: SourceFile;
  /** Given what is already at the target, says why that must not be replaced, if it must not. */
  protect?: (existing: string) => string | undefined;
}

/** Why no command edits a page or a component. */
export const EMBEDDED = 'its scripts are inside markup';

interface Destination {
  cwd: string;
  /** The folder below which paths mirror those below `cwd`. Without one, files are written in place. */
  out?: string;
}

interface Write {
  path: string;
  bytes: Buffer;
  mode: number | undefined;
}

/** Gives the paths that changed. Every refusal comes before the first write, and each write is atomic. */
export function writeOutputs(outputs: readonly Output[], target: Destination): string[] {
  const writes = outputs.flatMap((output) => planWrite(output, target) ?? []);
  return writes.map(({ path: file, bytes, mode }, done) => {
    const name = relativeName(target.cwd, file);
    try {
      fs.mkdirSync(path.dirname(file), { recursive: true });
      writeFileAtomic.sync(file, bytes, { mode });
    } catch (error) {
      throw new UserError(`Cannot write ${name}: ${causeOf(error)}. ${done} of ${writes.length} files were written.`);
    }
    return name;
  });
}

/** A test of whether an output's real place is in the package of the current folder, or among the paths that the user named. */
export function insideProject(cwd: string, paths: readonly string[]): (output: Output) => boolean {
  const top = new Manifests(cwd, []).nearest(cwd)?.folder ?? cwd;
  const named = globBases(cwd, paths)
    .filter((target) => !isInside(top, target))
    .map((target) => realPath(statOf(target)?.isDirectory() ? target : path.dirname(target)));
  return ({ name }) => [top, ...named].some((folder) => isInside(folder, realPath(path.resolve(cwd, name))));
}

/** What writing in place would change, as a unified diff that `git apply` takes. */
export function diffOutputs(outputs: readonly Output[], cwd: string): string {
  return outputs
    .map(({ name, text }) => {
      const bytes = readExisting(path.resolve(cwd, name), name);
      const before = bytes && decode(bytes);
      if (before?.text === text) return '';
      const mark = before?.form.byteOrderMark ? '\ufeff' : '';
      const [oldName, oldText] = before ? [`a/${name}`, mark + before.text] : ['/dev/null', ''];
      const options = { context: 3, headerOptions: FILE_HEADERS_ONLY };
      return createTwoFilesPatch(oldName, `b/${name}`, oldText, mark + text, undefined, undefined, options);
    })
    .join('');
}

function planWrite({ name, text, source, protect }: Output, { cwd, out }: Destination): Write | undefined {
  const file = out === undefined ? path.resolve(cwd, name) : mirroredPath(name, cwd, out);
  const shown = relativeName(cwd, file);
  const bytes = encode(text, source?.form ?? PLAIN_FORM);
  const existing = readExisting(file, shown);
  if (existing?.equals(bytes)) return undefined;
  if (existing && source && realPath(file) === realPath(source.path)) {
    if (text === source.text) return undefined;
    if (out !== undefined) throw new UserError(`--out would overwrite the source ${shown}. Use --write for that.`);
    if (decode(existing).text !== source.text) throw new UserError(`${shown} changed while it was being analysed.`);
  }
  const objection = existing && protect?.(decode(existing).text);
  if (objection) throw new UserError(`${shown} is not overwritten: ${objection}`);
  const mode = statOf(existing || !source ? file : source.path)?.mode;
  return { path: file, bytes, mode };
}

function mirroredPath(name: string, cwd: string, out: string): string {
  const folder = path.resolve(cwd, out);
  const file = path.resolve(folder, name);
  if (!isInside(cwd, path.resolve(cwd, name))) {
    throw new UserError(
      `${name} is outside the current folder, so it has no place in ${out}. Run from a folder above it.`,
    );
  }
  if (!isInside(realPath(folder), realPath(file))) {
    throw new UserError(`${relativeName(cwd, file)} leads out of ${out} through a symbolic link.`);
  }
  return file;
}

/** Follows the links in as much of the path as exists. */
function realPath(target: string): string {
  if (statOf(target)) return fs.realpathSync.native(target);
  const parent = path.dirname(target);
  return parent === target ? target : path.join(realPath(parent), path.basename(target));
}

function readExisting(file: string, name: string): Buffer | undefined {
  const stats = statOf(file);
  if (!stats) return undefined;
  if (!stats.isFile()) throw new UserError(`Cannot write ${name}: it is not a regular file.`);
  try {
    return fs.readFileSync(file);
  } catch (error) {
    throw new UserError(`Cannot read ${name}: ${causeOf(error)}.`);
  }
}
