// Merges the similar members of each union: `{ a: 1 } | { a: string, b: 2 }` becomes `{ a: 1 | string, b?: 2 }`.
//
// Merging makes new unions, of the members' types, and these are merged in turn. As in the subset construction, a
// state is a set of the original nodes, so recursive types come to an end.
import { alternatives, unfold, union } from './build.js';
import { childrenOf, idOf, mapChildren, reachable } from './graph.js';
import type { Alternative, ClassIdentity, Member, ObjectType, Origin, Signature, Type } from './model.js';
import { groupSimilar } from './similar.js';

type Join = (types: Type[]) => Type;

/** How often each node and edge may be merged, on average. Past that, unions keep their members. */
const GROWTH = 6;
const SPARE_SIZE = 20_000;

const sizeOf = (nodes: Iterable<Type>): number =>
  [...nodes].reduce((size, node) => size + 1 + childrenOf(node).length, 0);

function mergeMembers(objects: ObjectType[], join: Join): Map<string, Member> {
  const byKey = new Map<string, Member[]>();
  for (const [key, member] of objects.flatMap((object) => [...object.members])) {
    if (!byKey.has(key)) byKey.set(key, []);
    byKey.get(key)?.push(member);
  }
  const merge = (members: Member[]): Member => ({
    type: join(members.map(({ type }) => type)),
    optional: members.length < objects.length || members.some((member) => member.optional),
    readonly: members.every((member) => member.readonly),
    written: members.every((member) => member.written),
    method: members.every((member) => member.method),
    doc: members.find((member) => member.doc)?.doc,
  });
  return new Map([...byKey].map(([key, members]) => [key, merge(members)]));
}

function mergeObjects(objects: ObjectType[], join: Join): ObjectType {
  const joinSome = (types: (Type | undefined)[]): Type | undefined => {
    const present = types.filter((type) => type !== undefined);
    return present.length > 0 ? join(present) : undefined;
  };
  // Functions merge only if they take the same arguments, so the first one's signatures stand for all.
  const { base } = objects.find((object) => object.base) ?? {};
  const skeleton = { ...objects[0], members: new Map(), stringIndex: undefined, numberIndex: undefined, base };
  const merged = mapChildren(skeleton, (child) => join([child])) as ObjectType;
  const withResults = (signature: Signature, index: number): Signature => ({
    ...signature,
    returns: join(objects.flatMap(({ calls }) => calls[index]?.returns ?? [])),
  });
  return {
    ...merged,
    members: mergeMembers(objects, join),
    calls: merged.calls.map(withResults),
    stringIndex: joinSome(objects.map((object) => object.stringIndex)),
    numberIndex: joinSome(objects.map((object) => object.numberIndex)),
  };
}

/** The members of a group are of one kind, and all but objects have their children in the same positions. */
function mergeGroup(group: Alternative[], join: Join): Type {
  const [first] = group;
  if (group.length === 1) return mapChildren(first, (child) => join([child]));
  const origins = group as Origin[];
  const origin = { hint: origins.find((it) => it.hint)?.hint, file: origins.find((it) => it.file)?.file };
  if (first.kind === 'object') return { ...mergeObjects(group as ObjectType[], join), ...origin };
  const rows = group.map(childrenOf);
  let column = -1;
  const merged = mapChildren(first, () => (column++, join(rows.map((row) => row[column]))));
  if (merged.kind === 'array') {
    merged.readonly = group.some((it) => it.kind === 'array' && it.readonly);
    merged.written = group.every((it) => it.kind === 'array' && it.written);
  }
  return Object.assign(merged, origin);
}

/** A class has one declaration, so all its instances are one type wherever they stand. So are its static sides. */
function classGroups(nodes: Set<Type>): Map<Type, Alternative[]> {
  const instances = new Map<ClassIdentity, Alternative[]>();
  const statics = new Map<ClassIdentity, Alternative[]>();
  const groups = new Map<Type, Alternative[]>();
  for (const node of nodes) {
    const identity = node.kind === 'object' && (node.instanceOf ?? node.constructorOf);
    if (!identity) continue;
    const table = node.instanceOf ? instances : statics;
    const group = table.get(identity) ?? [];
    group.push(node);
    table.set(identity, group);
    groups.set(node, group);
  }
  return groups;
}

/** The roots must be minimised. The results are not. */
export function mergeSimilar(roots: readonly Type[]): Type[] {
  const nodes = reachable(roots);
  const classes = classGroups(nodes);
  let budget = sizeOf(nodes) * GROWTH + SPARE_SIZE;
  const interned = new Map<string, Alternative[]>();
  const places = new Map<string, Type>();
  const keyOf = (types: Type[]): string => types.map(idOf).sort().join();

  function intern(group: Alternative[]): Alternative[] {
    const ofClass = classes.get(group[0]);
    if (ofClass) return ofClass;
    const key = keyOf(group);
    if (!interned.has(key)) interned.set(key, group);
    return interned.get(key) as Alternative[];
  }

  // A key is either a place, which is a type, or a group of nodes to merge.
  return unfold<Type | Alternative[]>(roots, (key, refer) => {
    if (Array.isArray(key)) {
      budget -= sizeOf(key);
      return mergeGroup(key, (types) => {
        const distinct = [...new Set(types)];
        const place = distinct.length === 1 ? distinct[0] : (places.get(keyOf(distinct)) ?? union(distinct));
        if (distinct.length > 1) places.set(keyOf(distinct), place);
        return refer(place);
      });
    }
    const members = alternatives(key);
    const groups = members.length > 1 && budget > 0 ? groupSimilar(members) : members.map((it) => [it]);
    const merged = union(groups.map((group) => refer(intern(group))));
    return key.kind === 'union' ? { ...key, members: [merged] } : merged;
  });
}
