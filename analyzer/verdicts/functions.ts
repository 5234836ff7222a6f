// Each function's signature, and the kinds that its parameters and result are proved to have.
import { returnedBy, UNKNOWN as ANY_VALUE, valueOf, type Solver } from '../solver/index.js';
import type { SsaFunction, SsaModule } from '../ssa/form.js';
import { arrayOf, functionOf, UNKNOWN } from '../types/algebra/build.js';
import type { Signature } from '../types/algebra/model.js';
import { nameTypes } from '../types/naming/naming.js';
import { Printer, TOP_LEVEL, withVariables } from '../types/naming/print.js';
import type { FunctionTyping, TypeQueries } from '../types/queries.js';
import { kindsIn } from './kinds.js';
import type { FunctionReport } from './model.js';
import { byPlace, placeOf, quote } from './source.js';

/** For a function that is never made. */
function untyped({ parameters }: SsaFunction): FunctionTyping {
  const params = parameters.map(({ name = '', rest }) => ({ name, type: UNKNOWN, rest }));
  return { signature: { params, returns: UNKNOWN }, overloads: [] };
}

/** A method's `this` goes without saying. */
function withoutOwner(signature: Signature): Signature {
  const { receiver } = signature;
  const isOwner = receiver?.kind !== 'object' || receiver.instanceOf !== undefined || receiver.hint !== 'context';
  return isOwner ? { ...signature, receiver: undefined } : signature;
}

function reportOn(code: SsaFunction, printer: Printer, proof?: Solver, types?: TypeQueries): FunctionReport {
  const { module } = code;
  const range: [number, number] = [code.start, code.end];
  const { signature, overloads } = types?.functionAt(module.file.name, range) ?? untyped(code);
  const outer = { ...TOP_LEVEL, self: 'this' };
  const scope = withVariables(outer, signature.typeParameters);
  const params = code.parameters.map((parameter, index) => {
    const type = signature.params[index]?.type ?? UNKNOWN;
    return {
      name: parameter.name ?? quote(module, parameter),
      type: printer.type(parameter.rest ? arrayOf(type) : type, scope),
      kinds: kindsIn(proof ? valueOf(proof, code, parameter.value) : ANY_VALUE),
    };
  });
  return {
    ...placeOf(module, code),
    name: code.name,
    signature: printer.body(functionOf(...(overloads.length > 0 ? overloads : [withoutOwner(signature)])), outer),
    params,
    returns: {
      type: printer.type(signature.returns, scope),
      kinds: kindsIn(proof ? returnedBy(proof, code) : ANY_VALUE),
    },
  };
}

/** Without a proof and types, each function is listed with nothing known of it. */
export function reportFunctions(modules: readonly SsaModule[], proof?: Solver, types?: TypeQueries): FunctionReport[] {
  const printer = new Printer(types?.names ?? nameTypes([]));
  const written = modules.flatMap(({ functions }) => functions.filter((code) => code.written));
  return written.map((code) => reportOn(code, printer, proof, types)).sort(byPlace);
}
