// The type and the verdicts of the token that is pointed at or focused.
import { element } from './dom.js';
import { report, type Source } from './report.js';

const CODE_WIDTH = 50;
const DEFINITIONS_SHOWN = 3;
const GAP = 6;

const definitions = new Map(report.definitions.map(({ name, text }) => [name, text]));

export const tooltip = element('div', 'tooltip');
tooltip.id = 'tooltip';
tooltip.role = 'tooltip';
tooltip.hidden = true;

export function showTooltip(token: HTMLElement, source: Source, end: number): void {
  const typed = source.types.get(end);
  const code = typed ? source.text.slice(end - typed.length, end).replace(/\s+/g, ' ') : '';
  const mentioned = [...new Set(typed?.type.match(/[\p{ID_Continue}$]+/gu))].flatMap(
    (word) => definitions.get(word) ?? [],
  );
  tooltip.replaceChildren(
    ...(typed
      ? [
          element(
            'code',
            '',
            `${code.length > CODE_WIDTH ? `…${code.slice(-CODE_WIDTH)}` : code}: `,
            element('b', '', typed.type),
          ),
        ]
      : []),
    ...(source.sites.get(end) ?? []).map(({ kind, verdict }) =>
      element('div', verdict, element('span', 'badge', verdict), ` ${kind} check: ${report.meanings[verdict]}`),
    ),
    ...mentioned.slice(0, DEFINITIONS_SHOWN).map((text) => element('pre', '', text)),
  );
  tooltip.hidden = false;
  const { left, top, bottom } = token.getBoundingClientRect();
  const fitsBelow = bottom + GAP + tooltip.offsetHeight < innerHeight;
  tooltip.style.left = `${Math.max(0, Math.min(left, innerWidth - tooltip.offsetWidth - GAP))}px`;
  tooltip.style.top = `${fitsBelow ? bottom + GAP : Math.max(0, top - GAP - tooltip.offsetHeight)}px`;
}

export function hideTooltip(): void {
  tooltip.hidden = true;
}
