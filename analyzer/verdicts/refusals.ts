// The kinds of argument on which a function's own body is certain to fail.
import type { Atom } from '../clauses/clause.js';
import {
  B,
  equalPart,
  getProperty,
  NO_TASK,
  NOTHING,
  ofBits,
  ofConstant,
  outcomesOf,
  truthValue,
  typeOf,
  UNKNOWN,
  type Solver,
  type Value,
} from '../solver/index.js';
import { successorsOf } from '../ssa/dominators.js';
import { is, type Block, type Cell, type Check, type CheckKind, type SsaFunction } from '../ssa/form.js';
import { KIND_BITS } from './kinds.js';

const PRESENT = B.MEMBERS & ~B.NULLISH;

/** The kinds that may pass each check. */
const PASSING: Partial<Record<CheckKind, number>> = {
  property: PRESENT,
  destructure: PRESENT,
  call: B.FUNCTION,
  construct: B.FUNCTION,
  iterate: B.STRING | B.OBJECTS,
  in: B.OBJECTS,
  instanceof: B.OBJECTS,
};

const MAX_DEPTH = 6;

/** After these the body may have dealt with the value, or need not go on. */
const ENDINGS = new Set(['return', 'throw', 'yield', 'unknown']);
/** These may give an object the member that it lacked. */
const CHANGES = new Set(['call', 'store', 'await']);

/** A parameter, or one member of the object in it. */
export interface Subject {
  readonly parameter: Atom;
  readonly member?: string;
}

export class Refusals {
  private readonly checksAt = new Map<number, Check[]>();
  /** The variables that closures share and nothing assigns to, with their values. */
  private readonly constants = new Map<Cell, Atom>();

  constructor(
    private readonly solver: Solver,
    private readonly code: SsaFunction,
    assigned: ReadonlySet<Cell>,
  ) {
    for (const check of code.checks)
      this.checksAt.set(check.position, [...(this.checksAt.get(check.position) ?? []), check]);
    const shared = new Set<Cell>();
    for (const atom of code.code) {
      if (!is(atom, 'share')) continue;
      const { cell } = atom.op;
      if (assigned.has(cell) || shared.has(cell)) this.constants.delete(cell);
      else this.constants.set(cell, atom.inputs[0].root);
      shared.add(cell);
    }
  }

  kindsRefused(subject: Subject): number {
    return KIND_BITS.reduce((all, kind) => (this.alwaysFails(subject, ofBits(kind)) ? all | kind : all), 0);
  }

  membersRead(parameter: Atom): string[] {
    const names = this.code.code.flatMap((atom) => this.memberAt(atom, parameter) ?? []);
    return [...new Set(names)];
  }

  private originOf({ root }: Atom): Atom {
    return (is(root, 'readCell') && this.constants.get(root.op.cell)) || root;
  }

  private memberAt(atom: Atom, parameter: Atom): string | undefined {
    if (!is(atom, 'load') || typeof atom.op.name !== 'string') return undefined;
    return this.originOf(atom.inputs[0]) === parameter.root ? atom.op.name : undefined;
  }

  private holds(atom: Atom, { parameter, member }: Subject): boolean {
    const origin = this.originOf(atom);
    return member === undefined ? origin === parameter.root : this.memberAt(origin, parameter) === member;
  }

