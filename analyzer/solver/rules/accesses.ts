// Atoms that read and write properties, cells and globals.
import { isReceiver, type Atom } from '../../clauses/clause.js';
import { is, type InstructionOf } from '../../ssa/form.js';
import { readDifferences } from '../engine/differences.js';
import { OVERWRITTEN, RELIES, UNSTABLE } from '../engine/states.js';
import { keepsLength } from '../semantics/arrays.js';
import { exposeCallers } from '../semantics/calls.js';
import { copyByKey } from '../semantics/copy-loops.js';
import { propertiesOf } from '../semantics/copying.js';
import { fieldOf, noteInitialization, putProvisional, writeOwn } from '../semantics/fields.js';
import { computedBy } from '../semantics/hosted.js';
import { keysIn, keysOf } from '../semantics/keys.js';
import { getEnumerated, getOwn, isEnumerated, provesOwnKey } from '../semantics/own-keys.js';
import { noteStackFormatter } from '../semantics/patches.js';
import { getByKeys, getProperty, lookUp, runGetters } from '../semantics/properties.js';
import type { Solver } from '../semantics/solver.js';
import { isIntercepted, setByKeys, setProperty } from '../semantics/stores.js';
import * as B from '../values/bits.js';
import type { HeapObject } from '../values/heap.js';
import { isExact, type Keys } from '../values/keys.js';
import type { Goal } from '../values/runners.js';
import {
  ABSENT,
  covers,
  isOnly,
  keepObjects,
  lists,
  NOTHING,
  ofBits,
  union,
  UNKNOWN,
  withBits,
  without,
  type Value,
} from '../values/value.js';
import { isPlaceholder } from './literals.js';

/** Gives what a test or a write has shown to be in a place, if that may still hold. The rounds of checking decide whether it does. */
export function preferKnown(solver: Solver, goal: Goal, atom: Atom, known: Atom | undefined, stored: Value): Value {
  if (!known) return stored;
  const value = goal.values[known.id];
  const state = solver.flags[solver.task];
  if (state & (UNSTABLE | OVERWRITTEN)) return stored;
  const isNeedless = covers(value, stored);
  if (!(state & RELIES) && (!isNeedless || goal.clause.indices.repeated.has(atom))) {
    solver.mark(RELIES);
    solver.assumptions.narrowedReads.push(solver.task);
  }
  return isNeedless ? stored : withBits(value, stored.bits & B.HOSTED);
}

/** Whether an index that the clause shows to be below the length is a natural number, in the same array. */
function isInRange(solver: Solver, goal: Goal, atom: Atom, key: Value): boolean {
  const reads = goal.clause.indices.inRange.get(atom);
  return (
    !!reads &&
    isOnly(key, B.COUNT) &&
    reads.every(({ id }) => !(solver.flags[goal.base + id] & (UNSTABLE | OVERWRITTEN)))
  );
}

function loadByKey(solver: Solver, goal: Goal, atom: Atom, base: Value): Value {
  const [object, key] = atom.inputs;
  const keyValue = goal.values[key.id];
  if (keyValue.all & B.OBJECTS) solver.mark(UNSTABLE);
  if (isEnumerated(object, key)) return getEnumerated(solver, base);
  const keys = keysOf(solver, key, keyValue);
  if (is(atom, 'load') && atom.op.ownedBy && provesOwnKey(solver, goal, atom.op.ownedBy.root, object, key))
    return getOwn(solver, base, keys);
  if (!isInRange(solver, goal, atom, keyValue)) {
    // An object that is a key can change how it is spelled.
    return keyValue.all & B.OBJECTS
      ? getByKeys(solver, base, keys)
      : readDifferences(solver, base, keyValue, getByKeys, keys);
  }
  return loadInRange(solver, base, keys);
}

