// Decides which files a run watches, and gives their text. The first process to load a file rewrites it for all.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { threadId } from 'node:worker_threads';
import { classify } from '../../../analyzer/project/discover/classify.js';
import { builtFile, load } from '../../../analyzer/project/load.js';
import { isInside, relativeName, SOURCE_EXTENSIONS } from '../../../analyzer/project/paths.js';
import type * as Tools from './tools.js';
import type { Session } from '../session.js';

const { existsSync, readFileSync, renameSync, writeFileSync } = fs;

/** Dependencies, and the settings of tools. */
const NOT_OWN = /(?:^|\/)(?:node_modules\/|\.)|\.conf(?:ig)?\.[^/]*$/;

export const loadTools = (): typeof Tools => load(builtFile('hooks/tools.cjs')) as typeof Tools;

/** The name of a file that is the project's own, going by its path. */
export function ownName({ root }: Session, file: string): string | undefined {
  if (!SOURCE_EXTENSIONS.includes(path.extname(file)) || !isInside(root, file) || isInside(builtFile(''), file))
    return undefined;
  const name = relativeName(root, file);
  return NOT_OWN.test(name) ? undefined : name;
}

function writeWhole(file: string, text: string): void {
  const draft = `${file}.${process.pid}-${threadId}`;
  writeFileSync(draft, text);
  renameSync(draft, file);
}

/** Undefined for a file that is to load as it is. */
export function watchedText(session: Session, file: string, source: string): string | undefined {
  const name = ownName(session, file);
  if (!name || ['test', 'minified'].includes(classify(name, source))) return undefined;
  const text = source.replace(/^\uFEFF/, '');
  const key = createHash('sha256').update(`${name}\0${text}`).digest('hex').slice(0, 20);
  const stored = path.join(session.folder, key);
  try {
    if (existsSync(`${stored}.js`)) return readFileSync(`${stored}.js`, 'utf8');
    const watched = loadTools().watch({ path: file, name, text, key }, session.verifies);
    if (!watched) return undefined;
    writeWhole(`${stored}.json`, JSON.stringify(watched.table));
    writeWhole(`${stored}.js`, watched.code);
    return watched.code;
  } catch (error) {
    // The code is nested too deeply for this thread's stack, or the process has outlived the run.
    if (process.env.SOFTTYPE_DEBUG) throw error;
    return undefined;
  }
}
