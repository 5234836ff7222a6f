// Coinductive subtyping: a pair of types is related unless that can be refuted in finitely many steps.
//
// Each question becomes a claim that needs all, or any, of some other claims. Every claim starts out true, and failure
// spreads from those that fail outright. So cycles succeed, and nothing recurses.
import { alternatives, NEVER, primitive, primitiveOf, UNDEFINED, union, UNKNOWN } from './build.js';
import type { DeclaredTypes } from './from-declared.js';
import { allMembers, asObject, lineage } from './graph.js';
import type { Alternative, Member, ObjectType, Signature, TupleType, Type } from './model.js';

interface Claim {
  /** How many more of its parts may fail before it does. Below zero, it has failed. */
  slack: number;
  dependents: Claim[];
}

/** The pairs that may be looked at, unless the asker allows more. Those past it count as unrelated. */
export const SPARE_PAIRS = 300_000;
/** What it costs to spell out a declared type, which has new members for each of its arguments. */
const PAIRS_FOR_EACH_MEMBER = 10;

const TRUE: Claim = { slack: Infinity, dependents: [] };
const FALSE: Claim = { slack: -1, dependents: [] };
const given = (holds: boolean): Claim => (holds ? TRUE : FALSE);

function weaken(first: Claim): void {
  const stack = [first];
  for (let claim = stack.pop(); claim; claim = stack.pop()) {
    if (--claim.slack === -1) for (const dependent of claim.dependents) stack.push(dependent);
  }
}

function depend(claim: Claim, parts: Claim[]): Claim {
  for (const part of parts) {
    if (part.slack < 0) weaken(claim);
    else if (part !== TRUE) part.dependents.push(claim);
  }
  return claim;
}

const all = (parts: Claim[]): Claim => depend({ slack: 0, dependents: [] }, parts);
const any = (parts: Claim[]): Claim => depend({ slack: parts.length - 1, dependents: [] }, parts);

function isObjectLike(type: Alternative): boolean {
  return ['array', 'tuple', 'object', 'reference', 'this'].includes(type.kind);
}

function parameterAt({ params }: Signature, index: number): Type | undefined {
  const last = params.at(-1);
  return params[index]?.type ?? (last?.rest ? last.type : undefined);
}

function requiredCount({ params }: Signature): number {
  return params.findLastIndex((param) => !param.optional && !param.rest) + 1;
}

/** Answers are kept, so the types must not change while one of these is in use. */
export class Subtyping {
  private readonly claims = new Map<Type, Map<Type, Claim>>();
  private readonly structures = new Set<ObjectType>();
  private queue: [Type, Type, Claim][] = [];

  /** With `declared`, references, arrays and primitives have their declared bases and members. */
  constructor(
    private readonly declared?: DeclaredTypes,
    private budget = SPARE_PAIRS,
  ) {}

  holds(source: Type, target: Type): boolean {
    const root = this.pair(source, target);
    for (const [from, to, claim] of this.queue) depend(claim, [this.budget > 0 ? this.expand(from, to) : FALSE]);
    this.queue = [];
    return root.slack >= 0;
  }

  private pair(source: Type, target: Type): Claim {
    if (source === target) return TRUE;
    if (this.budget-- <= 0) return FALSE;
    const row = this.claims.get(source) ?? new Map<Type, Claim>();
    this.claims.set(source, row);
    let claim = row.get(target);
    if (!claim) {
      claim = all([]);
      row.set(target, claim);
      this.queue.push([source, target, claim]);
    }
    return claim;
  }

  private expand(source: Type, target: Type): Claim {
    const targets = alternatives(target);
    if (source.kind === 'union') {
      const shared = new Set(targets);
      return all(alternatives(source).map((member) => (shared.has(member) ? TRUE : this.pair(member, target))));
    }
    const [from] = alternatives(source);
    if (!from || targets[0] === UNKNOWN) return TRUE;
    const byBound = from.kind === 'variable' && from.bound ? [this.pair(from.bound, target)] : [];
    return any([...byBound, ...targets.map((to) => (from === to ? TRUE : this.compare(from, to)))]);
  }

  private compare(source: Alternative, target: Alternative): Claim {
    switch (target.kind) {
      case 'primitive':
        if (target.name === 'object') return given(isObjectLike(source));
        if (target.name === 'void') return given(source === UNDEFINED);
        return given(source.kind === 'literal' && primitiveOf(source) === target);
      case 'literal':
        return given(source.kind === 'literal' && source.value === target.value);
      case 'variable':
        return given(source.kind === 'variable' && source.name === target.name);
      case 'this':
        return given(source.kind === 'this');
      case 'array':
        if (source.kind === 'array') {
          if (source.readonly && !target.readonly) return FALSE;
          return this.fields({ ...source, type: source.element }, { ...target, type: target.element });
        }
        if (source.kind !== 'tuple' || target.written) return this.viaBases(source, target);
        return all([...source.elements, source.rest ?? NEVER].map((it) => this.pair(it, target.element)));
      case 'tuple':
        return source.kind === 'tuple' ? this.tuples(source, target) : FALSE;
      case 'reference':
        if (source.kind === 'reference' && source.id === target.id) return this.argumentLists(source.args, target.args);
        if (target.id === 'Function' && source.kind === 'object') {
          return given(source.calls.length + source.constructs.length > 0);
        }
        return this.viaBases(source, target);
      case 'object': {
        const isNominal = target.instanceOf ?? target.constructorOf;
        const object = asObject(source) ?? (isNominal ? undefined : this.structureOf(source));
        return object ? this.objects(object, target) : FALSE;
      }
    }
  }

