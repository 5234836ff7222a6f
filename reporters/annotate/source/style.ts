// Gives the added text the quotes, semicolons and indent of the file that it is in.
import { ts } from 'ts-morph';
import type { Compilation } from './compilation.js';
import type { Draft } from './draft.js';
import { commentsOf, descendants } from './nodes.js';

interface Style {
  quote: string;
  hasSemicolons: boolean;
  indent: string;
}

/** What the passes write. */
const WRITTEN: Style = { quote: "'", hasSemicolons: true, indent: '  ' };

function commonest<T>(values: readonly T[]): T | undefined {
  const counts = new Map<T, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}

/** How much further than its block a first statement is indented. */
function stepInto(draft: Draft, block: ts.Block): string[] {
  const first = block.statements[0]?.getStart();
  if (first === undefined || !draft.startsLine(first)) return [];
  const step = draft.indentAt(first).slice(draft.indentAt(block.end - 1).length);
  return step === '' ? [] : [step];
}

function styleOf(draft: Draft, file: ts.SourceFile): Style {
  const nodes = descendants(file).filter((node) => !draft.isGenerated(node.end - 1));
  const strings = nodes.filter((node) => ts.isStringLiteral(node) && !ts.isJsxAttribute(node.parent));
  const statements = nodes.filter(
    (node) => ts.isExpressionStatement(node) || ts.isVariableStatement(node) || ts.isReturnStatement(node),
  );
  return {
    quote: commonest(strings.map(({ end }) => draft.text[end - 1])) ?? WRITTEN.quote,
    hasSemicolons: commonest(statements.map(({ end }) => draft.text[end - 1] === ';')) ?? WRITTEN.hasSemicolons,
    indent: commonest(nodes.filter(ts.isBlock).flatMap((block) => stepInto(draft, block))) ?? WRITTEN.indent,
  };
}

function requote(draft: Draft, node: ts.StringLiteral, quote: string): void {
  const text = node.getText();
  if (text[0] !== quote && !/['"]/.test(node.text) && draft.claim(`quote ${node.pos}`))
    draft.replace(node.getStart(), node.end, quote + text.slice(1, -1) + quote);
}

/** Indents the lines of an added declaration by the file's step. */
function reindent(draft: Draft, node: ts.Node, indent: string): void {
  const base = draft.indentAt(node.getStart());
  for (const { index, 0: lead } of node.getText().matchAll(/(?<=\n)[ \t]+/g)) {
    const start = node.getStart() + index;
    const steps = lead.startsWith(base) ? lead.slice(base.length) : lead;
    draft.replace(start + lead.length - steps.length, start + lead.length, steps.replaceAll(WRITTEN.indent, indent));
  }
}

function restyleFile(draft: Draft, file: ts.SourceFile, style: Style): void {
  const code = descendants(file);
  const comments = code.flatMap(commentsOf).flatMap((block) => descendants(block));
  const isAdded = (node: ts.Node): boolean => node.end > node.pos && !draft.sourceRange(node.getStart(), node.end);
  for (const node of [...code, ...comments].filter(ts.isStringLiteral).filter(isAdded))
    requote(draft, node, style.quote);
  for (const node of code.filter((it) => it !== file && isAdded(it))) {
    const endsLine = /^;[\n\r]/.test(draft.text.slice(node.end - 1, node.end + 1));
    if (!style.hasSemicolons && endsLine && draft.claim(`semicolon ${node.end}`))
      draft.replace(node.end - 1, node.end, '');
    if (style.indent !== WRITTEN.indent && (node.parent === file || !isAdded(node.parent)))
      reindent(draft, node, style.indent);
  }
}

/** The file of shared types follows the first source. */
export function restyle(compilation: Compilation): void {
  let first: Style | undefined;
  for (const unit of compilation.units) {
    const file = compilation.fileOf(unit);
    const style = unit.source ? styleOf(unit.draft, file) : (first ?? WRITTEN);
    first ??= style;
    restyleFile(unit.draft, file, style);
  }
  compilation.commit();
}
