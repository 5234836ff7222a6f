// Reads softtype's own JSON files: the configuration, baselines and profiles.
import { causeOf, UserError } from '../errors.js';
import { readSource } from './read.js';

/** `name` is what messages call the file. */
export function readJson(file: string, name: string): unknown {
  const { text, failure } = readSource(file);
  if (failure) throw new UserError(`${name}: ${failure.message}.`);
  try {
    return JSON.parse(text);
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
