// The types of one file as plain data, for hovers, inlay hints and JSDoc comments.
import type * as T from '@babel/types';
import type { Analysis } from '../../analyzer/analysis.js';
import type { Range, SourceFile } from '../../analyzer/project/model.js';
import { parseSource } from '../../analyzer/project/source/parse.js';
import type { FunctionReport, TypedRange } from '../../analyzer/verdicts/model.js';
import { endOf, type Path, rangeOf, rootPath, skipTrivia, startOf, types, walk } from '../rewrite/syntax.js';
import { definitionsBehind } from '../types.js';
import { commentFor } from './jsdoc.js';
import type { Edit } from './shift.js';

export interface Typing {
  /** The text that the ranges are of. */
  text: string;
  types: TypedRange[];
  typeDefinitions: Analysis['typeDefinitions'];
  /** Each is shown after its range. */
  hints: TypedRange[];
  /** For each function without a JSDoc comment: the range before its body, and the edit that gives it one. */
  comments: { range: Range; edit: Edit }[];
}

const SAYS_NOTHING = /^(?:unknown|any|never)(?:\[\])?$/;

export function typingOf(analysis: Analysis, file: SourceFile): Typing {
  const { text, name } = file;
  const ast = parseSource({ ...file });
  const reports = new Map(analysis.functions.filter((it) => it.file === name).map((it) => [String(it.range), it]));
  const typing: Typing = { text, types: [...analysis.typesIn(name)], typeDefinitions: [], hints: [], comments: [] };
  if (!ast) return typing;
  walk(rootPath(ast.program), (path) => {
    const { node } = path;
    const report = types.isFunction(node) && reports.get(String(rangeOf(node)));
    if (!report) return;
    const label = 'key' in node ? node.key : 'id' in node ? node.id : undefined;
    if (label) typing.types.unshift({ range: rangeOf(label), type: report.signature });
    typing.hints.push(...hintsFor(text, path as Path<T.Function>, report));
    const edit = commentFor(analysis, file, ast, path as Path<T.Function>, report);
    if (edit) typing.comments.push({ range: [edit.range[0], startOf(node.body)], edit });
  });
  const mentioned = new Set(definitionsBehind([...new Set(typing.types.map(({ type }) => type))], analysis));
  return { ...typing, typeDefinitions: analysis.typeDefinitions.filter((it) => mentioned.has(it.text)) };
}

function hintsFor(text: string, { node, key }: Path<T.Function>, { params, returns }: FunctionReport): TypedRange[] {
  const hints = node.params.map((param, index) => ({
    range: rangeOf(param.type === 'AssignmentPattern' ? param.left : param),
    type: params[index]?.type ?? 'unknown',
  }));
  const closer = closingParenthesis(text, node);
  const hasResult = key !== 'arguments' && !('kind' in node && (node.kind === 'constructor' || node.kind === 'set'));
  if (hasResult && text[closer] === ')') hints.push({ range: [closer, closer + 1], type: returns.type });
  return hints.filter(({ type }) => !SAYS_NOTHING.test(type));
}

/** Where the parameters end. An arrow's lone parameter may have no parenthesis there. */
function closingParenthesis(text: string, node: T.Function): number {
  const last = node.params.at(-1);
  if (!last) return text.indexOf(')', 'key' in node ? endOf(node.key) : startOf(node));
  const next = skipTrivia(text, endOf(last));
  return text[next] === ',' ? skipTrivia(text, next + 1) : next;
}
