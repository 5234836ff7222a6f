import fs from 'node:fs';
import { decode, PLAIN_FORM } from './encoding.js';
import { causeOf } from '../errors.js';
import type { SourceFile } from '../model.js';

const MAX_FILE_MEGABYTES = 32;

export type Contents = Pick<SourceFile, 'text' | 'form' | 'failure'>;

export type ReadSource = (path: string) => Contents;

/** Reads each file once, so that all stages see the same text. */
export function newReader(unsaved: Iterable<[path: string, text: string]> = []): ReadSource {
  const contents = new Map<string, Contents>();
  for (const [path, text] of unsaved) contents.set(path, { text, form: PLAIN_FORM });
  return (path) => contents.get(path) ?? contents.set(path, readSource(path)).get(path)!;
}

/** Never throws: a file that cannot be read is empty, and has a `failure`. */
export function readSource(path: string): Contents {
  try {
    if (fs.statSync(path).size > MAX_FILE_MEGABYTES * 2 ** 20) {
      return refusal(`the file is too large (the limit is ${MAX_FILE_MEGABYTES} MB)`);
    }
    return decode(fs.readFileSync(path));
  } catch (error) {
    return refusal(`the file cannot be read: ${causeOf(error)}`);
  }
}

function refusal(message: string): Contents {
  return { text: '', form: PLAIN_FORM, failure: { offset: 0, message } };
}
