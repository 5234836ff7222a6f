// Atoms that make objects: literals, closures, classes and `arguments`.
import type { Atom } from '../../clauses/clause.js';
import type { InstructionOf, Key, SsaFunction } from '../../ssa/form.js';
import type { Entry } from '../../ssa/operations.js';
import { append, fillPositions, tupleOf } from '../semantics/arrays.js';
import { defineProperties, overlay, Properties, propertiesOf } from '../semantics/copying.js';
import { define, fieldOf, putProvisional } from '../semantics/fields.js';
import { spread } from '../semantics/iteration.js';
import { keysIn } from '../semantics/keys.js';
import { allocate, bornHere, inherit, newObject } from '../semantics/objects.js';
import { getProperty } from '../semantics/properties.js';
import type { Solver } from '../semantics/solver.js';
import { makeAccessor } from '../semantics/stores.js';
import * as B from '../values/bits.js';
import type { HeapObject } from '../values/heap.js';
import { isExact, named, type Keys } from '../values/keys.js';
import type { Goal } from '../values/runners.js';
import {
  ABSENT,
  COUNT,
  NOTHING,
  NULL,
  ofLiteral,
  only,
  replaceBits,
  union,
  unionOf,
  UNKNOWN,
  withBits,
  without,
  type Value,
} from '../values/value.js';

export const isPlaceholder = ({ op }: Atom): boolean =>
  op.kind === 'constant' && (op.value === null || op.value === undefined);

interface KeyedEntry {
  readonly entry: Entry;
  readonly keys: Keys;
  readonly atom: Atom;
}

function keyedEntries(
  solver: Solver,
  goal: Goal,
  entries: readonly Entry[],
  inputs: readonly Atom[],
  first: number,
): KeyedEntry[] {
  let next = first;
  return entries.map((entry) => {
    const keys = entry.name === undefined ? keysIn(solver, goal.values[inputs[next++].id]) : named(entry.name);
    return { entry, keys, atom: inputs[next++] };
  });
}

/** Adds one entry to the properties that `object` is made with. */
function addEntry(
  solver: Solver,
  object: HeapObject,
  properties: Properties,
  { entry, keys }: KeyedEntry,
  given: Value,
): void {
  const isAccessor = entry.kind === 'getter' || entry.kind === 'setter';
  const stored = (name: Key | undefined): Value =>
    isAccessor
      ? makeAccessor(
          solver,
          object,
          name,
          entry.kind === 'getter' ? given : NOTHING,
          entry.kind === 'setter' ? given : NOTHING,
        )
      : given;
  for (const name of keys.names) {
    properties.named.set(
      name,
      isExact(keys) ? stored(name) : union(properties.named.get(name) ?? ABSENT, stored(name)),
    );
  }
  if (keys.anySymbol) properties.anySymbol = union(properties.anySymbol, stored(undefined));
  if (keys.anyIndex)
    properties[keys.anyText ? 'anyText' : 'anyIndex'] = union(
      properties[keys.anyText ? 'anyText' : 'anyIndex'],
      stored(undefined),
    );
}

function makePlainObject(solver: Solver, goal: Goal, { op, inputs }: InstructionOf<'object'>): Value {
  const object = bornHere(solver, allocate(solver, '', B.OBJECT, 'Object'));
  op.entries.forEach(({ name }, index) => {
    const value = goal.values[inputs[index].id];
    if (!isPlaceholder(inputs[index])) return void define(solver, object, name!, value);
    const field = fieldOf(solver, object, name!);
    field.absent = false;
    putProvisional(solver, field, value, true);
  });
  return object.value;
}

