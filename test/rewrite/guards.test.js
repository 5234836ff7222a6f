// The rewriter and the listing of `guards`, on texts in which the guards are marked by hand.
import t from 'tap';
import { renderGuards } from '../../dist/reporters/guards/list.js';
import { removeGuards } from '../../dist/reporters/guards/remove.js';
import { markedAnalysis } from './made-analysis.js';

const SAME = undefined;

function cases(name, pairs) {
  t.test(name, async (t) => {
    for (const [marked, expected] of pairs) {
      const analysis = markedAnalysis(marked);
      const [{ output, skipped }] = removeGuards(analysis);
      t.equal(skipped ?? output.text, expected ?? analysis.files[0].text, JSON.stringify(marked));
    }
  });
}

cases('an if gives way to the branch that is taken', [
  ['a();\nif (F«x === null») throw 1;\nb();\n', 'a();\nb();\n'],
  ['function f() {\n  if (F«x === null») {\n    return;\n  }\n\n  b();\n}', 'function f() {\n  b();\n}'],
  ['if (T«x») {\n  a();\n  if (y) {\n    b();\n  }\n} else {\n  c();\n}\n', 'a();\nif (y) {\n  b();\n}\n'],
  ['if (F«x») a();\nelse if (F«y») b();\nelse if (z) c();\n', 'if (z) c();\n'],
  ['if (x) {\n  a();\n} else if (F«y») {\n  b();\n}\n', 'if (x) {\n  a();\n}\n'],
  ['if (x) {\n  a();\n} else if (T«y») {\n  b();\n} else {\n  c();\n}\n', 'if (x) {\n  a();\n} else {\n  b();\n}\n'],
  ['let x;\nif (x) {\n  if (F«y») a();\n}\nb();', 'let x;\nb();'],
  ['if (x) {\n  a();\n} else {\n  if (F«y») b();\n}', 'if (x) {\n  a();\n}'],
  ['for (;;) if (F«x») a();', 'for (;;) {}'],
  ['while (F«x») a();\nb();', 'b();'],
  ['if (a) if (b) c(); else if (F«x») d(); else if (F«y») e(); else {} else f();', 'if (a) { if (b) c(); } else f();'],
  [
    'function f() {\n  if (T«x») return g();\n\n  a();\n  return 2;\n  function g() {}\n}',
    'function f() {\n  return g();\n\n  function g() {}\n}',
  ],
  ['function f() {\r\n\tif (T«x») {\r\n\t\ta();\r\n\t\tb();\r\n\t}\r\n}', 'function f() {\r\n\ta();\r\n\tb();\r\n}'],
]);

cases('expressions', [
  ['if (T«x !== null» && y) a();', 'if (y) a();'],
  ['if (y && T«x !== null») a();', 'if (y) a();'],
  ['z = y && T«x !== null»;', SAME],
  ['if ((F«x == null» || y) && z) a();', 'if (y && z) a();'],
  ['z = (T«x» ? a + b : c) * 2;', 'z = (a + b) * 2;'],
  ['z = V«x» ?? 1; z = V«x»?.a; V«x»?.[0]; V«x.f»?.();', 'z = x; z = x.a; x[0]; x.f();'],
  ["const ok = T«typeof x === 'string'»;", 'const ok = true;'],
  ['x = T«x» || {};\nV«y» ??= 1;\nF«z» && a();\nb();', 'b();'],
  ['const tag = (n) => T«n» ? { id: n } : null;', 'const tag = (n) => ({ id: n });'],
  ['const tag = (n) => (T«n» ? { id: n } : null);', 'const tag = (n) => ({ id: n });'],
  ['T«x» && function () {}();', '(function () {}());'],
  ['function f() { return(T«x» && y) }', 'function f() { return y }'],
  ['f(T«x» ? (a, b) : c);', 'f((a, b));'],
  ['(T«x» ? a.b : c)();', SAME],
  ['const f = T«x» ? () => 1 : null;', SAME],
  ['a(() => { if (T«x») b(() => { if (T«y») c(V«z» ?? 0); }); });', 'a(() => { b(() => { c(z); }); });'],
]);

