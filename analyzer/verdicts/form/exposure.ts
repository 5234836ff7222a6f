// Which tests stand between a missing value and a place, and whether they matter to it.
import type { Atom } from '../../clauses/clause.js';
import { goalsReaching, PASSED, type Solver } from '../../solver/index.js';
import { dominatorsOf, successorsOf } from '../../ssa/dominators.js';
import { is, type Block, type SsaFunction } from '../../ssa/form.js';
import { appended } from '../../ssa/lists.js';
import type { Sign } from '../score.js';
import { ASSERTS, ERROR_NAME, NEVER_RETURNS } from './conventions.js';
import { isNullish, methodOf, type Path, type Paths, type Spot } from './paths.js';
import { Supposition, type Missing, type Stops } from './supposition.js';
import { isEquality, isHandWritten } from './tests.js';

/** A longer function is generated or a table, and each question about it would cost too much. */
const MAX_BLOCKS = 1500;
const MAX_READ_DEPTH = 5;
const MAX_UNRELATED = 3;

export interface Exposure {
  readonly signs: readonly Sign[];
  /** A test that has found the value missing, after which a run goes on to the place. */
  readonly failed?: FailedTest;
}

export interface FailedTest extends Spot {
  /** The place is reached only that way. */
  readonly isOnlyWay: boolean;
  /** What is called when the test fails may throw, or supply the value. */
  readonly calls: boolean;
  /** The other tests between it and the place. */
  readonly testsAfter: number;
}

function isDominatedBy(code: SsaFunction, block: Block, above: Block): boolean {
  let next: Block | undefined = block;
  while (next && next.first > above.first) next = dominatorsOf(code).get(next);
  return next === above;
}

/** The blocks from which a run can get to `end` without going round a loop, by the blocks that `admits`. */
function blocksBefore(end: Block, admits: (block: Block, next: Block) => boolean): Set<Block> {
  const blocks = new Set([end]);
  for (const block of blocks)
    for (const before of block.predecessors)
      if (before.first < block.first && admits(before, block)) blocks.add(before);
  return blocks;
}

const alwaysThrows = ({ blocks, code, isAsync, isGenerator }: SsaFunction): boolean =>
  !isAsync &&
  !isGenerator &&
  blocks.every((block, index) => code[block.last].kind !== 'return' || (index > 0 && block.predecessors.length === 0));

export class Exposures {
  private readonly stops = new Map<SsaFunction, Stops>();
  private readonly suppositions = new Map<Path, { code: SsaFunction; missing: Missing; made: Supposition }[]>();
  private readonly reads = new Map<Atom, Map<Path, number>>();

  constructor(
    private readonly solver: Solver,
    private readonly paths: Paths,
    private readonly calleeOf: (call: Atom) => SsaFunction | undefined,
  ) {}

  /** Undefined if no run gets to `position` while the value is missing. The tests round a closure count for it too. */
  of(code: SsaFunction, position: number, path: Path, missing: Missing): Exposure | undefined {
    const signs: Sign[] = [];
    let failed: FailedTest | undefined;
    for (let [inner, at] = [code, position]; ;) {
      const exposure = this.within(inner, at, path, missing);
      if (!exposure) return undefined;
      signs.push(...exposure.signs);
      if (inner === code) ({ failed } = exposure);
      const closure = inner === path.owner ? undefined : this.paths.closureOf(inner);
      if (!closure || (inner.parent!.kind === 'module' && path.owner.kind === 'module')) return { signs, failed };
      // A declared function is made before the tests that guard its calls.
      const use = closure.users?.find(({ kind }) => kind !== 'share' && kind !== 'writeCell' && kind !== 'jump');
      [inner, at] = [inner.parent!, (use ?? closure).id];
      if (!use && this.suppose(inner, path, missing).decided.size > 0) signs.push('relatedTest');
    }
  }

  /** Whether a run gets to an atom at all, past constant tests and calls that never return. */
  isReached(code: SsaFunction, { block, id }: Atom): boolean {
    return this.suppose(code, this.paths.of(code, code.code[0]), 'other').reaches(block, id);
  }

  /** The error that comes with a callback's result. */
  errorBeside({ atom, code }: Path): Path | undefined {
    const [first] = code.parameters;
    const isResult = is(atom, 'parameter') && atom.op.index > 0 && ERROR_NAME.test(first.name ?? '');
    return isResult ? this.paths.of(code, first.passed) : undefined;
  }

  private within(code: SsaFunction, position: number, path: Path, missing: Missing): Exposure | undefined {
    if (code.blocks.length > MAX_BLOCKS) return { signs: ['askingTest'] };
    const { block: end } = code.code[position];
    const supposed = this.suppose(code, path, missing);
    if (!supposed.reaches(end, position)) return undefined;
    const ways = blocksBefore(
      end,
      (block, next) => next.isHandler || (supposed.passes(block) && (supposed.decided.get(block) ?? next) === next),
    );
    const signs: Sign[] = end.handler ? ['inTry'] : [];
    const since = path.code === code && !path.base ? path.atom.id : 0;
    const controlling: Block[] = [];
    let failed: Block | undefined;
    let unrelated = 0;
    for (const block of ways) {
      const [tested] = code.code[block.last].inputs;
      if (block === end || !tested || !is(code.code[block.last], 'branch')) continue;
      if (supposed.decided.has(block)) {
        if (!failed && supposed.asksDirectly(block) && isHandWritten(code, code.code[block.last])) failed = block;
      } else if (successorsOf(code, block).some((next) => !ways.has(next))) {
        controlling.push(block);
        const sign = this.bearingOf(code, tested, path, missing);
        if (sign !== 'unrelatedTest' || (block.last > since && unrelated++ < MAX_UNRELATED)) signs.push(sign);
      }
    }
    return { signs, failed: failed && this.describeFailed(code, failed, supposed, ways, controlling, position) };
  }

