// Builds one function's blocks, and keeps the current version of each variable so that joins get their φs.
import { Block, Instruction, is, type CheckKind, type Span, type SsaFunction } from '../form.js';
import { appended } from '../lists.js';
import type { Constant, Operation } from '../operations.js';

/**
 * For each slot (a variable, a temporary or a place in the heap), its current version if it has one. These slots are
 * indices that last only for the lowering, and have nothing to do with the solver's.
 */
type Versions = (Instruction | undefined)[];

type Jump = Instruction<Extract<Operation, { target: Block }>>;

/** A block that code jumps forward to. */
export class Label {
  readonly block = new Block();
  incoming: { jump: Jump; versions: Versions }[] = [];
}

/** A loop's first block, whose φs exist before the jumps back to it. */
export interface LoopHead {
  readonly block: Block;
  readonly slots: readonly number[];
  readonly phis: Instruction[];
}

const PHI: Operation = { kind: 'phi' };

export class Builder {
  versions: Versions = [];
  /** False after a `return`, `throw` or jump. What follows is still lowered, since its sites must be listed as dead. */
  reachable = true;
  handler: Label | undefined = undefined;
  loopDepth = 0;
  private block: Block | undefined = undefined;
  private slotCount = 0;
  private readonly freeSlots: number[] = [];

  constructor(readonly code: SsaFunction) {
    this.open(new Block());
  }

  get position(): number {
    return this.code.code.length;
  }

  newSlot(): number {
    return this.slotCount++;
  }

  /** A slot for a short while. It is always written before it is read, so it may be one that has been used before. */
  borrowSlot(): number {
    return this.freeSlots.pop() ?? this.newSlot();
  }

  /** Versions are copied at every branch, which reusing slots keeps cheap in a long function. */
  releaseSlot(slot: number): void {
    this.versions[slot] = undefined;
    this.freeSlots.push(slot);
  }

  emit<O extends Operation>(op: O, inputs: Instruction[], span: Span): Instruction<O> {
    const block = this.block ?? this.open(new Block());
    const instruction = new Instruction(this.position, op, inputs, block, span.start, span.end);
    this.code.code.push(instruction);
    return instruction;
  }

  /** Emits an instruction whose result is never null or undefined. */
  emitPresent<O extends Operation>(op: O, inputs: Instruction[], span: Span): Instruction<O> {
    const instruction = this.emit(op, inputs, span);
    instruction.present = true;
    return instruction;
  }

  constant(value: Constant, span: Span): Instruction {
    const instruction = this.emit({ kind: 'constant', value }, [], span);
    instruction.present = value !== null && value !== undefined;
    return instruction;
  }

  check(kind: CheckKind, operand: Instruction, { start, end }: Span): void {
    if (!this.block) this.open(new Block());
    this.code.checks.push({ kind, operand, start, end, position: this.position });
  }

  terminate<O extends Operation>(op: O, inputs: Instruction[], span: Span): Instruction<O> {
    const instruction = this.emit(op, inputs, span);
    instruction.block.last = instruction.id;
    this.block = undefined;
    this.reachable = false;
    return instruction;
  }

  jump(label: Label, span: Span): void {
    const { reachable } = this;
    const jump = this.terminate({ kind: 'jump', target: label.block, phis: [] }, [], span);
    if (reachable) label.incoming = appended(label.incoming, { jump, versions: this.versions });
    this.versions = this.versions.slice();
  }

  /** Inside `try`: the handler can be entered with the variables as they are now. */
  protect(span: Span): void {
    if (!this.handler || !this.reachable) return;
    const jump = this.emit({ kind: 'protect', target: this.handler.block, phis: [] }, [], span);
    this.handler.incoming.push({ jump, versions: this.versions.slice() });
  }

  /** Lowers both arms of a branch. The first must end its block; the code goes on where the second stops. */
  branch(
    test: 'truthy' | 'nullish' | 'undefined',
    value: Instruction | undefined,
    span: Span,
    first: boolean,
    arm: (holds: boolean) => void,
  ): void {
    const { reachable, versions } = this;
    const op = { kind: 'branch', test, yes: new Block(), no: new Block() } as const;
    const { block } = this.terminate(op, value ? [value] : [], span);
    for (let turn = 0; turn < 2; turn++) {
      const holds = turn === 0 ? first : !first;
      this.versions = turn === 0 ? versions.slice() : versions;
      this.reachable = reachable;
      this.open(holds ? op.yes : op.no).predecessors = [block];
      arm(holds);
    }
  }