  /** Follows every way through the body. Each must come to a check that fails before anything can handle the value. */
  private alwaysFails(subject: Subject, value: Value): boolean {
    const { code, blocks } = this.code;
    // A way is `tested` once it has branched on the value. A call may then be the body's own way to refuse it.
    const seen = [new Set<Block>([blocks[0]]), new Set<Block>()];
    const pending: [block: Block, tested: boolean][] = [[blocks[0], false]];
    let hasFailed = false;
    for (const [block, tested] of pending) {
      if (block.handler) return false;
      const atoms = code.slice(block.first, block.last + 1);
      const failure = atoms.findIndex(({ id }) => this.checksAt.get(id)?.some((it) => this.fails(it, subject, value)));
      const before = failure < 0 ? atoms : atoms.slice(0, failure);
      if (before.some((atom) => this.mayHandle(atom, subject, tested))) return false;
      hasFailed ||= failure >= 0;
      if (failure >= 0) continue;
      const last = code[block.last];
      const isOnValue = last.inputs.some((input) => is(last, 'branch') && this.restsOn(input, subject));
      for (const next of this.waysOutOf(block, subject, value)) {
        const visited = seen[Number(tested || isOnValue)];
        if (!visited.has(next)) pending.push([next, tested || isOnValue]);
        visited.add(next);
      }
    }
    return hasFailed;
  }

  private mayHandle(atom: Atom, subject: Subject, tested: boolean): boolean {
    if (ENDINGS.has(atom.kind) || (subject.member !== undefined && CHANGES.has(atom.kind))) return true;
    return atom.kind === 'call' && (tested || atom.inputs.some((input) => this.restsOn(input, subject)));
  }

  private restsOn(atom: Atom, subject: Subject, depth = 0): boolean {
    if (this.holds(atom, subject)) return true;
    return depth < MAX_DEPTH && atom.root.inputs.slice(0, 3).some((it) => this.restsOn(it, subject, depth + 1));
  }

  private fails({ kind, operand }: Check, subject: Subject, value: Value): boolean {
    const passing = PASSING[kind];
    return passing !== undefined && !(this.valueOf(operand, subject, value).all & passing);
  }

  private waysOutOf(block: Block, subject: Subject, value: Value): Block[] {
    const branch = this.code.code[block.last];
    if (!is(branch, 'branch') || branch.inputs.length === 0) return successorsOf(this.code, block);
    const { bits } = outcomesOf(this.valueOf(branch.inputs[0], subject, value), branch.op.test);
    return [...(bits & B.TRUE ? [branch.op.yes] : []), ...(bits & B.FALSE ? [branch.op.no] : [])];
  }

  /** What an atom may hold when the subject is `value`. */
  private valueOf(atom: Atom, subject: Subject, value: Value, depth = 0): Value {
    if (this.holds(atom, subject)) return value;
    const { root } = atom;
    if (this.originOf(root) === subject.parameter.root) return ofBits(B.OBJECTS);
    if (is(root, 'constant')) return ofConstant(root.op.value);
    if (depth >= MAX_DEPTH) return UNKNOWN;
    const input = (index: number): Value => this.valueOf(root.inputs[index], subject, value, depth + 1);
    if (is(root, 'typeof')) return typeOf(input(0));
    if (is(root, 'unary') && root.op.operator === '!') {
      const { bits } = outcomesOf(input(0), 'truthy');
      return truthValue((bits & B.FALSE) !== 0, (bits & B.TRUE) !== 0);
    }
    if (is(root, 'binary') && /^[!=]=/.test(root.op.operator)) {
      const { operator } = root.op;
      const mayBe = (outcome: boolean): boolean =>
        equalPart(input(0), input(1), operator.length === 3, outcome === (operator[0] === '=')) !== NOTHING;
      return truthValue(mayBe(true), mayBe(false));
    }
    const name = is(root, 'load') && this.holds(root.inputs[0], subject) ? root.op.name : undefined;
    // An object of any kind can have any member.
    if (typeof name !== 'string' || !(value.all & B.PRESENT_PRIMITIVES)) return UNKNOWN;
    const found = this.solver.as(NO_TASK, () => getProperty(this.solver, value, name));
    return found === NOTHING ? UNKNOWN : found;
  }
}

export function assignedCellsOf(functions: readonly SsaFunction[]): Set<Cell> {
  return new Set(functions.flatMap(({ code }) => code.flatMap((atom) => (is(atom, 'writeCell') ? atom.op.cell : []))));
}
