// Which files are analysed and which are public, and how imports resolve.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { openProject } from '../../dist/analyzer/project/open.js';
import { parseSource } from '../../dist/analyzer/project/source/parse.js';
import { scratch } from '../support/scratch.js';

/** Follows imports as the engine does, and gives the project in plain names. */
function survey(cwd, options = {}) {
  const project = openProject({ cwd, ...options });
  const imports = {};
  for (const file of project.files) {
    parseSource(file);
    for (const [, keyword, specifier] of file.text.matchAll(/(require\(|import )'([^']+)'/g)) {
      const found = project.resolve(file, specifier, keyword === 'import ' ? 'import' : 'require');
      imports[specifier] = found.file?.name ?? (found.path ? `declared ${path.relative(cwd, found.path)}` : found.kind);
    }
  }
  const { entries, publicFiles } = project.finish();
  const names = (files) => files.map(({ name }) => name);
  const withRole = (role) => names(project.files.filter((file) => file.role === role)).sort();
  return {
    own: withRole('own'),
    usage: withRole('usage'),
    dependency: withRole('dependency'),
    entries: names(entries),
    exposed: names(publicFiles),
    formats: Object.fromEntries(project.files.map(({ name, format }) => [name, format])),
    notices: project.notices.join('\n'),
    gaps: project.gaps.map(({ kind, name }) => `${kind} ${name}`),
    environment: project.environment,
    globals: project.extraGlobals,
    imports,
  };
}

const MINIFIED = 'function a(b){return b};var c=1;'.repeat(100);

t.test('a folder stands for the sources that people wrote', async (t) => {
  const cwd = scratch(t, {
    '.gitignore': 'generated/\n*.tmp.js\n',
    'package.json': { name: 'p', main: 'src/main', bin: { p: 'bin/p' } },
    'bin/p': "#!/usr/bin/env node\nrequire('../dist/p.js')",
    'src/main.js': "require('./util')",
    'src/util.js': '',
    'src/.gitignore': '!kept.tmp.js',
    'src/kept.tmp.js': '',
    'src/lost.tmp.js': '',
    'src/packed.js': MINIFIED,
    'src/util.test.js': "require('./util')",
    'test/main.js': "require('../src/main')",
    'test/case/package.json': { name: 'case' },
    'test/case/index.js': '',
    'generated/a.js': '',
    'dist/p.js': '',
    'node_modules/x/index.js': '',
  });
  const project = survey(cwd);
  t.same(project.own, ['bin/p', 'src/kept.tmp.js', 'src/main.js', 'src/util.js']);
  t.same(project.usage, ['src/util.test.js', 'test/case/index.js', 'test/main.js']);
  t.same(project.dependency, ['dist/p.js']);
  for (const said of ['minified: dist/, src/packed.js', 'git: generated, src/lost.tmp.js', '3 test files']) {
    t.match(project.notices, said);
  }
  t.ok(project.globals.has('describe'));
  t.same(survey(cwd, { paths: ['bin/p'] }).own, ['bin/p', 'dist/p.js'], 'what a named file imports counts');
  t.same(survey(cwd, { paths: ['dist'] }).own, ['dist/p.js']);
  t.same(survey(cwd, { paths: ['test/main.js'] }).own, ['src/main.js', 'src/util.js', 'test/main.js']);
  t.same(survey(cwd, { exclude: ['src', 'test'] }).own, ['bin/p']);
  t.same(survey(cwd, { include: ['generated'] }).own, ['generated/a.js']);
  t.same(survey(cwd, { paths: ['src/main.js'], usage: ['test/*.js'] }).usage, ['test/main.js']);
});

t.test('build output counts when it is all that there is', async (t) => {
  const files = { 'package.json': { main: 'dist/a.js' }, 'dist/a.js': 'f();\n'.repeat(100), 'dist/a.min.js': '' };
  t.same(survey(scratch(t, files)).own, ['dist/a.js']);
  t.same(survey(scratch(t, { ...files, '.gitignore': 'dist' })).own, ['dist/a.js']);
  t.same(survey(scratch(t, { ...files, 'cli.js': 'go()' })).own, ['cli.js', 'dist/a.js']);
  t.same(survey(scratch(t, { 'a.min.js': '' })).own, ['a.min.js']);
});

