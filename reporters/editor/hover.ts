// What a hover says: the type at a place, and the verdicts of the checks on it.
import type { Range } from '../../analyzer/project/model.js';
import type { Site } from '../../analyzer/verdicts/model.js';
import { VERDICT_MEANINGS } from '../check/audit.js';
import { DEMANDS } from '../explain.js';
import { definitionsBehind } from '../types.js';
import type { Typing } from './typing.js';

const MAX_DEFINITIONS = 3;
const MAX_LINES = 16;

const lengthOf = ({ range: [start, end] }: { range: Range }): number => end - start;

/** In Markdown. `sites` are of the same text as `typing`. */
export function hoverAt(
  typing: Typing,
  sites: readonly Site[],
  offset: number,
): { range: Range; markdown: string } | undefined {
  const [innermost] = [...typing.types, ...sites]
    .filter(({ range: [start, end] }) => start <= offset && offset < end)
    .sort((a, b) => lengthOf(a) - lengthOf(b));
  if (!innermost) return undefined;
  const { range } = innermost;
  const code = typing.text.slice(...range);
  // The blanks and keywords in the body of a function are no part of its expression to the reader.
  const firstLineEnd = code.indexOf('\n');
  if (firstLineEnd >= 0 && range[0] + firstLineEnd < offset && !/[\w$]$/.test(code)) return undefined;
  const name = /[\p{ID_Continue}$#]+$/u.exec(code)?.[0];
  const type = 'type' in innermost ? innermost.type : undefined;
  const declarations = type ? [name ? `${name}: ${type}` : type, ...definitionsFor(type, typing)] : [];
  const verdicts = sites
    .filter((site) => String(site.range) === String(range))
    .map(({ kind, verdict }) => `**${verdict}**: it ${DEMANDS[kind]} (${VERDICT_MEANINGS[verdict]})`);
  const block = type ? [['```ts', ...declarations, '```'].join('\n')] : [];
  return { range, markdown: [...block, ...new Set(verdicts)].join('\n\n') };
}

function definitionsFor(type: string, typing: Typing): string[] {
  const words: string[] = type.match(/[\p{ID_Continue}$]+/gu) ?? [];
  const direct = typing.typeDefinitions.filter(({ name }) => words.includes(name)).map(({ text }) => text);
  return [...new Set([...direct, ...definitionsBehind([type], typing)])].slice(0, MAX_DEFINITIONS).map((text) => {
    const lines = text.split('\n');
    return lines.length > MAX_LINES ? [...lines.slice(0, MAX_LINES - 2), '  // …', lines.at(-1)].join('\n') : text;
  });
}
