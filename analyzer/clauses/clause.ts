// Abstract compilation: a function becomes one Horn clause, whose body is the list of its atoms.
// An atom holds once those before it on some path do, and its type is a function of its inputs' types.
import { is, type Cell, type Instruction, type Key, type SsaFunction } from '../ssa/form.js';
import { dropUnused, linkUsers } from './atoms.js';
import { proveIndices, type IndexProofs } from './indices.js';

/** An atom is an SSA instruction that something needs, with its users linked. */
export type Atom = Instruction;

export class Clause {
  readonly atoms: readonly Atom[];
  readonly indices: IndexProofs;
  /** The number of named parameters. */
  readonly arity: number;
  /** It can see more arguments than it names. */
  readonly variadic: boolean;
  /** It returns an object that it makes, so callers that pass the same types may still want different objects. */
  readonly isFactory: boolean;
  readonly makesClosures: boolean;
  readonly usesReceiver: boolean;
  /** The parameters that are used as property keys. */
  readonly keyParameters: readonly number[];
  /** The atoms before this one only read and write the receiver's properties, and show it to nobody. */
  readonly receiverPrivateUntil: number;
  /** What its atoms write by name, apart from the receiver's properties. */
  readonly writes = new Set<Key | Cell>();
  readonly receiverWrites = new Set<Key>();

  constructor(readonly code: SsaFunction) {
    dropUnused(code);
    const atoms = (this.atoms = code.code);
    linkUsers(atoms);
    this.indices = proveIndices(atoms);
    this.arity = code.parameters.filter(({ rest }) => !rest).length;
    const keyParameters = new Set<number>();
    let [variadic, isFactory, makesClosures, shownAt] = [false, false, false, atoms.length];
    for (const atom of atoms) {
      const { op, inputs } = atom;
      if (op.kind === 'arguments' || op.kind === 'rest') variadic = true;
      else if (op.kind === 'closure') makesClosures = true;
      else if (op.kind === 'return') isFactory ||= isAllocation(inputs[0].root);
      else if (op.kind === 'writeCell') this.writes.add(op.cell);
      else if (op.kind === 'store' && op.name !== undefined)
        (isReceiver(inputs[0]) ? this.receiverWrites : this.writes).add(op.name);
      else if (op.kind === 'store' && is(inputs[2].root, 'parameter')) keyParameters.add(inputs[2].root.op.index);
      if (shownAt === atoms.length && (atom.block.inLoop || showsReceiver(atom))) shownAt = atom.id;
    }
    this.variadic = variadic;
    this.usesReceiver = atoms.some(({ op }) => op.kind === 'receiver');
    this.isFactory = isFactory;
    this.makesClosures = makesClosures;
    this.keyParameters = [...keyParameters];
    this.receiverPrivateUntil = shownAt;
  }
}

/** `this`, in a derived constructor too. */
export const isReceiver = ({ root: { op } }: Atom): boolean =>
  op.kind === 'receiver' || (op.kind === 'call' && op.mode === 'super');

export const isAllocation = ({ op }: Atom): boolean =>
  op.kind === 'object' || op.kind === 'array' || op.kind === 'closure' || (op.kind === 'call' && op.mode === 'new');

/** Whether an atom can keep its input number `input`, or pass it on under another name. */
export function exposesInput(atom: Atom, input: number): boolean {
  const { op } = atom;
  switch (op.kind) {
    case 'load':
    case 'store':
    case 'has':
    case 'delete':
    case 'class':
      return input > 0;
    case 'filter':
    case 'branch':
    case 'typeof':
    case 'instanceof':
    case 'phi':
    case 'keys':
    case 'copied':
      return false;
    case 'jump':
    case 'protect':
      return op.phis[input].root !== atom.inputs[input].root;
    case 'return':
      return input === 0;
    case 'unary':
      return op.operator !== '!';
    case 'binary':
      return op.operator !== '===' && op.operator !== '!==';
    default:
      return true;
  }
}

const showsReceiver = (atom: Atom): boolean =>
  atom.inputs.some((input, index) => isReceiver(input) && exposesInput(atom, index));

const compiled = new WeakMap<SsaFunction, Clause>();

/** Functions are compiled when first needed, so that code that is never called costs nothing more. */
export function clauseOf(code: SsaFunction): Clause {
  let clause = compiled.get(code);
  if (!clause) compiled.set(code, (clause = new Clause(code)));
  return clause;
}
