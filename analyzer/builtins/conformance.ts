// What declared code does with the values that it is given: it uses each as the type of its parameter says.
import {
  argumentsFrom,
  awaited,
  B,
  callValue,
  getFromObject,
  getProperty,
  handOut,
  invocation,
  isHidden,
  isOurs,
  iterate,
  keepObjects,
  markCallbacks,
  NOTHING,
  ofBits,
  only,
  QUIET,
  STRING,
  readElements,
  toPrimitive,
  union,
  UNKNOWN,
  withBits,
  without,
  type HeapObject,
  type Invocation,
  type Slot,
  type Solver,
  type Value,
} from '../solver/modelling.js';
import { kindsOf } from './declared-calls.js';
import type { Authority, Declared, DeclaredParameter, DeclaredSignature } from './declared/model.js';
import { isPrimitive, membersOf, variablesIn } from './declared/terms.js';
import {
  giveError,
  INERT,
  isCautious,
  isPlainData,
  ours,
  release,
  SELF_CONTAINED,
  shareWithHost,
} from './host-exchange.js';
import { instantiate } from './instantiate.js';
import type { StandardLibrary } from './library.js';
import { declaredNameOf, INFERRED } from './provider.js';
import type { ShapeType } from './declared/shapes.js';

const hasNothing = ({ flavor, madeBy, elements, writtenFields }: HeapObject): boolean =>
  flavor === 'plain' && !madeBy && !elements?.value.all && writtenFields.every(({ key }) => key === 'length');

const isEmpty = (value: Value): boolean =>
  without(value, B.NULLISH | B.OBJECT | B.ARRAY) === NOTHING && value.objects.every(hasNothing);

/** How deep a value is followed into its parts, less one for each time that the budget of reads is spent. */
const MAX_DEPTH = 4;
/** A stream in object mode is written anything, though its declaration says text or bytes. */
const TAKES_CHUNK = /\.(?:write|end)[.\d]*\(\d+\)$/;
/** A listener is called on the object that it was added to. */
const LISTENS = /\.(?:on|once|addListener|prependListener|prependOnceListener) /;

/** The program can emit any event itself, with any arguments, so the declared ones prove nothing. */
const LISTENER = /listener$/i;
/** The host copies what it needs from an object of one of these shapes. */
const ONLY_READ = /Options|\(options\)|Iterable$/;
/** A stream makes these options its own methods. */
const STREAM_HOOKS = ['construct', 'read', 'write', 'writev', 'transform', 'flush', 'final', 'destroy'];
const REASON = /^(?:err|error|reason)$/;
/** The constructors of the host's emitters add listeners through these methods. */
const CALLED_BY_CONSTRUCTORS = ['on', 'once'];

/** The names that the program has given to an object and to those of its prototypes that it has made. */
function namesOn(solver: Solver, object: HeapObject): Set<string | symbol> {
  const chain = new Set([object]);
  const names = new Set<string | symbol>();
  for (const link of chain) {
    solver.read(link.state);
    for (const { key, written } of link.fields.values()) if (written && key !== 'constructor') names.add(key);
    for (const prototype of solver.read(link.prototypes).objects) if (isOurs(prototype)) chain.add(prototype);
  }
  return names;
}

/** An instance of a host class that the program has added to, directly or by a subclass. */
export function extended(solver: Solver, instances: Value): Value {
  return keepObjects(ours(instances), (object) => namesOn(solver, object).size > 0);
}

const hasStreamHooks = (solver: Solver, options: Value): boolean =>
  STREAM_HOOKS.some((name) => getProperty(solver, only(options, B.OBJECTS), name).all & B.FUNCTION);

export class Conformance {
  private readonly solver: Solver;
  private readonly task: number;

  constructor(
    private readonly library: StandardLibrary,
    private readonly authority: Authority,
    private readonly call: Invocation,
    private readonly tag: string,
  ) {
    this.solver = library.solver;
    this.task = this.solver.task;
  }

