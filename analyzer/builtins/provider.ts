// The properties that an object has because its declaration says so.
import {
  ABSENT,
  anyBuiltInMember,
  B,
  exposeModules,
  makeValue,
  ofLiteral,
  publicSymbol,
  union,
  UNKNOWN,
  UNKNOWN_OBJECT,
  withBits,
  type Provider,
  type Value,
} from '../solver/modelling.js';
import type { Key } from '../ssa/form.js';
import type { Authority, Declared, EngineFacts } from './declared/model.js';
import { isCautious, noteListenersRead } from './host-exchange.js';
import { instantiate } from './instantiate.js';
import type { StandardLibrary } from './library.js';
import { isShape, type ShapeView } from './declared/shapes.js';

/** The id of a shape that was inferred from the program starts with this. It lists all that its objects are used for. */
export const INFERRED = 'inferred:';

/** Declarations write a well-known symbol as `@@iterator`. */
export const declaredNameOf = (key: Key): string =>
  typeof key === 'string' ? key : `@@${key.description?.replace(/^Symbol\./, '')}`;

/** So many classes extend this one that it pays to know all that it has. The digest has its names from the engine. */
const EMITTER = 'node:events.EventEmitter';

/** Node's symbols that a program can also get by name. */
const REGISTERED = new Map([
  ['typeof node:util.inspect custom', 'nodejs.util.inspect.custom'],
  ['typeof node:util.promisify custom', 'nodejs.util.promisify.custom'],
]);

/** An object that takes part in one of these says so in its declaration. */
const PROTOCOLS = new Set<symbol>([
  Symbol.iterator,
  Symbol.asyncIterator,
  Symbol.toPrimitive,
  Symbol.hasInstance,
  Symbol.isConcatSpreadable,
  Symbol.match,
  Symbol.matchAll,
  Symbol.replace,
  Symbol.search,
  Symbol.split,
]);

/** Through these members the program gets at the exports of modules that it does not name. */
const LOADER_MEMBER =
  /^(?:NodeJS\.Require (?:cache|extensions)|(?:NodeJS|node:module)\.Module exports|typeof node:module\S* _\w+)$/;

/** Node adds these itself, so its first releases of version 20 lack them, and so does a context of `vm`. */
const ADDED_SYMBOLS = new Set(['dispose', 'asyncDispose']);

export class DeclaredProvider implements Provider {
  readonly shape: string;
  readonly closed: boolean;
  private readonly facts: EngineFacts | undefined;
  private readonly indexed = new Map<string, Value | undefined>();

  constructor(
    private readonly library: StandardLibrary,
    readonly view: ShapeView,
    readonly authority: Authority,
    private readonly isPrototype: boolean,
    private readonly isBuiltIn = isPrototype,
  ) {
    this.shape = view.type.id;
    this.facts = isBuiltIn ? library.declarations.shape(this.shape).engine : undefined;
    this.closed = this.shape.startsWith(INFERRED);
  }

  member(key: Key): Value {
    const name = declaredNameOf(key);
    if (this.authority === 'host' && LOADER_MEMBER.test(`${this.shape} ${name}`)) exposeModules(this.library.solver);
    if (name === '_events' && this.authority === 'host') noteListenersRead(this.library.solver);
    const value = this.declaredMember(name) ?? this.undeclaredMember(key);
    if (!this.library.solver.settings.portable) return value;
    // Another engine may have more, though nobody adds to what every object and function inherits.
    const mayBeAdded =
      this.isBuiltIn && this.shape !== 'Object' && this.shape !== 'Function' && !(name in Function.prototype);
    return value !== ABSENT || mayBeAdded ? makeValue(value.bits | B.HOSTED, value.literals, value.objects) : value;
  }

  isOfInstances(key: Key): boolean {
    return this.isPrototype && !!this.facts?.instanceMembers?.includes(declaredNameOf(key));
  }

  element(): Value | undefined {
    // `NaN` is the spelling of a number, and so names an element.
    if (this.shape === 'NumberConstructor') return this.member('NaN');
    return this.isBuiltIn && this.shape === 'Array'
      ? undefined
      : (this.index('numberIndex') ??
          this.index('stringIndex') ??
          (this.isBuiltIn || this.closed ? undefined : UNKNOWN));
  }

  anything(): Value {
    if (this.isBuiltIn) return anyBuiltInMember(this.library.solver);
    const indexed = this.index('stringIndex');
    return (
      indexed ??
      (this.closed ? this.view.names().reduce((all, name) => union(all, this.member(name)), ABSENT) : UNKNOWN)
    );
  }

