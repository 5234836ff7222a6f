// Every function of every fixture is in SSA form.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import t from 'tap';
import { lowerProject } from '../dist/analyzer/lower-project.js';
import { openProject } from '../dist/analyzer/project/open.js';
import { scratch } from './support/scratch.js';
import { faultsOfForm } from './support/validate-ssa.js';

const FIXTURES = fileURLToPath(new URL('../fixtures', import.meta.url));

const functionsOf = (cwd, paths) =>
  lowerProject(openProject({ cwd, paths, env: 'node' })).modules.flatMap(({ functions }) => functions);

t.test('the fixtures lower to valid SSA form', async (t) => {
  const files = fs.readdirSync(FIXTURES, { recursive: true }).filter((name) => /\.[cm]?jsx?$/.test(name));
  const functions = files.flatMap((name) =>
    functionsOf(path.join(FIXTURES, path.dirname(name)), [path.basename(name)]),
  );
  t.ok(functions.length > files.length);
  t.same(
    functions.flatMap((code) =>
      faultsOfForm(code).map((fault) => `${code.module.file.path} at ${code.start}: ${fault}`),
    ),
    [],
  );
});

t.test('the validator sees a broken form', async (t) => {
  const cwd = scratch(t, { 'a.js': 'function f(c) { if (c) return -c; return +c; }' });
  const broken = (damage) => {
    const [, code] = functionsOf(cwd, ['a.js']);
    damage(code, ...code.code.filter(({ op }) => op.kind === 'unary'));
    return faultsOfForm(code).join('\n');
  };
  t.equal(
    broken(() => {}),
    '',
  );
  t.match(
    broken((_, first, second) => (second.inputs = [first])),
    'does not dominate',
  );
  t.match(
    broken((code, first, second) => (code.code[second.id] = first)),
    'defined again',
  );
  t.match(
    broken((code) => code.blocks[0].last--),
    'out of place',
  );
});
