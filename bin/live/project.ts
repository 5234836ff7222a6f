// A project that is being edited. An edit is answered at once from its file alone, and after a pause by a whole solve.
import type { Standing } from '../../analyzer/policy/findings.js';
import type { Range, SourceFile } from '../../analyzer/project/model.js';
import { relativeName } from '../../analyzer/project/paths.js';
import { readSource } from '../../analyzer/project/source/read.js';
import type { Edit } from '../../reporters/editor/shift.js';
import type { Typing } from '../../reporters/editor/typing.js';
import { describeFailure } from '../failure.js';
import { Analyst, Cancelled } from './analyst.js';
import { OpenFile } from './open-file.js';
import type { Answer } from './tasks.js';
import { Watcher } from './watcher.js';

/** How long the typing must pause before a whole solve starts. */
const PAUSE_MILLISECONDS = 400;
/** In characters. The types of a larger project take too long for a hover to wait. */
const SMALL_PROJECT = 200_000;

export interface Listener {
  /** What is to be shown of these files, or of all, may have changed. */
  onResults(project: LiveProject, names?: readonly string[]): void;
  /** Undefined once the whole solve has ended. */
  onProgress(project: LiveProject, activity: string | undefined): void;
  onNotice(text: string): void;
  onFailure(project: LiveProject, text: string): void;
}

export class LiveProject {
  /** By name. */
  readonly openFiles = new Map<string, OpenFile>();
  private answer: Answer | undefined;
  private solved = new Map<string, SourceFile>();
  /** Counts the changes. The answer is current if it is of the last. */
  private version = 0;
  private answered = -1;
  private solving: Promise<void>;
  private timer: NodeJS.Timeout | undefined;
  private lastFocus: OpenFile | undefined;
  private isClosed = false;
  private readonly analyst: Analyst;
  private readonly watcher: Watcher;

  /** `root` is a real path. A file outside any folder of the editor's is the only one of `paths`. */
  constructor(
    readonly root: string,
    private readonly paths: readonly string[],
    private readonly listener: Listener,
  ) {
    this.analyst = new Analyst((message) => {
      if (message.kind === 'progress' && this.answered < this.version) listener.onProgress(this, message.activity);
      else if (message.kind === 'stderr') listener.onNotice(message.text.trimEnd());
    });
    this.watcher = new Watcher(root, paths, (path, isEdit) => {
      if (!isEdit || !this.openFiles.has(relativeName(root, path))) this.invalidate();
    });
    this.solving = this.watcher.ready.then(() => this.solve());
  }

  /** The files that have anything to show, and the open ones. */
  get names(): Set<string> {
    const { findings = [], risks = [] } = this.answer ?? {};
    return new Set([...[...findings, ...risks].map(({ file }) => file), ...this.openFiles.keys()]);
  }

  /** A file as the last whole solve read it, if it is one of the project's own. */
  solvedFile(name: string): SourceFile | undefined {
    return this.solved.get(name);
  }

  /** Undefined until the first whole solve has ended. */
  standingOf(name: string): Standing | undefined {
    const { answer } = this;
    const [solved, open] = [this.solved.get(name), this.openFiles.get(name)];
    if (!answer) return this.answered < 0 ? undefined : { findings: [], risks: [] };
    if (solved && open) return open.standingAfter(answer, solved);
    const isHere = ({ file }: { file: string }): boolean => file === name;
    return { findings: answer.findings.filter(isHere), risks: answer.risks.filter(isHere) };
  }

  open(path: string, text: string): OpenFile {
    const file = (this.lastFocus = new OpenFile(path, relativeName(this.root, path), text));
    this.openFiles.set(file.name, file);
    if (this.differsFromDiskOrSolve(file)) this.invalidate();
    else if (this.isCurrent) void this.study(file);
    this.listener.onResults(this, [file.name]);
    return file;
  }

  edit(file: OpenFile, text: string): void {
    if (text === file.text) return;
    file.text = text;
    this.lastFocus = file;
    this.invalidate();
    this.listener.onResults(this, [file.name]);
  }

  save(file: OpenFile): void {
    if (file.readable === file.text) return;
    file.save();
    this.invalidate();
  }

  close(file: OpenFile): void {
    this.openFiles.delete(file.name);
    if (this.lastFocus === file) this.lastFocus = undefined;
    if (this.differsFromDiskOrSolve(file)) this.invalidate();
    this.listener.onResults(this, [file.name]);
  }

