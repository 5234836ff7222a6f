// JSON: the value of a file whose text is known, and of a text that is not.
import * as B from '../values/bits.js';
import { ofBits, ofConstant, union, unionOf, withBits, type Value } from '../values/value.js';
import { append, fillPositions } from './arrays.js';
import { define, writeAny } from './fields.js';
import { allocate, newObject } from './objects.js';
import type { Solver } from './solver.js';

const MAX_OBJECTS = 300;
const PRIMITIVES = ofBits(B.QUIET_NULL | B.BOOLEAN | (B.NUMBER & ~B.NAN) | B.STRING | B.VAGUE);

/** Any JSON value. It holds no function, so that less is lost than with unknown. */
export function anyJson(solver: Solver): Value {
  const record = allocate(solver, 'JSON object', B.OBJECT, 'Object');
  const list = allocate(solver, 'JSON array', B.ARRAY, 'Array');
  const any = union(PRIMITIVES, union(record.value, list.value));
  writeAny(solver, record, 'anyText', any);
  append(solver, list, any);
  return any;
}

/** The outer objects of the data are followed exactly, and the rest by their kind. */
export function jsonValue(solver: Solver, data: unknown): Value {
  const pending: (() => void)[] = [];
  let count = 0;
  const valueOf = (item: unknown): Value => {
    if (typeof item !== 'object' || item === null) return ofConstant(item as string | number | boolean | null);
    if (++count > MAX_OBJECTS) return withBits(anyJson(solver).objects[Array.isArray(item) ? 1 : 0].value, B.VAGUE);
    const object = newObject(
      solver,
      Array.isArray(item) ? B.ARRAY : B.OBJECT,
      'plain',
      solver.library.prototypeOf(Array.isArray(item) ? 'Array' : 'Object').value,
    );
    object.single = true;
    pending.push(() => {
      if (!Array.isArray(item))
        for (const [name, member] of Object.entries(item)) define(solver, object, name, valueOf(member));
      else if (item.length <= 8) fillPositions(solver, object, item.map(valueOf));
      else append(solver, object, unionOf(item.map(valueOf)));
    });
    return object.value;
  };
  const value = valueOf(data);
  for (const fill of pending) fill();
  return value;
}
