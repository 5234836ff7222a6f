// The edits that an editor is offered, and ranges that follow a changing text.
import t from 'tap';
import { analyze } from '../../dist/analyzer/index.js';
import { Fixer } from '../../dist/reporters/editor/fixes.js';
import { shiftBetween } from '../../dist/reporters/editor/shift.js';
import { typingOf } from '../../dist/reporters/editor/typing.js';
import { madeFile, madeFinding } from '../support/made-audit.js';
import { scratch } from '../support/scratch.js';

const apply = (text, edits) =>
  edits.reduceRight((sofar, { range, text: part }) => sofar.slice(0, range[0]) + part + sofar.slice(range[1]), text);

function fixed(method, text, code, fields) {
  const file = { ...madeFile('a.js', text), format: 'esm' };
  const fix = new Fixer(file)[method](madeFinding(file.at(code), fields));
  return fix && apply(text, fix.edits);
}

t.test('a range between two edits follows its text, and an edited one is lost', async (t) => {
  const shift = shiftBetween('a\nkept\nold\n', 'ab\nmore\nkept\nnew\n');
  t.same([shift([2, 6]), shift([7, 10])], [[8, 12], undefined]);
});

t.test('an ignore comment never becomes part of a text', async (t) => {
  const comment = 'softtype-ignore nullish-access';
  t.equal(fixed('ignore', 'f(\r\n  x.y);', 'x'), `f(\r\n  // ${comment}\r\n  x.y);`);
  t.equal(fixed('ignore', '<p>\n  {x.y}\n</p>;', 'x'), `<p>\n  {/* ${comment} */}\n  {x.y}\n</p>;`);
  t.equal(fixed('ignore', '`\n  ${x.y}`;', 'x'), `\`\n  \${/* ${comment} */ x.y}\`;`);
});

t.test('a spelling is mended without breaking the uses of the name', async (t) => {
  const fields = { message: './b.js has no export named totl. Did you mean total?' };
  t.equal(fixed('mend', "import { totl } from './b.js';", 'totl', fields), "import { total } from './b.js';");
  t.equal(
    fixed('mend', "import { totl } from './b.js'; totl;", 'totl', fields),
    "import { total as totl } from './b.js'; totl;",
  );
});

t.test('await is added only where it may stand', async (t) => {
  const fields = { rule: 'missing-await', message: 'get() gives a promise' };
  const awaited = (text) => fixed('mend', text, 'get().id', fields);
  t.equal(awaited('get().id;'), '(await get()).id;');
  t.equal(awaited('class A { static m() { get().id; } }'), 'class A { static async m() { (await get()).id; } }');
  t.equal(awaited('class A { constructor() { get().id; } }'), undefined);
  t.equal(awaited('class A { field = get().id; }'), undefined);
});

t.test('a JSDoc comment defines the named types that it uses', async (t) => {
  const text = `function last(list, fallback = '') {
  let node = list;
  while (node.next !== null) node = node.next;
  return node.label.trim() || fallback;
}
/** Documented. */
const make = (label, next) => ({ label, next });
let list = make('end', null);
for (const word of process.argv) list = { label: word, next: list };
last(list);
`;
  const analysis = analyze({ cwd: scratch(t, { 'a.js': text }) });
  const { comments } = typingOf(analysis, analysis.files[0]);
  t.equal(comments.length, 1);
  t.match(
    comments[0].edit.text,
    /@typedef \{\{ label: string;.*\}\} (\w+) [^]*@param \{.*\1.*\} list\n.*@param \{string\} \[fallback\]/,
  );
});
