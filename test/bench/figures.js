// Arithmetic on figures, and their table.

export const share = (part, whole) => (whole ? (100 * part) / whole : undefined);
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const mean = (values) => sum(values) / values.length;
export const geometricMean = (values) => Math.exp(mean(values.map(Math.log)));
export const largest = (values) => Math.max(...values);

const ROUNDS = 3;

/** The median of each figure that `measure` gives, over several runs. */
export function medians(measure) {
  const rounds = Array.from({ length: ROUNDS }, measure);
  const median = (key) => rounds.map((round) => round[key]).sort((a, b) => a - b)[ROUNDS >> 1];
  return Object.fromEntries(Object.keys(rounds[0]).map((key) => [key, median(key)]));
}

export function printRow(subject, tool, figures) {
  const show = (value) => (Number.isInteger(value) ? value : value.toFixed(value < 10 ? 2 : 1));
  const cells = Object.entries(figures).flatMap(([key, value]) => (value === undefined ? [] : `${key}=${show(value)}`));
  console.log(`${subject.padEnd(30)} ${tool.padEnd(23)} ${cells.join(' ')}`);
}

/** Combines the rows of one tool. `totals` has a function for each figure. */
export function combine(rows, totals) {
  return Object.fromEntries(
    Object.entries(totals).map(([key, total]) => {
      const values = rows.map((row) => row[key]).filter((value) => value !== undefined);
      return [key, values.length > 0 ? total(values) : undefined];
    }),
  );
}
