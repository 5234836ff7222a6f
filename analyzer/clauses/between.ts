// The atoms that can run between the test or write that made a place's contents known, and a later read of it.
import type { Block } from '../ssa/form.js';
import type { Atom } from './clause.js';

const MAX_ATOMS = 3000;

interface Stretch {
  /** Pairs of positions: from, and up to but not including. */
  readonly spans: readonly number[];
  /** The reads and writes that made the contents known. */
  readonly origins: ReadonlySet<Atom>;
}

export const prefixOf = ({ op }: Atom): readonly Atom[] => ('access' in op && op.access ? op.access.prefix : []);

function originsOf(known: Atom): Set<Atom> {
  const seen = new Set([known.root]);
  for (const version of seen) if (version.op.kind === 'phi') for (const input of version.inputs) seen.add(input.root);
  return new Set([...seen].filter(({ op }) => op.kind !== 'phi'));
}

function findStretch(read: Atom, known: Atom): Stretch | undefined {
  const origins = originsOf(known);
  // A chain of reads is known only from its first link on.
  const starts = [...origins].map((origin) => prefixOf(origin)[0] ?? origin);
  const spans: number[] = [];
  const seen = new Set<Block>();
  let size = 0;
  for (const pending: [Block, number][] = [[read.block, read.id]]; pending.length > 0;) {
    const [block, end] = pending.pop()!;
    let from = -1;
    for (const start of starts) if (start.block === block && start.id < end) from = Math.max(from, start.id);
    spans.push(from < 0 ? block.first : from, end);
    size += end - spans[spans.length - 2];
    if (size > MAX_ATOMS || (from < 0 && (block.isHandler || block.predecessors.length === 0))) return undefined;
    if (from >= 0) continue;
    for (const earlier of block.predecessors) {
      if (!seen.has(earlier)) pending.push([earlier, earlier.last + 1]);
      seen.add(earlier);
    }
  }
  return { spans, origins };
}

const stretches = new WeakMap<Atom, Stretch | undefined>();

/** Undefined where the way back is too long, or leads through an exception. */
export function stretchBefore(read: Atom, known: Atom): Stretch | undefined {
  if (!stretches.has(read)) stretches.set(read, findStretch(read, known));
  return stretches.get(read);
}
