import type { Command } from 'commander';
import { UserError } from '../../analyzer/project/errors.js';
import type { Annotator } from '../../reporters/annotate/annotator.js';
import { type AnalysisFlags, choice, runAnalysis, withAnalysisOptions } from '../options.js';
import { deliver, type OutputFlags, wantsOutput, withOutputOptions } from '../output.js';
import { notify } from '../terminal.js';

/** Each form is loaded only when it is asked for. */
const ANNOTATORS: Record<string, () => Promise<Annotator>> = {
  dts: async () => (await import('../../reporters/annotate/dts/index.js')).annotateWithDeclarations,
  jsdoc: async () => (await import('../../reporters/annotate/jsdoc/index.js')).annotateWithJSDoc,
  ts: async () => (await import('../../reporters/annotate/ts/index.js')).annotateWithTypeScript,
};

type AnnotateFlags = AnalysisFlags &
  OutputFlags & { to: string; force?: boolean; modules?: 'esm'; classes?: boolean; profile?: string };

export function registerAnnotate(program: Command): void {
  const command = program
    .command('annotate')
    .description('write the inferred types as declaration files, JSDoc or TypeScript')
    .addOption(choice('--to <form>', 'what to write', Object.keys(ANNOTATORS)).makeOptionMandatory())
    .addOption(choice('--modules <system>', 'with --to ts, turn CommonJS into ES modules', ['esm']))
    .option('--profile <file>', 'take the arguments that a recorded run saw as evidence')
    .option('--classes', 'with --to ts, turn constructor functions into classes')
    .option('--force', 'overwrite hand-written .d.ts files and existing .ts files');
  withAnalysisOptions(withOutputOptions(command), [
    ['annotate --to dts --out types', 'Write declaration files into a folder'],
    ['annotate --to dts --diff', 'Show them without writing'],
    ['annotate --to jsdoc --write', 'Add JSDoc types in place'],
    ['annotate --to ts --out migrated', 'Write the project as TypeScript'],
  ]).action(annotate);
}

async function annotate(paths: string[], flags: AnnotateFlags): Promise<void> {
  if ((flags.modules || flags.classes) && flags.to !== 'ts')
    throw new UserError(`${flags.modules ? '--modules' : '--classes'} needs --to ts.`);
  const { analysis } = await (flags.profile ? analyseWith(flags.profile, paths, flags) : runAnalysis(paths, flags));
  const annotator = await ANNOTATORS[flags.to]();
  const options = {
    cwd: process.cwd(),
    out: flags.out,
    force: flags.force === true,
    modules: flags.modules,
    classes: flags.classes,
  };
  const { outputs, program, summary } = await annotator(analysis, options);
  await deliver(outputs, { ...flags, paths }, program);
  for (const line of summary) notify(line);
  if (outputs.length > 0 && !wantsOutput(flags)) notify('Nothing was written. Add --diff, --out <folder> or --write.');
}

async function analyseWith(file: string, paths: string[], flags: AnnotateFlags): ReturnType<typeof runAnalysis> {
  const { currentPart, readProfile } = await import('../../reporters/run/profile/format.js');
  const { observedIn } = await import('../../reporters/run/observed.js');
  const profile = readProfile(file);
  if (profile.functions.length === 0) notify(`${file} records no calls. Make one that does with softtype run.`);
  const result = await runAnalysis(paths, flags, { observed: observedIn(profile) });
  for (const notice of currentPart(profile, result.analysis.files).notices) notify(notice);
  return result;
}
