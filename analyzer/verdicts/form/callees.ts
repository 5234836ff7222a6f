// Which function a call is of. Where the solve has lost the callee, a method that the project defines once stands in.
import type { Atom } from '../../clauses/clause.js';
import { goalsOf, type Native, type Solver } from '../../solver/index.js';
import { is, type SsaFunction, type SsaModule } from '../../ssa/form.js';
import { appended } from '../../ssa/lists.js';
import { membersGivenBy } from './members.js';
import { methodOf, type Paths, type Spot } from './paths.js';

const BUILT_IN_METHODS = new Set(
  [Object, Function, Array, String, Map, Set, Promise, RegExp, Date].flatMap(({ prototype }) =>
    Object.getOwnPropertyNames(prototype),
  ),
);

export const isBuiltInMethod = (name: string): boolean => BUILT_IN_METHODS.has(name);

export class Callees {
  private readonly methods = new Map<string, SsaFunction[]>();
  private readonly resolved = new Map<Atom, SsaFunction>();
  private readonly callers = new Map<SsaFunction, Spot[]>();

  constructor(
    private readonly solver: Solver,
    private readonly paths: Paths,
    modules: readonly SsaModule[],
  ) {
    const functions = modules.flatMap((module) => module.functions);
    for (const code of functions) {
      for (const atom of code.code) {
        for (const { name, value } of membersGivenBy(atom)) {
          const { op } = paths.of(code, value).atom;
          if (op.kind === 'closure') this.methods.set(name, appended(this.methods.get(name), op.code));
        }
      }
    }
    for (const code of functions) {
      for (const atom of code.code) {
        const callee = is(atom, 'call') && !atom.op.spreads ? this.resolve(code, atom) : undefined;
        if (!callee) continue;
        this.resolved.set(atom, callee);
        this.callers.set(callee, appended(this.callers.get(callee), { code, atom }));
      }
    }
  }

  /** The function that a call gives its arguments to, in their order. */
  of(call: Atom): SsaFunction | undefined {
    return this.resolved.get(call);
  }

  callsOf(code: SsaFunction): readonly Spot[] {
    return this.callers.get(code) ?? [];
  }

  /** The functions that the project stores under a name. */
  named(name: string): readonly SsaFunction[] {
    return this.methods.get(name) ?? [];
  }

  nativesAt(code: SsaFunction, { id }: Atom): Native[] {
    return goalsOf(this.solver, code).flatMap(({ activities }) => activities?.get(id)?.natives ?? []);
  }

  private resolve(code: SsaFunction, call: Atom): SsaFunction | undefined {
    const { op } = this.paths.of(code, call.inputs[0]).atom;
    if (op.kind === 'closure') return op.code;
    let found: SsaFunction | undefined;
    for (const { activities } of goalsOf(this.solver, code)) {
      const activity = activities?.get(call.id);
      if (activity?.natives) return undefined;
      for (const { closure } of activity?.links ?? []) if ((found ??= closure.code) !== closure.code) return undefined;
    }
    const name = methodOf(call);
    if (found || name === undefined || isBuiltInMethod(name)) return found;
    const candidates = this.named(name);
    return candidates.length === 1 ? candidates[0] : undefined;
  }
}
