// What a name suggests. It only ever chooses among types that the code allows.
import { B } from '../../solver/index.js';
import { is, type Instruction, type SsaFunction } from '../../ssa/form.js';
import { isJsxElement } from './jsx.js';

const TEXT =
  /^(?:s|str|string|text|name|key|path|file|filename|dir|url|uri|prefix|suffix|word|message|msg|label|title|source|src|input|line|char|ch|c|pattern|template|html|version|id|sep|separator|format|tag|type|value|content|header|body)$/;
const NUMERIC =
  /^(?:[i-knxyzwhtrd]|num|number|count|index|idx|len|length|size|width|height|offset|start|end|min|max|depth|level|pos|position|ms|time|timeout|delay|amount|total|radius|angle|opacity|limit|step|factor|port|tries|retries)$/;
const LIST = /^(?:arr|array|list|queue|stack|data|\w*[^su]s)$/;

/** The kinds that the last word of a name suggests, or 0. */
export function kindsSuggestedBy(name: string): number {
  const word = (/[A-Z]?[a-z]+(?=\d*_?$)/.exec(name)?.[0] ?? name).toLowerCase();
  return NUMERIC.test(word) ? B.NUMBER : TEXT.test(word) ? B.STRING : LIST.test(word) ? B.ARRAY : 0;
}

export const suggestsOptions = (name: string): boolean =>
  /(?:^o|O)pt(?:ion)?s?$|[cC]onfig$|[sS]ettings$|^(?:cfg|conf)$/.test(name);

export const suggestsError = (name: string): boolean => /^_?(?:er|err|error)\d?$/.test(name);

export const suggestsCallback = (name: string): boolean =>
  /^_?(?:cb|done|next|fn|func|iteratee|predicate)$|(?:^c|C)allback$|(?:^h|H)andler$|(?:^l|L)istener$/.test(name);

/** What Node calls the class of a parameter of middleware. */
export const httpClassSuggestedBy = (name: string): string | undefined =>
  /^req(?:uest)?$/.test(name) ? 'IncomingMessage' : /^res(?:ponse)?$/.test(name) ? 'ServerResponse' : undefined;

/** Whether a function of this name copies the properties of its other arguments to its first, or to a new object. */
export const isCopier = (callee: string): boolean =>
  /(?:^|\.)_*(?:object|deep)?(?:assign|extend|xtend|merge|mix(?:in)?|defaults)(?:Deep|Descriptors)?$/i.test(callee);

/** For a parameter that the source gives no name. */
export const nameAt = (index: number): string => (index === 0 ? 'value' : `arg${index + 1}`);

/** The variable that `arguments[index]` is put in. */
function variableFor({ mentions, module }: SsaFunction, index: number): string | undefined {
  const isRead = ({ root }: Instruction): boolean =>
    is(root, 'load') && root.op.name === String(index) && is(root.inputs[0].root, 'arguments');
  const found = mentions.find(
    ({ declares, value }) => declares && (isRead(value) || (is(value, 'phi') && value.inputs.some(isRead))),
  );
  return found && module.file.text.slice(found.start, found.end);
}

export function parameterName(code: SsaFunction, index: number): string {
  const written = code.parameters[index] as SsaFunction['parameters'][number] | undefined;
  if (written?.name !== undefined) return written.name;
  if (!written) return variableFor(code, index) ?? nameAt(index);
  if (code.module.file.text[written.start] !== '{') return nameAt(index);
  return index === 0 && code.code.some(isJsxElement) ? 'props' : 'options';
}
