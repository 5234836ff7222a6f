// Enumerating an object's properties, and copying each to the same name on another.
import type { Atom } from '../../clauses/clause.js';
import type { Key } from '../../ssa/form.js';
import * as B from '../values/bits.js';
import { ESCAPED, type HeapObject } from '../values/heap.js';
import type { Keys } from '../values/keys.js';
import {
  ABSENT,
  COUNT,
  NOTHING,
  ofBits,
  ofTexts,
  STRING,
  union,
  unionOf,
  UNKNOWN,
  withBits,
  without,
  type Value,
} from '../values/value.js';
import { isList, readElements } from './arrays.js';
import { define, fieldOf, isHidden, noteInitialization, readEverything, readOwn, writeAny } from './fields.js';
import { meetProxies, runGetters } from './properties.js';
import type { Solver } from './solver.js';
import { setByKeys, setProperty } from './stores.js';

/** Past these many names, the keys of an object are any text. */
const MAX_NAMES = 400;
const MAX_NAMES_WHEN_SPENT = 24;
const ORDINARY = new Set(['Object', 'Array', 'Function']);

/** The enumerable properties of some objects. `ABSENT` in a value says that one of them may lack the name. */
export class Properties {
  readonly named = new Map<Key, Value>();
  /** The values under numeric, string and symbol keys that are not known. */
  anyIndex = NOTHING;
  anyText = NOTHING;
  anySymbol = NOTHING;
}

interface Enumeration {
  readonly inherited?: boolean;
  /** Also the properties that are not enumerable. */
  readonly all?: boolean;
  /** Of those, only the ones that the program has made. */
  readonly unlisted?: boolean;
  /** Leave accessors as they are stored. */
  readonly stored?: boolean;
}

function namesOf(solver: Solver, object: HeapObject, all: boolean): Key[] {
  solver.read(object.state);
  const names: Key[] = [];
  for (const { key, enumerable, isNumeric } of object.writtenFields) {
    if ((enumerable || all) && !isHidden(key) && !(isNumeric && isList(object) && object.flavor !== 'built-in'))
      names.push(key);
  }
  const declared = object.provider?.keys();
  return declared ? [...new Set([...declared, ...names])] : names;
}

/** The constructor of a declared class gives an instance fields that no declaration lists. */
function isBuiltByDeclared(object: HeapObject): boolean {
  if (!object.madeBy) return false;
  const chain = new Set([object]);
  for (const link of chain) for (const prototype of link.prototypes.value.objects) chain.add(prototype);
  return [...chain].some(({ flavor, provider }) => flavor === 'declared' && !provider!.closed);
}

const hasUnknownNames = (solver: Solver, object: HeapObject): boolean =>
  object.provider
    ? !object.provider.keys() && (object.flavor !== 'built-in' || solver.library.globals.includes(object))
    : isBuiltByDeclared(object);

/** As a typed array and the wrapper of a string do. */
export const inheritsElements = ({ prototypes }: HeapObject): boolean =>
  prototypes.value.objects.some(({ provider }) => provider?.element());

const hasElements = (object: HeapObject): boolean => isList(object) || !!object.anyIndex || inheritsElements(object);

/** An error, a regular expression or a string's wrapper is made with properties of its own, which the heap does not show. */
export function hasHiddenProperties(object: HeapObject): boolean {
  const chain = new Set([object]);
  for (const link of chain) for (const prototype of link.prototypes.value.objects) chain.add(prototype);
  return object.flavor !== 'plain' || [...chain].some(({ provider }) => provider && !ORDINARY.has(provider.shape));
}

/** The keys that `for…in` or `Object.keys` can give. No value is read, which makes this far cheaper than `propertiesOf`. */
export function enumerableNames(solver: Solver, value: Value, inherited: boolean): Value {
  meetProxies(solver, value);
  if (value.bits & B.OBJECTS) return STRING;
  const names = new Set<string>();
  const chain = new Set(value.objects);
  let bits = value.all & B.FULL_TEXT ? B.DIGITS : 0;
  for (const object of chain) {
    for (const name of namesOf(solver, object, false)) if (typeof name === 'string') names.add(name);
    const prototypes = inherited ? solver.read(object.prototypes) : NOTHING;
    meetProxies(solver, prototypes);
    if (object.anyText || object.flags & ESCAPED || prototypes.bits & B.OBJECTS || hasUnknownNames(solver, object))
      return STRING;
    if (hasElements(object) && object.flavor !== 'built-in') bits = B.DIGITS;
    for (const prototype of prototypes.objects) chain.add(prototype);
  }
  return names.size > MAX_NAMES ? STRING : withBits(ofTexts([...names]), bits);
}