  /** What a type variable of the signature stands for in this call. */
  variable(name: string): Value {
    const value = this.solver.read(this.slotOf(name));
    if (value === NOTHING) return UNKNOWN;
    // As in TypeScript's reading of JavaScript, `useState(null)` and `ref([])` say nothing of what comes later.
    if (this.authority === 'dependency' && isEmpty(value)) return union(value, UNKNOWN);
    // The host's generic functions are not parametric: what comes back may be a copy or a wrapper.
    const given = ours(value).all & B.OBJECTS;
    return given && this.isCautious ? withBits(value, given | B.VAGUE) : value;
  }

  pass(value: Value, { name, type }: DeclaredParameter, index: number, isGeneric: boolean): void {
    if (this.authority === 'host') this.noteErrors(value, name, type);
    if (value.all & B.FUNCTION && (isGeneric || LISTENER.test(name)) && this.isCautious) {
      if (!isGeneric && SELF_CONTAINED.test(this.tag)) this.listen(only(value, B.FUNCTION), index);
      else release(this.solver, union(only(value, B.FUNCTION), extended(this.solver, this.call.receiver)));
      if (!isGeneric) value = without(value, B.FUNCTION);
    }
    const receiver = this.authority === 'language' ? argumentsFrom(this.call, index + 1) : this.call.receiver;
    this.use(value, type, String(index), LISTENS.test(this.tag) ? receiver : union(QUIET, receiver), 0);
  }

  /** A declared object that is given back cannot carry our values in its type, so they come out of it as unknown. */
  releaseVariablesIn(type: Declared): void {
    for (const member of membersOf(type)) {
      if (member.kind !== 'shape' || !member.args || /^(?:Promise|Map|Set|DataView|Buffer|\w+Array)$/.test(member.id))
        continue;
      for (const name of variablesIn(member)) this.release(this.solver.read(this.slotOf(name)));
    }
  }

  /** An object of ours becomes an instance of a declared class, which calls the declared methods that it overrides. */
  adopt(instance: Value, type: ShapeType): Value {
    if (this.authority === 'language') return instance;
    this.later(`adopt ${type.id}`, [instance, argumentsFrom(this.call, 0)], ([instances, options]) => {
      if (this.isCautious && !this.keepsToItself(instances, type, options))
        release(this.solver, extended(this.solver, instances));
      else this.useMembers(instances, type, 'this', 0);
    });
    if (this.authority === 'host' && this.library.view(type).member('emit')) this.listenToItself(instance);
    return instance;
  }

  private get isCautious(): boolean {
    return this.authority === 'host' && isCautious(this.solver);
  }

  /** Whether a basic stream shares no state with its base class, and has no hooks but the declared methods that it overrides. */
  private keepsToItself(instances: Value, type: ShapeType, options: Value): boolean {
    const { solver, library } = this;
    if (!SELF_CONTAINED.test(type.id) || hasStreamHooks(solver, options)) return false;
    const isOwnAffair = (key: string | symbol): boolean => {
      if (typeof key === 'symbol') return isHidden(key);
      const member = library.view(type).member(key);
      return !member || !(kindsOf(library, member.type) & ~(B.FUNCTION | B.NULLS));
    };
    return ours(instances).objects.every((instance) => [...namesOn(solver, instance)].every(isOwnAffair));
  }

  /** The listeners are called on the receiver, with anything. */
  private listen(listeners: Value, index: number): void {
    this.later(
      `listener ${index}`,
      [listeners, this.call.receiver],
      ([callees, receivers]) => void callValue(this.solver, callees, invocation(receivers, [], UNKNOWN)),
    );
  }

  /** An override runs inside the base constructor, before the subclass has set its fields. */
  private listenToItself(instances: Value): void {
    for (const instance of ours(instances).objects) {
      const names = namesOn(this.solver, instance);
      for (const name of CALLED_BY_CONSTRUCTORS.filter((it) => names.has(it))) {
        const overrides = ours(only(getFromObject(this.solver, instance, name), B.FUNCTION));
        callValue(this.solver, overrides, invocation(instance.value, [STRING, ofBits(B.FUNCTION | B.VAGUE)]));
      }
    }
  }

