// Reads what a program that was instrumented with --profile saved, and marks the findings that its run confirmed.
import { readStoredList } from '../../analyzer/project/source/json.js';
import { count } from '../../analyzer/project/wording.js';
import type { Finding, Place } from '../../analyzer/verdicts/model.js';

const FORMAT = { name: 'profile', version: 1, list: 'checks' };

type Counted = Pick<Place, 'file' | 'range'> & { failed: number };

/** How often the checks on each operand failed. */
type Profile = ReadonlyMap<string, number>;

const keyOf = ({ file, range }: Pick<Place, 'file' | 'range'>): string => `${file}:${range}`;

function readProfile(file: string): Profile {
  const checks = readStoredList(file, FORMAT, isCounted);
  const failures = new Map<string, number>();
  for (const check of checks) failures.set(keyOf(check), (failures.get(keyOf(check)) ?? 0) + check.failed);
  return failures;
}

function isCounted(entry: unknown): entry is Counted {
  const { file, range, failed } = Object(entry) as Record<string, unknown>;
  return typeof file === 'string' && Array.isArray(range) && typeof failed === 'number';
}

/** Reads a profile, and gives the function that marks a finding if the run confirmed it. */
export function confirmerFrom(file: string): (finding: Finding) => Finding {
  const profile = readProfile(file);
  return (finding) => {
    const places = new Set([finding, ...(finding.related ?? [])].map(keyOf));
    const failures = [...places].reduce((sum, place) => sum + (profile.get(place) ?? 0), 0);
    if (failures === 0) return finding;
    return {
      ...finding,
      message: `${finding.message} (confirmed: failed ${count(failures, 'time')} in the profiled run)`,
    };
  };
}
