// Encodings, lines and dialects.
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import t from 'tap';
import { decode, encode } from '../../dist/analyzer/project/source/encoding.js';
import { lineText, offsetAt, placeAt } from '../../dist/analyzer/project/source/lines.js';
import { parseSource } from '../../dist/analyzer/project/source/parse.js';
import { readSource } from '../../dist/analyzer/project/source/read.js';
import { scratch } from '../support/scratch.js';

function parsed(text, name = 'a.js', format = 'commonjs') {
  const file = { path: name, text, format };
  return { ast: parseSource(file), ...file };
}

t.test('every form decodes to the clean text', async (t) => {
  const text = "'é€';";
  const wide = Buffer.from(`\ufeff${text}`, 'utf16le');
  const forms = [
    Buffer.from(text),
    Buffer.from(`\ufeff${text}`),
    wide,
    Buffer.from(wide).swap16(),
    Buffer.from([39, 0xe9, 0x80, 39, 59]),
  ];
  for (const bytes of forms) {
    const decoded = decode(bytes);
    t.equal(decoded.text, text);
    t.same(encode(decoded.text, decoded.form), bytes);
  }
  t.equal(encode('é→', { encoding: 'windows-1252', byteOrderMark: false }).toString('latin1'), 'é\\u2192');
});

t.test('any bytes survive decoding and encoding', async (t) => {
  const survives = (array) => {
    const bytes = Buffer.from([32, ...array]);
    const { text, form } = decode(bytes);
    return encode(text, form).equals(bytes);
  };
  t.doesNotThrow(() => fc.assert(fc.property(fc.uint8Array({ maxLength: 300, size: 'max' }), survives), { seed: 1 }));
});

t.test('lines end where JavaScript ends them', async (t) => {
  const file = { name: 'a.js', text: 'a\r\nbb\rc\u2028d\ne' };
  t.same(
    [1, 2, 3, 4, 5].map((line) => lineText(file, line)),
    ['a', 'bb', 'c', 'd', 'e'],
  );
  t.same(placeAt(file, 4, 5), { file: 'a.js', range: [4, 5], line: 2, column: 2 });
  t.same([offsetAt(file, 2, 2), offsetAt(file, 2, 9), offsetAt(file, 6, 1)], [4, undefined, undefined]);
});

t.test('dialects and formats', async (t) => {
  const cases = {
    '#!/usr/bin/env node\nwith (a) return 010;': 'commonjs',
    'const help = `\nimport a from "a"\n`; return;': 'commonjs',
    'a();export{a};function a(){}': 'esm',
    'await go();': 'esm',
    'import a from "a"; <a.b c="d" />;': 'esm',
    'function f(a: string): number {}': 'commonjs',
    '@sealed export class A { @bound m() {} }': 'esm',
    'class A { @a[0] m() {} }': 'commonjs',
  };
  for (const [text, format] of Object.entries(cases))
    t.same([parsed(text).failure, parsed(text).format], [undefined, format], text);
});

t.test('failures have a place and a cause', async (t) => {
  t.same(parsed('<a />;\nlet = = 1').failure, { offset: 13, message: 'Unexpected token' });
  t.match(parsed('export {}', 'a.cjs').failure, { offset: 0 });
  t.match(parsed('{"a": 1,}', 'a.json', 'json').failure, { offset: 8 });
  t.match(parsed('['.repeat(1e6)).failure.message, 'nested too deeply');
  t.match(parsed(`a${'.b'.repeat(20_001)}`).failure.message, 'the limit is 20000');
  t.ok(parsed(`a${'.b'.repeat(19_000)}`).ast);
  const big = path.join(scratch(t, { 'big.js': '' }), 'big.js');
  fs.truncateSync(big, 33 * 2 ** 20);
  t.match(readSource(big).failure.message, 'the limit is 32 MB');
});
