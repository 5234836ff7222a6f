// JSX. A library that keeps to its contract calls a component of the program's with the props of each element.
import type { InstructionOf, SsaFunction } from '../../ssa/form.js';
import type { Element } from '../../ssa/operations.js';
import { callObject, constructObject } from '../semantics/calls.js';
import { defineProperties, overlay, Properties, propertiesOf } from '../semantics/copying.js';
import { handOut } from '../semantics/escape.js';
import { define, readOwn, writeOwn } from '../semantics/fields.js';
import { allocate } from '../semantics/objects.js';
import type { Solver } from '../semantics/solver.js';
import * as B from '../values/bits.js';
import type { HeapObject } from '../values/heap.js';
import { invocation } from '../values/invocation.js';
import type { Goal } from '../values/runners.js';
import { ABSENT, keepObjects, NOTHING, only, UNDEFINED, union, UNKNOWN, without, type Value } from '../values/value.js';

const isOwn = ({ bits, objects }: Value): boolean => !(bits & B.OBJECTS) && objects.every(({ code }) => code);

class Cloning {
  occurs: boolean | undefined;
}

function clonesElements(solver: Solver): boolean {
  const reads = ({ code }: SsaFunction): boolean =>
    code.some(({ op }) => op.kind === 'load' && op.name === 'cloneElement');
  return (solver.table(Cloning).occurs ??= solver.program.modules.some(
    ({ imports, functions }) => imports.some(({ name }) => name === 'cloneElement') || functions.some(reads),
  ));
}

function addDefaults(solver: Solver, properties: Properties, component: HeapObject): void {
  const defaults = only(readOwn(solver, component, 'defaultProps'), B.OBJECT);
  if (defaults === NOTHING) return;
  const { named, anyText } = propertiesOf(solver, defaults);
  properties.anyText = union(properties.anyText, anyText);
  for (const [name, fallback] of named) {
    const given = properties.named.get(name) ?? ABSENT;
    if (given.all & B.UNDEFINEDS || given.bits & B.ABSENT)
      properties.named.set(name, union(without(given, B.UNDEFINEDS | B.ABSENT), fallback));
  }
}

function propsFor(solver: Solver, component: HeapObject, { parts }: Element, values: readonly Value[]): Value {
  const properties = new Properties();
  parts.forEach((part, index) => {
    const value = values[index];
    if (part.kind === 'spread') overlay(properties, propertiesOf(solver, value));
    if (part.kind === 'prop') properties.named.set(part.name, value);
    // A component may give the elements inside it more props.
    if (part.kind === 'parent' && (!isOwn(value) || clonesElements(solver))) properties.anyText = UNKNOWN;
  });
  addDefaults(solver, properties, component);
  const props = allocate(solver, `props ${component.id}`, B.OBJECT, 'Object');
  defineProperties(solver, props, properties);
  return props.value;
}

/** A class is told by its `render`, since it may have been compiled to a function. */
function isClass({ code, fields }: HeapObject): boolean {
  const prototypes = fields.get('prototype')?.value.objects ?? [];
  return code!.kind === 'constructor' || prototypes.some((prototype) => prototype.fields.get('render')?.written);
}

/** `setState` fills in what starts empty. */
function openState(solver: Solver, { objects }: Value): void {
  for (const state of objects)
    for (const [name, value] of propertiesOf(solver, state.value).named)
      if (value.all & B.NULLISH) writeOwn(solver, state, name, UNKNOWN);
}

function render(solver: Solver, component: HeapObject, props: Value): void {
  if (!isClass(component))
    return handOut(solver, callObject(solver, component, invocation(UNDEFINED, [props], UNKNOWN)));
  const instances = constructObject(solver, component, invocation(UNDEFINED, [props], UNKNOWN), component.value);
  for (const instance of instances.objects) {
    define(solver, instance, 'props', props);
    openState(solver, only(readOwn(solver, instance, 'state'), B.OBJECT));
  }
  handOut(solver, instances);
  // The library also calls static methods, such as `getDerivedStateFromProps`.
  for (const [name, member] of propertiesOf(solver, component.value, { all: true }).named)
    if (typeof name === 'string' && name.startsWith('get')) handOut(solver, only(member, B.FUNCTION));
}

// x = <c k={a} …>  ⟹  a new p, ⟦a⟧ ⊆ p[k], and later ⟦c⟧ is called with p. For a proof ⟦c⟧ and ⟦a⟧ escape
export function makeElement(solver: Solver, goal: Goal, atom: InstructionOf<'unknown'>, element: Element): void {
  const values = atom.inputs.map(({ id }) => goal.values[id]);
  const isFollowed = solver.settings.outside === 'polite' && element.parts[0]?.kind === 'component';
  const own = isFollowed ? values[0].objects.filter(({ code }) => code) : [];
  if (values.includes(NOTHING)) return;
  for (const component of own) {
    const props = propsFor(solver, component, element, values);
    solver.defer(`render ${component.id}`, [props], ([given]) => render(solver, component, given));
  }
  const others = own.length > 0 ? keepObjects(values[0], (object) => !own.includes(object)) : undefined;
  const isAllOwn = others !== undefined && only(others, B.OBJECTS | B.STRING) === NOTHING;
  element.parts.forEach(({ kind }, index) => {
    if (kind === 'component') handOut(solver, others ?? values[index]);
    else if (kind === 'other' || (kind !== 'parent' && !isAllOwn)) handOut(solver, values[index]);
  });
}

// x = w, the result of memo(c)  ⟹  ⟦c⟧ ⊆ ⟦x⟧ under the contract, since w takes the props of c. For a proof ⟦w⟧ ⊆ ⟦x⟧
export function unwrap(solver: Solver, goal: Goal, { inputs }: InstructionOf<'unknown'>): Value {
  const [wrapper, component] = inputs.map(({ id }) => goal.values[id]);
  return solver.settings.outside === 'polite' && isOwn(component) ? component : wrapper;
}
