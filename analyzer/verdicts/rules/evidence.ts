// How much a failing value is worth. The graph holds every way that a run can take and many that none can, so a way
// counts for less with all that stands in it.
import type { Atom } from '../../clauses/clause.js';
import {
  atomAt,
  B,
  getProperty,
  GROWS,
  HELD,
  isNumeric,
  isOnly,
  keepObjects,
  ofBits,
  only,
  textsOf,
  withoutMarks,
  type Goal,
  type HeapObject,
  type Solver,
} from '../../solver/index.js';
import { is, type Block, type InstructionOf } from '../../ssa/form.js';
import { isGuessed, isWritten } from '../beliefs/declared.js';
import { canFailToMatch, isCatchAll } from '../form/patterns.js';
import { isFinding, isWorthALook, likeliest, signsOf, type Sign } from '../score.js';
import type { Visit } from '../sites.js';
import { holds, isLoud, isStandIn, membersOf, UNKNOWN_MEMBER, type Member } from '../traces/members.js';
import { MAX_CALLEES, obstaclesOn, runsForOutside, testsBetween, type Obstacles } from '../traces/obstacles.js';
import { describeOrigin, type Origin } from '../traces/origins.js';
import { comesFromHeap, UNFOLLOWED, wayTo, type Point, type Tracer } from '../traces/tracer.js';
import type { Scene } from './fault.js';
import { hasPatchedBuiltIns, mayBeExtended } from './owners.js';
import { withPrototypes } from './spellings.js';

/** How many visits of a site, and how many objects that lack a property, are traced in search of a clear way. */
const MAX_VISITS = 12;
const MAX_OWNERS = 6;

/** The way on which a finding or a risk rests. */
export interface Evidence {
  readonly point: Point;
  readonly origin: Origin;
  readonly signs: readonly Sign[];
  /** For a missing property: the read, and the way there of a value that lacks it. */
  readonly lack?: Lack;
}

interface Lack {
  readonly goal: Goal;
  readonly read: InstructionOf<'load'>;
  readonly owner: Point;
  readonly signs: readonly Sign[];
}

const isRequire = ({ activities }: Goal, { id }: Atom): boolean =>
  activities?.get(id)?.natives?.some(({ name }) => name === 'require') ?? false;

function signsOnWay({ tests, indirect, joins, loops, fields, cells, guesses }: Obstacles, member: Member): Sign[] {
  const isNullish = typeof member === 'number' && (member & B.NULLISH) !== 0;
  return signsOf({
    testOnWay: tests,
    narrowedIndirectly: indirect,
    throughJoin: joins,
    throughLoop: loops,
    throughField: fields,
    wrongKindThroughField: isNullish ? 0 : fields,
    throughSharedVariable: cells,
    throughGuess: guesses,
  });
}

/** A write ends a supposition, though it may be the write of this very value. */
const isWrittenHere = ({ op }: Atom): boolean => op.kind === 'writeCell' || ('known' in op && !!op.known);

