// What the report carries for its page to show.
import type { Range } from '../../analyzer/project/model.js';
import type { Finding, Place, SiteKind, Verdict } from '../../analyzer/verdicts/model.js';

export type Counts = Record<Verdict, number>;

export interface FileSummary {
  name: string;
  sites: Counts;
  errors: number;
  warnings: number;
  risks: number;
}

export interface ReportData {
  project: string;
  environment: string;
  /** What the analysis did not see, in sentences. */
  unseen: string[];
  sites: Counts;
  /** Its keys are in the order in which verdicts are listed. */
  meanings: Record<Verdict, string>;
  files: FileSummary[];
  findings: readonly Finding[];
  risks: readonly Finding[];
  /** Only those that can be removed. */
  guards: (Place & { code: string; claim: string; reason: string })[];
  /** Each unproven check counts for the cost of exactly one. */
  causes: (Place & { reason: string; remedy: string; cost: number })[];
  definitions: readonly { name: string; text: string }[];
}

/** Each file has an element of its own, which the page parses only when it is needed. */
export interface FileData {
  text: string;
  /** The parts of the text that are code. */
  scripts: Range[];
  /** An expression is shown at its last token, since expressions nest and tokens do not. */
  sites: [end: number, kind: SiteKind, verdict: Verdict][];
  types: [end: number, length: number, typeIndex: number][];
  typeTexts: string[];
}
