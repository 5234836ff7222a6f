// The profile as it is stored. `instrument --profile` writes only `checks`, and `run` all of it.
import { createHash } from 'node:crypto';
import { UserError } from '../../../analyzer/project/errors.js';
import type { SourceFile } from '../../../analyzer/project/model.js';
import { readStored } from '../../../analyzer/project/source/json.js';
import { someOf } from '../../../analyzer/project/wording.js';
import type { Guard, Place, Shape, ValueKind } from '../../../analyzer/verdicts/model.js';
import { areKinds, isShape } from './shapes.js';

const FORMAT = { name: 'profile', version: 1, list: 'checks' } as const;

export interface CountedCheck extends Place {
  kind: string;
  ran: number;
  failed: number;
}

/** `held` counts the times that it was truthy, or nullish. */
export interface CountedTest extends Place {
  test: Guard['test'];
  ran: number;
  held: number;
}

export interface SeenFunction extends Place {
  /** `kinds` is of all calls, and `shape` of those that returned. A pattern or a rest parameter has no kinds. */
  params: { kinds: ValueKind[]; shape: Shape }[];
  results: ValueKind[];
}

export interface Profile {
  /** The files that were watched, each with the hash of its text. */
  files: { file: string; hash: string }[];
  checks: CountedCheck[];
  tests: CountedTest[];
  functions: SeenFunction[];
}

export const hashOf = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 16);

export const keyOf = ({ file, range }: Pick<Place, 'file' | 'range'>, detail = ''): string =>
  `${file} ${range} ${detail}`;

const fieldsOf = (entry: unknown): Record<string, unknown> => Object(entry) as Record<string, unknown>;

const isPlaced = ({ file, range }: Record<string, unknown>): boolean =>
  typeof file === 'string' && Array.isArray(range);

const isCheck = (entry: unknown): entry is CountedCheck =>
  isPlaced(fieldsOf(entry)) && typeof fieldsOf(entry).failed === 'number';

const OTHER_LISTS: Record<string, (fields: Record<string, unknown>) => boolean> = {
  files: ({ file, hash }) => typeof file === 'string' && typeof hash === 'string',
  tests: (fields) => isPlaced(fields) && typeof fields.ran === 'number' && typeof fields.held === 'number',
  functions: (fields) =>
    isPlaced(fields) &&
    areKinds(fields.results) &&
    Array.isArray(fields.params) &&
    fields.params.map(fieldsOf).every(({ kinds, shape }) => areKinds(kinds) && isShape(shape)),
};

export function readProfile(file: string): Profile {
  const stored = readStored(file, FORMAT, isCheck);
  const others = Object.entries(OTHER_LISTS).map(([name, isEntry]) => {
    const list = stored[name] ?? [];
    if (!Array.isArray(list) || !list.map(fieldsOf).every(isEntry))
      throw new UserError(`${file} is not a softtype profile: its "${name}" are malformed.`);
    return [name, list];
  });
  return { ...Object.fromEntries(others), checks: stored.checks } as Profile;
}

/** Each entry has one line, which suits grep and diff. */
export function renderProfile({ files, checks, tests, functions }: Profile): string {
  const lists = Object.entries({ files, checks, tests, functions }).map(
    ([name, list]) => `"${name}":[${list.map((entry) => `\n${JSON.stringify(entry)}`).join(',')}\n]`,
  );
  return `{"version":${FORMAT.version},${lists.join(',')}}\n`;
}

export function withoutFiles({ files, checks, tests, functions }: Profile, names: readonly string[]): Profile {
  const dropped = new Set(names);
  const kept = <Entry extends { file: string }>(list: Entry[]): Entry[] =>
    list.filter(({ file }) => !dropped.has(file));
  return { files: kept(files), checks: kept(checks), tests: kept(tests), functions: kept(functions) };
}

/** Places are offsets, so what was seen of a file says nothing once its text has changed. */
export function currentPart(
  profile: Profile,
  sources: readonly SourceFile[],
): { profile: Profile; changed: string[]; notices: string[] } {
  const texts = new Map(sources.map(({ name, text }) => [name, text]));
  const changed = profile.files
    .filter(({ file, hash }) => texts.has(file) && hashOf(texts.get(file)!) !== hash)
    .map(({ file }) => file);
  const names = [...profile.files, ...profile.checks].map(({ file }) => file);
  const notices = [
    changed.length > 0 && `The profile is not used for what has changed since its run: ${someOf(changed)}.`,
    !names.some((name) => texts.has(name)) && 'The profile has none of these files. Was it made in another folder?',
  ];
  return { profile: withoutFiles(profile, changed), changed, notices: notices.filter((it) => it !== false) };
}
