// The first view: how much is proved, and a tile for each file with the riskiest first.
import type { Counts, FileSummary } from '../data.js';
import { button, element, fillInPages } from './dom.js';
import { report, total, verdicts } from './report.js';

const TILES_A_PAGE = 600;

export function amount(value: number, noun: string): string {
  return `${value.toLocaleString('en')} ${noun}${value === 1 ? '' : 's'}`;
}

/** Rounded down, so that 100% means all. */
function percentSafe(counts: Counts): number {
  return Math.floor((counts.safe * 100) / total(counts));
}

function verdictBar(counts: Counts): HTMLElement {
  const parts = verdicts
    .filter((verdict) => counts[verdict] > 0)
    .map((verdict) => {
      const part = element('span', verdict);
      part.style.flexGrow = String(counts[verdict]);
      part.title = `${counts[verdict]} ${verdict}`;
      return part;
    });
  return element('span', 'bar', ...parts);
}

function byRisk(a: FileSummary, b: FileSummary): number {
  return b.sites.error - a.sites.error || b.findings - a.findings || b.sites.unproven - a.sites.unproven;
}

export function renderOverview(files: readonly FileSummary[], open: (name: string) => void): HTMLElement {
  const { sites, meanings } = report;
  const tiles = element('div', 'tiles');
  fillInPages(tiles, files.toSorted(byRisk), TILES_A_PAGE, (file) => tile(file, open));
  const legend = verdicts.map((verdict) =>
    element(
      'div',
      verdict,
      element('strong', '', `${sites[verdict].toLocaleString('en')} ${verdict}`),
      element('small', '', meanings[verdict]),
    ),
  );
  return element(
    'section',
    'overview',
    element(
      'h2',
      '',
      total(sites) > 0
        ? `${percentSafe(sites)}% of ${amount(total(sites), 'run-time check')} proved safe`
        : 'No run-time checks to prove',
    ),
    verdictBar(sites),
    element('div', 'legend', ...legend),
    report.unseen.length > 0 && element('h3', '', 'Not seen'),
    ...report.unseen.map((line) => element('p', '', line)),
    element(
      'h3',
      '',
      files.length > 0 ? `${amount(files.length, 'file')}, the riskiest first` : 'No file name matches',
    ),
    tiles,
  );
}

function tile({ name, sites, findings }: FileSummary, open: (name: string) => void): HTMLElement {
  const folderEnd = name.lastIndexOf('/') + 1;
  const level = sites.error > 0 ? 'error' : findings > 0 ? 'warning' : sites.unproven > 0 ? 'unproven' : 'safe';
  const node = button(
    `tile ${level}`,
    () => open(name),
    element('small', '', name.slice(0, folderEnd) || './'),
    element('strong', '', name.slice(folderEnd)),
    verdictBar(sites),
    element(
      'small',
      '',
      total(sites) > 0 ? `${percentSafe(sites)}% of ${total(sites).toLocaleString('en')} safe` : 'no checks',
      findings > 0 && element('b', '', amount(findings, 'finding')),
    ),
  );
  node.title = name;
  return node;
}
