// The type of one object of the heap.
import { DeclaredProvider } from '../../builtins/provider.js';
import { clauseOf } from '../../clauses/clause.js';
import {
  atomAt,
  B,
  GROWS,
  isNumeric,
  isOnly,
  ITEMS,
  MAP_KEYS,
  MERGED,
  NOTHING,
  OUTCOME,
  REORDERED,
  SHRINKS,
  textsOf,
  union as unionOfValues,
  type Field,
  type HeapObject,
  type Program,
  type Value,
} from '../../solver/index.js';
import { is, type Instruction } from '../../ssa/form.js';
import { arrayOf, literal, objectOf, primitive, STRING, union, UNKNOWN } from '../algebra/build.js';
import { outlineOf } from '../algebra/kinds.js';
import type { Member, ObjectType, Type } from '../algebra/model.js';
import { declaredClassOf, shortName } from '../usage/nominal-types.js';
import { instanceType, staticType } from './classes.js';
import { birthOf, isAimedAt, mixinsOf, verbsOf, writesOf } from './definitions.js';
import { callsOf } from './functions.js';
import { contentOf, fieldsByName, mayLack, memberOf, shownMembers, slotIn } from './members.js';
import type { Reader } from './reader.js';

const MAX_TUPLE = 6;
const MAX_TAGS = 6;
const FUNCTION_MEMBERS = ['name', 'length', 'prototype'];

/** For each of the language's containers: what people call it, and the slot behind each type argument. */
const CONTAINERS = new Map<string, [id: string, ...slots: symbol[]]>([
  ['Promise', ['Promise', OUTCOME]],
  ['Map', ['Map', MAP_KEYS, ITEMS]],
  ['WeakMap', ['WeakMap', MAP_KEYS, ITEMS]],
  ['Set', ['Set', ITEMS]],
  ['WeakSet', ['WeakSet', ITEMS]],
  ['Generator', ['Generator', ITEMS, OUTCOME]],
  ['AsyncGenerator', ['AsyncGenerator', ITEMS, OUTCOME]],
  ['IteratorObject', ['IterableIterator', ITEMS]],
]);

const tagNames = new WeakMap<Program, Set<unknown>>();

/** The properties that the program compares with constant strings. Only in those is a literal worth showing. */
function tagNamesIn(program: Program): Set<unknown> {
  let names = tagNames.get(program);
  if (names) return names;
  tagNames.set(program, (names = new Set()));
  for (const { op, inputs } of program.modules.flatMap(({ functions }) => functions).flatMap(({ code }) => code)) {
    if (op.kind !== 'binary' || !/^[=!]=/.test(op.operator)) continue;
    const [read, constant] = inputs[0].op.kind === 'constant' ? inputs.toReversed() : inputs;
    if (is(read.root, 'load') && is(constant, 'constant') && typeof constant.op.value === 'string')
      names.add(read.root.op.name);
  }
  return names;
}

/** The code that makes an object goes straight on to give it the field. */
function isGivenAtBirth(reader: Reader, object: HeapObject, field: Field): boolean {
  const block = birthOf(object)?.atom.block;
  return writesOf(reader, field).some(({ atom }) => atom.block === block);
}

/** One of the program's functions reads it, so that to set it has an effect. */
function isReadBack({ solve }: Reader, field: Field): boolean {
  return field.allReaders().some((task) => {
    const at = atomAt(solve.solver, task);
    return at !== undefined && !at.goal.once && is(at.atom, 'load') && at.atom.op.name === field.key;
  });
}

/** The members that an object has, or inherits from other plain objects. */
function ownMembers(reader: Reader, object: HeapObject, ignored: readonly string[] = []): Map<string, Member> {
  const chain = new Set([object]);
  for (const link of chain)
    for (const next of link.prototypes.value.objects) if (next.flavor === 'plain' && !next.code) chain.add(next);
  const members = new Map<string, Member>();
  for (const [name, fields] of fieldsByName(reader, chain)) {
    if (ignored.includes(name) || name === '__esModule') continue;
    const mayBeAbsent = !object.single && fields.every(mayLack);
    const member = memberOf(
      reader,
      fields,
      mayBeAbsent && !(reader.documents && isGivenAtBirth(reader, object, fields[0])),
    );
    if (reader.documents && object.single && isReadBack(reader, fields[0])) member.written = true;
    const isTag = !object.single || object.births?.[0].isNamed;
    const tags = isTag && tagNamesIn(reader.solve.solver.program).has(name) ? textsOf(contentOf(fields[0])) : undefined;
    if (tags?.length && tags.length <= MAX_TAGS && !tags.includes('')) member.type = union(tags.map(literal));
    members.set(name, member);
  }
  for (const [name, value] of reader.documents ? verbsOf(reader, chain) : [])
    members.set(name, { type: reader.value(value), method: true });
  return shownMembers(members);
}

