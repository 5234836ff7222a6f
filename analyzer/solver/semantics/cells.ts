// Variables that closures share.
import type { Atom } from '../../clauses/clause.js';
import type { Cell } from '../../ssa/form.js';
import * as B from '../values/bits.js';
import { Field } from '../values/heap.js';
import type { Goal } from '../values/runners.js';
import { isOnly, NOTHING, type Value } from '../values/value.js';
import { noteInitialization, putProvisional, readField } from './fields.js';
import type { Solver } from './solver.js';

function ownerOf(goal: Goal, cell: Cell): Goal {
  let owner = goal;
  while (owner.clause.code !== cell.owner) owner = owner.closure!.scope!;
  return owner;
}

export function cellIn(goal: Goal, cell: Cell): Field {
  const cells = (ownerOf(goal, cell).cells ??= new Map<Cell, Field>());
  let field = cells.get(cell);
  if (!field) cells.set(cell, (field = new Field(undefined, cell.name, false)));
  return field;
}

/** A variable's first value in its cell. If that is only null or undefined, it stands until the first assignment. */
export function share(solver: Solver, goal: Goal, atom: Atom, cell: Cell, value: Value): void {
  const field = cellIn(goal, cell);
  const { op } = atom.inputs[0];
  const isPlaceholder = op.kind === 'unset' || (op.kind === 'constant' && isOnly(value, B.NULLISH));
  // A `finally` block is lowered more than once, and then its variables have no one birth.
  if (!isPlaceholder || (field.birth && field.birth.atom !== atom)) return void solver.add(field, value);
  field.birth ??= { goal, atom, isNamed: false };
  putProvisional(solver, field, value, false);
}

export function writeCell(solver: Solver, goal: Goal, cell: Cell, value: Value): void {
  const field = cellIn(goal, cell);
  solver.add(field, value);
  const { birth } = field;
  if (birth && (birth.goal === goal || (birth.goal.once && !birth.atom.block.inLoop)))
    noteInitialization(solver, field, undefined, true);
}

export function readCell(solver: Solver, goal: Goal, cell: Cell): Value {
  const value = readField(solver, cellIn(goal, cell));
  if (value === NOTHING && cell.lexical) solver.fail({ kind: 'initialized' });
  return value;
}
