// Making TypeScript's names and comments out of the program's text.

const RESERVED = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof var void while with yield`.split(/\s+/),
);

const TYPE_KEYWORDS = new Set(
  `abstract any as asserts bigint boolean globalThis infer intrinsic keyof never number object readonly string symbol
  type undefined unique unknown`.split(/\s+/),
);

export function isIdentifierName(text: string): boolean {
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(text);
}

export function isBindingName(text: string): boolean {
  return isIdentifierName(text) && !RESERVED.has(text);
}

export function isTypeName(text: string): boolean {
  return isBindingName(text) && !TYPE_KEYWORDS.has(text);
}

export function stringLiteral(text: string): string {
  const body = JSON.stringify(text).slice(1, -1);
  const escaped = body.replace(/\\.|['\u007f-\u009f\u2028\u2029]/g, (match) => {
    if (match.length > 1) return match === '\\"' ? '"' : match;
    return match === "'" ? "\\'" : `\\u${match.charCodeAt(0).toString(16).padStart(4, '0')}`;
  });
  return `'${escaped}'`;
}

export function propertyKey(key: string): string {
  const symbol = key.startsWith('@@') && (Symbol as unknown as Record<string, unknown>)[key.slice(2)];
  if (typeof symbol === 'symbol') return `[Symbol.${key.slice(2)}]`;
  // A bare `new(): T` would be a construct signature.
  return (isIdentifierName(key) && key !== 'new') || /^(0|[1-9]\d{0,8})$/.test(key) ? key : stringLiteral(key);
}

/** `parse_args2` gives `ParseArgs`. The result is empty if the text has no letters. */
export function pascalCase(text: string): string {
  const words = text.match(/\p{L}[\p{L}\d]*/gu) ?? [];
  const capitalise = (word: string): string =>
    word.replace(/^(.)(.*)$/u, (_, first: string, rest: string) => {
      return first.toUpperCase() + (rest === rest.toUpperCase() && rest.length > 2 ? rest.toLowerCase() : rest);
    });
  const name = words.map(capitalise).join('').replace(/\d+$/, '');
  return isIdentifierName(name) ? name : '';
}

/** A name that a variable or parameter can have, as near to the text as is free. It is added to `taken`. */
export function claimBinding(text: string, fallback: string, taken: Set<string>): string {
  const camel = pascalCase(text).replace(/^./u, (first) => first.toLowerCase());
  let name = isIdentifierName(text) ? text : camel || fallback;
  while (!isBindingName(name) || taken.has(name)) name += '_';
  taken.add(name);
  return name;
}

export function docComment(doc: string | undefined): string[] {
  if (!doc?.trim()) return [];
  const text = doc.trim().replaceAll('*/', '*\\/');
  const lines = text.split(/\r\n|[\n\r\u2028\u2029]/);
  return lines.length === 1 ? [`/** ${text} */`] : ['/**', ...lines.map((line) => ` * ${line}`.trimEnd()), ' */'];
}

export function block(head: string, lines: string[]): string[] {
  return lines.length === 0 ? [`${head} {}`] : [`${head} {`, ...lines.map((line) => `  ${line}`), '}'];
}
