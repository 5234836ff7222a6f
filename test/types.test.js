// Simplifying, naming and printing types that are built directly.
import t from 'tap';
import { arrayOf, functionOf, literal, primitive, THIS } from '../dist/analyzer/types/algebra/build.js';
import { DeclaredTypes } from '../dist/analyzer/types/algebra/from-declared.js';
import { minimise } from '../dist/analyzer/types/algebra/minimise.js';
import { isSubtype } from '../dist/analyzer/types/algebra/subtype.js';
import { InferredDeclarations } from '../dist/analyzer/types/algebra/to-declared.js';
import {
  boolean,
  declarations,
  declared,
  fn,
  method,
  nil,
  number,
  or,
  record,
  recursive,
  show,
  signature,
  string,
} from './support/types.js';

const T = { kind: 'variable', name: 'T' };
const tuple = (...elements) => ({ kind: 'tuple', elements });
const line = (...args) =>
  show(...args)
    .join(' ')
    .replace(/\s+/g, ' ');

t.test('unions', async (t) => {
  t.equal(line(or(literal(true), record({ at: number }), boolean, record({ at: number }))), 'boolean | { at: number }');
  t.equal(line(or(literal(true), literal(false), nil, literal('a'), string)), 'string | boolean | null');
  t.equal(line(or(tuple(number, number), tuple(nil, string))), '[number, number] | [null, string]');
  t.equal(line(or(arrayOf(primitive('never')), arrayOf(string), arrayOf(number))), 'string[] | number[]');
  t.equal(line(or(fn({}, number), fn({}, string))), '() => string | number');
  t.equal(line(arrayOf(or(fn({}, number), nil))), '((() => number) | null)[]');
});

t.test('similar shapes merge, and tagged ones do not', async (t) => {
  t.equal(line(or(record({ a: number }), record({ a: string, b: number }))), '{ a: string | number; b?: number }');
  t.equal(line(or(record({ a: number }), record({ b: number }))), '{ a: number } | { b: number }');
  t.equal(line(or(record({ d: literal(2) }), record({ d: literal(3), z: number }))), '{ d: 2 } | { d: 3; z: number }');
  t.equal(line(or(record({}), record({}, { stringIndex: number }))), '{ [key: string]: number }');
});

t.test('recursive types are named', async (t) => {
  const z = recursive((self) => or(record({ f: number }), record({ f: self })));
  t.equal(line(z, 'z'), 'Z interface Z { f: number | Z; }');
  const list = recursive((self) => or(nil, record({ next: self })));
  t.equal(line(fn({ list }, number)), '(list: List) => number type List = { next: List } | null;');
  const linked = recursive((self) => or(nil, record({ value: T, next: self }, { hint: 'node' })));
  t.equal(
    line(fn({ head: linked }, T, { typeParameters: [T] })),
    '<T>(head: Node<T> | null) => T interface Node<T> { value: T; next: Node<T> | null; }',
  );
});

t.test('names that collide say how their types differ', async (t) => {
  const options = (key) => record({ [key]: { type: number, doc: 'Ends */ here' } });
  const api = tuple(record({ read: fn({ options: options('a') }, nil), write: fn({ options: options('b') }, nil) }));
  const text = line(api);
  t.match(text, 'read: (options: Options) => null; write: (options: WriteOptions) => null');
  t.match(text, '/** Ends *\\/ here */');
});

t.test('a bland or repeated word makes no name', async (t) => {
  const documented = (key, origin) => record({ [key]: { type: number, doc: 'A number' } }, origin);
  t.match(line(tuple(record({ report: fn({ value: documented('a') }, nil) }))), '(value: ReportInput)');
  t.notMatch(line(tuple(documented('a', { hint: 'type' }), documented('b', { hint: 'type' }))), 'TypeType');
});

