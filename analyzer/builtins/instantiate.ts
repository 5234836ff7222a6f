// From a declared type to a value of the solver's.
import {
  allocate,
  append,
  B,
  fillPositions,
  inherit,
  ITEMS,
  MAP_KEYS,
  newObject,
  NOTHING,
  ofBits,
  ofConstant,
  OUTCOME,
  unionOf,
  UNKNOWN,
  UNKNOWN_OBJECT,
  withBits,
  writeSlot,
  type HeapObject,
  type Value,
} from '../solver/modelling.js';
import type { Authority, Declared, PrimitiveName } from './declared/model.js';
import { errorFromHost, isCautious } from './host-exchange.js';
import type { StandardLibrary } from './library.js';
import type { ShapeType } from './declared/shapes.js';

interface Instantiation {
  readonly authority: Authority;
  /** Set where the running task may come again, and must then get the same objects. */
  readonly tag?: string;
  readonly receiver?: Value;
  readonly variable?: (name: string) => Value;
}

/** A declared null or undefined is real, but too often stands for a case that the caller has ruled out. */
const PRIMITIVE_VALUES: Record<PrimitiveName, Value> = {
  undefined: ofBits(B.QUIET),
  void: ofBits(B.QUIET),
  null: ofBits(B.NULL),
  boolean: ofBits(B.BOOLEAN),
  number: ofBits(B.NUMBER),
  string: ofBits(B.STRING),
  bigint: ofBits(B.BIGINT),
  symbol: ofBits(B.SYMBOL),
  never: NOTHING,
  unknown: UNKNOWN,
  object: UNKNOWN_OBJECT,
};

/** For each of the language's containers: its class, and the slot that each type argument fills. */
const CONTAINERS = new Map<string, [prototype: string, ...slots: symbol[]]>([
  ['Promise', ['Promise', OUTCOME]],
  ['PromiseLike', ['Promise', OUTCOME]],
  ['Map', ['Map', MAP_KEYS, ITEMS]],
  ['ReadonlyMap', ['Map', MAP_KEYS, ITEMS]],
  ['WeakMap', ['WeakMap', MAP_KEYS, ITEMS]],
  ['Set', ['Set', ITEMS]],
  ['ReadonlySet', ['Set', ITEMS]],
  ['Generator', ['Generator', ITEMS, OUTCOME]],
  ['AsyncGenerator', ['AsyncGenerator', ITEMS, OUTCOME]],
  ...[
    'IteratorObject',
    'IterableIterator',
    'ArrayIterator',
    'MapIterator',
    'SetIterator',
    'StringIterator',
    'RegExpStringIterator',
  ].map((id): [string, [string, symbol]] => [id, ['IteratorObject', ITEMS]]),
]);

/** A value of one of these may be of any kind, a string or an array among them. */
const SHAPELESS = new Set([
  'Iterable',
  'AsyncIterable',
  'ArrayLike',
  'Iterator',
  'AsyncIterator',
  'Object',
  'AsyncIterableIterator',
]);

/** What others call by one of these names may be of a subclass, as a `Buffer` is. */
const SUBCLASSED = new Set(['Error', 'Uint8Array']);
const ERRORS = new Set(['Error', 'NodeJS.ErrnoException']);

function make(library: StandardLibrary, { tag }: Instantiation, kind: number, prototype: string): HeapObject {
  const object =
    tag === undefined
      ? newObject(library.solver, kind, 'plain', NOTHING)
      : allocate(library.solver, `${tag} ${prototype}`, kind, undefined);
  object.untracked = true;
  inherit(library.solver, object, library.prototypeOf(prototype).value);
  return object;
}

const within = (how: Instantiation, step: string | number): Instantiation =>
  how.tag === undefined ? how : { ...how, tag: `${how.tag}.${step}` };

function instantiateShape(library: StandardLibrary, type: ShapeType, how: Instantiation): Value {
  const { id, args = [] } = type;
  const own = library.contract?.ownValue(library, type);
  if (own) return own;
  if (SHAPELESS.has(id)) return ofBits(B.OBJECTS | B.STRING | B.VAGUE);
  if (id === 'Function') return ofBits(B.FUNCTION | B.VAGUE);
  const container = CONTAINERS.get(id);
  if (container) {
    const [prototype, ...slots] = container;
    const object = make(library, how, B.OBJECT, prototype);
    slots.forEach((slot, index) =>
      writeSlot(
        library.solver,
        object,
        slot,
        args[index] ? instantiate(library, args[index], within(how, index)) : UNKNOWN,
      ),
    );
    return object.value;
  }
  if (library.isClass(id) && !(how.authority !== 'language' && SUBCLASSED.has(id)))
    return make(library, how, B.OBJECT, id).value;
  const authority = library.declarations.authorityOf(id);
  const { value } = library.objectOf(closed(type), authority === 'language' ? how.authority : authority, false);
  return how.authority === 'host' && ERRORS.has(id) ? errorFromHost(library.solver, value, how.tag) : value;
}

const mentionsVariable = (type: Declared): boolean => /"kind":"variable"/.test(JSON.stringify(type));

/** A shared object cannot carry the types that one call gives to its variables. */
function closed(type: ShapeType): ShapeType {
  return type.args?.some(mentionsVariable)
    ? { ...type, args: type.args.map((arg) => (mentionsVariable(arg) ? { kind: 'primitive', name: 'unknown' } : arg)) }
    : type;
}

function instantiateMember(library: StandardLibrary, type: Declared, how: Instantiation): Value {
  const { solver } = library;
  switch (type.kind) {
    case 'primitive':
      // `void` says that a result is not to be used, and not that there is none.
      if (type.name === 'void' && how.authority === 'host' && isCautious(solver)) return UNKNOWN;
      return PRIMITIVE_VALUES[type.name];
    case 'literal':
      return ofConstant(type.value);
    case 'union':
      return unionOf(type.members.map((member, index) => instantiate(library, member, within(how, index))));
    case 'array': {
      const array = make(library, how, B.ARRAY, 'Array');
      append(solver, array, instantiate(library, type.element, within(how, 'element')));
      return array.value;
    }
    case 'tuple': {
      const array = make(library, how, B.ARRAY, 'Array');
      fillPositions(
        solver,
        array,
        type.elements.map((element, index) => instantiate(library, element, within(how, index))),
      );
      if (type.rest) append(solver, array, instantiate(library, type.rest, within(how, 'rest')));
      return array.value;
    }
    case 'shape':
      return instantiateShape(library, type, how);
    case 'variable':
      return how.variable?.(type.name) ?? UNKNOWN;
    case 'this':
      return how.receiver ?? UNKNOWN_OBJECT;
  }
}

export function instantiate(library: StandardLibrary, type: Declared, how: Instantiation): Value {
  let value = instantiateMember(library, type, how);
  // The host's declarations do not always tell null from undefined.
  if (how.authority === 'host' && type.kind === 'union' && value.all & B.NULLISH && isCautious(library.solver))
    value = withBits(value, B.QUIET | B.QUIET_NULL);
  return library.solver.settings.portable && how.authority !== 'language' ? withBits(value, B.HOSTED) : value;
}
