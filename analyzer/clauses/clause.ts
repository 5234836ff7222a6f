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
    let usesReceiver = false;
    for (let position = 0; position < atoms.length; position++) {
      const atom = atoms[position];
      const { kind, inputs } = atom;
      if (kind === 'arguments' || kind === 'rest') variadic = true;
      else if (kind === 'closure') makesClosures = true;
      else if (kind === 'receiver') usesReceiver = true;
      else if (kind === 'return') isFactory ||= isAllocation(inputs[0].root);
      else if (is(atom, 'writeCell')) this.writes.add(atom.op.cell);
      else if (is(atom, 'store') && atom.op.name !== undefined)
        (isReceiver(inputs[0]) ? this.receiverWrites : this.writes).add(atom.op.name);
      else if (kind === 'store' && is(inputs[2].root, 'parameter')) keyParameters.add(inputs[2].root.op.index);
      if (shownAt === atoms.length && (atom.block.inLoop || showsReceiver(atom))) shownAt = position;
    }
    this.variadic = variadic;
    this.usesReceiver = usesReceiver;
    this.isFactory = isFactory;
    this.makesClosures = makesClosures;
    this.keyParameters = [...keyParameters];
    this.receiverPrivateUntil = shownAt;
  }
}

/** `this`, in a derived constructor too. */
export const isReceiver = ({ root }: Atom): boolean =>
  root.kind === 'receiver' || (is(root, 'call') && root.op.mode === 'super');

export const isAllocation = (atom: Atom): boolean =>
  atom.kind === 'object' ||
  atom.kind === 'array' ||
  atom.kind === 'closure' ||
  (is(atom, 'call') && atom.op.mode === 'new');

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

function showsReceiver(atom: Atom): boolean {
  for (let index = 0; index < atom.inputs.length; index++)
    if (isReceiver(atom.inputs[index]) && exposesInput(atom, index)) return true;
  return false;
}

const compiled = new WeakMap<SsaFunction, Clause>();

export function clauseOf(code: SsaFunction): Clause {
  let clause = compiled.get(code);
  if (!clause) compiled.set(code, (clause = new Clause(code)));
  return clause;
}
