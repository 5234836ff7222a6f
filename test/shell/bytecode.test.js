import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { plainEnvironment, ROOT, scratch } from '../support/scratch.js';

/** A copy of the command that has never run. */
function install(t) {
  const folder = scratch(t, {
    'package.json': fs.readFileSync(path.join(ROOT, 'package.json')),
    'one.js': '[].length;',
  });
  const bin = path.join(folder, 'dist/bin');
  fs.cpSync(path.join(ROOT, 'dist'), path.dirname(bin), {
    recursive: true,
    filter: (file) => !file.endsWith('.bytecode'),
  });
  fs.symlinkSync(path.join(ROOT, 'node_modules'), path.join(folder, 'node_modules'), 'junction');
  const options = { cwd: folder, env: plainEnvironment(), encoding: 'utf8' };
  const run = (...args) => spawnSync(process.execPath, [path.join(bin, 'softtype.js'), ...args], options).stdout;
  const check = () => run('check', 'one.js');
  return { run, check, bundle: path.join(bin, 'bundle.cjs'), saved: path.join(bin, 'bundle.bytecode') };
}

t.test('the first analysis saves bytecode, and the next uses it', async (t) => {
  const { run, check, saved } = install(t);
  t.match(run('--help'), 'Usage');
  t.notOk(fs.existsSync(saved), 'help calls too little to be worth saving');
  const first = check();
  const { ino } = fs.statSync(saved);
  t.equal(check(), first);
  t.equal(fs.statSync(saved).ino, ino, 'it is not saved again');
});

t.test('bytecode of other code, though as long, is not used', async (t) => {
  const { check, bundle } = install(t);
  t.match(check(), 'No findings');
  fs.writeFileSync(bundle, fs.readFileSync(bundle, 'utf8').replace('No findings', 'No troubles'));
  t.match(check(), 'No troubles');
});

t.test('bytecode that is damaged, cut short or cannot be saved, does no harm', async (t) => {
  const { check, saved } = install(t);
  const first = check();
  const damaged = fs.readFileSync(saved).fill(0xff, 2000, 200_000);
  fs.writeFileSync(saved, damaged);
  t.equal(check(), first);
  t.notOk(fs.readFileSync(saved).equals(damaged), 'it is saved afresh');
  fs.truncateSync(saved, 1000);
  t.equal(check(), first);
  fs.rmSync(saved);
  fs.mkdirSync(saved);
  t.equal(check(), first);
  t.same(
    fs.readdirSync(path.dirname(saved)).filter((name) => /\.bytecode\.\d+$/.test(name)),
    [],
    'no draft is left',
  );
});
