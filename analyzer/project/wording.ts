// Small pieces of English that messages share.
import type * as Levenshtein from 'fastest-levenshtein';
import { load } from './load.js';

/** With a comma between thousands. `toLocaleString` would load the locale data, which slows the start. */
export function formatNumber(value: number): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${formatNumber(amount)} ${amount === 1 ? noun : plural}`;
}

/** "a, b, c and 4 more" */
export function someOf(names: readonly string[], shown = 3): string {
  if (names.length <= shown + 1) return names.join(', ');
  return `${names.slice(0, shown).join(', ')} and ${formatNumber(names.length - shown)} more`;
}

/** Several minified files in one folder become `lib/*.min.js`. */
export function foldMinified(names: readonly string[]): string[] {
  const patterns = names.map((name) => name.replace(/[^/]*\.min\.js$/, '*.min.js'));
  const isShared = (pattern: string): boolean => patterns.indexOf(pattern) !== patterns.lastIndexOf(pattern);
  return [
    ...new Set(patterns.map((pattern, index) => (pattern.includes('*') && isShared(pattern) ? pattern : names[index]))),
  ];
}

/** The candidate that `word` is most likely a slip for, if any is near. */
export function nearest(word: string, candidates: readonly string[]): string | undefined {
  if (candidates.length === 0) return undefined;
  const { closest, distance } = load('fastest-levenshtein') as typeof Levenshtein;
  const best = closest(word, candidates);
  return distance(word, best) <= Math.max(2, Math.min(3, word.length / 3)) ? best : undefined;
}

/** A sentence to append to a message, or nothing. */
export function didYouMean(suggestion: string | undefined): string {
  return suggestion === undefined ? '' : ` Did you mean ${suggestion}?`;
}
