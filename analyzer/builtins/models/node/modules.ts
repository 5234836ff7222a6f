// The ways to load a module besides `import` and a module's own `require`.
import {
  allocateNative,
  argument,
  Goal,
  requireFrom,
  unionOf,
  type Invocation,
  type Model,
} from '../../../solver/modelling.js';
import type { ModelTable } from '../kit.js';

/** Whether the argument is `import.meta.url` or `import.meta.filename`. */
function namesOwnFile({ sources }: Invocation): boolean {
  const given = sources?.[1]?.root;
  if (given?.op.kind !== 'load') return false;
  const { op } = given.inputs[0].root;
  return op.kind === 'moduleValue' && op.name === 'meta' && (given.op.name === 'url' || given.op.name === 'filename');
}

const createRequire: Model = (solver, call) => {
  const { runner } = solver;
  const from = runner instanceof Goal && namesOwnFile(call) ? runner.clause.code.module : undefined;
  const require = allocateNative(solver, `require ${from?.file.id}`, () => ({
    name: 'require',
    run: (_, inner) => requireFrom(solver, from, argument(inner, 0)),
  }));
  require.provider = solver.library.moduleProvider('require');
  return require.value;
};

/** A module's own record is made by the goal of its body. Any other, such as `require.main`, may be of any folder. */
const requireThroughModule: Model = (solver, call) => {
  const { objects, bits } = call.receiver;
  const modules = objects.map(({ maker, flavor, provider }) =>
    flavor === 'plain' && provider && maker instanceof Goal ? maker.clause.code.module : undefined,
  );
  if (bits !== 0) modules.push(undefined);
  return unionOf(modules.map((from) => requireFrom(solver, from, argument(call, 0))));
};

export const MODULES: ModelTable = {
  'typeof node:module.createRequire': createRequire,
  'NodeJS.Module.require': requireThroughModule,
  'NodeJS.Require': (solver, call) => requireFrom(solver, undefined, argument(call, 0)),
};
