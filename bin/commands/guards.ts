import type { Command } from 'commander';
import { withConfig } from '../../analyzer/policy/config.js';
import { count } from '../../analyzer/project/wording.js';
import { type AnalysisFlags, runAnalysis, withAnalysisOptions } from '../options.js';
import { deliver, type OutputFlags, wantsOutput, withOutputOptions } from '../output.js';
import { notify, print, showProgress, wantsColor } from '../terminal.js';

type GuardsFlags = AnalysisFlags & OutputFlags;

/** Users of a package may import any of its files, and what is removed for good must be safe for them too. */
const REACH = { deepImports: true };

export function registerGuards(program: Command): void {
  const command = program
    .command('guards')
    .description('list the hand-written tests that always go one way, or remove them');
  withAnalysisOptions(withOutputOptions(command), [
    ['guards', 'List the needless tests'],
    ['guards --diff', 'Show the program without them'],
    ['guards main.js --closed --write', 'Remove them from a program that nothing else calls'],
  ]).action((paths: string[], flags: GuardsFlags) => (wantsOutput(flags) ? remove(paths, flags) : list(paths, flags)));
}

async function list(paths: string[], flags: GuardsFlags): Promise<void> {
  const { analysis, config } = await runAnalysis(paths, flags, REACH);
  const { analyze } = await import('../../analyzer/index.js');
  const { renderGuards } = await import('../../reporters/guards/list.js');
  const options = withConfig({ paths, closed: flags.closed, env: flags.env, ...REACH }, config);
  const closed = options.closed ? undefined : analyze({ ...options, closed: true, onProgress: showProgress });
  print(renderGuards(analysis, closed, { color: wantsColor() }));
}

async function remove(paths: string[], flags: GuardsFlags): Promise<void> {
  const { analysis } = await runAnalysis(paths, flags, REACH);
  const { removeGuards } = await import('../../reporters/guards/remove.js');
  const files = removeGuards(analysis);
  for (const { output, skipped } of files) if (skipped) notify(`${output.name} is left as it is: ${skipped}.`);
  const removals = files.reduce((sum, file) => sum + file.removals, 0);
  notify(`${count(removals, 'edit')} in ${count(files.filter((file) => file.removals > 0).length, 'file')}.`);
  await deliver(
    files.map(({ output }) => output),
    { ...flags, paths },
    analysis.files,
  );
}
