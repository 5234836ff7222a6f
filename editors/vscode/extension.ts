// The VS Code extension: it finds softtype and starts its language server.
import fs from 'node:fs';
import path from 'node:path';
import { commands, type ExtensionContext, window, workspace } from 'vscode';
import { LanguageClient, type ServerOptions, TransportKind } from 'vscode-languageclient/node';

const LANGUAGES = ['javascript', 'javascriptreact', 'vue', 'svelte', 'html'];
const INSTALLED = 'node_modules/softtype/dist/bin/softtype.js';

let client: LanguageClient | undefined;

function installedAbove(folder: string): string | undefined {
  for (; !fs.existsSync(path.join(folder, INSTALLED)); folder = path.dirname(folder))
    if (path.dirname(folder) === folder) return undefined;
  return path.join(folder, INSTALLED);
}

function findServer(): ServerOptions {
  const command = workspace.getConfiguration('softtype').get<string>('path');
  const module = workspace.workspaceFolders?.map(({ uri }) => installedAbove(uri.fsPath)).find(Boolean);
  if (module && !command) return { module, args: ['lsp'], transport: TransportKind.stdio };
  // On Windows npm installs a command as a batch file, which only a shell can run.
  const shell = process.platform === 'win32';
  const program = command && shell ? `"${command}"` : command || 'softtype';
  return { command: program, args: ['lsp', '--stdio'], options: { shell } };
}

async function restart(): Promise<void> {
  await deactivate();
  client = new LanguageClient('softtype', 'softtype', findServer(), {
    documentSelector: LANGUAGES.map((language) => ({ scheme: 'file', language })),
    synchronize: { configurationSection: 'softtype' },
  });
  try {
    await client.start();
  } catch {
    void window.showErrorMessage('softtype did not start. Install it in the project, or set softtype.path.');
  }
}

export function activate({ subscriptions }: ExtensionContext): Promise<void> {
  subscriptions.push(
    commands.registerCommand('softtype.restart', restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration('softtype.path') && restart()),
  );
  return restart();
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) await client.dispose();
  client = undefined;
}
