// The recipe of docs/monorepos.md, with the scripts that the fixture's packages have.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { ROOT, scratch, softtype } from '../support/scratch.js';

t.test("a package is analysed alone against its sibling's generated declarations", async (t) => {
  const root = scratch(t, { 'node_modules/@acme/.keep': '' });
  fs.cpSync(path.join(ROOT, 'fixtures/workspace'), root, { recursive: true });
  const [money, shop] = ['money', 'shop'].map((name) => path.join(root, 'packages', name));
  fs.symlinkSync(money, path.join(root, 'node_modules/@acme/money'), 'junction');
  const run = (folder, script, ...flags) => {
    const { scripts } = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
    const { status, stdout, stderr } = softtype(folder, [...scripts[script].split(' ').slice(1), ...flags]);
    t.equal(status, 0, `${script} in ${path.basename(folder)}`, { stderr });
    return stdout;
  };

  run(money, 'types');
  const output = run(shop, 'check', '--format', 'json');
  const { summary, sites, findings } = JSON.parse(output);
  t.equal(summary.files, 1);
  t.same(new Set(sites.filter(({ line }) => line === 4).map(({ verdict }) => verdict)), new Set(['contract']));
  t.match(findings, [{ file: 'index.js', line: 8, rule: 'nullish-access' }], 'the null crosses the boundary');

  fs.writeFileSync(path.join(money, 'index.js'), 'export const changed = true;');
  t.equal(run(shop, 'check', '--format', 'json'), output, "the result does not depend on the sibling's source");

  run(shop, 'types');
  t.match(fs.readFileSync(path.join(shop, 'dist/types/index.d.ts'), 'utf8'), 'label(cents: number): string');
});
