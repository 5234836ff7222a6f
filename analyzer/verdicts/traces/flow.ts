// The constraint graph, read backwards: where one member of a value comes from. The solver keeps no edges, so a task
// is run once more, which changes nothing after the fixpoint, and the slots that it reads are recorded.
import type { Atom } from '../../clauses/clause.js';
import {
  atomAt,
  B,
  BROKEN,
  evaluate,
  Field,
  Goal,
  OVERWRITTEN,
  REACHED,
  UNSTABLE,
  type HeapObject,
  type Job,
  type Slot,
  type Solver,
  type Task,
  type Value,
} from '../../solver/index.js';
import { is, type AnyInstruction, type InstructionOf } from '../../ssa/form.js';
import { holds, isStandIn, UNKNOWN_MEMBER, type Member } from './members.js';

/** The first few writes of a member to a slot, and the first few slots that a task finds it in, show its way well enough. */
const MAX_WRITES = 4;
const MAX_SLOTS = 24;

/** What a task puts the member in. `index` is -1 for the receiver. */
export type Target =
  | { kind: 'argument'; callee: Goal; index: number; omitted: boolean }
  | { kind: 'field'; field: Field }
  | { kind: 'other' };

/** A member as the value of a task or, with a target, as something that the task passes on. */
export interface Hop {
  readonly task: Task;
  readonly target: Target | undefined;
}

interface Inflow {
  readonly hops: readonly Hop[];
  /** The task makes the member itself, whatever else brings it there. */
  readonly makes: boolean;
  /** It is read from this object, which unknown code has. */
  readonly escaped?: HeapObject;
}

const MADE: Inflow = { hops: [], makes: true };
const OTHER: Target = { kind: 'other' };

function replay(solver: Solver, task: Task): { slots: Slot[]; escapes: HeapObject[] } {
  const [slots, escapes]: [Slot[], HeapObject[]] = [[], []];
  if ((solver.flags[task] & (REACHED | BROKEN)) !== REACHED) return { slots, escapes };
  const runner = solver.runnerOf(task);
  solver.recorded = slots;
  solver.outside.recordedEscapes = escapes;
  solver.as(task, () =>
    runner instanceof Goal
      ? evaluate(solver, runner, runner.clause.atoms[task - runner.base] as AnyInstruction)
      : (runner as Job).work((runner as Job).inputs),
  );
  solver.recorded = solver.outside.recordedEscapes = undefined;
  return { slots, escapes };
}

function writersOf({ log = [] }: Slot, member: Member): Task[] {
  const writers: Task[] = [];
  for (let index = 0; index < log.length && writers.length < MAX_WRITES; index += 2)
    if ((log[index] as Task) >= 0 && holds(log[index + 1] as Value, member)) writers.push(log[index] as Task);
  return writers;
}

function writesSeenBy(reader: Task, slots: readonly Slot[], member: Member): Hop[] {
  const hops: Hop[] = [];
  for (const slot of new Set(slots)) {
    if (hops.length >= MAX_SLOTS) break;
    const target: Target = slot instanceof Field ? { kind: 'field', field: slot } : OTHER;
    if (holds(slot.value, member)) for (const task of writersOf(slot, member)) hops.push({ task, target });
    if (!(slot instanceof Field)) continue;
    for (const { value, source, relied, shownTo } of slot.provisionals ?? [])
      if (source >= 0 && holds(value, member) && (!relied || shownTo?.has(reader))) hops.push({ task: source, target });
  }
  return hops;
}

function valuesAmong(goal: Goal, atoms: readonly (Atom | undefined)[], member: Member): Hop[] {
  const hops: Hop[] = [];
  for (const atom of atoms)
    if (atom && atom.id >= 0 && holds(goal.values[atom.id], member))
      hops.push({ task: goal.base + atom.id, target: undefined });
  return hops;
}

const from = (hops: readonly Hop[]): Inflow => ({ hops, makes: hops.length === 0 });

function passedTo(callee: Goal, index: number, member: Member): Hop[] {
  const slot = index < 0 ? callee.receiver : callee.args[index];
  const passing = (wanted: Member, omitted: boolean): Hop[] =>
    writersOf(slot, wanted).map((task) => ({ task, target: { kind: 'argument', callee, index, omitted } }));
  const gap = member === B.UNDEFINED ? B.ABSENT : member === B.QUIET ? B.GAP : 0;
  return [...(gap && index >= 0 ? passing(gap, true) : []), ...passing(member, false)];
}

/** The inputs of a φ that come by a way that is taken. */
function joined(solver: Solver, goal: Goal, phi: Atom): Atom[] {
  const { predecessors } = phi.block;
  if (predecessors.length !== phi.inputs.length || phi.block.isHandler) return phi.inputs;
  return phi.inputs.filter((_, index) => solver.flags[goal.base + predecessors[index].last] & REACHED);
}

