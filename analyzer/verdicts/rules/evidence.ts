// Whether a failing value is worth a warning. The graph holds every way that a run can take and many that none can, so
// a way counts only if little stands in it.
import type { Atom } from '../../clauses/clause.js';
import {
  atomAt,
  B,
  getProperty,
  HELD,
  isNumeric,
  isOnly,
  keepObjects,
  ofBits,
  only,
  textsOf,
  withoutMarks,
  type Goal,
  type Solver,
} from '../../solver/index.js';
import { is, type Block, type InstructionOf } from '../../ssa/form.js';
import type { Visit } from '../sites.js';
import { holds, isLoud, isStandIn, membersOf, UNKNOWN_MEMBER, type Member } from '../traces/members.js';
import {
  MAX_CALLEES,
  obstaclesOn,
  runsForOutside,
  testsBefore,
  testsBetween,
  type Obstacles,
} from '../traces/obstacles.js';
import { describeOrigin, type Origin } from '../traces/origins.js';
import { wayTo, type Point, type Tracer } from '../traces/tracer.js';

/** How many visits of a site, and how many objects that lack a property, are traced in search of a clear way. */
const MAX_VISITS = 12;
const MAX_OWNERS = 6;

/** The way on which a finding rests. */
export interface Evidence {
  readonly point: Point;
  readonly origin: Origin;
  /** For a missing property: the read, and the way there of a value that lacks it. */
  readonly lack?: { readonly goal: Goal; readonly read: InstructionOf<'load'>; readonly owner: Point };
}

/** `isCertain` says that the goal has no good value there, which no mingling of values in the graph can bring about. */
function isClear(
  { tests, indirect, joins, loops, fields, cells, guesses }: Obstacles,
  member: Member,
  isCertain: boolean,
): boolean {
  if (guesses > 0) return false;
  if (!isCertain) return tests + indirect + loops + fields + cells === 0 && joins <= 1;
  const isNullish = typeof member === 'number' && (member & B.NULLISH) !== 0;
  return tests <= 1 && fields <= (isNullish ? 1 : 0);
}

/** A pattern that matches the empty string is all but sure to match any other. */
function canFailToMatch({ pattern, flags }: InstructionOf<'regexp'>['op']): boolean {
  try {
    return !new RegExp(pattern, flags).test('');
  } catch {
    return false;
  }
}

/** `getElementById('menu')` rests on markup, which the author has seen and the analysis has not. */
function asksThePage({ program }: Solver, goal: Goal, { id, inputs }: Atom): boolean {
  // Where the markup is in the project, that also goes for a selector that is passed in.
  const hasPage = program.project.pages.some(({ scripts }) => scripts.includes(goal.clause.code.module.file));
  const isFixed = inputs
    .slice(2)
    .every((input) => is(input.root, 'constant') || (hasPage && textsOf(goal.values[input.id])));
  return (
    isFixed &&
    !!goal.activities?.get(id)?.natives?.some(({ name }) => /^(?:Document|\w*(?:Element|ParentNode))\./.test(name))
  );
}

/** A search that may find nothing. After a test, or with a pattern that is not seen, the author may well know better. */
function mayFindNothing(solver: Solver, { task }: Point): boolean {
  const { goal, atom } = atomAt(solver, task)!;
  if (testsBefore(solver, goal, atom.block) > 0 || asksThePage(solver, goal, atom)) return false;
  if (!goal.activities?.get(atom.id)?.natives?.some(({ name }) => /^(?:RegExp\.exec|String\.match)$/.test(name)))
    return true;
  return atom.inputs
    .flatMap(({ id }) => goal.values[id].objects)
    .map(({ maker, position }) => atomAt(solver, maker.base + position)?.atom)
    .some((made) => made && is(made, 'regexp') && canFailToMatch(made.op));
}

function isOfOneCallee({ goal, atom }: { goal: Goal; atom: Atom }): boolean {
  const callee = goal.values[atom.inputs[0].id];
  return !holds(callee, UNKNOWN_MEMBER) && callee.objects.length <= MAX_CALLEES;
}

/** The analysis does not know that an array into which nothing is put has no length. */
function followsTestOfLength(solver: Solver, { task }: Point): boolean {
  const { goal, atom } = atomAt(solver, task)!;
  const isLength = ({ root }: Atom): boolean => is(root, 'load') && root.op.name === 'length';
  const { code } = goal.clause;
  return (
    (atom.block.inLoop && code.code.some(isLength)) ||
    testsBetween(solver, goal, code.blocks[0], atom.block).some(
      (tested) => isLength(tested) || tested.inputs.some(isLength),
    )
  );
}

/** Code that has tested a value expects a missing one, for which the loop that uses it may well not run. */
export const isExpectedIn = (solver: Solver, end: Point, { inLoop }: Block): boolean =>
  inLoop &&
  wayTo(end).some(({ task }) => {
    const op = atomAt(solver, task)?.atom.op;
    return op?.kind === 'filter' && /^(?:truthy|equal|nullish|undefined)$/.test(op.test.kind);
  });

/** The members of a read's object that never have the property. */
function ownersLacking(solver: Solver, goal: Goal, read: InstructionOf<'load'>): Member[] {
  const base = goal.values[read.inputs[0].id];
  const primitives = base.bits & B.VAGUE ? [] : membersOf(only(base, B.PRESENT_PRIMITIVES));
  return [...primitives, ...base.objects].filter((member) => {
    const owner = typeof member === 'number' ? ofBits(member) : member.value;
    return isOnly(
      solver.as(goal.base + read.id, () => getProperty(solver, owner, read.op.name!)),
      B.UNDEFINEDS,
    );
  });
}

