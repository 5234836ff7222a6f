// Stated conditions: what is proved, what is refuted, and what the inserted checks do.
import t from 'tap';
import { analyze } from '../../dist/analyzer/index.js';
import { instrument } from '../../dist/reporters/instrument/instrument.js';
import { writeOutputs } from '../../dist/reporters/rewrite/output.js';
import { runProject } from '../oracle/run.js';
import { scratch } from '../support/scratch.js';

const UNKNOWN = "const x = JSON.parse(process.argv[2] ?? '-1'), y = Number(x);";

function analysed(t, text) {
  const cwd = scratch(t, { 'a.js': `${UNKNOWN}\n${text}` });
  return { cwd, analysis: analyze({ cwd, paths: ['a.js'], env: 'node' }) };
}

function verdictOn(t, text) {
  const { findings, conditionChecks } = analysed(t, text).analysis;
  const finding = findings.find(({ rule }) => rule.endsWith('-condition'));
  if (finding) return finding.rule === 'invalid-condition' ? finding.message : finding.severity;
  return conditionChecks.length > 0 ? 'checked' : 'proved';
}

function run(t, text, options) {
  const { cwd, analysis } = analysed(t, text);
  writeOutputs(
    instrument(analysis, options).map(({ output }) => output),
    { cwd },
  );
  return runProject(cwd, 'a.js');
}

t.test('each call of a function gets its own verdict', async (t) => {
  const text =
    '/** @pre n >= 0 */\nfunction fact(n) { return n > 1 ? n * fact(n - 1) : 1; }\nfact(3);\nif (x > 5) fact(-3);\nfact(y);';
  const { findings, conditionChecks } = analysed(t, text).analysis;
  t.match(findings, [{ line: 5, severity: 'error', message: 'fact(-3) breaks @pre n >= 0 of fact' }]);
  t.same(
    conditionChecks.map(({ line }) => line),
    [5, 6],
  );
  t.match(run(t, text), {
    status: 1,
    stderr: 'a.js:6:1: check 2 expected @pre n >= 0 of fact, but it is false for the number -1.',
  });
});