function collect(solver: Solver, object: HeapObject, receiver: Value, how: Enumeration, into: Properties): void {
  const resolve = (stored: Value): Value => (how.stored ? stored : runGetters(solver, stored, receiver));
  const present = (stored: Value): Value => without(resolve(stored), B.ABSENT);
  for (const name of namesOf(solver, object, !!(how.all || how.unlisted))) {
    const [earlier, value] = [
      into.named.get(name),
      withBits(resolve(readOwn(solver, object, name)), fieldOf(solver, object, name).mayBeHidden ? B.ABSENT : 0),
    ];
    // An inherited property shows only where the nearer one may be missing.
    if (!earlier || earlier.bits & B.ABSENT) into.named.set(name, union(without(earlier ?? NOTHING, B.ABSENT), value));
  }
  if (object.anyText) into.anyText = union(into.anyText, present(solver.read(object.anyText)));
  if (object.anySymbol) into.anySymbol = union(into.anySymbol, present(solver.read(object.anySymbol)));
  if (hasElements(object) && object.flavor !== 'built-in')
    into.anyIndex = union(into.anyIndex, present(readElements(solver, object)));
  if (hasUnknownNames(solver, object) || (how.all && object.flavor === 'built-in'))
    into.anyText = union(into.anyText, object.provider?.anything() ?? UNKNOWN);
  if (object.flags & ESCAPED || (how.all && (object.kind !== B.OBJECT || hasHiddenProperties(object))))
    into.anyText = union(into.anyText, UNKNOWN);
  if (object.flags & ESCAPED) solver.outside.recordedEscapes?.push(object);
}

function propertiesOfObject(solver: Solver, object: HeapObject, how: Enumeration): Properties {
  const properties = new Properties();
  const chain = new Set([object]);
  for (const link of chain) {
    collect(solver, link, object.value, how, properties);
    if (!how.inherited) break;
    const prototypes = solver.read(link.prototypes);
    if (prototypes.bits & B.OBJECTS) properties.anyText = union(properties.anyText, UNKNOWN);
    for (const prototype of prototypes.objects) chain.add(prototype);
    // With several prototypes to choose from, no inherited name is certain.
    if (prototypes.objects.length > 1)
      for (const other of prototypes.objects)
        for (const name of namesOf(solver, other, false))
          properties.named.set(
            name,
            withBits(union(properties.named.get(name) ?? NOTHING, readOwn(solver, other, name)), B.ABSENT),
          );
  }
  return properties;
}

/** All values under any name, for an object that has too many names for the budget that is left. */
function summedUpProperties(solver: Solver, object: HeapObject, how: Enumeration): Properties {
  const properties = new Properties();
  const stored = readEverything(solver, object);
  properties.anyText = how.stored ? stored : runGetters(solver, stored, object.value);
  if (object.anySymbol) properties.anySymbol = without(solver.read(object.anySymbol), B.ABSENT);
  return properties;
}

function isTooWide(solver: Solver, { writtenFields, provider, prototypes }: HeapObject, how: Enumeration): boolean {
  if (solver.budgetsSpent === 0 || writtenFields.length <= MAX_NAMES_WHEN_SPENT || provider || how.all) return false;
  return (
    writtenFields.every(({ key }) => typeof key === 'string') &&
    (!how.inherited || prototypes.value.objects.every(({ flavor }) => flavor === 'built-in'))
  );
}

