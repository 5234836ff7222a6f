// Reads softtype's own JSON files: the configuration, baselines and profiles.
import type * as Jsonc from 'jsonc-parser';
import { load } from '../load.js';
import { causeOf, UserError } from '../errors.js';
import { readSource } from './read.js';

/** Without comments and trailing commas. A text with other faults keeps its positions, for the message. */
function asPlainJson(text: string): string {
  const { stripComments, parse } = load('jsonc-parser') as typeof Jsonc;
  const errors: Jsonc.ParseError[] = [];
  const value: unknown = parse(text, errors, { allowTrailingComma: true });
  return errors.length === 0 ? JSON.stringify(value) : stripComments(text, ' ');
}

/** For a file that people write. */
export const readJsonWithComments = (file: string, name: string): unknown => readJson(file, name, asPlainJson);

/** `name` is what messages call the file. */
function readJson(file: string, name: string, prepare = (text: string): string => text): unknown {
  const { text, failure } = readSource(file);
  if (failure) throw new UserError(`${name}: ${failure.message}.`);
  try {
    return JSON.parse(prepare(text));
  } catch (error) {
    // The engine's message gives an offset, or quotes several lines of the text.
    const cause = causeOf(error).replace(/, (?:\.\.\.)?"[^]*is not valid JSON$/, '');
    const onLine = (_: string, offset: string): string =>
      ` on line ${text.slice(0, Number(offset)).split('\n').length}`;
    throw new UserError(`${name} is not valid JSON: ${cause.replace(/ (?:in JSON )?at position (\d+).*/, onLine)}.`);
  }
}

/** The entries of a stored format, which is an object with a `version` and one list. */
export function readStoredList<Entry>(
  file: string,
  format: { name: string; version: number; list: string },
  isEntry: (entry: unknown) => entry is Entry,
): Entry[] {
  const { version, [format.list]: entries } = Object(readJson(file, file)) as Record<string, unknown>;
  if (typeof version === 'number' && version > format.version) {
    throw new UserError(`${file} has version ${version}, and this release of softtype reads only ${format.version}.`);
  }
  if (version !== format.version || !Array.isArray(entries) || !entries.every(isEntry)) {
    throw new UserError(`${file} is not a softtype ${format.name}.`);
  }
  return entries;
}
