// Rules for operators.
import type { InstructionOf } from '../../ssa/form.js';
import type { Arithmetic, Comparison, Equality } from '../../ssa/operations.js';
import { callValue } from '../semantics/calls.js';
import {
  arithmetic,
  comparison,
  concatenate,
  negated,
  numberBits,
  toPrimitive,
  toText,
} from '../semantics/conversion.js';
import { instancePart, withBoundTargets } from '../semantics/filters.js';
import { computedBy } from '../semantics/hosted.js';
import { keysIn } from '../semantics/keys.js';
import { getProperty, hasProperty, meetProxies } from '../semantics/properties.js';
import type { Solver } from '../semantics/solver.js';
import { deleteByKeys } from '../semantics/stores.js';
import * as B from '../values/bits.js';
import { outcomesOf } from '../values/comparisons.js';
import { invocation } from '../values/invocation.js';
import { isExact, named } from '../values/keys.js';
import type { Goal } from '../values/runners.js';
import {
  BOOLEAN,
  isOnly,
  keepObjects,
  NOTHING,
  ofBits,
  ofLiteral,
  only,
  truthValue,
  union,
  without,
  type Value,
} from '../values/value.js';

// x = op a  ⟹  op(toPrimitive(⟦a⟧)) ⊆ ⟦x⟧
export function unary(solver: Solver, operator: InstructionOf<'unary'>['op']['operator'], operand: Value): Value {
  if (operator === '!') {
    const { bits } = outcomesOf(operand, 'truthy');
    return truthValue((bits & B.FALSE) !== 0, (bits & B.TRUE) !== 0);
  }
  if (operator !== '-' && operator !== '~' && isOnly(operand, B.NUMBER)) return operand;
  const primitive = toPrimitive(solver, operand, 'number');
  const bits = numberBits(primitive);
  if (primitive.all & (B.BIGINT | B.SYMBOL)) solver.mayThrow();
  const bigint = operator === '+' ? 0 : primitive.all & B.BIGINT;
  return ofBits(
    (operator === '~' ? bits && B.INTEGER : operator === '-' ? negated(bits) : bits) |
      bigint |
      (bigint && primitive.bits & B.VAGUE),
  );
}

// x = a op b  ⟹  op(toPrimitive(⟦a⟧), toPrimitive(⟦b⟧)) ⊆ ⟦x⟧
export function binary(solver: Solver, goal: Goal, atom: InstructionOf<'binary'>, left: Value, right: Value): Value {
  const { op } = atom;
  const { operator } = op;
  const compares =
    operator[0] === '=' ||
    operator[0] === '!' ||
    operator === '<' ||
    operator === '<=' ||
    operator === '>' ||
    operator === '>=';
  return compares
    ? comparison(solver, operator as Comparison | Equality, left, right)
    : computedBy(goal, atom, arithmetic(solver, operator as Arithmetic, left, right, op.step));
}

// x = a instanceof f  ⟹  true ∈ ⟦x⟧ if some o ∈ ⟦a⟧ can inherit from ⟦f⟧.prototype, false if one need not
export function instanceOf(solver: Solver, value: Value, constructor: Value): Value {
  const objects = withBoundTargets(solver, only(constructor, B.OBJECTS));
  if (!isOnly(constructor, B.FUNCTION)) solver.mayThrow();
  if (objects === NOTHING) return NOTHING;
  meetProxies(solver, value);
  const hooks = keepObjects(
    only(getProperty(solver, objects, Symbol.hasInstance), B.FUNCTION),
    ({ flavor }) => flavor !== 'built-in',
  );
  // `instanceof` with an unknown constructor is common, and a hook that keeps its operand is not worth an escape of all of those.
  callValue(
    solver,
    objects.bits & B.OBJECTS && solver.settings.outside === 'polite' ? only(hooks, 0) : hooks,
    invocation(objects, [value]),
  );
  if (value.bits & B.HOSTED) return BOOLEAN;
  return truthValue(
    instancePart(solver, value, constructor, true) !== NOTHING,
    instancePart(solver, value, constructor, false) !== NOTHING,
  );
}

// x = k in a  ⟹  true ∈ ⟦x⟧ if some o ∈ ⟦a⟧ can have ⟦k⟧, false if one can lack it
export function has(solver: Solver, goal: Goal, { op, inputs }: InstructionOf<'has'>): Value {
  const object = goal.values[inputs[0].id];
  const keys = op.name === undefined ? keysIn(solver, goal.values[inputs[1].id]) : named(op.name);
  if (object.all & B.PRIMITIVES) solver.mayThrow();
  if (typeof op.name !== 'symbol') meetProxies(solver, object);
  if (typeof op.name === 'symbol' && object.all & B.PRIMITIVES)
    return union(hasProperty(solver, object, op.name), ofBits(B.FALSE));
  return !(object.all & B.OBJECTS)
    ? NOTHING
    : isExact(keys) && !(object.bits & B.HOSTED)
      ? hasProperty(solver, object, keys.names[0])
      : BOOLEAN;
}

// x = `t₀${a₁}t₁…`  ⟹  t₀ + toText(⟦a₁⟧) + t₁ + … ⊆ ⟦x⟧
export function template(solver: Solver, goal: Goal, { op, inputs }: InstructionOf<'template'>): Value {
  let text = ofLiteral(op.texts[0]);
  inputs.forEach(({ id }, index) => {
    if (goal.values[id].all & B.SYMBOL) solver.mayThrow();
    text = concatenate(
      solver,
      concatenate(solver, text, toText(solver, goal.values[id])),
      ofLiteral(op.texts[index + 1]),
    );
  });
  return text;
}

// x = delete a[k]  ⟹  ∀ o ∈ ⟦a⟧: absent ∈ o[⟦k⟧]
export function remove(solver: Solver, goal: Goal, { op, inputs }: InstructionOf<'delete'>): Value {
  const object = goal.values[inputs[0].id];
  deleteByKeys(solver, object, op.name === undefined ? keysIn(solver, goal.values[inputs[1].id]) : named(op.name));
  return without(object, B.NULLISH) === NOTHING ? NOTHING : BOOLEAN;
}
