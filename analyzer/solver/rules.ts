// One rule for each kind of atom. A rule gives the atom's type from its inputs' types, and says whether the code goes on.
import type { AnyInstruction, InstructionOf } from '../ssa/form.js';
import type { Arithmetic, Comparison, Equality } from '../ssa/operations.js';
import { load, loadSuper, noteCopied, preferKnown, readGlobal, store, writeGlobal } from './accesses.js';
import * as B from './bits.js';
import { callValue } from './calls.js';
import { readCell, share, writeCell } from './cells.js';
import { arithmetic, comparison, concatenate, negated, numberBits, toPrimitive, toText } from './conversion.js';
import { enumerableNames } from './copying.js';
import { escape, handOut } from './escape.js';
import { applyTest, instancePart, withBoundTargets } from './filters.js';
import { type Goal } from './goal.js';
import { computedBy } from './hosted.js';
import { asParameter, invocation } from './invocation.js';
import { giveResult, invoke, makeProduct, suspend, yieldValue } from './invoke.js';
import { iterate, splitIterable, unpack, unpackRest } from './iteration.js';
import { isExact, keysIn, named } from './keys.js';
import { makeArguments, makeArray, makeClass, makeClosure, makeObject, makeRest } from './literals.js';
import { importLater, importNow, moduleValue, readBinding } from './modules.js';
import { allocate, bornHere } from './objects.js';
import { awaited, fulfil, newPromise } from './promises.js';
import { getProperty, hasProperty, prototypesOf } from './properties.js';
import type { Solver } from './solver.js';
import { RESUMED, SUSPENDS } from './states.js';
import { deleteByKeys } from './stores.js';
import { typeOf } from './tests.js';
import {
  BOOLEAN,
  isOnly,
  keepObjects,
  NOTHING,
  ofBits,
  ofLiteral,
  only,
  replaceBits,
  truthValue,
  UNDEFINED,
  union,
  UNKNOWN,
  withBits,
  without,
  type Value,
} from './value.js';

const BRANCH_TESTS = {
  truthy: [B.TRUTHY, B.FALSY],
  nullish: [B.NULLISH, ~B.NULLISH],
  undefined: [B.UNDEFINEDS, ~B.UNDEFINEDS],
};

/** Whether a test of a value can come out true, and whether it can come out false. */
export function outcomesOf(value: Value, test: keyof typeof BRANCH_TESTS): Value {
  const masks = BRANCH_TESTS[test];
  const members = value.bits & B.HOSTED ? B.MEMBERS : value.all & B.MEMBERS;
  return truthValue((members & masks[0]) !== 0, (members & masks[1]) !== 0);
}

const hosted = (solver: Solver, value: Value): Value => (solver.settings.portable ? withBits(value, B.HOSTED) : value);

/** A named boolean may be a switch that people flip by editing the source. */
const isSwitch = (goal: Goal, atom: InstructionOf<'constant'>): boolean =>
  typeof atom.op.value === 'boolean' &&
  goal.clause.code.mentions.some(({ declares, value }) => declares && value === atom);

function constant(solver: Solver, goal: Goal, atom: InstructionOf<'constant'>): Value {
  const value = solver.program.typeOfConstant(atom.op.value);
  return solver.settings.portable && isSwitch(goal, atom) ? hosted(solver, value) : value;
}

function parameter(solver: Solver, goal: Goal, index: number): Value {
  const value = asParameter(solver.read(goal.args[index]));
  const kinds = solver.settings.admitted?.get(goal.clause.code)?.[index];
  if (kinds === undefined || isOnly(value, kinds)) return value;
  solver.mayThrow();
  return only(value, kinds);
}

