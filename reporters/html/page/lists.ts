// The lists at the side. Each item is a walk through one or more places.
import type { Finding, Place, TraceStep, Verdict } from '../../../analyzer/verdicts/model.js';
import { amount, fileData, lineStartsOf, report } from './report.js';

export interface Item {
  place: Place;
  verdict?: Verdict;
  badge?: string;
  title: string;
  /** A rule's name, or the like. */
  tag?: string;
  steps: TraceStep[];
  /** The step that is shown first. */
  start?: number;
  /** How many it counts for in its tab, if not one. */
  weight?: number;
}

export interface List {
  name: string;
  empty: string;
  items(query: string): Item[];
}

const MOST_MATCHES = 500;
const SHORTEST_QUERY = 2;

function searchable(items: Item[]): List['items'] {
  return (query) =>
    items.filter(({ place, badge, title, tag }) =>
      [place.file, badge, title, tag].join(' ').toLowerCase().includes(query),
    );
}

function itemOf(finding: Finding): Item {
  const { severity, message, rule, trace, related = [] } = finding;
  const others = related.map((place) => ({ ...place, message: 'Fails for the same cause' }));
  return {
    place: finding,
    verdict: severity,
    badge: severity,
    title: message,
    tag: rule,
    steps: [...trace, finding, ...others],
    start: trace.length,
  };
}

const findings = report.findings.map(itemOf);
const risks = report.risks.map((risk): Item => ({ ...itemOf(risk), verdict: 'unproven', badge: 'risk' }));

const guards = report.guards.map((guard): Item => ({
  place: guard,
  title: `${guard.code} ${guard.claim}`,
  steps: [{ ...guard, message: guard.reason }],
}));

const causes = report.causes.map((cause): Item => {
  const steps = [{ ...cause, message: cause.remedy || cause.reason }];
  return {
    place: cause,
    verdict: 'unproven',
    badge: amount(cause.cost, 'check'),
    title: cause.reason,
    steps,
    weight: cause.cost,
  };
});

function matchesInCode(query: string): Item[] {
  const items: Item[] = [];
  if (query.length < SHORTEST_QUERY) return items;
  const pattern = new RegExp(query.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'gi');
  for (const { name } of report.files) {
    const { text } = fileData(name);
    let starts: number[] | undefined;
    let line = 1;
    for (const { index } of text.matchAll(pattern)) {
      starts ??= lineStartsOf(text);
      while (starts[line] <= index) line++;
      const place: Place = {
        file: name,
        range: [index, index + query.length],
        line,
        column: index - starts[line - 1] + 1,
      };
      const title = text
        .slice(Math.max(starts[line - 1], index - 30), Math.min(starts[line] ?? Infinity, index + 70))
        .trim();
      if (items.push({ place, title, steps: [] }) === MOST_MATCHES) return items;
    }
  }
  return items;
}

export const lists: List[] = [
  { name: 'Findings', empty: 'No findings.', items: searchable(findings) },
  { name: 'Risks', empty: 'No risks.', items: searchable(risks) },
  { name: 'Guards', empty: 'No removable guards.', items: searchable(guards) },
  { name: 'Unproven', empty: 'No causes of unproven checks.', items: searchable(causes) },
  { name: 'Code', empty: `Search to see the first ${MOST_MATCHES} matches in the code.`, items: matchesInCode },
];

export const weightOf = (items: readonly Item[]): number => items.reduce((sum, { weight = 1 }) => sum + weight, 0);

/** What follows `#` in the address of an item. It holds for a later report too, if the place has not moved. */
export const linkTo = ({ name }: List, { place, tag }: Item): string =>
  encodeURI([name.toLowerCase(), tag, where(place)].filter(Boolean).join('/'));

export function where({ file, line, column }: Place): string {
  return `${file}:${line}:${column}`;
}
