import type { Command } from 'commander';
import type { InstrumentOptions } from '../../reporters/instrument/options.js';
import { type AnalysisFlags, choice, runAnalysis, withAnalysisOptions } from '../options.js';
import { deliver, type OutputFlags, wantsOutput, withOutputOptions } from '../output.js';
import { notify, print } from '../terminal.js';

type InstrumentFlags = AnalysisFlags & OutputFlags & InstrumentOptions;

export function registerInstrument(program: Command): void {
  const command = program
    .command('instrument')
    .description('insert an explicit check wherever safety is not proved')
    .option('--boundary', 'check the arguments of public functions, and blame the caller')
    .option('--silent', 'also check for undefined in arithmetic and text')
    .addOption(choice('--on-fail <action>', 'what a failing check does', ['throw', 'log']).default('throw'))
    .option('--profile', 'make the program save, at exit, how often each check ran and failed');
  withAnalysisOptions(withOutputOptions(command), [
    ['instrument main.js', 'Count the checks that each file needs'],
    ['instrument main.js --out checked', 'Write a copy that says where and why it fails'],
    ['instrument --boundary --out checked', 'Refuse bad arguments where they enter a library'],
    ['instrument --silent --on-fail log --out checked', 'Log stray undefined values, and go on'],
    ['instrument --profile --out checked', 'Record a run for check --profile'],
  ]).action(instrumentProgram);
}

async function instrumentProgram(paths: string[], flags: InstrumentFlags): Promise<void> {
  const { analysis } = await runAnalysis(paths, flags);
  const { instrument } = await import('../../reporters/instrument/instrument.js');
  const { boundaryNotice, noticesOf, renderPlan } = await import('../../reporters/instrument/summary.js');
  const files = instrument(analysis, flags);
  const outputs = files.flatMap(({ output, sourceMap }) => (sourceMap && !flags.diff ? [output, sourceMap] : [output]));
  if (!wantsOutput(flags)) print(renderPlan(files));
  for (const notice of noticesOf(files, analysis.summary, process.cwd())) notify(notice);
  if (flags.boundary) notify(boundaryNotice(files, analysis.boundary));
  if (wantsOutput(flags)) await deliver(outputs, { ...flags, paths }, analysis.files);
  else notify('Nothing was written. Add --out FOLDER, --write or --diff.');
}