/** An object with its mixins, whose members stand where the solve knows no better. */
function withMixins(reader: Reader, object: HeapObject, type: ObjectType): ObjectType {
  for (const mixin of reader.documents ? mixinsOf(reader, object) : []) {
    const shape = mixin.provider?.shape;
    if (shape?.endsWith('EventEmitter')) type.base = reader.solve.declared.instance(shape);
    if (mixin.flavor !== 'plain' || mixin.provider || !mixin.single) continue;
    const members = ownMembers(reader, mixin, mixin.code ? FUNCTION_MEMBERS : []);
    // What the mixin keeps from users stays so.
    for (const { key } of mixin.writtenFields)
      if (typeof key === 'string' && !members.has(key) && type.members.get(key)?.optional) type.members.delete(key);
    const methods = mixin.writtenFields.flatMap(({ value }) => value.objects.flatMap(({ code }) => code ?? []));
    for (const key of object.flags & MERGED ? methods.flatMap((code) => [...clauseOf(code).receiverWrites]) : [])
      if (typeof key === 'string' && !type.members.has(key)) type.members.set(key, { type: UNKNOWN, optional: true });
    for (const [name, member] of members) {
      const own = type.members.get(name);
      if (member.method && (!own || own.optional || own.type === UNKNOWN)) type.members.set(name, member);
    }
  }
  return type;
}

function isReturned(atom: Instruction, steps = 2): boolean {
  return (atom.users ?? []).some(
    (user) =>
      is(user, 'return') ||
      (steps > 0 && is(user, 'jump') && isReturned(user.op.phis[user.inputs.indexOf(atom)], steps - 1)),
  );
}

/** A list that keeps its length is a tuple if its items differ in kind, or if a function returns it to be taken apart. */
function tupleItems(list: HeapObject): Value[] | undefined {
  const { positions, flags, anyIndex, fields } = list;
  if (positions < 2 || positions > MAX_TUPLE || flags & (GROWS | SHRINKS | REORDERED) || anyIndex) return undefined;
  const items = Array.from({ length: positions }, (_, index) => fields.get(String(index))?.value ?? NOTHING);
  if (items.some(({ bits }) => bits & B.ABSENT)) return undefined;
  const atom = list.births?.[0].atom;
  const isResult = !atom || (isReturned(atom) && !atom.inputs.every((input) => is(input, 'constant')));
  return isResult || new Set(items.map(outlineOf)).size > 1 ? items : undefined;
}

function listType(reader: Reader, list: HeapObject): Type {
  const members = list.flavor === 'arguments' ? new Map<string, Member>() : ownMembers(reader, list);
  if (members.has('index') && members.has('input')) return reader.solve.declared.instance('RegExpExecArray');
  const items = members.size === 0 ? tupleItems(list) : undefined;
  if (items) return { kind: 'tuple', elements: items.map((item) => reader.value(item)) };
  const array = arrayOf(reader.content(list.elements?.value ?? NOTHING));
  return members.size > 0 ? objectOf(members, { base: array, ...originOf(list) }) : array;
}

/** An object is called after the variable that it is first put in, or else after the function that makes it. */
function originOf({ births }: HeapObject): Pick<ObjectType, 'hint' | 'file'> {
  if (!births) return {};
  const [{ goal, atom }] = births;
  const { code } = goal.clause;
  const named = code.mentions.find(({ declares, value }) => declares && value === atom);
  const word = is(atom, 'object') ? atom.op.hint : named && code.module.file.text.slice(named.start, named.end);
  const last = word?.slice(word.lastIndexOf('.') + 1) ?? '';
  const isTelling = last.length > 2 && !/^(?:res|ret|obj|out|tmp|results?|value|default|exports|self|that)$/.test(last);
  const isFactory = /^(?:create|make|new|build)[A-Z]/.test(shortName(code));
  return { hint: isTelling ? last : isFactory ? shortName(code) : undefined, file: code.module.file.name };
}