  private describeFailed(
    code: SsaFunction,
    test: Block,
    supposed: Supposition,
    ways: ReadonlySet<Block>,
    controlling: readonly Block[],
    position: number,
  ): FailedTest {
    const arm = supposed.decided.get(test)!;
    const hasCall = (block: Block): boolean =>
      code.code.slice(block.first, Math.min(block.last, position)).some(({ kind }) => kind === 'call');
    return {
      code,
      atom: code.code[test.last],
      isOnlyWay: isDominatedBy(code, code.code[position].block, arm),
      calls: [...ways].some((block) => block.first >= arm.first && hasCall(block) && isDominatedBy(code, block, arm)),
      testsAfter: controlling.filter(({ first }) => first > test.first).length,
    };
  }

  /** A test matters if it reads the value, or what the value is made from. */
  private bearingOf(code: SsaFunction, tested: Atom, path: Path, missing: Missing): Sign {
    const reads = this.readBy(code, tested);
    const { base, keys } = path;
    const error = this.errorBeside(path);
    // A value that differs from some other value may still be missing.
    if (missing !== 'other' && reads.get(path) === 1 && isEquality(tested.root)) return 'siblingTest';
    if (reads.has(path) || (error && reads.has(error))) return 'askingTest';
    if (!base) return 'unrelatedTest';
    const key = Math.min(...keys.flatMap((one) => (one.isFixed ? [] : (reads.get(one) ?? []))));
    const whole = reads.get(base);
    if (whole === undefined) return key < Infinity ? 'relatedTest' : 'unrelatedTest';
    if (key < Infinity) return is(tested.root, 'has') && key > 1 ? 'otherKeyTested' : 'askingTest';
    const isCounted = [...reads.keys()].some((one) => one.base === base && /^(?:length|size)$/.test(one.label ?? ''));
    const isNamed = [...reads.keys()].some((one) => is(one.atom, 'constant') && one.label === path.label);
    if (isCounted || isNamed || (is(tested.root, 'has') && tested.root.op.name === path.label)) return 'askingTest';
    if (whole === 0) return 'unrelatedTest';
    const isHandedOver = [...reads.keys()].some(
      (one) => one.atom.kind === 'call' && (one.base === base || one.keys.includes(base)),
    );
    return isHandedOver ? 'relatedTest' : 'siblingTest';
  }

  /** The paths that go into a test, each with the number of steps between. */
  private readBy(code: SsaFunction, tested: Atom): Map<Path, number> {
    let reads = this.reads.get(tested);
    if (reads) return reads;
    this.reads.set(tested, (reads = new Map()));
    const pending: [SsaFunction, Atom, number][] = [[code, tested, 0]];
    for (const [home, atom, depth] of pending) {
      const path = this.paths.of(home, atom);
      if (reads.has(path)) continue;
      reads.set(path, depth);
      const { code: maker, atom: made } = atom.root.kind === 'readCell' ? path : { code: home, atom: atom.root };
      if (depth < MAX_READ_DEPTH) for (const input of made.inputs) pending.push([maker, input, depth + 1]);
    }
    return reads;
  }

  private suppose(code: SsaFunction, path: Path, missing: Missing): Supposition {
    const earlier = this.suppositions.get(path);
    let made = earlier?.find((one) => one.code === code && one.missing === missing)?.made;
    if (made) return made;
    const companion = missing === 'undefined' ? this.errorBeside(path) : undefined;
    made = new Supposition(this.paths, code, path, missing, this.stopsIn(code), companion);
    this.suppositions.set(path, appended(earlier, { code, missing, made }));
    return made;
  }

  private stopsIn(code: SsaFunction): Stops {
    const known = this.stops.get(code);
    if (known) return known;
    const stops = { writes: new Map<Path, Atom[]>(), exits: [] as Atom[], assertions: [] as Atom[] };
    for (const atom of code.code) {
      const changed = this.paths.changedBy(code, atom);
      if (changed && !clears(atom)) stops.writes.set(changed, appended(stops.writes.get(changed), atom));
      if (!is(atom, 'call') || atom.op.mode !== 'call') continue;
      if (atom.users) continue;
      const { label = '', base } = this.paths.of(code, atom.inputs[0]);
      if (ASSERTS.test(label) || /assert/i.test(base?.label ?? '')) stops.assertions.push(atom);
      if (NEVER_RETURNS.test(label) || this.neverReturns(code, atom)) stops.exits.push(atom);
    }
    this.stops.set(code, stops);
    return stops;
  }

  private neverReturns(code: SsaFunction, call: Atom): boolean {
    const callee = this.calleeOf(call);
    if (callee && alwaysThrows(callee)) return true;
    const goals = goalsReaching(this.solver, code, call);
    return (
      goals.length > 0 &&
      goals.every(
        ({ base, activities }) =>
          activities?.get(call.id)?.links.length && !(this.solver.flags[base + call.id] & PASSED),
      )
    );
  }
}

/** Whether a change leaves a place null, undefined or absent. */
export function clears(change: Atom): boolean {
  const { kind, inputs } = change;
  if (kind === 'call') return methodOf(change) === 'delete';
  const value = inputs[kind === 'store' ? 1 : 0];
  return kind === 'delete' || !value || isNullish(value.root.kind === 'store' ? value.root.inputs[1] : value);
}
