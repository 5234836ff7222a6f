// The members of objects, from their fields.
import {
  atomAt,
  B,
  GETTER,
  goalsOf,
  isAccessor,
  keepObjects,
  MERGED,
  NOTHING,
  SETTER,
  unionOf,
  union as unionOfValues,
  without,
  type Field,
  type HeapObject,
  type Solver,
  type Task,
  type Value,
} from '../../solver/index.js';
import { is, type Key, type Span, type SsaFunction } from '../../ssa/form.js';
import { functionOf, union, UNKNOWN } from '../algebra/build.js';
import { isUnknown } from '../algebra/kinds.js';
import type { Member, Type } from '../algebra/model.js';
import { commentBefore, docIn, docOf, isHidden, proseOf } from '../jsdoc/comments.js';
import type { Spot } from '../usage/flow.js';
import { wrappingAt, writesOf, writtenBy } from './definitions.js';
import { signatureOf, wrappedCalls } from './functions.js';
import { statedType } from './stated.js';
import type { Reader } from './reader.js';

/** Undefined for an internal slot, a private name, and any symbol but the well-known ones. */
export function memberNameOf(key: Key): string | undefined {
  if (typeof key === 'string') return key;
  const name = key.description?.replace(/^Symbol\./, '') ?? '';
  return Reflect.get(Symbol, name) === key ? `@@${name}` : undefined;
}

/** All that a field ever holds. */
export const contentOf = ({ value, provisionals }: Field): Value =>
  (provisionals ?? []).reduce((all, it) => unionOfValues(all, without(it.value, B.ABSENT)), value);

export const slotIn = ({ fields }: HeapObject, key: symbol): Value => fields.get(key)?.value ?? NOTHING;

/** Whether an object is made with a field, or is certainly given a known value for it. */
function isDefinedWith({ births }: HeapObject, field: Field): boolean {
  const op = births?.[0].atom.op;
  const isListed = op?.kind === 'object' && op.entries.some(({ name }) => name === field.key);
  return isListed || (!mayLack(field) && !isUnknown(field.value.bits));
}

/** A function has no literal to be made with, so what it had before it was merged into unknown counts. */
const isMixedIn = ({ code, writtenFields, fieldsBeforeMerge }: HeapObject, field: Field): boolean =>
  code !== undefined && writtenFields.slice(0, fieldsBeforeMerge).includes(field);

/** What start-up code has assigned to a field by name, with no other object in play. */
function setUpValueOf(solver: Solver, { log = [], owner }: Field): Value {
  let value = NOTHING;
  for (let index = 0; index < log.length; index += 2) {
    const at = atomAt(solver, log[index] as Task);
    if (!at?.goal.once || !is(at.atom, 'store') || at.atom.op.name === undefined) continue;
    const { objects } = at.goal.values[at.atom.inputs[0].id];
    // The object may since have been merged into unknown.
    if (objects.every((object) => object === owner)) value = unionOfValues(value, log[index + 1] as Value);
  }
  return value;
}

/** A merged object gets the writes that are meant for others. Those that set it up are certain. */
function isMeantFor(solver: Solver, object: HeapObject, field: Field): boolean {
  if (!(object.flags & MERGED) || object.madeBy) return true;
  return isDefinedWith(object, field) || isMixedIn(object, field) || setUpValueOf(solver, field) !== NOTHING;
}

/** The fields that the program has written on some objects, by name. */
export function fieldsByName(
  { solve }: Reader,
  objects: Iterable<HeapObject>,
  name = memberNameOf,
): Map<string, Field[]> {
  const found = new Map<string, Field[]>();
  for (const object of objects) {
    for (const field of object.fields.values()) {
      if (!field.written || !isMeantFor(solve.solver, object, field)) continue;
      const key = object.kind === B.ARRAY && field.isNumeric ? undefined : name(field.key);
      if (key === undefined || key === '__proto__' || (key === 'length' && object.kind === B.ARRAY)) continue;
      const fields = found.get(key);
      if (fields) fields.push(field);
      else found.set(key, [field]);
    }
  }
  return found;
}

