// Spans of the source: how they lie, and how messages name them.
import { placeAt } from '../project/source/lines.js';
import type { Mention, Span, SsaFunction, SsaModule } from '../ssa/form.js';
import type { Place } from './model.js';

const MAX_QUOTED = 48;

export const placeOf = ({ file }: SsaModule, { start, end }: Span): Place => placeAt(file, start, end);

/** The source of a span on one line, cut short in the middle if it is long. */
export function quote({ file }: SsaModule, { start, end }: Span): string {
  const text = file.text
    .slice(start, end)
    .replace(/\s+/g, ' ')
    .replace(/ (?=\??\.\w)/g, '');
  return text.length <= MAX_QUOTED ? text : `${text.slice(0, MAX_QUOTED / 2)}…${text.slice(-MAX_QUOTED / 2)}`;
}

export const byPlace = (a: Place, b: Place): number =>
  a.file === b.file ? a.range[0] - b.range[0] || a.range[1] - b.range[1] : a.file < b.file ? -1 : 1;

export const nameOf = ({ name }: SsaFunction): string => name || 'the function';

export const encloses = (outer: Span, inner: Span): boolean => outer.start <= inner.start && inner.end <= outer.end;

/** The places where a function declares a name. */
export function declarationsIn({ mentions, module }: SsaFunction, name: string): Mention[] {
  return mentions.filter(({ declares, start, end }) => declares && module.file.text.slice(start, end) === name);
}
