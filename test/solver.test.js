import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { loadDeclarations } from '../dist/analyzer/builtins/declared/load.js';
import { StandardLibrary } from '../dist/analyzer/builtins/library.js';
import { MODELS } from '../dist/analyzer/builtins/models/index.js';
import { analyze } from '../dist/analyzer/index.js';
import { lowerProject } from '../dist/analyzer/lower-project.js';
import { openProject } from '../dist/analyzer/project/open.js';
import { reportOf } from '../dist/analyzer/report.js';
import { newSolver, solve } from '../dist/analyzer/solver/index.js';
import { checkSites, outcomeOf } from '../dist/analyzer/verdicts/sites.js';
import { generateProgram } from './fuzz/generate.js';
import { scratch } from './support/scratch.js';

const declarations = loadDeclarations('node');
const AMPLE = { each: 3000, inside: 1e7, outside: 1e7, reads: 1e9, tightness: 0 };

function solved(cwd, choices) {
  const program = lowerProject(openProject({ cwd, paths: ['main.js'], env: 'node' }));
  const settings = {
    outside: 'hostile',
    open: true,
    portable: false,
    forgetsEscaped: true,
    readsDifferences: true,
    budget: AMPLE,
    ...choices,
  };
  const solver = newSolver(program, settings);
  solver.library = new StandardLibrary(solver, declarations);
  solve(solver);
  const verdicts = program.modules[0].functions.flatMap(checkSites).map((site) => {
    const { reached, passes, failures } = outcomeOf(solver, site);
    return `${site.start} ${site.kind} ${!reached ? 'dead' : failures.length === 0 ? 'safe' : passes ? 'open' : 'error'}`;
  });
  return { solver, verdicts };
}

/** Many objects reach one read, a few at a time, and some of their fields grow afterwards. */
const MANY = `
  const all = [];
  const show = (item) => item.label.length + item.owner.name.length;
  ${Array.from({ length: 12 }, (_, index) => `all.push({ label: 'n${index}', owner: { name: 'o' } }); all.forEach(show);`).join('\n')}
  setTimeout(() => { all[3].owner = null; all.forEach(show); });
`;

t.test('reading only what has changed gives the same verdicts', async (t) => {
  const many = scratch(t, { 'main.js': MANY });
  const { solver, verdicts } = solved(many, {});
  t.ok(solver.memos.size > 0, 'the optimisation is used');
  t.equal(verdicts.filter((verdict) => verdict.endsWith('open')).length, 2, 'the owner, and the index, may be missing');
  t.same(solved(many, { readsDifferences: false }).verdicts, verdicts);
});

/** The same for a write, a method call and a test of a tag, on classes whose prototypes change afterwards. */
const FAMILY = `
  class Base { constructor() { this.size = 1; } name() { return 'base'; } }
  const all = [];
  const show = (item) => { item.seen = true; if (item.isOdd) item.extra.length; return item.name().trim(); };
  ${Array.from({ length: 8 }, (_, index) => `class C${index} extends Base {} all.push(new C${index}()); all.forEach(show);`).join('\n')}
  setTimeout(() => { C5.prototype.isOdd = true; C6.prototype.name = () => null; all.forEach(show); });
`;

t.test('so does searching only the new receivers', async (t) => {
  const family = scratch(t, { 'main.js': FAMILY });
  const { verdicts } = solved(family, {});
  const at = (code) => verdicts.filter((verdict) => verdict.startsWith(`${FAMILY.indexOf(code)} `));
  t.ok(
    at('item.extra').some((verdict) => verdict.endsWith('error')),
    'the late tag is seen',
  );
  t.ok(
    at('item.name()').some((verdict) => verdict.endsWith('open')),
    'the late method is seen',
  );
  t.same(solved(family, { readsDifferences: false }).verdicts, verdicts);
});

t.test('no pure optimisation changes a verdict of a generated program', async (t) => {
  const cwd = scratch(t);
  for (let seed = 1; seed <= 40; seed++) {
    fs.writeFileSync(path.join(cwd, 'main.js'), generateProgram(seed));
    const { verdicts } = solved(cwd, {});
    t.same(solved(cwd, { readsDifferences: false }).verdicts, verdicts, `seed ${seed}, reading everything again`);
    t.same(solved(cwd, { forgetsEscaped: false }).verdicts, verdicts, `seed ${seed}, listing escaped objects`);
  }
});

t.test('a spent budget loses proofs and never gains one', async (t) => {
  const cwd = scratch(t, {
    'main.js': 'const id = (x) => x; const use = () => id(1).toFixed() + id("a").trim() + id(null).x; [1].map(use);',
  });
  const count = (budget, verdict) => solved(cwd, { budget }).verdicts.filter((line) => line.endsWith(verdict)).length;
  const none = { each: 0, inside: 0, outside: 0, reads: 1, tightness: 0 };
  t.equal(count(AMPLE, 'error'), 1);
  t.equal(count(none, 'error'), 0);
  t.ok(count(none, 'safe') < count(AMPLE, 'safe'));
});

t.test('the order of the paths does not change the result', async (t) => {
  const cwd = scratch(t, {
    'a.js': 'const { box } = require("./c.js"); box.item = null; exports.a = () => box.item.length;',
    'b.js': 'const { box } = require("./c.js"); console.log(box.item.length);',
    'c.js': 'exports.box = { item: "text" };',
  });
  const report = (paths) => {
    const analysis = analyze({ cwd, paths, env: 'node' });
    return JSON.stringify(reportOf(analysis, analysis));
  };
  t.equal(report(['b.js', 'c.js', 'a.js']), report(['a.js', 'b.js', 'c.js']));
});

t.test('every model stands for a function that is declared', async (t) => {
  const isDeclared = (id) => {
    const [, owner, name] = /^(\w+)\.(toString)$/.exec(id) ?? [];
    const { calls, constructs, bases } = name ? { calls: declarations.global(owner) } : declarations.shape(id);
    return Boolean(calls ?? constructs ?? bases);
  };
  t.same(
    [...MODELS.keys()].filter((id) => !isDeclared(id)),
    [],
  );
});
