import type { Summary } from '../../analyzer/analysis.js';
import { count, formatNumber, someOf } from '../../analyzer/project/wording.js';
import { printable, where } from '../text/style.js';
import type { InstrumentedFile } from './instrument.js';

/** How many checks each file gets. */
export function renderPlan(files: readonly InstrumentedFile[]): string {
  return files
    .filter(({ placed }) => placed.length > 0)
    .map(({ output, placed }) => `${printable(output.name)}: ${count(placed.length, 'check')}\n`)
    .join('');
}

/** The totals, and whatever is left without a check. */
export function noticesOf(files: readonly InstrumentedFile[], { sites }: Summary): string[] {
  const placed = files.reduce((sum, file) => sum + file.placed.length, 0);
  const unplaced = files.flatMap((file) => file.unplaced);
  const notices = files.flatMap(({ output, skipped }) =>
    skipped ? `${output.name} is left as it is: ${skipped}.` : [],
  );
  if (unplaced.length > 0) {
    const places = someOf(unplaced.map(where));
    notices.push(
      `The syntax has no room for ${count(unplaced.length, 'check')}, which JavaScript still makes: ${places}.`,
    );
  }
  return [
    ...notices,
    `${count(placed, 'check')} in all. Sites that need none: ${formatNumber(sites.safe + sites.dead)}.`,
  ];
}
