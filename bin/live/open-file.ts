// A file that an editor has open: its text, and what is known of it.
import type { Standing } from '../../analyzer/policy/findings.js';
import type { SourceFile } from '../../analyzer/project/model.js';
import type { Finding, Site } from '../../analyzer/verdicts/model.js';
import type { NeedlessTest } from '../../reporters/editor/guards.js';
import type { Typing } from '../../reporters/editor/typing.js';
import { carriedOver, QuickCheck } from './quick.js';
import type { Answer, Details } from './tasks.js';

/** What holds only until any text of the project changes. */
interface Proofs {
  sites: readonly Site[];
  needlessTests: readonly NeedlessTest[];
  typing?: Promise<Typing | undefined>;
  hasTyping?: boolean;
}

export class OpenFile {
  quick: QuickCheck | undefined;
  proofs: Proofs | undefined;
  /** From the last whole solve that was asked for types, perhaps of an earlier text. */
  typing: Typing | undefined;
  /** Resolves once the details that have been asked for are there. */
  studied: Promise<void> | undefined;
  private latest: string;
  /** Undefined until the latest text has been parsed. */
  private reading: { syntaxError?: Finding } | undefined = {};
  private lastReadable: string;

  constructor(
    readonly path: string,
    readonly name: string,
    text: string,
  ) {
    this.latest = this.lastReadable = text;
  }

  get text(): string {
    return this.latest;
  }

  set text(text: string) {
    this.latest = text;
    this.reading = undefined;
  }

  /** The text that the solves get. Half-typed code would hide all that is known of the file, so it is the last that parsed. */
  get readable(): string {
    this.read();
    return this.lastReadable;
  }

  /** What is saved is what `check` sees, whether or not it parses. */
  save(): void {
    this.lastReadable = this.latest;
    this.reading = undefined;
  }

  learn({ surroundings, sites }: Details, answer: Answer, isCurrent: boolean): void {
    this.quick = new QuickCheck(surroundings, answer, answer.config);
    this.proofs = isCurrent ? { sites, needlessTests: [] } : undefined;
  }

  /** `solved` is this file as the answer had it. */
  standingAfter(answer: Standing, solved: SourceFile): Standing {
    const { text, readable, quick } = this;
    if (text === solved.text || !quick) return carriedOver(answer, solved, text);
    const { syntaxError } = this.read();
    if (!syntaxError) return quick.standingIn(text);
    const earlier = readable === solved.text ? answer : quick.standingIn(readable);
    const { findings, risks } = carriedOver(earlier, { ...solved, text: readable }, text);
    return { findings: [syntaxError, ...findings.filter(({ rule }) => rule !== syntaxError.rule)], risks };
  }

  private read(): { syntaxError?: Finding } {
    if (!this.reading) {
      this.reading = { syntaxError: this.quick?.syntaxErrorIn(this.latest) };
      if (!this.reading.syntaxError) this.lastReadable = this.latest;
    }
    return this.reading;
  }
}