function unary(solver: Solver, operator: InstructionOf<'unary'>['op']['operator'], operand: Value): Value {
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

function binary(solver: Solver, goal: Goal, atom: InstructionOf<'binary'>, left: Value, right: Value): Value {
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

function instanceOf(solver: Solver, value: Value, constructor: Value): Value {
  const objects = withBoundTargets(solver, only(constructor, B.OBJECTS));
  if (!isOnly(constructor, B.FUNCTION)) solver.mayThrow();
  if (objects === NOTHING) return NOTHING;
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

function has(solver: Solver, goal: Goal, { op, inputs }: InstructionOf<'has'>): Value {
  const object = goal.values[inputs[0].id];
  const keys = op.name === undefined ? keysIn(solver, goal.values[inputs[1].id]) : named(op.name);
  if (object.all & B.PRIMITIVES) solver.mayThrow();
  if (typeof op.name === 'symbol' && object.all & B.PRIMITIVES)
    return union(hasProperty(solver, object, op.name), ofBits(B.FALSE));
  return !(object.all & B.OBJECTS)
    ? NOTHING
    : isExact(keys) && !(object.bits & B.HOSTED)
      ? hasProperty(solver, object, keys.names[0])
      : BOOLEAN;
}

function template(solver: Solver, goal: Goal, { op, inputs }: InstructionOf<'template'>): Value {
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

function promiseOfModule(solver: Solver, goal: Goal, specifier: Value): Value {
  const promise = newPromise(solver, '');
  solver.defer(
    'import',
    [specifier],
    ([named]) => void fulfil(solver, promise, importLater(solver, goal.clause.code.module, named)),
  );
  return promise.value;
}

/** The type of an atom that gives a value. The code goes on once that is not empty. */
function typeOfAtom(solver: Solver, goal: Goal, atom: AnyInstruction, first: Value): Value {
  switch (atom.kind) {
    case 'load':
      return load(solver, goal, atom);
    case 'constant':
      return constant(solver, goal, atom);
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
    case 'readCell':
      return preferKnown(solver, goal, atom, atom.op.known, readCell(solver, goal, atom.op.cell));
    case 'binary':
      return binary(solver, goal, atom, first, goal.values[atom.inputs[1].id]);
    case 'parameter':
      return parameter(solver, goal, atom.op.index);
    case 'receiver':
      return goal.closure ? solver.read(goal.receiver) : hosted(solver, solver.read(goal.receiver));
    case 'store':
      if (without(first, B.NULLISH) === NOTHING) return (solver.mayThrow(), NOTHING);
      store(solver, goal, atom);
      return goal.values[atom.inputs[1].id];
    case 'closure':
      return makeClosure(solver, goal, atom);
    case 'readGlobal':
      return readGlobal(solver, atom);
    case 'readImport': {
      const value = readBinding(solver, solver.program.bindingOf(goal.clause.code.module, atom.op.imported));
      if (value === NOTHING) solver.fail({ kind: 'initialized' });
      return value;
    }
    case 'writeCell':
      writeCell(solver, goal, atom.op.cell, first);
      return first;
    case 'unary':
      return computedBy(goal, atom, unary(solver, atom.op.operator, first));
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
    case 'regexp':
      return bornHere(solver, allocate(solver, '', B.OBJECT, 'RegExp')).value;
    case 'class':
      return makeClass(solver, goal, atom);
    case 'arguments':
    case 'rest':
      return goal.closure ? makeArguments(solver, goal, atom.kind === 'rest' ? atom.op.from : undefined) : UNKNOWN;
    case 'unpack':
      return atom.op.rest ? unpackRest(solver, first, atom.op.index) : unpack(solver, first, atom.op.index);
    case 'omit':
      return makeRest(solver, first, atom.op.names);
    case 'has':
      return has(solver, goal, atom);
    case 'delete':
      deleteByKeys(
        solver,
        first,
        atom.op.name === undefined ? keysIn(solver, goal.values[atom.inputs[1].id]) : named(atom.op.name),
      );
      return without(first, B.NULLISH) === NOTHING ? NOTHING : BOOLEAN;
    case 'self':
      return goal.closure!.value;
    case 'newTarget':
      return goal.newTarget
        ? solver.read(goal.newTarget)
        : !goal.general || solver.settings.outside === 'polite'
          ? UNDEFINED
          : ofBits(B.QUIET | B.FUNCTION | B.VAGUE);
    case 'moduleValue':
      return hosted(solver, moduleValue(solver, goal, atom.op.name));
    case 'loadSuper':
      return loadSuper(solver, goal, atom);
    case 'prototypeOf':
      return prototypesOf(solver, first);
    case 'caught':
      return anyThrown(solver);
    case 'await': {
      const value = awaited(solver, first);
      return suspend(solver, goal) ? value : NOTHING;
    }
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

function jump(solver: Solver, goal: Goal, { op, inputs }: InstructionOf<'jump' | 'protect'>): void {
  for (let index = 0; index < inputs.length; index++)
    solver.define(goal, op.phis[index], goal.values[inputs[index].id]);
  solver.reach(goal.base + op.target.first);
}

function branch(solver: Solver, goal: Goal, { op, inputs }: InstructionOf<'branch'>): void {
  const { bits } = inputs.length > 0 ? outcomesOf(goal.values[inputs[0].id], op.test) : BOOLEAN;
  if (bits & B.TRUE) solver.reach(goal.base + op.yes.first);
  if (bits & B.FALSE) solver.reach(goal.base + op.no.first);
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
    case 'share':
      share(solver, goal, atom, atom.op.cell, first);
      solver.define(goal, atom, first);
      return true;
    case 'throw':
      solver.add(solver.thrown, first);
      solver.mayThrow();
      return false;
    case 'iterate':
      if (atom.op.awaits) solver.mark(SUSPENDS);
      solver.define(goal, atom, iterate(solver, first, atom.op.awaits));
      return atom.op.awaits || splitIterable(solver, first).passes;
    case 'keys':
      solver.define(goal, atom, enumerableNames(solver, first, true));
      return true;
    case 'copied':
      noteCopied(solver, goal, atom);
      return true;
    case 'writeGlobal':
      writeGlobal(solver, goal, atom);
      return true;
    case 'import':
      return importNow(solver, solver.program.resolve(goal.clause.code.module, atom.op.specifier)!);
    case 'start':
      solver.mark(SUSPENDS);
      return (solver.flags[solver.task] & RESUMED) !== 0;
    case 'unknown':
      for (const { id } of inputs) (atom.op.props ? handOut : escape)(solver, goal.values[id]);
      solver.callOutside();
      solver.define(goal, atom, UNKNOWN);
      return true;
    default:
      // An input can be empty where it is a variable that may not be initialised yet.
      for (let index = 0; index < inputs.length; index++)
        if (goal.values[inputs[index].id] === NOTHING && atom.kind !== 'filter') return false;
      solver.define(goal, atom, typeOfAtom(solver, goal, atom, first));
      return goal.values[atom.id] !== NOTHING || (atom.kind === 'filter' && atom.op.test.kind === 'sibling');
  }
}
