// Takes out of the comments what the code now says itself. Descriptions stay.
import { ts } from 'ts-morph';
import { ownTags } from '../source/authors.js';
import type { Compilation } from '../source/compilation.js';
import type { Draft } from '../source/draft.js';
import { commentsOf, descendants, hasBody, isAssignment, writtenParameters } from '../source/nodes.js';

/** A tag, and the `@param a.b` or `@property` tags that belong to it. */
export function withSubtags(tag: ts.JSDocTag): ts.JSDocTag[] {
  const type = (tag as ts.JSDocTypedefTag).typeExpression as ts.Node | undefined;
  const inner = type && ts.isJSDocTypeExpression(type) ? type.type : type;
  if (inner && ts.isJSDocTypeLiteral(inner)) return [tag, ...(inner.jsDocPropertyTags ?? []).flatMap(withSubtags)];
  if (!inner || !ts.isJSDocSignature(inner)) return [tag];
  return [tag, ...[...inner.parameters, ...(inner.type ? [inner.type] : [])].flatMap(withSubtags)];
}

function withoutBraces(text: string): string {
  const open = text.indexOf('{');
  if (open < 0 || !/^@\w+\s+(?:[\w$.[\]]+\s+)?$/.test(text.slice(0, open)) || text[open + 1] === '@') return text;
  let depth = 0;
  for (const { 0: brace, index } of text.matchAll(/[{}]/g)) {
    depth += brace === '{' ? 1 : -1;
    if (depth === 0) return text.slice(0, open) + text.slice(index + 1).replace(/^[ \t]+/, '');
  }
  return text;
}

/** What is left of a tag. A tag that only declares leaves just its description. */
function remainderOf(tag: ts.JSDocTag, text: string): string {
  const description = ts.getTextOfJSDocComment(tag.comment)?.trim();
  if (!description) return '';
  if (ts.isJSDocParameterTag(tag) || ts.isJSDocReturnTag(tag) || ts.isJSDocTemplateTag(tag)) return withoutBraces(text);
  const start = text.indexOf(description.split(/[\n\r{]/)[0]);
  return text.slice(Math.max(0, start)).replace(/^- /, '');
}

/** The block without some tags, and without the types in others. It is empty if nothing is left. */
export function blockWithout(block: ts.JSDoc, carried: readonly ts.Node[], dropped: readonly ts.Node[] = []): string {
  const { text } = block.getSourceFile();
  const tags = (block.tags ?? []).flatMap(withSubtags);
  const starts = [...tags.map((tag) => text.indexOf('@', tag.pos)), block.end - 2];
  const parts = tags.map((tag, index) => {
    const part = text.slice(starts[index], starts[index + 1]);
    return dropped.includes(tag) ? '' : carried.includes(tag) ? remainderOf(tag, part) : part;
  });
  const body = (text.slice(block.getStart() + 3, starts[0]) + parts.join('')).replace(/(?:\s*\n\s*\*?)*\s*$/, '');
  const before = text.slice(block.getStart(), block.end - 2);
  const closer = `${before.slice(before.trimEnd().length)}*/`;
  return /^[\s*]*$/.test(body) ? '' : `/**${body}${closer}`.replaceAll('\r', '');
}

/** An empty text takes the space after the block with it. */
export function replaceBlock(draft: Draft, block: ts.JSDoc, text: string): void {
  const gap = text === '' ? draft.text.slice(block.end).search(/\S|$/) : 0;
  const keepsBreak = !draft.startsLine(block.getStart()) && /[\n\r]/.test(draft.text.slice(block.end, block.end + gap));
  if (text !== block.getText()) draft.replace(block.getStart(), block.end + (keepsBreak ? 0 : gap), text);
}

const saysSomething = (type: ts.TypeNode | undefined): boolean => !!type && type.kind !== ts.SyntaxKind.AnyKeyword;

function carriedBy(checker: ts.TypeChecker, node: ts.Node): ts.JSDocTag[] {
  const isTyped = ({ type, initializer, name }: ts.ParameterDeclaration): boolean =>
    saysSomething(type ?? (initializer && checker.typeToTypeNode(checker.getTypeAtLocation(name), name, undefined)));
  if (hasBody(node)) {
    const isCarried = (tag: ts.JSDocTag): boolean =>
      (ts.isJSDocReturnTag(tag) && saysSomething(node.type)) ||
      (ts.isJSDocTypeTag(tag) && ts.isFunctionDeclaration(node) && saysSomething(node.type)) ||
      (ts.isJSDocTemplateTag(tag) && node.typeParameters !== undefined) ||
      (ts.isJSDocThisTag(tag) && writtenParameters(node).length < node.parameters.length);
    const parameters = node.parameters.filter(isTyped).flatMap((it) => ts.getJSDocParameterTags(it));
    return [...ownTags(node).filter(isCarried), ...parameters.flatMap(withSubtags)];
  }
  const isDeclaration = ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node) || ts.isParameter(node);
  const field = isAssignment(node) && commentsOf(node.parent).length > 0 && checker.getSymbolAtLocation(node.left);
  const declaration = isDeclaration ? node : field ? field.declarations?.find(ts.isPropertyDeclaration) : undefined;
  return saysSomething(declaration?.type) ? ownTags(node).filter(ts.isJSDocTypeTag) : [];
}

export function removeCarriedTypes(compilation: Compilation): void {
  for (const file of compilation.files) {
    const carried = descendants(file).flatMap((node) => carriedBy(compilation.checker, node));
    for (const block of new Set(carried.map((tag) => ts.findAncestor(tag, ts.isJSDoc))))
      if (block) replaceBlock(compilation.draftOf(file), block, blockWithout(block, carried));
  }
  compilation.commit();
}
