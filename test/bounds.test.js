// Programs that once made the analysis run without end, and phases that fail.
import t from 'tap';
import { analyze } from '../dist/analyzer/index.js';
import { reportOf } from '../dist/analyzer/report.js';
import { ProjectTypes } from '../dist/analyzer/types/project-types.js';
import { Solutions } from '../dist/analyzer/verdicts/solutions.js';
import { scratch } from './support/scratch.js';

const times = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');

function report(t, files, options = {}) {
  const analysis = analyze({ cwd: scratch(t, files), paths: ['main.js'], env: 'node', ...options });
  return { analysis, ...reportOf(analysis, analysis) };
}

const failuresIn = ({ limits }) =>
  limits.map(({ reason }) => reason).filter((reason) => /internal failure/.test(reason));

/** The analysis runs on this thread, whose stack is small. */
const DEEP = {
  'one method on many objects that a caller holds': `function shared() { return this.size; }
    ${times(300, (n) => `exports.o${n} = { size: ${n}, shared, next: require('missing') || exports.o${n - 1} };`)}`,
  'a long chain of calls': `${times(2000, (n) => `function f${n}(x) { return f${n + 1}(x); }`)}
    function f2000(x) { return x; } exports.first = f0;`,
  'a long chain of objects': `const o0 = {}; ${times(2000, (n) => `const o${n + 1} = { inner: o${n} };`)}
    exports.last = () => o2000; JSON.stringify(o2000);`,
  'a long chain of prototypes': `const p0 = { name: 'a' }; ${times(1200, (n) => `const p${n + 1} = Object.create(p${n});`)}
    exports.last = () => p1200.name.length + p1200[process.argv[2]]; p1200[0];`,
  'a long chain of variables': `let v0 = null; ${times(2000, (n) => `const v${n + 1} = process.argv[2] ? v${n} : '';`)}
    v2000.length;`,
};

for (const [name, text] of Object.entries(DEEP)) {
  t.test(name, async (t) => {
    const result = report(t, { 'main.js': text });
    t.same(failuresIn(result), []);
    t.equal(result.summary.sites.dead, 0);
  });
}

t.test('a long chain of imports', async (t) => {
  const files = Object.fromEntries(
    Array.from({ length: 600 }, (_, n) => [`m${n}.js`, `module.exports = require('./m${n + 1}.js');`]),
  );
  const result = report(t, {
    ...files,
    'm600.js': "module.exports = 'text';",
    'main.js': "require('./m0.js').trim();",
  });
  t.same(failuresIn(result), []);
  t.same(result.findings, []);
  t.equal(result.summary.sites.dead, 0);
});

const LIBRARY = { 'main.js': 'exports.size = (text) => text.trim().length;\nexports.fail = () => null.x;' };

function breaking(t, owner, name, isAffected = () => true) {
  const original = owner[name];
  owner[name] = function (...args) {
    if (isAffected(...args)) throw new Error('broken on purpose');
    return original.apply(this, args);
  };
  t.teardown(() => (owner[name] = original));
}

t.test('a failure in reading types loses only the signatures', async (t) => {
  const whole = report(t, LIBRARY);
  breaking(t, ProjectTypes.prototype, 'functionAt');
  const messages = [];
  const result = report(t, LIBRARY, { onFailure: (message) => messages.push(message) });
  t.same([result.sites, result.findings], [whole.sites, whole.findings]);
  t.equal(result.functions[0].signature, '(text: unknown) => unknown');
  t.match(messages, [/broken on purpose.*the signatures are unknown/]);
  t.same(failuresIn(result), messages);
  t.notOk(result.analysis.lacksFindings);
});

t.test('a failure in a polite solve keeps the proofs', async (t) => {
  const whole = report(t, LIBRARY).summary.sites;
  breaking(t, Solutions.prototype, 'solve', ({ outside }) => outside === 'polite');
  const result = report(t, LIBRARY);
  t.ok(whole.contract > 0);
  t.match(result.summary.sites, { safe: whole.safe, error: 1, contract: 0 });
  t.match(result.findings, [{ line: 2 }]);
});

t.test('a failure in the proof claims nothing', async (t) => {
  breaking(t, Solutions.prototype, 'solve');
  const result = report(t, LIBRARY);
  t.same([...new Set(result.sites.map(({ verdict }) => verdict))], ['unproven']);
  t.same(result.functions[0].returns.kinds, ['unknown']);
  t.ok(result.analysis.lacksFindings);
});
