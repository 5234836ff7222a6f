// What `instrument` says of its work.
import type { Summary } from '../../analyzer/analysis.js';
import { count, formatNumber, someOf } from '../../analyzer/project/wording.js';
import type { Boundary } from '../../analyzer/verdicts/model.js';
import { printable, where } from '../text/style.js';
import { ageNotice } from './age.js';
import type { InstrumentedFile } from './instrument.js';

/** How many checks each file gets. */
export function renderPlan(files: readonly InstrumentedFile[]): string {
  return files
    .filter(({ placed }) => placed.length > 0)
    .map(({ output, placed }) => `${printable(output.name)}: ${count(placed.length, 'check')}\n`)
    .join('');
}

/** The totals, and whatever is left without a check. */
export function noticesOf(files: readonly InstrumentedFile[], { sites }: Summary, cwd: string): string[] {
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
  const age =
    placed > 0 &&
    ageNotice(
      cwd,
      files.every(({ wasEs5 }) => wasEs5 !== false),
    );
  return [
    ...notices,
    ...(age ? [age] : []),
    `${count(placed, 'check')} in all. Sites that need none: ${formatNumber(sites.safe + sites.dead)}.`,
  ];
}

/** How many of the checks are on arguments, or why none is. */
export function boundaryNotice(files: readonly InstrumentedFile[], { publicFunctions }: Boundary): string {
  const added = files.flatMap(({ placed }) => placed).filter(({ kind }) => kind === 'boundary').length;
  const functions = count(publicFunctions, 'public function');
  if (added > 0) return `${count(added, 'argument check')} among them, for ${functions}.`;
  return publicFunctions === 0
    ? 'No argument checks: outside code can call no function, since none is exported or the world is closed.'
    : `No argument checks: in ${functions}, no kind of argument is certain to fail. Each is handled, tested or only passed on.`;
}