function loadInRange(solver: Solver, base: Value, keys: Keys): Value {
  const steady = keepObjects(without(base, B.NULLISH), (list) => keepsLength(solver, list));
  const others = keepObjects(without(base, B.PRIMITIVES), (list) => !lists(steady, list));
  return union(
    getByKeys(solver, steady, { names: [], anyIndex: true, anyText: false, anySymbol: false }, true),
    getByKeys(solver, others, keys),
  );
}

// x = a[k]  ⟹  ∀ o ∈ ⟦a⟧: get(o, ⟦k⟧) ⊆ ⟦x⟧
export function load(solver: Solver, goal: Goal, atom: InstructionOf<'load'>): Value {
  const base = goal.values[atom.inputs[0].id];
  if (base.all & B.NULLISH) solver.mayThrow();
  const { name, known } = atom.op;
  if (name === 'caller') exposeCallers(solver, base);
  return preferKnown(
    solver,
    goal,
    atom,
    known,
    name === undefined
      ? computedBy(goal, atom, loadByKey(solver, goal, atom, base))
      : readDifferences(solver, base, NOTHING, getProperty, name),
  );
}

// x = super[k]  ⟹  get(home.prototypes, ⟦k⟧) with the receiver this ⊆ ⟦x⟧
export function loadSuper(solver: Solver, goal: Goal, { op, inputs }: InstructionOf<'loadSuper'>): Value {
  const [home, receiver, key] = inputs.map(({ id }) => goal.values[id]);
  const bases = home.objects.reduce(
    (all, { prototypes }) => union(all, solver.read(prototypes)),
    ofBits(home.bits & B.OBJECTS),
  );
  const keys = op.name === undefined ? keysIn(solver, key) : undefined;
  // A getter that is found is called on the receiver.
  if (keys && !isExact(keys)) return union(getByKeys(solver, bases, keys), getByKeys(solver, receiver, keys));
  let result = bases.bits & B.OBJECTS ? UNKNOWN : NOTHING;
  for (const base of bases.objects)
    result = union(result, runGetters(solver, lookUp(solver, base, op.name ?? keys!.names[0]), receiver));
  return result.bits & B.ABSENT ? withBits(without(result, B.ABSENT), B.UNSET) : result;
}

/** `this.next = null` at the start of a constructor, which nobody sees if the real value follows in time. */
function storesPlaceholder(goal: Goal, atom: InstructionOf<'store'>): boolean {
  const [object, value] = atom.inputs;
  const { clause } = goal;
  if (
    !goal.constructs ||
    clause.code.derived ||
    atom.id >= clause.receiverPrivateUntil ||
    !isReceiver(object) ||
    !isPlaceholder(value)
  )
    return false;
  for (let position = 0; position < atom.id; position++) {
    const earlier = clause.atoms[position];
    if (is(earlier, 'store') && (earlier.op.name ?? atom.op.name) === atom.op.name) return false;
  }
  return true;
}

/** Gives nothing. It has the form of a read, so that it can be repeated for the new objects alone. */
function storeByName(solver: Solver, base: Value, atom: InstructionOf<'store'>): Value {
  const goal = solver.runner as Goal;
  const { op, inputs } = atom;
  const name = op.name!;
  const value = goal.values[inputs[1].id];
  if (base.bits !== 0 || !storesPlaceholder(goal, atom) || isIntercepted(solver, name)) {
    setProperty(solver, base, name, value, { target: inputs[0], defines: op.defines });
    return NOTHING;
  }
  for (const object of base.objects) {
    const field = fieldOf(solver, object, name);
    putProvisional(solver, field, value, true);
    noteInitialization(solver, field, inputs[0], true, true);
  }
  return NOTHING;
}

