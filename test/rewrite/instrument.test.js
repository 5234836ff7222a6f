// The rewriter of `instrument`, on analyses in which every site needs a check.
import fs from 'node:fs';
import { SourceMap } from 'node:module';
import path from 'node:path';
import vm from 'node:vm';
import t from 'tap';
import { parseSource } from '../../dist/analyzer/project/source/parse.js';
import { instrument } from '../../dist/reporters/instrument/instrument.js';
import { readProfile } from '../../dist/reporters/run/profile/format.js';
import { fixtureNames, withFixture } from '../oracle/fixtures.js';
import { runProject, runScript } from '../oracle/run.js';
import { scratch } from '../support/scratch.js';
import { filesIn, sourceFile, unprovenAnalysis } from './made-analysis.js';

const checked = (text, options = {}, fields = {}) =>
  instrument(unprovenAnalysis([sourceFile('main.js', text, fields)], options), options)[0];
const messageOf = (code, options) =>
  runScript(
    checked(`try {\n${code}\n} catch (error) { console.log(error.name, error.message); }`, options).output.text,
    // The runtime knows a class by its text.
    { keepsText: true },
  );

t.test('programs behave as before', async (t) => {
  const modes = [{}, { rare: true, profile: true }, { rare: true, onFail: 'log' }];
  for (const name of fixtureNames(['checks', 'traps'])) {
    withFixture(name, ({ folder, entry }) => {
      const files = filesIn(folder);
      const before = runProject(folder, entry);
      for (const options of name.startsWith('checks') ? modes : modes.slice(0, 1)) {
        for (const { output } of instrument(unprovenAnalysis(files, options), options)) {
          fs.writeFileSync(path.join(folder, output.name), output.text);
        }
        const { stdout, status, stderr } = runProject(folder, entry);
        t.equal(`${stdout}${status}`, `${before.stdout}0`, `${name} ${JSON.stringify(options)}`, { stderr });
      }
    });
  }
});

