// The data that is embedded in the page.
import type { SiteKind, Verdict } from '../../../analyzer/verdicts/model.js';
import type { Counts, FileData, ReportData } from '../data.js';
import { stylesOf } from './syntax.js';

export interface Source {
  name: string;
  text: string;
  lineStarts: number[];
  styles: Uint8Array;
  /** These two are keyed by the offset at which the expression ends. */
  sites: Map<number, { kind: SiteKind; verdict: Verdict }[]>;
  types: Map<number, { length: number; type: string }>;
}

function embedded<Data>(id: string): Data {
  return JSON.parse(document.getElementById(id)?.textContent ?? '') as Data;
}

export const report = embedded<ReportData>('report');
export const verdicts = Object.keys(report.meanings) as Verdict[];

const indexes = new Map(report.files.map(({ name }, index) => [name, index]));
const parsed = new Map<string, FileData>();

export function total(counts: Counts): number {
  return verdicts.reduce((sum, verdict) => sum + counts[verdict], 0);
}

export function amount(value: number, noun: string): string {
  return `${value.toLocaleString('en')} ${noun}${value === 1 ? '' : 's'}`;
}

export function hasSource(name: string): boolean {
  return indexes.has(name);
}

export function fileData(name: string): FileData {
  if (!parsed.has(name)) parsed.set(name, embedded<FileData>(`file-${indexes.get(name)}`));
  return parsed.get(name)!;
}

export function sourceOf(name: string): Source {
  const { text, scripts, sites, types, typeTexts } = fileData(name);
  const byEnd: Source['sites'] = new Map();
  for (const [end, kind, verdict] of sites) byEnd.set(end, [...(byEnd.get(end) ?? []), { kind, verdict }]);
  return {
    name,
    text,
    lineStarts: lineStartsOf(text),
    styles: stylesOf(text, scripts),
    sites: byEnd,
    types: new Map(types.map(([end, length, index]) => [end, { length, type: typeTexts[index] }])),
  };
}

export function lineStartsOf(text: string): number[] {
  return [0, ...Array.from(text.matchAll(/\r\n?|[\n\u2028\u2029]/g), (match) => match.index + match[0].length)];
}
