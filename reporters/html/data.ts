// What the report carries for its page to show.
import type { Finding, Guard, Place, SiteKind, Verdict } from '../../analyzer/verdicts/model.js';

export type Counts = Record<Verdict, number>;

export interface FileSummary {
  name: string;
  sites: Counts;
  findings: number;
}

export interface ReportData {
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
  guards: (Guard & { code: string })[];
  causes: (Place & { reason: string; remedy: string; cost: number })[];
  definitions: readonly { name: string; text: string }[];
}

/** Each file has an element of its own, which the page parses only when it is needed. */
export interface FileData {
  text: string;
  /** An expression is shown at its last token, since expressions nest and tokens do not. */
  sites: [end: number, kind: SiteKind, verdict: Verdict][];
  types: [end: number, length: number, typeIndex: number][];
  typeTexts: string[];
}
