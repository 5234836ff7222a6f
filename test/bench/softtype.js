// The built command, as the measures use it.
import { COMMAND } from '../support/scratch.js';
import { node, scratch } from './store.js';

/** Status 1 only says that `check` has findings. */
export function runAsGiven(folder, args, nodeFlags = []) {
  const run = node(folder, [...nodeFlags, COMMAND, ...args]);
  if (run.status === 0 || (run.status === 1 && run.stdout)) return run;
  throw new Error(`softtype ${args.join(' ')}: ${run.signal ?? run.stderr.trim()}`);
}

export const runSofttype = (folder, args, nodeFlags) => runAsGiven(folder, [...args, '--env', 'node'], nodeFlags);

export const softtypeReport = (folder, entry) =>
  JSON.parse(runSofttype(folder, ['check', entry, '--format', 'json']).stdout);

/** The folder that a writing command fills. */
export function softtypeOutput(folder, args) {
  const out = scratch();
  runSofttype(folder, [...args, '--out', out]);
  return out;
}

/** The findings and risks of `check` on a whole project, with no settings. */
export function softtypeAudit(folder) {
  const { findings, risks } = JSON.parse(runAsGiven(folder, ['check', '--format', 'json']).stdout);
  return { findings, risks };
}
