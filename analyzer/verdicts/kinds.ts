// The kinds of value that parameters and results can hold, and how to say them.
import * as B from '../solver/bits.js';
import type { Solver } from '../solver/solver.js';
import { REACHED } from '../solver/states.js';
import { goalsOf } from '../solver/tabling.js';
import { NOTHING, union, type Value } from '../solver/value.js';
import type { Instruction, SsaFunction } from '../ssa/form.js';
import type { ValueKind } from './model.js';

const KINDS: readonly (readonly [ValueKind, number])[] = [
  ['undefined', B.UNDEFINEDS],
  ['null', B.NULLS],
  ['boolean', B.BOOLEAN],
  ['number', B.NUMBER],
  ['string', B.STRING],
  ['bigint', B.BIGINT],
  ['symbol', B.SYMBOL],
  ['function', B.FUNCTION],
  ['array', B.ARRAY],
  ['object', B.OBJECT],
];

export function kindsIn(value: Value): ValueKind[] {
  const kinds = KINDS.filter(([, bits]) => value.all & bits).map(([kind]) => kind);
  return kinds.length === KINDS.length ? ['unknown'] : kinds;
}

/** The union of an instruction's types over all goals. */
export function valueOf(solver: Solver, code: SsaFunction, instruction: Instruction): Value {
  const { id } = instruction.id < 0 ? instruction.root : instruction;
  return id < 0 ? NOTHING : goalsOf(solver, code).reduce((all, goal) => union(all, goal.values[id]), NOTHING);
}

/** What the body's `return` statements give. For an async function or a generator that is not what a call gives. */
export function returnedBy(solver: Solver, code: SsaFunction): Value {
  let result = NOTHING;
  for (const goal of goalsOf(solver, code)) {
    for (const { last } of code.blocks) {
      const { op, inputs } = code.code[last];
      if (op.kind === 'return' && solver.flags[goal.base + last] & REACHED)
        result = union(result, goal.values[inputs[0].id]);
    }
  }
  return result;
}

/** "a number", "a string or null". */
export function describeKinds(value: Value): string {
  const names = kindsIn(value).map((kind) =>
    kind === 'undefined' || kind === 'null' || kind === 'unknown' ? kind : `${/^[ao]/.test(kind) ? 'an' : 'a'} ${kind}`,
  );
  return names.length > 1 ? `${names.slice(0, -1).join(', ')} or ${names.at(-1)}` : (names[0] ?? 'nothing');
}
