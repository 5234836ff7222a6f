// Puts a built-in function together from its declaration, which says nothing of the code that it runs, and its model.
import {
  argumentsFrom,
  B,
  callUnknown,
  invocation,
  isOurs,
  keepObjects,
  meetProxies,
  NOTHING,
  ofObjects,
  only,
  union,
  type HeapObject,
  type Model,
  type Native,
  type Solver,
} from '../../solver/modelling.js';
import { ACCESSORS, hasStandard, skipping, SPECIES, type ModelEntry } from './hooks.js';
import { convertBothWays, elementsOf } from './kit.js';

const wrapped = (native: Native, wrap: (model: Model) => Model): Native => ({
  ...native,
  run: wrap(native.run),
  construct: native.construct && wrap(native.construct),
});

const UNDECLARED_HOOKS = [ACCESSORS, SPECIES, Symbol.iterator, Symbol.match];

function hasOwnHooks(solver: Solver, closure: HeapObject): boolean {
  solver.read(closure.state);
  return (
    !!closure.accessorFields ||
    closure.writtenFields.some(({ key }) => typeof key === 'symbol' || /^(?:\d+|valueOf|toString)$/.test(key))
  );
}

/**
 * A function of the language's is taken to convert all that it is given, and to treat an operand with hooks as unknown
 * code would. Only a method of a class looks at its receiver.
 */
function withUnknownSteps(native: Native, isMethod: boolean): Native {
  return wrapped(native, (model) => (solver, call) => {
    const args = argumentsFrom(call, 0);
    // A function is mostly a callback, but one with hooks of its own can stand where any object can.
    const functions = args.objects.filter((object) => object.code && hasOwnHooks(solver, object));
    const given = union(only(args, B.OBJECT | B.ARRAY), ofObjects(functions));
    const operands = isMethod && !call.newTarget ? union(given, only(call.receiver, B.OBJECTS)) : given;
    if (operands === NOTHING) return model(solver, call);
    const ours = ofObjects(operands.objects.filter(isOurs));
    convertBothWays(solver, union(ours, elementsOf(solver, keepObjects(given, isOurs))));
    const hooked = keepObjects(ours, ({ value }) => !hasStandard(solver, value, UNDECLARED_HOOKS));
    if (hooked !== NOTHING) callUnknown(solver, invocation(hooked, []));
    meetProxies(solver, operands);
    return model(solver, call);
  });
}

const amended = (native: Native, amends: ModelEntry['amends']): Native =>
  amends ? wrapped(native, (model) => (solver, call) => amends(solver, call, model(solver, call))) : native;

/** `role` is undefined for a function that is not the language's. */
export function combined(declared: Native, entry: ModelEntry = {}, role?: 'method' | 'function'): Native {
  const { skips, amends, ...model } = entry;
  const base = role ? withUnknownSteps(declared, role === 'method') : declared;
  const native = { ...amended(base, amends), ...model };
  return skips ? wrapped(native, (run) => skipping(skips, run)) : native;
}
