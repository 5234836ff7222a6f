// What the writing commands share: --out, --write and --diff.
import type { Command } from 'commander';
import type { SourceFile } from '../analyzer/project/model.js';
import { count, someOf } from '../analyzer/project/wording.js';
import type { Output } from '../reporters/rewrite/output.js';
import { commander } from './options.js';
import { notify, print } from './terminal.js';

export interface OutputFlags {
  out?: string;
  write?: boolean;
  diff?: boolean;
}

export function withOutputOptions(command: Command): Command {
  return command
    .addOption(new commander.Option('--out <folder>', 'write the result into a folder').conflicts(['write', 'diff']))
    .addOption(new commander.Option('--write', 'write the result in place').conflicts('diff'))
    .option('--diff', 'show what --write would change');
}

export function wantsOutput({ out, write, diff }: OutputFlags): boolean {
  return out !== undefined || write === true || diff === true;
}

/** Does what the flags ask. `program` lists the sources of outputs that must run: a folder gets their package.json too. */
export async function deliver(
  outputs: readonly Output[],
  { out, write, diff, paths }: OutputFlags & { paths: readonly string[] },
  program: readonly SourceFile[] = [],
): Promise<void> {
  const cwd = process.cwd();
  const { diffOutputs, insideProject, writeOutputs } = await import('../reporters/rewrite/output.js');
  if (out === undefined) {
    const isOurs = insideProject(cwd, paths);
    const outside = outputs.filter((output) => !isOurs(output)).map(({ name }) => name);
    if (outside.length > 0 && (diff || write))
      notify(`Left as they are, since they lie outside the project: ${someOf(outside)}.`);
    if (diff) print(diffOutputs(outputs.filter(isOurs), cwd));
    if (write) notify(`Wrote ${count(writeOutputs(outputs.filter(isOurs), { cwd }).length, 'file')}.`);
    return;
  }
  const { manifestsOf } = await import('../reporters/rewrite/companions.js');
  const written = writeOutputs([...outputs, ...manifestsOf(program, cwd)], { cwd, out });
  notify(`Wrote ${count(written.length, 'file')} to ${out}.`);
}
