// Puts a built-in function together from its declaration, which says nothing of the code that it runs, and its model.
import { argumentsFrom, B, isOurs, keepObjects, only, union, type Model, type Native } from '../../solver/modelling.js';
import { ANY_HOOK, withHooksChecked, type ModelEntry } from './hooks.js';
import { convertBothWays, elementsOf } from './kit.js';

/**
 * Such a function is taken to convert all that it is given, and to skip every hook. Only a method of a class looks at
 * its receiver.
 */
function withUnknownSteps(native: Native, isMethod: boolean): Native {
  const converting =
    (model: Model): Model =>
    (solver, call) => {
      const given = keepObjects(only(argumentsFrom(call, 0), B.OBJECT | B.ARRAY), isOurs);
      if (given.objects.length > 0) convertBothWays(solver, union(given, elementsOf(solver, given)));
      if (isMethod && !call.newTarget) convertBothWays(solver, call.receiver);
      return model(solver, call);
    };
  return withHooksChecked(
    { ...native, run: converting(native.run), construct: native.construct && converting(native.construct) },
    { receiver: isMethod ? [ANY_HOOK] : undefined, all: [ANY_HOOK] },
  );
}

function amended(native: Native, amends: ModelEntry['amends']): Native {
  if (!amends) return native;
  const amend =
    (model: Model): Model =>
    (solver, call) =>
      amends(solver, call, model(solver, call));
  return { ...native, run: amend(native.run), construct: native.construct && amend(native.construct) };
}

/** `role` is undefined for a function that is not the language's. */
export function combined(declared: Native, entry: ModelEntry = {}, role?: 'method' | 'function'): Native {
  const { skips, amends, ...model } = entry;
  const base = role ? withUnknownSteps(declared, role === 'method') : declared;
  return withHooksChecked({ ...amended(base, amends), ...model }, skips);
}
