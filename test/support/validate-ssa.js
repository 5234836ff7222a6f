// Checks the form of a function as the lowering leaves it. Gives a sentence for each fault.
import { dominatorsOf, successorsOf } from '../../dist/analyzer/ssa/dominators.js';

const TERMINATORS = new Set(['jump', 'branch', 'return', 'throw']);

function* checkBlocks(code) {
  let next = 0;
  for (const block of code.blocks) {
    if (block.first !== next) yield `the block at ${block.first} does not follow the one before it`;
    next = block.last + 1;
    for (const { id, op, block: owner } of code.code.slice(block.first, next)) {
      if (owner !== block) yield `v${id} is listed in another block than its own`;
      if (TERMINATORS.has(op.kind) !== (id === block.last)) yield `v${id} (${op.kind}) is out of place in its block`;
    }
  }
  if (next !== code.code.length) yield 'the blocks do not cover the code';
}

function* checkUses(code) {
  const dominators = dominatorsOf(code);
  const isLive = (block) => block === code.blocks[0] || dominators.has(block);
  const dominates = (above, block) => {
    let step = block;
    while (step && step !== above) step = dominators.get(step);
    return step === above;
  };
  for (const [position, user] of code.code.entries()) {
    if (user.id !== position) yield `v${user.id} is defined again at ${position}`;
    // The inputs of a φ are used by the jumps that bring them.
    if (user.op.kind === 'phi' || !isLive(user.block)) continue;
    for (const input of user.inputs) {
      if (code.code[input.id] !== input) yield `v${user.id} uses a value that its function does not define`;
      else if (input.id >= user.id || !dominates(input.block, user.block))
        yield `v${input.id} does not dominate its use in v${user.id}`;
    }
  }
  for (const block of code.blocks.filter(isLive)) {
    for (const successor of successorsOf(code, block))
      if (!successor.predecessors.includes(block)) yield `the edge from v${block.last} is not among its target's`;
  }
}

export const faultsOfForm = (code) => [...checkBlocks(code), ...checkUses(code)];
