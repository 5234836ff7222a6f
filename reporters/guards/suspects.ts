// The tests that go one way because of a likely bug. To remove one would hide the bug, so `check` reports it instead.
import type { Analysis } from '../../analyzer/analysis.js';
import type { Finding, Place } from '../../analyzer/verdicts/model.js';
import { groupByFile } from '../group.js';

/** The rules for a value that is not what its author meant. */
const SLIPS = new Set([
  'missing-await',
  'missing-property',
  'missing-result',
  'missing-export',
  'impossible-comparison',
]);

const overlaps = ({ range: a }: Place, { range: b }: Place): boolean => a[0] < b[1] && b[0] < a[1];

export type Suspicions = Pick<Analysis, 'findings' | 'risks'>;

/** Gives the finding or risk that explains a test, if one does. */
export function suspicionsOf({ findings, risks }: Suspicions): (test: Place) => Finding | undefined {
  // A missing property that is only a risk is mostly an option that no caller sets.
  const places = groupByFile(
    [...findings, ...risks.filter(({ rule }) => rule !== 'missing-property')]
      .filter(({ rule }) => SLIPS.has(rule))
      .flatMap((finding) => [finding, ...(finding.related ?? [])].map((place) => ({ ...place, finding }))),
  );
  return (test) => places.get(test.file)?.find((place) => overlaps(place, test))?.finding;
}