export function propertiesOf(solver: Solver, value: Value, how: Enumeration = {}): Properties {
  const parts = value.objects.map((object) =>
    (isTooWide(solver, object, how) ? summedUpProperties : propertiesOfObject)(solver, object, how),
  );
  const isAlone = parts.length === 1 && !(value.bits & B.MEMBERS) && value.literals.length === 0;
  if (isAlone) return parts[0];
  const merged = new Properties();
  if (value.bits & B.OBJECTS) {
    merged.anyText = merged.anySymbol = UNKNOWN;
    meetProxies(solver, value);
  }
  if (how.all && value.all & B.STRING) merged.named.set('length', COUNT);
  if (value.all & B.FULL_TEXT) merged.anyIndex = ofBits(B.FULL_TEXT);
  for (const part of parts) {
    for (const [name, member] of part.named) merged.named.set(name, union(merged.named.get(name) ?? NOTHING, member));
    for (const slot of ['anyIndex', 'anyText', 'anySymbol'] as const) merged[slot] = union(merged[slot], part[slot]);
  }
  const hasOthers = (value.bits & B.MEMBERS) !== 0 || value.literals.length > 0;
  for (const [name, member] of merged.named) {
    if (hasOthers || parts.some((part) => !part.named.has(name))) merged.named.set(name, withBits(member, B.ABSENT));
  }
  return merged;
}

export function namesIn({ named, anyIndex, anyText }: Properties): Value {
  if (anyText !== NOTHING) return ofBits(B.STRING);
  const names = ofTexts([...named.keys()].filter((name) => typeof name === 'string'));
  return anyIndex === NOTHING ? names : withBits(names, B.DIGITS);
}

export function valuesIn({ named, anyIndex, anyText }: Properties): Value {
  const values = [anyIndex, anyText];
  for (const [name, value] of named) if (typeof name === 'string') values.push(value);
  return without(unionOf(values), B.ABSENT);
}

const someKey = (kind: 'anyIndex' | 'anyText' | 'anySymbol'): Keys => ({
  names: [],
  anyIndex: kind !== 'anySymbol',
  anyText: kind === 'anyText',
  anySymbol: kind === 'anySymbol',
});

export function copyUnnamed(solver: Solver, target: Value, properties: Properties, defines: boolean): void {
  for (const kind of ['anyIndex', 'anyText', 'anySymbol'] as const) {
    if (properties[kind] !== NOTHING) setByKeys(solver, target, someKey(kind), properties[kind], { defines });
  }
}

/** Assigns each property to the same name on `target`. With `atom`, which gives the target, those that are certainly there initialise it. */
export function assignProperties(
  solver: Solver,
  target: Value,
  properties: Properties,
  atom?: Atom,
  defines = false,
): void {
  for (const [name, value] of properties.named) {
    const present = without(value, B.ABSENT);
    if (present === NOTHING || name === '__proto__') continue;
    solver.wrote(name);
    setProperty(solver, target, name, present, { target: value.bits & B.ABSENT ? undefined : atom, defines });
    if (atom && value.bits & B.ABSENT)
      for (const object of target.objects) noteInitialization(solver, fieldOf(solver, object, name), atom, false);
  }
  copyUnnamed(solver, target, properties, defines);
}

/** Lays `later` over `earlier`, as a second spread or a second source of `Object.assign` does. */
export function overlay(earlier: Properties, later: Properties): Properties {
  for (const [name, value] of later.named) {
    const before = earlier.named.get(name);
    earlier.named.set(name, before && value.bits & B.ABSENT ? union(before, without(value, B.ABSENT)) : value);
  }
  for (const slot of ['anyIndex', 'anyText', 'anySymbol'] as const) earlier[slot] = union(earlier[slot], later[slot]);
  return earlier;
}

export function defineProperties(solver: Solver, object: HeapObject, properties: Properties, enumerable = true): void {
  // A name that an earlier run found to be certain may since have become one of several, or of any.
  for (const field of object.definedFields ?? [])
    if (!properties.named.has(field.key)) define(solver, object, field.key, ABSENT);
  object.definedFields = [...properties.named].map(([name, value]) => {
    const isFirst = !fieldOf(solver, object, name).written;
    const field = define(solver, object, name, value);
    if (isFirst) field.enumerable = enumerable;
    return field;
  });
  for (const slot of ['anyIndex', 'anyText', 'anySymbol'] as const) writeAny(solver, object, slot, properties[slot]);
}
