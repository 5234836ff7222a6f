// What makes a finding and what a risk, and the user's say over both.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { analyze } from '../dist/analyzer/index.js';
import { scratch, softtype } from './support/scratch.js';

/** Each line says what is reported on it: `//! finding RULE` or `//! risk`. A line marked `//! none` has not even a risk. */
function holds(name, main, others = {}) {
  t.test(name, async (t) => {
    const { findings, risks } = analyze({
      cwd: scratch(t, { 'main.js': main, ...others }),
      env: 'node',
      paths: ['main.js'],
    });
    const linesOf = (list) =>
      list.flatMap((one) => [one, ...one.related]).flatMap(({ file, line }) => (file === 'main.js' ? line : []));
    const marks = main.split('\n').map((text) => text.match(/\/\/! (\w+) ?([\w-]*)/) ?? []);
    const marked = (kind) => marks.flatMap(([, said], index) => (said === kind ? index + 1 : []));
    t.same(
      findings
        .filter(({ file }) => file === 'main.js')
        .map(({ line, rule }) => `${line} ${rule}`)
        .sort(),
      marked('finding')
        .map((line) => `${line} ${marks[line - 1][2]}`)
        .sort(),
    );
    t.same(
      marked('risk').filter((line) => !linesOf(risks).includes(line)),
      [],
      'risks that are missing',
    );
    t.same(
      marked('none').filter((line) => linesOf(risks).includes(line)),
      [],
      'risks that should not be',
    );
  });
}

holds(
  'a test says that a value can be missing',
  `exports.a = (user) => (user ? 'hello' : user.id); //! finding nullish-access
  exports.b = (options) => {
    const width = (options && options.width) || 80;
    return options.prefix + width; //! finding nullish-access
  };
  exports.c = (node) => {
    const kind = node.kind; //! risk
    return node ? kind : 0;
  };
  exports.d = (text) => {
    if (!text) console.log('empty');
    return text.length;
  };
  exports.isTagged = (value) => typeof value === 'object' && value.tagged; //! finding nullish-access
  exports.isBoxed = (value) => typeof value === 'object' && value !== null && value.boxed; //! none
  exports.e = (list) => {
    require('assert')(list);
    const isThere = list && list.ready;
    return isThere ? list.items : []; //! none
  };`,
);

holds(
  'values that go together',
  `const fs = require('fs');
  exports.a = (file, done) => fs.readFile(file, 'utf8', (error, text) => {
    if (error) done(error);
    done(null, text.trim()); //! finding nullish-access
  });
  exports.b = (file, done) => fs.readFile(file, 'utf8', (error, text) => {
    if (error) return done(error);
    done(null, text.trim()); //! none
  });
  const seen = new Map();
  exports.c = (key) => (seen.has(key) ? seen.get(key).count : 0); //! none
  exports.d = (key) => {
    if (!seen.has(key)) seen.set(key, { count: 0 });
    return seen.get(key).count; //! none
  };
  exports.e = (key) => seen.get(key).count; //! risk
  const unit = (text) => text.slice(-1); //! none
  exports.f = (box) => box?.size?.text && unit(box?.size?.text);
  exports.g = () => 'v12'.match(/\\d+/)[0];`,
);

holds(
  'an unrelated test hides nothing',
  `const { priceOf } = require('./store.js');
  const cents = (price) => price.cents; //! finding nullish-access
  if (process.argv.length > 2) console.log(cents(priceOf(process.argv[2])));`,
  { 'store.js': 'exports.priceOf = (code) => (code ? { cents: 1 } : null);' },
);

holds(
  'data from outside, lookups and state',
  `const path = require('path');
  exports.a = (request) => request.headers['content-type'].split(';'); //! finding nullish-access
  exports.b = () => path.join(process.env.APP_HOME, 'a'); //! risk
  exports.c = (call) => call.args[0].type; //! risk
  exports.d = (call) => call.args.length > 0 && call.args[0].type; //! none
  exports.e = (text) => /^(\\d+)(px)?$/.exec(text)?.[2].length; //! finding nullish-access
  exports.Sink = class {
    chunks = [];
    write(chunk) { this.chunks.push(chunk); } //! risk
    end() { this.chunks = null; }
  };`,
);

holds(
  'names that are not there',
  `const notes = require('./notes.js');
  exports.a = () => [notes.destroy]; //! finding missing-property
  exports.b = () => require('fs').promises.exists('a'); //! finding missing-property
  exports.c = () => require('fs').futureCall && 1;
  exports.d = function (options) {
    this.hasTimeout = options.timeout !== undefined;
    this.timeout = options.timeuot; //! finding missing-property
  };
  exports.e = (page) => page.width != null && width; //! finding undeclared-name
  exports.f = (topics) => typeof topic === 'string' || topics; //! finding undeclared-name
  const send = (address, body, done) => done(address, body);
  exports.g = (address, done) => send(address, done); //! finding missing-argument`,
  { 'notes.js': 'exports.remove = () => {};' },
);

