// Proves from the form of the code that an index is below its array's length, as in the ordinary counted loop.
// The solver adds the rest: that the index is a natural number, and that the array never shrinks.
import { is, type Instruction } from '../ssa/form.js';
import type { Comparison } from '../ssa/operations.js';
import { addUser } from './atoms.js';

export interface IndexProofs {
  /** For each read or write that stays in range, the reads of the array that must all give the same object. */
  readonly inRange: Map<Instruction, readonly Instruction[]>;
  /** Those reads. */
  readonly repeated: Set<Instruction>;
}

const NEGATED: Record<Comparison, Comparison> = { '<': '>=', '<=': '>', '>': '<=', '>=': '<' };
const MAX_STEPS = 200;

function integerIn({ root }: Instruction): number | undefined {
  return is(root, 'constant') && Number.isInteger(root.op.value) ? (root.op.value as number) : undefined;
}

/** The reads of one place that lead up to `value`, latest first. The last is the first read, or the value itself. */
function readsOf(value: Instruction): Instruction[] {
  const reads = [value.root];
  for (
    let { op } = value.root;
    (op.kind === 'load' || op.kind === 'readCell') && op.known && reads.length < MAX_STEPS;
    { op } = op.known.root
  ) {
    reads.push(op.known.root);
  }
  return reads;
}

class Bounds {
  /** How many of the array's reads the proof rests on. */
  needed = 0;
  private steps = 0;
  private readonly assumed = new Map<Instruction, number>();

  constructor(readonly reads: readonly Instruction[]) {}

  /** Whether `value <= length - margin`. */
  holds(value: Instruction, margin: number): boolean {
    if (++this.steps > MAX_STEPS) return false;
    const { op, inputs } = value;
    if (op.kind === 'filter') {
      const operator = op.test.kind !== 'compare' ? undefined : op.holds ? op.test.operator : NEGATED[op.test.operator];
      const bounded =
        (operator === '<' || operator === '<=') && this.holds(inputs[1], operator === '<' ? margin - 1 : margin);
      return bounded || this.holds(inputs[0], margin);
    }
    if (op.kind === 'load') return op.name === 'length' && margin <= 0 && this.isArray(inputs[0]);
    if (op.kind === 'unary') return op.operator === 'numeric' && this.holds(inputs[0], margin);
    if (op.kind === 'binary' && (op.operator === '-' || op.operator === '+')) {
      const amount = integerIn(inputs[1]);
      return amount !== undefined && this.holds(inputs[0], op.operator === '-' ? margin - amount : margin + amount);
    }
    return op.kind === 'phi' && this.holdsAtJoin(value, margin);
  }

  private holdsAtJoin(phi: Instruction, margin: number): boolean {
    const assumed = this.assumed.get(phi);
    if (assumed !== undefined) return margin <= assumed;
    this.assumed.set(phi, margin);
    const holds = phi.inputs.every((input) => this.holds(input, margin));
    this.assumed.delete(phi);
    // An index that a loop carries round says nothing of an array that is only found inside the loop.
    return holds && (phi.inputs.every((input) => input.id < phi.id) || this.reads[this.needed].id < phi.block.first);
  }

  private isArray(object: Instruction): boolean {
    const index = this.reads.indexOf(object.root);
    this.needed = Math.max(this.needed, index);
    return index >= 0;
  }
}

export function proveIndices(atoms: readonly Instruction[]): IndexProofs {
  const proofs: IndexProofs = { inRange: new Map(), repeated: new Set() };
  for (let position = 0; position < atoms.length; position++) {
    const atom = atoms[position];
    if ((!is(atom, 'load') && !is(atom, 'store')) || atom.op.name !== undefined) continue;
    const { op, inputs } = atom;
    const bounds = new Bounds(readsOf(inputs[0]));
    // A write just past the end leaves no hole.
    if (!bounds.holds(inputs[inputs.length - 1], op.kind === 'load' ? 1 : 0)) continue;
    const repeated = bounds.reads.slice(0, bounds.needed);
    proofs.inRange.set(atom, repeated);
    for (const read of repeated) {
      proofs.repeated.add(read);
      addUser(read, atom);
    }
  }
  return proofs;
}
