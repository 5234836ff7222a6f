// The plugin, run by ESLint.
import fs from 'node:fs';
import path from 'node:path';
import { ESLint } from 'eslint';
import softtype from 'softtype/eslint';
import t from 'tap';
import { scratch } from '../support/scratch.js';

// The plugin starts a process, which needs none of the test runner's loaders.
delete process.env.NODE_OPTIONS;

const MAIN = "import { total } from './cart.js';\nconsole.log(total);\n";

t.test('it reports the findings of the whole project, and follows unsaved text and the disk', async (t) => {
  const cwd = scratch(t, { 'package.json': { type: 'module' }, 'cart.js': 'export const sum = 1;\n', 'main.js': MAIN });
  const eslint = new ESLint({ cwd, overrideConfigFile: true, overrideConfig: [softtype.configs.recommended] });
  const messagesOf = async (results) => (await results).flatMap(({ messages }) => messages);
  t.match(await messagesOf(eslint.lintFiles('.')), [
    { ruleId: 'softtype/errors', severity: 2, line: 1, column: 10, endColumn: 15, message: 'no export named total' },
  ]);
  t.same(await messagesOf(eslint.lintText(MAIN.replaceAll('total', 'sum'), { filePath: 'main.js' })), []);
  fs.writeFileSync(path.join(cwd, 'cart.js'), 'export const total = 1;\n');
  t.match(await messagesOf(eslint.lintText(MAIN.replaceAll('total', 'sum'), { filePath: 'main.js' })), [
    { message: 'named sum' },
  ]);
  fs.writeFileSync(path.join(cwd, 'softtype.config.json'), '{}');
  t.match(await messagesOf(eslint.lintFiles('main.js')), [{ message: 'softtype.config.json' }]);
});
