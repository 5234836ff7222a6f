// Bytes to text and back. The text never holds the byte-order mark, so a file has the same ranges with and without one.
import { isUtf8 } from 'node:buffer';
import type iconv from 'iconv-lite';
import { load } from '../load.js';
import type { FileForm } from '../model.js';

export const PLAIN_FORM: FileForm = { encoding: 'utf-8', byteOrderMark: false };

const MARKS: [FileForm['encoding'], Buffer][] = [
  ['utf-8', Buffer.from([0xef, 0xbb, 0xbf])],
  ['utf-16le', Buffer.from([0xff, 0xfe])],
  ['utf-16be', Buffer.from([0xfe, 0xff])],
];

export function decode(bytes: Buffer): { text: string; form: FileForm } {
  const [marked, mark] = MARKS.find(([, start]) => start.equals(bytes.subarray(0, start.length))) ?? [];
  const body = bytes.subarray(mark?.length ?? 0);
  const encoding = marked && marked !== 'utf-8' ? marked : isUtf8(body) ? 'utf-8' : 'windows-1252';
  return { text: decodeAs(encoding, body), form: { encoding, byteOrderMark: mark !== undefined } };
}

/** The bytes of `text` in a file's form. What Windows-1252 cannot hold is written as a `\u` escape. */
export function encode(text: string, form: FileForm): Buffer {
  const body = encodeAs(form.encoding, text);
  if (!form.byteOrderMark) return body;
  const [, mark] = MARKS.find(([encoding]) => encoding === form.encoding) ?? MARKS[0];
  return Buffer.concat([mark, body]);
}

function decodeAs(encoding: FileForm['encoding'], bytes: Buffer): string {
  switch (encoding) {
    case 'utf-8':
    case 'utf-16le':
      return bytes.toString(encoding);
    case 'utf-16be':
      return Buffer.from(bytes.subarray(0, bytes.length & ~1))
        .swap16()
        .toString('utf-16le');
    case 'windows-1252': {
      const characters = windowsCharacters();
      return bytes.toString('latin1').replace(/[\x80-\x9f]/g, (character) => characters[character.charCodeAt(0)]);
    }
  }
}

function encodeAs(encoding: FileForm['encoding'], text: string): Buffer {
  switch (encoding) {
    case 'utf-8':
    case 'utf-16le':
      return Buffer.from(text, encoding);
    case 'utf-16be':
      return Buffer.from(text, 'utf-16le').swap16();
    case 'windows-1252': {
      const characters = windowsCharacters();
      const narrow = text.replace(/[\x80-\uffff]/g, (character) => {
        const byte = characters.indexOf(character);
        return byte >= 0 ? String.fromCharCode(byte) : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
      });
      return Buffer.from(narrow, 'latin1');
    }
  }
}

/** The character of each byte. The five bytes that have none stand for themselves, so that a rewrite keeps them. */
function windowsCharacters(): string {
  const bytes = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  const characters = (load('iconv-lite') as typeof iconv).decode(bytes, 'windows-1252');
  return characters.replace(/\ufffd/g, (_, byte: number) => String.fromCharCode(byte));
}
