import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { plainEnvironment, ROOT, scratch } from '../support/scratch.js';

/** A copy of the command that has never run. */
function install(t) {
  const folder = scratch(t, { 'package.json': fs.readFileSync(path.join(ROOT, 'package.json')) });
  const bin = path.join(folder, 'dist/bin');
  fs.cpSync(path.join(ROOT, 'dist/bin'), bin, { recursive: true, filter: (file) => !file.endsWith('.bytecode') });
  fs.symlinkSync(path.join(ROOT, 'node_modules'), path.join(folder, 'node_modules'), 'junction');
  const options = { env: plainEnvironment(), encoding: 'utf8' };
  const help = () => spawnSync(process.execPath, [path.join(bin, 'softtype.js'), '--help'], options).stdout;
  return { help, bundle: path.join(bin, 'bundle.cjs'), saved: path.join(bin, 'bundle.bytecode') };
}

t.test('the first run saves bytecode, and the next uses it', async (t) => {
  const { help, saved } = install(t);
  const first = help();
  const { ino } = fs.statSync(saved);
  t.equal(help(), first);
  t.equal(fs.statSync(saved).ino, ino, 'it is not saved again');
});

t.test('bytecode of other code, though as long, is not used', async (t) => {
  const { help, bundle } = install(t);
  t.match(help(), 'A soft type checker');
  fs.writeFileSync(bundle, fs.readFileSync(bundle, 'utf8').replace('A soft type checker', 'A firm type checker'));
  t.match(help(), 'A firm type checker');
});

t.test('bytecode that is cut short, or cannot be saved, does no harm', async (t) => {
  const { help, saved } = install(t);
  const first = help();
  fs.truncateSync(saved, 1000);
  t.equal(help(), first);
  fs.rmSync(saved);
  fs.mkdirSync(saved);
  t.equal(help(), first);
  t.same(
    fs.readdirSync(path.dirname(saved)).filter((name) => /\.bytecode\.\d+$/.test(name)),
    [],
    'no draft is left',
  );
});
