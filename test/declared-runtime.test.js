// Compares the digest with the Node that runs this test.
import { builtinModules, createRequire } from 'node:module';
import t from 'tap';
import { declarations, differences, isTolerated, membersOf } from './support/declared.js';

const require = createRequire(import.meta.url);
process.removeAllListeners('warning');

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
