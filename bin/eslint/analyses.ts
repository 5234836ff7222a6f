// One analysis serves all the files that ESLint lints, for as long as none of them changes.
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import v8 from 'node:v8';
import { CONFIG_FILE, configFolderAbove } from '../../analyzer/policy/config.js';
import { builtFile } from '../../analyzer/project/load.js';
import { statOf } from '../../analyzer/project/paths.js';
import type { Question } from '../live/tasks.js';
import type { Outcome } from './child.js';

interface Kept {
  outcome: Outcome;
  startedAt: number;
  /** The texts that it was given in place of those on disk. */
  unsaved: Question['unsaved'];
  /** Each rule with each file that it has asked about. */
  asked: Set<string>;
}

const kept = new Map<string, Kept>();

/** A rule cannot wait for a promise, and its thread's stack is too small for deeply nested code. */
function analyzeNow(question: Question): Outcome {
  const options = { input: v8.serialize(question), maxBuffer: Infinity };
  const { status, stdout, stderr, error } = spawnSync(process.execPath, [builtFile('bin/eslint/child.js')], options);
  if (status === 0) return v8.deserialize(stdout) as Outcome;
  return { failure: `The analysis did not finish. ${error?.message ?? stderr.toString()}`.trim() };
}

/** A folder changes when a file is added to it or taken from it. */
function hasChangedOnDisk({ outcome, startedAt }: Kept, cwd: string): boolean {
  if ('failure' in outcome) return true;
  const files = outcome.files.map((file) => file.path);
  const settings = [path.join(configFolderAbove(cwd) ?? cwd, CONFIG_FILE), path.join(cwd, 'package.json')];
  const isNewer = (target: string): boolean => (statOf(target)?.ctimeMs ?? 0) >= startedAt;
  return (
    files.some((file) => !statOf(file)) || [...files, ...settings, ...new Set(files.map(path.dirname))].some(isNewer)
  );
}

function isStale(earlier: Kept, { cwd }: Question, file: string, text: string, asker: string): boolean {
  const { outcome, asked, unsaved, startedAt } = earlier;
  const solved = 'files' in outcome ? outcome.files.find((it) => it.path === file) : undefined;
  if (solved ? solved.text !== text : (statOf(file)?.ctimeMs ?? 0) >= startedAt && !unsaved?.has(file)) return true;
  // Only an editor or a watcher asks twice, so a single run of ESLint does not look at the disk for each file.
  return asked.has(asker) && hasChangedOnDisk(earlier, cwd);
}

/** An analysis in which `file` has this text. */
export function outcomeFor(question: Question, file: string, text: string, rule: string): Outcome {
  const [key, asker] = [JSON.stringify(question), `${rule} ${file}`];
  let entry = kept.get(key);
  if (!entry || isStale(entry, question, file, text, asker)) {
    const [startedAt, unsaved] = [Date.now(), new Map([[file, text]])];
    kept.set(key, (entry = { outcome: analyzeNow({ ...question, unsaved }), startedAt, unsaved, asked: new Set() }));
  }
  entry.asked.add(asker);
  return entry.outcome;
}
