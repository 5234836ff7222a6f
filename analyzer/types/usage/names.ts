// What a name suggests. It only ever chooses among types that the code allows.
import { B } from '../../solver/index.js';
import type { SsaFunction } from '../../ssa/form.js';
import { isJsxElement } from './jsx.js';

const TEXT =
  /^(?:s|str|string|text|name|key|path|file|filename|dir|url|uri|prefix|suffix|word|message|msg|label|title|source|src|input|line|char|ch|c|pattern|template|html|version|id|sep|separator|format|tag|type|value|content|header|body)$/;
const NUMERIC =
  /^(?:[i-knxyzwhtrd]|num|number|count|index|idx|len|length|size|width|height|offset|start|end|min|max|depth|level|pos|position|ms|time|timeout|delay|amount|total|radius|angle|opacity|limit|step|factor)$/;
const LIST = /^(?:arr|array|list|queue|stack|data|\w*[^su]s)$/;

/** The kinds that the last word of a name suggests, or 0. */
export function kindsSuggestedBy(name: string): number {
  const word = (/[A-Z]?[a-z]+(?=\d*_?$)/.exec(name)?.[0] ?? name).toLowerCase();
  return NUMERIC.test(word) ? B.NUMBER : TEXT.test(word) ? B.STRING : LIST.test(word) ? B.ARRAY : 0;
}

export const suggestsOptions = (name: string): boolean => /(?:^o|O)pt(?:ion)?s?$|[cC]onfig$|[sS]ettings$/.test(name);

const ORDINALS = ['value', 'second', 'third', 'fourth', 'fifth', 'sixth'];

/** For a parameter that the source gives no name. */
export const nameAt = (index: number): string => ORDINALS[index] ?? 'other';

export function parameterName(code: SsaFunction, index: number): string {
  const written = code.parameters[index] as SsaFunction['parameters'][number] | undefined;
  if (written?.name !== undefined) return written.name;
  if (!written || code.module.file.text[written.start] !== '{') return nameAt(index);
  return index === 0 && code.code.some(isJsxElement) ? 'props' : 'options';
}