function lackBehind(tracer: Tracer, point: Point, accepts: (owner: Point, block: Block) => boolean): Evidence['lack'] {
  const at = atomAt(tracer.solver, point.origin.task);
  if (!at || !is(at.atom, 'load') || typeof at.atom.op.name !== 'string' || isNumeric(at.atom.op.name))
    return undefined;
  const [goal, read] = [at.goal, at.atom];
  for (const member of ownersLacking(tracer.solver, goal, read).slice(0, MAX_OWNERS)) {
    const owner = tracer.trace(goal, read.inputs[0], member);
    if (accepts(owner, read.block)) return { goal, read, owner };
  }
  return undefined;
}

/** Outside code may well add a property to an object that it has, and one that is not known may be anything. */
function lacksClearly(solver: Solver, owner: Point, block: Block, isCertain: boolean): boolean {
  const { member } = owner;
  const { goal, atom } = atomAt(solver, owner.task)!;
  if (holds(goal.values[atom.id], UNKNOWN_MEMBER) || (typeof member !== 'number' && member.flags & HELD)) return false;
  const obstacles = obstaclesOn(solver, owner, block);
  return (
    isClear(obstacles, member, isCertain) &&
    (isCertain || obstacles.calls <= 1) &&
    describeOrigin(solver, owner.origin)?.kind !== 'lost'
  );
}

function weigh(tracer: Tracer, goal: Goal, point: Point, block: Block, isCertain: boolean): Evidence | undefined {
  const { solver } = tracer;
  const obstacles = obstaclesOn(solver, point, block);
  const origin = isClear(obstacles, point.member, isCertain) ? describeOrigin(solver, point.origin) : undefined;
  if (!origin) return undefined;
  // What is in the heap depends on what an outside caller has done before.
  const restsOnState = obstacles.fields + obstacles.cells > 0 || origin.kind === 'lost';
  if (restsOnState && runsForOutside(solver, goal)) return undefined;
  const start = atomAt(solver, point.origin.task);
  // A function that gives null on purpose often has a way to be asked first, which any test may be.
  const isUnasked = (): boolean =>
    obstacles.calls === 0 || (obstacles.calls === 1 && testsBefore(solver, goal, block) === 0);
  const accepts = (): boolean => {
    switch (origin.kind) {
      case 'lost':
        // Whatever the index is, nothing has ever been put there.
        return isCertain && point.member === B.QUIET && point.distance === 0 && !followsTestOfLength(solver, point);
      case 'built-in':
        if (!isLoud(point.member) || start?.atom.op.kind !== 'call' || !isOfOneCallee(start)) return false;
        return isCertain || (obstacles.joins === 0 && mayFindNothing(solver, point.origin));
      case 'written':
        return isCertain || isUnasked();
      case 'missing-result':
        return isCertain || start!.atom.end === start!.goal.clause.code.end || isUnasked();
      case 'missing-argument':
        return !isExpectedIn(solver, point, block);
      case 'unset-variable':
        return isCertain;
      default:
        return true;
    }
  };
  const isNamedRead =
    start && is(start.atom, 'load') && typeof start.atom.op.name === 'string' && !isNumeric(start.atom.op.name);
  if (origin.kind !== 'missing-property' && !accepts()) return undefined;
  if (origin.kind !== 'missing-property' && !(origin.kind === 'lost' && isNamedRead)) return { point, origin };
  const lack = lackBehind(tracer, point, (owner, end) => lacksClearly(solver, owner, end, isCertain));
  return lack && { point, origin, lack };
}

/** Whether a member, or the value that lacks the property, is read straight from the heap. That spares most of the tracing. */
function comesFromHeap({ root: { op, inputs } }: Atom, member?: Member): boolean {
  if ((op.kind !== 'load' && op.kind !== 'readCell') || op.known) return false;
  return op.kind === 'readCell' || member !== B.UNSET || comesFromHeap(inputs[0]);
}

/** `block` is where the operand is used. */
export function findEvidence(tracer: Tracer, visits: readonly Visit[], block: Block): Evidence | undefined {
  const likeliest = visits.length > 1 ? visits.toSorted((a, b) => Number(a.passes) - Number(b.passes)) : visits;
  for (const { goal, operand, fails, passes } of likeliest.slice(0, MAX_VISITS)) {
    const value = goal.values[operand.id];
    const isCertain = !passes && !holds(value, UNKNOWN_MEMBER);
    for (const member of membersOf(fails)) {
      if (!(isLoud(member) || isCertain) || !holds(value, member)) continue;
      if (!isCertain && comesFromHeap(operand, member)) continue;
      const evidence = weigh(tracer, goal, tracer.trace(goal, operand, member), block, isCertain);
      if (evidence) return evidence;
    }
  }
  return undefined;
}

/** An account of a use that is proved to fail, which needs no weighing. */
export function accountOf(tracer: Tracer, visits: readonly Visit[]): Evidence | undefined {
  for (const { goal, operand, fails } of visits) {
    const member = membersOf(keepObjects(withoutMarks(fails, B.VAGUE), (object) => !isStandIn(object))).find(
      (candidate) => holds(goal.values[operand.id], candidate),
    );
    const point = member === undefined ? undefined : tracer.trace(goal, operand, member);
    const origin = point && describeOrigin(tracer.solver, point.origin);
    if (!origin) continue;
    const isMissing = origin.kind === 'missing-property' || point.member === B.QUIET;
    return { point, origin, lack: isMissing ? lackBehind(tracer, point, () => true) : undefined };
  }
  return undefined;
}