/** The inputs that an atom's value can be made of. A member of an unknown object is unknown too, and so is its call. */
function carriers({ op, inputs }: Atom, goal: Goal, member: Member, isNative: boolean): readonly Atom[] {
  const isUnknown = member === UNKNOWN_MEMBER;
  if (op.kind === 'call') {
    const callee = goal.values[inputs[0].id];
    if (isUnknown && (callee.bits & B.FUNCTION || callee.objects.some(isStandIn))) return inputs.slice(0, 1);
    return isNative && (isUnknown || typeof member !== 'number') ? inputs.slice(1) : [];
  }
  if (op.kind === 'await') return inputs;
  return !isUnknown || op.kind === 'unknown' ? [] : op.kind === 'load' ? inputs.slice(0, 1) : inputs;
}

/** Whether a read gives a member that nobody has stored: for a property that is not there, or a key that is not known. */
function readMakes(goal: Goal, { op, inputs }: InstructionOf<'load'>, slots: readonly Slot[], member: Member): boolean {
  if (member === B.UNSET) return !slots.some(({ value }) => value.bits & member);
  if (op.name !== undefined) return false;
  const [base, key] = inputs.map(({ id }) => goal.values[id]);
  return member === B.QUIET || (member === UNKNOWN_MEMBER && (key.bits & B.TEXT) !== 0 && !(base.bits & B.OBJECTS));
}

function inflowOfValue(solver: Solver, task: Task, goal: Goal, atom: Atom, member: Member): Inflow {
  const { op, inputs } = atom;
  if (typeof member !== 'number' && member.maker === goal && member.position === atom.id) return MADE;
  switch (op.kind) {
    case 'constant':
    case 'unset':
    case 'caught':
      return MADE;
    case 'phi':
      return from(valuesAmong(goal, joined(solver, goal, atom), member));
    case 'filter':
    case 'share':
    case 'writeCell':
      return from(valuesAmong(goal, [inputs[0]], member));
    case 'store':
      return from(valuesAmong(goal, [inputs[1]], member));
    case 'parameter':
    case 'receiver':
      return from(passedTo(goal, op.kind === 'parameter' ? op.index : -1, member));
  }
  if ((op.kind === 'load' || op.kind === 'readCell') && !(solver.flags[task] & (UNSTABLE | OVERWRITTEN))) {
    const known = valuesAmong(goal, [op.known], member);
    if (known.length > 0) return from(known);
  }
  const { slots, escapes } = replay(solver, task);
  const isNative = goal.activities?.get(atom.id)?.natives !== undefined;
  const hops = [
    ...valuesAmong(goal, carriers(atom, goal, member, isNative), member),
    ...writesSeenBy(task, slots, member),
  ];
  const escaped = member === UNKNOWN_MEMBER ? escapes[0] : undefined;
  const makes =
    hops.length === 0 || escaped !== undefined || (is(atom, 'load') && readMakes(goal, atom, slots, member));
  return { hops, makes, escaped };
}

/** The input that an atom is known to put in a target. */
function inputFor(goal: Goal, atom: Atom, target: Target): Atom | undefined {
  const { op, inputs } = atom;
  if (op.kind === 'store') return inputs[1];
  if (op.kind === 'return' || op.kind === 'writeCell' || op.kind === 'share') return inputs[0];
  if (target.kind === 'argument') {
    const link = goal.activities?.get(atom.id)?.links.find((other) => other.closure === target.callee.closure);
    return link?.call.sources?.[target.index + 1];
  }
  if (op.kind !== 'object' || target.kind !== 'field' || op.entries.length !== inputs.length) return undefined;
  return inputs[op.entries.findLastIndex(({ name }) => name === target.field.key)];
}

function inflowOfWrite(solver: Solver, task: Task, target: Target, member: Member): Inflow {
  if (target.kind === 'argument' && target.omitted) return MADE;
  const at = atomAt(solver, task);
  if (!at) {
    const job = solver.runnerOf(task) as Job;
    if (job.description !== undefined) return MADE;
    const isGiven = job.origin >= 0 && job.inputs.some((input) => holds(input, member));
    const read = writesSeenBy(task, replay(solver, task).slots, member);
    return from(isGiven ? [{ task: job.origin, target: OTHER }, ...read] : read);
  }
  const { goal, atom } = at;
  if (atom.op.kind === 'return' && atom.op.implicit) return MADE;
  const direct = valuesAmong(goal, [inputFor(goal, atom, target)], member);
  if (direct.length > 0) return from(direct);
  const { slots, escapes } = replay(solver, task);
  // What a callee gives back is not what it was given.
  const read = target.kind === 'argument' ? slots.filter((slot) => slot !== target.callee.result) : slots;
  // A plain call has undefined for its receiver, which is nobody's argument.
  const inputs = atom.op.kind === 'call' && member !== UNKNOWN_MEMBER ? atom.inputs.slice(2) : atom.inputs;
  const hops = [...valuesAmong(goal, inputs, member), ...writesSeenBy(task, read, member)];
  const escaped = member === UNKNOWN_MEMBER ? escapes[0] : undefined;
  return { hops, makes: hops.length === 0 || escaped !== undefined, escaped };
}

export function inflowOf(solver: Solver, { task, target }: Hop, member: Member): Inflow {
  if (target) return inflowOfWrite(solver, task, target, member);
  const { goal, atom } = atomAt(solver, task)!;
  return inflowOfValue(solver, task, goal, atom, member);
}
