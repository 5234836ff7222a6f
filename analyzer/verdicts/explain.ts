// The expressions at a place, each with its type and its sites.
import { lineRange, offsetAt, placeAt } from '../project/source/lines.js';
import type { Range, SourceFile } from '../project/model.js';
import { isIdentifierName } from '../types/naming/words.js';
import type { Explanation, Route, Site, TypedRange } from './model.js';

interface Explainer {
  /** Those of the file. */
  readonly sites: readonly Site[];
  readonly types: readonly TypedRange[];
  routesTo(site: Site): Route[];
  /** For an operand that is not among `types`. */
  typeAt(site: Site): string;
}

const contains = (outer: Range, inner: Range): boolean => outer[0] <= inner[0] && inner[1] <= outer[1];
const lengthOf = ([start, end]: Range): number => end - start;

/** On a whole line: the operands of its sites, its names, and the expressions that are part of no other. */
function rangesOnLine(file: SourceFile, line: Range, { sites, types }: Explainer): Range[] {
  const typed = types.map(({ range }) => range).filter((range) => contains(line, range));
  const isName = (range: Range): boolean => isIdentifierName(file.text.slice(...range));
  const isOutermost = (range: Range): boolean =>
    !typed.some((other) => lengthOf(other) > lengthOf(range) && contains(other, range));
  const operands = sites.map(({ range }) => range).filter(([start]) => line[0] <= start && start <= line[1]);
  return [...operands, ...typed.filter((range) => isName(range) || isOutermost(range))];
}

function innermostAt(offset: number, { sites, types }: Explainer): Range[] {
  const around = [...sites, ...types]
    .map(({ range }) => range)
    .filter(([start, end]) => start <= offset && offset < end);
  const [innermost] = around.sort((a, b) => lengthOf(a) - lengthOf(b));
  // A finding is named by where its operand starts, and that may be where an inner expression starts too.
  const failing = sites.filter(({ range, verdict }) => range[0] === offset && verdict !== 'safe' && verdict !== 'dead');
  return innermost ? [innermost, ...failing.map(({ range }) => range)] : [];
}

export function explainAt(explainer: Explainer, file: SourceFile, line: number, column?: number): Explanation[] {
  const span = lineRange(file, line);
  const offset = column === undefined ? undefined : offsetAt(file, line, column);
  if (!span || (column !== undefined && offset === undefined)) return [];
  const ranges = offset === undefined ? rangesOnLine(file, span, explainer) : innermostAt(offset, explainer);
  return [...new Map(ranges.map((range) => [String(range), range])).values()]
    .sort((a, b) => a[0] - b[0] || a[1] - b[1])
    .map((range) => {
      const isHere = (entry: { range: Range }): boolean => entry.range[0] === range[0] && entry.range[1] === range[1];
      const sites = explainer.sites.filter(isHere);
      return {
        ...placeAt(file, ...range),
        type: explainer.types.find(isHere)?.type ?? explainer.typeAt(sites[0]),
        sites: sites.map((site) => ({ site, routes: explainer.routesTo(site) })),
      };
    });
}
