// Spans as places and as words for messages.
import { placeAt } from '../project/lines.js';
import type { Span, SsaModule } from '../ssa/form.js';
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
