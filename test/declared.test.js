// The digest of the standard declarations, and the reading of `.d.ts` and `.ts` files.
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import t from 'tap';
import { loadDeclarations } from '../dist/analyzer/builtins/declared/load.js';

const node = loadDeclarations('node');
const browser = loadDeclarations('browser');
const primitive = (name) => ({ kind: 'primitive', name });
const fixture = (name) => node.fileModule(fileURLToPath(new URL(`../fixtures/declared/${name}`, import.meta.url)));
const member = (type, name) => node.shape(type.id).members[name];
const firstCall = (type, name) => node.shape(member(type, name).type.id).calls[0];

/** Follows every reference, so a dangling id throws. */
function countReachable(declarations, roots) {
  const ids = new Set();
  const collect = (value) =>
    JSON.stringify(value, (key, part) => {
      if (part?.kind === 'shape') ids.add(part.id);
      return part;
    });
  collect(roots);
  for (const id of ids) collect(declarations.shape(id));
  return ids.size;
}

t.test('the standard declarations need no compiler', async (t) => {
  t.ok(countReachable(node, [node.global('globalThis'), node.builtinModule('http')]) > 1000);
  t.ok(countReachable(browser, browser.global('window')) > 1000);
  const loaded = Object.keys(createRequire(import.meta.url).cache);
  t.notOk(loaded.some((path) => path.includes('ts-morph')));
});

t.test('each environment has its own globals', async (t) => {
  t.strictSame(node.global('Array'), { type: { kind: 'shape', id: 'ArrayConstructor' }, authority: 'language' });
  t.equal(node.global('process').authority, 'host');
  t.equal(browser.global('document').authority, 'host');
  t.equal(node.global('document'), undefined);
  t.equal(browser.global('process'), undefined);
  t.equal(browser.builtinModule('fs'), undefined);
  t.equal(node.builtinModule('events').id, 'typeof node:events.EventEmitter');
  t.equal(node.shape('node:fs.Stats').name, "import('node:fs').Stats");
});

t.test('flattering declarations are corrected', async (t) => {
  const maybeString = { kind: 'union', members: [primitive('string'), primitive('undefined')] };
  t.strictSame(firstCall({ id: 'JSON' }, 'stringify').returns, maybeString);
  t.strictSame(node.shape('RegExpExecArray').bases, [{ kind: 'array', element: maybeString }]);
  t.strictSame(node.shape(member({ id: 'RegExpExecArray' }, 'groups').type.id).stringIndex, maybeString);
  t.ok(member(member(node.global('process').type, 'stdout').type, 'columns').optional);
  t.ok(member({ id: 'ObjectConstructor' }, 'groupBy').optional);
  t.notOk(member({ id: 'Array' }, 'toSorted').optional);
  t.ok(browser.shape('ErrorConstructor').members.captureStackTrace.optional);
  const callback = firstCall(node.builtinModule('fs'), 'readFile').params.at(-1).type;
  t.ok(node.shape(callback.id).calls[0].params[1].optional);
});

t.test("a dependency's declarations refer to the digest", async (t) => {
  const library = fixture('library.d.ts');
  const { params, returns } = firstCall(library, 'read');
  t.equal(params[0].type.id, 'URL');
  t.match(returns, { id: 'Promise', args: [{ id: 'Buffer' }] });
  const queue = member(member(library, 'Queue').type, 'prototype').type;
  t.equal(node.shape(queue.id).bases[0].id, 'node:events.EventEmitter');
  t.equal(node.authorityOf(queue.id), 'dependency');
  t.equal(node.authorityOf('Buffer'), 'host');
  t.ok(member(queue, 'size').readonly);
  t.strictSame(member(queue, 'each').type.args, [{ kind: 'variable', name: 'T' }, { kind: 'this' }]);
  t.strictSame(firstCall(library, 'isText').predicate, { parameter: 0, type: primitive('string') });
  t.match(firstCall(library, 'default').params, [{ type: primitive('number') }, { optional: true }]);
  t.ok(countReachable(node, library) > 10, 'recursive types end');
});

t.test('what has no exact form becomes wider', async (t) => {
  const library = fixture('library.d.ts');
  for (const name of ['missing', 'anything', 'empty']) t.strictSame(member(library, name).type, primitive('unknown'));
  t.strictSame(member(library, 'branded').type, primitive('string'));
  const names = firstCall(library, 'pick').returns.members.map((it) => it.name);
  t.strictSame(names.sort(), ['boolean', 'number']);
});

t.test('other kinds of file', async (t) => {
  const callable = fixture('callable.d.ts');
  t.strictSame(node.shape(callable.id).calls[0].returns, primitive('number'));
  t.strictSame(member(callable, 'version').type, primitive('string'));
  t.strictSame(firstCall(fixture('neighbour.ts'), 'double').returns, { kind: 'array', element: primitive('number') });
  t.equal(fixture('absent.d.ts'), undefined);
});
