// Types as text, put together without parsing them.

/** The longest text that is read at a glance. */
const GLANCE = 50;

/** The type as a member of a union, in parentheses if it needs them. */
export function asMember(type: string, operators = /=>/): string {
  let outline = type.replaceAll('=>', '\0');
  for (let before = ''; before !== outline;)
    [before, outline] = [outline, outline.replace(/\([^()]*\)|\{[^{}]*\}|<[^<>]*>|\[[^[\]]*\]/g, '')];
  return operators.test(outline.replaceAll('\0', '=>')) ? `(${type})` : type;
}

/** The same before `[]` or `&`. */
export const asOperand = (type: string): string => asMember(type, /=>|\||^(typeof|readonly|keyof) /);

/** The first spelling that is short enough to read at a glance, or else the shortest. */
export function shortest(...spellings: (string | undefined)[]): string | undefined {
  const texts = spellings.filter((text) => text !== undefined);
  return texts.find((text) => text.length <= GLANCE) ?? texts.toSorted((a, b) => a.length - b.length)[0];
}
