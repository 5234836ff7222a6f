// Where a run can go in one function, supposing that a value is null or undefined.
import type { Atom } from '../../clauses/clause.js';
import { successorsOf } from '../../ssa/dominators.js';
import { is, type Block, type InstructionOf, type SsaFunction } from '../../ssa/form.js';
import { methodOf, type Path, type Paths } from './paths.js';
import { isEquality, questionOf } from './tests.js';

/** With `either`, a test for one of the two is taken to be a test for both. `other` is a value that no test is seen to decide. */
export type Missing = 'null' | 'undefined' | 'either' | 'other';

/** The supposed value, a value of which the truth is known, or nothing known. */
type Known = 'missing' | boolean | undefined;

const MAX_DEPTH = 6;

/** The atoms of a function past which a supposition may not hold. */
export interface Stops {
  /** Writes of a value that is not null or undefined. */
  readonly writes: ReadonlyMap<Path, readonly Atom[]>;
  /** Calls that never return. */
  readonly exits: readonly Atom[];
  /** Calls that throw unless their arguments pass. */
  readonly assertions: readonly Atom[];
}

const truthOf = (known: Known): boolean | undefined => (known === 'missing' ? false : known);
const negated = (truth: boolean | undefined): boolean | undefined => (truth === undefined ? truth : !truth);

export class Supposition {
  /** For each block that is entered, the position up to which the supposition holds there. */
  private readonly ends = new Map<Block, number>();
  /** The branches that go one way because of the supposition. */
  readonly decided = new Map<Block, Block>();
  private hasMet = false;

  /** `companion` is truthy whenever the value is missing, as the error beside a callback's result is. */
  constructor(
    private readonly paths: Paths,
    private readonly code: SsaFunction,
    private readonly path: Path,
    private readonly missing: Missing,
    stops: Stops,
    private readonly companion?: Path,
  ) {
    const halts = [...stops.exits];
    for (let part: Path | undefined = path; part; part = part.base) halts.push(...(stops.writes.get(part) ?? []));
    const entered = new Set([code.blocks[0]]);
    for (const block of code.blocks) {
      if (!entered.has(block)) continue;
      let end = block.last + 1;
      for (const { id, block: home } of halts) if (home === block) end = Math.min(end, id);
      for (const call of stops.assertions) if (call.block === block && this.fails(call)) end = Math.min(end, call.id);
      this.ends.set(block, end);
      if (block.handler) entered.add(block.handler);
      if (end > block.last) for (const next of this.waysOutOf(block)) entered.add(next);
    }
  }

  reaches(block: Block, position: number): boolean {
    return position <= (this.ends.get(block) ?? -1);
  }

  passes(block: Block): boolean {
    return this.reaches(block, block.last + 1);
  }

  private fails({ inputs }: Atom): boolean {
    const given = inputs.slice(2).map((input) => this.valueOf(input, 0));
    return given[0] === false || given.includes('missing');
  }

  private waysOutOf(block: Block): Block[] {
    const branch = this.code.code[block.last];
    if (!is(branch, 'branch')) return successorsOf(this.code, block);
    if (branch.inputs.length === 0) {
      // `for…in` over nothing has no turns.
      const before = this.code.code[block.last - 1] as Atom | undefined;
      const isEmpty = before?.kind === 'keys' && this.valueOf(before.inputs[0], 0) === 'missing';
      return isEmpty ? [branch.op.no] : successorsOf(this.code, block);
    }
    this.hasMet = false;
    const outcome = this.outcomeOf(branch);
    if (outcome === undefined) return [branch.op.yes, branch.op.no];
    const taken = outcome ? branch.op.yes : branch.op.no;
    if (this.hasMet) this.decided.set(block, taken);
    return [taken];
  }

  private outcomeOf({ op, inputs }: InstructionOf<'branch'>): boolean | undefined {
    const known = this.valueOf(inputs[0], 0);
    if (op.test === 'truthy') return truthOf(known);
    if (known === 'missing') return op.test === 'nullish' || this.missing !== 'null';
    return known === true ? false : undefined;
  }

