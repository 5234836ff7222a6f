// Finds the doc comment of a function or a member, and reads its tags. doc-types.ts gives meaning to the types in them.
import type * as CommentParser from 'comment-parser';
import { load } from '../../project/load.js';
import type { Span, SsaFunction, SsaModule } from '../../ssa/form.js';

/** A `@param`, `@property`, `@type` or `@returns` tag. */
export interface DocTag {
  /** `options.depth` for a member of a parameter. Empty for a result. */
  name: string;
  /** The text between the braces, which may be empty. */
  type: string;
  /** The name is in square brackets. */
  optional: boolean;
  description?: string;
}

export interface Doc extends Span {
  params: DocTag[];
  returns: DocTag | undefined;
  type: DocTag | undefined;
  /** The names that `@template` declares. */
  templates: string[];
  /** The names of all its tags. `@api private` counts as `@private`. */
  marks: ReadonlySet<string>;
}

interface Typedef extends DocTag {
  properties: DocTag[];
  /** For a `@callback`. */
  call?: Doc;
}

function tagsIn({ file }: SsaModule, { start, end }: Span): CommentParser.Spec[] {
  const { parse } = load('comment-parser') as typeof CommentParser;
  // The parser wants each tag at the start of a line.
  const text = file.text
    .slice(start, end)
    .replace(/([^\s*]) +(@(?:param|returns?|property|type|template|private|protected|readonly)\s)/g, '$1\n$2');
  return parse(text)[0]?.tags ?? [];
}

function asTag({ name, type, optional, description }: CommentParser.Spec): DocTag {
  return { name, type: type.trim(), optional, description: description.replace(/^\s*-\s*/, '').trim() || undefined };
}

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

function docFrom(comment: Span, tags: readonly CommentParser.Spec[]): Doc {
  const named = (pattern: RegExp): DocTag[] => tags.filter(({ tag }) => pattern.test(tag)).map(asTag);
  const [returns] = named(/^returns?$/);
  return {
    ...comment,
    params: named(/^(?:param|arg|argument)$/),
    returns: returns && { ...returns, name: '', optional: false },
    type: named(/^type$/)[0],
    templates: named(/^template$/).flatMap(
      ({ name, description = '' }) => /^\w+(?:\s*,\s*\w+)*/.exec(`${name} ${description}`)?.[0].split(/\W+/) ?? [],
    ),
    marks: new Set(tags.map(({ tag, name }) => (tag === 'api' || tag === 'access' ? name : tag))),
  };
}

/** Undefined for a comment that defines a type, and so is not about the code after it. */
export function docIn(module: SsaModule, comment: Span | undefined): Doc | undefined {
  const doc = comment && docFrom(comment, tagsIn(module, comment));
  return doc?.marks.has('typedef') || doc?.marks.has('callback') ? undefined : doc;
}

const readDoc = (code: SsaFunction): Doc | undefined => docIn(code.module, code.written ? commentOf(code) : undefined);

/** The `@overload` comments that stand before a function's own. */
export function overloadDocsOf(code: SsaFunction): Doc[] {
  const found: Doc[] = [];
  for (let doc = docOf(code); doc; doc = docIn(code.module, commentBefore(code.module, doc.start))) {
    if (doc.marks.has('overload')) found.unshift(doc);
    else if (doc !== docOf(code)) break;
  }
  return found;
}

export const isHidden = (doc: Doc | undefined): boolean =>
  !!doc && ['private', 'internal'].some((it) => doc.marks.has(it));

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

const DEFINES = /^(?:typedef|callback)$/;

function readTypedef(module: SsaModule, name: string): Typedef | undefined {
  const { text } = module.file;
  for (const comment of module.docComments) {
    const own = text.slice(comment.start, comment.end);
    if (own.includes('@enum') && /(\w+)\s*=/.exec(text.slice(comment.end, comment.end + 80))?.[1] === name) {
      const type = tagsIn(module, comment).find(({ tag }) => tag === 'enum')?.type;
      return { name, type: type || 'number', optional: false, properties: [] };
    }
    if (!/@(?:typedef|callback)/.test(own) || !own.includes(name)) continue;
    const all = tagsIn(module, comment);
    const first = all.findIndex((it) => DEFINES.test(it.tag) && it.name === name);
    if (first < 0) continue;
    const next = all.findIndex((it, index) => index > first && DEFINES.test(it.tag));
    const tags = all.slice(first, next < 0 ? undefined : next);
    return {
      ...asTag(tags[0]),
      properties: tags.filter(({ tag }) => /^prop(?:erty)?$/.test(tag)).map(asTag),
      call: tags[0].tag === 'callback' ? docFrom(comment, tags) : undefined,
    };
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
    .filter(
      (line) =>
        !/^\s*@(?:type|template|this|constructor|class|extends|augments|api|public|overload|enum|protected|readonly)\b/.test(
          line,
        ),
    )
    .map((line) => line.replace(/^(\s*@(?:param|arg|argument|returns?))\s*\{.*?\}(?=\s+[^|&>}\s]|$)/, '$1'))
    .filter((line) => !/^\s*@(?:returns?|(?:param|arg|argument)\s+\S+)$/.test(line));
  return prose.join('\n').trim() || undefined;
}
