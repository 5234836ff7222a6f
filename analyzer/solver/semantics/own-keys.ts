// Reads with a key that is known to be there: one from `for…in`, or one that a test has shown to be the object's own.
import type { Atom } from '../../clauses/clause.js';
import { is } from '../../ssa/form.js';
import { OUTSIDE, REACHED } from '../engine/states.js';
import * as B from '../values/bits.js';
import { DELETES, SHRINKS, type HeapObject } from '../values/heap.js';
import type { Keys } from '../values/keys.js';
import type { Goal, Link } from '../values/runners.js';
import { COUNT, keepObjects, NOTHING, union, withBits, without, type Value } from '../values/value.js';
import { isList, readElements } from './arrays.js';
import { hasHiddenProperties, inheritsElements, propertiesOf, valuesIn } from './copying.js';
import { readEverything, readOwn } from './fields.js';
import { getByKeys, runGetters } from './properties.js';
import type { Solver } from './solver.js';

/** Whether a key comes from a `for…in` over the object that it is used on. */
export function isEnumerated(object: Atom, { root: key }: Atom): boolean {
  return is(key, 'filter') && is(key.inputs[0], 'keys') && key.inputs[0].inputs[0].root === object.root;
}

function mayHaveGone(solver: Solver, base: Value): number {
  for (const { state } of base.objects) solver.read(state);
  return base.objects.some(({ flags }) => flags & (DELETES | SHRINKS)) ? B.QUIET : 0;
}

export function getEnumerated(solver: Solver, base: Value): Value {
  const gone = mayHaveGone(solver, base);
  // One slot holds the union of an object's properties, which serves unless some are not listed or are inherited.
  const isFlat = (object: HeapObject): boolean =>
    object.kind === B.OBJECT &&
    !object.provider &&
    !inheritsElements(object) &&
    object.writtenFields.every(({ enumerable }) => enumerable) &&
    solver
      .read(object.prototypes)
      .objects.every(
        ({ flavor, state, writtenFields }) => (solver.read(state), flavor === 'built-in' && writtenFields.length === 0),
      );
  const flat = base.objects.filter((object) => object.flavor === 'plain' && isFlat(object));
  let result = valuesIn(
    propertiesOf(
      solver,
      keepObjects(without(base, B.NULLISH), (object) => !flat.includes(object)),
      { inherited: true },
    ),
  );
  for (const object of flat) result = union(result, runGetters(solver, readEverything(solver, object), object.value));
  return withBits(result, gone);
}

function returnsOwnKeyTest(solver: Solver, { call, goal }: Link, object: Atom, key: Atom, depth: number): boolean {
  const [ownObject, ownKey] = [object, key].map((atom) => {
    const index = call.sources?.findIndex((source, position) => position > 0 && source?.root === atom.root) ?? -1;
    return goal.clause.code.parameters[index - 1]?.passed;
  });
  if (!ownObject || !ownKey || goal.product) return false;
  return goal.clause.atoms.every(({ id, op, inputs }) => {
    const isTruthyReturn =
      op.kind === 'return' && solver.flags[goal.base + id] & REACHED && goal.values[inputs[0].id].all & B.TRUTHY;
    return !isTruthyReturn || provesOwnKey(solver, goal, inputs[0].root, ownObject, ownKey, depth + 1);
  });
}

/** Whether a truthy result of `test` shows that `key` is an own key of `object`. */
export function provesOwnKey(solver: Solver, goal: Goal, test: Atom, object: Atom, key: Atom, depth = 0): boolean {
  const activity = is(test, 'call') ? goal.activities?.get(test.id) : undefined;
  if (!activity || depth > 2 || solver.flags[goal.base + test.id] & OUTSIDE) return false;
  const { natives = [], sources = [], links } = activity;
  const nativesDo = natives.every(
    ({ testsKeyOf }) =>
      testsKeyOf !== undefined &&
      sources[testsKeyOf]?.root === object.root &&
      sources[testsKeyOf + 1]?.root === key.root,
  );
  return nativesDo && links.every((link) => returnsOwnKeyTest(solver, link, object, key, depth));
}

function storedOwn(solver: Solver, object: HeapObject, keys: Keys): Value {
  let stored = keys.anyText ? union(readEverything(solver, object), isList(object) ? COUNT : NOTHING) : NOTHING;
  if (keys.anyIndex) stored = union(stored, readElements(solver, object));
  for (const name of keys.names)
    stored = union(
      stored,
      isList(object)
        ? union(readOwn(solver, object, name), readElements(solver, object))
        : readOwn(solver, object, name),
    );
  return without(stored, B.ABSENT);
}

export function getOwn(solver: Solver, base: Value, keys: Keys): Value {
  const isSimple = (object: HeapObject): boolean =>
    object.kind !== B.FUNCTION && !keys.anySymbol && !hasHiddenProperties(object);
  let result = getByKeys(
    solver,
    keepObjects(without(base, B.NULLISH), (object) => !isSimple(object)),
    keys,
  );
  for (const object of base.objects.filter(isSimple))
    result = union(result, runGetters(solver, storedOwn(solver, object, keys), object.value));
  return withBits(result, mayHaveGone(solver, base));
}