  private valueOf(atom: Atom, depth: number): Known {
    const path = this.paths.of(this.code, atom);
    if ((path === this.path && this.missing !== 'other') || path === this.companion) {
      this.hasMet = true;
      return path === this.path ? 'missing' : true;
    }
    if (is(atom, 'filter') && atom.op.test.kind === 'truthy') return atom.op.holds;
    const { root } = atom;
    const { op, inputs } = root;
    if (op.kind === 'constant') return Boolean(op.value);
    if (op.kind === 'unset') return false;
    if (op.kind === 'object' || op.kind === 'array' || op.kind === 'closure') return true;
    if (depth >= MAX_DEPTH) return undefined;
    if (op.kind === 'phi') return this.joined(root, depth + 1);
    if (op.kind === 'unary')
      return op.operator === '!' ? negated(truthOf(this.valueOf(inputs[0], depth + 1))) : undefined;
    if (op.kind === 'call') return op.mode === 'call' ? this.answerOf(root, depth + 1) : true;
    if (op.kind === 'instanceof') return this.valueOf(inputs[0], depth + 1) === 'missing' ? false : undefined;
    if (op.kind !== 'binary') return undefined;
    if (!isEquality(root))
      return /^[<>]=?$/.test(op.operator) && inputs.some((input) => this.valueOf(input, depth + 1) === 'missing')
        ? false
        : undefined;
    const isStrict = op.operator.length === 3;
    const equal =
      this.equals(inputs[0], inputs[1], isStrict, depth + 1) ?? this.equals(inputs[1], inputs[0], isStrict, depth + 1);
    return op.operator[0] === '=' ? equal : negated(equal);
  }

  private joined({ block, inputs }: Atom, depth: number): Known {
    const { predecessors } = block;
    if (block.isHandler || predecessors.some(({ first }) => first >= block.first)) return undefined;
    const values = inputs.filter((_, way) => this.passes(predecessors[way])).map((one) => this.valueOf(one, depth));
    if (values.every((value) => value === 'missing')) return 'missing';
    return values.every((value) => truthOf(value) === truthOf(values[0])) ? truthOf(values[0]) : undefined;
  }

  /** A predicate such as `isArray` is false of what is missing, unless its name says that it asks for that. */
  private answerOf(call: Atom, depth: number): Known {
    const name = methodOf(call) ?? this.paths.of(this.code, call.inputs[0]).label ?? '';
    if (call.inputs.length !== 3 || !/^is[A-Z]/.test(name) || this.valueOf(call.inputs[2], depth) !== 'missing')
      return undefined;
    return /^is(?:Un|Nil|Null|Empty|Blank|Not|Missing|NaN|Invalid)/.test(name);
  }

  private equals(
    { root: subject }: Atom,
    { root: other }: Atom,
    isStrict: boolean,
    depth: number,
  ): boolean | undefined {
    if (!is(other, 'constant')) return undefined;
    const { value } = other.op;
    if (is(subject, 'typeof')) {
      if (this.valueOf(subject.inputs[0], depth) !== 'missing') return undefined;
      return value === (this.missing === 'null' ? 'object' : 'undefined');
    }
    const known = this.valueOf(subject, depth);
    if (value !== null && value !== undefined) return known === 'missing' ? false : undefined;
    if (known !== 'missing') return known === true ? false : undefined;
    return !isStrict || this.missing === 'either' || this.missing === String(value);
  }

  /** Whether a branch that the supposition decides asks for the value itself, or for its companion. */
  asksDirectly(block: Block): boolean {
    const question = questionOf(this.code.code[block.last]);
    const path = question && this.paths.of(this.code, question.subject);
    return !!path && (path === this.path || path === this.companion) && /truth|presence/.test(question.asks);
  }
}
