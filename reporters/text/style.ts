import type picocolors from 'picocolors';
import { load } from '../../analyzer/project/load.js';
import type { Place, Verdict } from '../../analyzer/verdicts/model.js';

export type Colors = ReturnType<typeof picocolors.createColors>;

export interface TextOptions {
  color?: boolean;
}

export function colorsFor({ color = false }: TextOptions): Colors {
  return (load('picocolors') as typeof picocolors).createColors(color);
}

/** One line in which nothing can steer a terminal. Every character keeps its column. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t]|[\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, '\ufffd');
}

export function printableLines(text: string): string {
  return text.split('\n').map(printable).join('\n');
}

/** In the form that editors and terminals can jump to. */
export function where({ file, line, column }: Place): string {
  return `${printable(file)}:${line}:${column}`;
}

const VERDICT_COLORS = {
  safe: 'green',
  contract: 'cyan',
  unproven: 'magenta',
  warning: 'yellow',
  error: 'red',
  dead: 'gray',
} as const;

export function paintVerdict(colors: Colors, verdict: Verdict, text: string = verdict): string {
  return colors[VERDICT_COLORS[verdict]](text);
}

export function indent(text: string, spaces: number): string {
  return text.replace(/^(?=.)/gm, ' '.repeat(spaces));
}

/** Blocks of lines, with an empty line between them. Empty blocks are dropped. */
export function paragraphs(blocks: readonly string[]): string {
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
