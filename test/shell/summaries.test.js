// Packages without declarations are known by a summary, which is kept between runs.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { analyze } from '../../dist/analyzer/api.js';
import { scratch } from '../support/scratch.js';

/** Too large to be solved with the project. */
const PADDING = `// ${'A line of a long comment.\n// '.repeat(700)}\n`;

const FILES = {
  'package.json': { dependencies: { shop: '1' } },
  'node_modules/shop/package.json': { name: 'shop' },
  'node_modules/shop/index.js': `${PADDING}
    const Cart = require('./cart');
    exports.label = (value) => '#' + value;
    exports.find = (id) => (id ? { id: 1 } : null);
    exports.each = (visit) => visit(1);
    exports.Cart = Cart;`,
  'node_modules/shop/cart.js': `module.exports = class extends require('node:events') {
      constructor() { super(); this.names = []; }
      count() { return this.names.length + 0; }
    };`,
  'main.js': `const shop = require('shop');
    shop.label(1).trim();
    new shop.Cart().on('x', () => {}).count().toFixed();
    shop.find(1).id;
    shop.each((item) => item.name.trim());`,
};

const verdictsOn = (report, line) => [
  ...new Set(report.sites.filter((site) => site.line === line).map(({ verdict }) => verdict)),
];

function entryIn(cwd) {
  const folder = path.join(cwd, 'node_modules/.cache/softtype');
  return path.join(folder, fs.readdirSync(folder)[0]);
}

t.test('a summary gives contracts for what the package is shown to give, and for no guess', async (t) => {
  const report = analyze({ cwd: scratch(t, FILES) });
  t.same(
    [2, 3].map((line) => verdictsOn(report, line)),
    [['contract'], ['safe', 'contract']],
  );
  t.ok(verdictsOn(report, 4).includes('unproven'), 'the result may be null');
  t.match(
    report.sites.find(({ line, column }) => line === 5 && column === 25),
    { verdict: 'unproven' },
    "a callback's argument",
  );
  t.same(report.findings, []);
});

t.test('the cache never changes a result', async (t) => {
  const cwd = scratch(t, FILES);
  const first = analyze({ cwd });
  const entry = entryIn(cwd);
  const [{ ino }, saved] = [fs.statSync(entry), fs.readFileSync(entry, 'utf8')];
  t.same(analyze({ cwd }), first);
  t.equal(fs.statSync(entry).ino, ino, 'the entry is used');

  for (const damaged of ['', saved.slice(0, 100), saved.replaceAll('"string"', '"number"')]) {
    fs.writeFileSync(entry, damaged);
    t.same(analyze({ cwd }), first);
  }
  fs.rmSync(entry);
  fs.mkdirSync(entry);
  t.same(analyze({ cwd }), first, 'nor does one that cannot be written');
});

t.test('a change to any file of the package is seen', async (t) => {
  const cwd = scratch(t, FILES);
  analyze({ cwd });
  const cart = path.join(cwd, 'node_modules/shop/cart.js');
  fs.writeFileSync(cart, fs.readFileSync(cart, 'utf8').replace('length + 0', "length + ''"));
  t.match(analyze({ cwd }).findings, [{ line: 3, message: /toFixed/ }]);
});

t.test('handlers of Express and Koa know their arguments with no types installed', async (t) => {
  const cwd = scratch(t, {
    'package.json': { dependencies: { express: '4', koa: '2' } },
    'main.js': `require('express')().get('/', (req, res) => res.stauts(req.path.length));
      const Koa = require('koa');
      new Koa().use((ctx) => ctx.redirct(ctx.path.trim()));`,
  });
  t.match(analyze({ cwd }).findings, [
    { line: 1, message: /status/ },
    { line: 3, message: /redirect/ },
  ]);
});

t.test('the declarations that come with softtype are used only for their own major version', async (t) => {
  const verdictsWith = (version) => {
    const cwd = scratch(t, {
      'package.json': {},
      'node_modules/lodash/package.json': { name: 'lodash', version },
      'node_modules/lodash/index.js': PADDING.repeat(5),
      'main.js': "require('lodash').camelCase('a b').trim();",
    });
    return verdictsOn(analyze({ cwd }), 1);
  };
  t.notOk(verdictsWith('4.17.21').includes('unproven'));
  t.ok(verdictsWith('3.10.1').includes('unproven'));
});
