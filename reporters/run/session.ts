// What the processes of one run share: a temporary folder, and an environment variable that names it.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { builtFile } from '../../analyzer/project/load.js';
import type { Guard, Place, Shape, SiteKind } from '../../analyzer/verdicts/model.js';

export interface Session {
  /** The folder whose files are watched. */
  root: string;
  /** Holds `KEY.js` and `KEY.json` for each watched file, and a `.log` for each thread. */
  folder: string;
  /** Whether the outcomes of tests are recorded too. */
  verifies: boolean;
}

/** What `KEY.json` says of a watched file. The inserted code names each entry by its position, from 1. */
export interface Table {
  file: string;
  text: string;
  /** `operand` is what the engine calls it in a message. */
  counters: (Place & ({ kind: SiteKind; operand?: string } | { test: Guard['test'] }))[];
  /** The checks come first among the counters, and the tests are numbered anew after them. */
  checkCount: number;
  functions: (Place & { isNamed: boolean[] })[];
  /** The property names that the file spells out. Any other key may be the user's data. */
  names: string[];
}

/** `kinds` and `results` are sets of bits. */
export interface FunctionRecord {
  id: number;
  kinds: number[];
  shapes: Shape[];
  results: number;
}

/** One line of a log: what a thread has seen of a file since its last line. */
export interface LogEntry {
  key: string;
  /** Pairs of an index and an amount. Counter n has its runs at 2n, and its failures or the times it held at 2n + 1. */
  counts: number[];
  functions: FunctionRecord[];
}

export const DEFAULT_PROFILE = 'softtype-profile.json';

export function currentSession(): Session | undefined {
  const { SOFTTYPE_RUN } = process.env;
  return SOFTTYPE_RUN ? (JSON.parse(SOFTTYPE_RUN) as Session) : undefined;
}

export function openSession(verifies: boolean): Session {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'softtype-run-'));
  return { root: fs.realpathSync(process.cwd()), folder, verifies };
}

export function closeSession({ folder }: Session): void {
  fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
}

export const PRELOAD = builtFile('hooks/preload.cjs');

/** The variables under which each Node process and worker joins the session. */
export function environmentOf(session: Session): Record<string, string> {
  const preload = `--require ${JSON.stringify(PRELOAD)}`;
  const { NODE_OPTIONS = '' } = process.env;
  return {
    SOFTTYPE_RUN: JSON.stringify(session),
    NODE_OPTIONS: NODE_OPTIONS.includes(preload) ? NODE_OPTIONS : `${preload} ${NODE_OPTIONS}`.trim(),
  };
}
