import type { Command } from 'commander';
import type { DumpStage } from '../../analyzer/analysis.js';
import { type AnalysisFlags, choice, runAnalysis, withAnalysisOptions } from '../options.js';
import { print, wantsColor } from '../terminal.js';

export function registerDump(program: Command): void {
  const command = program
    .command('dump')
    .description('print an intermediate form of the analysis')
    .addOption(
      choice('--stage <name>', 'the form to print', ['ssa', 'clauses', 'graph', 'causes']).makeOptionMandatory(),
    );
  withAnalysisOptions(command, [
    ['dump cart.js --stage clauses', 'Show the Horn clause of each function'],
    ['dump --stage causes', 'Rank the causes of unproven checks'],
  ]).action(async (paths: string[], flags: AnalysisFlags & { stage: DumpStage | 'causes' }) => {
    const { analysis } = await runAnalysis(paths, flags);
    const { renderDump } = await import('../../reporters/dump.js');
    print(renderDump(analysis, flags.stage, { color: wantsColor() }));
  });
}
