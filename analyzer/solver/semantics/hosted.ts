// Carries the `HOSTED` mark from operands to what is computed from them. Only a portable solve has such marks.
import type { Atom } from '../../clauses/clause.js';
import * as B from '../values/bits.js';
import type { Invocation } from '../values/invocation.js';
import type { Goal } from '../values/runners.js';
import { isOnly, UNDEFINED, withBits, type Value } from '../values/value.js';
import type { Solver } from './solver.js';

/** `Math` may be missing elsewhere, but where it is there, it gives what the language says. */
const isFromHost = ({ bits, all, objects }: Value): boolean =>
  (bits & B.HOSTED) !== 0 &&
  ((all & B.PRESENT_PRIMITIVES) !== 0 || objects.some(({ flavor }) => flavor !== 'built-in'));

/** For an operator or a computed key: `table[process.platform]`. */
export function computedBy(goal: Goal, { inputs }: Atom, result: Value): Value {
  let marks = 0;
  for (let index = 0; index < inputs.length; index++) marks |= goal.values[inputs[index].id].bits;
  return withBits(result, marks & B.HOSTED);
}

/** For a built-in function: `os.hostname().trim()`. */
export function givenFor({ receiver, args }: Invocation, result: Value): Value {
  // What gives no result, as `console.log`, computes nothing from the host.
  if (result === UNDEFINED) return result;
  const isHosted = isFromHost(receiver) || (isOnly(result, B.PRIMITIVES) && args.some(isFromHost));
  return isHosted ? withBits(result, B.HOSTED) : result;
}

/** For what the environment supplies. */
export const hosted = (solver: Solver, value: Value): Value =>
  solver.settings.portable ? withBits(value, B.HOSTED) : value;
