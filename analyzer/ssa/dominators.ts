// Which blocks lie on every way to a block.
import type { Block, SsaFunction } from './form.js';

const trees = new WeakMap<SsaFunction, Map<Block, Block>>();

function findDominators({ blocks }: SsaFunction): Map<Block, Block> {
  const dominators = new Map<Block, Block>();
  const meet = (one: Block, other: Block): Block => {
    let [a, b] = [one, other];
    while (a !== b) {
      if (a.first > b.first) a = dominators.get(a)!;
      else b = dominators.get(b)!;
    }
    return a;
  };
  // Only a loop's back edge leads to an earlier block, and it changes no dominator, so one pass is enough.
  for (const block of blocks) {
    const entries = block.predecessors.filter(
      (from) => from.first < block.first && (from === blocks[0] || dominators.has(from)),
    );
    if (entries.length > 0) dominators.set(block, entries.reduce(meet));
  }
  return dominators;
}

/** The immediate dominator of each block, apart from the first and those that nothing leads to. */
export function dominatorsOf(code: SsaFunction): ReadonlyMap<Block, Block> {
  let tree = trees.get(code);
  if (!tree) trees.set(code, (tree = findDominators(code)));
  return tree;
}

/** The blocks that a block's terminator can go on to. */
export function successorsOf({ code }: SsaFunction, block: Block): Block[] {
  const { op } = code[block.last];
  return op.kind === 'branch' ? [op.yes, op.no] : op.kind === 'jump' ? [op.target] : [];
}
