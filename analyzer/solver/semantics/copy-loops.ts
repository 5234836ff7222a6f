// `to[key] = from[key]` copies each property to its own name, and `to['_' + key] = from[key]` to a name made from it.
import type { Atom } from '../../clauses/clause.js';
import { is, type Key } from '../../ssa/form.js';
import { UNSTABLE } from '../engine/states.js';
import * as B from '../values/bits.js';
import { intersect } from '../values/comparisons.js';
import type { Goal } from '../values/runners.js';
import { NOTHING, ofBits, union, withBits, without, type Value } from '../values/value.js';
import { assignProperties, Properties, propertiesOf } from './copying.js';
import { keysIn } from './keys.js';
import { isEnumerated, provesOwnKey } from './own-keys.js';
import { getByKeys, getProperty } from './properties.js';
import type { Solver } from './solver.js';

/** Once the budget is spent, only copies of up to this many names keep them apart. */
const MAX_NAMES = 40;

type Affixes = readonly [prefix: string, suffix: string];

const textOf = ({ root: { op } }: Atom): string | undefined =>
  op.kind === 'constant' && typeof op.value === 'string' ? op.value : undefined;

/** The constant texts that make `key` from `base`, if it is made in that way. */
function affixesOf(key: Atom, base: Atom): Affixes | undefined {
  const { op, inputs } = key.root;
  if (key.root === base.root) return ['', ''];
  if (op.kind === 'template')
    return inputs.length === 1 && inputs[0].root === base.root ? [op.texts[0], op.texts[1]] : undefined;
  if (op.kind !== 'binary' || op.operator !== '+') return undefined;
  const [prefix, suffix] = inputs.map(textOf);
  const inner = prefix === undefined ? suffix !== undefined && affixesOf(inputs[0], base) : affixesOf(inputs[1], base);
  return inner ? [(prefix ?? '') + inner[0], inner[1] + (prefix === undefined ? suffix : '')] : undefined;
}

/** What a read with a key that is not known to be there can give, by name. */
function readByName(solver: Solver, read: Atom, source: Value, key: Value, isOwn: boolean): Properties {
  const keys = keysIn(solver, key);
  const properties = keys.anyText
    ? propertiesOf(solver, source, { inherited: !isOwn, unlisted: true })
    : new Properties();
  for (const name of keys.names)
    properties.named.set(
      name,
      solver.reread(read, () => getProperty(solver, source, name, isOwn ? B.ABSENT : B.QUIET), source),
    );
  const unnamed = (anyIndex: boolean): Value =>
    getByKeys(solver, source, { names: [], anyIndex, anyText: false, anySymbol: !anyIndex }, isOwn);
  if (keys.anyIndex) properties.anyIndex = union(properties.anyIndex, unnamed(true));
  if (keys.anySymbol) properties.anySymbol = union(properties.anySymbol, unnamed(false));
  // A key that the source lacks copies undefined.
  if (keys.anyText && !isOwn) properties.anyText = union(properties.anyText, ofBits(B.QUIET));
  return properties;
}

/** Solves a store that is such a copy. Returns false for any other. */
export function copyByKey(solver: Solver, goal: Goal, { inputs: [target, value, key] }: Atom): boolean {
  const read = value.root;
  if (!is(read, 'load') || read.op.name !== undefined) return false;
  const [from, readKey] = read.inputs;
  const affixes = affixesOf(key, readKey);
  const keyValue = goal.values[readKey.id];
  if (!affixes || !(keyValue.all & B.TEXT) || (keyValue.bits === 0 && keyValue.literals.length === 1)) return false;
  const source = without(goal.values[from.id], B.NULLISH);
  // Unknown is written under every name anyway, so nothing is gained by keeping the names apart.
  if (source.bits & B.OBJECTS && keyValue.bits & B.TEXT) return false;
  if (
    solver.budgetsSpent > 0 &&
    source.objects.reduce((count, { writtenFields }) => count + writtenFields.length, 0) > MAX_NAMES
  )
    return false;
  const isOwn = !!read.op.ownedBy && provesOwnKey(solver, goal, read.op.ownedBy.root, from, readKey);
  const found = isEnumerated(from, readKey)
    ? propertiesOf(solver, source, { inherited: !isOwn })
    : readByName(solver, read, source, keyValue, isOwn);
  // The tests between the read and the write let only some values and some names through.
  const passing = (member: Value): Value => intersect(without(member, B.ABSENT), goal.values[value.id]);
  const allowed = affixes[0] + affixes[1] === '' ? goal.values[key.id] : keyValue;
  const mayBeKey = (name: Key): boolean =>
    (allowed.bits & B.MEMBERS) !== 0 ||
    allowed.objects.length > 0 ||
    allowed.literals.some((literal) => (typeof literal === 'number' ? String(literal) : literal) === name);
  const copied = new Properties();
  for (const [name, member] of found.named) {
    if (mayBeKey(name) && passing(member) !== NOTHING)
      copied.named.set(typeof name === 'string' ? affixes.join(name) : name, withBits(passing(member), B.ABSENT));
  }
  copied.anySymbol = passing(found.anySymbol);
  copied.anyText = passing(found.anyText);
  const slot = affixes[0] + affixes[1] === '' ? 'anyIndex' : 'anyText';
  copied[slot] = union(copied[slot], passing(found.anyIndex));
  solver.mark(UNSTABLE);
  assignProperties(solver, goal.values[target.id], copied);
  return true;
}
