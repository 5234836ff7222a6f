import { spawnSync } from 'node:child_process';
import path from 'node:path';
import t from 'tap';
import { generateProgram } from './fuzz/generate.js';
import { shrink } from './fuzz/shrink.js';
import { trial } from './fuzz/trial.js';
import { plainEnvironment, ROOT, scratch } from './support/scratch.js';

function trials(t, count, stage) {
  const folder = scratch(t);
  const results = Array.from({ length: count }, (_, index) =>
    trial(generateProgram(index + 1), folder, { stages: [stage] }),
  );
  const faults = results.flatMap(
    (result, index) => result?.faults.map(({ kind }) => `seed ${index + 1}: ${kind}`) ?? [],
  );
  t.same(faults, [], 'no fault; `npm run fuzz -- --from SEED --count 1` shrinks one');
  t.ok(results.filter(Boolean).length >= 0.95 * count, 'nearly every program can be judged by its run');
  return results.filter(Boolean);
}

t.test('a seed always gives the same program', async (t) => {
  t.equal(generateProgram(7), generateProgram(7));
  t.not(generateProgram(7), generateProgram(8));
});

t.test('shrinking keeps only what the fault needs', async (t) => {
  const program = 'let a = 1;\nif (a) { try { f(a, needle + 2); } finally { g(); } }\nh();\n';
  t.equal(shrink(program, (text) => text.includes('needle')).trim(), 'needle;');
});

t.test('random programs behave as before under the rewriters', async (t) => void trials(t, 100, 'rewriters'));

t.test('runs of random programs contradict no proof', async (t) => {
  const results = trials(t, 300, 'engine');
  const sum = (field) => results.reduce((total, result) => total + result[field], 0);
  t.ok(sum('safe') > 0.5 * sum('passed'), 'most sites are proved, so that there is something to contradict');
});

t.test('a checkout of test262 is drawn from, with its harness, and held against the proofs', async (t) => {
  const test = (matter, body) => `/*---\n${matter}\n---*/\n${body}\n`;
  const checkout = t.testdir({
    harness: {
      'assert.js': 'function assert(fact) { if (!fact) throw new Error(); }',
      'sta.js': '',
      'two.js': 'var two = 2;',
    },
    test: {
      language: {
        'passes.js': test(
          'includes:\n  - two.js\nflags: [onlyStrict]',
          'assert((function () { return !this && two; })());',
        ),
        'fails.js': test('', 'assert(false);'),
        'module.js': test('flags: [module]', 'export {};'),
      },
      // This one breaks an assumption of the proofs.
      'built-ins': {
        'wrong.js': test('', `(0, eval)('Math.abs = () => null'); try { Math.abs(1).toFixed(); } catch {}`),
      },
    },
  });
  const options = ['--test262', checkout, '--out', path.join(checkout, 'out')];
  const { stdout, status } = spawnSync(process.execPath, [path.join(ROOT, 'test/fuzz/main.js'), ...options], {
    encoding: 'utf8',
    env: plainEnvironment(),
  });
  t.match(
    stdout,
    /^built-ins\/wrong\.js: .* is safe, but failed\n2 tests passed and 1 failed\. 1 contradicted a claim/,
  );
  t.equal(status, 1);
});

// These leave rejected promises without handlers, which would fail a test in this process.
t.test('runs of programs that keep to no kinds contradict no proof', async (t) => {
  const options = ['--style', 'free', '--stage', 'engine', '--count', '200', '--keep', '0'];
  const { stdout } = spawnSync(process.execPath, [path.join(ROOT, 'test/fuzz/main.js'), ...options], {
    encoding: 'utf8',
    env: plainEnvironment(),
  });
  t.match(stdout, /^(?:19\d|200) of 200 programs ran, and 0 showed a fault\.\n9\d\.\d% of the \d+ sites/);
});
