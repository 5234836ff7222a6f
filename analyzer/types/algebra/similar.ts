// Which members of a union a person would write as one type.
import { alternatives, isPlainFunction, isRecord, primitiveOf } from './build.js';
import { idOf } from './graph.js';
import type { Alternative, LiteralType, ObjectType, Type } from './model.js';

/** Each new shape is compared with this many groups at most. */
const MAX_GROUPS = 64;

/** The kinds of value in a type, as `typeof` and a glance would tell them apart. */
function outline(type: Type, ignored: string[] = []): string {
  const kinds = alternatives(type).map((it) => {
    if (it.kind === 'primitive' || it.kind === 'literal') return (it.kind === 'literal' ? primitiveOf(it) : it).name;
    return it.kind === 'reference' ? it.id : isPlainFunction(it) ? 'function' : it.kind;
  });
  return [...new Set(kinds.filter((kind) => !ignored.includes(kind)))].sort().join('|');
}

/** A record, or a function with properties. */
const hasMembers = (type: Alternative): type is ObjectType =>
  type.kind === 'object' && isRecord({ ...type, calls: type.members.size > 0 ? [] : type.calls });

const aritiesOf = ({ calls }: ObjectType): string => calls.map(({ params }) => `(${params.length})`).join();

/** Types with the same key always merge. */
function keyOf(type: Alternative): string {
  if (type.kind === 'array') return `array ${outline(type.element, ['null', 'undefined'])}`;
  if (type.kind === 'tuple' && !type.rest) return `tuple ${type.elements.map((element) => outline(element)).join()}`;
  if (type.kind === 'reference') return `reference ${type.args.length} ${type.id}`;
  if (type.kind !== 'object') return `${idOf(type)}`;
  if (type.instanceOf) return `instance ${idOf(type.instanceOf)}`;
  if (type.constructorOf) return `class ${idOf(type.constructorOf)}`;
  if (isPlainFunction(type) && type.calls.length === 1) {
    const [{ typeParameters, receiver, predicate, params }] = type.calls;
    const takes = params.map((param) => [idOf(param.type), param.optional ?? false, param.rest ?? false]);
    if (!typeParameters && !receiver && !predicate) return `function ${takes.join(' ')}`;
  }
  const [only] = [type as Alternative].filter(isRecord);
  if (!only) return `${idOf(type)}`;
  const members = [...only.members].map(([key, member]) => JSON.stringify([key, outline(member.type)])).sort();
  return `record ${Boolean(only.stringIndex)} ${Boolean(only.numberIndex)} ${members.join()}`;
}

/** What some records have in common. `tags` holds the members that are always there and always literals. */
interface Likeness {
  records: ObjectType[];
  keys: Set<string>;
  tags: Map<string, Set<LiteralType['value']>>;
}

function likenessOf(records: ObjectType[]): Likeness {
  const keys = new Set(records[0].members.keys());
  const tags: Likeness['tags'] = new Map();
  for (const key of keys) {
    const members = records.flatMap((record) => record.members.get(key) ?? []);
    const types = members.flatMap((member) => alternatives(member.type));
    const values = types.flatMap((type) => (type.kind === 'literal' ? [type.value] : []));
    if (values.length === types.length && !members.some((member) => member.optional)) tags.set(key, new Set(values));
  }
  return { records, keys, tags };
}

function areTagged(a: Likeness, b: Likeness): boolean {
  return [...a.tags].some(([key, values]) => b.tags.has(key) && ![...values].some((it) => b.tags.get(key)?.has(it)));
}

function areSimilar(a: Likeness, b: Likeness): boolean {
  const [first, second] = [a.records[0], b.records[0]];
  const isEmpty = (it: ObjectType): boolean => it.members.size === 0 && !it.stringIndex && !it.numberIndex;
  if (aritiesOf(first) !== aritiesOf(second)) return false;
  if (isEmpty(first) || isEmpty(second)) return true;
  if (!first.stringIndex !== !second.stringIndex || !first.numberIndex !== !second.numberIndex) return false;
  const shared = [...a.keys].filter((key) => b.keys.has(key)).length;
  return shared * 2 >= Math.min(a.keys.size, b.keys.size) && !areTagged(a, b);
}

/** Parts the members of a union, in their order, into groups that should each become one type. */
export function groupSimilar(members: Alternative[]): Alternative[][] {
  const byKey = new Map<string, Alternative[]>();
  for (const member of members) {
    const key = keyOf(member);
    if (!byKey.has(key)) byKey.set(key, []);
    byKey.get(key)?.push(member);
  }
  const groups: Alternative[][] = [];
  const clusters: { likenesses: Likeness[]; group: Alternative[] }[] = [];
  for (const group of byKey.values()) {
    const likeness = group.every(hasMembers) ? likenessOf(group) : undefined;
    const home =
      likeness &&
      clusters.find(({ likenesses }) => likenesses.slice(0, MAX_GROUPS).every((it) => areSimilar(it, likeness)));
    if (home) {
      home.likenesses.push(likeness);
      for (const member of group) home.group.push(member);
      continue;
    }
    groups.push(group);
    if (likeness && clusters.length < MAX_GROUPS) clusters.push({ likenesses: [likeness], group });
  }
  return groups;
}
