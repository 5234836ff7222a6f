import type { Command } from 'commander';
import type { Analysis } from '../../analyzer/analysis.js';
import { readConfig, withConfig } from '../../analyzer/policy/config.js';
import { causeOf, UserError } from '../../analyzer/project/errors.js';
import { statOf } from '../../analyzer/project/paths.js';
import { count, formatNumber, someOf } from '../../analyzer/project/wording.js';
import type { Collected } from '../../reporters/run/profile/collect.js';
import type { Profile } from '../../reporters/run/profile/format.js';
import { closeSession, DEFAULT_PROFILE, environmentOf, openSession } from '../../reporters/run/session.js';
import { EXIT_FAILURE, EXIT_FINDINGS } from '../messages.js';
import { withExamples } from '../options.js';
import { notify, runCommand } from '../terminal.js';

interface RunFlags {
  profile: string;
  merge?: boolean;
  verify?: boolean;
}

const NOTHING_WATCHED =
  'No file of this folder was loaded by Node itself, so nothing was recorded. Jest needs the transform softtype/jest, and Vitest the plugin softtype/vite.';

export function registerRun(program: Command): void {
  const command = program
    .command('run')
    .description("run a command with the project's files watched in memory, and record what happens")
    .usage('[options] -- <command...>')
    .argument('<command...>', 'the command and its arguments')
    .option('--profile <file>', 'where to save the record', DEFAULT_PROFILE)
    .option('--merge', 'add to the profile of earlier runs')
    .option('--verify', 'also report each proof that the run contradicts');
  withExamples(command, [
    ['run -- npm test', 'Record a test run, for check --profile and annotate --profile'],
    ['run --merge -- node server.js', 'Add another run to the same profile'],
    ['run --verify -- npm test', "Test softtype's proofs against the run"],
  ]).action(run);
}

async function run(command: string[], flags: RunFlags): Promise<void> {
  const { addToProfile, collect, saveProfile } = await import('../../reporters/run/profile/collect.js');
  await refuseOtherFile(flags.profile);
  const session = openSession(flags.verify === true);
  let collected: Collected;
  let analysis: Analysis | undefined;
  try {
    const ending = runCommand(command, environmentOf(session));
    // This thread has nothing else to do meanwhile. The command has the terminal, so it is waited for in any case.
    const [status, proved] = await Promise.allSettled([ending, flags.verify ? prove() : undefined]);
    if (status.status === 'rejected') throw status.reason;
    if (proved.status === 'rejected') notify(`Nothing is verified: ${causeOf(proved.reason)}`);
    else analysis = proved.value;
    process.exitCode = status.value || (proved.status === 'rejected' ? EXIT_FAILURE : 0);
    collected = collect(session);
  } finally {
    closeSession(session);
  }
  const { profile, altered } = collected;
  if (altered.length > 0) notify(`Left out, since what ran is not the text on disk: ${someOf(altered)}.`);
  if (profile.files.length === 0) return notify(NOTHING_WATCHED);
  if (flags.merge) addToProfile(flags.profile, profile, session);
  else saveProfile(flags.profile, profile);
  notify(summaryOf(profile, flags.profile));
  if (analysis && !(await verify(analysis, profile))) process.exitCode ||= EXIT_FINDINGS;
}

/** Before the command runs, so that a slip costs neither a file nor a long run. */
async function refuseOtherFile(file: string): Promise<void> {
  const existing = statOf(file);
  if (existing?.isDirectory()) throw new UserError(`Cannot write ${file}: it is a folder.`);
  if (existing?.size) (await import('../../reporters/run/profile/format.js')).readProfile(file);
}

function summaryOf({ files, checks }: Profile, name: string): string {
  const reached = formatNumber(checks.filter(({ ran }) => ran > 0).length);
  const failed = formatNumber(checks.filter((check) => check.failed > 0).length);
  const watched = `${count(checks.length, 'check')} in ${count(files.length, 'file')}`;
  return `Of ${watched}, ${reached} ran and ${failed} failed. See the result with: softtype check --profile ${name}`;
}

async function prove(entries?: string[]): Promise<Analysis> {
  const { analyze } = await import('../../analyzer/index.js');
  const analysis = analyze(withConfig({ ...(entries && { entries }) }, readConfig(process.cwd())));
  void analysis.proofs;
  return analysis;
}

/** Tests often import files that users cannot, and the usual proofs say nothing of such callers. */
async function verify(analysis: Analysis, profile: Profile): Promise<boolean> {
  const { contradicted, describeTrials, trialsOf } = await import('../../reporters/run/verify.js');
  let trials = trialsOf(analysis, profile);
  const atFirst = contradicted(trials).length;
  if (atFirst > 0) trials = trialsOf(await prove(['**']), profile);
  const faults = contradicted(trials).length;
  for (const line of describeTrials(trials, analysis.files, atFirst - faults)) notify(line);
  return faults === 0;
}