t.test('a failure says where, what was expected and what came', async (t) => {
  for (const [code, expected] of [
    [
      'const a = null; a.b;',
      /^TypeError main\.js:2:17: check 1 expected a to be neither null nor undefined, but it is null\.$/,
    ],
    ['({ b: 5 }).b();', /2:1: .* to be a function, but it is the number 5/],
    ['({})?.b.c;', /2:1: .*\?\.b to be neither null nor undefined, but it is undefined/],
    ['new Math.max();', /2:5: .*Math\.max to be a constructor, but it is a function/],
    ['[...{}];', /2:5: .* to be iterable, but it is an object/],
    ['(({ a }) => a)(null);', /2:3: .*\{ a \} to be neither/],
    ['const [[a]] = [];', /2:8: .* to be iterable, but it is undefined/],
    ['for (const [a] of [1]);', /2:12: .* to be iterable, but it is the number 1/],
    ["0 in 'text';", /2:6: .* to be an object, but it is the string "text"/],
    ['0 instanceof [];', /2:14: .* to be a class or a function, but it is an array/],
    ['class A { #a; static { A.#a = 1; } }', /2:26: .*#a to be a member of the object/],
  ]) {
    t.match(messageOf(code), expected, code);
  }
  for (const [code, expected] of [
    ['nowhere;', /^ReferenceError main\.js:2:1: .*nowhere to be declared/],
    ['a; let a;', /^ReferenceError main\.js:2:1: .*a to be initialized/],
    ['const a = 1; a++;', /^TypeError main\.js:2:14: .*a to be a variable/],
    ['1n + 1;', /^TypeError main\.js:2:1: .*not to mix a BigInt/],
    ['Map.x = class {}; Map.x();', /^TypeError main\.js:2:19: .*callable without new/],
    ['new Array(1.5);', /^RangeError main\.js:2:11: .*valid argument, but it is the number 1\.5/],
  ]) {
    t.match(messageOf(code, { rare: true }), expected, code);
  }
});

t.test('the message has the suspected origin, and text from the source stays text', async (t) => {
  const analysis = unprovenAnalysis([
    sourceFile('$$a"</script>.js', "try { null.x } catch (e) { console['log'](e.message) }"),
  ]);
  const step = { file: 'lib.js', line: 3, column: 4, message: 'find() gives "null" `${0}` $$t' };
  const { text } = instrument({ ...analysis, routesTo: () => [{ trace: [step] }] })[0].output;
  t.match(runScript(text), '$$a"</script>.js:1:7');
  t.match(runScript(text), `Suspected origin: lib.js:3:4 (${step.message})`);
  t.notMatch(text, '</script>');
});

t.test('--silent checks what JavaScript lets pass', async (t) => {
  for (const code of ['let a; a * 2;', 'let a; a++;', 'const o = {}; o.n -= 1;', 'let a; `${a}`;']) {
    t.equal(messageOf(code), '');
    t.match(messageOf(code, { silent: true }), /^TypeError main\.js:2:\d+: .* to be defined for/, code);
  }
  t.equal(messageOf('const o = { n: 3 }; o.n -= 1; console.log(o.n * 2);', { silent: true }), '4');
});

t.test('--on-fail log reports a site once, and goes on', async (t) => {
  const output = messageOf('for (const a of [void 0, void 0]) console.log(a * 2);', { silent: true, onFail: 'log' });
  t.match(output, /^main\.js:2:47: .*\nNaN\nNaN$/);
});

t.test('a profile counts runs and failures, and confirms findings', async (t) => {
  const cwd = scratch(t, {
    'main.js': checked("for (const a of ['', null]) a.length;", { profile: true }).output.text,
  });
  t.equal(runProject(cwd, 'main.js').status, 1);
  const file = path.join(cwd, 'softtype-profile.json');
  t.match(JSON.parse(fs.readFileSync(file, 'utf8')), {
    version: 1,
    checks: [
      { file: 'main.js', range: [28, 29], line: 1, column: 29, kind: 'property', ran: 2, failed: 1 },
      { ran: 1, failed: 0 },
    ],
  });
  t.match(readProfile(file).checks, [{ range: [28, 29], failed: 1 }]);
  fs.writeFileSync(file, '{ "version": 1, "checks": [7] }');
  t.throws(() => readProfile(file), /is not a softtype profile/);
});

t.test('only sites that are neither safe nor dead get a check', async (t) => {
  const analysis = unprovenAnalysis([sourceFile('main.js', 'a.x; b.x; c.x;')]);
  const sites = analysis.sites.map((site, index) => ({ ...site, verdict: ['safe', 'dead', 'contract'][index] }));
  t.match(instrument({ ...analysis, sites })[0].output.text, /a\.x; b\.x; \(c \?\? /);
  t.equal(instrument({ ...analysis, sites: sites.slice(0, 2) })[0].output.text, 'a.x; b.x; c.x;');
});

t.test('imports and exports keep the form by which tools find them', async (t) => {
  const code = "exports.a = require('a'); module.exports = {};";
  t.equal(checked(code).output.text, code);
});

t.test('a second run changes nothing', async (t) => {
  const { text } = checked('a.b();').output;
  t.equal(checked(text).output.text, text);
});

t.test('the first line, line ends and line numbers stay, and the map leads back', async (t) => {
  const { output, sourceMap } = checked("#!/usr/bin/env node\r\n'use strict';\r\na.b(target);\r\n");
  t.match(output.text, /^#!\/usr\/bin\/env node\r\n'use strict';\r\n/);
  t.notMatch(output.text, /[^\r]\n/);
  const column = output.text.split('\r\n')[2].indexOf('target');
  t.has(new SourceMap(JSON.parse(sourceMap.text)).findEntry(2, column), { originalLine: 2, originalColumn: 4 });
});

t.test('scripts that share their globals do not share their checks', async (t) => {
  const files = ['function one(a) { return a.x; }', '\nfunction two(b) { return b.y; }'].map((text, index) =>
    sourceFile(`${index}.js`, text, { format: 'script' }),
  );
  const context = vm.createContext();
  for (const { output } of instrument(unprovenAnalysis(files))) vm.runInContext(output.text, context);
  t.throws(() => context.one(), { message: /^0\.js:1:26/ });
  t.throws(() => context.two(), { message: /^1\.js:2:26/ });
});

t.test('JSX keeps its text, and still parses', async (t) => {
  const { text } = checked('const view = <ui.Box title={a.b} {...a.c()}>\n  a.b {a.d}\n</ui.Box>;').output;
  t.match(text, /<ui\.Box title=\{\(a \?\? .*>\n {2}a\.b \{\(a \?\? /);
  t.ok(parseSource(sourceFile('main.jsx', text)));
});
