// Merges what the threads of a run have logged into one profile, and saves it.
import fs from 'node:fs';
import path from 'node:path';
import { statOf } from '../../../analyzer/project/paths.js';
import { readSource } from '../../../analyzer/project/source/read.js';
import type { Place } from '../../../analyzer/verdicts/model.js';
import { saveReport } from '../../check/save.js';
import type { FunctionRecord, LogEntry, Session, Table } from '../session.js';
import { hashOf, keyOf, type Profile, readProfile, renderProfile, type SeenFunction, withoutFiles } from './format.js';
import { kindsInBits, mergeKinds, mergeShapes } from './shapes.js';

const LOCK_WAIT_MS = 20;
const LOCK_TRIES = 500;

export interface Collected {
  profile: Profile;
  /** The files that loaded with another text than they have on disk. */
  altered: string[];
}

function entriesByKey({ folder }: Session): Map<string, LogEntry[]> {
  const byKey = new Map<string, LogEntry[]>();
  for (const log of fs.readdirSync(folder).filter((name) => name.endsWith('.log'))) {
    // A thread that was killed may have left half a line.
    for (const line of fs.readFileSync(path.join(folder, log), 'utf8').split('\n').slice(0, -1)) {
      const entry = JSON.parse(line) as LogEntry;
      if (!byKey.get(entry.key)?.push(entry)) byKey.set(entry.key, [entry]);
    }
  }
  return byKey;
}

function seenFunction(table: Table, { id, kinds, shapes, results }: FunctionRecord): SeenFunction {
  const { isNamed, ...place } = table.functions[id - 1];
  const params = isNamed.map((named, index) => ({
    kinds: named ? kindsInBits(kinds[index]) : [],
    shape: (named && shapes[index]) || { kinds: [] },
  }));
  return { ...place, params, results: kindsInBits(results) };
}

function profileOf(table: Table, entries: readonly LogEntry[]): Profile {
  const totals = new Float64Array(2 * table.counters.length + 2);
  for (const { counts } of entries) for (let at = 0; at < counts.length; at += 2) totals[counts[at]] += counts[at + 1];
  const profile: Profile = {
    files: [{ file: table.file, hash: hashOf(table.text) }],
    checks: [],
    tests: [],
    functions: entries.flatMap(({ functions }) => functions.map((record) => seenFunction(table, record))),
  };
  table.counters.forEach((counter, index) => {
    const { file, range, line, column } = counter;
    const [ran, noted] = totals.subarray(2 * index + 2);
    if ('kind' in counter) profile.checks.push({ file, range, line, column, kind: counter.kind, ran, failed: noted });
    else if (ran > 0) profile.tests.push({ file, range, line, column, test: counter.test, ran, held: noted });
  });
  return profile;
}

function mergeList<Entry extends Place>(
  entries: readonly Entry[],
  detailOf: (entry: Entry) => string,
  merge: (a: Entry, b: Entry) => Entry,
): Entry[] {
  const merged = new Map<string, Entry>();
  for (const entry of entries) {
    const key = keyOf(entry, detailOf(entry));
    merged.set(key, merged.has(key) ? merge(merged.get(key)!, entry) : entry);
  }
  return [...merged.values()].sort((a, b) => byFile(a, b) || a.range[0] - b.range[0] || a.range[1] - b.range[1]);
}

const byFile = (a: { file: string }, b: { file: string }): number => Number(a.file > b.file) - Number(a.file < b.file);

const mergeFunctions = (a: SeenFunction, b: SeenFunction): SeenFunction => ({
  ...a,
  params: a.params.map(({ kinds, shape }, index) => ({
    kinds: mergeKinds(kinds, b.params[index].kinds),
    shape: mergeShapes(shape, b.params[index].shape),
  })),
  results: mergeKinds(a.results, b.results),
});

function mergeProfiles(profiles: readonly Profile[]): Profile {
  return {
    files: [...new Map(profiles.flatMap(({ files }) => files).map((it) => [it.file, it])).values()].sort(byFile),
    checks: mergeList(
      profiles.flatMap(({ checks }) => checks),
      ({ kind }) => kind,
      (a, b) => ({ ...a, ran: a.ran + b.ran, failed: a.failed + b.failed }),
    ),
    tests: mergeList(
      profiles.flatMap(({ tests }) => tests),
      ({ test }) => test,
      (a, b) => ({ ...a, ran: a.ran + b.ran, held: a.held + b.held }),
    ),
    functions: mergeList(
      profiles.flatMap(({ functions }) => functions),
      () => '',
      mergeFunctions,
    ),
  };
}

export function collect(session: Session): Collected {
  const profiles: Profile[] = [];
  const altered = new Set<string>();
  for (const [key, entries] of entriesByKey(session)) {
    const table = JSON.parse(fs.readFileSync(path.join(session.folder, `${key}.json`), 'utf8')) as Table;
    const { text, failure } = readSource(path.join(session.root, table.file));
    if (text === table.text) profiles.push(profileOf(table, entries));
    else if (!failure) altered.add(table.file);
  }
  return { profile: mergeProfiles(profiles), altered: [...altered].sort() };
}

export function saveProfile(file: string, profile: Profile): void {
  saveReport(file, renderProfile(profile), []);
}

/** Adds to what the file has of the sources that have not changed. Several processes may do so at once. */
export function addToProfile(file: string, profile: Profile, { root }: Session): void {
  whileLocked(file, () => {
    if (!statOf(file)) return saveProfile(file, profile);
    const earlier = readProfile(file);
    const isCurrent = ({ file: name, hash }: Profile['files'][number]): boolean =>
      hashOf(readSource(path.join(root, name)).text) === hash;
    const current = new Set(earlier.files.filter(isCurrent).map((it) => it.file));
    const names = [...earlier.files, ...earlier.checks].map((it) => it.file);
    const outdated = names.filter((name) => !current.has(name));
    saveProfile(file, mergeProfiles([withoutFiles(earlier, outdated), profile]));
  });
}

/** A lock that is held for too long is that of a process that died, and is taken over. */
function whileLocked(file: string, work: () => void): void {
  const lock = `${file}.lock`;
  for (let tries = 0; tries < LOCK_TRIES; tries++) {
    try {
      fs.writeFileSync(lock, '', { flag: 'wx' });
      break;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') return work();
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, LOCK_WAIT_MS);
    }
  }
  try {
    work();
  } finally {
    fs.rmSync(lock, { force: true });
  }
}
