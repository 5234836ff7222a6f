// Code that Node does not run as it stands: AMD, classic scripts, Flow, decorators, and what a bundler takes.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import t from 'tap';
import { analyze } from '../../dist/analyzer/index.js';
import { parseSource } from '../../dist/analyzer/project/source/parse.js';
import { judge, readExpectations } from '../oracle/expectations.js';
import { ROOT, scratch } from '../support/scratch.js';

const PROJECTS = path.join(ROOT, 'fixtures/projects');

for (const name of fs.readdirSync(PROJECTS)) {
  t.test(`the ${name} project, with no options`, async (t) => {
    const cwd = scratch(t);
    fs.cpSync(path.join(PROJECTS, name), cwd, { recursive: true });
    const analysis = analyze({ cwd });
    const expectations = analysis.files.flatMap((file) => readExpectations(file.name, file.text, parseSource(file)));
    for (const expectation of [...expectations, { file: name, words: ['no'], written: 'no other findings' }]) {
      const { holds, found } = judge(expectation, expectations, analysis);
      t.ok(holds, `${expectation.file} ${expectation.written}`, { found, at: null, stack: '' });
    }
    if (name !== 'flow') t.equal(analysis.summary.sites.dead, 0, 'all of it is reached');
  });
}

t.test('a dependency is analysed whole or not at all', async (t) => {
  const { gaps, sites } = analyze({
    cwd: scratch(t, {
      'main.js': "require('small').name.length;\nrequire('large').name.length;\nrequire('packed').name.length;",
      'node_modules/small/index.js': "exports.name = require('./name');",
      'node_modules/small/name.js': "module.exports = 'small';",
      'node_modules/large/package.json': { name: 'large' },
      'node_modules/large/index.js': "exports.name = 'large'; require('./rest');",
      'node_modules/large/rest.js': '// more\n'.repeat(50_000),
      'node_modules/packed/package.json': { name: 'packed' },
      'node_modules/packed/index.js': "module.exports = require('./packed.min.js');",
      'node_modules/packed/packed.min.js': "exports.name='packed'",
    }),
  });
  t.same(
    gaps.map(({ kind, name }) => `${kind} ${name}`),
    ['too-large large', 'too-large packed'],
  );
  t.same([...new Set(sites.filter(({ verdict }) => verdict !== 'safe').map(({ line }) => line))], [2, 3]);
});

t.test('a failure in lowering one function leaves the rest of its file analysed', async (t) => {
  const text = [
    "let changed = 'text';",
    "const kept = 'text';",
    "const shared = { name: 'text' };",
    'function faulty() { changed = shared.name = null; return `x`; }',
    'faulty();',
    'changed.length;',
    'shared.name.length;',
    'kept.length;',
  ].join('\n');
  // No real input is known to fail, so the parser is made to give a tree that the lowering cannot read.
  const parser = createRequire(import.meta.url)('@babel/parser');
  const { parse } = parser;
  t.teardown(() => (parser.parse = parse));
  parser.parse = (...args) => {
    const tree = parse(...args);
    tree.program.body[3].body.body[1].argument.quasis[0].value = null;
    return tree;
  };
  const { sites, limits, notices, findings } = analyze({ cwd: scratch(t, { 'a.js': text }) });
  const verdictOn = (line) => sites.findLast((site) => site.line === line).verdict;
  t.same(
    [5, 6, 7].filter((line) => ['safe', 'dead', 'error'].includes(verdictOn(line))),
    [],
  );
  t.equal(verdictOn(8), 'safe');
  t.match(limits, [{ line: 4, reason: 'internal failure' }]);
  t.match(notices.join('\n'), '1 function of a.js');
  t.same(findings, []);
});

t.test('a bundle of 10 MB is analysed', async (t) => {
  const modules = Array.from(
    { length: 2500 },
    (_, id) => `${id}: function (exports) {
      var table = '${'data '.repeat(820)}';
      exports.word = function (index) { return table.slice(index * 5, index * 5 + 4).trim(); };
    }`,
  );
  const text = `var modules = {${modules.join(',\n')}};
    var first = {};
    modules[0](first);
    console.log('done'.length);`;
  t.ok(text.length > 10 * 2 ** 20);
  const { findings, sites } = analyze({ cwd: scratch(t, { 'dist/bundle.js': text }) });
  t.same(findings, []);
  t.match(sites.at(-1), { file: 'dist/bundle.js', verdict: 'safe' });
});

t.test('a file with too much code is refused, and the others are analysed', async (t) => {
  const cwd = scratch(t, { 'dense.js': 'a.b;'.repeat(400_000), 'small.js': "'text'.length;" });
  const { findings, sites } = analyze({ cwd, paths: ['dense.js', 'small.js'] });
  t.match(findings, [{ file: 'dense.js', message: /the limit is 1,500,000 syntax nodes/ }]);
  t.match(sites, [{ file: 'small.js', verdict: 'safe' }]);
});

t.test('notices fold minified files together, and take no script in a string for a use of the DOM', async (t) => {
  const main = "require('fs');\nrequire('./lib/a.min.js');\nrequire('./lib/b.min.js');";
  const page = 'exports.page = `<script>\n  document.title = 1;\n</script>`;';
  const cwd = scratch(t, { 'main.js': main, 'lib/page.js': page, 'lib/a.min.js': '', 'lib/b.min.js': '' });
  t.same(analyze({ cwd }).notices.slice(1), ['Left out as built or minified: lib/*.min.js.']);
});

t.test('a bundle beside the sources is left out, though it is not minified', async (t) => {
  const bundle = '(function (modules) { // webpackBootstrap\n  modules[0]();\n})([() => null.size]);';
  const { notices, files } = analyze({ cwd: scratch(t, { 'main.js': "'text'.length;", 'browser.js': bundle }) });
  t.same(notices.slice(1), ['Left out as built or minified: browser.js.']);
  t.match(files, { length: 1, 0: { name: 'main.js' } });
});

t.test("the cause of a check on a script's global names it, where it is declared", async (t) => {
  const text = "document.title = '';\nvar state;\nfunction start() { state = {}; }\nfunction use() { state.n; }";
  const { causes } = analyze({ cwd: scratch(t, { 'a.js': text }) });
  t.match(causes, [{ line: 2, column: 5, reason: 'the global state may have no value yet' }]);
});

t.test('each file has its own environment, and a notice says which', async (t) => {
  const server = "const fs = require('fs');\nfs.existsSync(__dirname + process.cwd());\nmistyped();";
  const pages = { 'public/page.js': 'document.title = format(1);', 'public/format.js': 'var format = $.trim;' };
  const site = analyze({ cwd: scratch(t, { 'server.js': server, ...pages }) });
  t.match(site.notices.join('\n'), 'Environments: node for server.js; browser for the rest.');
  t.same(
    site.findings.map(({ message }) => message),
    ['mistyped is not declared'],
  );

  const build = "require('path').resolve(process.cwd());";
  const page = 'document.title = window.name + document.URL + menu;';
  const cwd = scratch(t, { 'build.js': build, 'page.js': page });
  const guessed = analyze({ cwd });
  t.match(guessed.notices.join('\n'), 'Environments: browser for page.js; node for the rest.');
  t.same(
    guessed.findings.map(({ message }) => message),
    ['menu is not declared. If another script defines it, add /* global menu */'],
  );
  t.match(
    analyze({ cwd, env: 'node' }).findings[0].message,
    'document is not declared. It is a global under --env browser',
  );
});
