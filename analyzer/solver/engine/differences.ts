// A read from many objects runs again each time one is added or one's field grows. It then looks at those alone.
import type { HeapObject } from '../values/heap.js';
import { keepObjects, NOTHING, union, type Value } from '../values/value.js';
import type { Engine } from './engine.js';
import { PARTIAL } from './states.js';

const MIN_OBJECTS = 4;
/** A longer chain of prototypes may be a cycle. */
const MAX_CHAIN = 12;

/** What a task found when it last ran. */
export interface Memo {
  readonly base: Value;
  readonly key: Value;
  result: Value;
  /** Only the reads that it repeats in another task's name concern the memo. */
  readonly follows: boolean;
  /** The owners of the slots that have woken it since. Undefined after a change that concerns every object. */
  changed: HeapObject[] | undefined;
  /** For a call of a method: the receivers on which each function was found. */
  readonly receivers: Map<HeapObject | undefined, Value> | undefined;
}

export function noteChange(memo: Memo, object: HeapObject | undefined, isFollowed: boolean): void {
  const { changed } = memo;
  if (!changed || (memo.follows && !isFollowed)) return;
  if (!object || changed.length > 2 * memo.base.objects.length) memo.changed = undefined;
  else if (changed.length === 0 || changed[changed.length - 1] !== object) changed.push(object);
}

/** Whether the object, or one that it inherits from, has changed. Marks the changed ones that it meets. */
function isTouched(object: HeapObject, depth: number): boolean {
  const touched = object.change !== 'none';
  if (touched) object.change = 'met';
  const { objects } = object.prototypes.value;
  if (depth > MAX_CHAIN || objects.length > 1) return true;
  return (objects.length === 1 && isTouched(objects[0], depth + 1)) || touched;
}

function unseenPart(base: Value, seen: readonly HeapObject[], changed: readonly HeapObject[]): Value {
  for (const object of changed) object.change = 'unmet';
  // Instances that are made together share their prototypes, whose chain then needs one walk.
  let lastPrototypes = NOTHING;
  let inheritsChange = false;
  const isChanged = (object: HeapObject): boolean => {
    if (object.change !== 'none') return isTouched(object, 0);
    if (object.prototypes.value !== lastPrototypes) inheritsChange = isTouched(object, 0);
    lastPrototypes = object.prototypes.value;
    return inheritsChange;
  };
  let next = 0;
  const part = keepObjects(base, (object) => {
    while (next < seen.length && seen[next] !== object && seen[next].id < object.id) next++;
    return (changed.length > 0 && isChanged(object)) || next === seen.length || seen[next] !== object;
  });
  // A change to any other object, such as an accessor, may concern them all.
  const isExplained = changed.every(({ change }) => change === 'met');
  for (const object of changed) object.change = 'none';
  return isExplained ? part : base;
}

const remembers = ({ recorded, settings }: Engine, base: Value): boolean =>
  base.objects.length >= MIN_OBJECTS && !recorded && settings.readsDifferences;

/** Puts a new memo in the place of the running task's last, and gives the part of its base that must be read again. */
function renew(engine: Engine, memo: Memo, last: Memo | undefined): Value {
  engine.memos.set(engine.task, memo);
  engine.mark(PARTIAL);
  if (last?.key !== memo.key || !last.changed) return memo.base;
  memo.result = last.result;
  return unseenPart(memo.base, last.base.objects, last.changed);
}

/** `read(base)`, for a `read` that gives the union of what it gives for each object. */
export function readDifferences<E extends Engine, Detail>(
  engine: E,
  base: Value,
  key: Value,
  read: (engine: E, part: Value, detail: Detail) => Value,
  detail: Detail,
): Value {
  if (!remembers(engine, base)) return read(engine, base, detail);
  const memo: Memo = { base, key, result: NOTHING, follows: false, changed: [], receivers: undefined };
  const found = read(engine, renew(engine, memo, engine.memos.get(engine.task)), detail);
  return (memo.result = union(memo.result, found));
}

/** The receivers of a call that must be searched for their methods, and what the searches so far have found. */
export function unsearchedReceivers(engine: Engine, base: Value): [Value, NonNullable<Memo['receivers']>] {
  if (!remembers(engine, base)) return [base, new Map()];
  const last = engine.memos.get(engine.task);
  const receivers = last?.receivers ?? new Map<HeapObject | undefined, Value>();
  return [
    renew(engine, { base, key: NOTHING, result: NOTHING, follows: true, changed: [], receivers }, last),
    receivers,
  ];
}
