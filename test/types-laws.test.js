// Laws that hold for any type, on random ones.
import fc from 'fast-check';
import t from 'tap';
import { arrayOf, union } from '../dist/analyzer/types/algebra/build.js';
import { reachable, rewrite } from '../dist/analyzer/types/algebra/graph.js';
import { minimise } from '../dist/analyzer/types/algebra/minimise.js';
import { dropSubsumed, simplify } from '../dist/analyzer/types/algebra/simplify.js';
import { isSubtype } from '../dist/analyzer/types/algebra/subtype.js';
import { compileErrors } from './support/compile.js';
import { declared, nil, number, or, randomType, record, show, string } from './support/types.js';

const settings = { seed: 7, numRuns: 1500 };
const anyType = randomType();
const exactType = randomType({ exact: true });
const areEquivalent = (a, b) => isSubtype(a, b) && isSubtype(b, a);
const copy = (type) => rewrite([type], (node) => node)[0];

function law(name, types, holds) {
  t.test(name, async (t) => t.doesNotThrow(() => fc.assert(fc.property(...types, holds), settings)));
}

law('a type is equivalent to its copy', [anyType], (a) => areEquivalent(a, copy(a)));
law('a union is above its members', [anyType, anyType], (a, b) => isSubtype(a, copy(or(a, b))));
law('a union is the least such type', [exactType, exactType, exactType], (a, b, c) => {
  return isSubtype(or(a, b), c) === (isSubtype(a, c) && isSubtype(b, c));
});
law('subtyping is transitive', [exactType, exactType], (a, b) => {
  const nodes = [...reachable(minimise([a, b]))];
  const below = new Map(nodes.map((x) => [x, nodes.filter((y) => isSubtype(y, x))]));
  return nodes.every((x) => below.get(x).every((y) => below.get(y).every((z) => below.get(x).includes(z))));
});
law('minimising keeps the meaning', [anyType], (a) => areEquivalent(a, minimise([a])[0]));
law('equal types become one node', [anyType, anyType], (a, b) => {
  const [first, second] = minimise([or(a, b), or(copy(b), copy(a), a)]);
  return first === second;
});
law('a minimal type stays as it is', [anyType], (a) => {
  const once = minimise([a]);
  return reachable(minimise(once)).size === reachable(once).size;
});
law('dropping subsumed members keeps the meaning', [exactType], (a) => {
  return areEquivalent(a, dropSubsumed(minimise([a]))[0]);
});
law('simplifying data only widens it', [exactType, exactType], (a, b) => {
  const isFunction = (node) => node.kind === 'object' && node.calls.length > 0;
  const [data] = rewrite([or(a, b)], (node) => (isFunction(node) ? number : node));
  return isSubtype(data, simplify([data])[0]);
});

t.test('whatever is printed compiles', async (t) => {
  const pairs = fc.sample(fc.tuple(anyType, anyType), { ...settings, numRuns: 600 });
  const files = pairs.map((pair, index) => {
    const [text, ...definitions] = show(union(pair), 'value', declared);
    return [`${index}.d.ts`, [`export declare const value: ${text};`, ...definitions].join('\n')];
  });
  t.strictSame(compileErrors(t.testdir(), Object.fromEntries(files)), []);
});

t.test('very deep and very wide types', async (t) => {
  const chain = (leaf) => {
    let type = leaf;
    for (let depth = 0; depth < 10_000; depth++) type = depth % 2 ? record({ next: or(type, nil) }) : arrayOf(type);
    return type;
  };
  t.ok(isSubtype(chain(number), chain(or(number, string))));
  t.notOk(isSubtype(chain(number), chain(string)));
  const texts = show(or(chain(number), chain(string)));
  t.match(texts.join('\n'), /string\[\]/);
  t.notMatch(texts.join('\n'), /\d|\.\.\./);
  const wide = union(Array.from({ length: 10_000 }, (_, index) => record({ [`key${index}`]: number })));
  t.equal(simplify([wide])[0].members.length, 10_000);
});