/** The comment before the assignment or the entry that first gives a field a value. */
function commentOfField({ solve }: Reader, field: Field): { code: SsaFunction; comment: Span | undefined } | undefined {
  const task = field.provisionals?.find(({ source }) => source >= 0)?.source ?? (field.log?.[0] as number | undefined);
  const at = task === undefined || task < 0 ? undefined : atomAt(solve.solver, task);
  if (!at) return undefined;
  const { atom } = at;
  const { code } = at.goal.clause;
  const entry =
    is(atom, 'object') || is(atom, 'class') ? atom.op.entries.find(({ name }) => name === field.key) : undefined;
  const start = entry?.at.start ?? (is(atom, 'store') && atom.op.name === field.key ? atom.start : undefined);
  return { code, comment: start === undefined ? undefined : commentBefore(code.module, start) };
}

/** The members that their comments keep from users. */
const hidden = new WeakSet<Member>();

export const shownMembers = (members: Iterable<readonly [string, Member]>): Map<string, Member> =>
  new Map([...members].filter(([, member]) => !hidden.has(member)));

/** The type of what an expression gives, where a wrapper stands for the function that it wraps. */
export function wrappedType(reader: Reader, spot: Spot | undefined): Type | undefined {
  const wrapping = spot && wrappingAt(reader, spot);
  return wrapping && functionOf(...wrappedCalls(reader, wrapping));
}

/** A member as a declaration file states it. */
function documentedMember(reader: Reader, [field]: readonly Field[], member: Member, value: Value): Member {
  const { code, comment } = commentOfField(reader, field) ?? {};
  const method = member.method ? value.objects[0]?.code : undefined;
  const own = code && docIn(code.module, comment);
  const doc = own ?? (method?.kind === 'method' ? docOf(method) : undefined);
  const [write, other] = writesOf(reader, field);
  const wrapped = write && !other ? wrappedType(reader, writtenBy(write, field.key)) : undefined;
  const stated = own?.type && !member.method ? statedType(reader, code!, own.type) : undefined;
  const documented = {
    ...member,
    type: wrapped ?? (stated && !/^(?:object|array|function)$/i.test(own!.type!.type) ? stated : member.type),
    method: member.method || wrapped !== undefined,
    readonly: member.readonly || doc?.marks.has('readonly'),
    isProtected: doc?.marks.has('protected'),
    doc: code && proseOf(code.module, comment),
  };
  if (isHidden(doc)) hidden.add(documented);
  return documented;
}

function accessedType(reader: Reader, accessor: HeapObject): Type {
  const getters = slotIn(accessor, GETTER).objects.flatMap(({ code }) => code ?? []);
  const results = unionOf(
    getters.flatMap((code) => goalsOf(reader.solve.solver, code).map(({ result }) => result.value)),
  );
  const setter = slotIn(accessor, SETTER).objects[0]?.code;
  if (getters.length > 0 || !setter) return reader.content(results);
  return signatureOf(reader, setter).params[0]?.type ?? UNKNOWN;
}

export function memberOf(reader: Reader, fields: readonly Field[], optional: boolean): Member {
  // A method of a merged object is the function that it was set up with.
  const meantFor = (field: Field): Value => {
    const setUp = field.owner!.flags & MERGED ? setUpValueOf(reader.solve.solver, field) : NOTHING;
    return setUp.all === B.FUNCTION ? setUp : contentOf(field);
  };
  const all = unionOf(fields.map(meantFor));
  // A module's object may list a method as undefined before it assigns it.
  const isSetUp = (all.all & B.MEMBERS & ~B.UNDEFINEDS) === B.FUNCTION && fields.every(({ owner }) => owner?.single);
  const stored = isSetUp ? without(all, B.UNDEFINEDS) : all;
  const accessors = stored.objects.filter(isAccessor);
  const plain = keepObjects(stored, (object) => !isAccessor(object));
  const types = accessors.map((accessor) => accessedType(reader, accessor));
  const isFunction = (plain.all & B.MEMBERS) === B.FUNCTION && accessors.length === 0;
  const isFixed = (accessor: HeapObject): boolean => slotIn(accessor, SETTER) === NOTHING;
  const member = {
    type: accessors.length > 0 ? union([...types, reader.value(plain)]) : reader.content(plain),
    optional,
    readonly: accessors.length > 0 ? accessors.every(isFixed) : fields.every(({ readonly }) => readonly),
    method: isFunction && plain.objects.every(({ code }) => code),
  };
  return reader.documents ? documentedMember(reader, fields, member, plain) : member;
}

export const mayLack = ({ absent, value }: Field): boolean => absent || (value.bits & B.ABSENT) !== 0;
