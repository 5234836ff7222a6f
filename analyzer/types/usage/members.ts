// The uses of a value as an object, and as a key.
import type { Atom } from '../../clauses/clause.js';
import { B, isNumeric, union } from '../../solver/index.js';
import { is, type InstructionOf } from '../../ssa/form.js';
import { NUMBER, STRING } from '../algebra/build.js';
import { partAt, startAt, Strength, type PartUses, type Point } from './evidence.js';
import { testInTable } from './tests.js';
import type { Walk } from './walk.js';

/** Methods of arrays, by what they do with the elements. A string has those of the last group or not at all. */
const VISITS = /^(?:forEach|map|flatMap|filter|some|every|find(?:Last)?(?:Index)?|sort|toSorted)$/;
const FOLDS = /^reduce(?:Right)?$/;
const PICKS = /^(?:pop|shift|at|find|findLast)$/;
const TAKES = /^(?:push|unshift|indexOf|lastIndexOf|includes)$/;
const MUTATES = /^(?:push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin)$/;
const KEEPS_TYPE = /^(?:slice|concat|filter|sort|toSorted|reverse|toReversed|splice)$/;

/** Everything has these. */
const UNIVERSAL = /^(?:constructor|toString|valueOf|toLocaleString|__proto__|isPrototypeOf|propertyIsEnumerable)$/;

/** The elements of the value are passed to a function as its parameter at `index`. */
export function visitElements(walk: Walk, point: Point, callback: Atom | undefined, index: number): void {
  for (const { code } of callback ? walk.flow.objectsAt(point.code, callback) : []) {
    const parameter = code?.parameters[index];
    if (parameter && !parameter.rest) walk.evidence.elements.reads.push(startAt({ code, atom: parameter.passed }));
  }
}

export function useMethod(walk: Walk, point: Point, name: string, call: Atom, args: readonly Atom[]): void {
  const { evidence, flow } = walk;
  const { elements } = evidence;
  if (VISITS.test(name) || FOLDS.test(name)) visitElements(walk, point, args[0], FOLDS.test(name) ? 1 : 0);
  if (PICKS.test(name)) elements.reads.push(partAt(point, call));
  if (TAKES.test(name) && args[0]) elements.peers = union(elements.peers, flow.seenAt(point.code, args[0]));
  if (MUTATES.test(name)) evidence.mutated = true;
  if (KEEPS_TYPE.test(name)) walk.next(point, call, point.kinds & ~B.NULLISH);
  if (name === 'join') elements.clues.push({ type: STRING, strength: Strength.Weak, at: partAt(point, call) });
  if (name === 'toString' && args.length > 0 && !(flow.kindsAt(point.code, args[0]) & ~B.NUMBER))
    evidence.want(NUMBER, Strength.Strong, point);
  if (name === 'call' || name === 'apply') evidence.calls.push({ ...point, atom: call });
}

function partNamed({ evidence, flow }: Walk, point: Point, name: unknown, key: Atom | undefined): PartUses | undefined {
  if (key) return flow.kindsAt(point.code, key) & B.TEXT ? evidence.entries : evidence.elements;
  if (typeof name !== 'string' || UNIVERSAL.test(name)) return undefined;
  if (name === 'hasOwnProperty') return evidence.entries;
  return isNumeric(name) ? evidence.position(Number(name)) : evidence.member(name);
}

function read(walk: Walk, point: Point, load: InstructionOf<'load'>): void {
  const { name, use } = load.op;
  // A key that runs through a table names members, which may be of different types.
  const names = load.inputs[1] && walk.flow.textsAt(point.code, load.inputs[1]);
  if (names && names.length > 1) return names.forEach((it) => walk.evidence.member(it).usedAt(point));
  const part = partNamed(walk, point, name, load.inputs[1])?.usedAt(point);
  if (name === 'hasOwnProperty') return;
  const calls = (load.users ?? []).filter((user) => is(user, 'call') && user.inputs[0] === load);
  if (typeof name === 'string') for (const call of calls) useMethod(walk, point, name, call, call.inputs.slice(2));
  if (!part) return;
  // A read that a test has just been made of is followed from that test.
  if (load.op.known) return void part.reads.push({ ...partAt(point, load), kinds: B.MEMBERS & ~B.NULLISH });
  part.reads.push(partAt(point, load));
  part.called ||= calls.length > 0;
  part.relied ||= use === 'plain';
  part.probed ||= use !== 'plain';
}

export function useAsObject(walk: Walk, point: Point, user: Atom): void {
  const { evidence, flow } = walk;
  const { op, inputs } = user;
  if (op.kind !== 'keys' && op.kind !== 'throw' && op.kind !== 'yield') evidence.refuseMissing(point);
  if (op.kind === 'load') {
    read(walk, point, user as InstructionOf<'load'>);
  } else if (op.kind === 'store') {
    const part = partNamed(walk, point, op.name, inputs[2])?.usedAt(point);
    if (part) part.peers = union(part.peers, flow.seenAt(point.code, inputs[1]));
    evidence.mutated = true;
  } else if (op.kind === 'has' || op.kind === 'delete') {
    partNamed(walk, point, op.name, inputs[1])?.usedAt(point);
  } else if (op.kind === 'keys') {
    evidence.entries.usedAt(point);
  } else if (op.kind === 'omit') {
    walk.next(point, user, B.OBJECT);
  } else if (op.kind === 'iterate') {
    evidence.elements.usedAt(point).reads.push(partAt(point, user));
  } else if (op.kind === 'unpack') {
    evidence.destructured = true;
    if (op.rest) evidence.elements.usedAt(point);
    else evidence.position(op.index).usedAt(point).reads.push(partAt(point, user));
  }
}

export function useAsKey(walk: Walk, point: Point, user: Atom): void {
  const { evidence, flow } = walk;
  if (is(user, 'has')) testInTable(walk, point, user.inputs[0], user);
  const kinds = flow.kindsAt(point.code, user.inputs[0]) & ~B.NULLISH;
  const isList = !(kinds & ~(B.ARRAY | B.STRING));
  evidence.want(isList ? NUMBER : STRING, isList || kinds === B.OBJECT ? Strength.Fair : Strength.Weak, point);
}

/** The value's properties are copied onto `target`, whose own are their defaults and whose readers are theirs. */
export function mergeInto(walk: Walk, point: Point, target: Atom): void {
  const { evidence, flow } = walk;
  evidence.want(walk.knowledge.anyObject, Strength.Weak, point);
  for (const object of flow.objectsAt(point.code, target)) {
    if (object.flavor !== 'plain' || object.code) continue;
    for (const [name, field] of object.fields) {
      if (typeof name !== 'string' || UNIVERSAL.test(name) || name === 'then' || field.isNumeric) continue;
      const readers = flow.readersOf(field, name);
      // What is read from an instance and never written to it is inherited.
      if (!field.written && (readers.length === 0 || object.madeBy)) continue;
      const part = evidence.member(name).usedAt({ ...point, kinds: point.kinds & B.OBJECT });
      part.defaulted = true;
      part.peers = union(part.peers, flow.peersIn(field));
      part.reads.push(...readers.map(startAt));
    }
  }
}

/** The value's properties are copied with those of `others` into `result`, whose uses are then its own. */
export function copyInto(walk: Walk, point: Point, others: readonly Atom[], result: Atom): void {
  for (const other of others) if (other !== point.atom) mergeInto(walk, point, other);
  if (point.kinds & B.UNDEFINEDS) walk.evidence.allowed |= B.UNDEFINED;
  walk.next(point, result, point.kinds & B.OBJECT);
}