t.test('a compiled copy of a source is left out', async (t) => {
  const files = { 'src/a.js': '', 'lib/a.js': 'exports.__esModule = true;', 'src/b.js': '', 'lib/b.js': '' };
  t.same(survey(scratch(t, files)).own, ['lib/b.js', 'src/a.js', 'src/b.js']);
});

t.test('which files are public', async (t) => {
  const files = { 'index.js': "require('./inner')", 'inner.js': '', 'tool.js': '', 'parts/a.js': '' };
  const withManifest = (manifest, options) => survey(scratch(t, { ...files, 'package.json': manifest }), options);
  t.same(survey(scratch(t, files)).exposed, ['index.js', 'parts/a.js', 'tool.js']);
  const exports = { '.': { require: './index.js' }, './*': './parts/*.js' };
  const mapped = withManifest({ name: 'p', exports }, { deepImports: true });
  t.same(mapped.exposed, ['index.js', 'parts/a.js']);
  t.same(mapped.entries, ['index.js', 'parts/a.js', 'tool.js']);
  t.ok(withManifest({ name: 'p' }, { deepImports: true }).exposed.includes('inner.js'));
  t.notOk(withManifest({ name: 'p', private: true }, { deepImports: true }).exposed.includes('inner.js'));
  t.same(withManifest({ name: 'p' }, { entries: ['inner.js'] }).exposed, ['inner.js']);
  t.same(withManifest({ private: true }, { paths: ['index.js'] }).exposed, ['index.js']);
  t.same(survey(scratch(t, { 'a.js': "require('./b')", 'b.js': "require('./a')" })).exposed, ['a.js', 'b.js']);
});

t.test('imports', async (t) => {
  const expected = {
    'node:fs': 'builtin',
    typed: 'declared node_modules/typed/index.d.ts',
    famous: 'declared node_modules/@types/famous/index.d.ts',
    plain: 'node_modules/plain/index.js',
    huge: 'missing',
    absent: 'missing',
    'absent/deep': 'missing',
    './neighbour.js': 'declared neighbour.ts',
    './data': 'data.json',
    './folder': 'folder/index.js',
    './look.css': 'asset',
    './gone.js': 'missing',
    '#own': 'folder/index.js',
    '@/aliased': 'src/aliased.js',
    sibling: 'packages/sibling/lib.js',
  };
  const cwd = scratch(t, {
    'package.json': { name: 'p', imports: { '#own': './folder/index.js' }, workspaces: ['packages/*'] },
    'jsconfig.json': { compilerOptions: { baseUrl: '.', paths: { '@/*': ['src/*'] } } },
    'main.js': Object.keys(expected)
      .map((specifier) => `require('${specifier}');`)
      .join('\n'),
    'neighbour.ts': '',
    'data.json': '{}',
    'folder/index.js': '',
    'src/aliased.js': '',
    'packages/sibling/package.json': { name: 'sibling', main: 'lib.js' },
    'packages/sibling/lib.js': '',
    'node_modules/typed/index.js': '',
    'node_modules/typed/index.d.ts': '',
    'node_modules/famous/index.js': '',
    'node_modules/@types/famous/index.d.ts': '',
    'node_modules/plain/index.js': '',
    'node_modules/huge/index.js': '0;'.repeat(200_000),
  });
  const project = survey(cwd);
  t.same(project.imports, expected);
  t.same(project.dependency, ['node_modules/plain/index.js']);
  t.same(project.gaps, [
    'too-large huge',
    'not-installed absent',
    'not-found ./gone.js in main.js',
    'unread neighbour.ts',
  ]);
});

t.test('a workspace that is analysed alone sees its siblings by their declarations', async (t) => {
  const cwd = scratch(t, {
    'a/package.json': { name: 'a' },
    'a/index.js': "require('b')",
    'b/package.json': { name: 'b' },
    'b/index.js': '',
    'b/index.d.ts': '',
    'node_modules/.keep': '',
  });
  fs.symlinkSync('../b', path.join(cwd, 'node_modules/b'));
  t.same(survey(cwd, { paths: ['a'] }).imports, { b: 'declared b/index.d.ts' });
  t.same(survey(cwd).imports, { b: 'b/index.js' });
});

