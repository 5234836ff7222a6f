// Widens the declared types, in place, until they take what an example passes.
import {
  alternatives,
  anyCall,
  arrayOf,
  functionOf,
  isCallable,
  isPlainFunction,
  isRecord,
  NEVER,
  objectOf,
  primitive,
  primitiveOf,
  UNDEFINED,
  union,
  UNKNOWN,
  VOID,
} from '../../../../analyzer/types/algebra/build.js';
import type { DeclaredTypes } from '../../../../analyzer/types/algebra/from-declared.js';
import type { Alternative, ObjectType, Parameter, Signature, Type } from '../../../../analyzer/types/algebra/model.js';
import { isSubtype } from '../../../../analyzer/types/algebra/subtype.js';
import { nameAt, suggestsOptions } from '../../../../analyzer/types/usage/names.js';
import { ANYTHING } from '../loosen.js';
import type { FunctionSample, Sample } from './sample.js';

/** An object with so many members that inference missed has others that no example shows. */
const MAX_MISSED = 2;

const OBJECT = primitive('object');

const takesAnything = (type: Type): boolean =>
  alternatives(type).some(
    (it) =>
      it === UNKNOWN ||
      it.kind === 'variable' ||
      (isRecord(it) && it.members.size === 0 && !(it.stringIndex ?? it.numberIndex)),
  );

const parameterAt = ({ params }: Signature, index: number): Parameter | undefined =>
  params[index] ?? (params.at(-1)?.rest ? params.at(-1) : undefined);

const partsOf = (sample: Sample): Sample[] =>
  sample.kind === 'list' ? sample.items : sample.kind === 'record' ? [...sample.members.values()] : [];

/** Whether it has a function whose parameters need types from the declaration. */
const needsContext = (sample: Sample): boolean =>
  sample.kind === 'function' ? sample.params.length > 0 : partsOf(sample).some(needsContext);

export class Widener {
  private readonly missed = new Map<ObjectType, number>();

  constructor(private readonly declared: DeclaredTypes) {}

  /** Chooses the overload that is nearest to a call, and makes it take the arguments. */
  admitCall(overloads: readonly Signature[], args: readonly Sample[]): Signature {
    const distance = (signature: Signature): number =>
      args.filter((arg, index) => !this.homeOf(arg, parameterAt(signature, index)?.type ?? NEVER)).length +
      signature.params.slice(args.length).filter(({ optional, rest }) => !optional && !rest).length;
    const chosen = overloads.reduce((best, next) => (distance(next) < distance(best) ? next : best));
    args.forEach((arg, index) => {
      const param = parameterAt(chosen, index);
      if (param) param.type = this.admit(arg, param.type, param.name, param.optional);
      else chosen.params.push({ name: nameAt(index), type: this.admit(arg, UNKNOWN, ''), optional: true });
    });
    for (const param of chosen.params.slice(args.length)) param.optional ||= !param.rest;
    return chosen;
  }

  /** A type that takes all that `type` takes, and the sample. */
  admit(sample: Sample, type: Type, name: string, isOptional = false): Type {
    if (sample.kind === 'unknown') return type === NEVER ? UNKNOWN : type;
    if (isOptional && sample.kind === 'simple' && sample.type === UNDEFINED) return type;
    if (takesAnything(type) && !(sample.kind === 'function' && alternatives(type).some(isCallable))) {
      if (!needsContext(sample) || type.kind === 'variable') return type;
      return sample.kind === 'function' ? ANYTHING : union([ANYTHING, this.admit(sample, NEVER, name)]);
    }
    const home = this.homeOf(sample, type);
    const widened = this.widened(sample, home, name, type);
    if (widened === home) return type;
    return union([
      ...alternatives(type).filter(
        (it) => it !== home || it === OBJECT || (sample.kind === 'list' && it.kind === 'object'),
      ),
      widened,
    ]);
  }

  /** The alternative of a type that is of the sample's kind. */
  private homeOf(sample: Sample, type: Type): Type | undefined {
    const all = alternatives(type);
    if (sample.kind === 'function' && all.some(isCallable)) return all.find(isCallable);
    if (sample.kind === 'unknown' || takesAnything(type)) return type === NEVER ? undefined : type;
    const anyObject = all.find(
      (it) => it === OBJECT || (isRecord(it) && it.members.size === 0 && it.stringIndex === UNKNOWN),
    );
    if (sample.kind === 'function') return undefined;
    if (sample.kind === 'list') return all.find(({ kind }) => kind === 'array' || kind === 'tuple') ?? anyObject;
    if (sample.kind === 'ours') return type === NEVER ? undefined : type;
    if (sample.kind === 'simple') return all.find((it) => this.takes(it, sample.type));
    const keys = [...sample.members.keys()];
    const known = (it: ObjectType): number => keys.filter((key) => it.members.has(key)).length;
    const isDeclared = (it: Alternative): boolean =>
      it.kind === 'reference' &&
      /Options$/.test(it.name) &&
      keys.every((key) => this.declared.structureOf(it)?.members.has(key));
    return all.filter(isRecord).sort((a, b) => known(b) - known(a))[0] ?? all.find(isDeclared) ?? anyObject;
  }

