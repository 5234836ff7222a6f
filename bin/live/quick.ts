// The findings of a file while it is being typed: those of the last whole solve, corrected by a solve of the file alone.
import { withText } from '../../analyzer/alone/project.js';
import type { Surroundings } from '../../analyzer/alone/surroundings.js';
import type { Analysis } from '../../analyzer/analysis.js';
import { analyzerAlone } from '../../analyzer/index.js';
import type { Config } from '../../analyzer/policy/config.js';
import { type Standing, standingOf } from '../../analyzer/policy/findings.js';
import type { SourceFile } from '../../analyzer/project/model.js';
import { placeAt } from '../../analyzer/project/source/lines.js';
import { parseSource } from '../../analyzer/project/source/parse.js';
import type { Finding, Place } from '../../analyzer/verdicts/model.js';
import { shiftBetween } from '../../reporters/editor/shift.js';
import { type Typing, typingOf } from '../../reporters/editor/typing.js';

/** In characters. A longer file would hold up the server for longer than a second. */
const MAX_LENGTH = 200_000;

const placeKey = ({ rule, range }: Finding): string => `${rule} ${range}`;
const textKey = ({ rule, message }: Finding): string => `${rule} ${message}`;

/** The findings and risks in a file whose code a new text has kept, at their new places. */
export function carriedOver({ findings, risks }: Standing, from: SourceFile, text: string): Standing {
  const shift = shiftBetween(from.text, text);
  const to = { ...from, text };
  const move = <Entry extends Place>(entry: Entry): Entry[] => {
    if (entry.file !== from.name) return [entry];
    const range = shift(entry.range);
    return range ? [{ ...entry, ...placeAt(to, ...range) }] : [];
  };
  const moveAll = (list: readonly Finding[]): Finding[] =>
    list
      .filter(({ file }) => file === from.name)
      .flatMap(move)
      .map((it) => ({ ...it, trace: it.trace.flatMap(move), related: it.related?.flatMap(move) }));
  return { findings: moveAll(findings), risks: moveAll(risks) };
}

/**
 * A solve of one file knows none of its callers, so it misses some findings and adds others. Running it on the settled
 * text shows which: those that it misses there are carried over, and those that it adds there are left out.
 */
export class QuickCheck {
  private readonly file: SourceFile;
  private readonly analyze: (text: string) => Analysis;
  private last: { text: string; analysis: Analysis; typing?: Typing } | undefined;
  private errors: { missed: Finding[]; added: Set<string> } | undefined;

  constructor(
    surroundings: Surroundings,
    private readonly settled: Standing,
    private readonly config: Config,
  ) {
    this.file = surroundings.file;
    this.analyze = analyzerAlone(surroundings);
  }

  /** The finding of a text that does not parse. */
  syntaxErrorIn(text: string): Finding | undefined {
    if (this.isPage) return undefined;
    const file = this.solves(text) ? this.analysisOf(text).files[0] : withText(this.file, text);
    if (!this.solves(text)) parseSource(file);
    if (!file.failure) return undefined;
    const { offset, message } = file.failure;
    return { ...placeAt(file, offset, offset), rule: 'unreadable-file', severity: 'error', message, trace: [] };
  }

  /** `text` must parse. */
  standingIn(text: string): Standing {
    const { settled, file } = this;
    if (!this.solves(text)) return carriedOver(settled, file, text);
    const found = this.findingsIn(this.analysisOf(text));
    const { missed, added } = this.calibrate();
    const carried = carriedOver({ findings: missed, risks: settled.risks }, file, text);
    const taken = new Set(carried.findings.map(placeKey));
    const fresh = found.filter((finding) => !added.has(textKey(finding)) && !taken.has(placeKey(finding)));
    return standingOf({ ...carried, findings: [...carried.findings, ...fresh], files: this.last!.analysis.files }, {});
  }

  typingIn(text: string): Typing | undefined {
    if (!this.solves(text)) return undefined;
    const analysis = this.analysisOf(text);
    return (this.last!.typing ??= typingOf(analysis, analysis.files[0]));
  }

  /** Compares the two solves. Called ahead of the first edit, it spares that edit the wait. */
  calibrate(): { missed: Finding[]; added: Set<string> } {
    if (this.errors) return this.errors;
    const { name, text, failure } = this.file;
    const whole = failure ? [] : this.settled.findings.filter(({ file }) => file === name);
    const alone = failure || !this.solves(text) ? [] : this.findingsIn(this.analyze(text));
    const [inWhole, inAlone] = [whole, alone].map((findings) => new Set(findings.map(placeKey)));
    return (this.errors = {
      missed: whole.filter((finding) => !inAlone.has(placeKey(finding))),
      added: new Set(alone.filter((finding) => !inWhole.has(placeKey(finding))).map(textKey)),
    });
  }

  /** Each script of a page is a module, so a page is no single file. */
  private get isPage(): boolean {
    return this.file.embedded?.kind === 'html';
  }

  private solves(text: string): boolean {
    return !this.isPage && text.length <= MAX_LENGTH;
  }

  private analysisOf(text: string): Analysis {
    if (this.last?.text !== text) this.last = { text, analysis: this.analyze(text) };
    return this.last.analysis;
  }

  private findingsIn({ findings, files }: Analysis): readonly Finding[] {
    return standingOf({ findings, risks: [], files }, this.config).findings;
  }
}
