// AMD modules: `define(id?, dependencies?, factory)`. The loader is outside code, and gives a module to whoever names it.
import type { Resolution } from '../../project/model.js';
import type { SsaModule } from '../../ssa/form.js';
import { callValue } from '../semantics/calls.js';
import { handOut } from '../semantics/escape.js';
import { spread } from '../semantics/iteration.js';
import { allocate, allocateNative } from '../semantics/objects.js';
import type { Program } from '../semantics/program.js';
import type { Solver } from '../semantics/solver.js';
import * as B from '../values/bits.js';
import { argument, argumentsFrom, invocation, type Invocation } from '../values/invocation.js';
import type { Native } from '../values/natives.js';
import { NOTHING, only, QUIET, textsOf, union, unionOf, UNKNOWN, without, type Value } from '../values/value.js';
import { required, runModule } from './loading.js';

/** What a factory gets when no dependencies are listed. */
const DEFAULT_DEPENDENCIES = ['require', 'exports', 'module'];

const cyclic = new WeakMap<SsaModule, boolean>();

function isOnCycle(program: Program, module: SsaModule): boolean {
  if (!cyclic.has(module)) {
    const importsOf = (from: SsaModule): SsaModule[] =>
      from.requests.flatMap(({ specifier }) => {
        const resolution = program.resolve(from, specifier);
        return resolution?.kind === 'file' ? [program.moduleOf(resolution.file)] : [];
      });
    const reached = new Set(importsOf(module));
    for (const next of reached) for (const target of importsOf(next)) reached.add(target);
    cyclic.set(module, reached.has(module));
  }
  return cyclic.get(module)!;
}

/** What others get of an AMD module. In a cycle they may get it before its factory has run. */
export function definitionOf(solver: Solver, module: SsaModule): Value {
  runModule(solver, module);
  return isOnCycle(solver.program, module) ? UNKNOWN : solver.read(solver.sharedSlot(definitionOf, module));
}

/** What a name that is not relative stands for, and what any other kind of file gives, is up to the loader's configuration. */
function dependency(solver: Solver, resolution: Resolution | undefined): Value {
  const isAmd = resolution?.kind === 'file' && solver.program.moduleOf(resolution.file).isAmd;
  if (isAmd) return required(solver, resolution);
  if (resolution?.kind === 'file') handOut(solver, required(solver, resolution));
  return UNKNOWN;
}

function localRequire(solver: Solver, module: SsaModule): Value {
  const run = (_: Solver, call: Invocation): Value => {
    const names = call.args.length === 1 ? textsOf(argument(call, 0)) : undefined;
    if (names) return unionOf(names.map((name) => dependency(solver, solver.program.resolve(module, name))));
    handOut(solver, argumentsFrom(call, 0));
    solver.callOutside();
    return UNKNOWN;
  };
  const require = allocateNative(solver, 'require', () => ({ name: 'require', run }));
  // A loader adds members of its own, such as `toUrl`.
  require.provider = solver.library.moduleProvider('require');
  return require.value;
}

/** Undefined stands for a name that is not known. */
function namesIn(solver: Solver, list: Value): { names: (string | undefined)[]; rest: Value } {
  const { items, rest } = spread(solver, list);
  const names = items.map(textsOf).map((texts) => (texts?.length === 1 ? texts[0] : undefined));
  return { names, rest: rest === NOTHING ? NOTHING : UNKNOWN };
}

function runFactory(solver: Solver, module: SsaModule, list: Value, factory: Value): Value {
  const arity = Math.max(0, ...factory.objects.map(({ code }) => code?.parameters.length ?? Infinity));
  const { names, rest } =
    list === NOTHING ? { names: DEFAULT_DEPENDENCIES.slice(0, arity), rest: UNKNOWN } : namesIn(solver, list);
  const exports = names.includes('exports') ? allocate(solver, 'exports', B.OBJECT, 'Object').value : QUIET;
  const args = names.map((name) => {
    if (name === 'require') return localRequire(solver, module);
    if (name === 'exports') return exports;
    return dependency(solver, name === undefined ? undefined : solver.program.resolve(module, name));
  });
  // Through `module.exports` the factory can give anything.
  const mayReplace = names.includes('module') || names.includes(undefined) || (list !== NOTHING && rest !== NOTHING);
  if (mayReplace) handOut(solver, exports);
  if (args.includes(NOTHING)) return NOTHING;
  const result = callValue(solver, factory, invocation(UNKNOWN, args, rest));
  const implied = result.bits & B.UNDEFINEDS ? (mayReplace ? UNKNOWN : exports) : NOTHING;
  return union(without(result, B.UNDEFINEDS), implied);
}

export function defineIn(module: SsaModule): Native {
  const run = (solver: Solver, call: Invocation): Value => {
    const last = Math.max(0, call.args.length - 1);
    const list = last > 0 ? only(argument(call, last - 1), B.ARRAY) : NOTHING;
    solver.defer('define', [list, argumentsFrom(call, last)], ([names, definition]) => {
      const factory = only(definition, B.FUNCTION);
      const made = factory === NOTHING ? NOTHING : runFactory(solver, module, names, factory);
      const value = union(made, without(definition, B.FUNCTION));
      handOut(solver, value);
      solver.add(solver.sharedSlot(definitionOf, module), value);
    });
    return QUIET;
  };
  return { name: 'define', run };
}