t.test('preconditions', async (t) => {
  for (const [condition, use, expected] of [
    ['a >= 0', 'if (y >= 0) f(y)', 'proved'],
    ['a >= 0', 'if (!(y < 0)) f(y)', 'checked'],
    ['a > 0', 'if (y >= 0) f(y)', 'checked'],
    ['a > 0 && a <= 9', 'if (y > 0 && y <= 9) f(y)', 'proved'],
    ['a > 0', 'if (y >= 2) f(y - 1)', 'proved'],
    ['a >= 0', 'if (y >= 0) f(y - y)', 'checked'],
    ['a >= 0', 'if (y >= 0) f(y * 0)', 'checked'],
    ['a >= 0', 'for (let i = 0; i < y; i++) f(i)', 'proved'],
    ['a < 5', 'for (let i = 0; i < 5; ) f(++i)', 'checked'],
    ['a >= 0', 'f(NaN)', 'error'],
    ['a >= 0', 'f(-0.5)', 'error'],
    ['a >= 0', 'f()', 'error'],
    ['a >= 0', '[1, 2].forEach(f)', 'proved'],
    ['a >= 0', 'module.exports = f; f(1)', 'checked'],
    ['a >= 0', 'module.exports = f; f(-1)', 'error'],
    ['a !== null', 'const g = (v) => f(v); g(1); g(null)', 'warning'],
    ['a === a', 'f(y)', 'checked'],
    ['1 / a > 0', 'f(-0)', 'checked'],
    ['a % 2 === 0', 'f(4)', 'proved'],
    ['a % 2 === 0', 'f(3)', 'error'],
    ['a <= b', 'f(1)', 'proved'],
    ['a < LIMIT', 'f(10)', 'error'],
    ['Number.isInteger(a)', 'f(2)', 'proved'],
    ['Number.isInteger(a)', 'f(2.5)', 'error'],
    ["typeof a === 'string' && a.length > 1", "f('ab')", 'proved'],
    ['a.length > 0', 'f([1])', 'proved'],
    ['a.length > 0', 'const list = [1]; list.pop(); f(list)', 'checked'],
    ['a.length < 2', 'const list = [1]; list[1] = 2; f(list)', 'checked'],
    ['a.length > 0', 'const list = [1]; list.length = 0; f(list)', 'checked'],
    ['a.size > 0', 'f({ size: 1 })', 'proved'],
    ['a.size > 0', 'const box = { size: 1 }; box.size = y; f(box)', 'checked'],
    ['a.size > 0', 'const box = {}; f(box); box.size = 1', 'checked'],
    ['a.every((item) => isSmall(item))', 'f([1])', 'checked'],
    ['a >=', '', /does not parse/],
    ['a is positive', '', /does not parse/],
    ['a = 1', '', /is not pure: a = 1/],
    ['count(a)', '', /is not pure/],
    ['a.every(count)', '', /is not pure/],
    ['Math.random() < a', '', /is not pure/],
    ['m > 0', '', /uses m, which nothing declares/],
    ['this.#m > 0', '', /uses #m/],
    ['local > 0', '', /is a local variable/],
  ]) {
    const helpers = 'const LIMIT = 10; let calls = 0; const isSmall = (v) => v < LIMIT, count = () => ++calls;';
    const text = `${helpers}\n/** @pre ${condition} */\nfunction f(a, b = 5) { const local = 1; }\n${use};`;
    t.match(verdictOn(t, text), expected, `${condition} for ${use}`);
  }
});

t.test('postconditions and invariants', async (t) => {
  const account = (change) =>
    `/** @invariant this.#sum >= 0 */\nclass Account { #sum = 0; add(n) { ${change}; } }\nnew Account().add(2);`;
  for (const [text, expected] of [
    ['/** @post result !== null */\nconst f = () => ({}); f();', 'proved'],
    ['/** @post result !== null */\nfunction f() { if (x) return null; return 1; } f();', 'error'],
    ['/** @post result >= 0 */\nfunction f(n) { return n; } f(y);', 'checked'],
    ['/** @post result !== null */\nasync function f() { return Promise.resolve(null); } f();', 'checked'],
    [account('this.#sum += n'), 'proved'],
    [account('this.#sum -= n'), 'checked'],
    ['/** @invariant this.n > 0 */\nclass A { constructor(n) { this.n = n; } } new A(0);', 'error'],
    ['/** @invariant this.n > 0 */\nclass A { constructor() { if (x) this.n = 1; } } new A();', 'checked'],
    ['/** @invariant true */\nfunction f() {}', /does not stand before a class/],
  ])
    t.match(verdictOn(t, text), expected, text);
});

t.test('the inserted checks fail where a condition does, and change nothing else', async (t) => {
  const text = `/**
 * @pre $$n !== 0 // why
 *   && step > 0
 * @post result > $$n
 */
function next($$n, step) { 'use strict'
  $$n += step
  if ($$n > 9) return
  try { return(0, $$n) } finally { if ($$n === 5) return -5 }
}
/** @post result > 0 */
const later = async (n) => (Promise.resolve(n));
/** @invariant this.isValid() */
class Count { isValid() { return this.n >= 0 } n = y + 1
  dip() { try { this.n--; return this } finally { this.n++ } }
  drop() {this.n--} }
/** @pre b > 0 @pre rest.length < 2 */
function pick(a, b, ...rest) {return this?.tag ?? b}
const tools = { tag: 't', pick };
console.log(next(y, 1), next(y + 5, 1), tools.pick((1), y + 2,), tools?.pick(...[1, y]), new Count().dip().n);
new Count().drop();
later(y).then(console.log);`;
  const { status, stdout, stderr } = run(t, text, { onFail: 'log', profile: true });
  t.same({ status, stdout }, { status: 0, stdout: '0 -5 t t 0\n-1\n' });
  t.same(
    stderr
      .replace(/: check \d+ expected/g, '')
      .trim()
      .split('\n'),
    [
      'a.js:7:1 @post result > $$n of next, but it is false when result is the number -5, and $$n is the number 4.',
      'a.js:21:66 @pre b > 0 of pick, but it is false for the number 1, the number -1.',
      'a.js:17:3 @invariant this.isValid() of Count, but it is false.',
      'a.js:13:15 @post result > 0 of later, but it is false when result is the number -1.',
    ],
  );
});
