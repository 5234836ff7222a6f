// The JSDoc comment of one function. Unlike `annotate --to jsdoc`, this needs no compiler, and so is there at once.
import type * as T from '@babel/types';
import type { Analysis } from '../../analyzer/analysis.js';
import type { SourceFile } from '../../analyzer/project/model.js';
import type { FunctionReport } from '../../analyzer/verdicts/model.js';
import { endOf, lineEndOf, type Path, skipTrivia, startOf, types } from '../rewrite/syntax.js';
import { definitionsBehind } from '../types.js';
import type { Edit } from './shift.js';

const HOSTS =
  /^(?:Export\w+Declaration|VariableDeclarat(?:or|ion)|AssignmentExpression|ExpressionStatement|ObjectProperty|Class\w*Property)$/;
const DEFINITION = /^(?:type (\S+?)(?:<(.*?)>)? = (.*);|interface (\S+?)(?:<(.*?)>)?(?: extends (.*?))? (\{.*))$/;

export const oneLine = (type: string): string =>
  type
    .replace(/\/\*\*[^]*?\*\//g, '')
    .replace(/\s+/g, ' ')
    .trim();

/** The blanks before an offset, if it is the first of its line to have anything else. */
export function indentBefore(text: string, offset: number): string | undefined {
  const lead = text.slice(text.lastIndexOf('\n', offset - 1) + 1, offset);
  return /^[ \t]*$/.test(lead) ? lead : undefined;
}

/** Undefined for a function that has a comment, or has no line of its own to put one above. */
export function commentFor(
  analysis: Analysis,
  { text, name }: SourceFile,
  ast: T.File,
  path: Path<T.Function>,
  report: FunctionReport,
): Edit | undefined {
  let host: Path = path;
  while (host.parent && HOSTS.test(host.parent.node.type)) host = host.parent;
  const start = startOf(host.node);
  const indent = indentBefore(text, start);
  const above = ast.comments?.findLast((comment) => endOf(comment) <= start);
  const isDocumented =
    above?.type === 'CommentBlock' && above.value.startsWith('*') && skipTrivia(text, endOf(above)) === start;
  if (indent === undefined || isDocumented || (host === path && types.isExpression(path.node))) return undefined;
  const tags = tagsFor(path.node, report, analysis.types.functionAt(name, report.range)?.signature);
  if (tags.length === 0) return undefined;
  const typedefs = definitionsBehind(tags, analysis).map((definition) => typedefOf(definition, text));
  const lines = [...typedefs, tags].filter((block) => block.length > 0).flatMap(blockOf);
  return { range: [start, start], text: lines.map((line) => line + lineEndOf(text) + indent).join('') };
}

type Signature = NonNullable<ReturnType<Analysis['types']['functionAt']>>['signature'];

function tagsFor(node: T.Function, { params, returns }: FunctionReport, signature: Signature | undefined): string[] {
  const templates = (signature?.typeParameters ?? []).map(({ name }) => `@template ${name}`);
  const parameters = params.map(({ name, type }, index) => {
    const { type: form } = node.params[index];
    const label = /^[\p{ID_Continue}$]+$/u.test(name) ? name : `param${index}`;
    if (form === 'RestElement') return `@param {...${oneLine(type).replace(/\[\]$/, '')}} ${label}`;
    const isOptional = form === 'AssignmentPattern' || signature?.params[index]?.optional;
    return `@param {${oneLine(type)}} ${isOptional ? `[${label}]` : label}`;
  });
  const hasResult = returns.type !== 'void' && !('kind' in node && node.kind === 'constructor');
  return [...templates, ...parameters, ...(hasResult ? [`@returns {${oneLine(returns.type)}}`] : [])];
}

/** The tags that define a named type, unless the file has that name already. */
function typedefOf(definition: string, source: string): string[] {
  const [, alias, aliasParameters, body, name = alias, parameters = aliasParameters, base, members = body] =
    DEFINITION.exec(oneLine(definition)) ?? [];
  if (!name) return [];
  const word = name.replaceAll('$', '\\$&');
  const declaration = `(?:\\b(?:class|function|const|let|var|import)\\s+|[{,}]\\s*)${word}\\s*(?:[{(=,}*\\n]|extends|from)`;
  if (new RegExp(declaration).test(source)) return [];
  const templates = parameters?.match(/(?<=^|, )[\w$]+/g) ?? [];
  return [...templates.map((it) => `@template ${it}`), `@typedef {${base ? `${base} & ` : ''}${members}} ${name}`];
}

function blockOf(texts: readonly string[]): string[] {
  const tags = texts.map((tag) => tag.replaceAll('*/', '*\\/'));
  return tags.length === 1 ? [`/** ${tags[0]} */`] : ['/**', ...tags.map((tag) => ` * ${tag}`), ' */'];
}
