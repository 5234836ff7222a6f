// The outside caller of the contract solve: it passes each function what the function's inferred signature asks for.
import type { Declared } from '../builtins/declared/model.js';
import { instantiate } from '../builtins/instantiate.js';
import type { Contract, StandardLibrary } from '../builtins/library.js';
import type { ShapeType } from '../builtins/declared/shapes.js';
import {
  B,
  fieldOf,
  goalsOf,
  heldInstances,
  invocation,
  MERGED,
  NOTHING,
  ofBits,
  settle,
  UNDEFINED,
  unionOf,
  UNKNOWN_OBJECT,
  withBits,
  without,
  writeAny,
  type HeapObject,
  type Invocation,
  type Slot,
  type Solver,
  type Value,
} from '../solver/index.js';
import type { SsaFunction } from '../ssa/form.js';
import { alternatives, union } from '../types/algebra/build.js';
import { reachable } from '../types/algebra/graph.js';
import { kindsOfType } from '../types/algebra/kinds.js';
import type { Type } from '../types/algebra/model.js';
import { InferredDeclarations } from '../types/algebra/to-declared.js';
import type { TypedSolve } from '../types/read/reader.js';
import type { Signatures } from '../types/usage/signatures.js';

interface DeclaredCall {
  readonly receiver: Declared | undefined;
  readonly params: readonly { type: Declared; optional?: boolean; rest?: boolean; isTolerant?: boolean }[];
}

/** The alternatives of a type, one group for each kind. */
function byKind(type: Type): Type[] {
  const all = alternatives(type);
  return [...new Set(all.map(kindsOfType))].map((kind) => union(all.filter((it) => kindsOfType(it) === kind)));
}

export class InferredContract implements Contract {
  readonly declarations: InferredDeclarations;
  /** The functions that outside code calls. */
  private readonly called = new Map<SsaFunction, DeclaredCall[]>();
  private readonly classes = new Set<Slot>();
  private readonly watched = new Set<string>();

  constructor(readonly signatures: Signatures) {
    this.declarations = new InferredDeclarations(signatures.knowledge.declarations);
  }

  calls(library: StandardLibrary, { code }: HeapObject): readonly Invocation[] | undefined {
    if (!code) return undefined;
    if (!this.called.has(code)) this.called.set(code, this.declare(code));
    return this.called.get(code)?.map(({ receiver, params }) => {
      const valueOf = (type: Declared, tag: number): Value =>
        instantiate(library, type, { authority: 'dependency', tag: `argument ${tag}` });
      const values = params.map(({ type, optional, isTolerant }, index) => {
        const value = withBits(valueOf(type, index), optional ? B.GAP : 0);
        // That null is welcome is our own guess, so a check that fails on it is unproven, and no finding.
        return isTolerant && value.bits & B.NULL ? unionOf([without(value, B.NULL), ofBits(B.QUIET_NULL)]) : value;
      });
      const rest = params.at(-1)?.rest ? values.pop() : undefined;
      return invocation(receiver ? valueOf(receiver, -1) : UNDEFINED, values, rest);
    });
  }

  ownValue(library: StandardLibrary, type: ShapeType): Value | undefined {
    const object = this.declarations.objectOf(type.id);
    const code = this.signatures.knowledge.nominals.codeOf(object?.instanceOf);
    if (!code) return void (object && this.watch(library, type));
    const instances = heldInstances(library.solver, code);
    this.classes.add(instances);
    return library.solver.read(instances);
  }

  /** Where no instance of a class has got out, a call that needs one would never be made, and so never fail. */
  finish(solver: Solver): Solver {
    for (const instances of this.classes) {
      if (instances.value !== NOTHING) continue;
      solver.add(instances, UNKNOWN_OBJECT);
      settle(solver);
    }
    return solver;
  }

  typing(solver: Solver): TypedSolve {
    const { nominals, declared, resolve } = this.signatures.knowledge;
    // A merged function is called with anything, so its uses say more than its arguments do.
    const isMerged = (code: SsaFunction): boolean =>
      goalsOf(solver, code).some(({ closure }) => closure && closure.flags & MERGED);
    return {
      solver,
      nominals,
      declared,
      inputsOf: (code) => (this.called.has(code) || isMerged(code) ? this.signatures.of(code) : undefined),
      usesOf: (code) => this.signatures.of(code),
      resolve,
      requiredType: (id) => this.declarations.objectOf(id),
    };
  }

  /** One call for each form, and for each kind that the function tells apart, so that each has a result of its own. */
  private declare(code: SsaFunction): DeclaredCall[] {
    const { receiver, params, dispatch, forms, tolerant } = this.signatures.of(code);
    const splits = dispatch !== undefined && !this.signatures.knowledge.classes.all.has(code);
    const lists = (forms?.lists ?? [params]).flatMap((list) =>
      splits && list[dispatch]
        ? byKind(list[dispatch].type).map((type) => list.with(dispatch, { ...list[dispatch], type }))
        : [list],
    );
    return lists.map((list) => {
      const types = this.declarations.declare([...list.map(({ type }) => type), ...(receiver ? [receiver] : [])]);
      return {
        receiver: receiver && types.at(-1),
        params: list.map((param, index) => ({ ...param, type: types[index], isTolerant: tolerant?.includes(index) })),
      };
    });
  }

  /** A declared member is made once, but more instances of a class may get out later. */
  private watch(library: StandardLibrary, type: ShapeType): void {
    if (this.watched.has(type.id)) return;
    this.watched.add(type.id);
    const { solver } = library;
    const { members, stringIndex, numberIndex } = this.declarations.objectOf(type.id)!;
    const holdsInstance = (part: Type | undefined): boolean =>
      part !== undefined && [...reachable([part], isRecord)].some((it) => it.kind === 'object' && it.instanceOf);
    const names = [...members].filter(([, member]) => holdsInstance(member.type)).map(([name]) => name);
    const isIndexed = holdsInstance(stringIndex ?? numberIndex);
    if (names.length === 0 && !isIndexed) return;
    solver.startJob(() => {
      const [object, view] = [library.objectOf(type, 'dependency', false), library.view(type)];
      const valueOf = (part: Declared, tag: string): Value =>
        instantiate(library, part, { authority: 'dependency', tag });
      for (const name of names) solver.add(fieldOf(solver, object, name), valueOf(view.member(name)!.type, `.${name}`));
      const indexed = isIndexed ? (view.index('stringIndex') ?? view.index('numberIndex')) : undefined;
      if (indexed) writeAny(solver, object, stringIndex ? 'anyText' : 'anyIndex', valueOf(indexed, 'index'));
    });
  }
}

const isRecord = ({ kind }: Type): boolean => kind === 'object';
