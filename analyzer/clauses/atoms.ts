// Picks the instructions that are worth solving, and links each to those that read it.
import { is, type Instruction, type SsaFunction } from '../ssa/form.js';

/** Narrowing makes many versions that nothing reads. */
function isOptional({ op }: Instruction): boolean {
  if (op.kind === 'filter') return op.test.kind !== 'anything';
  return op.kind === 'phi' || op.kind === 'constant' || op.kind === 'unset' || op.kind === 'uninitialized';
}

const knownOf = ({ op }: Instruction): Instruction | undefined =>
  op.kind === 'load' || op.kind === 'readCell' ? op.known : undefined;

function findUsed(code: SsaFunction): Uint8Array {
  const used = new Uint8Array(code.code.length);
  const pending: Instruction[] = [];
  const use = (instruction: Instruction | undefined): void => {
    if (!instruction || used[instruction.id]) return;
    used[instruction.id] = 1;
    pending.push(instruction);
  };
  for (const instruction of code.code) if (!isOptional(instruction)) use(instruction);
  for (const { operand } of code.checks) use(operand);
  for (const { value } of code.parameters) use(value);
  for (const { unmatched } of code.switches) use(unmatched);
  for (const { value, declares } of code.mentions) if (declares) use(value);
  for (const { exits } of code.conditions)
    for (const { outcome } of exits) if (typeof outcome !== 'boolean') use(outcome);
  for (let next = pending.pop(); next; next = pending.pop()) {
    // A jump's inputs are those of its φs, and are needed only if they are.
    if (next.op.kind !== 'jump' && next.op.kind !== 'protect') next.inputs.forEach(use);
    use(knownOf(next));
  }
  return used;
}

export function dropUnused(code: SsaFunction): void {
  const used = findUsed(code);
  const all = code.code;
  for (const instruction of all) {
    const { op } = instruction;
    if ((op.kind !== 'jump' && op.kind !== 'protect') || op.phis.length === 0) continue;
    instruction.inputs = instruction.inputs.filter((_, index) => used[op.phis[index].id]);
    op.phis = op.phis.filter((phi) => used[phi.id]);
  }
  const positions = new Int32Array(all.length);
  code.code = [];
  all.forEach((instruction, index) => {
    positions[index] = code.code.length;
    instruction.id = used[index] ? code.code.push(instruction) - 1 : -1;
  });
  for (const block of code.blocks) {
    block.first = positions[block.first];
    block.last = positions[block.last];
  }
  for (const check of code.checks) check.position = positions[check.position];
  for (const { exits } of code.conditions) for (const exit of exits) exit.position = positions[exit.position];
}

export function addUser(atom: Instruction, user: Instruction): void {
  if (!atom.users) atom.users = [user];
  else if (atom.users[atom.users.length - 1] !== user) atom.users.push(user);
}

export function linkUsers(atoms: readonly Instruction[]): void {
  for (const atom of atoms) {
    if (atom.op.kind === 'phi') continue;
    for (let index = 0; index < atom.inputs.length; index++) addUser(atom.inputs[index], atom);
    const known = knownOf(atom);
    if (known) addUser(known, atom);
    if (is(atom, 'load') && atom.op.ownedBy) addUser(atom.op.ownedBy.root, atom);
    if (is(atom, 'filter') && 'source' in atom.op.test) addUser(atom.op.test.source, atom);
  }
}
