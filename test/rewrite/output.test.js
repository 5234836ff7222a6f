// How the writing commands put files on disk, or into a diff.
import fs from 'node:fs';
import path from 'node:path';
import { applyPatch } from 'diff';
import t from 'tap';
import { decode } from '../../dist/analyzer/project/source/encoding.js';
import { manifestsOf } from '../../dist/reporters/rewrite/companions.js';
import { diffOutputs, writeOutputs } from '../../dist/reporters/rewrite/output.js';
import { scratch } from '../support/scratch.js';
import { sourceFile } from './made-analysis.js';

/** An output that adds a line to a file of a scratch project. */
function edited(cwd, name) {
  const file = path.join(cwd, name);
  const { text, form } = decode(fs.readFileSync(file));
  return { name, text: `${text}b;\r\n`, source: sourceFile(name, text, { path: file, form }) };
}

t.test('encoding, line ends and mode are kept, in place and in a folder', async (t) => {
  const cwd = scratch(t, { 'lib/a.js': Buffer.from("\ufeff'é';\r\n", 'utf16le') });
  fs.chmodSync(path.join(cwd, 'lib/a.js'), 0o750);
  const output = edited(cwd, 'lib/a.js');
  t.same(writeOutputs([output], { cwd, out: 'out' }), ['out/lib/a.js']);
  t.same(writeOutputs([output], { cwd }), ['lib/a.js']);
  for (const name of ['lib/a.js', 'out/lib/a.js']) {
    t.equal(fs.readFileSync(path.join(cwd, name), 'utf16le'), "\ufeff'é';\r\nb;\r\n");
    t.equal(fs.statSync(path.join(cwd, name)).mode & 0o777, 0o750);
  }
  t.same(writeOutputs([output], { cwd }), [], 'the same bytes are not written again');
});

t.test('a refusal comes before any write', async (t) => {
  const cwd = scratch(t, { 'a.js': 'a;\n', 'a.d.ts': 'mine', 'lib/b.js': 'b;\n', 'out/.keep': '' });
  const fresh = { name: 'fresh.js', text: '' };
  fs.symlinkSync(scratch(t), path.join(cwd, 'out/lib'));
  const stale = edited(cwd, 'lib/b.js');
  fs.appendFileSync(path.join(cwd, 'lib/b.js'), 'more;\n');
  for (const [output, out, message] of [
    [
      { name: 'a.d.ts', text: '', protect: (existing) => `it is ${existing}` },
      undefined,
      'a.d.ts is not overwritten: it is mine',
    ],
    [{ name: '../b.js', text: '' }, 'out', 'is outside the current folder'],
    [stale, 'out', 'leads out of out through a symbolic link'],
    [edited(cwd, 'a.js'), '.', 'would overwrite the source a.js'],
    [stale, undefined, 'changed while it was being analysed'],
    [{ name: 'lib', text: '' }, undefined, 'it is not a regular file'],
  ]) {
    t.throws(() => writeOutputs([fresh, output], { cwd, out }), { name: 'UserError', message });
  }
  t.notOk(['fresh.js', 'out/fresh.js'].some((name) => fs.existsSync(path.join(cwd, name))));
});

t.test('a diff gives the new text, and changes nothing on disk', async (t) => {
  const cwd = scratch(t, { 'a.js': 'a;\r\n', 'same.js': '' });
  const diff = diffOutputs([edited(cwd, 'a.js'), { name: 'same.js', text: '' }], cwd);
  t.match(diff, /^--- a\/a\.js\n\+\+\+ b\/a\.js\n@@/);
  t.equal(applyPatch(fs.readFileSync(path.join(cwd, 'a.js'), 'utf8'), diff), 'a;\r\nb;\r\n');
  t.match(diffOutputs([{ name: 'new.js', text: 'c;\n' }], cwd), /^--- \/dev\/null\n/);
});

t.test('a copy takes along the package.json files above its sources', async (t) => {
  const cwd = scratch(t, { 'package.json': {}, 'lib/package.json': {}, 'other/package.json': {} });
  t.same(
    manifestsOf([sourceFile('lib/deep/a.js', '')], cwd).map(({ name }) => name),
    ['lib/package.json', 'package.json'],
  );
});
