// Hand-written tests. One whose success leads to a throw rejects a type, and any other shows that it is expected.
import type { Atom } from '../../clauses/clause.js';
import { B, isOnly, textsOf } from '../../solver/index.js';
import { is, type InstructionOf } from '../../ssa/form.js';
import type { Constant } from '../../ssa/operations.js';
import { primitive, STRING } from '../algebra/build.js';
import { kindsOfType } from '../algebra/kinds.js';
import type { Type } from '../algebra/model.js';
import { Strength, type Point } from './evidence.js';
import type { Walk } from './walk.js';

const isEquality = (atom: Atom): atom is InstructionOf<'binary'> =>
  is(atom, 'binary') && /^[=!]=/.test(atom.op.operator);

/** Whether the code throws once a test has come out so. */
function throwsIf(walk: Walk, point: Point, test: Atom, outcome: boolean): boolean {
  return (test.users ?? []).some(
    (user) => is(user, 'branch') && walk.flow.isDoomed(point.code, outcome ? user.op.yes : user.op.no),
  );
}

/** `test` has the truth `outcome` when the value has this type. */
export function testFor(walk: Walk, point: Point, type: Type, test: Atom, outcome = true): void {
  const { evidence } = walk;
  if (throwsIf(walk, point, test, !outcome)) evidence.refuseMissing(point);
  if (kindsOfType(type) & point.kinds && !throwsIf(walk, point, test, outcome))
    evidence.tested.push({ type, strength: Strength.Fair, at: point });
}

function testForMissing(walk: Walk, point: Point, missing: number, throws: boolean): void {
  if (throws) return walk.evidence.refuseMissing(point);
  if (point.kinds & B.UNDEFINEDS) walk.evidence.allowed |= missing & B.UNDEFINED;
  if (point.kinds & B.UNDEFINEDS && point.distance === 0 && !point.stored)
    walk.evidence.expected |= missing & B.UNDEFINED;
  if (point.kinds & B.NULLS) walk.evidence.allowed |= missing & B.NULL;
}

/** Calls `visit` for each comparison of a name, such as `typeof` gives, with a constant. */
export function forEachComparedName(name: Atom, visit: (text: string, test: Atom, outcome: boolean) => void): void {
  const versions = new Set([name]);
  for (const version of versions) {
    for (const user of version.users ?? []) {
      if (user.root === name && user.inputs[0] === version) versions.add(user);
      if (is(user, 'jump')) for (const phi of user.op.phis) if (phi.root === name) versions.add(phi);
      if (!isEquality(user)) continue;
      const { op } = user.inputs[user.inputs[0] === version ? 1 : 0].root;
      if (op.kind === 'constant' && typeof op.value === 'string') visit(op.value, user, user.op.operator[0] === '=');
    }
  }
}

function useTypeof(walk: Walk, point: Point, name: Atom): void {
  forEachComparedName(name, (text, test, outcome) => {
    if (text === 'undefined') return testForMissing(walk, point, B.UNDEFINED, throwsIf(walk, point, test, outcome));
    const type = walk.knowledge.typeNamed(text);
    if (type) testFor(walk, point, type, test, outcome);
    // A callback that is called only if it is a function may be left out.
    if (text === 'function' && !throwsIf(walk, point, test, !outcome)) testForMissing(walk, point, B.UNDEFINED, false);
  });
}

export function useInTest(walk: Walk, point: Point, user: Atom): void {
  const { op, inputs } = user;
  if (op.kind === 'typeof') return useTypeof(walk, point, user);
  if (op.kind === 'branch') {
    if (op.test === 'truthy') walk.evidence.truthTested = true;
    const throws = walk.flow.isDoomed(point.code, op.test === 'truthy' ? op.no : op.yes);
    return testForMissing(walk, point, op.test === 'nullish' ? B.UNDEFINED | B.NULL : B.UNDEFINED, throws);
  }
  if (inputs[0] !== point.atom) return walk.evidence.want(walk.knowledge.anyClass, Strength.Strong, point);
  for (const constructor of walk.flow.objectsAt(point.code, inputs[1])) {
    const type = walk.knowledge.instanceMadeBy(constructor);
    if (type) testFor(walk, point, type, user);
  }
}

/** `value === constant`, and the other three equalities. */
export function compareWith(walk: Walk, point: Point, test: InstructionOf<'binary'>, constant: Constant): void {
  const { evidence } = walk;
  const { operator } = test.op;
  const outcome = operator[0] === '=';
  if (constant === null || constant === undefined) {
    const missing = constant === undefined || operator.length === 2 ? B.UNDEFINED : 0;
    const throws = throwsIf(walk, point, test, outcome);
    return testForMissing(walk, point, missing | (constant === null ? B.NULL : 0), throws);
  }
  const type = primitive(typeof constant as 'string' | 'number' | 'boolean' | 'bigint');
  if (typeof constant === 'boolean') return testFor(walk, point, type, test, outcome);
  evidence.want(type, Strength.Fair, point);
  if (typeof constant === 'bigint' || throwsIf(walk, point, test, outcome)) return;
  evidence.literals.add(constant);
  if (point.distance > 0 || !throwsIf(walk, point, test, !outcome)) return;
  evidence.rejectsOthers = true;
  evidence.refuseMissing(point);
}

const MAX_CHOICES = 40;

/** The items of a list of constant strings, or the keys of an object that gets no others. */
function choicesIn({ flow }: Walk, point: Point, table: Atom): string[] | undefined {
  const seen = flow.seenAt(point.code, table);
  const [object, other] = seen.objects;
  if (other || !object?.single || object.anyText || !isOnly(seen, B.OBJECTS)) return undefined;
  if (object.kind === B.ARRAY) return object.elements && textsOf(object.elements.value);
  return object.writtenFields.flatMap(({ key }) => (typeof key === 'string' ? key : []));
}

/** `test` has the truth `outcome` when the value is in the table. */
export function testInTable(walk: Walk, point: Point, table: Atom, test: Atom, outcome = true): void {
  const choices = throwsIf(walk, point, test, !outcome) ? choicesIn(walk, point, table) : undefined;
  if (!choices || choices.length > MAX_CHOICES || point.mixed) return;
  const { evidence } = walk;
  for (const choice of choices) evidence.literals.add(choice);
  evidence.want(STRING, Strength.Strong, point);
  evidence.rejectsOthers = true;
  evidence.refuseMissing(point);
}

/** The comparisons of what `indexOf` gives with 0 or -1. */
export function testByPosition(walk: Walk, point: Point, table: Atom, position: Atom): void {
  for (const test of position.users ?? []) {
    if (is(test, 'binary') && test.inputs[0] === position)
      testInTable(walk, point, table, test, /^[!>]/.test(test.op.operator));
  }
}
