// Joins what a doc comment states of a parameter with what its uses require. The result takes whatever either takes.
import { B } from '../../solver/index.js';
import type { SsaFunction } from '../../ssa/form.js';
import { alternatives, isCallable, isRecord, NULL, primitive, UNDEFINED, union, UNKNOWN } from '../algebra/build.js';
import { kindsOfType, primitivesIn } from '../algebra/kinds.js';
import type { Alternative, Member, ObjectType, Type } from '../algebra/model.js';
import { docOf, paramTag } from '../jsdoc/comments.js';
import { DocTypes } from '../jsdoc/doc-types.js';
import { Strength } from './evidence.js';
import type { Knowledge } from './knowledge.js';
import { suggestsOptions } from './names.js';
import { typeRequired, type Requirement } from './requirements.js';

/** The alternatives that a parameter's tag states, with `undefined` for an optional one. */
export function documented(knowledge: Knowledge, code: SsaFunction, index: number): Alternative[] {
  const tag = code.module.docComments.length > 0 ? paramTag(code, index) : undefined;
  const doc = tag && docOf(code);
  if (!doc) return [];
  const type = new DocTypes(code.module, knowledge.resolve, doc.templates).withParts(tag, doc.params);
  return [...alternatives(type).filter((it) => it !== UNKNOWN), ...(tag.optional ? [UNDEFINED] : [])];
}

export const isStatedAsAnything = (code: SsaFunction, index: number): boolean =>
  code.module.docComments.length > 0 &&
  /^(?:\.\.\.)?(?:\*|any|mixed|unknown)$/i.test(paramTag(code, index)?.type ?? '');

/** `Object`, `Array` and `Function`. */
function isVague(type: Alternative): boolean {
  if (type.kind === 'array') return type.element === UNKNOWN;
  const first = type.kind === 'object' ? type.calls[0]?.params[0] : undefined;
  return type === primitive('object') || (first?.rest === true && first.type === UNKNOWN);
}

/** Old comments seldom mark a member as optional, and often leave some out. */
function joinRecords(stated: ObjectType, inferred: ObjectType | undefined): ObjectType {
  const members = new Map<string, Member>();
  for (const [key, member] of stated.members) {
    const used = inferred?.members.get(key);
    const optional =
      member.optional ||
      alternatives(member.type).includes(NULL) ||
      (used ? used.optional : suggestsOptions(stated.hint ?? ''));
    const type = used ? union(detailed(alternatives(member.type), alternatives(used.type))) : member.type;
    members.set(key, { ...member, type, optional });
  }
  for (const [key, used] of inferred?.members ?? [])
    if (!members.has(key)) members.set(key, { ...used, optional: true });
  return { ...stated, members, stringIndex: stated.stringIndex ?? inferred?.stringIndex };
}

function detailed(stated: readonly Alternative[], inferred: readonly Alternative[]): Type[] {
  const known = inferred.filter((it) => it !== UNKNOWN);
  return stated.flatMap((type): Type[] => {
    if (type === UNKNOWN) return [...inferred];
    if (isRecord(type) && type.members.size > 0) return [joinRecords(type, known.find(isRecord))];
    if (!isVague(type)) return [type];
    // An `Object` that is only seen to be a function or a list in one branch is still any object.
    const kinds = type === primitive('object') ? B.OBJECT : kindsOfType(type);
    const better = known.filter((it) => kindsOfType(it) & kinds);
    return better.length > 0 ? better : [type];
  });
}

/** The comment has the say, except where it is vague, the code contradicts it, or the code tests for more. */
export function combine(stated: Alternative[], required: Requirement): Type {
  const { evidence, isKnown } = required;
  const inferred = alternatives(typeRequired(required));
  if (stated.length === 0) {
    const passed = isKnown ? primitivesIn(evidence.seen.all & ~kindsOfType(required.type)) : [];
    return union([...inferred, ...passed]);
  }
  const isFirm = evidence.wanted.some(({ strength, at }) => strength === Strength.Strong && at.distance === 0);
  const callsMethod = [...evidence.members.values()].some(({ called, distance }) => called && distance === 0);
  const statedKinds = kindsOfType(union(stated));
  const contradicts = !(statedKinds & kindsOfType(required.type) & ~B.NULLISH);
  if (contradicts && (isFirm || callsMethod) && stated.every(({ kind }) => kind === 'primitive'))
    return union(inferred);
  const refusesNull = (evidence.refused | evidence.refusedLater) & B.NULL;
  const tested = evidence.tested.reduce((all, { type, at }) => (at.distance <= 1 ? all | kindsOfType(type) : all), 0);
  const isLeftOut = (it: Alternative): boolean =>
    it === NULL ||
    (it !== UNKNOWN &&
      !!(kindsOfType(it) & tested) &&
      (isCallable(it) ? !stated.some(isCallable) : !(kindsOfType(it) & statedKinds)));
  const all = [...detailed(stated, inferred), ...inferred.filter(isLeftOut)].filter(
    (it) => it !== NULL || !refusesNull,
  );
  return union(all.length > 0 ? all : inferred);
}