  /** Goes on at a label, after the current block has ended. */
  bind(label: Label, span: Span): void {
    const { incoming } = label;
    this.reachable = incoming.length > 0;
    if (incoming.length === 1 && this.resume(incoming[0].jump)) {
      this.versions = incoming[0].versions;
      return;
    }
    const block = this.open(label.block);
    block.predecessors = incoming.map(({ jump }) => jump.block);
    if (incoming.length === 0) return;
    const versions = (this.versions = incoming[0].versions);
    for (let slot = 0; slot < versions.length; slot++) {
      if (versions[slot]) versions[slot] = this.join(incoming, slot, span);
    }
  }

  /** Jumps to a label and goes on there. */
  arrive(label: Label, span: Span): void {
    this.jump(label, span);
    this.bind(label, span);
  }

  /** Starts a block that has the current handler, after that has changed. */
  split(span: Span): void {
    this.arrive(new Label(), span);
  }

  enterLoop(slots: readonly number[], span: Span): LoopHead {
    const head: LoopHead = { block: new Block(), slots, phis: [] };
    const { reachable } = this;
    const initial = slots.map((slot) => this.versions[slot]!);
    const entry = this.terminate({ kind: 'jump', target: head.block, phis: head.phis }, initial, span);
    this.loopDepth++;
    this.reachable = reachable;
    this.open(head.block).predecessors.push(entry.block);
    slots.forEach((slot, index) => head.phis.push((this.versions[slot] = this.emit(PHI, [initial[index]], span))));
    return head;
  }

  leaveLoop(head: LoopHead, span: Span): void {
    const phis = this.reachable ? head.phis.slice() : [];
    const inputs = phis.map((phi, index) => this.versions[head.slots[index]] ?? phi);
    phis.forEach((phi, index) => phi.inputs.push(inputs[index]));
    if (this.reachable && this.block) head.block.predecessors.push(this.block);
    this.terminate({ kind: 'jump', target: head.block, phis }, inputs, span);
    this.loopDepth--;
  }

  private open(block: Block): Block {
    block.first = this.position;
    block.handler = this.handler?.block;
    block.inLoop = this.loopDepth > 0;
    this.code.blocks.push(block);
    return (this.block = block);
  }

  /** Takes back a jump to the very next instruction. */
  private resume(jump: Jump): boolean {
    const { block } = jump;
    const sameRegion = block.handler === this.handler?.block && block.inLoop === this.loopDepth > 0;
    if (jump.id !== this.position - 1 || jump.op.kind !== 'jump' || !sameRegion) return false;
    this.code.code.pop();
    this.block = block;
    return true;
  }

  private join(incoming: Label['incoming'], slot: number, span: Span): Instruction | undefined {
    const first = incoming[0].versions[slot]!;
    let same = true;
    for (let index = 1; index < incoming.length; index++) {
      const other = incoming[index].versions[slot];
      if (!other) return undefined;
      same &&= other === first;
    }
    return same ? first : this.emitPhi(incoming, slot, span);
  }

  private emitPhi(incoming: Label['incoming'], slot: number, span: Span): Instruction {
    const inputs = incoming.map(({ versions }) => versions[slot]!);
    const phi = this.emit(PHI, inputs, span);
    const { root } = inputs[0];
    let [hasOneRoot, present] = [true, true];
    for (let index = 0; index < inputs.length; index++) {
      const { jump } = incoming[index];
      jump.op.phis = appended(jump.op.phis, phi);
      jump.inputs = appended(jump.inputs, inputs[index]);
      hasOneRoot &&= inputs[index].root === root;
      present &&= inputs[index].present || is(inputs[index], 'uninitialized');
    }
    if (hasOneRoot) phi.root = root;
    phi.present = present;
    return phi;
  }
}
