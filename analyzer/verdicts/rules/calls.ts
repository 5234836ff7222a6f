// Calls whose result is used though there is none, and built-ins that are called without the arguments that they need.
import type { StandardLibrary } from '../../builtins/library.js';
import { clauseOf, type Atom } from '../../clauses/clause.js';
import { B, goalsOf, isOnly, type Activity, type Native, type Solver, type Value } from '../../solver/index.js';
import { is, type InstructionOf, type Parameter, type SsaFunction } from '../../ssa/form.js';
import { methodOf } from '../form/paths.js';
import { signsOf } from '../score.js';
import { declarationsIn, nameOf, placeOf, quote } from '../source.js';
import { droppedBefore, missingResult } from './blame.js';
import { causeAt, type Fault, type Scene } from './fault.js';

type Call = InstructionOf<'call'>;

/** The language's own methods. The declarations of the host's often require what the host does not. */
const STRICT_METHOD = /^(?:String(?!\.split$)|Array|RegExp|Map|Set|Math|JSON|ObjectConstructor)\.\w+$/;

function activitiesOf(solver: Solver, code: SsaFunction, { id }: Call): Activity[] {
  return goalsOf(solver, code).flatMap(({ activities }) => activities?.get(id) ?? []);
}

/** To return a call, await it or test it says nothing of whether a result is expected. */
function needsValue({ op, inputs, users }: Atom, call: Call): boolean {
  // `Promise.all([…])` only waits.
  if (op.kind === 'array' && users?.every((user) => /^all(?:Settled)?$/.test(methodOf(user) ?? ''))) return false;
  if (op.kind === 'call') return inputs.indexOf(call) > 1;
  return /^(?:store|writeCell|throw|object|array)$/.test(op.kind);
}

/** It must do some work, since an empty function stands in for others that do return something. */
const neverReturnsValue = ({ code, isAsync, isGenerator }: SsaFunction): boolean =>
  !isAsync &&
  !isGenerator &&
  code.every(({ op }) => op.kind !== 'return' || op.implicit) &&
  code.some(({ op }) => op.kind === 'call' || op.kind === 'object' || op.kind === 'binary' || op.kind === 'store');

/** A function that is passed in, or found on an object that is, may be another at another time. */
function isFixed({ root: { op, inputs } }: Atom): boolean {
  if (op.kind === 'readCell') return !op.cell.owner.parameters.some(({ name }) => name === op.cell.name);
  return op.kind === 'load'
    ? op.name !== undefined && op.name !== 'call' && op.name !== 'apply' && !is(inputs[0].root, 'parameter')
    : op.kind === 'closure' || op.kind === 'readImport';
}

function checkResult({ solver }: Scene, code: SsaFunction, call: Call): Fault | undefined {
  const goals = goalsOf(solver, code);
  if (!goals.every(({ values }) => isOnly(values[call.id], B.UNDEFINED))) return undefined;
  if (!isFixed(call.inputs[0])) return undefined;
  const activities = activitiesOf(solver, code, call);
  const [callee, ...others] = new Set(activities.flatMap(({ links }) => links.map(({ closure }) => closure.code!)));
  if (!callee || others.length > 0 || activities.some(({ natives }) => natives) || !neverReturnsValue(callee))
    return undefined;
  const exit = callee.code.at(-1)!;
  // An operator's result is of no use but to be returned, so there any use of the call will do.
  if (droppedBefore(callee, exit)?.kind !== 'binary' && !call.users!.some((user) => needsValue(user, call)))
    return undefined;
  const fact = `${quote(code.module, call)} is undefined`;
  return missingResult(callee, exit, {
    rule: 'missing-result',
    severity: 'warning',
    module: code.module,
    span: call,
    fact,
    message: fact,
    trace: () => [{ ...placeOf(callee.module, exit), message: `${nameOf(callee)} ends without a value` }],
  });
}

