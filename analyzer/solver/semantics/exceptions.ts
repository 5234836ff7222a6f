// What a `catch` or a rejection handler gets.
import * as B from '../values/bits.js';
import { replaceBits, union, withBits, type Value } from '../values/value.js';
import { allocate } from './objects.js';
import type { Solver } from './solver.js';

/** Any error of the language's or the host's, or whatever the program throws anywhere. */
export function anyThrown(solver: Solver): Value {
  const error = allocate(
    solver,
    'error',
    B.OBJECT,
    'Error',
    'plain',
    (object) => (object.provider = solver.library.moduleProvider('error')),
  );
  const thrown = replaceBits(
    replaceBits(solver.read(solver.thrown), B.UNDEFINED | B.UNSET, B.QUIET),
    B.NULL,
    B.QUIET_NULL,
  );
  return withBits(union(error.value, thrown), B.VAGUE);
}