// x = {k: a, …}  ⟹  a new o ∈ ⟦x⟧, ⟦a⟧ ⊆ o[⟦k⟧]
export function makeObject(solver: Solver, goal: Goal, atom: InstructionOf<'object'>): Value {
  const { entries } = atom.op;
  if (entries.every(({ kind, name }) => name !== undefined && (kind === 'value' || kind === 'method')))
    return makePlainObject(solver, goal, atom);
  const object = bornHere(
    solver,
    allocate(solver, '', B.OBJECT, entries.some(({ kind }) => kind === 'prototype') ? undefined : 'Object'),
  );
  const properties = new Properties();
  for (const member of keyedEntries(solver, goal, entries, atom.inputs, 0)) {
    const value = goal.values[member.atom.id];
    if (member.entry.kind === 'spread') overlay(properties, propertiesOf(solver, value));
    else if (member.entry.kind !== 'prototype') addEntry(solver, object, properties, member, value);
    else
      inherit(
        solver,
        object,
        union(
          only(value, B.OBJECTS | B.NULLS),
          value.all & B.PRIMITIVES & ~B.NULLS ? solver.library.prototypeOf('Object').value : NOTHING,
        ),
      );
  }
  defineProperties(solver, object, properties);
  return object.value;
}

// {k, ...x} = a  ⟹  a new o ∈ ⟦x⟧, ∀ n ≠ k: get(⟦a⟧, n) ⊆ o[n]
export function makeRest(solver: Solver, goal: Goal, { op, inputs }: InstructionOf<'omit'>): Value {
  const [source, ...computed] = inputs.map(({ id }) => goal.values[id]);
  const object = bornHere(solver, allocate(solver, '', B.OBJECT, 'Object'));
  const properties = propertiesOf(solver, without(source, B.NULLISH));
  for (const name of op.names) properties.named.delete(name);
  for (const keys of computed.map((key) => keysIn(solver, key))) {
    for (const [name, value] of properties.named) {
      const mayBeTaken = keys.names.includes(name) || (typeof name === 'symbol' ? keys.anySymbol : keys.anyIndex);
      if (mayBeTaken) properties.named.set(name, withBits(value, B.ABSENT));
    }
  }
  defineProperties(solver, object, properties);
  return object.value;
}

/** A tagged template gives the same array each time that it runs, in whatever goal. */
function templateStrings(solver: Solver, atom: Atom, cooked: readonly Value[], raw: readonly string[]): Value {
  const slot = solver.sharedSlot(templateStrings, atom);
  if (slot.value !== NOTHING) return slot.value;
  const strings = tupleOf(solver, '', cooked);
  define(solver, strings, 'raw', tupleOf(solver, 'raw', raw.map(ofLiteral)).value).enumerable = false;
  return (slot.value = strings.value);
}

// x = [a₀…aₙ]  ⟹  a new o ∈ ⟦x⟧, ⟦aᵢ⟧ ⊆ o[i]
export function makeArray(solver: Solver, goal: Goal, atom: InstructionOf<'array'>): Value {
  const { op, inputs } = atom;
  if (op.raw)
    return templateStrings(
      solver,
      atom,
      inputs.map(({ id }) => goal.values[id]),
      op.raw,
    );
  const array = bornHere(solver, allocate(solver, '', B.ARRAY, 'Array'));
  const positions: Value[] = [];
  let next = 0;
  let isPositional = true;
  for (const item of op.items) {
    const value = item === 'hole' ? ABSENT : goal.values[inputs[next++].id];
    isPositional &&= item === 'value';
    if (isPositional) positions.push(value);
  }
  fillPositions(solver, array, positions);
  next = positions.length;
  for (const item of op.items.slice(next)) {
    if (item !== 'spread') {
      append(solver, array, item === 'hole' ? ABSENT : goal.values[inputs[next++].id]);
      continue;
    }
    const { items, rest } = spread(solver, goal.values[inputs[next++].id]);
    append(solver, array, without(union(unionOf(items), rest), B.ABSENT));
  }
  return array.value;
}

