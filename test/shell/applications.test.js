// What an application's tools and settings decide: environments, aliases, globals, and which files may be written.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { analyze as check } from '../../dist/analyzer/api.js';
import { analyze } from '../../dist/analyzer/index.js';
import { scratch, softtype } from '../support/scratch.js';

const realmsIn = (cwd, options) =>
  Object.fromEntries(analyze({ cwd, ...options }).files.map(({ name, realms }) => [name, realms.join()]));
const importsOf = (cwd, name, options) =>
  analyze({ cwd, ...options })
    .graph('modules')
    .outNeighbors(name);
const undeclared = (cwd) => check({ cwd }).findings.map(({ file, message }) => `${file} ${message.split(' ')[0]}`);

t.test('a framework that renders on both sides', async (t) => {
  const cwd = scratch(t, {
    'package.json': { dependencies: { next: '14' } },
    'next.config.js': '',
    'pages/index.jsx': "import '../lib/format';",
    'pages/api/users.js': "import '../../lib/store';",
    'lib/format.js': '',
    'lib/store.js': '',
    'public/offline.js': '/* eslint-env serviceworker */',
  });
  t.same(realmsIn(cwd), {
    'lib/format.js': 'node,browser',
    'lib/store.js': 'node',
    'next.config.js': 'node',
    'pages/api/users.js': 'node',
    'pages/index.jsx': 'node,browser',
    'public/offline.js': 'serviceworker',
  });
  t.match(realmsIn(cwd, { overrides: [{ files: ['lib'], env: 'worker' }] }), { 'lib/store.js': 'worker' });
});

t.test('aliases are read from the settings of tools, which are never run', async (t) => {
  const settings = {
    'vite.config.ts': `export default defineConfig({ resolve: { alias: [
      { find: '~a', replacement: fileURLToPath(new URL('./src/a', import.meta.url)) }] } } as Config);`,
    'build/webpack.base.js': `function at(name) { return path.join(__dirname, '..', name); }
      throw (module.exports = { resolve: { alias: { b$: at('src/b.js') }, modules: [at('lib')] } });`,
    'vue.config.js': "exports.chainWebpack = (c) => c.resolve.alias.set('x', 'y').set('#d', path.resolve('src/d'));",
  };
  const targets = ['src/a/one.js', 'src/b.js', 'lib/c.js', 'src/d/index.js', 'src/e.js', 'src/lib/f.js', 'src/g.js'];
  const specifiers = ['~a/one', 'b', 'c', '#d', '@/e', '$lib/f', 'mine/g'];
  const cwd = scratch(t, {
    ...settings,
    ...Object.fromEntries(targets.map((name) => [name, ''])),
    'package.json': { devDependencies: { '@sveltejs/kit': '2' } },
    'src/main.js': specifiers.map((specifier) => `import '${specifier}';`).join(''),
  });
  t.same(importsOf(cwd, 'src/main.js', { aliases: { 'mine/*': 'src/*' } }).sort(), targets.toSorted());
});

t.test('a browser gets the browser map, and Node its own order', async (t) => {
  const cwd = scratch(t, {
    'package.json': { browser: { './io.js': './io-web.js', fs: false } },
    'jsconfig.json': { compilerOptions: { baseUrl: '.' } },
    'main.js': "require('./io'); require('fs'); require('config');",
    'io.js': '',
    'io-web.js': '',
    'config.js': '',
    'node_modules/config/index.js': '',
  });
  t.same(importsOf(cwd, 'main.js', { env: 'browser' }).sort(), ['config.js', 'io-web.js']);
  t.same(importsOf(cwd, 'main.js', { env: 'node' }).sort(), ['io.js', 'node:fs', 'node_modules/config/index.js']);
});

t.test('globals come from bundlers, linters, ambient declarations and overrides', async (t) => {
  const cwd = scratch(t, {
    'package.json': { private: true },
    'webpack.config.js': "exports.plugins = [new (require('webpack').DefinePlugin)({ BUILD: '1' })];",
    '.eslintrc': '{ /* lint */ "env": { "jquery": true }, "globals": { "track": false, "gone": "off" } }',
    'types/env.d.ts': 'export {};\ndeclare global { var region: string; }',
    'softtype.config.json':
      '{ "version": 1, /* why */ "overrides": [{ "files": ["src/a.js"], "globals": ["mine"] }], }',
    'src/a.js': 'export default [document.title, global, BUILD, jQuery, track, region, mine, gone];',
    'src/b.js': 'export default [document.title, mine];',
  });
  t.same(undeclared(cwd), ['src/a.js gone', 'src/b.js mine']);
  t.same(undeclared(path.join(cwd, 'src')), ['a.js gone', 'b.js mine'], 'the same from a subfolder');
});

t.test('a parameter named document is no sign of a browser', async (t) => {
  const cwd = scratch(t, { 'a.js': 'exports.run = function (document) { return document.root; };', 'b.js': '' });
  t.same(realmsIn(cwd), { 'a.js': 'node', 'b.js': 'node' });
});

t.test('an ambient declaration gives its type to the contract', async (t) => {
  const cwd = scratch(t, { 'env.d.ts': 'declare var BUILD: string;', 'a.js': 'BUILD.trim();\nBUILD.trimm();' });
  const { sites, findings } = check({ cwd });
  t.match(sites.slice(0, 2), [{ verdict: 'contract' }, { verdict: 'contract' }]);
  t.match(findings, [{ line: 2, message: 'Did you mean trim' }]);
});

t.test("a repository's own list of ignored files counts", async (t) => {
  const cwd = scratch(t, { '.git/info/exclude': 'notes.js', 'notes.js': '', 'src/notes.js': '', 'src/a.js': '' });
  t.same(Object.keys(realmsIn(cwd)), ['src/a.js']);
  t.same(Object.keys(realmsIn(path.join(cwd, 'src'))), ['a.js']);
});

const CODE =
  "function size(list) { const one = 1; return typeof one === 'number' ? list.length : 0; }\nsize(JSON.parse('[]'));\n";
const WRITERS = [['guards'], ['instrument'], ...['jsdoc', 'ts', 'dts'].map((form) => ['annotate', '--to', form])];

t.test('no command edits markup, or follows a link out of the project', async (t) => {
  const kept = {
    'app/index.html': `<p>é</p><script>${CODE}</script><script type="module">${CODE}</script>`,
    'app/A.vue': `<script>${CODE}export default {};</script>`,
    'app/B.svelte': `<script>${CODE}</script>`,
    'elsewhere/shared.js': CODE,
  };
  for (const command of WRITERS) {
    const top = scratch(t, { ...kept, 'app/package.json': {}, 'app/main.js': `${CODE}exports.size = size;` });
    fs.symlinkSync('../elsewhere', path.join(top, 'app/linked'));
    const { status, stderr } = softtype(path.join(top, 'app'), [...command, '--write']);
    t.equal(status, 0, command.join(' '), { stderr });
    t.match(stderr, /Wrote [1-9]/);
    for (const [name, text] of Object.entries(kept)) t.equal(fs.readFileSync(path.join(top, name), 'utf8'), text);
    t.same(fs.readdirSync(path.join(top, 'elsewhere')), ['shared.js']);
  }
});
