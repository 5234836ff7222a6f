// Tells the editor what the projects have to say: diagnostics, progress and failures.
import type { ClientCapabilities, Connection, WorkDoneProgressServerReporter } from 'vscode-languageserver';
import { describeFailure } from '../failure.js';
import type { Listener, LiveProject } from '../live/project.js';
import { Diagnostics, type Settings } from './diagnostics.js';
import { Workspace } from './workspace.js';

const WARNING = 2;

interface Shown {
  /** By the file's name: where the diagnostics were sent, and as what. */
  sent: Map<string, { uri: string; json: string }>;
  due: Set<string>;
  progress?: Promise<WorkDoneProgressServerReporter | undefined>;
  failure?: string;
}

export class Publisher implements Listener {
  readonly workspace = new Workspace(this, (project) => this.forget(project));
  settings: Settings = { risks: false, guards: true };
  client: ClientCapabilities = {};
  private readonly shown = new Map<LiveProject, Shown>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly versionOf: (uri: string) => number | undefined,
  ) {}

  diagnosticsOf(project: LiveProject): Diagnostics {
    return new Diagnostics(project, (name) => this.workspace.uriOf(project, name));
  }

  onResults(project: LiveProject, names?: readonly string[]): void {
    const { due, sent } = this.shownOf(project);
    for (const name of names ?? [...project.names, ...sent.keys()]) due.add(name);
    // The edits that have already arrived come first, so that only the last of them is solved.
    this.timer ??= setTimeout(() => this.publish());
    if (!names && this.client.workspace?.inlayHint?.refreshSupport)
      this.connection.languages.inlayHint.refresh().catch(() => {});
  }

  onProgress(project: LiveProject, activity: string | undefined): void {
    if (!this.workspace.all.includes(project)) return;
    const shown = this.shownOf(project);
    const progress = activity === undefined ? shown.progress : (shown.progress ??= this.beginProgress());
    if (activity === undefined) {
      shown.progress = undefined;
      this.publish();
    }
    void progress?.then((reporter) => (activity === undefined ? reporter?.done() : reporter?.report(activity)));
  }

  onNotice(text: string): void {
    this.connection.console.info(text);
  }

  /** A folder that the user is not working in may well have no JavaScript. */
  onFailure(project: LiveProject, text: string): void {
    const shown = this.shownOf(project);
    this.connection.console.warn(text);
    if (project.openFiles.size === 0 || shown.failure === text) return;
    shown.failure = text;
    void this.connection.sendNotification('window/showMessage', { type: WARNING, message: `softtype: ${text}` });
  }

  private async beginProgress(): Promise<WorkDoneProgressServerReporter | undefined> {
    const reporter = await this.connection.window.createWorkDoneProgress().catch(() => undefined);
    reporter?.begin('softtype');
    return reporter;
  }

  private publish(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    for (const [project, { due }] of this.shown) {
      const diagnostics = this.diagnosticsOf(project);
      for (const name of due) {
        try {
          this.publishFile(project, name, diagnostics);
        } catch (error) {
          this.connection.console.error(`${name}: ${describeFailure(error)}`);
        }
      }
      due.clear();
    }
  }

  private publishFile(project: LiveProject, name: string, source: Diagnostics): void {
    const { sent } = this.shownOf(project);
    const diagnostics = this.workspace.owns(project, name) ? source.inFile(name, this.settings) : undefined;
    if (!diagnostics) return;
    const uri = this.workspace.uriOf(project, name);
    const version = this.versionOf(uri);
    const json = JSON.stringify([version, diagnostics]);
    const earlier = sent.get(name);
    if (earlier && earlier.uri !== uri) void this.connection.sendDiagnostics({ uri: earlier.uri, diagnostics: [] });
    if (earlier?.uri !== uri || earlier.json !== json)
      void this.connection.sendDiagnostics({ uri, version, diagnostics });
    if (diagnostics.length > 0 || version !== undefined) sent.set(name, { uri, json });
    else sent.delete(name);
  }

  private forget(project: LiveProject): void {
    const { sent, progress } = this.shownOf(project);
    for (const { uri } of sent.values()) void this.connection.sendDiagnostics({ uri, diagnostics: [] });
    void progress?.then((reporter) => reporter?.done());
    this.shown.delete(project);
  }

  private shownOf(project: LiveProject): Shown {
    if (!this.shown.has(project)) this.shown.set(project, { sent: new Map(), due: new Set() });
    return this.shown.get(project)!;
  }
}
