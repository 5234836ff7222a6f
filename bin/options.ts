// What the commands share: their options, and the way from those to an analysis.
import type * as Commander from 'commander';
import type { Analysis, AnalysisOptions } from '../analyzer/analysis.js';
import { type Config, readConfig, withConfig } from '../analyzer/policy/config.js';
import { load } from '../analyzer/project/load.js';
import type { EnvironmentSetting } from '../analyzer/project/model.js';
import { describeGaps } from '../reporters/check/unseen.js';
import { notify, showProgress } from './terminal.js';

export const commander = load('commander') as typeof Commander;

const ENVIRONMENTS: EnvironmentSetting[] = ['node', 'browser', 'worker', 'serviceworker', 'both'];

export interface AnalysisFlags {
  closed?: boolean;
  env?: EnvironmentSetting;
  usage?: string[];
}

export function choice(flags: string, description: string, choices: readonly string[]): Commander.Option {
  return new commander.Option(flags, description).choices(choices);
}

/** Adds examples to the help, each a command line and its purpose. */
export function withExamples(command: Commander.Command, examples: [string, string][]): Commander.Command {
  const width = Math.max(...examples.map(([line]) => line.length));
  const lines = examples.map(([line, purpose]) => `  softtype ${line.padEnd(width)}  ${purpose}`);
  return command.addHelpText('after', `\nExamples:\n${lines.join('\n')}`);
}

/** Adds `[paths...]`, the options behind `AnalysisFlags`, and the examples. */
export function withAnalysisOptions(command: Commander.Command, examples: [string, string][]): Commander.Command {
  return withExamples(command, examples)
    .argument('[paths...]', 'entry files or folders (default: the current folder)')
    .option('--closed', 'assume that no outside code calls in')
    .addOption(choice('--env <name>', 'where all the code runs, if not as each file suggests', ENVIRONMENTS))
    .option('--usage <glob>', 'callers to learn signatures from; may be repeated', (glob, earlier: string[] = []) => [
      ...earlier,
      glob,
    ]);
}

const onFailure = (message: string): void =>
  notify(`softtype: ${message}. Set SOFTTYPE_DEBUG=1 to see where, for a bug report.`);

export let hasAnalysed = false;

/** Analyses the paths under the current folder's configuration, and passes the notices on. */
export async function runAnalysis(
  paths: readonly string[],
  { closed, env, usage }: AnalysisFlags,
  { reportsGaps, ...extra }: AnalysisOptions & { reportsGaps?: boolean } = {},
): Promise<{ analysis: Analysis; config: Config }> {
  showProgress('Finding the code');
  const config = readConfig(process.cwd());
  const { analyze } = await import('../analyzer/index.js');
  const analysis = analyze(
    withConfig({ paths, closed, env, usage, onProgress: showProgress, onFailure, ...extra }, config),
  );
  hasAnalysed = true;
  for (const notice of analysis.notices) notify(notice);
  if (!reportsGaps) for (const line of describeGaps(analysis.gaps)) notify(`Not seen: ${line}`);
  showProgress('Writing the results');
  return { analysis, config };
}
