// The commands from end to end, with the real analysis.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { analyze } from '../../dist/analyzer/api.js';
import { COMMAND, plainEnvironment, scratch, softtype } from '../support/scratch.js';

const FAULTY = 'function size(list) {\n  return list.length;\n}\nsize(null);\n';

function reportIn(cwd, ...args) {
  return JSON.parse(softtype(cwd, ['check', '--format', 'json', ...args]).stdout);
}

t.test('check reports, and its status follows --fail-on', async (t) => {
  const cwd = scratch(t, { 'a.js': FAULTY });
  t.match(softtype(cwd, ['check']), { status: 1, stdout: /^a\.js:2:10: error: /, stderr: /Environment: node/ });
  t.equal(softtype(cwd, ['check', '--fail-on', 'never']).status, 0);
  fs.writeFileSync(path.join(cwd, 'softtype.config.json'), '{ "version": 1, "rules": { "*": "warning" } }');
  t.equal(softtype(cwd, ['check']).status, 0);
  t.equal(softtype(cwd, ['check', '--fail-on', 'warning']).status, 1);
  t.strictSame(analyze({ cwd }), reportIn(cwd), 'the library gives the same report');
});

t.test('colour', async (t) => {
  const cwd = scratch(t, { 'a.js': FAULTY });
  const hasColor = (env) => softtype(cwd, ['check'], env).stdout.includes('\x1b[');
  t.same([{}, { FORCE_COLOR: '1' }, { FORCE_COLOR: '1', NO_COLOR: '1' }].map(hasColor), [false, true, false]);
});

t.test('--output writes a report, and never over the source', async (t) => {
  const cwd = scratch(t, { 'a.js': FAULTY });
  t.has(softtype(cwd, ['check', '--format', 'html', '--output', 'out/a.html']), { status: 1, stdout: '' });
  t.match(fs.readFileSync(path.join(cwd, 'out/a.html'), 'utf8'), /^<!doctype html>/);
  t.match(softtype(cwd, ['check', '--output', 'a.js']), { status: 2, stderr: 'a.js is source code' });
  t.equal(fs.readFileSync(path.join(cwd, 'a.js'), 'utf8'), FAULTY);
});

t.test('with a baseline, only a new finding fails', async (t) => {
  const cwd = scratch(t, { 'a.js': FAULTY });
  const check = (...flags) => softtype(cwd, ['check', '--baseline', 'known.json', ...flags]);
  t.equal(check('--update-baseline').status, 0);
  fs.writeFileSync(path.join(cwd, 'a.js'), `// moved\n\n${FAULTY}`);
  t.match(check(), { status: 0, stdout: 'No new findings' });
  fs.writeFileSync(path.join(cwd, 'b.js'), FAULTY);
  t.match(check(), { status: 1, stdout: /^b\.js:2:10/ });
});

t.test('types, explain and dump', async (t) => {
  const cwd = scratch(t, { 'a.js': FAULTY, 'b.js': 'function twice(n) {\n  return n * 2;\n}\ntwice(1);\n' });
  t.match(softtype(cwd, ['types', '--name', 'twice']).stdout, 'twice: (n: number) => number');
  t.match(softtype(cwd, ['explain', 'a.js:2:10']).stdout, /list: null\n {2}error: [^]*a\.js:4:/);
  for (const stage of ['ssa', 'clauses', 'graph'])
    t.match(softtype(cwd, ['dump', '--stage', stage]), { status: 0, stdout: 'twice' });
});

t.test('a file gives the same result however it was saved', async (t) => {
  const text = `${FAULTY}// é\n`;
  const forms = [`\ufeff${text}`, Buffer.from(`\ufeff${text}`, 'utf16le'), Buffer.from(text, 'latin1')];
  const clean = analyze({ cwd: scratch(t, { 'é a.js': text }) });
  for (const form of forms) t.strictSame(analyze({ cwd: scratch(t, { 'é a.js': form }) }), clean);
});

t.test('long chains are analysed, and bad files are findings that stop nothing', async (t) => {
  const branches = Array.from({ length: 2000 }, (_, index) => `if (n === ${index}) n = 0;`).join('\nelse ');
  const cwd = scratch(t, {
    'long.js': `let n = Math.random();\n${branches}\n(${Array(5000).fill("'a'").join(' + ')}).length;`,
    'broken.js': '\nlet = = 1;',
    'deep.js': `${'['.repeat(25_000)}${']'.repeat(25_000)}`,
  });
  const { findings, sites } = reportIn(cwd);
  t.match(findings, [
    { file: 'broken.js', line: 2 },
    { file: 'deep.js', message: 'nested too deeply' },
  ]);
  t.match(sites.at(-1), { file: 'long.js', line: 2002, verdict: 'safe' });
});

t.test('a closed pipe is no failure', async (t) => {
  const cwd = scratch(t, { 'a.js': "'a'.length;\n".repeat(5000) });
  const child = spawn(process.execPath, [COMMAND, 'check', '--format', 'json', '--env', 'node'], {
    cwd,
    env: plainEnvironment(),
  });
  child.stdout.destroy();
  const [complaints, [status]] = await Promise.all([child.stderr.toArray(), once(child, 'close')]);
  t.same([status, complaints.join('')], [0, '']);
});

t.test('a slip in an ignore comment or in the configuration is named with its line', async (t) => {
  const cwd = scratch(t, { 'a.js': 'null.x; // softtype-ignore nulish-access\n' });
  t.match(softtype(cwd, ['check']), { status: 1, stderr: /a\.js:1: .* is no rule\. Did you mean nullish-access\?/ });
  fs.writeFileSync(path.join(cwd, 'softtype.config.json'), '{\n  "version": 1,\n  "env" "node",\n}');
  t.match(softtype(cwd, ['check']), { status: 2, stderr: /is not valid JSON: .* on line 3\.\n$/ });
});
