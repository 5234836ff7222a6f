import type { Command } from 'commander';
import type { DumpStage, GraphStage } from '../../analyzer/analysis.js';
import { UserError } from '../../analyzer/project/errors.js';
import type { GraphFormat } from '../../reporters/graphs.js';
import { type AnalysisFlags, choice, runAnalysis, withAnalysisOptions } from '../options.js';
import { print, wantsColor } from '../terminal.js';

interface DumpFlags extends AnalysisFlags {
  stage: DumpStage | GraphStage | 'causes';
  format?: GraphFormat;
}

const STAGES = ['ssa', 'clauses', 'graph', 'causes', 'modules', 'calls'];

export function registerDump(program: Command): void {
  const command = program
    .command('dump')
    .description('print an intermediate form of the analysis')
    .addOption(choice('--stage <name>', 'the form to print', STAGES).makeOptionMandatory())
    .addOption(choice('--format <name>', 'for modules and calls: Graphviz (the default) or Gephi', ['dot', 'gexf']));
  withAnalysisOptions(command, [
    ['dump cart.js --stage clauses', 'Show the Horn clause of each function'],
    ['dump --stage causes', 'Rank the causes of unproven checks'],
    ['dump --stage modules', 'Give the imports as a graph for Graphviz'],
    ['dump --stage calls --format gexf', 'Give the calls as a graph for Gephi'],
  ]).action(dump);
}

async function dump(paths: string[], flags: DumpFlags): Promise<void> {
  const { stage, format } = flags;
  const isGraph = stage === 'modules' || stage === 'calls';
  if (format && !isGraph) throw new UserError('--format needs --stage modules or --stage calls.');
  const { analysis } = await runAnalysis(paths, flags);
  if (isGraph) {
    const { renderGraph } = await import('../../reporters/graphs.js');
    print(renderGraph(analysis.graph(stage), stage, format ?? 'dot'));
  } else {
    const { renderDump } = await import('../../reporters/dump.js');
    print(renderDump(analysis, stage, { color: wantsColor() }));
  }
}