// a[k] = b  ⟹  ∀ o ∈ ⟦a⟧: set(o, ⟦k⟧, ⟦b⟧)
export function store(solver: Solver, goal: Goal, atom: InstructionOf<'store'>): void {
  const { op, inputs } = atom;
  const base = goal.values[inputs[0].id];
  const value = goal.values[inputs[1].id];
  // An unknown object may be `Error`.
  if (op.name === 'prepareStackTrace') noteStackFormatter(solver, value);
  // A placeholder becomes an ordinary value, in all of the objects, once the base can be anything else.
  if (op.name !== undefined)
    return void readDifferences(
      solver,
      base,
      base.bits !== 0 && isPlaceholder(inputs[1]) ? NOTHING : value,
      storeByName,
      atom,
    );
  const key = goal.values[inputs[2].id];
  if (copyByKey(solver, goal, atom)) return;
  setByKeys(solver, base, keysOf(solver, inputs[2], key), value, {
    target: inputs[0],
    defines: op.defines,
    leavesNoHole: isInRange(solver, goal, atom, key),
  });
}

// copied a ← b  ⟹  each name that ⟦b⟧ certainly has is initialised in ⟦a⟧
/** After a loop that copies every property, those that the source certainly has are initialised. */
export function noteCopied(solver: Solver, goal: Goal, { inputs }: Atom): void {
  const [target, source] = inputs.map(({ id }) => goal.values[id]);
  for (const [name, value] of propertiesOf(solver, source).named) {
    if (typeof name !== 'string') continue;
    for (const object of target.objects)
      noteInitialization(
        solver,
        fieldOf(solver, object, name),
        inputs[0],
        !(value.bits & B.ABSENT) && !isIntercepted(solver, name),
      );
  }
}

/** A name that a tool gives to one file is there for it, unless a script of the project's declares it. */
const isGivenTo = (solver: Solver, { clause }: Goal, name: string): boolean =>
  clause.code.module.file.globals.has(name) && !solver.program.declaresGlobal(name);

// x = n  ⟹  ∀ g, the global object of a realm of the file: get(g, n) ⊆ ⟦x⟧
export function readGlobal(solver: Solver, { op }: InstructionOf<'readGlobal'>): Value {
  const goal = solver.runner as Goal;
  let found = NOTHING;
  let mayLack = false;
  for (const global of solver.library.globalsOf(goal.clause.code.module.file)) {
    const stored = lookUp(solver, global, op.name);
    found = union(found, without(runGetters(solver, stored, global.value), B.ABSENT));
    mayLack ||= (stored.bits & B.ABSENT) !== 0;
  }
  const value = withBits(found, solver.settings.portable ? B.HOSTED : 0);
  if (!mayLack) return value;
  if (isGivenTo(solver, goal, op.name)) return union(value, UNKNOWN);
  if (op.use === 'typeof') return union(value, solver.settings.portable ? UNKNOWN : ofBits(B.QUIET));
  solver.fail({ kind: 'name' });
  // The name may be set up in a way that is not seen, and what follows deserves an audit all the same.
  return found === NOTHING ? UNKNOWN : value;
}

function writeInRealm(solver: Solver, goal: Goal, atom: InstructionOf<'writeGlobal'>, global: HeapObject): void {
  const { name, declares } = atom.op;
  const field = fieldOf(solver, global, name);
  solver.wrote(name);
  if (atom.inputs.length === 0) {
    field.birth ??= { goal, atom, isNamed: false };
    field.absent = false;
    if (!field.provided) putProvisional(solver, field, ofBits(B.UNSET), false);
    return;
  }
  if (!declares && goal.clause.code.strict && lookUp(solver, global, name) === ABSENT && !isGivenTo(solver, goal, name))
    solver.fail({ kind: 'name' });
  const value = goal.values[atom.inputs[0].id];
  if (!declares && isIntercepted(solver, name)) setProperty(solver, global.value, name, value);
  writeOwn(solver, global, name, value);
  if (field.birth) noteInitialization(solver, field, undefined, true);
}

// n = a  ⟹  ∀ g, the global object of a realm of the file: ⟦a⟧ ⊆ g.n
export function writeGlobal(solver: Solver, goal: Goal, atom: InstructionOf<'writeGlobal'>): void {
  for (const global of solver.library.globalsOf(goal.clause.code.module.file)) writeInRealm(solver, goal, atom, global);
}
