// What the Node that runs the build has and its declarations leave out, where a proof would rest on its absence.
import { createRequire, isBuiltin } from 'node:module';
import { allMembers, UNTYPED } from './corrections.js';
import type { Digest } from './digest-file.js';
import type { Declared, Shape } from './model.js';
import { reference } from './terms.js';

const require = createRequire(import.meta.url);

/** Loading one of these prints a warning, or changes every emitter. */
const NOT_LOADED = new Set(['sys', 'punycode', 'wasi', 'domain', 'repl', 'trace_events', 'test', 'test/reporters']);

/** The objects on a prototype chain that are not the language's own, and whether it ends without those. */
function chainOf(value: object): { links: object[]; isBare: boolean } {
  const links: object[] = [];
  let link: object | null = value;
  for (; link && link !== Object.prototype && link !== Function.prototype; link = Reflect.getPrototypeOf(link))
    links.push(link);
  return { links, isBare: !link };
}

function nameOf(key: string | symbol): string | undefined {
  if (typeof key === 'string') return key;
  const name = /^Symbol\.(\w+)$/.exec(key.description ?? '')?.[1];
  return name && `@@${name}`;
}

/** Any other name that a declaration lacks reads as unknown anyway. */
const readsAsAbsent = (name: string): boolean =>
  (name in Object.prototype && name !== 'constructor') || (name.startsWith('@@') && name !== '@@toStringTag');

function addNames(digest: Digest, shape: Shape, value: object, matters: (name: string) => boolean): void {
  const declared = allMembers(digest, shape);
  const { links, isBare } = chainOf(value);
  if (isBare) shape.bare = true;
  for (const name of links.flatMap((link) => Reflect.ownKeys(link).map(nameOf)))
    if (name && matters(name) && !Object.hasOwn(declared, name)) (shape.members ??= {})[name] = UNTYPED;
}

export function addFromRunningNode(digest: Digest): void {
  const pending: [Declared, unknown][] = [];
  for (const [name, type] of digest.module)
    if (isBuiltin(`node:${name}`) && !NOT_LOADED.has(name)) pending.push([type, require(`node:${name}`)]);
  const globals = digest.shape.get('typeof globalThis')!.shape;
  for (const [name, { type }] of Object.entries(globals.members!)) pending.push([type, Reflect.get(globalThis, name)]);
  pending.push([reference('NodeJS.Timeout'), setTimeout(() => {}).unref()]);
  const seen = new Set<Shape>([globals]);
  for (const [type, value] of pending) {
    const entry = type.kind === 'shape' ? digest.shape.get(type.id) : undefined;
    if (entry?.authority !== 'host' || Object(value) !== value || seen.has(entry.shape)) continue;
    seen.add(entry.shape);
    addNames(digest, entry.shape, value as object, readsAsAbsent);
    // A getter may open a stream or warn, so only stored values are followed.
    for (const [name, member] of Object.entries(allMembers(digest, entry.shape)))
      pending.push([member.type, Reflect.getOwnPropertyDescriptor(value as object, name)?.value]);
  }
  const isString = (name: string): boolean => !name.startsWith('@@') && name !== 'constructor';
  addNames(digest, globals, globalThis, isString);
  const emitter = digest.shape.get('node:events.EventEmitter')!.shape;
  addNames(digest, emitter, new (require('node:events') as new () => object)(), isString);
  // The module of that name adds this to every emitter.
  emitter.members!.domain = UNTYPED;
}
