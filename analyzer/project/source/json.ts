// Reads softtype's own JSON files: the configuration, baselines and profiles.
import type * as Jsonc from 'jsonc-parser';
import { load } from '../load.js';
import { causeOf, UserError } from '../errors.js';
import { lineAt } from './lines.js';
import { readSource } from './read.js';

function readText(file: string, name: string): string {
  const { text, failure } = readSource(file);
  if (failure) throw new UserError(`${name}: ${failure.message}.`);
  return text;
}

/** For a file that people write, which may have comments and trailing commas. `name` is what messages call it. */
export function readJsonWithComments(file: string, name: string): unknown {
  const { parse, printParseErrorCode } = load('jsonc-parser') as typeof Jsonc;
  const text = readText(file, name);
  const errors: Jsonc.ParseError[] = [];
  const value: unknown = parse(text, errors, { allowTrailingComma: true });
  if (errors.length === 0) return value;
  const cause = printParseErrorCode(errors[0].error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase();
  throw new UserError(`${name} is not valid JSON: ${cause} on line ${lineAt({ text }, errors[0].offset)}.`);
}

function readJson(file: string, name: string): unknown {
  const text = readText(file, name);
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

/** A stored format, which is an object with a `version` and a list. Only those two are checked. */
export function readStored<List extends string, Entry>(
  file: string,
  format: { name: string; version: number; list: List },
  isEntry: (entry: unknown) => entry is Entry,
): Record<List, Entry[]> & Record<string, unknown> {
  const stored = Object(readJson(file, file)) as Record<string, unknown>;
  const { version, [format.list]: entries } = stored;
  if (typeof version === 'number' && version > format.version) {
    throw new UserError(`${file} has version ${version}, and this release of softtype reads only ${format.version}.`);
  }
  if (version !== format.version || !Array.isArray(entries) || !entries.every(isEntry)) {
    throw new UserError(`${file} is not a softtype ${format.name}.`);
  }
  return stored as Record<List, Entry[]>;
}
