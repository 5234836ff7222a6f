import type { Analysis } from '../../analyzer/analysis.js';
import type { Finding, Site, Verdict } from '../../analyzer/verdicts/model.js';

/** An analysis, with the findings and risks that remain once the user has had a say. */
export interface Audit {
  analysis: Analysis;
  findings: readonly Finding[];
  risks: readonly Finding[];
  /** How many findings comments and rule levels took out. */
  silenced: number;
  /** How many the baseline took out. */
  known: number;
  /** With a profile, the unproven sites that its run never reached. */
  unreached?: readonly Site[];
}

/** In the order in which reports list them. */
export const VERDICT_MEANINGS: Record<Verdict, string> = {
  safe: 'never fails',
  contract: 'never fails while outside code keeps to the inferred types',
  dead: 'never reached',
  unproven: 'too little is known',
  warning: 'a value that fails can get there',
  error: 'fails whenever it is reached',
};

export const VERDICTS = Object.keys(VERDICT_MEANINGS) as Verdict[];
