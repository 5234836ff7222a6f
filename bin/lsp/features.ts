// The answers to an editor's requests about one open file: hovers, inlay hints and code actions.
import type { CodeAction, Hover, InlayHint, Position, Range as Span } from 'vscode-languageserver';
import { withText } from '../../analyzer/alone/project.js';
import type { Range } from '../../analyzer/project/model.js';
import { type Fix, Fixer } from '../../reporters/editor/fixes.js';
import { hoverAt } from '../../reporters/editor/hover.js';
import { oneLine } from '../../reporters/editor/jsdoc.js';
import { shiftBetween, shifted } from '../../reporters/editor/shift.js';
import type { OpenFile } from '../live/open-file.js';
import type { LiveProject } from '../live/project.js';
import { type Diagnostics, documentOf, type Settings, spanIn } from './diagnostics.js';

const HINT_WIDTH = 40;
const TYPE_HINT = 1;

export interface Subject {
  uri: string;
  project: LiveProject;
  file: OpenFile;
}

/** Gives a test of whether a range of the file's text touches a span. */
function touching({ text }: OpenFile, span: Span): (entry: { range: Range }) => boolean {
  const document = documentOf(text);
  const [from, to] = [document.offsetAt(span.start), document.offsetAt(span.end)];
  return ({ range: [start, end] }) => start <= to && from <= end;
}

export async function hover({ project, file }: Subject, position: Position): Promise<Hover | null> {
  const document = documentOf(file.text);
  const typing = await project.typingOf(file);
  if (!typing) return null;
  const offset = document.offsetAt(position);
  const earlier = shiftBetween(document.getText(), typing.text)([offset, offset + 1]);
  const isProved = typing.text === file.text && file.text === project.solvedFile(file.name)?.text;
  const found = earlier && hoverAt(typing, (isProved && file.proofs?.sites) || [], earlier[0]);
  if (!found) return null;
  const range = shiftBetween(typing.text, document.getText())(found.range);
  return { contents: { kind: 'markdown', value: found.markdown }, range: range && spanIn(document, range) };
}

/** They come from whole solves only, so that they stay still while the user types. */
export async function inlayHints({ project, file }: Subject, span: Span): Promise<InlayHint[]> {
  const typing = (await project.wholeTypingOf(file)) ?? file.typing;
  if (!typing) return [];
  const document = documentOf(file.text);
  return shifted(typing.hints, shiftBetween(typing.text, file.text))
    .filter(touching(file, span))
    .map(({ range: [, end], type }) => {
      const label = oneLine(type);
      const isLong = label.length > HINT_WIDTH;
      return {
        position: document.positionAt(end),
        label: `: ${isLong ? `${label.slice(0, HINT_WIDTH - 1)}…` : label}`,
        kind: TYPE_HINT,
        tooltip: isLong ? type : undefined,
      };
    });
}

export async function codeActions(
  { uri, project, file }: Subject,
  span: Span,
  diagnostics: Diagnostics,
  settings: Settings,
): Promise<CodeAction[]> {
  const { text } = file;
  const solved = project.solvedFile(file.name);
  const standing = project.standingOf(file.name);
  if (!solved || !standing) return [];
  const document = documentOf(text);
  const isHere = touching(file, span);
  const actionOf = (fix: Fix | undefined, more: Partial<CodeAction>): CodeAction[] => {
    const edits = fix?.edits.map(({ range, text: newText }) => ({ range: spanIn(document, range), newText }));
    return fix && edits ? [{ title: fix.title, kind: 'quickfix', edit: { changes: { [uri]: edits } }, ...more }] : [];
  };

  let fixer: Fixer | undefined;
  const actions = [...standing.findings, ...(settings.risks ? standing.risks : [])]
    .filter(isHere)
    .flatMap((finding) => {
      fixer ??= new Fixer(withText(solved, text));
      const cause = { diagnostics: [diagnostics.of(finding, standing.risks.includes(finding))] };
      return [
        ...actionOf(fixer.mend(finding), { ...cause, isPreferred: true }),
        ...actionOf(fixer.ignore(finding), cause),
      ];
    });
  if (text !== solved.text) return actions;

  for (const { range } of settings.guards ? (file.proofs?.needlessTests.filter(isHere) ?? []) : []) {
    const edit = await project.removalOf(file, range);
    actions.push(...actionOf(edit && { title: 'Remove this needless test', edits: [edit] }, {}));
  }
  // The fixes above do not wait for the types of a large project.
  const typing = await project.promptTypingOf(file);
  const comment = typing?.comments.findLast(isHere);
  actions.push(
    ...actionOf(comment && { title: 'Write the JSDoc of this function', edits: [comment.edit] }, {
      kind: 'refactor.rewrite',
    }),
  );
  return file.text === text ? actions : [];
}
