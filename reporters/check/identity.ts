import type { Finding } from '../../analyzer/verdicts/model.js';
import type { Sources } from '../text/sources.js';

/** What stays the same about a finding when its line moves or is indented anew, or its message is reworded. */
export interface Identity {
  file: string;
  rule: string;
  /** The expression that the finding is about. */
  code: string;
  /** The line that it stands on. */
  context: string;
}

export function identityOf(finding: Finding, sources: Sources): Identity {
  const context = sources.surroundings(finding).trim().replace(/\s+/g, ' ');
  return { file: finding.file, rule: finding.rule, code: sources.excerpt(finding), context };
}

export function keyOf({ file, rule, code, context }: Identity): string {
  return JSON.stringify([file, rule, code, context]);
}
