// `softtype lsp`: the language server.
import type { Command } from 'commander';

export function registerLsp(program: Command): void {
  program
    .command('lsp')
    .description('serve an editor, by the Language Server Protocol')
    .option('--stdio', 'talk over standard input and output (the default)')
    .option('--clientProcessId <id>', 'end when this process does')
    .addHelpText('after', '\nExamples:\n  softtype lsp --stdio  The command to give to an editor')
    .action(async () => (await import('../lsp/server.js')).serveEditor());
}