/** The first parameter of a method, if every overload requires it or the call does nothing without it. */
function requiredBy(solver: Solver, { name }: Native): string | undefined {
  // The declarations leave some classes' `toString` to `Object`.
  if (!STRICT_METHOD.test(name) || name.endsWith('.toString')) return undefined;
  // `new Array(n).fill()` is the usual way to close the holes.
  if (name === 'Array.fill') return undefined;
  const signatures = (solver.library as StandardLibrary).view({ kind: 'shape', id: name }).signatures('calls');
  const firsts = signatures.map(({ params }) => params[0]);
  const needs =
    /^Array\.(?:push|unshift)$/.test(name) || firsts.every((first) => first && !first.optional && !first.rest);
  return needs ? firsts[0]?.name : undefined;
}

/** A caller's collection is only a guess from its uses. */
const isInferred = ({ objects }: Value): boolean =>
  objects.some(({ untracked, kind }) => untracked && kind === B.OBJECT);

function checkArguments({ solver }: Scene, code: SsaFunction, call: Call): Fault | undefined {
  const callee = call.inputs[0].root;
  if (call.inputs.length > 2 || !is(callee, 'load')) return undefined;
  const activities = activitiesOf(solver, code, call);
  const [native, ...others] = new Set(activities.flatMap(({ natives = [] }) => natives));
  if (!native || others.length > 0 || activities.some(({ links }) => links.length > 0)) return undefined;
  const isKnown = goalsOf(solver, code).every(
    ({ values }) => !(values[callee.id].bits & B.FUNCTION) && !isInferred(values[call.inputs[1].id]),
  );
  const required = isKnown && native.name.endsWith(`.${String(callee.op.name)}`) && requiredBy(solver, native);
  if (!required) return undefined;
  const message = `${quote(code.module, call)} leaves out ${required}, which the built-in needs`;
  return { rule: 'missing-argument', severity: 'warning', module: code.module, span: call, message };
}

export function checkCall(scene: Scene, code: SsaFunction, call: Call): Fault | undefined {
  if (call.op.mode !== 'call') return undefined;
  return (call.users && checkResult(scene, code, call)) ?? checkArguments(scene, code, call);
}

/** A call that is short of arguments, one of which has the name of the parameter that it would reach if none were left out. */
export function checkShift({ form }: Scene, code: SsaFunction, call: Call): Fault | undefined {
  const callee = form.callees.of(call);
  const { operands } = call.op;
  const missing = (callee?.parameters.length ?? 0) - operands.length;
  if (!callee || missing <= 0 || clauseOf(callee).variadic) return undefined;
  const { module } = code;
  const index = operands.findIndex(({ start, end }, at) => {
    const { name } = callee.parameters[at + missing];
    return name?.length === end - start && /^\D\D+$/.test(name) && module.file.text.startsWith(name, start);
  });
  if (index < 0) return undefined;
  const [taken, meant] = [callee.parameters[index], callee.parameters[index + missing]];
  // A function that lets its arguments shift looks at the earlier one, or assigns to the later.
  const isAssigned = ({ name }: Parameter): boolean => declarationsIn(callee, name ?? '').length > 1;
  const isRecursive = code === callee;
  const isExamined = form.habits.testsOf(form.paths.of(callee, taken.passed)).length > 0;
  if (isAssigned(meant) || isAssigned(taken) || isExamined || meant.defaultValue || !meant.passed.users)
    return undefined;
  return {
    rule: 'missing-argument',
    severity: 'warning',
    module,
    span: call,
    // A method is often overloaded in a way that a function of one file is not.
    signs: signsOf({
      shiftedArgument: true,
      ofLocalFunction: form.paths.of(code, call.inputs[0]).atom.kind === 'closure' && !isRecursive,
    }),
    message: `${quote(module, call)} leaves out an argument, so that ${meant.name} is passed as ${taken.name ?? 'another'}`,
    cause: causeAt('argument', module, call),
    trace: () => [{ ...placeOf(callee.module, meant), message: `${nameOf(callee)} takes ${meant.name} here` }],
  };
}
