// Declarations leave out hidden prototypes and some own names. The engine that runs the build is asked for them.
import { runInNewContext } from 'node:vm';
import type { Digest } from './digest-file.js';
import type { Declared, Shape } from './model.js';
import { primitive } from './terms.js';

/** Members of every function or prototype, which the solver supplies itself. */
const SUPPLIED = new Set(['constructor', 'length', 'name', 'prototype', 'toString']);

/** The prototypes that no global leads to, by the id of their shape. */
const UNNAMED_PROTOTYPES = `({
  Generator: Object.getPrototypeOf(function* () {}).prototype,
  AsyncGenerator: Object.getPrototypeOf(async function* () {}).prototype,
})`;

interface Intrinsic {
  readonly shape: Shape;
  /** The global name of the object or, for a prototype, of its class. */
  readonly name: string;
  readonly isPrototype: boolean;
}

/** The language's objects in a new realm, which nothing has changed. */
function findIntrinsics(digest: Digest): Map<object, Intrinsic> {
  const [realm, unnamed] = runInNewContext(`[globalThis, ${UNNAMED_PROTOTYPES}]`) as Record<string, unknown>[];
  const intrinsics = new Map<object, Intrinsic>();
  const note = (object: unknown, id: string, name: string, isPrototype: boolean): void => {
    const shape = digest.shape.get(id)?.shape;
    if (shape && Object(object) === object) intrinsics.set(object as object, { shape, name, isPrototype });
  };
  for (const [name, { type, authority }] of digest.global) {
    if (authority !== 'language' || type.kind !== 'shape' || name === 'globalThis') continue;
    const object = realm[name];
    note(object, type.id, name, false);
    if (typeof object === 'function') note(object.prototype, name, name, true);
  }
  for (const [name, prototype] of Object.entries(unnamed)) note(prototype, name, name, true);
  return intrinsics;
}

function declares(digest: Digest, { members = {}, bases = [] }: Shape, name: string): boolean {
  const inherited = bases.flatMap((base) => (base.kind === 'shape' ? (digest.shape.get(base.id)?.shape ?? []) : []));
  return Object.hasOwn(members, name) || inherited.some((base) => declares(digest, base, name));
}

const spell = (key: string | symbol): string =>
  typeof key === 'string' ? key : `@@${key.description?.replace(/^Symbol\./, '')}`;

function addOwnNames(digest: Digest, object: object, shape: Shape): void {
  for (const key of Reflect.ownKeys(object)) {
    if (SUPPLIED.has(spell(key)) || declares(digest, shape, spell(key))) continue;
    const type = primitive(key === Symbol.toStringTag ? 'string' : 'unknown');
    (shape.members ??= {})[spell(key)] = { type, optional: true };
  }
}

/** The declared members that are not plain data of the prototype, so that only an instance is sure to have them. */
function instanceMembers(prototype: object, { members = {} }: Shape): string[] {
  const data = new Set<string>();
  for (let link: object | null = prototype; link; link = Reflect.getPrototypeOf(link))
    for (const key of Reflect.ownKeys(link))
      if ('value' in Reflect.getOwnPropertyDescriptor(link, key)!) data.add(spell(key));
  return Object.keys(members).filter((name) => !data.has(name) && !members[name].optional);
}

/** One function can have two names, as `Number.parseInt` has. Each is then declared with the type of the first. */
function uniteAliases(digest: Digest, intrinsics: Map<object, Intrinsic>): void {
  const types = new Map<unknown, Declared>();
  for (const [object, { name, isPrototype }] of intrinsics)
    if (!isPrototype) types.set(object, digest.global.get(name)!.type);
  for (const [object, { shape }] of intrinsics) {
    for (const key of Reflect.ownKeys(object)) {
      const { value } = Reflect.getOwnPropertyDescriptor(object, key)!;
      const member = shape.members && Object.hasOwn(shape.members, spell(key)) ? shape.members[spell(key)] : undefined;
      if (typeof value !== 'function' || !member || SUPPLIED.has(spell(key))) continue;
      if (types.has(value)) member.type = types.get(value)!;
      else types.set(value, member.type);
    }
  }
}

export function addEngineFacts(digest: Digest): void {
  const intrinsics = findIntrinsics(digest);
  uniteAliases(digest, intrinsics);
  for (const [object, { shape, isPrototype }] of intrinsics) {
    addOwnNames(digest, object, shape);
    const parent = Reflect.getPrototypeOf(object);
    const named = parent && intrinsics.get(parent);
    const heirs = [...intrinsics].filter(([other]) => Reflect.getPrototypeOf(other) === parent);
    shape.engine = {
      parent: named && !named.isPrototype ? named.name : undefined,
      sharesHiddenParent: parent && !named ? heirs.map(([, { name }]) => name) : undefined,
      instanceMembers: isPrototype ? instanceMembers(object, shape) : undefined,
      enumerable: Object.keys(object),
    };
  }
}
