// Turns the comments that define something into statements: `@typedef`, `@callback`, `@import` and `@overload`.
import { ts } from 'ts-morph';
import { commentsOf, descendants, hasBody, preambleEnd } from '../source/nodes.js';
import type { Session } from '../source/session.js';
import { isDefinition, Translation } from '../source/translate.js';
import { headOf, typeParameterList } from './notation.js';
import { blockWithout, replaceBlock, withSubtags } from './tags.js';

type Definition = ts.JSDocTypedefTag | ts.JSDocCallbackTag;

function membersOf({ typeExpression: type }: Definition): readonly ts.JSDocPropertyLikeTag[] | undefined {
  return type && ts.isJSDocTypeLiteral(type) && !type.isArrayType ? type.jsDocPropertyTags : undefined;
}

function memberLines(translation: Translation, tag: ts.JSDocPropertyLikeTag): string[] {
  const said = withSubtags(tag).flatMap(({ comment }) => ts.getTextOfJSDocComment(comment) ?? []);
  const description = said.join(' ').replace(/^- /, '').replace(/\s+/g, ' ').trim();
  return [...(description ? [`  /** ${description} */`] : []), `  ${translation.member(tag)};`];
}

/** In JavaScript every `@typedef` of a module is exported. CommonJS exports only those that another file names. */
function isExported({ compilation }: Session, block: ts.JSDoc, name: string): boolean {
  const unit = compilation.unitOf(block);
  if (block.parent.parent !== block.getSourceFile()) return false;
  const isUser = (text: string): boolean =>
    [...text.matchAll(/import\([^)]*\)\.([\w$]+)|@import([^@]*?)from/g)].some((match) =>
      (match[1] ?? match[2]).split(/[^\w$]/).includes(name),
    );
  return unit.format === 'esm' || compilation.units.some((other) => other !== unit && isUser(other.draft.text));
}

/** Gives the keyword for the definition. `export =` allows no other export, so there a namespace offers the type. */
function exportType({ compilation, checker }: Session, block: ts.JSDoc, name: string): string {
  const file = block.getSourceFile();
  const whole = file.statements.filter(ts.isExportAssignment).find((it) => it.isExportEquals);
  if (!whole) return 'export ';
  const draft = compilation.draftOf(block);
  const { expression } = whole;
  const flags = ts.isIdentifier(expression) ? checker.getSymbolAtLocation(expression)?.flags : undefined;
  const isNamed = flags !== undefined && !(flags & ts.SymbolFlags.Alias);
  let holder = isNamed ? expression.getText() : 'exported';
  while (!isNamed && new RegExp(`\\b${holder}\\b`).test(file.text)) holder += '_';
  if (!isNamed && draft.claim('name the exports')) {
    draft.replace(whole.getStart(), whole.getStart() + 'export'.length, `const ${holder}`);
    draft.append([`export = ${holder};`]);
  }
  draft.append([`declare namespace ${holder} {`, `  export type { ${name} };`, '}']);
  return '';
}

function definitionLines(session: Session, block: ts.JSDoc, tag: Definition): string[] {
  const name = tag.name?.text as string;
  const translation = new Translation(session);
  const type = tag.typeExpression;
  const isImport = type && ts.isJSDocTypeExpression(type) && ts.isImportTypeNode(type.type);
  if (isImport && session.vocabulary.importsClass(name, block)) return [];
  const keyword = !isImport && isExported(session, block, name) ? exportType(session, block, name) : '';
  const head = name + typeParameterList(translation.typeParameters(block.tags ?? []));
  const members = membersOf(tag);
  if (!members) return [`${keyword}type ${head} = ${translation.of(type)};`];
  return [`${keyword}interface ${head} {`, ...members.flatMap((it) => memberLines(translation, it)), '}'];
}

function overloadLines(
  session: Session,
  block: ts.JSDoc,
  { typeExpression: signature }: ts.JSDocOverloadTag,
): string[] {
  const fn = block.parent as ts.FunctionLikeDeclaration;
  const translation = new Translation(session);
  const variables = typeParameterList(translation.typeParameters(block.tags ?? []));
  const result = ts.isConstructorDeclaration(fn) ? '' : `: ${translation.of(signature.type?.typeExpression)}`;
  return [`${headOf(fn).slice(0, -1)}${variables}(${translation.parameters(signature)})${result};`];
}

function linesFor(session: Session, block: ts.JSDoc, tag: ts.JSDocTag): string[] | undefined {
  const host = block.parent;
  if (isDefinition(tag) && tag.name && tag.fullName === tag.name) return definitionLines(session, block, tag);
  if (ts.isJSDocImportTag(tag) && tag.importClause) {
    const clause = tag.importClause.getText().replace(/\s*\n\s*\*?\s*/g, ' ');
    return [`import type ${clause} from ${tag.moduleSpecifier.getText()};`];
  }
  const canOverload = ts.isFunctionDeclaration(host) || (hasBody(host) && ts.isClassLike(host.parent));
  return ts.isJSDocOverloadTag(tag) && canOverload ? overloadLines(session, block, tag) : undefined;
}

function convertBlock(session: Session, block: ts.JSDoc): void {
  const tags = block.tags ?? [];
  const converted = tags.flatMap((tag) => {
    const lines = linesFor(session, block, tag);
    return lines ? [{ tag, lines }] : [];
  });
  if (converted.length === 0) return;
  const draft = session.compilation.draftOf(block);
  const carried = [...converted.flatMap(({ tag }) => withSubtags(tag)), ...tags.filter(ts.isJSDocTemplateTag)];
  const moved = converted.flatMap(({ tag }) => (isDefinition(tag) ? (membersOf(tag) ?? []) : [])).flatMap(withSubtags);
  const comment = blockWithout(block, carried, moved);
  const lines = converted.flatMap((it) => it.lines).map((line) => session.vocabulary.use(line, block));
  const host = block.parent;
  const isOverload = converted.some(({ tag }) => ts.isJSDocOverloadTag(tag));
  if (isOverload || host.parent === block.getSourceFile() || (ts.isStatement(host) && ts.isBlock(host.parent))) {
    const gap = `\n${draft.indentAt(block.getStart())}`;
    return replaceBlock(draft, block, [...(comment ? [comment] : []), ...lines].join(gap));
  }
  replaceBlock(draft, block, comment);
  draft.insertParagraphs(preambleEnd(block.getSourceFile()), [lines]);
}

export function convertDefinitions(session: Session, file: ts.SourceFile): void {
  const blocks = new Map(descendants(file).flatMap((node) => commentsOf(node).map((it) => [it.pos, it] as const)));
  for (const block of blocks.values()) convertBlock(session, block);
}
