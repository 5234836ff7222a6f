// `types`: the signatures by file, then the named types that they mention.
import type { Analysis } from '../analyzer/analysis.js';
import { UserError } from '../analyzer/project/errors.js';
import { didYouMean, nearest } from '../analyzer/project/wording.js';
import type { FunctionReport } from '../analyzer/verdicts/model.js';
import { groupByFile } from './group.js';
import { type Colors, colorsFor, paragraphs, printable, printableLines, type TextOptions } from './text/style.js';

export function renderTypes(analysis: Analysis, options: TextOptions & { name?: string }): string {
  const { name } = options;
  const colors = colorsFor(options);
  const functions = analysis.functions.filter((report) => name === undefined || namesOf(report).includes(name));
  const isType = analysis.typeDefinitions.some((definition) => definition.name === name);
  if (name !== undefined && functions.length === 0 && !isType) {
    const names = [
      ...analysis.functions.flatMap(namesOf),
      ...analysis.typeDefinitions.map((definition) => definition.name),
    ];
    throw new UserError(`No function or type is named ${name}.${didYouMean(nearest(name, names.filter(Boolean)))}`);
  }
  if (functions.length === 0 && !isType) return 'The code has no functions.\n';

  return paragraphs([
    ...[...groupByFile(functions)].map(([file, reports]) => renderFile(file, reports, colors)),
    ...definitionsBehind([name ?? '', ...functions.map(({ signature }) => signature)], analysis),
  ]);
}

/** `Cart.prototype.add` also answers to `Cart.add` and `add`. */
function namesOf({ name }: FunctionReport): string[] {
  return [name, name.replace('.prototype.', '.'), name.slice(name.lastIndexOf('.') + 1)];
}

function renderFile(file: string, reports: readonly FunctionReport[], colors: Colors): string {
  const width = String(reports.at(-1)?.line).length;
  const rows = reports.map(({ line, name, signature }) => {
    const label = name ? colors.cyan(printable(name)) : colors.dim('(anonymous)');
    return `  ${colors.dim(String(line).padStart(width))}  ${label}: ${printableLines(signature)}`;
  });
  return [colors.bold(printable(file)), ...rows].join('\n');
}

/** The declarations of the named types that some texts mention, directly or through one another. */
export function definitionsBehind(
  texts: readonly string[],
  { typeDefinitions }: Pick<Analysis, 'typeDefinitions'>,
): string[] {
  const byName = new Map(typeDefinitions.map(({ name, text }) => [name, text]));
  const reached = new Set(texts);
  for (const text of reached) {
    for (const [word] of text.matchAll(/[\p{ID_Continue}$]+/gu)) reached.add(byName.get(word) ?? text);
  }
  return typeDefinitions.filter(({ text }) => reached.has(text)).map(({ text }) => printableLines(text));
}