t.test('links and their loops give each file once, whatever the order of the paths', async (t) => {
  const cwd = scratch(t, { 'src/é a.js': '', 'src/b.js': '', 'other.js': '' });
  const links = { 'src/up': '..', 'src/same.js': 'b.js', 'src/knot.js': 'knot.js', 'src/broken.js': 'nowhere' };
  for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, path.join(cwd, name));
  t.same(survey(cwd, { paths: ['src'] }).own, ['src/b.js', 'src/é a.js']);
  t.strictSame(
    survey(cwd, { paths: ['src', 'other.js'] }).entries,
    survey(cwd, { paths: ['other.js', 'src'] }).entries,
  );
});

t.test('the environment, formats and globals', async (t) => {
  const site = survey(
    scratch(t, {
      'page.js': '/* global $, ga:readonly */ var title = document.title;',
      'bundled.js': "require('./part')",
      'modern.js': 'export const a = 1;',
      'amd.js': 'define(function () {});',
      'part.js': 'var local;',
    }),
  );
  t.equal(site.environment, 'browser');
  t.same(site.formats, {
    'amd.js': 'script',
    'bundled.js': 'commonjs',
    'modern.js': 'esm',
    'page.js': 'script',
    'part.js': 'commonjs',
  });
  t.same([...site.globals].sort(), ['$', 'define', 'ga', 'require', 'requirejs']);
  const portable = scratch(t, { 'a.js': "if (typeof window !== 'undefined') window.a = 1;" });
  t.match(survey(portable), { environment: 'node', notices: /Environment: node/ });
  t.match(survey(portable, { env: 'browser' }), { environment: 'browser', notices: /^$/ });
});

t.test('what code in another language imports is public', async (t) => {
  const cwd = scratch(t, {
    'main.js': "import './a.js'; import './b.js'; import './c.js'; import './first.ts'; import './gone.js';",
    'a.js': '',
    'b.js': '',
    'c.js': '',
    'first.ts': "import './second';",
    'second.ts': "import { a } from './a.js';",
    'view.vue': "<script lang='ts'>import b from './b';</script>",
    'c.test.ts': "import './c.js';",
  });
  t.same(survey(cwd).exposed, ['a.js', 'b.js', 'main.js']);
  t.same(survey(cwd, { paths: ['main.js'] }).exposed, ['main.js', 'a.js']);
  t.same(survey(cwd).gaps, [
    'not-found ./gone.js in main.js',
    'unread first.ts',
    'unread second.ts',
    'unread view.vue',
  ]);
});

t.test('a file that an unresolved import could name is public', async (t) => {
  const cwd = scratch(t, {
    'package.json': { dependencies: { tools: '1' } },
    'main.js': ['./a.js', './b.js', './c/index.js', './d.ios.js', '~app/a', 'tools/b', '@c', './D']
      .map((specifier) => `import '${specifier}';`)
      .join(''),
    'a.js': '',
    'b.js': '',
    'c/index.js': '',
    'd.ios.js': '',
  });
  t.same(survey(cwd).exposed, ['a.js', 'c/index.js', 'd.ios.js', 'main.js']);
});

t.test('a glob stands for its files', async (t) => {
  const cwd = scratch(t, { 'src/a.js': '', 'src/deep/b.js': '', 'c.js': '', '[id].js': '' });
  t.same(survey(cwd, { paths: ['src/**/*.js'] }).own, ['src/a.js', 'src/deep/b.js']);
  t.same(survey(cwd, { paths: ['[id].js'] }).own, ['[id].js']);
  t.throws(() => survey(cwd, { paths: ['lib/*.js'] }), /No JavaScript file matches lib/);
  t.throws(() => survey(cwd, { include: ['lib'] }), /in the current folder that include and exclude/);
  t.match(survey(cwd, { entries: ['index.js'] }).notices, 'No source matches index.js');
});

t.test('wrong paths', async (t) => {
  const cwd = scratch(t, { 'source/cart.js': '', 'docs/a.md': '', 'a.ts': '', 'a.vue': '<script lang="ts"></script>' });
  t.throws(() => survey(cwd, { paths: ['a.vue'] }), /The script of a\.vue is not JavaScript/);
  t.throws(() => survey(cwd, { paths: ['sorce/crat.js'] }), /Did you mean source\/cart\.js\?/);
  t.throws(() => survey(cwd, { paths: ['docs'] }), /no JavaScript files in docs/);
  t.throws(() => survey(cwd, { paths: ['a.ts'] }), /a\.ts is TypeScript/);
});
