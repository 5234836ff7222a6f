// What the analysis did not see, in the few sentences that every format shows.
import type { Gap } from '../../analyzer/project/model.js';
import { count, foldMinified, formatNumber, someOf } from '../../analyzer/project/wording.js';
import type { Unseen } from '../../analyzer/verdicts/model.js';

const KINDS: Record<Gap['kind'], [noun: string, one: string, many: string]> = {
  unread: ['file', 'has code that is not plain JavaScript', 'have code that is not plain JavaScript'],
  'not-installed': ['package', 'is not installed', 'are not installed'],
  'too-large': [
    'import',
    'is too large or minified, with no declarations',
    'are too large or minified, with no declarations',
  ],
  'not-found': ['import', 'was not found', 'were not found'],
};

/** One sentence for each kind of gap. */
export function describeGaps(gaps: readonly (Gap & { checks?: number })[]): string[] {
  return Object.entries(KINDS).flatMap(([kind, [noun, one, many]]) => {
    const members = gaps.filter((gap) => gap.kind === kind);
    if (members.length === 0) return [];
    const names = members.map(({ name, checks }) => (checks ? `${name} (${count(checks, 'check')})` : name));
    return `${count(members.length, noun)} ${members.length === 1 ? one : many}: ${someOf(foldMinified(names))}.`;
  });
}

export function describeUnseen({ gaps, advice, allDead }: Unseen): string[] {
  const stake = advice?.checks ? `At least ${formatNumber(advice.checks)} of the unproven checks rest on that.` : '';
  return [
    ...(allDead ? [`Every check is dead: ${allDead}.`] : []),
    ...describeGaps(gaps),
    ...(advice ? [`To see more, run \`${advice.command}\`. ${stake}`.trim()] : []),
  ];
}
