// Vue's options object. A framework that keeps to its contract makes one instance of it, which is `this` in its functions.
import type { Key } from '../../ssa/form.js';
import { BoundMethods, callValue } from '../semantics/calls.js';
import { propertiesOf } from '../semantics/copying.js';
import { handOut } from '../semantics/escape.js';
import { define } from '../semantics/fields.js';
import { iterate } from '../semantics/iteration.js';
import { allocate, inherit } from '../semantics/objects.js';
import { getProperty } from '../semantics/properties.js';
import type { Solver } from '../semantics/solver.js';
import { makeAccessor } from '../semantics/stores.js';
import * as B from '../values/bits.js';
import type { HeapObject } from '../values/heap.js';
import { invocation } from '../values/invocation.js';
import { NOTHING, only, union, UNKNOWN, UNKNOWN_OBJECT, without, type Value } from '../values/value.js';

function membersOf(solver: Solver, value: Value): [Key, Value][] {
  const objects = only(value, B.OBJECT);
  if (objects === NOTHING) return [];
  return [...propertiesOf(solver, objects).named].map(([name, member]) => [name, without(member, B.ABSENT)]);
}

/** A function, or the one that an object has under `name`. */
function functionOf(solver: Solver, value: Value, name: string): Value {
  const objects = only(value, B.OBJECT);
  return only(union(value, objects === NOTHING ? NOTHING : getProperty(solver, objects, name)), B.FUNCTION);
}

function addData(solver: Solver, instance: HeapObject, data: Value): void {
  const made = callValue(solver, only(data, B.FUNCTION), invocation(instance.value, [instance.value]));
  // The markup may fill in what starts empty.
  for (const [name, value] of membersOf(solver, union(data, made)))
    define(solver, instance, name, value.all & B.NULLISH ? union(value, UNKNOWN) : value);
}

function addOption(solver: Solver, instance: HeapObject, option: string, value: Value): void {
  // The framework calls these on the instance, though they are not its members.
  const addHook = (name: string, hook: Value): void => {
    if (hook !== NOTHING) define(solver, instance, `$options.${name}`, hook);
  };
  switch (option) {
    case 'methods':
      for (const [name, method] of membersOf(solver, value)) {
        const bound = solver.table(BoundMethods);
        for (const closure of method.objects) bound.set(closure, union(bound.get(closure) ?? NOTHING, instance.value));
        define(solver, instance, name, method);
      }
      return;
    case 'computed':
      for (const [name, member] of membersOf(solver, value)) {
        const [get, set] = [functionOf(solver, member, 'get'), functionOf(solver, only(member, B.OBJECT), 'set')];
        // An arrow gets the instance as its argument.
        const isPlain = get.objects.length > 0 && get.objects.every(({ code }) => code && code.kind !== 'arrow');
        define(solver, instance, name, isPlain ? makeAccessor(solver, instance, name, get, set) : UNKNOWN);
        if (!isPlain) addHook(`computed.${String(name)}`, union(get, set));
      }
      return;
    case 'watch':
      for (const [name, watcher] of membersOf(solver, value))
        addHook(`watch.${String(name)}`, functionOf(solver, watcher, 'handler'));
      return;
    case 'props':
    case 'inject': {
      const listed = only(value, B.ARRAY) === NOTHING ? [] : iterate(solver, only(value, B.ARRAY)).literals;
      for (const name of [...listed, ...membersOf(solver, value).map(([key]) => key)])
        if (typeof name === 'string') define(solver, instance, name, UNKNOWN);
      return handOut(solver, value);
    }
    default:
      addHook(option, only(value, B.FUNCTION));
      handOut(solver, without(value, B.FUNCTION));
  }
}

// x = component(a)  ⟹  the methods, computed values, props and data of ⟦a⟧ ⊆ one instance, which the outside gets
export function makeComponent(solver: Solver, options: Value): Value {
  if (solver.settings.outside === 'hostile') return (handOut(solver, options), options);
  handOut(solver, without(options, B.OBJECT));
  const instance = allocate(solver, 'instance', B.OBJECT, undefined);
  // Plugins add members of their own.
  inherit(solver, instance, UNKNOWN_OBJECT);
  const parts = new Set(only(options, B.OBJECT).objects);
  const data: Value[] = [];
  for (const part of parts) {
    for (const [option, value] of membersOf(solver, part.value)) {
      if (option === 'data') data.push(value);
      else if (option !== 'mixins' && option !== 'extends') addOption(solver, instance, String(option), value);
      else for (const mixin of (option === 'mixins' ? iterate(solver, value) : value).objects) parts.add(mixin);
    }
  }
  solver.defer('instance', data, (sources) => {
    for (const source of sources) addData(solver, instance, source);
    handOut(solver, instance.value);
  });
  return UNKNOWN_OBJECT;
}
