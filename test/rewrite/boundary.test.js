// `instrument --boundary`, as the users of a library meet it.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { analyze } from '../../dist/analyzer/index.js';
import { runProject } from '../oracle/run.js';
import { scratch, softtype } from '../support/scratch.js';

const LIBRARY = `const first = (text) => text.charAt(0);
exports.initial = (name) => first(name.trim());
exports.pad = function (text, width = 8) { return text.padStart(width); };
exports.label = (item, hook) => { item.title.trim(); hook(); return item.title.trim(); };
exports.remember = (cache) => (cache.set('a', 1), cache);
exports.early = (text, size = text.trim().length) => size;
`;

const CALLER = `const lib = require('./index.js');
const attempt = (work) => { try { console.log(work()); } catch (error) { console.log(error.message.replace(/check \\d+ /, '')); } };
attempt(() => lib.initial(' ab') + lib.pad('c', 2) + lib.pad('d'));
attempt(() => lib.initial(5));
attempt(() => lib.label({}, () => {}));
let reads = 0;
attempt(() => lib.label({ get title() { return \`read \${++reads}\`; } }, () => {}));
const item = { title: 'a' };
attempt(() => lib.label(item, () => (item.title = null)));
const cache = new Map();
attempt(() => lib.remember(cache) === cache);
`;

t.test('entry checks blame the caller, run no getter and wrap nothing', async (t) => {
  const [cwd, out] = [scratch(t, { 'index.js': LIBRARY }), scratch(t)];
  t.equal(softtype(cwd, ['instrument', '--boundary', '--out', out]).status, 0);
  fs.writeFileSync(path.join(out, 'caller.js'), CALLER);
  t.match(runProject(out, 'caller.js').stdout.split('\n'), [
    'a c       d',
    /^index.js:2:20: expected the caller of \S*initial to pass name \(argument 1\) as a string or an object, but it is the number 5/,
    /^index.js:4:18: .* to pass item.title \(argument 1\) as a string or an object, but it is undefined/,
    'read 2',
    /^index.js:4:69: expected item.title to be neither null nor undefined/,
    'true',
  ]);
});

t.test('they settle what cannot change', async (t) => {
  const { sites, boundary } = analyze({ cwd: scratch(t, { 'index.js': LIBRARY }), env: 'node' });
  const left = sites.filter((site) => site.verdict !== 'safe' && !boundary.settled.has(site));
  t.same(
    left.map(({ range }) => LIBRARY.slice(...range)),
    [
      'text',
      'text.charAt',
      'name.trim',
      'text.padStart',
      'item.title',
      'item.title.trim',
      'item.title',
      'item.title.trim',
      'cache.set',
      'text',
      'text.trim',
      'text.trim()',
    ],
  );
});

t.test('a closed program has no boundary', async (t) => {
  const cwd = scratch(t, { 'index.js': `${LIBRARY}require('missing')((text) => text.trim());` });
  t.same(analyze({ cwd, env: 'node', closed: true }).boundary.checks, []);
});

t.test('what the body handles, tests or passes on is let in', async (t) => {
  const cwd = scratch(t, {
    'index.js': `const size = (list) => list.length;
exports.passes = (list) => size(list);
exports.tests = (value) => typeof value === 'string';
exports.refuses = (item) => { if (!item) throw new Error('own words'); return item.name; };
exports.validates = (item) => { require('node:assert')(item); return item.name; };
exports.defaults = (options) => { options = options || {}; return options.name; };
exports.catches = (item) => { try { return item.name; } catch { return ''; } };
exports.sometimes = (item, isWanted) => (isWanted ? item.name : '');
exports.coerces = (version) => version + '';`,
  });
  t.match(softtype(cwd, ['instrument', '--boundary']).stderr, 'No argument checks: in 8 public functions');
});

t.test('a project for older engines is told so', async (t) => {
  const noticeFor = (manifest) =>
    softtype(scratch(t, { 'package.json': manifest, 'index.js': 'exports.f = function (a) { return a.b; };' }), [
      'instrument',
      '--boundary',
    ]).stderr;
  t.match(noticeFor({ engines: { node: '>=0.10' } }), /needs ES2020.*allow Node >=0\.10[^]*1 argument check/);
  t.match(noticeFor({}), 'written in ES5');
  t.notMatch(noticeFor({ engines: { node: '^18 || >=20' } }), 'ES2020');
});
