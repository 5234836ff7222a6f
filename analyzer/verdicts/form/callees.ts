// Which function a call is of. Where the solve has lost the callee, a method that the project defines once stands in.
import type { Atom } from '../../clauses/clause.js';
import { B, goalsOf, valueOf, type Native, type Solver } from '../../solver/index.js';
import { is, type SsaFunction, type SsaModule } from '../../ssa/form.js';
import { appended } from '../../ssa/lists.js';
import { COPIES } from './conventions.js';
import { membersGivenBy } from './members.js';
import { methodOf, type Path, type Paths, type Spot } from './paths.js';

const BUILT_IN_METHODS = new Set(
  [Object, Function, Array, String, Map, Set, Promise, RegExp, Date].flatMap(({ prototype }) =>
    Object.getOwnPropertyNames(prototype),
  ),
);

const isBuiltInMethod = (name: string): boolean => BUILT_IN_METHODS.has(name);

function isProjectModule({ atom: { op, inputs }, label }: Path): boolean {
  const required = op.kind === 'call' ? inputs[2]?.root.op : undefined;
  const specifier =
    op.kind === 'readImport' ? op.imported.specifier : required?.kind === 'constant' ? String(required.value) : '';
  return label === 'exports' || /^\.\.?(?:\/|$)/.test(specifier);
}

/** Whether a value is a package or a global, or is named like one. */
const isForeign = (path: Path): boolean => !isProjectModule(path) && (path.isFixed || /^[A-Z]/.test(path.label ?? ''));

export class Callees {
  private readonly methods = new Map<string, SsaFunction[]>();
  private readonly resolved = new Map<Atom, SsaFunction>();
  private readonly extended = new Set<SsaFunction>();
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
        if (!callee && atom.kind === 'call') this.noteExtension(code, atom);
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

  /** The same, unless it rests on the name of a method whose object may be anybody's. */
  surelyOf(code: SsaFunction, call: Atom): SsaFunction | undefined {
    const callee = this.of(call);
    if (!callee || this.paths.of(code, call.inputs[0]).atom.kind === 'closure') return callee;
    const receiver = this.paths.of(code, call.inputs[1]);
    const isOurs = receiver.atom.kind === 'receiver' || (receiver.isFixed && isProjectModule(receiver));
    const { bits, objects } = valueOf(this.solver, code, call.inputs[0]);
    return isOurs || (objects.length > 0 && !(bits & B.FUNCTION)) ? callee : undefined;
  }

  callsOf(code: SsaFunction): readonly Spot[] {
    return this.callers.get(code) ?? [];
  }

  /** The functions that the project stores under a name. */
  named(name: string): readonly SsaFunction[] {
    return this.methods.get(name) ?? [];
  }

  /** Whether a constructor, its prototype or its `this` is given to code that is not seen, such as a package's `inherits` or `mixin`. */
  mayBeExtended(code: SsaFunction | undefined): boolean {
    return !!code && this.extended.has(code);
  }

  nativesAt(code: SsaFunction, { id }: Atom): Native[] {
    return goalsOf(this.solver, code).flatMap(({ activities }) => activities?.get(id)?.natives ?? []);
  }

  private noteExtension(code: SsaFunction, call: Atom): void {
    const given = call.inputs.length > 3 ? this.paths.of(code, call.inputs[2]) : undefined;
    const made = (given?.label === 'prototype' ? given.base : given)?.atom;
    const { op } = (made?.kind === 'class' ? made.inputs[0] : made) ?? call;
    const isModelled = (): boolean =>
      this.nativesAt(code, call).some(({ name }) => /^(?:typeof node:|Object)/.test(name));
    const extended =
      op.kind === 'closure'
        ? op.code
        : op.kind === 'receiver' && COPIES.test(this.paths.of(code, call.inputs[0]).label ?? '')
          ? code
          : undefined;
    if (extended && !isModelled()) this.extended.add(extended);
  }

  private resolve(code: SsaFunction, call: Atom): SsaFunction | undefined {
    const { op } = this.paths.of(code, call.inputs[0]).atom;
    if (op.kind === 'closure') return op.code;
    let found: SsaFunction | undefined;
    for (const { activities } of goalsOf(this.solver, code)) {
      const activity = activities?.get(call.id);
      if (activity?.natives) return undefined;
      for (const { closure, call: made } of activity?.links ?? []) {
        // A bound function has arguments of its own in front.
        const isShifted = made.args.length > call.inputs.length - 2;
        if (isShifted || (found ??= closure.code) !== closure.code) return undefined;
      }
    }
    const name = methodOf(call);
    if (found || name === undefined || isBuiltInMethod(name)) return found;
    // A package's method may well share a name with one of the project's.
    if (isForeign(this.paths.of(code, call.inputs[1]))) return undefined;
    const candidates = this.named(name);
    return candidates.length === 1 ? candidates[0] : undefined;
  }
}