  /** The compiler does not take a string for an object whose members are all optional. */
  private takes(target: Alternative, source: Type): boolean {
    if (isRecord(target) && (source.kind !== 'reference' || target.members.size > 0))
      return (
        target.members.size > 0 &&
        [...target.members.values()].some(({ optional }) => !optional) &&
        isSubtype(source, target, this.declared)
      );
    return (
      (target.kind === 'reference' && source.kind === 'reference' && target.id === source.id) ||
      isSubtype(source, target, this.declared)
    );
  }

  private widened(sample: Sample, home: Type | undefined, name: string, whole: Type): Type {
    switch (sample.kind) {
      case 'simple': {
        if (home || sample.type.kind !== 'literal') return home ?? sample.type;
        const isChoice =
          typeof sample.type.value === 'string' &&
          alternatives(whole).some((it) => it.kind === 'literal' && typeof it.value === 'string');
        return isChoice ? sample.type : primitiveOf(sample.type);
      }
      case 'list':
        return this.list(sample.items, home, name);
      case 'record':
        if (home && isRecord(home)) return this.record(sample.members, home);
        return home && !needsContext(sample) ? home : this.record(sample.members, this.newRecord(name));
      case 'function':
        return this.callback(sample, home);
      default:
        return home ?? UNKNOWN;
    }
  }

  private newRecord(name: string): ObjectType {
    return objectOf([], { stringIndex: UNKNOWN, hint: suggestsOptions(name) ? 'options' : undefined });
  }

  private list(items: readonly Sample[], home: Type | undefined, name: string): Type {
    if (home?.kind === 'tuple' && home.elements.length === items.length) {
      const elements = home.elements.map((type, index) => this.admit(items[index], type, name));
      return elements.every((type, index) => type === home.elements[index]) ? home : { ...home, elements };
    }
    if (home && home.kind !== 'array' && home.kind !== 'tuple' && !items.some(needsContext)) return home;
    const before = home?.kind === 'array' ? home.element : home?.kind === 'tuple' ? union(home.elements) : NEVER;
    const element = items.reduce((type, item) => this.admit(item, type, name), before);
    if (home?.kind === 'array') return element === before ? home : { ...home, element };
    return { ...arrayOf(element === NEVER ? UNKNOWN : element), readonly: true };
  }

  private record(given: ReadonlyMap<string, Sample>, record: ObjectType): Type {
    const isTable =
      record.members.size === 0 && given.size > 1 && [...given.values()].every(({ kind }) => kind === 'function');
    if (isTable && record.stringIndex === UNKNOWN) record.stringIndex = ANYTHING;
    for (const [key, member] of record.members) member.optional ||= !given.has(key);
    for (const [key, sample] of given) {
      const member = record.members.get(key);
      const isOpen = record.stringIndex === UNKNOWN;
      if (member) {
        member.type = this.admit(sample, member.type, key, member.optional);
        member.method &&= isPlainFunction(member.type);
      } else if (record.stringIndex && !isOpen) {
        record.stringIndex = this.admit(sample, record.stringIndex, key);
      } else if (!isOpen || needsContext(sample)) {
        record.members.set(key, {
          type:
            sample.kind === 'function'
              ? this.callback(sample, undefined)
              : needsContext(sample)
                ? this.admit(sample, NEVER, key)
                : UNKNOWN,
          optional: true,
        });
        this.missed.set(record, (this.missed.get(record) ?? 0) + 1);
        if (this.missed.get(record)! >= MAX_MISSED) record.stringIndex = UNKNOWN;
      }
    }
    return record;
  }

  private callback(sample: FunctionSample, home: Type | undefined): Type {
    const [call] = home?.kind === 'object' ? home.calls : [];
    if (!call) return home ?? functionOf(anyCall());
    const lacking = call.params.at(-1)?.rest ? 0 : sample.params.length - call.params.length;
    for (let count = 0; count < lacking; count++) call.params.push({ name: nameAt(call.params.length), type: UNKNOWN });
    if (!sample.returnsValue && !alternatives(call.returns).some((it) => it === VOID || it.kind === 'variable'))
      call.returns = UNKNOWN;
    sample.received = sample.params.map((_, index) => parameterAt(call, index)?.type ?? UNKNOWN);
    return home!;
  }
}
