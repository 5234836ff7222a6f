// What `annotate --to ts` does to the files on disk.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { scratch, softtype } from '../support/scratch.js';

const MAIN = 'function double(n) {\n  return n * 2;\n}\nconsole.log(double(require("./size.json").size));\n';
const FILES = { 'main.js': MAIN, 'size.json': { size: 2 } };
const ANNOTATE = ['annotate', 'main.js', '--to', 'ts', '--env', 'node'];
const read = (...parts) => fs.readFileSync(path.join(...parts), 'utf8');

t.test('--out writes a project that stands alone', async (t) => {
  const folder = scratch(t, FILES);
  const { status, stderr } = softtype(folder, [...ANNOTATE, '--out', 'out']);
  t.equal(status, 0);
  t.match(stderr, 'Typed 1 of 1');
  t.same(fs.readdirSync(path.join(folder, 'out')).sort(), ['main.ts', 'size.json', 'tsconfig.json']);
  t.match(JSON.parse(read(folder, 'out/tsconfig.json')), { compilerOptions: { strict: true }, files: ['main.ts'] });
});

t.test('an existing .ts file needs --force, and an existing tsconfig.json stays', async (t) => {
  const folder = scratch(t, { ...FILES, 'main.ts': '// mine\n', 'tsconfig.json': '{}' });
  const refused = softtype(folder, [...ANNOTATE, '--write']);
  t.match(refused, { status: 2, stderr: /main\.ts is not overwritten.*--force/ });
  t.equal(read(folder, 'main.ts'), '// mine\n');
  t.equal(softtype(folder, [...ANNOTATE, '--write', '--force']).status, 0);
  t.match(read(folder, 'main.ts'), 'function double(n: number)');
  t.same([read(folder, 'main.js'), read(folder, 'tsconfig.json')], [MAIN, '{}']);
});

t.test('a file that does not parse is named, and left as it is', async (t) => {
  const folder = scratch(t, { 'main.js': "require('./bad.js');\n", 'bad.js': 'function (' });
  const { stderr } = softtype(folder, [...ANNOTATE, '--out', 'out']);
  t.match(stderr, 'bad.js is left as it is');
  t.equal(read(folder, 'out/bad.js'), 'function (');
});

t.test("imports that only a bundler resolves keep their types, under a bundler's settings", async (t) => {
  const folder = scratch(t, {
    'package.json': { type: 'module' },
    'main.js': "import { double } from './double';\nimport './page.css';\nconsole.log(double(2));\n",
    'double.js': 'export const double = (n) => n * 2;\n',
    'page.css': '',
  });
  t.match(softtype(folder, [...ANNOTATE, '--out', 'out']).stderr, /and 0 @ts-expect-error[^]*finds no errors/);
  t.match(JSON.parse(read(folder, 'out/tsconfig.json')), { compilerOptions: { module: 'preserve' } });
});
