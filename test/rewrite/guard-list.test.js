// What `guards` lists and keeps, with the real analysis.
import t from 'tap';
import { analyze } from '../../dist/analyzer/index.js';
import { renderGuards } from '../../dist/reporters/guards/list.js';
import { removeGuards } from '../../dist/reporters/guards/remove.js';
import { scratch } from '../support/scratch.js';

const analysisOf = (t, text, options) => analyze({ cwd: scratch(t, { 'a.js': text }), env: 'node', ...options });

t.test('an operand that is there for its value or its effect is no test', async (t) => {
  const text = `exports.f = (a, b) => { b && console.log(1); const c = a || {}; return (b || []).length + c.x; };
!function () {}();`;
  t.equal(renderGuards(analysisOf(t, text), undefined, {}), 'No test always goes one way.\n');
});

t.test('each reason names the cause', async (t) => {
  const text = `function f(n, any, list) {
  if (Infinity === n || list.length < 0) return;
  if (any) return any ? 1 : 2;
}
f(3, JSON.parse(process.argv[2]), process.argv.slice(2));`;
  t.match(
    analysisOf(t, text)
      .guards.map(({ reason }) => reason)
      .join('\n'),
    /n is always 3\n(?:.*\n)?list.length is always a number that is not negative\nany is never falsy after the code before it/,
  );
});

t.test('a likely bug and a probe of the engine stay', async (t) => {
  const text = `const allowed = async (name) => name === 'root';
if (allowed(process.argv[2])) console.log('granted'); else console.log('denied');
if ('İ'.toLowerCase() === 'i') console.log('old tables');`;
  const analysis = analysisOf(t, text);
  t.equal(removeGuards(analysis)[0].output.text, text);
  t.match(renderGuards(analysis, undefined, {}), /^Likely bugs.*\n {2}a\.js:2:5 .*await/);
});

t.test('the list says how many more would go in a closed world', async (t) => {
  const text = "exports.f = (n) => (typeof n === 'number' ? n : 0);\nexports.f(1);";
  t.match(
    renderGuards(analysisOf(t, text), analysisOf(t, text, { closed: true }), {}),
    '1 more would go with --closed',
  );
});

t.test('an option that no caller sets is no likely bug', async (t) => {
  const text = `function limit(opts) { return typeof opts.maxLength === 'number' ? opts.maxLength : opts.size; }
console.log(limit({ size: process.argv.length }));`;
  t.match(removeGuards(analysisOf(t, text))[0].output.text, '{ return opts.size; }');
});
