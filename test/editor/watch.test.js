// `check --watch`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { COMMAND, plainEnvironment, scratch, softtype } from '../support/scratch.js';

t.test('it reports again after each change, and outlives a wrong configuration', async (t) => {
  const cwd = scratch(t, { 'a.js': '[].length;\n' });
  const child = spawn(process.execPath, [COMMAND, 'check', '--watch'], { cwd, env: plainEnvironment() });
  t.teardown(() => child.kill());
  let said = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => child.emit('said', (said += chunk)));
  const after = async (name, text, wanted) => {
    said = '';
    if (name) fs.writeFileSync(path.join(cwd, name), text);
    while (!said.includes(wanted)) await once(child, 'said');
    t.pass(wanted);
  };
  await after(undefined, undefined, 'No findings');
  await after('a.js', 'null.length;\n', 'a.js:1:1: error');
  await after('softtype.config.json', '{ "version": 2 }', 'reads only 1');
  await after('softtype.config.json', '{ "version": 1, "rules": { "*": "off" } }', '1 ignored');
});

t.test('it does not accept findings unseen', async (t) => {
  const run = softtype(scratch(t), ['check', '--watch', '--baseline', 'b.json', '--update-baseline']);
  t.match(run, { status: 2, stderr: 'cannot be used with' });
});
