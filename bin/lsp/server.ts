// The language server: the protocol's messages, each handed to the part that answers it.
import { Writable } from 'node:stream';
import {
  createConnection,
  type InitializeParams,
  TextDocuments,
  TextDocumentSyncKind,
} from 'vscode-languageserver/node.js';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { VERSION } from '../../analyzer/project/load.js';
import { print, send } from '../terminal.js';
import type { Settings } from './diagnostics.js';
import { codeActions, hover, inlayHints, type Subject } from './features.js';
import { Publisher } from './publisher.js';

const SECTION = 'softtype';

function settingsFrom(given: unknown, earlier: Settings): Settings {
  const { risks, guards } = Object(given) as Record<string, unknown>;
  return {
    risks: typeof risks === 'boolean' ? risks : earlier.risks,
    guards: typeof guards === 'boolean' ? guards : earlier.guards,
  };
}

const foldersOf = ({ workspaceFolders, rootUri }: InitializeParams): string[] =>
  workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);

/** The library ends the thread when the editor says so, or goes away. */
export function serveEditor(): Promise<never> {
  // Each chunk is a whole header or a whole body.
  const output = new Writable({ write: (chunk: Buffer, _, done) => (print(chunk.toString()), done()) });
  const connection = createConnection(process.stdin, output);
  process.once('exit', (status) => send({ kind: 'exit', status }));
  const documents = new TextDocuments(TextDocument);
  const publisher = new Publisher(connection, (uri) => documents.get(uri)?.version);
  const { workspace } = publisher;
  let folders: string[] = [];

  async function configure(given: unknown): Promise<void> {
    const canAsk = publisher.client.workspace?.configuration;
    const asked: unknown = canAsk && (await connection.workspace.getConfiguration(SECTION).catch(() => undefined));
    publisher.settings = settingsFrom(given, settingsFrom(asked, publisher.settings));
    for (const project of workspace.all) publisher.onResults(project);
  }

  function about<Result>({ uri }: { uri: string }, answer: (subject: Subject) => Result): Result | null {
    const subject = workspace.subjects.get(uri);
    return subject ? answer(subject) : null;
  }

  connection.onInitialize((params) => {
    folders = foldersOf(params);
    publisher.client = params.capabilities;
    publisher.settings = settingsFrom(params.initializationOptions, publisher.settings);
    return {
      serverInfo: { name: 'softtype', version: VERSION },
      capabilities: {
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
        hoverProvider: true,
        inlayHintProvider: true,
        codeActionProvider: { codeActionKinds: ['quickfix', 'refactor.rewrite'] },
        workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
      },
    };
  });
  connection.onInitialized(() => {
    workspace.changeFolders(folders, []);
    if (publisher.client.workspace?.workspaceFolders)
      connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) =>
        workspace.changeFolders(
          added.map(({ uri }) => uri),
          removed.map(({ uri }) => uri),
        ),
      );
    void configure(undefined);
  });
  connection.onDidChangeConfiguration(({ settings }) => void configure(Object(settings)[SECTION]));
  connection.onDidChangeWatchedFiles(() => workspace.all.forEach((project) => project.invalidate()));
  connection.onShutdown(() => workspace.all.forEach((project) => project.dispose()));

  documents.onDidOpen(({ document }) => workspace.open(document.uri, document.getText()));
  documents.onDidChangeContent(({ document }) =>
    about(document, ({ project, file }) => project.edit(file, document.getText())),
  );
  documents.onDidSave(({ document }) => about(document, ({ project, file }) => project.save(file)));
  documents.onDidClose(({ document }) => workspace.close(document.uri));

  connection.onHover(({ textDocument, position }) => about(textDocument, (subject) => hover(subject, position)));
  connection.languages.inlayHint.on(({ textDocument, range }) =>
    about(textDocument, (subject) => inlayHints(subject, range)),
  );
  connection.onCodeAction(({ textDocument, range, context: { only } }) =>
    about(textDocument, async (subject) => {
      const actions = await codeActions(subject, range, publisher.diagnosticsOf(subject.project), publisher.settings);
      return actions.filter(({ kind }) => !only || only.some((wanted) => kind?.startsWith(wanted)));
    }),
  );

  documents.listen(connection);
  connection.listen();
  return new Promise(() => {});
}
