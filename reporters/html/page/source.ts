// A file's text, in which only what needs a look stands out. Only the lines in sight are in the document, so size does not matter.
import type { Finding, Place } from '../../../analyzer/verdicts/model.js';
import { element } from './dom.js';
import { report, type Source, sourceOf, verdicts } from './report.js';
import { STYLES } from './syntax.js';
import { hideTooltip, showTooltip, tooltip } from './tooltip.js';

/** As in style.css. */
const LINE_HEIGHT = 20;
const SPARE_LINES = 30;
const LONGEST_LINE = 2000;
const TOKEN = /[\p{ID_Continue}$#]+|\s+|[^]/gu;

export class SourceView {
  readonly node: HTMLElement;
  private readonly source: Source;
  private readonly sheet = element('div', 'sheet');
  private readonly rows = new Map<number, HTMLElement>();
  /** By line. Errors come first. */
  private readonly findings = new Map<number, Finding[]>();
  private marked: Place | undefined;

  constructor(readonly name: string) {
    this.source = sourceOf(name);
    for (const finding of report.findings.filter(({ file }) => file === name))
      this.findings.set(finding.line, [...(this.findings.get(finding.line) ?? []), finding]);
    this.sheet.style.height = `${this.source.lineStarts.length * LINE_HEIGHT}px`;
    this.node = element('div', 'source', this.sheet);
    this.node.addEventListener('scroll', () => this.draw());
    for (const type of ['mouseover', 'focusin'])
      this.node.addEventListener(type, (event) => this.describe(event.target));
    for (const type of ['mouseleave', 'focusout']) this.node.addEventListener(type, hideTooltip);
    new ResizeObserver(() => this.draw()).observe(this.node);
  }

  /** Marks a place, and scrolls to it. */
  reveal(place: Place | undefined): void {
    this.marked = place;
    this.rows.clear();
    this.sheet.replaceChildren();
    this.node.scrollTo(0, place ? place.line * LINE_HEIGHT - this.node.clientHeight / 2 : 0);
    this.draw();
    this.sheet.querySelector('.marked')?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }

  /** Rows that stay in sight are kept, and with them the focus. The document has them in order, for the Tab key. */
  private draw(): void {
    const { scrollTop, clientHeight } = this.node;
    const first = Math.max(1, Math.floor(scrollTop / LINE_HEIGHT) - SPARE_LINES);
    const last = Math.min(
      this.source.lineStarts.length,
      Math.ceil((scrollTop + clientHeight) / LINE_HEIGHT) + SPARE_LINES,
    );
    for (const [line, row] of this.rows) {
      if (line >= first && line <= last) continue;
      row.remove();
      this.rows.delete(line);
    }
    for (let line = last; line >= first; line--) {
      if (!this.rows.has(line))
        this.rows.set(line, this.sheet.insertBefore(this.row(line), this.rows.get(line + 1) ?? null));
    }
  }

  private row(line: number): HTMLElement {
    const { text, lineStarts } = this.source;
    const [lineStart, lineEnd] = [lineStarts[line - 1], lineStarts[line] ?? text.length];
    const isMarked = this.marked?.line === line;
    const start = isMarked ? Math.max(lineStart, this.marked!.range[0] - LONGEST_LINE / 2) : lineStart;
    const end = Math.min(lineEnd, start + LONGEST_LINE);
    const findings = this.findings.get(line) ?? [];
    const [worst] = findings;
    const tokens = Array.from(text.slice(start, end).trimEnd().matchAll(TOKEN), (match) =>
      this.token(match[0], start + match.index, isMarked, findings),
    );
    const number = element('span', `number ${worst?.severity ?? ''}`, String(line));
    const row = element(
      'div',
      isMarked ? 'row current' : 'row',
      number,
      start > lineStart && '…',
      ...tokens,
      end < lineEnd && '…',
      worst && element('span', `message ${worst.severity}`, worst.message),
    );
    row.style.top = `${(line - 1) * LINE_HEIGHT}px`;
    return row;
  }

  private token(text: string, start: number, onMarkedLine: boolean, findings: readonly Finding[]): Node | string {
    const end = start + text.length;
    const sites = this.source.sites.get(end) ?? [];
    const isIn = ({ range }: Place): boolean => start < range[1] && end > range[0];
    const isMarked = onMarkedLine && isIn(this.marked!);
    const isKnown = sites.length > 0 || this.source.types.has(end);
    const worst = verdicts.findLast((verdict) => sites.some((site) => site.verdict === verdict));
    const tone = findings.find(isIn)?.severity ?? worst;
    const classes = [STYLES[this.source.styles[start]], tone && `site ${tone}`, isMarked && 'marked'].filter(Boolean);
    if (!isKnown && classes.length === 0) return text;
    const node = element('span', classes.join(' '), text);
    if (isKnown) {
      node.tabIndex = 0;
      node.dataset.end = String(end);
      node.setAttribute('aria-describedby', tooltip.id);
    }
    return node;
  }

  private describe(target: EventTarget | null): void {
    if (target instanceof HTMLElement && target.dataset.end)
      showTooltip(target, this.source, Number(target.dataset.end));
    else hideTooltip();
  }
}
