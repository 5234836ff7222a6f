import type { Command } from 'commander';
import { type AnalysisFlags, runAnalysis, withAnalysisOptions } from '../options.js';
import { print, wantsColor } from '../terminal.js';

export function registerTypes(program: Command): void {
  const command = program
    .command('types')
    .description('show the inferred signatures, in TypeScript notation')
    .option('--name <name>', 'show only the function or type of this name');
  withAnalysisOptions(command, [
    ['types', 'Show every signature in the project'],
    ['types lib/cart.js --name total', 'Show one function'],
    ["types --usage 'examples/**'", 'Learn from the examples too'],
  ]).action(async (paths: string[], flags: AnalysisFlags & { name?: string }) => {
    const { analysis } = await runAnalysis(paths, flags);
    const { renderTypes } = await import('../../reporters/types.js');
    print(renderTypes(analysis, { name: flags.name, color: wantsColor() }));
  });
}
