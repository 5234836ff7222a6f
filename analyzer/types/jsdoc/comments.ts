// Finds the doc comment of a function or a member, and reads its tags. doc-types.ts gives meaning to the types in them.
import type * as CommentParser from 'comment-parser';
import { load } from '../../project/load.js';
import type { Span, SsaFunction, SsaModule } from '../../ssa/form.js';

/** A `@param`, `@property` or `@returns` tag. */
export interface DocTag {
  /** `options.depth` for a member of a parameter. Empty for a result. */
  name: string;
  /** The text between the braces, which may be empty. */
  type: string;
  /** The name is in square brackets. */
  optional: boolean;
}

interface Doc extends Span {
  params: DocTag[];
  returns: DocTag | undefined;
  /** The names that `@template` declares. */
  templates: string[];
}

interface Typedef extends DocTag {
  properties: DocTag[];
}

function tagsIn({ file }: SsaModule, { start, end }: Span): CommentParser.Spec[] {
  const { parse } = load('comment-parser') as typeof CommentParser;
  // The parser wants each tag at the start of a line.
  const text = file.text.slice(start, end).replace(/([^\s*]) +(@(?:param|returns?|property)\s)/g, '$1\n$2');
  return parse(text)[0]?.tags ?? [];
}

const asTag = ({ name, type, optional }: CommentParser.Spec): DocTag => ({ name, type: type.trim(), optional });

/** The comment that stands before an offset, with only white space and `export` between them. */
export function commentBefore({ docComments, file }: SsaModule, offset: number): Span | undefined {
  let [low, high] = [0, docComments.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (docComments[middle].end <= offset) low = middle + 1;
    else high = middle;
  }
  const comment = docComments[low - 1] as Span | undefined;
  const isAdjacent = comment && /^\s*(?:export\s+(?:default\s+)?)?$/.test(file.text.slice(comment.end, offset));
  return isAdjacent ? comment : undefined;
}

/** A callback shares its statement's comment only if it is what that statement defines. */
export function commentOf(code: SsaFunction): Span | undefined {
  const { module, introducedAt, start } = code;
  const isDefined = !/[(,[]/.test(module.file.text.slice(introducedAt, Math.min(start, introducedAt + 200)));
  return commentBefore(module, start) ?? (isDefined ? commentBefore(module, introducedAt) : undefined);
}

const docs = new WeakMap<SsaFunction, Doc | undefined>();

function readDoc(code: SsaFunction): Doc | undefined {
  const comment = code.written ? commentOf(code) : undefined;
  if (!comment) return undefined;
  const tags = tagsIn(code.module, comment);
  if (tags.some(({ tag }) => tag === 'typedef' || tag === 'callback')) return undefined;
  const returns = tags.find(({ tag }) => tag === 'returns' || tag === 'return');
  return {
    ...comment,
    params: tags.filter(({ tag }) => tag === 'param' || tag === 'arg' || tag === 'argument').map(asTag),
    returns: returns && { ...asTag(returns), name: '' },
    templates: tags
      .filter(({ tag }) => tag === 'template')
      .flatMap(({ name, description }) => /^\w+(?:\s*,\s*\w+)*/.exec(`${name} ${description}`)?.[0].split(/\W+/) ?? []),
  };
}

export function docOf(code: SsaFunction): Doc | undefined {
  if (!docs.has(code)) docs.set(code, readDoc(code));
  return docs.get(code);
}

/** The tag for the parameter at a position: by its name, or for a pattern, by its place in the list. */
export function paramTag(code: SsaFunction, index: number): DocTag | undefined {
  const tags = docOf(code)?.params.filter(({ name }) => !/\w[.[]/.test(name)) ?? [];
  const name = code.parameters[index]?.name;
  return name === undefined ? tags[index] : tags.find((tag) => tag.name.replace(/^\.\.\./, '') === name);
}

const typedefs = new WeakMap<SsaModule, Map<string, Typedef | undefined>>();

function readTypedef(module: SsaModule, name: string): Typedef | undefined {
  for (const comment of module.docComments) {
    const text = module.file.text.slice(comment.start, comment.end);
    if (!text.includes('@typedef') || !text.includes(name)) continue;
    const tags = tagsIn(module, comment);
    const first = tags.findIndex((it) => it.tag === 'typedef' && it.name === name);
    if (first < 0) continue;
    const next = tags.findIndex((it, index) => index > first && it.tag === 'typedef');
    const own = tags.slice(first, next < 0 ? undefined : next);
    return { ...asTag(tags[first]), properties: own.filter(({ tag }) => /^prop(?:erty)?$/.test(tag)).map(asTag) };
  }
  return undefined;
}

export function typedefIn(module: SsaModule, name: string): Typedef | undefined {
  const known = typedefs.get(module) ?? new Map<string, Typedef | undefined>();
  typedefs.set(module, known);
  if (!known.has(name)) known.set(name, readTypedef(module, name));
  return known.get(name);
}

/** A comment's text for a declaration file: without its frame, and without the types that the declaration states. */
export function proseOf({ file }: SsaModule, comment: Span | undefined): string | undefined {
  const text = comment && file.text.slice(comment.start + 3, comment.end - 2);
  if (!text || /@(?:typedef|callback|license|module|file(?:overview)?)\b/.test(text)) return undefined;
  const prose = text
    .split(/\r\n|[\n\r]/)
    .map((line) => line.replace(/^\s*\*+ ?/, '').trimEnd())
    .filter((line) => !/^\s*@(?:type|template|this|constructor|class|extends|augments|api|public)\b/.test(line))
    .map((line) => line.replace(/^(\s*@(?:param|arg|argument|returns?))\s*\{.*?\}(?=\s+[^|&>}\s]|$)/, '$1'))
    .filter((line) => !/^\s*@(?:returns?|(?:param|arg|argument)\s+\S+)$/.test(line));
  return prose.join('\n').trim() || undefined;
}
