// Chooses the rule for an atom. A rule gives the atom's value from its inputs' values, and says whether the code goes on.
// In the notation above each rule, ⟦a⟧ is the value of the atom a in the running goal, and ⊆ is an edge of the graph.
import type { AnyInstruction, InstructionOf } from '../../ssa/form.js';
import { RESUMED, SUSPENDS } from '../engine/states.js';
import { importNow, moduleValue } from '../modules/loading.js';
import { readCell, share, writeCell } from '../semantics/cells.js';
import { enumerableNames } from '../semantics/copying.js';
import { anyThrown } from '../semantics/exceptions.js';
import { applyTest } from '../semantics/filters.js';
import { computedBy, hosted } from '../semantics/hosted.js';
import { unpack, unpackRest } from '../semantics/iteration.js';
import { allocate, bornHere } from '../semantics/objects.js';
import { prototypesOf } from '../semantics/properties.js';
import type { Solver } from '../semantics/solver.js';
import * as B from '../values/bits.js';
import { typeOf } from '../values/comparisons.js';
import type { Goal } from '../values/runners.js';
import { NOTHING, ofBits, UNKNOWN, without, type Value } from '../values/value.js';
import { load, loadSuper, noteCopied, preferKnown, readGlobal, store, writeGlobal } from './accesses.js';
import { branch, jump, loop, raise, unknown, wait } from './control.js';
import { giveResult, invoke, makeProduct, yieldValue } from './invoke.js';
import { makeArguments, makeArray, makeClass, makeClosure, makeObject, makeRest } from './literals.js';
import { binary, has, instanceOf, remove, template, unary } from './operators.js';
import { constant, newTarget, parameter, promiseOfModule, readImport, receiver } from './variables.js';

/** The type of an atom that gives a value. The code goes on once that is not empty. */
function typeOfAtom(solver: Solver, goal: Goal, atom: AnyInstruction, first: Value): Value {
  switch (atom.kind) {
    case 'load':
      return load(solver, goal, atom);
    case 'constant':
      return constant(solver, goal, atom);
    // x = a if test  ⟹  the part of ⟦a⟧ that can pass ⊆ ⟦x⟧
    case 'filter':
      return applyTest(
        solver,
        goal,
        first,
        atom.op.test,
        atom.op.holds,
        atom.inputs.length > 1 ? goal.values[atom.inputs[1].id] : NOTHING,
      );
    case 'call':
      return invoke(solver, goal, atom);
    // x = cell  ⟹  cell ⊆ ⟦x⟧
    case 'readCell':
      return preferKnown(solver, goal, atom, atom.op.known, readCell(solver, goal, atom.op.cell));
    case 'binary':
      return binary(solver, goal, atom, first, goal.values[atom.inputs[1].id]);
    case 'parameter':
      return parameter(solver, goal, atom.op.index);
    case 'receiver':
      return receiver(solver, goal);
    case 'store':
      if (without(first, B.NULLISH) === NOTHING) return (solver.mayThrow(), NOTHING);
      store(solver, goal, atom);
      return goal.values[atom.inputs[1].id];
    case 'closure':
      return makeClosure(solver, goal, atom);
    case 'readGlobal':
      return readGlobal(solver, atom);
    case 'readImport':
      return readImport(solver, goal, atom);
    // cell = a  ⟹  ⟦a⟧ ⊆ cell
    case 'writeCell':
      writeCell(solver, goal, atom.op.cell, first);
      return first;
    case 'unary':
      return computedBy(goal, atom, unary(solver, atom.op.operator, first));
    // x = typeof a  ⟹  the names of the kinds in ⟦a⟧ ⊆ ⟦x⟧
    case 'typeof':
      return typeOf(first);
    case 'object':
      return makeObject(solver, goal, atom);
    case 'array':
      return makeArray(solver, goal, atom);
    case 'template':
      return template(solver, goal, atom);
    case 'unset':
      return ofBits(B.UNSET);
    case 'instanceof':
      return instanceOf(solver, first, goal.values[atom.inputs[1].id]);
    // x = /…/  ⟹  a new RegExp ∈ ⟦x⟧
    case 'regexp':
      return bornHere(solver, allocate(solver, '', B.OBJECT, 'RegExp')).value;
    case 'class':
      return makeClass(solver, goal, atom);
    case 'arguments':
    case 'rest':
      return goal.closure ? makeArguments(solver, goal, atom.kind === 'rest' ? atom.op.from : undefined) : UNKNOWN;
    // […, x] = a  ⟹  the item of ⟦a⟧ at that position ⊆ ⟦x⟧
    case 'unpack':
      return atom.op.rest ? unpackRest(solver, first, atom.op.index) : unpack(solver, first, atom.op.index);
    case 'omit':
      return makeRest(solver, goal, atom);
    case 'has':
      return has(solver, goal, atom);
    case 'delete':
      return remove(solver, goal, atom);
    case 'self':
      return goal.closure!.value;
    case 'newTarget':
      return newTarget(solver, goal);
    case 'moduleValue':
      return hosted(solver, moduleValue(solver, goal, atom.op.name));
    case 'loadSuper':
      return loadSuper(solver, goal, atom);
    // x = prototype of a  ⟹  ∀ o ∈ ⟦a⟧: o.prototypes ⊆ ⟦x⟧
    case 'prototypeOf':
      return prototypesOf(solver, first);
    // catch (x)  ⟹  thrown ∪ {an error} ⊆ ⟦x⟧
    case 'caught':
      return anyThrown(solver);
    case 'await':
      return wait(solver, goal, first);
    case 'yield':
      return yieldValue(solver, goal, first, atom.op.delegates);
    case 'importLater':
      return promiseOfModule(solver, goal, first);
    case 'fail':
      if (atom.op.cause === 'initialized') solver.fail({ kind: 'initialized' });
      solver.mayThrow();
      return NOTHING;
    default:
      throw new Error(`no rule gives the type of ${atom.kind}`);
  }
}