holds(
  'what code that is not seen may add',
  `function Child() {}
  require('not-installed').inherits(Child, Object);
  Child.prototype.run = function () { return this.inherited(); };
  exports.a = () => new Child().run();
  require('not-installed').mixin(global, { task() {} });
  exports.c = () => task('done'.green);
  exports.Queue = class {
    waiting = new Set();
    isFull() { return this.waiting.length >= 3; } //! finding missing-property
  };
  exports.b = (value, names) => {
    for (const name of names) value = value[name]; //! finding nullish-access
    return value;
  };`,
);

holds('a compiled module may export anything', "import shape from './shape.js';\nshape();", {
  'shape.js': "import 'node:fs';\nmodule.exports = () => {};",
});

holds(
  'the wrong this',
  `exports.Log = class {
    lines = [];
    addAll(texts) {
      texts.forEach(function (text) {
        console.log(text, this.lines); //! finding wrong-this
      });
      texts.forEach(function (text) {
        this.lines.push(text);
      }, this);
    }
  };`,
);

holds(
  'promises',
  `const count = async () => 3;
  exports.a = () => count() / 10; //! finding missing-await
  exports.b = () => \`\${count()}\`; //! finding missing-await
  exports.c = () => count().total; //! finding missing-await
  exports.d = () => count();
  exports.store = { async empty() {} };
  exports.f = () => require('not-installed')('#list').empty().append('a');
  const logAll = (texts) => { texts.forEach((text) => console.log(text)); };
  exports.g = (texts) => Promise.all([count(), logAll(texts)]);
  exports.e = async () => (await count()) / 10 + (await count().then(String));`,
);

holds(
  'an error hides no later fault',
  `const names = ['a'];
  names.psuh('b'); //! finding missing-property
  names.joyn(); //! finding missing-property
  require('path').join(1); //! finding invalid-argument`,
);

t.test('a program that always throws is not all safe', async (t) => {
  for (const [text, kind] of [
    ['class A { get b() { return 1; } }\nnew A().b = 2;', 'write'],
    ['const a = { b: 1 };\nObject.freeze(a);\na.b = 2;', 'write'],
    ["const a = 'text';\na.b = 2;", 'write'],
    ['process.nextTick(null);', 'argument'],
  ]) {
    const cwd = scratch(t, { 'main.mjs': text });
    t.match(
      analyze({ cwd, env: 'node' }).sites.filter(({ verdict }) => verdict === 'warning' || verdict === 'error'),
      [{ kind }],
      text,
    );
  }
  const cwd = scratch(t, { 'main.mjs': 'Object.freeze({ b: 1 }).b = 2;' });
  t.equal(softtype(cwd, ['instrument', '--out', 'out']).status, 0, 'instrument leaves a write to the language');
});

t.test('a crash is listed before a comment that is out of date', async (t) => {
  const text = '/** @param {string} a */\nfunction f(a) {}\nf(1);\nprocess.argv.find((a) => a).length;';
  const { findings } = analyze({ cwd: scratch(t, { 'a.js': text }), env: 'node' });
  t.same(
    findings.map(({ rule }) => rule),
    ['nullish-access', 'jsdoc-mismatch'],
  );
});

t.test('risks in the reports, with comments and baselines', async (t) => {
  const text =
    'const units = { g: { factor: 1 } };\nexports.a = (call) => call.args[0].type;\nexports.b = (unit) => units[unit].factor;\n';
  const cwd = scratch(t, { 'a.js': text });
  const risksWith = (...flags) => JSON.parse(softtype(cwd, ['check', '--format', 'json', ...flags]).stdout).risks;
  t.match(risksWith(), [{ line: 3, message: 'may lack the key', trace: [{ line: 3 }] }, { line: 2 }]);
  t.match(softtype(cwd, ['check', '--fail-on', 'warning']), {
    status: 0,
    stdout: '2 risks deserve a look: --risks lists them.',
  });
  t.match(softtype(cwd, ['check', '--risks']).stdout, /a\.js:3:\d+: risk: units\[unit\][^]*a\.js:2:\d+: risk: /);
  t.match(softtype(cwd, ['check', '--format', 'html']).stdout, /"risks":\[\{"file":"a\.js"/);
  t.same(risksWith('--baseline', 'known.json', '--update-baseline'), []);
  fs.writeFileSync(
    path.join(cwd, 'a.js'),
    `// softtype-ignore\n${text.replace('factor;', 'factor; // softtype-ignore nullish-access')}`,
  );
  t.match(softtype(cwd, ['check']), {
    stdout: '1 risk deserves',
    stderr: /^(?![^]*a\.js:4)[^]*a\.js:1: softtype-ignore silences nothing/,
  });
});
