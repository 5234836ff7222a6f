// The command line when it is asked for help, or for something that it cannot do.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { ProgressLine } from '../../dist/bin/progress.js';
import { ROOT, scratch, softtype } from '../support/scratch.js';

t.test('help and version', async (t) => {
  const { version } = JSON.parse(fs.readFileSync(path.join(ROOT, 'package.json'), 'utf8'));
  t.has(softtype(ROOT, ['--version']), { status: 0, stdout: `${version}\n` });
  const commands = [...softtype(ROOT, ['--help']).stdout.matchAll(/^ {2}(\w+) \[options\]/gm)].map(([, name]) => name);
  t.ok(commands.includes('check'));
  for (const name of commands) t.match(softtype(ROOT, [name, '--help']).stdout, `Examples:\n  softtype ${name}`);
});

t.test('wrong usage gives status 2 and a message without a stack', async (t) => {
  const cwd = scratch(t, { 'cart.js': '', 'set/softtype.config.json': { version: 1, env: 'deno' } });
  const refuses = (line, message, folder = cwd) => {
    const { status, stdout, stderr } = softtype(folder, line.split(' '));
    t.same([status, stdout], [2, ''], line);
    t.match(stderr, message);
    t.notMatch(stderr, /^\s+at /m);
  };
  refuses('chek', 'Did you mean check?');
  refuses('check --formt json', 'Did you mean --format?');
  refuses('check --format xml', 'text, json, sarif, html');
  refuses('check --update-baseline', 'needs --baseline');
  refuses('check --baseline none.json', 'Cannot find the baseline none.json');
  refuses('dump', '--stage');
  refuses('explain cart.js', 'FILE:LINE');
  refuses('explain crat.js:1', 'Did you mean cart.js?');
  refuses('check', 'softtype.config.json: env is "deno"', path.join(cwd, 'set'));
});

t.test('progress shows on a terminal only, after a second, and leaves nothing behind', async (t) => {
  let [redraw, now] = [() => {}, 0];
  t.capture(globalThis, 'setInterval', (callback) => ((redraw = callback), { unref: () => 0 }));
  t.capture(performance, 'now', () => now);
  t.intercept(process, 'env', { value: { TERM: 'xterm' } });
  const writtenTo = (isTTY) => {
    const written = [];
    const progress = new ProgressLine({ isTTY, columns: 80, write: (text) => written.push(text) });
    progress.show('Solving');
    for (now of [900, 2100]) redraw();
    progress.clear();
    return written;
  };
  t.same(writtenTo(false), []);
  t.same(writtenTo(true), ['\r\x1b[K2s Solving', '\r\x1b[K']);
});