/** Runs an atom. Returns whether the next atom of its block is reached. */
export function evaluate(solver: Solver, goal: Goal, atom: AnyInstruction): boolean {
  const { inputs } = atom;
  const first = inputs.length > 0 && atom.kind !== 'phi' ? goal.values[inputs[0].id] : NOTHING;
  if (atom.id === 0) makeProduct(solver, goal);
  switch (atom.kind) {
    case 'jump':
    case 'protect':
      jump(solver, goal, atom as InstructionOf<'jump'>);
      return atom.kind === 'protect';
    case 'branch':
      branch(solver, goal, atom);
      return false;
    case 'phi':
    case 'uninitialized':
      return true;
    case 'return':
      if (first !== NOTHING) giveResult(solver, goal, atom);
      return false;
    // new cell = a  ⟹  ⟦a⟧ ⊆ cell, and a placeholder only until the first write
    case 'share':
      share(solver, goal, atom, atom.op.cell, first);
      solver.define(goal, atom, first);
      return true;
    case 'throw':
      raise(solver, first);
      return false;
    case 'iterate':
      return loop(solver, goal, atom, first);
    // for (x in a)  ⟹  the enumerable names of ⟦a⟧ ⊆ ⟦x⟧
    case 'keys':
      solver.define(goal, atom, enumerableNames(solver, first, true));
      return true;
    case 'copied':
      noteCopied(solver, goal, atom);
      return true;
    case 'writeGlobal':
      writeGlobal(solver, goal, atom);
      return true;
    // import m  ⟹  m runs, and the importer goes on once it has loaded
    case 'import':
      return importNow(solver, solver.program.resolve(goal.clause.code.module, atom.op.specifier)!);
    case 'start':
      solver.mark(SUSPENDS);
      return (solver.flags[solver.task] & RESUMED) !== 0;
    case 'unknown':
      unknown(solver, goal, atom);
      return true;
    default:
      // An input can be empty where it is a variable that may not be initialised yet.
      for (let index = 0; index < inputs.length; index++)
        if (goal.values[inputs[index].id] === NOTHING && atom.kind !== 'filter') return false;
      solver.define(goal, atom, typeOfAtom(solver, goal, atom, first));
      return goal.values[atom.id] !== NOTHING || (atom.kind === 'filter' && atom.op.test.kind === 'sibling');
  }
}
