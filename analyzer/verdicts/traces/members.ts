// One member of a value, in the sense of a set and not of a property. That is what a trace follows.
import { B, type HeapObject, type Value } from '../../solver/index.js';

/** A known object, the bits of one kind of primitive, or `UNKNOWN_MEMBER`. */
export type Member = number | HeapObject;

export const UNKNOWN_MEMBER = B.VAGUE;

const MAX_OBJECTS = 3;
const LOUD_NULLISH = [B.UNDEFINED, B.UNSET, B.NULL];
const OTHER_PRIMITIVES = [B.QUIET, B.QUIET_NULL, B.BOOLEAN, B.NUMBER, B.STRING, B.BIGINT, B.SYMBOL];

export const isStandIn = ({ flavor }: HeapObject): boolean => flavor === 'stand-in';

export function holds(value: Value, member: Member): boolean {
  if (typeof member !== 'number') return value.objects.includes(member);
  if (member !== UNKNOWN_MEMBER) return (value.all & member) !== 0;
  return (value.bits & (B.VAGUE | B.OBJECTS)) !== 0 || value.objects.some(isStandIn);
}

/** Whether a member is one that the program makes, and no sign of our ignorance. */
export function isLoud(member: Member): boolean {
  return typeof member !== 'number' || !(member & (B.VAGUE | B.QUIET | B.QUIET_NULL));
}

export function membersOf(value: Value): Member[] {
  const members: Member[] = LOUD_NULLISH.filter((bit) => value.bits & bit);
  if (holds(value, UNKNOWN_MEMBER)) return [...members, UNKNOWN_MEMBER];
  return [...members, ...OTHER_PRIMITIVES.filter((bits) => value.all & bits), ...value.objects.slice(0, MAX_OBJECTS)];
}

const withArticle = (noun: string): string => `${/^[aeio]/i.test(noun) ? 'an' : 'a'} ${noun}`;

function classOf(object: HeapObject): string | undefined {
  if (object.madeBy?.code) return object.madeBy.code.name || undefined;
  const shape = (object.prototypes.value.objects[0]?.provider ?? object.provider)?.shape;
  return shape && shape !== 'Object' && /^\w+$/.test(shape) ? shape : undefined;
}

/** "undefined", "a string", "an Error". */
export function describeMember(member: Member): string {
  if (typeof member === 'number') {
    return member === UNKNOWN_MEMBER
      ? 'unknown'
      : member & B.NULLISH
        ? member & B.NULLS
          ? 'null'
          : 'undefined'
        : withArticle(B.TYPEOF.find(([, bits]) => bits & member)![0]);
  }
  if (member.kind === B.ARRAY) return 'an array';
  if (member.kind === B.OBJECT) return withArticle(classOf(member) ?? 'object');
  const { code } = member;
  if (code?.kind === 'arrow') return 'an arrow function';
  return code?.kind === 'constructor' ? 'a class' : code?.kind === 'method' ? 'a method' : 'a function';
}
