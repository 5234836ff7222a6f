// The limit on the code in one file. Time and memory follow the syntax, of which a minified byte holds three times as much.
import type { File, Node } from '@babel/types';
import type { FileFailure } from '../model.js';
import { formatNumber } from '../wording.js';

const MAX_NODES = 1_500_000;

export function sizeFailure({ program }: File): FileFailure | undefined {
  // Hardly any code has more nodes than characters.
  if (program.end! <= MAX_NODES) return undefined;
  const pending: Node[] = [program];
  for (let nodes = 1, node = pending.pop(); node; nodes++, node = pending.pop()) {
    if (nodes > MAX_NODES)
      return {
        offset: 0,
        message: `the file has too much code (the limit is ${formatNumber(MAX_NODES)} syntax nodes)`,
      };
    for (const value of Object.values(node) as (Node | (Node | null)[] | null | undefined)[]) {
      if (Array.isArray(value)) for (const child of value) if (child?.type) pending.push(child);
      if (!Array.isArray(value) && value?.type) pending.push(value);
    }
  }
  return undefined;
}
