// The needless tests of one file, and the edit that takes one of them out.
import type { Range } from '../../analyzer/project/model.js';
import type { Place } from '../../analyzer/verdicts/model.js';
import { needlessTests } from '../guards/list.js';
import { type Guarded, removeGuards } from '../guards/remove.js';
import { type Edit, editBetween } from './shift.js';

export interface NeedlessTest {
  range: Range;
  message: string;
}

export const needlessTestsIn = (analysis: Guarded, name: string): NeedlessTest[] =>
  needlessTests(analysis, name).map(({ guard, claim }) => ({
    range: guard.range,
    message: `This ${claim}: ${guard.reason}`,
  }));

/** Undefined where the test cannot go without changing what the code does. */
export function removalOf(analysis: Guarded, name: string, [start, end]: Range): Edit | undefined {
  const { files, sites, findings, risks } = analysis;
  const isInside = ({ file, range }: Place): boolean => file === name && start <= range[0] && range[1] <= end;
  const [guards, assertions] = [analysis.guards.filter(isInside), analysis.assertions.filter(isInside)];
  const pruned = removeGuards({ files, sites, findings, risks, guards, assertions });
  const index = pruned.findIndex(({ removals }) => removals > 0);
  return index < 0 ? undefined : editBetween(files[index].text, pruned[index].output.text);
}
