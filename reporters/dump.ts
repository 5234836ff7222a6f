import type { Analysis, DumpStage } from '../analyzer/analysis.js';
import { renderCause } from './text/entries.js';
import { colorsFor, paragraphs, printableLines, type TextOptions } from './text/style.js';

export function renderDump(analysis: Analysis, stage: DumpStage | 'causes', options: TextOptions): string {
  if (stage !== 'causes') return `${printableLines(analysis.dump(stage)).trimEnd()}\n`;
  const colors = colorsFor(options);
  return paragraphs([
    analysis.causes.map((cause) => renderCause(cause, colors)).join('\n') || 'No check is unproven for a known cause.',
  ]);
}
