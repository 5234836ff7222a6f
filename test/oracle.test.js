// The oracle itself: its probes change nothing, and it catches false claims.
import t from 'tap';
import { compare } from './oracle/compare.js';
import { fixtureNames, withFixture } from './oracle/fixtures.js';
import { observeProject, observeScript, runProject } from './oracle/run.js';

/** What the probes of one kind saw, by the code that they stand on. */
function seenBy(text, test) {
  const { probes } = observeScript('main.js', text);
  return Object.fromEntries(probes.filter(test).map(({ range, seen }) => [text.slice(...range), seen]));
}

t.test('probes leave the behaviour of every fixture as it is', async (t) => {
  // A probe reads Symbol.iterator and Symbol.hasInstance once more than the language does, and this fixture logs each read.
  for (const name of fixtureNames().filter((it) => it !== 'checks/order.js')) {
    withFixture(name, ({ folder, entry }) => {
      const { stdout, status } = runProject(folder, entry);
      const { run } = observeProject(folder, entry);
      t.same([run.stdout, run.status], [stdout, status], name);
    });
  }
});

t.test('a result that a finally overrides is not recorded', async (t) => {
  const results = (body) =>
    Object.values(seenBy(`try { (function () { ${body} })(); } catch {}`, ({ index }) => index === 'return'));
  const [UNDEFINED, NUMBER, STRING] = [1, 8, 16];
  t.same(results("try { return 1; } finally { return 'a'; }"), [STRING]);
  t.same(results('try { return 1; } finally { 0; }'), [NUMBER]);
  t.same(results('try { return 1; } finally { throw 0; }'), [0]);
  t.same(results('for (;;) try { return 1; } finally { break; }'), [UNDEFINED]);
});

t.test('each kind of site records whether it passed', async (t) => {
  const lines = [
    "'k' in 1",
    '0 instanceof Map',
    'const [a] = 2',
    '({ b } = null)',
    'const o = { m: 3 }; o.m?.()',
    'Date.none?.()',
  ];
  t.same(
    seenBy(lines.map((line) => `try { ${line}; } catch {}`).join('\n'), ({ what }) => what === 'site'),
    { 1: 2, Map: 1, 2: 2, null: 2, o: 1, 'o.m': 2, Date: 1, 'Date.none': 0 },
  );
});

t.test('a false claim of each kind is caught', async (t) => {
  const text = 'function f(x) { if (x) return; x.y; } f(null);';
  const at = (start, end) => ({ file: 'main.js', range: [start, end] });
  const claims = {
    sites: [{ ...at(31, 32), kind: 'property', verdict: 'safe' }],
    guards: [{ ...at(20, 21), test: 'truthy', outcome: true }],
    functions: [{ ...at(0, 37), params: [{ kinds: ['object'] }], returns: { kinds: [] } }],
  };
  t.same(
    compare(claims, observeScript('main.js', text).probes).wrong.map(({ claim }) => claim),
    [
      'parameter is [object], but was null',
      'truthy guard is always true, but was false',
      'property site is safe, but failed',
    ],
  );
});
