import fs from 'node:fs';
import type { Command } from 'commander';
import { UserError } from '../../analyzer/project/errors.js';
import { locatePath } from '../../analyzer/project/paths.js';
import { type AnalysisFlags, runAnalysis, withAnalysisOptions } from '../options.js';
import { notify, print, wantsColor } from '../terminal.js';

export function registerExplain(program: Command): void {
  const command = program
    .command('explain')
    .description('show the type and verdict at a place, and how each offending value gets there')
    .argument('<place>', 'FILE:LINE or FILE:LINE:COLUMN');
  withAnalysisOptions(command, [
    ['explain cart.js:4', 'Explain every check on a line'],
    ['explain cart.js:4:10 main.js', 'Explain one expression, as main.js uses it'],
  ]).action(explain);
}

async function explain(place: string, paths: string[], flags: AnalysisFlags): Promise<void> {
  const [, written, line, column] = /^(.+?):(\d+)(?::(\d+))?:?$/.exec(place) ?? [];
  if (!written)
    throw new UserError(`${place} is not a place. Write FILE:LINE or FILE:LINE:COLUMN, such as cart.js:4:10.`);
  const target = locatePath(written, process.cwd());
  if (fs.statSync(target).isDirectory()) throw new UserError(`${written} is a folder. Name a file in it.`);

  let { analysis } = await runAnalysis(paths, flags);
  if (!analysis.files.some((file) => file.path === target)) {
    notify(`${written} is not among the files reported on, so it is added as an entry.`);
    ({ analysis } = await runAnalysis([...(paths.length > 0 ? paths : ['.']), target], flags));
  }
  const file = analysis.files.find(({ path }) => path === target)!;
  const { renderExplanation } = await import('../../reporters/explain.js');
  const position = { line: Number(line), column: column === undefined ? undefined : Number(column) };
  print(renderExplanation(analysis, file, position, { color: wantsColor() }));
}