  keys(): readonly string[] | undefined {
    if (this.facts) return this.facts.enumerable;
    return this.closed && !this.view.index('stringIndex')
      ? this.view.names().filter((name) => !name.startsWith('@@'))
      : undefined;
  }

  private valueOf(type: Declared): Value {
    const { library, authority } = this;
    const isMethod =
      this.isBuiltIn && isShape(type) && (library.view(type).isFunction || type.id.startsWith('typeof '));
    return isMethod && type.id !== 'Function'
      ? library.objectOf(type, authority, true).value
      : instantiate(library, type, { authority });
  }

  private index(kind: 'stringIndex' | 'numberIndex'): Value | undefined {
    if (!this.indexed.has(kind)) {
      const type = this.view.index(kind);
      this.indexed.set(kind, type && this.valueOf(type));
    }
    return this.indexed.get(kind);
  }

  private declaredMember(name: string): Value | undefined {
    const { library, shape, view } = this;
    if (this.isPrototype && name === 'constructor') return library.constructorOf(shape) ?? UNKNOWN_OBJECT;
    if (this.isPrototype && (name === '__proto__' || (shape === 'Function' && name === 'prototype'))) return ABSENT;
    if (
      this.isBuiltIn &&
      !this.isPrototype &&
      name === 'prototype' &&
      library.isClass(shape.replace(/Constructor$/, ''))
    )
      return library.prototypeOf(shape.replace(/Constructor$/, '')).value;
    if (shape === 'SymbolConstructor' && typeof Reflect.get(Symbol, name) === 'symbol')
      return withBits(ofLiteral(Reflect.get(Symbol, name) as symbol), ADDED_SYMBOLS.has(name) ? B.QUIET : 0);
    const registered = name === 'custom' && REGISTERED.get(`${shape} ${name}`);
    if (registered) return ofLiteral(publicSymbol(Symbol.for(registered)));
    const member = view.member(name);
    const corrected = member && this.isBuiltIn ? this.builtInMember(name, member) : undefined;
    if (corrected) return corrected;
    if ((member?.doubtful || (member?.optional && this.authority === 'host')) && isCautious(library.solver))
      return withBits(this.valueOf(member.type), B.QUIET | B.QUIET_NULL);
    if (member) return withBits(this.valueOf(member.type), member.optional ? (this.closed ? B.ABSENT : B.QUIET) : 0);
    if (this.isPrototype && name === 'toString') return library.undeclaredMethod(`${shape}.${name}`);
    const made = name === 'prototype' ? view.signatures('constructs')[0]?.returns : undefined;
    return made && this.valueOf(made);
  }

  /** The members of the language's objects that are not quite as declared. */
  private builtInMember(name: string, { owner, type }: { owner: string; type: Declared }): Value | undefined {
    // `TypeError` finds the members of `Error` there.
    if (owner !== this.shape && this.facts?.parent) return ABSENT;
    // The getter gives its receiver, which may be a subclass.
    if (name === '@@species') return withBits(this.valueOf(type), B.FUNCTION | B.VAGUE);
    if (name !== 'buffer') return undefined;
    // The buffer of a view may be one that the program has made.
    const anyBuffer = this.library.objectOf({ kind: 'shape', id: 'ArrayBuffer' }, 'language', false);
    return union(this.valueOf(type), anyBuffer.value);
  }

  /** What the host declares as a writable stream, say, may be a socket, which can be read too. */
  private mayBeIterable(key: symbol): boolean {
    const isIteration = key === Symbol.iterator || key === Symbol.asyncIterator;
    return isIteration && this.authority === 'host' && this.shape !== EMITTER && isCautious(this.library.solver);
  }

  /** An object that may inherit nothing may lack `toString`, or have an entry of that name. */
  private insteadOfInherited(): Value {
    const entry = isCautious(this.library.solver) ? this.index('stringIndex') : undefined;
    return withBits(entry ?? ABSENT, B.ABSENT | B.QUIET);
  }

  private undeclaredMember(key: Key): Value {
    const inherited = this.view.isFunction ? Function.prototype : Object.prototype;
    if (this.isBuiltIn) return ABSENT;
    if (typeof key === 'symbol')
      return this.closed || (PROTOCOLS.has(key) && !this.mayBeIterable(key)) ? ABSENT : UNKNOWN;
    if (key in inherited && key !== 'constructor') return this.view.isBare ? this.insteadOfInherited() : ABSENT;
    if (this.shape === EMITTER && key !== 'constructor') return ABSENT;
    const indexed = this.index('stringIndex');
    // An object of a declared type may be of a subtype, which has more.
    return indexed ? withBits(indexed, B.QUIET) : this.closed ? ABSENT : UNKNOWN;
  }
}
