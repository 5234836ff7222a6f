// Errors: the properties that each is made with, and its text.
import {
  argument,
  argumentsFrom,
  B,
  convertContents,
  fieldOf,
  getProperty,
  handOut,
  holdStack,
  isOnly,
  STRING,
  UNDEFINED,
  union,
  UNKNOWN,
  writeOwn,
  type Invocation,
  type Model,
  type Solver,
  type Value,
} from '../../solver/modelling.js';
import type { ModelEntry } from './hooks.js';
import { total, type ModelTable } from './kit.js';

const CLASSES = 'Error EvalError RangeError ReferenceError SyntaxError TypeError URIError'.split(' ');

/** An error's own properties hide those on the prototype of its class. The message is argument `index`. */
function makingError(index: number): ModelEntry {
  const setUp = (solver: Solver, call: Invocation, errors: Value): Value => {
    const options = argumentsFrom(call, index + 1);
    handOut(solver, getProperty(solver, options, 'cause'));
    for (const error of errors.objects) {
      holdStack(solver, fieldOf(solver, error, 'stack'));
      if (!isOnly(argument(call, index), B.UNDEFINEDS)) solver.add(fieldOf(solver, error, 'message'), STRING);
      if (options.all & B.OBJECTS) solver.add(fieldOf(solver, error, 'cause'), UNKNOWN);
    }
    return errors;
  };
  return { amends: setUp };
}

const captureStackTrace: Model = (solver, call) => {
  solver.wrote('stack');
  for (const error of argument(call, 0).objects) {
    const field = writeOwn(solver, error, 'stack', STRING);
    field.mayBeHidden = true;
    holdStack(solver, field);
  }
  return UNDEFINED;
};

const errorText = (solver: Solver, error: Value): Value =>
  convertContents(solver, union(getProperty(solver, error, 'name'), getProperty(solver, error, 'message')));

export const ERRORS: ModelTable = {
  ...Object.fromEntries(CLASSES.map((name) => [`${name}Constructor`, makingError(0)])),
  AggregateErrorConstructor: makingError(1),
  'ErrorConstructor.captureStackTrace': total(captureStackTrace),
  'Error.toString': {
    run: (solver, { receiver }) => errorText(solver, receiver),
    converts: (solver, error) => errorText(solver, error.value),
  },
};
