// Picks the instructions that are worth solving, and links each to those that read it.
import { is, type Instruction, type InstructionOf, type SsaFunction } from '../ssa/form.js';
import { appended } from '../ssa/lists.js';

const NONE: Instruction[] = [];

/** Narrowing makes many versions that nothing reads. */
function isOptional(instruction: Instruction): boolean {
  if (is(instruction, 'filter')) return instruction.op.test.kind !== 'anything';
  const { kind } = instruction;
  return kind === 'phi' || kind === 'constant' || kind === 'unset' || kind === 'uninitialized';
}

const isJump = (atom: Instruction): atom is InstructionOf<'jump'> => atom.kind === 'jump' || atom.kind === 'protect';

const knownOf = (atom: Instruction): Instruction | undefined =>
  is(atom, 'load') || is(atom, 'readCell') ? atom.op.known : undefined;

function findUsed(code: SsaFunction): Uint8Array {
  const used = new Uint8Array(code.code.length);
  const pending: Instruction[] = [];
  const use = (instruction: Instruction | undefined): void => {
    if (!instruction || used[instruction.id]) return;
    used[instruction.id] = 1;
    pending.push(instruction);
  };
  code.code.forEach((instruction) => isOptional(instruction) || use(instruction));
  for (const { operand } of code.checks) use(operand);
  for (const { value } of code.parameters) use(value);
  for (const { unmatched } of code.switches) use(unmatched);
  for (const { value, declares } of code.mentions) if (declares) use(value);
  for (const { exits } of code.conditions)
    for (const { outcome } of exits) if (typeof outcome !== 'boolean') use(outcome);
  for (let next = pending.pop(); next; next = pending.pop()) {
    // A jump's inputs are those of its φs, and are needed only if they are.
    if (!isJump(next)) next.inputs.forEach(use);
    use(knownOf(next));
  }
  return used;
}

function dropUnusedPhis(jump: InstructionOf<'jump'>, used: Uint8Array): void {
  const { op } = jump;
  const count = op.phis.reduce((sum, { id }) => sum + used[id], 0);
  // A filtered list keeps room to grow, and a copy of it does not.
  jump.inputs = count === 0 ? NONE : jump.inputs.filter((_, index) => used[op.phis[index].id]).slice();
  op.phis = count === 0 ? NONE : op.phis.filter(({ id }) => used[id]).slice();
}

export function dropUnused(code: SsaFunction): void {
  const used = findUsed(code);
  const all = code.code;
  const positions = new Int32Array(all.length);
  let count = 0;
  for (let index = 0; index < all.length; index++) {
    const instruction = all[index];
    if (isJump(instruction) && instruction.op.phis.length > 0) dropUnusedPhis(instruction, used);
    positions[index] = count;
    count += used[index];
  }
  const kept = (code.code = new Array<Instruction>(count));
  for (let index = 0; index < all.length; index++) {
    all[index].id = used[index] ? positions[index] : -1;
    if (used[index]) kept[positions[index]] = all[index];
  }
  for (const block of code.blocks) {
    block.first = positions[block.first];
    block.last = positions[block.last];
  }
  for (const check of code.checks) check.position = positions[check.position];
  for (const { exits } of code.conditions) for (const exit of exits) exit.position = positions[exit.position];
}

export function addUser(atom: Instruction, user: Instruction): void {
  const { users } = atom;
  if (!users || users[users.length - 1] !== user) atom.users = appended(users, user);
}

export function linkUsers(atoms: readonly Instruction[]): void {
  for (let position = 0; position < atoms.length; position++) {
    const atom = atoms[position];
    if (atom.kind === 'phi') continue;
    for (let index = 0; index < atom.inputs.length; index++) addUser(atom.inputs[index], atom);
    const known = knownOf(atom);
    if (known) addUser(known, atom);
    if (is(atom, 'load') && atom.op.ownedBy) addUser(atom.op.ownedBy.root, atom);
    if (is(atom, 'filter') && 'source' in atom.op.test) addUser(atom.op.test.source, atom);
  }
}
