// Turns the tags on variables, expressions and classes into syntax: types, casts, type parameters and visibility.
import { ts } from 'ts-morph';
import { skipTrivia } from '../../rewrite/syntax.js';
import { ownTags } from '../source/authors.js';
import { commentsOf, descendants, isAccess, isAssignment, isWritten, memberName } from '../source/nodes.js';
import type { Session } from '../source/session.js';
import { Translation } from '../source/translate.js';
import { standsAlone, typeParameterList } from './notation.js';
import { blockWithout, replaceBlock } from './tags.js';

/** Each read, write and declaration of a member in the project, by its name. */
export type Mentions = ReadonlyMap<string, readonly ts.Node[]>;

export function mentionsIn(files: readonly ts.SourceFile[]): Mentions {
  const mentions = new Map<string, ts.Node[]>();
  for (const node of files.flatMap((file) => descendants(file))) {
    const isNamed = ts.isClassElement(node) || ts.isBindingElement(node);
    const declared = isNamed ? ((node as ts.BindingElement).propertyName ?? node.name)?.getText() : undefined;
    const name = isAccess(node) ? memberName(node) : declared;
    if (name === undefined) continue;
    if (!mentions.has(name)) mentions.set(name, []);
    mentions.get(name)?.push(node);
  }
  return mentions;
}

function removeTags(session: Session, tags: readonly ts.JSDocTag[]): void {
  const block = tags[0]?.parent;
  if (block && ts.isJSDoc(block)) replaceBlock(session.compilation.draftOf(block), block, blockWithout(block, tags));
}

/** The modifiers that a member's tags ask for and that the code keeps to. Their tags are removed. */
export function takeModifiers(session: Session, member: ts.Node, name: string, mentions: Mentions): string[] {
  const owner = ts.findAncestor(member, ts.isClassLike);
  const uses = mentions.get(name) ?? [];
  const isOwn = (node: ts.Node): boolean => ts.findAncestor(node, ts.isClassLike) === owner;
  const isOnThis = (node: ts.Node): boolean =>
    isAccess(node) && /^(?:this|super)$/.test(node.expression.getText()) && !!ts.findAncestor(node, ts.isClassLike);
  const isSetOnce = (node: ts.Node): boolean =>
    !isWritten(node) || (isOwn(node) && ts.findAncestor(node, ts.isFunctionLike)?.kind === ts.SyntaxKind.Constructor);
  const base = owner?.heritageClauses?.[0]?.types[0];
  const isInherited = Boolean(base && session.checker.getTypeAtLocation(base).getProperty(name));
  const isField = ts.isPropertyDeclaration(member) || isAssignment(member);
  const holds: Record<string, boolean> = {
    public: true,
    private: !isInherited && uses.every(isOwn),
    protected: !isInherited && uses.every((node) => isOwn(node) || isOnThis(node)),
    override: isInherited && !isField,
    readonly: isField && uses.every(isSetOnce),
  };
  const tags = name.startsWith('#') ? [] : ownTags(member).filter(({ tagName }) => holds[tagName.text] === true);
  removeTags(session, tags);
  return Object.keys(holds).filter((word) => word !== 'public' && tags.some(({ tagName }) => tagName.text === word));
}

function convertMember(session: Session, member: ts.ClassElement, mentions: Mentions): void {
  const { name, parent } = member;
  // Each overload and both accessors would need the same modifiers.
  const namesakes = (parent as ts.ClassLikeDeclaration).members.filter((it) => it.name?.getText() === name?.getText());
  if (!name || namesakes.length > 1 || commentsOf(member).length === 0) return;
  const draft = session.compilation.draftOf(member);
  const keyword = ts.getModifiers(member as ts.MethodDeclaration)?.find((it) => it.getText() === 'static');
  for (const word of takeModifiers(session, member, name.getText(), mentions)) {
    const followsStatic = keyword && (word === 'override' || word === 'readonly');
    draft.insert(followsStatic ? skipTrivia(draft.text, keyword.end) : member.getStart(), `${word} `);
  }
}

function convertClass(session: Session, node: ts.ClassLikeDeclaration): void {
  const draft = session.compilation.draftOf(node);
  const translation = new Translation(session);
  const use = (text: string): string => session.vocabulary.use(text, node);
  const tags = node.name ? ownTags(node) : [];
  // In JavaScript the bare name of a generic class is a type too.
  const variables = typeParameterList(translation.typeParameters(tags, 'any'));
  if (node.name && variables) draft.insert(node.name.end, use(variables));
  const base = node.heritageClauses?.[0]?.types[0];
  const given = tags.find(ts.isJSDocAugmentsTag)?.class.typeArguments?.map((it) => translation.of(it));
  if (base && given) draft.insert(base.end, use(`<${given.join(', ')}>`));
  const contracts = tags.filter(ts.isJSDocImplementsTag);
  const end = base?.end ?? node.name?.end;
  if (end && contracts.length > 0)
    draft.insert(end, use(` implements ${contracts.map((tag) => translation.of(tag.class)).join(', ')}`));
  const isCarried = (tag: ts.JSDocTag): boolean =>
    ts.isJSDocTemplateTag(tag) || ts.isJSDocImplementsTag(tag) || (ts.isJSDocAugmentsTag(tag) && !!base);
  removeTags(session, tags.filter(isCarried));
}

function convertCast(session: Session, node: ts.ParenthesizedExpression): void {
  const tag = commentsOf(node).at(-1)?.tags?.find(ts.isJSDocTypeTag);
  if (!tag) return;
  const { expression } = node;
  const draft = session.compilation.draftOf(node);
  removeTags(session, [tag]);
  const type = new Translation(session).of(tag.typeExpression);
  session.notation.cast(expression, session.vocabulary.use(type, node));
  if (!standsAlone(node) || node.getText() !== `(${expression.getText()})`) return;
  draft.replace(
    node.getStart(),
    expression.getStart(),
    /^[\w$]\S/.test(draft.text.slice(node.pos - 1, node.pos + 1)) ? ' ' : '',
  );
  draft.replace(expression.end, node.end, '');
}

export function convertAnnotations(session: Session, file: ts.SourceFile, mentions: Mentions): void {
  for (const node of descendants(file)) {
    if (ts.isParenthesizedExpression(node)) convertCast(session, node);
    if (ts.isClassLike(node)) convertClass(session, node);
    if (ts.isClassElement(node) && ts.isClassLike(node.parent)) convertMember(session, node, mentions);
    if (!ts.isVariableDeclaration(node) && !ts.isPropertyDeclaration(node)) continue;
    const tag = ownTags(node).find(ts.isJSDocTypeTag);
    if (!tag || ts.isParenthesizedExpression(tag.parent.parent)) continue;
    const type = new Translation(session).of(tag.typeExpression);
    if (type !== 'any') session.annotate(node, type);
  }
}
