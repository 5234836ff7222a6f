// `guards` and `instrument` with the real analysis.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { analyze } from '../../dist/analyzer/index.js';
import { removeGuards } from '../../dist/reporters/guards/remove.js';
import { instrument } from '../../dist/reporters/instrument/instrument.js';
import { writeOutputs } from '../../dist/reporters/rewrite/output.js';
import { fixtureNames, withFixture } from '../oracle/fixtures.js';
import { runProject } from '../oracle/run.js';
import { scratch, softtype } from '../support/scratch.js';

// Every fixture is analysed and run several times.
const LIBRARY = `function inner(n) {
  if (typeof n !== 'number') throw new TypeError('inner');
  return n * 2;
}
function outer(n) {
  if (typeof n !== 'number') throw new TypeError('outer');
  return inner(n);
}
module.exports = outer;
console.log(outer(2));
`;
const FAULTY = 'const size = (list) => list.length;\nconsole.log(size([1])); size(null);\n';

for (const [command, rewrite] of Object.entries({ guards: removeGuards, instrument })) {
  t.test(`fixtures behave as before after ${command}, and a second run changes nothing`, async (t) => {
    for (const name of fixtureNames()) {
      withFixture(name, ({ folder, entry, options }) => {
        const write = () =>
          writeOutputs(
            rewrite(analyze(options)).map(({ output }) => output),
            { cwd: folder },
          );
        const before = runProject(folder, entry).stdout;
        if (write().length === 0) return;
        const { stdout, status } = runProject(folder, entry);
        t.same({ stdout, status, rewritten: write() }, { stdout: before, status: 0, rewritten: [] }, name);
      });
    }
  });
}

t.test('guards lists, shows and removes', async (t) => {
  const cwd = scratch(t, { 'a.js': LIBRARY });
  const read = () => fs.readFileSync(path.join(cwd, 'a.js'), 'utf8');
  t.match(softtype(cwd, ['guards']), {
    status: 0,
    stdout: /^Redundant \(1\)\n {2}a\.js:2:7 [^]*--closed.*\n {2}a\.js:6:7 /,
  });
  t.match(softtype(cwd, ['guards', '--diff']).stdout, /^-.*'inner'/m);
  t.equal(read(), LIBRARY);
  t.match(softtype(cwd, ['guards', '--diff', '--write']), { status: 2, stderr: 'cannot be used with' });
  softtype(cwd, ['guards', '--write']);
  t.equal(read(), LIBRARY.replace(/.*'inner'.*\n/, ''));
  softtype(cwd, ['guards', '--closed', '--write']);
  t.notMatch(read(), 'typeof');
});

t.test('an instrumented copy locates its failure, and its profile confirms the finding', async (t) => {
  const cwd = scratch(t, { 'a.js': FAULTY, 'package.json': { type: 'module' } });
  const out = scratch(t);
  t.match(softtype(cwd, ['instrument']), { status: 0, stdout: 'a.js: 1 check\n', stderr: 'Nothing was written' });
  t.equal(softtype(cwd, ['instrument', '--profile', '--out', out]).status, 0);
  t.same(fs.readdirSync(out).sort(), ['a.js', 'a.js.softtype.map', 'package.json']);
  t.match(runProject(out, 'a.js'), {
    status: 1,
    stdout: '1\n',
    stderr: /TypeError: a\.js:1:24: .* it is null\. Suspected origin: a\.js:2/,
  });
  t.match(
    softtype(cwd, ['check', '--profile', path.join(out, 'softtype-profile.json')]).stdout,
    'confirmed: failed 1 time',
  );
  t.match(softtype(cwd, ['check', '--profile', 'none.json']), { status: 2, stderr: 'none.json' });
});

t.test('the calls of an assertion helper go where they always pass, and the helper stays', async (t) => {
  const lines = [
    "const assert = require('node:assert'), { checkText } = require('./checks.js');",
    "function must(ok) { if (ok) return; throw new Error('no'); }",
    'function logged(ok) { console.log(ok); if (Math.random() > 1) throw 1; }',
    'function use(text, box) {',
    '  checkText(text); // goes',
    '  assert(box); // goes',
    '  must(text !== null); // goes',
    '  checkText(JSON.parse(text));',
    '  checkText(process.title);',
    '  logged(box);',
    '}',
    "use(JSON.stringify('a') + '', {});",
  ];
  const checks =
    "exports.checkText = (value) => { if (typeof value !== 'string') throw new TypeError(`got ${value}`); };";
  const cwd = scratch(t, { 'a.js': lines.join('\n'), 'checks.js': checks });
  t.match(
    softtype(cwd, ['guards', 'a.js']).stdout,
    /^Redundant \(\d\)\n {2}a\.js:5:3 {2}checkText\(text\) always passes/m,
  );
  const [main, helpers] = removeGuards(analyze({ cwd, paths: ['a.js'], env: 'node' })).map(({ output }) => output.text);
  t.equal(helpers, checks);
  const codeOf = (line) => line.replace('// goes', '').trim();
  t.same(
    lines.filter((line) => !main.includes(codeOf(line))),
    lines.filter((line) => line.endsWith('// goes')),
  );
});