  private structureOf(source: Alternative): ObjectType | undefined {
    const object = this.declared?.structureOf(source);
    if (object && !this.structures.has(object)) {
      this.structures.add(object);
      this.budget -= PAIRS_FOR_EACH_MEMBER * object.members.size;
    }
    return object;
  }

  private viaBases(source: Alternative, target: Type): Claim {
    const own = asObject(source);
    const chain = own ? lineage(own).flatMap(({ base }) => (base ? alternatives(base) : [])) : [];
    const bases = own ? chain.filter((base) => base.kind !== 'object') : (this.declared?.basesOf(source) ?? []);
    return any(bases.map((base) => this.pair(base, target)));
  }

  private argumentLists(sources: Type[], targets: Type[]): Claim {
    return all(targets.map((target, index) => this.pair(sources[index] ?? UNKNOWN, target)));
  }

  private tuples(source: TupleType, target: TupleType): Claim {
    if (source.elements.length < target.elements.length) return FALSE;
    if (!target.rest && (source.rest || source.elements.length > target.elements.length)) return FALSE;
    const elements = [...source.elements, source.rest ?? NEVER];
    return all(elements.map((element, index) => this.pair(element, target.elements[index] ?? target.rest ?? NEVER)));
  }

  private fields(source: Member, target: Member): Claim {
    if (!target.written) return this.pair(source.type, target.type);
    if (!source.written || (source.readonly && !target.readonly)) return FALSE;
    return all([this.pair(source.type, target.type), this.pair(target.type, source.type)]);
  }

  private objects(source: ObjectType, target: ObjectType): Claim {
    if (target.constructorOf && source.constructorOf !== target.constructorOf) return FALSE;
    if (target.instanceOf && source.instanceOf !== target.instanceOf) {
      const ancestor = lineage(source).find((link) => link.instanceOf === target.instanceOf);
      return ancestor ? this.pair(ancestor, target) : FALSE;
    }
    const have = allMembers(source);
    const wanted = [...allMembers(target)];
    const lacks = ([key, { optional }]: [string, Member]): boolean =>
      !optional && (!have.has(key) || Boolean(have.get(key)?.optional));
    if (wanted.some(lacks)) return FALSE;
    return all([
      ...wanted.map(([key, member]) => (have.has(key) ? this.fields(have.get(key) as Member, member) : TRUE)),
      ...target.calls.map((to) => any(source.calls.map((from) => this.signatures(from, to)))),
      ...target.constructs.map((to) => any(source.constructs.map((from) => this.signatures(from, to)))),
      target.stringIndex ? this.dictionary(source, target, target.stringIndex) : TRUE,
      target.numberIndex ? this.pair(source.numberIndex ?? source.stringIndex ?? UNKNOWN, target.numberIndex) : TRUE,
    ]);
  }

  private dictionary(source: ObjectType, target: ObjectType, value: Type): Claim {
    const others = [...allMembers(source)].filter(([key]) => !target.members.has(key)).map(([, { type }]) => type);
    const numbered = target.numberIndex ? undefined : source.numberIndex;
    return all([...others, source.stringIndex ?? NEVER, numbered ?? NEVER].map((type) => this.pair(type, value)));
  }

  private signatures(source: Signature, target: Signature): Claim {
    if (requiredCount(source) > requiredCount(target) && !target.params.at(-1)?.rest) return FALSE;
    if (target.predicate && target.predicate.parameter !== source.predicate?.parameter) return FALSE;
    const length = Math.max(source.params.length, target.params.length);
    const passed = (index: number): Claim =>
      this.pair(parameterAt(target, index) ?? NEVER, parameterAt(source, index) ?? UNKNOWN);
    return all([
      ...Array.from({ length }, (_, index) => passed(index)),
      source.receiver ? this.pair(target.receiver ?? UNKNOWN, source.receiver) : TRUE,
      union([target.returns]) === primitive('void') ? TRUE : this.pair(source.returns, target.returns),
      target.predicate && source.predicate ? this.pair(source.predicate.type, target.predicate.type) : TRUE,
    ]);
  }
}

export function isSubtype(source: Type, target: Type, declared?: DeclaredTypes): boolean {
  return new Subtyping(declared).holds(source, target);
}