function declaredType({ solve }: Reader, { provider }: HeapObject): Type {
  if (!(provider instanceof DeclaredProvider)) return primitive('object');
  return solve.declared.convert(provider.view.type);
}

function builtInClassOf(object: HeapObject): string | undefined {
  const chain = new Set([object]);
  for (const link of chain) {
    if (link.provider && link !== object) return declaredClassOf(link.provider);
    for (const prototype of link.prototypes.value.objects) chain.add(prototype);
  }
  return undefined;
}

function builtInInstance(reader: Reader, object: HeapObject, name: string): Type {
  const [id, ...slots] = CONTAINERS.get(name) ?? [name];
  const argument = (slot: symbol): Type => {
    const value = slotIn(object, slot);
    const isVoid = slot === OUTCOME && value !== NOTHING && isOnly(value, B.UNDEFINEDS);
    return isVoid ? primitive('void') : reader.content(value);
  };
  const { declared } = reader.solve;
  const reference = declared.instance(id);
  const type =
    slots.length > 0 && reference.kind === 'reference' ? { ...reference, args: slots.map(argument) } : reference;
  const known =
    type.kind === 'reference' ? declared.structureOf(type.args.length > 0 ? { ...type, args: [] } : type) : undefined;
  const members = ownMembers(reader, object, [...(known?.members.keys() ?? [])]);
  // The elements of a typed array are no members of its own.
  if (known?.numberIndex) for (const key of members.keys()) if (isNumeric(key)) members.delete(key);
  return members.size > 0 && slots.length === 0 ? objectOf(members, { base: type, ...originOf(object) }) : type;
}

function functionType(reader: Reader, closure: HeapObject): Type {
  const { code } = closure;
  if (!code) return reader.solve.declared.instance('Function');
  if (reader.classes.all.has(code)) return staticType(reader, code);
  const members = ownMembers(reader, closure, FUNCTION_MEMBERS);
  const type = objectOf(members, { calls: callsOf(reader, code), hint: shortName(code), file: code.module.file.name });
  if (!reader.documents) return type;
  for (const [key, field] of closure.flags & MERGED ? closure.fields : [])
    if (typeof key === 'string' && field.written && !isAimedAt(reader, field)) type.members.delete(key);
  const isComputed =
    writesOf(reader, closure.anyText).some(({ atom }) => is(atom, 'store')) && isAimedAt(reader, closure.anyText);
  if (isComputed && closure.single && verbsOf(reader, [closure]).length === 0) type.stringIndex = UNKNOWN;
  return withMixins(reader, closure, type);
}

const isTableOfTexts = ({ everything, writtenFields }: HeapObject): boolean =>
  everything !== undefined &&
  writtenFields.length > MAX_TAGS &&
  writtenFields.every(({ value }) => isOnly(value, B.STRING));

export function objectType(reader: Reader, object: HeapObject): Type {
  const required = object.provider && reader.solve.requiredType(object.provider.shape);
  if (required) return reader.required(required);
  if (object.flavor === 'declared' || object.flavor === 'built-in') return declaredType(reader, object);
  if (object.kind === B.FUNCTION) return functionType(reader, object);
  const found = reader.classes.classOf(object);
  if (found) return instanceType(reader, found.code);
  if (object.kind === B.ARRAY || object.flavor === 'arguments') return listType(reader, object);
  const builtIn = builtInClassOf(object);
  if (builtIn) return builtInInstance(reader, object, builtIn);
  if (object.provider) return declaredType(reader, object);
  const { anyText, anyIndex } = object;
  const type = objectOf(ownMembers(reader, object), originOf(object));
  const hasVerbs = reader.documents && verbsOf(reader, [object]).length > 0;
  if (anyText && !hasVerbs) type.stringIndex = reader.content(unionOfValues(anyText.value, anyIndex?.value ?? NOTHING));
  else if (anyIndex) type.numberIndex = reader.content(anyIndex.value);
  // Users add to a table that the program looks names up in.
  else if (reader.documents && object.single && isTableOfTexts(object)) type.stringIndex = STRING;
  return withMixins(reader, object, type);
}