cases('side effects stay', [
  ['if (T«load() !== null») use();', 'load();\nuse();'],
  ['if (F«(m = next()) === null») stop();', 'm = next();'],
  ['z = T«load()» ? 1 : 2;', SAME],
  ['if (T«risky.a !== null») use();', SAME],
  ['if (T«o.a !== null») use();', 'use();'],
  ['const o = { get a() {} }; if (T«o.a !== null») use();', SAME],
  ['Object.defineProperty(o, key, d); if (T«o.a !== null») use();', SAME],
  ['if (T«isValid(x)») a();', SAME],
  ['var list = Array.isArray || old;\nif (T«list(x)») a();', 'var list = Array.isArray || old;\na();'],
  ['var def = Object.defineProperty; if (T«o.a !== null») use();', SAME],
  ['if (g() && F«x») a();', 'g();'],
  ["const is = (v) => typeof v === 'string';\nif (T«is(x)») a();", "const is = (v) => typeof v === 'string';\na();"],
]);

cases('names stay as they were', [
  ['if (F«x») { var a = 1; function b() {} let c; }\nf(a, b);', 'var a, b;\nf(a, b);'],
  ["'use strict';\nif (F«x») { function b() {} }\nf(b);", "'use strict';\nf(b);"],
  ['let b;\nif (F«x») { function b() {} }\n', 'let b;\n'],
  ['function f(a) { if (T«x») { const a = 1; g(a); } }', 'function f(a) { { const a = 1; g(a); } }'],
  ['function f() { if (T«x») { const a = 1; g(a); } }', 'function f() { const a = 1; g(a); }'],
  ['function f() { if (T«x») return () => a; let a; }', 'function f() { return () => a; let a; }'],
  ['function f() { if (T«x») return a; var a = 1; }', 'function f() { return a; var a; }'],
]);

cases('comments, literals and statement boundaries stay', [
  [
    '// above\nif (/* why */ T«x») { // first\n  a(); // second\n} // after\n',
    '// above\n/* why */\n// first\na(); // second // after\n',
  ],
  ['z = T«x» // yes\n  ? a\n  : b;', '// yes\nz = a;'],
  ['if (T«x») {\n  a(`one\n  two`);\n}', 'a(`one\n  two`);'],
  ['z = `one\n  ${V«x» ?? 0}\n`;', 'z = `one\n  ${x}\n`;'],
  ['a()\nif (F«x») { b() }\n(c)()', 'a()\n;(c)()'],
  ['a()\nif (T«x») [b] = c', 'a()\n;[b] = c'],
  ['if (T«x») { a() }T«y» && [b].c()', 'a()\n;[b].c()'],
  ['if (T«x») { a() } b()', 'a()\n b()'],
]);

cases('switches stay', [
  ['const DEBUG = false; if (F«F«DEBUG» && x») a();', SAME],
  ['let verbose = false; const on = verbose; if (F«on») a();', SAME],
  ['const config = { log: { level: 1 } }; if (F«config.log.level === 2») a();', SAME],
  ["const { trace } = require('./flags'); if (F«trace») a();", SAME],
  ['while (T«true») a(); if (F«0») b();', SAME],
]);

cases('defaults and assertions', [
  ['function f(a = V«1», { b = V«2» }) {} f(1, o);', 'function f(a, { b }) {} f(1, o);'],
  ['function f(a = V«1») {} g(f.length);', SAME],
  ["const assert = require('assert');\nassert(T«x !== null», 'no');\n", "const assert = require('assert');\n"],
  ['function must(c) { if (F«!F«c»») throw 1; }\nmust(T«x»);\n', 'function must(c) { if (!c) throw 1; }\n'],
  ['count(T«x !== null»);', SAME],
]);

t.test('the listing tells the kinds of test apart', async (t) => {
  const program = (outer) =>
    `const DEBUG = false;\nif (F«a == null») throw 1;\nif (F«b === 1») c();\nif (F«DEBUG») c();\nif (${outer}) c();\nwhile (T«true»);`;
  t.equal(
    renderGuards(markedAnalysis(program('d')), markedAnalysis(program('T«d»')), {}),
    `Redundant (1)
  main.js:2:5  a == null is always false: it is marked

Never pass, which may be a bug (1)
  main.js:3:5  b === 1 is always false: it is marked

Needed only because outside code can call in (--closed makes them removable) (1)
  main.js:5:5  d is always true: it is marked

Kept: these depend on the environment, on the engine, on a declaration or on a switch (1)
  main.js:4:5  DEBUG is always false: it is marked

2 tests are needless. See the edit with --diff, and make it with --write.
1 more would go with --closed, if nothing else calls this code.
`,
  );
});
