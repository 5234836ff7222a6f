// Keeps summaries between runs. An entry is named by all that it was made from, and is used only if it is whole.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type WriteFileAtomic from 'write-file-atomic';
import { builtFile, load } from '../project/load.js';
import type { Environment, PackagePart } from '../project/model.js';
import { relativeName } from '../project/paths.js';

/** The version of the entries' format. */
const FORMAT = 1;

const hashOf = (text: string | Buffer): string => createHash('sha256').update(text).digest('hex');

let build: string | undefined;

/** Another build of softtype may find another summary. */
function buildStamp(): string {
  const stampOf = (file: string): string => {
    const { size, mtimeMs } = fs.statSync(builtFile(file));
    return `${size} ${mtimeMs}`;
  };
  return (build ??= `${FORMAT} ${stampOf('bin/bundle.cjs')} ${stampOf('analyzer/builtins/declared/digest.stamp')}`);
}

/** In the outermost `node_modules` of the package. The first name changes with the package alone, so that a new entry replaces the old. */
function entryFor(part: PackagePart, environment: Environment): { file: string; key: string } {
  const [{ path: entry }] = part;
  const installed = entry.slice(0, entry.indexOf('node_modules') + 'node_modules'.length);
  const nameOf = (file: string): string => relativeName(installed, file);
  const contents = part.map(({ path: file, format, text, imports }) => [
    nameOf(file),
    format,
    text,
    [...imports.values()].map(nameOf),
  ]);
  return {
    file: path.join(
      installed,
      '.cache',
      'softtype',
      `${hashOf(`${environment} ${nameOf(entry)}`).slice(0, 32)}.summary`,
    ),
    key: hashOf(JSON.stringify([buildStamp(), environment, contents])),
  };
}

function readEntry(file: string, key: string): string | undefined {
  try {
    const [check, text] = fs.readFileSync(file, 'utf8').split('\n');
    return check === hashOf(key + text) ? text : undefined;
  } catch {
    return undefined;
  }
}

function writeEntry(file: string, key: string, text: string): void {
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    (load('write-file-atomic') as typeof WriteFileAtomic).sync(file, `${hashOf(key + text)}\n${text}`, {
      fsync: false,
    });
  } catch {
    // Where nothing can be saved, each run does the work.
  }
}

/** What `make` gives for a part of a package, which must be one line. */
export function cached(part: PackagePart, environment: Environment, make: () => string): string {
  const { file, key } = entryFor(part, environment);
  const kept = readEntry(file, key);
  if (kept !== undefined) return kept;
  const text = make();
  writeEntry(file, key, text);
  return text;
}