  private noteErrors(value: Value, name: string, type: Declared): void {
    const members = membersOf(type);
    const isError = (member: Declared): boolean =>
      member.kind === 'shape'
        ? this.library.view(member).extends('Error')
        : isPrimitive(member, 'unknown') && REASON.test(name);
    if (members.some(isError)) {
      const others = members.reduce(
        (kinds, it) => (isError(it) ? kinds : kinds | kindsOf(this.library, it)),
        B.NULLISH,
      );
      giveError(this.solver, without(value, others & ~B.OBJECT));
    } else if (isPrimitive(type, 'unknown') && value !== NOTHING && this.isCautious) {
      this.solver.add(this.solver.thrown, UNKNOWN);
    }
  }

  /** In a proof, the host keeps whatever is more than data: it may call any member, and hand the object back. */
  private releaseToHost(value: Value, isOnlyRead = false): void {
    if (ours(value).objects.length === 0 || !this.isCautious) return;
    release(
      this.solver,
      keepObjects(ours(value), (object) => !isPlainData(this.solver, object, isOnlyRead || INERT.test(this.tag))),
    );
  }

  /** The declaration does not say what is done with this. The project's own users keep to the signatures all the same. */
  private release(value: Value): void {
    if (!this.tag.startsWith(INFERRED)) markCallbacks(this.solver, value);
    handOut(this.solver, value);
  }

  private slotOf(name: string): Slot {
    return this.solver.sharedSlot(Conformance, `${this.task} ${this.tag} ${name}`);
  }

  private later(path: string, inputs: Value[], work: (inputs: readonly Value[]) => void): void {
    const { solver } = this;
    solver.defer(`${this.tag} ${path}`, inputs, work, (job) => solver.outside.jobs.push(job));
    solver.callOutside(true);
  }

  /** `receiver` is what a function among the values is called on. */
  private use(value: Value, type: Declared, path: string, receiver: Value, depth: number): void {
    if (value === NOTHING) return;
    if (depth > Math.max(0, MAX_DEPTH - this.solver.budgetsSpent)) {
      for (const name of variablesIn(type)) this.solver.add(this.slotOf(name), UNKNOWN);
      return this.release(value);
    }
    const members = membersOf(type);
    for (const [index, member] of members.entries()) {
      const part = members.length > 1 ? only(value, kindsOf(this.library, member)) : value;
      if (part !== NOTHING) this.useAs(part, member, `${path}.${index}`, receiver, depth);
    }
    const admitted = kindsOf(this.library, type);
    const converts = this.authority === 'language' && admitted !== B.MEMBERS && admitted & (B.STRING | B.NUMBER);
    const unexpected = ours(without(value, converts ? admitted & B.FUNCTION : admitted));
    if (unexpected.objects.length === 0) return;
    // What does not fit is converted by the language, and may be used in any way by others.
    if (this.authority === 'language' || kindsOf(this.library, type) & B.PRESENT_PRIMITIVES)
      for (const hint of ['string', 'number'] as const) toPrimitive(this.solver, unexpected, hint);
    if (this.authority !== 'language' && kindsOf(this.library, type) & B.OBJECTS)
      this.release(only(unexpected, B.FUNCTION));
  }

  private useAs(value: Value, type: Declared, path: string, receiver: Value, depth: number): void {
    const { solver } = this;
    switch (type.kind) {
      case 'variable':
        solver.add(this.slotOf(type.name), value);
        if (type.bound) this.releaseToHost(value);
        else if (this.authority === 'host') this.release(value);
        return type.bound && this.use(value, type.bound, path, receiver, depth + 1);
      case 'primitive':
        // A method whose type says nothing may be called on its object, with anything.
        return type.name === 'unknown' || type.name === 'object'
          ? this.release(depth > 0 && value.all & B.FUNCTION ? union(value, receiver) : value)
          : undefined;
      case 'array':
      case 'tuple': {
        // An object of the host's may keep a list, as a response keeps that of a header.
        if (!this.tag.startsWith('typeof ') && !INERT.test(this.tag)) this.releaseToHost(value);
        const elements = value.objects.reduce(
          (all, object) => union(all, without(readElements(solver, object), B.ABSENT)),
          value.bits & B.OBJECTS ? UNKNOWN : NOTHING,
        );
        return this.use(
          elements,
          type.kind === 'array'
            ? type.element
            : { kind: 'union', members: [...type.elements, ...(type.rest ? [type.rest] : [])] },
          path,
          QUIET,
          depth + 1,
        );
      }
      case 'shape':
        return this.useAsShape(value, type, path, receiver, depth);
      default:
    }
  }

