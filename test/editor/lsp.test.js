// The language server, as an editor meets it.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { Editor } from '../support/editor.js';
import { scratch, softtype } from '../support/scratch.js';

const PACKAGE = { 'package.json': { type: 'module', private: true } };
const PRICES = 'export function priceOf(item) {\n  return item.price * 2;\n}\nexport const names = ["a"];\n';
const MAIN = "import { priceOf, names } from './prices.js';\nconsole.log(priceOf({ price: 1 }), names.length);\n";
const SHOP = { ...PACKAGE, 'prices.js': PRICES, 'main.js': MAIN };

const some = (diagnostics) => diagnostics.length > 0;
const none = (diagnostics) => diagnostics.length === 0;
const codes = (diagnostics) => diagnostics.map(({ code, range }) => `${code} ${range.start.line + 1}`).sort();

t.test('a rename in one file shows in another, and what settles is what check finds', async (t) => {
  const folder = scratch(t, SHOP);
  const editor = await Editor.start(t, folder);
  await editor.open('prices.js');
  t.same(await editor.diagnostics('prices.js'), []);
  const renamed = PRICES.replace('priceOf', 'costOf');
  await editor.type('prices.js', renamed);
  const shown = await editor.diagnostics('main.js', some);

  const saved = scratch(t, { ...SHOP, 'prices.js': renamed });
  const { findings } = JSON.parse(softtype(saved, ['check', '--format', 'json']).stdout);
  t.match(findings, [{ rule: 'missing-export' }]);
  t.same(
    shown.map(({ code, message, range: { start } }) => [code, message, start.line + 1, start.character + 1]),
    findings.map(({ rule, message, line, column }) => [rule, message, line, column]),
  );
  await editor.close('prices.js');
  t.same(await editor.diagnostics('main.js', none), [], 'unsaved text goes with its document');
  t.equal(await editor.quit(), 0);
});

t.test('an edit is answered from its file alone, with the types of its imports', async (t) => {
  const caller = "import { first } from './first.js';\nfirst(null);\n";
  const first = "import { names } from './prices.js';\nexport function first(list) {\n  return list.head;\n}\n";
  const editor = await Editor.start(t, scratch(t, { ...SHOP, 'caller.js': caller, 'first.js': first }));
  await editor.open('first.js');
  const settled = await editor.diagnostics('first.js');
  t.same(codes(settled), ['nullish-access 3']);
  t.ok(
    settled[0].relatedInformation.some(({ location }) => location.uri === editor.uri('caller.js')),
    'its trace',
  );

  const edited = `// moved\n${first}export const add = () => names.puhs('b');\n`;
  await editor.type('first.js', edited);
  t.same(codes(await editor.diagnostics('first.js')), ['missing-property 6', 'nullish-access 4']);

  await editor.type('first.js', `${edited}names.`);
  t.same(codes(await editor.diagnostics('first.js')), ['missing-property 6', 'nullish-access 4', 'unreadable-file 7']);
  t.match(await editor.hover('first.js', 'names.puhs'), 'names: string[]', 'half-typed code keeps its types');
});

t.test('changes on disk and to the configuration are followed', async (t) => {
  const folder = scratch(t, SHOP);
  const write = (name, text) => fs.writeFileSync(path.join(folder, name), text);
  const editor = await Editor.start(t, folder);
  await editor.open('main.js');
  await editor.until(() => editor.solvesEnded > 0);
  write('new.js', 'null.length;\n');
  t.match(await editor.diagnostics('new.js', some), [{ severity: 1 }]);
  write('softtype.config.json', '{ "version": 1, "rules": { "nullish-access": "warning" } }');
  await editor.diagnostics('new.js', ([first]) => first?.severity === 2);
  fs.rmSync(path.join(folder, 'new.js'));
  await editor.diagnostics('new.js', none);
  write('softtype.config.json', '{ "version": 1, "rule": {} }');
  await editor.until(() => editor.messages.some((message) => message.includes('"rule"')));
  t.match(editor.messages.at(-1), 'softtype.config.json');
});

t.test('hovers, inlay hints and code actions', async (t) => {
  const text = `function double(amount) {
  if (typeof amount !== 'number') throw new TypeError('no number');
  return amount * 2;
}
const isReady = async () => true;
function start() {
  if (isReady()) console.log(double(2).toFixed());
}
start();
export const shout = () => 'a'.toUpperCse();
`;
  const editor = await Editor.start(t, scratch(t, { ...PACKAGE, 'a.js': text }));
  await editor.open('a.js');
  const diagnostics = await editor.diagnostics('a.js', (all) => all.some(({ tags }) => tags));
  t.match(
    diagnostics.find(({ tags }) => tags),
    { tags: [1], severity: 4, message: 'always false' },
  );
  t.match(await editor.hover('a.js', 'double(2)'), /double: \(amount: number\) => number[^]*\*\*safe\*\*/);
  t.match(await editor.hinted('a.js'), 'function double(amount: number): number {');

  const spelling = await editor.actions('a.js', 'toUpperCse');
  t.equal(spelling['Change toUpperCse to toUpperCase'], text.replace('toUpperCse', 'toUpperCase'));
  const promise = await editor.actions('a.js', 'isReady())');
  t.equal(
    promise['Add await, and make the function async'],
    text.replace('function start', 'async function start').replace('(isReady()', '(await isReady()'),
  );
  const guard = await editor.actions('a.js', 'typeof');
  t.equal(guard['Remove this needless test'], text.replace(/ {2}if \(typeof.*\n/, ''));
  const comment = await editor.actions('a.js', 'double(amount)');
  t.equal(
    comment['Write the JSDoc of this function'],
    `/**\n * @param {number} amount\n * @returns {number}\n */\n${text}`,
  );

  await editor.type('a.js', promise['Ignore missing-await on this line']);
  t.same(codes(await editor.diagnostics('a.js')), ['missing-property 11'], 'and no proof outlives an edit');
});

t.test('risks are hints if switched on, in a file that lies in no folder', async (t) => {
  const text =
    'const units = { s: { ms: 1 } };\nexports.parse = (text) => units[/[a-z]+/.exec(text)[0]].ms + JSON.parse(text).a.b;\n';
  const folder = scratch(t, { 'a.js': text });
  const { risks } = JSON.parse(softtype(folder, ['check', '--format', 'json']).stdout);
  const hints = (diagnostics) => diagnostics.filter(({ severity }) => severity === 4);
  const editor = await Editor.start(t, folder, { options: { risks: true }, hasFolder: false });
  await editor.open('a.js');
  t.ok(risks.length > 0);
  t.same(
    hints(await editor.diagnostics('a.js')).map(({ message }) => message),
    risks.map(({ message }) => message),
  );
  await editor.connection.sendNotification('workspace/didChangeConfiguration', {
    settings: { softtype: { risks: false } },
  });
  await editor.diagnostics('a.js', (all) => none(hints(all)));
});
