// Follows ranges from one version of a text to another.
import type * as Diff from 'diff';
import { load } from '../../analyzer/project/load.js';
import type { Range } from '../../analyzer/project/model.js';

/** Past this many changed lines, all that lies between the first and the last counts as changed. */
const MAX_CHANGED_LINES = 400;

export interface Edit {
  range: Range;
  text: string;
}

/** The one smallest edit that turns a text into another. */
export function editBetween(before: string, after: string): Edit {
  const shorter = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shorter && before[head] === after[head]) head++;
  while (head + tail < shorter && before[before.length - 1 - tail] === after[after.length - 1 - tail]) tail++;
  return { range: [head, before.length - tail], text: after.slice(head, after.length - tail) };
}

/** Gives a range's new place, or undefined if its text has changed. */
export type Shift = (range: Range) => Range | undefined;

export function shiftBetween(before: string, after: string): Shift {
  if (before === after) return (range) => range;
  const { range, text } = editBetween(before, after);
  const kept = [
    { start: 0, end: range[0], by: 0 },
    { start: range[1], end: before.length, by: after.length - before.length },
  ];
  const removed = before.slice(...range);
  const parts = removed.includes('\n')
    ? (load('diff') as typeof Diff).diffLines(removed, text, { maxEditLength: MAX_CHANGED_LINES })
    : undefined;
  let [from, to] = [range[0], range[0]];
  for (const part of parts ?? []) {
    const { length } = part.value;
    if (!part.added && !part.removed) kept.push({ start: from, end: from + length, by: to - from });
    if (!part.added) from += length;
    if (!part.removed) to += length;
  }
  return ([first, last]) => {
    const span = kept.find(({ start, end }) => start <= first && last <= end);
    return span && [first + span.by, last + span.by];
  };
}

/** The entries whose text is still there, at their new ranges. */
export function shifted<Entry extends { range: Range }>(entries: readonly Entry[], shift: Shift): Entry[] {
  return entries.flatMap((entry) => {
    const range = shift(entry.range);
    return range ? [{ ...entry, range }] : [];
  });
}
