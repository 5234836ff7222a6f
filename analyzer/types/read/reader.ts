// Reads types off a finished solve. Each thing in the solve gets one node, so a cycle in the heap is a recursive type.
import { B, valueOf, type HeapObject, type Solver, type Value } from '../../solver/index.js';
import type { Instruction, SsaFunction } from '../../ssa/form.js';
import { arrayOf, literal, primitive, UNDEFINED, unfold, union, UNKNOWN } from '../algebra/build.js';
import type { DeclaredTypes } from '../algebra/from-declared.js';
import { mapChildren } from '../algebra/graph.js';
import { isUnknown, primitivesIn } from '../algebra/kinds.js';
import type { ObjectType, Type, UnionType } from '../algebra/model.js';
import type { NameResolver } from '../jsdoc/doc-types.js';
import { ClassIndex, type NominalTypes } from '../usage/nominal-types.js';
import { callsOfCallback } from '../usage/requirements.js';
import type { Inputs } from '../usage/signatures.js';
import { instanceType } from './classes.js';
import { receivedParameters } from './functions.js';
import { objectType } from './objects.js';

/** A solve, with what its outside caller was told to pass. */
export interface TypedSolve {
  readonly solver: Solver;
  readonly nominals: NominalTypes;
  readonly declared: DeclaredTypes;
  readonly resolve: NameResolver;
  /** Undefined for a function that only the program calls. */
  inputsOf(code: SsaFunction): Inputs | undefined;
  /** What a function's uses require, whoever calls it. */
  usesOf(code: SsaFunction): Inputs;
  /** The required type behind one of the solver's declared shapes. */
  requiredType(id: string): ObjectType | undefined;
}

/** Of more objects than this in one place, those that one atom makes are taken to be alike. */
const MAX_DISTINCT_OBJECTS = 24;

/** The nodes that may be read, besides one for each root. The objects that lie further from the roots are read by kind alone. */
const BUDGET = { nodes: 20_000, forEachFunction: 2 };

/** What an operator gives besides its usual result, where its operands are not fully known. */
const unlikelyIn = (all: number): number =>
  (all & B.NUMBER ? B.BIGINT : 0) | (all & B.STRING && (all & B.NUMBER) === B.NAN ? B.NAN : 0);

export class Reader {
  readonly classes: ClassIndex;
  private readonly makers = new Map<unknown, () => Type>();
  /** The budget has been spent. */
  isCoarse = false;
  private budget = Infinity;
  private refer!: (key: unknown) => UnionType;

  constructor(
    readonly solve: TypedSolve,
    /** The types are for a declaration file: they serve outside callers only, and doc comments go with them. */
    readonly documents: boolean,
  ) {
    this.classes = new ClassIndex(solve.solver);
  }

  /** The other methods may be called only from these functions. Their results are empty until this one returns. */
  read(roots: readonly (() => Type)[]): Type[] {
    for (const root of roots) this.makers.set(root, root);
    this.budget = this.makers.size + BUDGET.nodes + BUDGET.forEachFunction * this.solve.solver.goals.byFunction.size;
    return unfold<unknown>(roots, (key, refer) => {
      this.refer = refer;
      return this.makers.get(key)!();
    });
  }

  once(key: unknown, make: () => Type): Type {
    if (!this.makers.has(key)) this.makers.set(key, make);
    return this.refer(key);
  }

  /** Literals are widened, and a quiet null or undefined is left out unless it is all there is. */
  value({ all, bits, objects }: Value): Type {
    if (isUnknown(bits)) return UNKNOWN;
    const types = primitivesIn(bits & B.VAGUE ? all & ~unlikelyIn(all) : all);
    // An operator on unknown operands may give several kinds, of which users need only one.
    if (this.documents && bits & B.VAGUE && types.length > 1) return UNKNOWN;
    // `false` beside another type stands for failure.
    const flag = types.indexOf(primitive('boolean'));
    if (this.documents && flag >= 0 && !(all & B.TRUE) && (types.length > 1 || objects.length > 0))
      types[flag] = literal(false);
    const shown = sample(objects.filter(({ flavor }) => flavor !== 'stand-in'));
    const isEmpty = (object: HeapObject): boolean =>
      object.kind === B.ARRAY && object.flavor === 'plain' && !((object.elements?.value.all ?? 0) & B.MEMBERS);
    const hasList = shown.some((object) => object.kind === B.ARRAY && !isEmpty(object));
    for (const object of shown) {
      if (!hasList || !isEmpty(object)) types.push(this.object(object));
    }
    // An unknown object among instances has most likely passed a test for their class.
    const isClassified = shown.length > 0 && shown.every((object) => this.classes.classOf(object));
    const vague = isClassified ? 0 : bits & B.OBJECT || bits;
    if (vague & B.OBJECT) types.push(primitive('object'));
    if (vague & B.FUNCTION) types.push(this.solve.declared.instance('Function'));
    if (vague & B.ARRAY) types.push(arrayOf(UNKNOWN));
    const isQuiet = types.length === 0 && !(bits & (B.NULL | B.UNDEFINED | B.UNSET));
    if (bits & B.NULL || (isQuiet && bits & B.QUIET_NULL)) types.push(primitive('null'));
    if (bits & (B.UNDEFINED | B.UNSET) || (isQuiet && bits & B.QUIET)) types.push(UNDEFINED);
    return union(types);
  }

  private object(object: HeapObject): Type {
    if (this.makers.size < this.budget || this.makers.has(object))
      return this.once(object, () => objectType(this, object));
    this.isCoarse = true;
    if (object.kind === B.FUNCTION) return this.solve.declared.instance('Function');
    return object.kind === B.ARRAY ? arrayOf(UNKNOWN) : primitive('object');
  }

  /** Like `value`, where no value at all means that nothing is known. */
  content(value: Value): Type {
    return value.all & B.MEMBERS & ~B.QUIET ? this.value(value) : UNKNOWN;
  }

  /** An instruction's value over all the goals of its function. */
  valueAt(code: SsaFunction, instruction: Instruction): Value {
    return valueOf(this.solve.solver, code, instruction);
  }

  /** A type that was inferred from uses, with the members of its classes and the parameters of its callbacks. */
  required(type: Type): Type {
    if (type.kind === 'primitive' || type.kind === 'literal') return type;
    return this.once(type, () => {
      const code = type.kind === 'object' ? this.solve.nominals.codeOf(type.instanceOf) : undefined;
      if (code) return instanceType(this, code);
      const [call] = type.kind === 'object' ? [...type.calls, ...type.constructs] : [];
      if (call?.params[0]?.rest && call.params[0].type === UNKNOWN) return this.solve.declared.instance('Function');
      const copy = mapChildren(type, (child) => this.required(child));
      const calls = call && callsOfCallback.get(call);
      if (calls && copy.kind === 'object')
        (copy.calls[0] ?? copy.constructs[0]).params = receivedParameters(this, calls);
      return copy;
    });
  }
}

function sample(objects: HeapObject[]): HeapObject[] {
  if (objects.length <= MAX_DISTINCT_OBJECTS) return objects;
  const originOf = (object: HeapObject): unknown =>
    object.code ?? object.madeBy ?? object.births?.[0].atom ?? object.provider ?? object;
  return [...new Map(objects.map((object) => [originOf(object), object])).values()];
}
