// What makes a migration fit to merge: few casts, and steps that each leave a working project.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { scratch } from '../support/scratch.js';
import { annotate, compile, run } from './support.js';

t.test('a member that is never tested for null is declared without it', async (t) => {
  const main = `function link(value) {
  return { value, next: null };
}
const ring = link(1);
ring.next = link(2);
ring.next.next = ring;
function sum(node) {
  return node.next.value + node.next.next.value + node.next.next.next.value;
}
module.exports = () => sum(ring);
`;
  const { texts, summary } = await annotate(scratch(t, { 'main.js': main }), 'ts');
  t.notMatch(texts['main.ts'], /next!/);
  t.match(summary, /0 casts, [01] non-null assertions? and 0 @ts-expect-error/);
});

t.test('a second step builds on the first', async (t) => {
  const folder = scratch(t, {
    'main.js': "const half = require('./half');\nconst show = (n) => console.log(half(n));\nshow(4);\n",
    'half.js': 'module.exports = (n) => n / 2;\n',
  });
  const before = run(folder);
  const first = await annotate(folder, 'ts', 'half.js');
  t.match(JSON.parse(first.texts['tsconfig.json']), { compilerOptions: { allowJs: true }, files: undefined });
  fs.appendFileSync(path.join(folder, 'half.ts'), '// edited since\n');
  const second = await annotate(folder, 'ts');
  t.same(second.changed, ['main.ts']);
  t.match(second.texts['main.ts'], "import half = require('./half');");
  t.match(second.summary, 'migrated already: half.js');
  t.same(compile(folder, 'ts', ['main.ts']), []);
  t.same(run(folder), before);
});

t.test('a constructor function becomes a class, unless it is used as a function', async (t) => {
  const folder = scratch(t, {
    'main.js': `const Counter = require('./counter');
function Base() {
  this.id = 1;
}
Base.prototype.show = function () {
  return this.id;
};
function Child() {
  Base.call(this);
}
console.log(new Counter(2).add(3), new Base().show(), new Child().id);
`,
    'counter.js': `/** Counts up. */
function Counter(start) {
  this.count = start;
}

// Gives the new count.
Counter.prototype.add = function add(step) {
  return \`now
\${(this.count += step)}\`;
};

module.exports = Counter;
`,
  });
  const before = run(folder);
  const { texts, summary } = await annotate(folder, 'ts', 'main.js', { classes: true });
  t.match(
    texts['counter.ts'],
    'class Counter {\n  declare count: number;\n\n  /** Counts up. */\n  constructor(start: number) {',
  );
  t.match(texts['counter.ts'], '  // Gives the new count.\n  add(step: number) {\n    return `now\n${');
  t.match(summary, /main\.js:2:1 +Stays a function/);
  t.same(compile(folder, 'ts', Object.keys(texts)), []);
  t.same(run(folder), before);
});
