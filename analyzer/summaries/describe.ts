// Declares what a solved package exports. A summary says only what the solve has shown: it takes any arguments, and
// its objects may have more than it lists.
import type { Declared, DeclaredMember, PrimitiveName, Shape } from '../builtins/declared/model.js';
import { primitive, reference, unionOf } from '../builtins/declared/terms.js';
import { DeclaredProvider } from '../builtins/provider.js';
import {
  B,
  getProperty,
  heldInstances,
  isAlsoCallable,
  isConstructor,
  isPrivateName,
  MERGED,
  OUTCOME,
  unionOf as unionOfValues,
  type HeapObject,
  type Solver,
  type Value,
} from '../solver/index.js';

export interface Summary {
  readonly module: Declared;
  readonly shapes: Record<string, Shape>;
}

/** The id of each shape starts with this, in the place of the package's path. */
export const SUMMARY = 'summary:';

const MAX_SHAPES = 600;
/** A union of more objects than this says too little to be worth their shapes. */
const MAX_ALTERNATIVES = 4;

const UNKNOWN = primitive('unknown');
const ANY_ARGUMENTS = [{ name: 'args', type: UNKNOWN, rest: true as const }];

const PRIMITIVES: [bits: number, name: PrimitiveName][] = [
  [B.UNDEFINEDS, 'undefined'],
  [B.BOOLEAN, 'boolean'],
  [B.NUMBER, 'number'],
  [B.STRING, 'string'],
  [B.BIGINT, 'bigint'],
  [B.SYMBOL, 'symbol'],
];

function chainOf(object: HeapObject): Set<HeapObject> {
  const chain = new Set([object]);
  for (const link of chain) if (!link.provider) for (const next of link.prototypes.value.objects) chain.add(next);
  return chain;
}

class Describer {
  readonly ids = new Map<HeapObject, string>();

  constructor(private readonly solver: Solver) {}

  /** Calls with any arguments give null for reasons that a real caller may have ruled out, so that is not declared. */
  value({ all, bits, objects }: Value, isNested = false): Declared {
    if (!(all & B.MEMBERS) || bits & (B.OBJECTS | B.NULLS) || objects.length > MAX_ALTERNATIVES) return UNKNOWN;
    const primitives = PRIMITIVES.filter(([kind]) => all & kind).map(([, name]) => primitive(name));
    return unionOf([...primitives, ...objects.map((object) => this.object(object, isNested))]);
  }

  shape(object: HeapObject): Shape {
    const { solver } = this;
    const chain = [...chainOf(object)];
    const members: Record<string, DeclaredMember> = {};
    for (const { key } of chain.flatMap((link) => (link.provider ? [] : link.writtenFields))) {
      if (typeof key !== 'string' || /^(?:prototype|constructor|__proto__)$/.test(key)) continue;
      const value = getProperty(solver, object.value, key);
      // Users set the options that a package exports, to values of other kinds than their defaults.
      const isSetting = !(value.all & B.MEMBERS & ~(B.NULLISH | B.BOOLEAN));
      members[key] = { type: isSetting || isPrivateName(key) ? UNKNOWN : this.value(value) };
    }
    // As a base, a class would bring its own way of constructing.
    const bases = (object.kind === B.FUNCTION ? [] : chain).flatMap(({ provider, flavor }) =>
      flavor === 'declared' && provider instanceof DeclaredProvider ? [provider.view.type] : [],
    );
    const isOpen = chain.some(
      ({ anyText, flags, prototypes }) => anyText ?? (flags & MERGED || prototypes.value.bits & B.OBJECTS),
    );
    return { members, bases, ...(isOpen && { stringIndex: UNKNOWN }), ...this.signatures(object) };
  }

  private signatures(closure: HeapObject): Pick<Shape, 'calls' | 'constructs'> {
    if (closure.kind !== B.FUNCTION) return {};
    const giving = (returns: Declared): Shape['calls'] => [{ params: ANY_ARGUMENTS, returns }];
    const { code } = closure;
    if (!code) return { calls: giving(UNKNOWN) };
    const goals = [...(closure.goals?.values() ?? [])].filter(({ constructs }) => !constructs);
    const calls = giving(this.value(unionOfValues(goals.map(({ result }) => result.value))));
    if (!isConstructor(closure)) return { calls };
    const instances = heldInstances(this.solver, code).value.objects.filter(({ madeBy }) => madeBy === closure);
    const constructs = giving(instances.length === 1 ? this.object(instances[0], false) : primitive('object'));
    return isAlsoCallable(code) ? { calls, constructs } : { constructs };
  }

  private object(object: HeapObject, isNested: boolean): Declared {
    const { provider, flavor, flags } = object;
    if (flavor === 'declared' && provider instanceof DeclaredProvider) return provider.view.type;
    if (flavor !== 'plain' && flavor !== 'namespace') return UNKNOWN;
    const inner = (value: Value | undefined): Declared =>
      value && !isNested && !(flags & MERGED) ? this.value(value, true) : UNKNOWN;
    if (object.kind === B.ARRAY) return { kind: 'array', element: inner(object.elements?.value) };
    const builtIn = [...chainOf(object)].find((link) => link.flavor === 'built-in')?.provider?.shape ?? 'Object';
    if (builtIn === 'Promise') return reference(builtIn, [inner(object.fields.get(OUTCOME)?.value)]);
    if (builtIn !== 'Object' && builtIn !== 'Function')
      return object.writtenFields.length === 0 && /^(?:RegExp|Date)$/.test(builtIn) ? reference(builtIn) : UNKNOWN;
    if (!this.ids.has(object) && this.ids.size < MAX_SHAPES) this.ids.set(object, `${SUMMARY}${this.ids.size}`);
    return this.ids.has(object) ? reference(this.ids.get(object)!) : UNKNOWN;
  }
}

/** For a job of a solve that is otherwise finished. */
export function describeExports(solver: Solver, exports: Value): Summary {
  const describer = new Describer(solver);
  const module = describer.value(exports);
  const shapes: Summary['shapes'] = {};
  for (const [object, id] of describer.ids) shapes[id] = describer.shape(object);
  return { module, shapes };
}