t.test('a small record is not named after one of several files that happen to have it', async (t) => {
  const size = (file) => record({ width: number, height: number }, { hint: 'size', file });
  t.match(line(tuple(size('a.js'), size('a.js'))), '[Size, Size]');
  t.notMatch(line(tuple(size('a.js'), size('b.js'))), 'Size');
});

t.test('classes are nominal', async (t) => {
  const [Shape, Circle, Square] = ['Shape', 'Circle', 'Square'].map((name) => ({ name }));
  const shape = record({ move: method({}, THIS) }, { instanceOf: Shape });
  const [circle, square] = [Circle, Square].map((instanceOf) => record({ size: number }, { instanceOf, base: shape }));
  t.equal(show(or(circle, square))[0], 'Circle | Square');
  t.equal(line(or(circle, shape)), 'Shape interface Shape { move(): this; }');
  t.match(line(circle), 'interface Circle extends Shape { size: number; }');
  t.match(line(tuple(circle, record({ size: string }, { instanceOf: Circle }))), 'size: string | number;');
});

t.test('read fields are covariant and written ones invariant', async (t) => {
  const written = (type) => record({ x: { type, written: true } });
  t.ok(isSubtype(written(number), record({ x: or(number, string) })));
  t.notOk(isSubtype(written(number), written(or(number, string))));
  t.ok(isSubtype(fn({ x: or(number, string) }, literal(1)), fn({ x: number, y: string }, number)));
  t.notOk(isSubtype(fn({ x: number }, number), fn({ x: or(number, string) }, number)));
});

t.test('signatures', async (t) => {
  const optional = { type: or(number, primitive('undefined')), optional: true };
  t.equal(line(fn({ s: string, w: optional }, string)), '(s: string, w?: number) => string');
  t.equal(line(fn({ w: optional, class: string }, nil)), '(w: number | undefined, class_: string) => null');
  t.equal(
    line(fn({ all: { type: string, rest: true } }, nil, { receiver: number })),
    '(this: number, ...all: string[]) => null',
  );
  const predicate = { parameter: 0, type: string };
  t.equal(line(fn({ x: primitive('unknown') }, boolean, { predicate })), '(x: unknown) => x is string');
  const twice = functionOf(signature({ x: number }, number), signature({ x: string }, string));
  t.equal(line(twice), '{ (x: number): number; (x: string): string }');
  t.equal(
    line(record({ 'dry-run': literal("it's"), '@@iterator': nil })),
    "{ 'dry-run': 'it\\'s'; [Symbol.iterator]: null }",
  );
});

t.test('declared types', async (t) => {
  const buffer = declared.instance('Buffer', [declared.instance('ArrayBuffer')]);
  t.equal(line(buffer), 'Buffer');
  t.equal(line(declared.instance('Map', [string])), 'Map<string, any>');
  t.equal(
    line(or(declared.instance('Promise', [number]), declared.instance('Promise', [nil]))),
    'Promise<number | null>',
  );
  t.equal(line(or(declared.instance('TypeError'), declared.instance('Error')), 'value', declared), 'Error');
  t.ok(isSubtype(string, record({ trim: fn({}, string), length: number }), declared));
  t.notOk(isSubtype(number, record({ trim: fn({}, string) }), declared));
  t.equal(
    line(declared.structureOf(arrayOf(string)).members.get('map').type),
    '<U>(callbackfn: (value: string, index: number, array: string[]) => U, thisArg?: unknown) => U[]',
  );
});

t.test('a type survives the way to a declaration and back', async (t) => {
  const data = declared.instance('Buffer');
  const tree = recursive((self) => record({ data, children: arrayOf(self), note: { type: string, optional: true } }));
  const [type] = minimise([
    fn({ tree, seed: T, pair: tuple(number, literal('a')) }, record({ T }), { typeParameters: [T] }),
  ]);
  const inferred = new InferredDeclarations(declarations);
  const back = new DeclaredTypes(inferred).convert(inferred.declare([type])[0]);
  t.strictSame(show(back), show(type));
});
