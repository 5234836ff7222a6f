// The last resort: `@ts-expect-error`, with the compiler's reason, on each line that still has an error.
import { ts } from 'ts-morph';
import { relativeName } from '../../../analyzer/project/paths.js';
import { nodeAt } from './nodes.js';
import type { Unit, Compilation } from './compilation.js';

const UNUSED_DIRECTIVE = 2578;
const LONGEST_REASON = 110;
const MAX_ROUNDS = 3;

/** One line that cannot end a comment, and that says nothing of where the project lies. */
export function reasonOf({ messageText }: ts.Diagnostic, cwd: string): string {
  const message = typeof messageText === 'string' ? messageText : messageText.messageText;
  const text = message
    .replace(/(?<=['"])(?:\w:)?\/[^'"]*\/node_modules\//g, '')
    .replace(/(?<=['"])(?:\w:)?\/[^'"/]+\/[^'"]+/g, (file) => relativeName(cwd, file));
  const line = text.replace(/[\s\p{Cc}]+/gu, ' ').replaceAll('*/', '* /');
  return line.length > LONGEST_REASON ? `${line.slice(0, LONGEST_REASON - 3)}...` : line;
}

function isInText(file: ts.SourceFile, offset: number): boolean {
  const node = nodeAt(file, offset, offset + 1);
  if (ts.isJsxText(node)) return true;
  return node.getStart() < offset && (ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node));
}

/** Whether a tag or a `{` starts here between the children of an element, where a `//` would be text. */
function startsJsxChild(file: ts.SourceFile, offset: number): boolean {
  const isChild = (node: ts.Node): boolean =>
    isJsxParent(node.parent) && !ts.isJsxText(node) && !ts.isJsxOpeningElement(node) && !ts.isJsxOpeningFragment(node);
  return !!ts.findAncestor(nodeAt(file, offset, offset + 1), (it) => (it.getStart() === offset ? isChild(it) : 'quit'));
}

function isJsxParent(node: ts.Node | undefined): boolean {
  return node !== undefined && (ts.isJsxElement(node) || ts.isJsxFragment(node));
}

/** The comment that an offset is inside, and not at the start of. */
function commentRound(file: ts.SourceFile, offset: number): ts.CommentRange | undefined {
  const covers = (node: ts.Node): boolean => node.pos <= offset && offset < node.end && !ts.isJSDoc(node);
  let token: ts.Node = file;
  for (let inner: ts.Node | undefined = file; inner; inner = inner.getChildren().find(covers)) token = inner;
  const { text } = file;
  const comments = [ts.getTrailingCommentRanges(text, token.pos), ts.getLeadingCommentRanges(text, token.pos)];
  return comments.flatMap((list) => list ?? []).find(({ pos, end }) => pos < offset && offset < end);
}

/** Where a line of comment can go so that it applies to an error, and changes no string. */
function placeFor({ draft }: Unit, file: ts.SourceFile, error: number): number | undefined {
  const start = draft.lineStart(error) + draft.indentAt(error).length;
  const comment = commentRound(file, start);
  if (comment) return comment.end <= error ? comment.end : undefined;
  if (!isInText(file, start)) return start;
  const hole = ts.findAncestor(nodeAt(file, error, error + 1), (node) => {
    if (node.getStart() < start) return 'quit';
    const isEmbedded = ts.isTemplateSpan(node.parent) || ts.isJsxExpression(node.parent);
    return (isEmbedded && ts.isExpression(node)) || ts.isJsxAttribute(node);
  });
  return hole?.getStart();
}

function suppressIn(compilation: Compilation, unit: Unit): void {
  const { draft } = unit;
  const file = compilation.fileOf(unit);
  for (const error of compilation.errorsIn(unit)) {
    if (error.code === UNUSED_DIRECTIVE) {
      const start = draft.lineStart(error.start);
      const end = draft.text.indexOf(draft.lineEnd, error.start) + draft.lineEnd.length;
      if (draft.isGenerated(error.start)) draft.replace(start, end, '');
      continue;
    }
    const place = placeFor(unit, file, error.start);
    if (place !== undefined && draft.claim(`suppress ${place}`)) {
      const directive = `@ts-expect-error ${reasonOf(error, compilation.cwd)}`;
      draft.insertLines(place, [startsJsxChild(file, place) ? `{/* ${directive} */}` : `// ${directive}`]);
    }
  }
}

/** Splitting a line can uncover an error that shared it, so this takes a few rounds. */
export function suppressErrors(compilation: Compilation): void {
  for (let round = 0; round < MAX_ROUNDS; round++) {
    for (const unit of compilation.units) if (compilation.parses(unit)) suppressIn(compilation, unit);
    if (!compilation.commit()) return;
  }
}

/** Whether any error is in code, and so could be repaired or suppressed. */
export function hasErrorsInCode(compilation: Compilation): boolean {
  return compilation.units.some((unit) =>
    compilation
      .errorsIn(unit)
      .some(({ file, start }) => !commentRound(file, start) && placeFor(unit, file, start) !== undefined),
  );
}