// x = arguments  ⟹  a new o ∈ ⟦x⟧, goal.args[i] ⊆ o[i]
/** `arguments`, or the array of a rest parameter. */
export function makeArguments(solver: Solver, goal: Goal, from: number | undefined): Value {
  const list =
    from === undefined ? allocate(solver, '', B.OBJECT, 'Object', 'arguments') : allocate(solver, '', B.ARRAY, 'Array');
  const more = solver.read(goal.more!);
  const items = goal.args.slice(from).map((slot) => replaceBits(solver.read(slot), B.GAP, B.ABSENT));
  fillPositions(solver, list, items);
  if (more !== NOTHING) append(solver, list, more);
  if (from !== undefined) return list.value;
  // The list can end before any position that may be missing, and after the last that may be there.
  const lengths = items.flatMap((item, index) =>
    item.bits & B.ABSENT && (index === 0 || items[index - 1] !== ABSENT) ? [index] : [],
  );
  if (items.at(-1) !== ABSENT) lengths.push(items.length);
  solver.add(fieldOf(solver, list, 'length'), more === NOTHING ? unionOf(lengths.map(ofLiteral)) : COUNT);
  define(
    solver,
    list,
    Symbol.iterator,
    getProperty(solver, solver.library.prototypeOf('Array').value, Symbol.iterator),
  ).enumerable = false;
  // In strict code, or unless each parameter is a plain name, it is an accessor that throws.
  const { strict, parameters } = goal.clause.code;
  const isMapped = !strict && parameters.every(({ name, rest, defaultValue }) => name && !rest && !defaultValue);
  define(solver, list, 'callee', isMapped ? goal.closure!.value : UNKNOWN).enumerable = false;
  return list.value;
}

/** Async functions and generators inherit from prototypes that no global leads to. */
function specialFunctionPrototype(solver: Solver, { isAsync, isGenerator }: SsaFunction): Value {
  const tag = `${isAsync ? 'Async' : ''}${isGenerator ? 'Generator' : ''}Function`;
  const slot = solver.sharedSlot(specialFunctionPrototype, tag);
  if (slot.value === NOTHING) {
    const prototype = newObject(solver, B.OBJECT, 'built-in', solver.library.prototypeOf('Function').value);
    define(solver, prototype, Symbol.toStringTag, ofLiteral(tag)).enumerable = false;
    define(solver, prototype, 'constructor', only(UNKNOWN, B.FUNCTION)).enumerable = false;
    if (isGenerator)
      define(
        solver,
        prototype,
        'prototype',
        solver.library.prototypeOf(isAsync ? 'AsyncGenerator' : 'Generator').value,
      ).enumerable = false;
    slot.value = prototype.value;
  }
  return slot.value;
}

// x = function f  ⟹  closure(f, goal) ∈ ⟦x⟧
export function makeClosure(solver: Solver, goal: Goal, { op: { code } }: InstructionOf<'closure'>): Value {
  const closure = allocate(
    solver,
    '',
    B.FUNCTION,
    code.derived || code.isAsync || code.isGenerator ? undefined : 'Function',
  );
  if (code.isAsync || code.isGenerator) inherit(solver, closure, specialFunctionPrototype(solver, code));
  closure.code = code;
  closure.scope = goal;
  return bornHere(solver, closure).value;
}

// x = class f extends b  ⟹  closure(f, goal) ∈ ⟦x⟧, ⟦b⟧ ⊆ f.prototypes, ⟦b⟧.prototype ⊆ f.prototype.prototypes
export function makeClass(solver: Solver, goal: Goal, { op, inputs }: InstructionOf<'class'>): Value {
  const [constructor] = goal.values[inputs[0].id].objects;
  const [prototype] = fieldOf(solver, constructor, 'prototype').value.objects;
  if (op.derived) {
    const base = goal.values[inputs[1].id];
    inherit(
      solver,
      constructor,
      union(only(base, B.FUNCTION), base.all & B.NULL ? solver.library.prototypeOf('Function').value : NOTHING),
    );
    inherit(
      solver,
      prototype,
      union(getProperty(solver, only(base, B.FUNCTION), 'prototype'), base.all & B.NULL ? NULL : NOTHING),
    );
    if (!(base.all & (B.FUNCTION | B.NULL))) return NOTHING;
  }
  const [own, inherited] = [new Properties(), new Properties()];
  for (const member of keyedEntries(solver, goal, op.entries, inputs, op.derived ? 2 : 1)) {
    const { isStatic } = member.entry;
    addEntry(
      solver,
      isStatic ? constructor : prototype,
      isStatic ? own : inherited,
      member,
      goal.values[member.atom.id],
    );
  }
  defineProperties(solver, constructor, own, false);
  defineProperties(solver, prototype, inherited, false);
  return constructor.value;
}
