// Each function's signature, and the kinds that its parameters and result are proved to have.
import type { SsaFunction, SsaModule } from '../ssa/form.js';
import { kindsIn, returnedBy, valueOf } from './kinds.js';
import type { FunctionReport, Slot, ValueKind } from './model.js';
import type { Solutions } from './solutions.js';
import { byPlace, placeOf, quote } from './source.js';

const slotOf = (kinds: ValueKind[]): Slot => ({ type: kinds.join(' | ') || 'never', kinds });

function reportOn({ proof }: Solutions, code: SsaFunction): FunctionReport {
  const params = code.parameters.map((parameter) => ({
    name: parameter.name ?? quote(code.module, parameter),
    ...slotOf(kindsIn(valueOf(proof, code, parameter.value))),
  }));
  const returns = slotOf(kindsIn(returnedBy(proof, code)));
  const signature = `(${params.map(({ name, type }) => `${name}: ${type}`).join(', ')}) => ${returns.type}`;
  return { ...placeOf(code.module, code), name: code.name, signature, params, returns };
}

export function reportFunctions(solutions: Solutions, modules: readonly SsaModule[]): FunctionReport[] {
  return modules
    .flatMap(({ functions }) => functions.filter(({ written }) => written).map((code) => reportOn(solutions, code)))
    .sort(byPlace);
}