  /** Something has changed, so the proofs are withdrawn and a whole solve is due. */
  invalidate(): void {
    this.version++;
    const faded = [...this.openFiles.values()].filter(({ proofs }) => proofs?.needlessTests.length);
    for (const file of this.openFiles.values()) file.proofs = undefined;
    this.listener.onResults(
      this,
      faded.map(({ name }) => name),
    );
    // The first solve runs to its end, since the quick answers start from it.
    if (this.answered >= 0) this.analyst.cancel();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => (this.solving = this.solving.then(() => this.solve())), PAUSE_MILLISECONDS);
  }

  /** The best types that can be had without a long wait. Their text may be an earlier one. */
  async typingOf(file: OpenFile): Promise<Typing | undefined> {
    const typing = (await this.promptTypingOf(file)) ?? file.quick?.typingIn(file.readable);
    return typing ?? (await this.wholeTypingOf(file)) ?? file.typing;
  }

  /** The types of the current solve, if they are there or soon will be. Otherwise they are made ready for the next time. */
  async promptTypingOf(file: OpenFile): Promise<Typing | undefined> {
    if (this.answered < 0) await this.solving;
    const size = [...this.solved.values()].reduce((total, { text }) => total + text.length, 0);
    const whole = this.wholeTypingOf(file);
    return size <= SMALL_PROJECT || file.proofs?.hasTyping ? whole : undefined;
  }

  /** Undefined while there is no current solve. */
  async wholeTypingOf(file: OpenFile): Promise<Typing | undefined> {
    if (this.answered < 0) await this.solving;
    await file.studied;
    const { proofs } = file;
    if (!proofs) return undefined;
    proofs.typing ??= this.attempt(() => this.analyst.ask('typing', file.name)).then((typing) => {
      proofs.hasTyping = true;
      file.typing = typing ?? file.typing;
      return typing;
    });
    return proofs.typing;
  }

  removalOf(file: OpenFile, range: Range): Promise<Edit | undefined> {
    return this.attempt(() => this.analyst.ask('removal', file.name, range));
  }

  dispose(): void {
    this.isClosed = true;
    clearTimeout(this.timer);
    this.watcher.close();
    this.analyst.stop();
  }

  private get isCurrent(): boolean {
    return this.answered === this.version && this.answer !== undefined && this.analyst.isAlive;
  }

  private differsFromDiskOrSolve({ path, name, text }: OpenFile): boolean {
    return text !== readSource(path).text || text !== (this.solved.get(name)?.text ?? text);
  }

  private async solve(): Promise<void> {
    const { version, listener, root: cwd, paths } = this;
    if (this.isClosed || this.answered === version) return;
    listener.onProgress(this, 'starting');
    try {
      const unsaved = new Map([...this.openFiles.values()].map(({ path, readable }) => [path, readable]));
      this.accept(await this.analyst.ask('solve', { cwd, paths, unsaved }), version);
    } catch (error) {
      if (error instanceof Cancelled) return listener.onProgress(this, undefined);
      this.accept(undefined, version);
      listener.onFailure(this, describeFailure(error));
    }
    listener.onResults(this);
    listener.onProgress(this, undefined);
  }

  private accept(answer: Answer | undefined, version: number): void {
    for (const notice of answer?.notices ?? [])
      if (!this.answer?.notices.includes(notice)) this.listener.onNotice(notice);
    this.answer = answer;
    this.answered = version;
    this.solved = new Map(answer?.files.map((file) => [file.name, file]));
    this.watcher.follow([...this.solved.values()].map(({ path }) => path));
    for (const file of this.openFiles.values()) {
      file.quick = undefined;
      const details = answer?.details.get(file.name);
      if (answer && details) file.learn(details, answer, this.isCurrent);
      if (this.isCurrent) void this.study(file);
    }
    this.lastFocus?.quick?.calibrate();
  }

  /** Fetches what the current solve knows of an open file. */
  private async study(file: OpenFile): Promise<void> {
    const { answer, analyst } = this;
    if (!answer || !this.solved.has(file.name)) return;
    if (!file.proofs) {
      file.studied = this.attempt(async () => {
        file.learn(await analyst.ask('details', file.name), answer, this.isCurrent);
        file.quick?.calibrate();
      });
      await file.studied;
    }
    const { proofs } = file;
    if (!proofs) return;
    proofs.needlessTests = (await this.attempt(() => analyst.ask('needlessTests', file.name))) ?? [];
    if (proofs.needlessTests.length > 0) this.listener.onResults(this, [file.name]);
  }

  /** For a question on the current solve. There is no answer if anything changes meanwhile. */
  private async attempt<Result>(ask: () => Promise<Result>): Promise<Result | undefined> {
    try {
      return this.isCurrent ? await ask() : undefined;
    } catch (error) {
      if (!(error instanceof Cancelled)) this.listener.onNotice(describeFailure(error));
      return undefined;
    }
  }
}
