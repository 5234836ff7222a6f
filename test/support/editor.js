// Plays an editor against `softtype lsp`, through the protocol's own client library. It waits for events, never for a time.
import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import protocol from 'vscode-languageserver-protocol/node.js';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { COMMAND, plainEnvironment } from './scratch.js';

const WHOLE = { start: { line: 0, character: 0 }, end: { line: 1e6, character: 0 } };

export class Editor {
  documents = new Map();
  published = new Map();
  messages = [];
  solvesEnded = 0;
  #events = new EventEmitter();

  static async start(t, folder, { options, hasFolder = true } = {}) {
    const editor = new Editor(folder);
    t.teardown(() => editor.server.kill());
    await editor.connection.sendRequest('initialize', {
      processId: process.pid,
      rootUri: hasFolder ? pathToFileURL(folder).href : null,
      capabilities: { window: { workDoneProgress: true } },
      initializationOptions: options,
    });
    await editor.connection.sendNotification('initialized', {});
    return editor;
  }

  constructor(folder) {
    this.folder = folder;
    const options = { env: plainEnvironment(), stdio: ['pipe', 'pipe', 'inherit'] };
    this.server = spawn(process.execPath, [COMMAND, 'lsp', '--stdio'], options);
    const connection = (this.connection = protocol.createProtocolConnection(this.server.stdout, this.server.stdin));
    const noting = (note) => (params) => (note(params), void this.#events.emit('news'));
    connection.onNotification(
      'textDocument/publishDiagnostics',
      noting((params) => this.published.set(params.uri, params)),
    );
    connection.onNotification(
      'window/showMessage',
      noting(({ message }) => this.messages.push(message)),
    );
    connection.onRequest('window/workDoneProgress/create', ({ token }) => {
      connection.onProgress(
        protocol.WorkDoneProgress.type,
        token,
        noting(({ kind }) => kind === 'end' && this.solvesEnded++),
      );
      return null;
    });
    connection.listen();
  }

  uri = (name) => pathToFileURL(path.join(this.folder, name)).href;

  async until(condition) {
    while (!condition()) await once(this.#events, 'news');
  }

  /** The first diagnostics of the file's present text that are as `wanted`. */
  async diagnostics(name, wanted = () => true) {
    const latest = () => this.published.get(this.uri(name));
    await this.until(
      () => latest() && latest().version === this.documents.get(name)?.version && wanted(latest().diagnostics),
    );
    return latest().diagnostics;
  }

  open(name, text = fs.readFileSync(path.join(this.folder, name), 'utf8')) {
    const textDocument = { uri: this.uri(name), languageId: 'javascript', version: 1, text };
    this.documents.set(name, TextDocument.create(textDocument.uri, 'javascript', 1, text));
    return this.connection.sendNotification('textDocument/didOpen', { textDocument });
  }

  type(name, text) {
    const { uri, version } = TextDocument.update(
      this.documents.get(name),
      [{ text }],
      this.documents.get(name).version + 1,
    );
    return this.connection.sendNotification('textDocument/didChange', {
      textDocument: { uri, version },
      contentChanges: [{ text }],
    });
  }

  close(name) {
    this.documents.delete(name);
    return this.connection.sendNotification('textDocument/didClose', { textDocument: { uri: this.uri(name) } });
  }

  #ask(method, name, params) {
    return this.connection.sendRequest(`textDocument/${method}`, { textDocument: { uri: this.uri(name) }, ...params });
  }

  #positionOf(name, words) {
    const document = this.documents.get(name);
    return document.positionAt(document.getText().indexOf(words));
  }

  async hover(name, words) {
    return (await this.#ask('hover', name, { position: this.#positionOf(name, words) }))?.contents.value;
  }

  /** The text with its inlay hints written into it. */
  async hinted(name) {
    const hints = await this.#ask('inlayHint', name, { range: WHOLE });
    const edits = hints.map(({ position, label }) => ({ range: { start: position, end: position }, newText: label }));
    return TextDocument.applyEdits(this.documents.get(name), edits);
  }

  /** The text that each code action would give, by its title. */
  async actions(name, words) {
    const start = this.#positionOf(name, words);
    const actions = await this.#ask('codeAction', name, { range: { start, end: start }, context: { diagnostics: [] } });
    const applied = ({ edit }) => TextDocument.applyEdits(this.documents.get(name), edit.changes[this.uri(name)]);
    return Object.fromEntries(actions.map((action) => [action.title, applied(action)]));
  }

  /** Gives the server's exit status. */
  async quit() {
    await this.connection.sendRequest('shutdown');
    const ended = once(this.server, 'exit');
    await this.connection.sendNotification('exit');
    return (await ended)[0];
  }
}
