// Compares the digest with the Node that runs this test.
import { builtinModules, createRequire } from 'node:module';
import t from 'tap';
import { loadDeclarations } from '../dist/analyzer/builtins/declared/load.js';

const require = createRequire(import.meta.url);
const declarations = loadDeclarations('node');
process.removeAllListeners('warning');

function basesOf(id) {
  return (declarations.shape(id).bases ?? []).flatMap((base) => {
    if (base.kind === 'shape') return [base.id];
    return base.kind === 'array' || base.kind === 'tuple' ? ['Array'] : [];
  });
}

function membersOf(id) {
  const inherited = basesOf(id).flatMap((base) => [...membersOf(base)]);
  return new Map([...inherited, ...Object.entries(declarations.shape(id).members ?? {})]);
}

function isCallable(id) {
  const { calls, constructs } = declarations.shape(id);
  return id === 'Function' || Boolean(calls || constructs) || basesOf(id).some(isCallable);
}

function admits(type, value) {
  switch (type.kind) {
    case 'primitive':
      if (type.name === 'unknown' || type.name === 'void') return true;
      return type.name === 'object' ? Object(value) === value : type.name === (value === null ? 'null' : typeof value);
    case 'literal':
      return type.value === value;
    case 'union':
      return type.members.some((member) => admits(member, value));
    case 'array':
    case 'tuple':
      return Array.isArray(value);
    case 'shape':
      return Object(value) === value && isCallable(type.id) === (typeof value === 'function');
    default:
      return true;
  }
}

const keyFor = (name) => (name.startsWith('@@') ? Symbol[name.slice(2)] : name);

/** Private by convention, an element, or a member of every function or object. */
function isTolerated(value, name) {
  return /^(_|\d+$|constructor$)/.test(name) || (typeof value === 'function' && membersOf('Function').has(name));
}

const visited = new Map();

/** Lists where `value` and what it holds differ from `type`. A prototype is checked for methods only. */
function differences(type, value, path, { isPrototype = false } = {}) {
  if (type.kind !== 'shape' || visited.get(value)?.has(type.id)) return [];
  visited.set(value, (visited.get(value) ?? new Set()).add(type.id));
  const members = membersOf(type.id);
  const found = [];
  for (const [name, member] of members) {
    const isMethod = member.type.kind === 'shape' && isCallable(member.type.id);
    if (isPrototype && !(isMethod && name in value)) continue;
    let held;
    try {
      held = value[keyFor(name)];
    } catch {
      continue;
    }
    if (held === undefined && member.optional) continue;
    if (name === 'prototype' && held !== undefined) {
      if (typeof held === 'object') found.push(...differences(member.type, held, `${path}#`, { isPrototype: true }));
    } else if (!admits(member.type, held)) {
      found.push(`${type.id} ${name} is ${held === null ? 'null' : typeof held} (${path})`);
    } else {
      found.push(...differences(member.type, held, `${path}.${name}`));
    }
  }
  if (declarations.authorityOf(type.id) === 'language' && !['typeof globalThis', 'Function'].includes(type.id)) {
    const undeclared = Object.getOwnPropertyNames(value).filter((it) => !members.has(it) && !isTolerated(value, it));
    const inherited = membersOf('Object');
    found.push(...undeclared.filter((it) => !inherited.has(it)).map((it) => `${type.id} ${it} is undeclared`));
  }
  return found;
}

const publicModules = builtinModules.filter((name) => !name.startsWith('_')).map((name) => name.replace('node:', ''));

t.test('the globals are as declared', async (t) => {
  t.strictSame(differences(declarations.global('globalThis').type, globalThis, 'globalThis'), []);
});

t.test('each module of Node is declared, with every public export', async (t) => {
  const found = publicModules.flatMap((name) => {
    const type = declarations.builtinModule(name);
    if (!type) return [`${name} is undeclared`];
    const value = require(`node:${name}`);
    const members = type.kind === 'shape' ? membersOf(type.id) : new Map();
    const isOpen = type.kind === 'shape' && declarations.shape(type.id).stringIndex;
    const missing = Object.keys(isOpen ? {} : value).filter((key) => !members.has(key) && !isTolerated(value, key));
    return [...differences(type, value, name), ...missing.map((key) => `${type.id} ${key} is undeclared`)];
  });
  t.strictSame(found, []);
});

t.test('instances are as declared', async (t) => {
  const { Readable, Writable, PassThrough } = require('node:stream');
  const timer = setTimeout(() => {});
  clearTimeout(timer);
  const samples = [
    ['Array', []],
    ['String', Object('')],
    ['Function', () => {}],
    ['Error', new Error('')],
    ['RegExp', /a/],
    ['RegExpExecArray', /a/.exec('a')],
    ['Date', new Date()],
    ['Map', new Map()],
    ['Set', new Set()],
    ['MapIterator', new Map().keys()],
    ['Generator', (function* () {})()],
    ['AsyncGenerator', (async function* () {})()],
    ['Promise', Promise.resolve()],
    ['ArrayBuffer', new ArrayBuffer(0)],
    ['DataView', new DataView(new ArrayBuffer(0))],
    ['Buffer', Buffer.alloc(0)],
    ['URL', new URL('file:///')],
    ['AbortController', new AbortController()],
    ['NodeJS.Timeout', timer],
    ['node:events.EventEmitter', new (require('node:events'))()],
    ['node:fs.Stats', require('node:fs').statSync('.')],
    ['node:crypto.Hash', require('node:crypto').createHash('sha256')],
    ['node:stream.Readable', new Readable()],
    ['node:stream.Writable', new Writable()],
    ['node:stream.PassThrough', new PassThrough()],
  ];
  const found = samples.flatMap(([id, value]) => differences({ kind: 'shape', id }, value, id));
  t.strictSame(found, []);
});