  private useAsShape(value: Value, type: ShapeType, path: string, receiver: Value, depth: number): void {
    const { solver, library } = this;
    const [item] = type.args ?? [];
    // A stream reads only the options that it declares, and subclasses pass their own along with those.
    const isIgnored = /^node:stream\.\w+Options$/.test(type.id) && this.isCautious && !hasStreamHooks(solver, value);
    if (!library.view(type).isFunction && !isIgnored) this.releaseToHost(value, ONLY_READ.test(type.id));
    if (this.authority === 'host' && library.view(type).member('once')) shareWithHost(solver, value);
    if (item && /^(?:Async)?Iterable$|^(?:Readonly)?Set$/.test(type.id))
      return this.use(iterate(solver, without(value, B.NULLISH), type.id[0] === 'A'), item, path, QUIET, depth + 1);
    if (item && /^Promise(?:Like)?$/.test(type.id))
      return this.use(awaited(solver, value), item, path, QUIET, depth + 1);
    if (item && type.id === 'ArrayLike')
      return this.useAs(value, { kind: 'array', element: item }, path, receiver, depth);
    if (type.id === 'Function' || (item && library.isClass(type.id) && !type.id.endsWith('Array')))
      return this.release(value);
    if (library.isClass(type.id)) return;
    const view = library.view(type);
    const signatures = view.signatures('calls');
    if (view.isFunction && signatures.length === 0) return this.release(value);
    signatures.forEach((signature, index) =>
      this.callBack(only(value, B.FUNCTION), signature, `${path}(${index})`, receiver, depth),
    );
    if (!view.isFunction) this.useMembers(value, type, path, depth);
  }

  private useMembers(value: Value, type: ShapeType, path: string, depth: number): void {
    const view = this.library.view(type);
    const indexed = view.index('stringIndex');
    for (const object of ours(value).objects) {
      for (const key of namesOn(this.solver, object)) {
        const member = view.member(declaredNameOf(key))?.type ?? indexed;
        if (member)
          this.use(
            getFromObject(this.solver, object, key),
            member,
            `${path}.${declaredNameOf(key)}`,
            object.value,
            depth + 1,
          );
      }
      if (object.anyText) this.release(this.solver.read(object.anyText));
    }
  }

  private callBack(callbacks: Value, signature: DeclaredSignature, path: string, receiver: Value, depth: number): void {
    if (callbacks.objects.length === 0) return;
    const { library, authority, solver } = this;
    const work = ([callees, receivers]: readonly Value[]): void => {
      const valueOf = (type: Declared, step: string | number): Value =>
        instantiate(library, type, {
          authority,
          tag: `${this.tag} ${path} ${step}`,
          receiver: this.call.receiver,
          variable: (name) => this.variable(name),
        });
      const rest = signature.params.find((param) => param.rest);
      const args = signature.params
        .filter((param) => !param.rest)
        .map(({ type, optional }, index) =>
          withBits(index === 0 && TAKES_CHUNK.test(path) ? UNKNOWN : valueOf(type, index), optional ? B.GAP : 0),
        );
      // The host may pass more than it declares, and any object as the receiver.
      const more = rest ? valueOf(rest.type, 'rest') : authority === 'host' ? UNKNOWN : NOTHING;
      const declared = signature.receiver && valueOf(signature.receiver, 'this');
      const others =
        declared ?? (authority === 'language' || receivers.bits === 0 ? NOTHING : ofBits(B.OBJECT | B.VAGUE));
      const result = callValue(
        solver,
        callees,
        invocation(union(declared ? only(receivers, B.OBJECTS) : receivers, others), args, more),
      );
      if (!(signature.returns.kind === 'primitive' && signature.returns.name === 'void'))
        this.use(result, signature.returns, `${path} result`, QUIET, depth + 1);
    };
    if (authority !== 'host') work([callbacks, receiver]);
    if (authority !== 'language') this.later(path, [callbacks, receiver], work);
  }
}