/** The tests on a way that read the value, or what it is made from. `position` is where the way ends. */
function testsThatMatter({ solver, form }: Scene, end: Point, position: number): Sign[] {
  const { member } = end;
  const missing =
    typeof member !== 'number' || !(member & B.NULLISH) ? 'other' : member & B.NULLS ? 'null' : 'undefined';
  const signs: Sign[] = [];
  let carriers: Atom[] = [];
  const leave = ({ clause: { code } }: Goal, at: number): void => {
    const atoms = carriers.filter(
      ({ id, root }) => root.kind !== 'constant' && !isWrittenHere(root) && code.code[id]?.root === root,
    );
    for (const path of new Set([atoms[0], atoms.at(-1)].flatMap((atom) => (atom ? form.paths.of(code, atom) : []))))
      signs.push(...(form.exposures.of(code, at, path, missing)?.signs ?? (['guarded'] as const)));
    if (!form.exposures.isReached(code, code.code[at])) signs.push('guarded');
    carriers = [];
  };
  for (const { task, target } of wayTo(end)) {
    const at = atomAt(solver, task);
    if (at && target) leave(at.goal, at.atom.id);
    else if (at) carriers.push(at.atom);
  }
  leave(atomAt(solver, end.task)!.goal, position);
  return signs.filter((sign) => sign === 'guarded' || sign === 'askingTest' || sign === 'relatedTest');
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

/** With a pattern that is not seen, or with a text that is, the author may well know that a search finds something. */
function signsOfSearch(solver: Solver, goal: Goal, call: Atom): Sign[] {
  const { objects } = goal.values[call.inputs[1].id];
  const isTable = ({ single, positions, flags }: HeapObject): boolean => single && positions > 0 && !(flags & GROWS);
  const isConstantList =
    objects.length > 0 &&
    objects.every(isTable) &&
    goal.clause.code.kind === 'module' &&
    call.inputs[1].root.kind !== 'array';
  if (goal.activities?.get(call.id)?.natives?.some(({ name }) => name.includes('node:'))) return ['declaredByNode'];
  if (isConstantList || asksThePage(solver, goal, call)) return ['fixedInput'];
  if (!goal.activities?.get(call.id)?.natives?.some(({ name }) => /^(?:RegExp\.exec|String\.match)$/.test(name)))
    return [];
  const operands = call.inputs.slice(1).map(({ id }) => goal.values[id]);
  const patterns = operands
    .flatMap(({ objects }) => objects)
    .flatMap(({ maker, position }) => atomAt(solver, maker.base + position)?.atom ?? [])
    .filter(({ kind }) => kind === 'regexp');
  return signsOf({
    unseenPattern: patterns.length === 0,
    catchAll: patterns.length > 0 && patterns.every(isCatchAll),
    fixedInput: operands.some(textsOf) || (patterns.length > 0 && !patterns.some(canFailToMatch)),
  });
}

function isOfOneCallee({ goal, atom }: { goal: Goal; atom: Atom }): boolean {
  const callee = goal.values[atom.inputs[0].id];
  const natives = goal.activities?.get(atom.id)?.natives ?? [];
  return (
    !holds(callee, UNKNOWN_MEMBER) &&
    callee.objects.length <= MAX_CALLEES &&
    natives.every(({ name }) => isWritten(name))
  );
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

/** A caller's list is taken for an array because it has `map`, and may be another library's collection. */
function comesFromGuessedList(solver: Solver, { task }: Point): boolean {
  const at = atomAt(solver, task);
  const receiver = at?.atom.kind === 'call' ? at.atom.inputs[1] : undefined;
  return receiver?.root.kind === 'parameter' && at!.goal.values[receiver.id].objects.some(({ untracked }) => untracked);
}

/** The clearest way of an object that lacks the property whose read is the origin of `point`. */
function lackBehind(scene: Scene, tracer: Tracer, point: Point): Lack | undefined {
  const { solver, spellings } = scene;
  const at = atomAt(solver, point.origin.task);
  if (!at || !isNamedRead(at.atom)) return undefined;
  const [goal, read] = [at.goal, at.atom];
  const lacks = ownersLacking(solver, goal, read)
    .slice(0, MAX_OWNERS)
    .map((member): Lack => {
      const owner = tracer.trace(goal, read.inputs[0], member);
      const obstacles = obstaclesOn(solver, owner, read.block);
      // Outside code may well add a property to an object that it has, and one that is not known may be anything.
      const isOpen =
        holds(goal.values[read.inputs[0].id], UNKNOWN_MEMBER) || (typeof member !== 'number' && member.flags & HELD);
      const signs = signsOf({
        ofHeldObject: !!isOpen,
        ofExtendedClass:
          typeof member === 'number'
            ? hasPatchedBuiltIns(solver, spellings, String(read.op.name))
            : mayBeExtended(scene, withPrototypes(solver, member.value)),
        declaredKind: comesFromGuessedList(solver, owner.origin),
        throughCall: obstacles.calls,
        lostValue:
          owner.distance >= UNFOLLOWED ||
          isGuessed(solver, goal.clause.code, read.inputs[0]) ||
          describeOrigin(solver, owner.origin)?.kind === 'lost',
      });
      return {
        goal,
        read,
        owner,
        signs: [
          ...signsOnWay(obstacles, member),
          ...signs,
          ...testsThatMatter(scene, owner, read.id).filter((sign) => sign === 'askingTest'),
        ],
      };
    });
  return likeliest(lacks);
}

const isNamedRead = (atom: Atom): atom is InstructionOf<'load'> =>
  is(atom, 'load') && typeof atom.op.name === 'string' && !isNumeric(atom.op.name);

const readsEmptyTable = (at: ReturnType<typeof atomAt>): boolean =>
  !!at &&
  (at.atom.kind !== 'load' ||
    isNamedRead(at.atom) ||
    at.goal.values[at.atom.inputs[0].id].objects.every(
      ({ kind, writtenFields }) => kind === B.ARRAY || writtenFields.length === 0,
    ));

/** Undefined where the origin is no ground at all. */
function signsOfOrigin(solver: Solver, point: Point, origin: Origin, isCertain: boolean): Sign[] | undefined {
  const start = atomAt(solver, point.origin.task);
  switch (origin.kind) {
    case 'lost':
      // Whatever the index is, nothing has ever been put there.
      return isCertain &&
        point.member === B.QUIET &&
        point.distance === 0 &&
        readsEmptyTable(start) &&
        !followsTestOfLength(solver, point)
        ? []
        : undefined;
    case 'built-in':
      if (!isLoud(point.member) || start?.atom.op.kind !== 'call' || !isOfOneCallee(start)) return undefined;
      return isCertain ? [] : signsOfSearch(solver, start.goal, start.atom);
    case 'unset-variable':
      return signsOf({ maybeSetByThen: !isCertain });
    default:
      return start?.atom.kind === 'loadSuper' || (/^(?:binary|await)$/.test(start?.atom.kind ?? '') && !isCertain)
        ? undefined
        : signsOf({ fromDependency: origin.module.file.role !== 'own' });
  }
}

/** `isCertain` says that the goal has no good value there, which no mingling of values in the graph can bring about. */
function weigh(scene: Scene, goal: Goal, point: Point, use: Atom, isCertain: boolean): Evidence | undefined {
  const { solver } = scene;
  const obstacles = obstaclesOn(solver, point, use.block);
  const onWay = [...signsOf({ traced: true, onlyFailingValues: isCertain }), ...signsOnWay(obstacles, point.member)];
  const origin = isWorthALook(onWay) ? describeOrigin(solver, point.origin) : undefined;
  const ofOrigin = origin && signsOfOrigin(solver, point, origin, isCertain);
  if (!ofOrigin) return undefined;
  const start = atomAt(solver, point.origin.task);
  const isLacking =
    origin.kind === 'missing-property' || (origin.kind === 'lost' && !!start && isNamedRead(start.atom));
  const lack = isLacking ? lackBehind(scene, isCertain ? scene.tracer : scene.nearTracer, point) : undefined;
  if (isLacking && !lack) return undefined;
  // What is in the heap depends on what an outside caller has done before.
  const restsOnState = obstacles.fields + obstacles.cells > 0 || origin.kind === 'lost';
  const signs = [
    ...onWay,
    ...ofOrigin,
    ...(lack?.signs ?? []),
    ...signsOf({
      restsOnCallOrder: restsOnState && runsForOutside(solver, goal),
      askingTest: isExpectedIn(solver, point, use.block) && (!isCertain || origin.kind === 'missing-argument'),
      // Declarations are read without working out their generic types.
      declaredKind:
        typeof point.member !== 'number' &&
        point.member.flavor === 'declared' &&
        !lack &&
        start?.atom.kind === 'call' &&
        !isRequire(start.goal, start.atom),
    }),
    ...testsThatMatter(scene, point, use.id),
  ];
  return { point, origin, lack, signs };
}

/** The first way that is good for a finding, or else the best. `use` is the atom before which the operand is checked. */
export function findEvidence(scene: Scene, visits: readonly Visit[], use: Atom): Evidence | undefined {
  const surest = visits.length > 1 ? visits.toSorted((a, b) => Number(a.passes) - Number(b.passes)) : visits;
  let best: Evidence | undefined;
  for (const { goal, operand, fails, passes } of surest.slice(0, MAX_VISITS)) {
    const value = goal.values[operand.id];
    const isCertain = !passes && !holds(value, UNKNOWN_MEMBER);
    for (const member of membersOf(fails)) {
      if (!(isLoud(member) || isCertain) || !holds(value, member)) continue;
      if (!isCertain && comesFromHeap(operand, member)) continue;
      const tracer = isCertain ? scene.tracer : scene.nearTracer;
      if (!scene.allowance.permits(tracer, goal.clause.code, use)) continue;
      const point = tracer.trace(goal, operand, member);
      if (point.distance < UNFOLLOWED) best = likeliest([best, weigh(scene, goal, point, use, isCertain)]);
      if (best && isFinding(best.signs)) return best;
    }
  }
  return best;
}

/** An account of a use that is proved to fail, which needs no weighing. */
export function accountOf(scene: Scene, visits: readonly Visit[]): Evidence | undefined {
  for (const { goal, operand, fails } of visits) {
    const member = membersOf(keepObjects(withoutMarks(fails, B.VAGUE), (object) => !isStandIn(object))).find(
      (candidate) => holds(goal.values[operand.id], candidate),
    );
    const point = member === undefined ? undefined : scene.tracer.trace(goal, operand, member);
    const origin = point && describeOrigin(scene.solver, point.origin);
    if (!origin) continue;
    const isMissing = origin.kind === 'missing-property' || point.member === B.QUIET;
    return { point, origin, signs: [], lack: isMissing ? lackBehind(scene, scene.tracer, point) : undefined };
  }
  return undefined;
}
