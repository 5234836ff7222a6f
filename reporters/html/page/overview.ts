// The first view: what needs a look, how much is proved, and a tile for each file with the riskiest first.
import type { Counts, FileSummary } from '../data.js';
import { button, element, fillInPages } from './dom.js';
import { type List, lists, weightOf } from './lists.js';
import { amount, report, total, verdicts } from './report.js';

const TILES_A_PAGE = 600;
/** A tile has its strongest colour from this many findings or risks. */
const MOST_HEAT = 6;

/** For each tab but the search: its noun, and its verdict's colour when it has anything. */
const HEADLINES = [
  ['finding', report.findings.some(({ severity }) => severity === 'error') ? 'error' : 'warning'],
  ['risk', 'unproven'],
  ['needless test', 'dead'],
  ['unproven check', 'dead'],
];

interface Actions {
  openFile(name: string): void;
  openList(list: List): void;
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
  return b.errors - a.errors || b.warnings - a.warnings || b.risks - a.risks || b.sites.unproven - a.sites.unproven;
}

export function renderOverview(files: readonly FileSummary[], { openFile, openList }: Actions): HTMLElement {
  const { sites, meanings, unseen } = report;
  const headlines = HEADLINES.map(([noun, tone], index) => {
    const count = weightOf(lists[index].items(''));
    return button(`headline ${count > 0 ? tone : 'dead'}`, () => openList(lists[index]), amount(count, noun));
  });
  const tiles = element('div', 'tiles');
  fillInPages(tiles, files.toSorted(byRisk), TILES_A_PAGE, (file) => tile(file, openFile));
  const legend = verdicts.map((verdict) =>
    element(
      'div',
      verdict,
      element('strong', '', `${verdict}: ${sites[verdict].toLocaleString('en')}`),
      element('small', '', meanings[verdict]),
    ),
  );
  return element(
    'section',
    'overview',
    element('div', 'headlines', ...headlines),
    unseen.length > 0 &&
      element('div', 'unseen', element('strong', '', 'Not seen'), ...unseen.map((line) => element('p', '', line))),
    element(
      'h2',
      '',
      total(sites) > 0
        ? `${percentSafe(sites)}% of ${amount(total(sites), 'run-time check')} proved safe`
        : 'No run-time checks to prove',
    ),
    verdictBar(sites),
    element('div', 'legend', ...legend),
    sites.warning + sites.error !== report.findings.length &&
      element(
        'p',
        '',
        element('small', '', 'A finding can cover several checks, or a mistake that no check would catch.'),
      ),
    element(
      'h3',
      '',
      files.length > 0 ? `${amount(files.length, 'file')}, the riskiest first` : 'No file name matches',
    ),
    tiles,
  );
}

function tile({ name, sites, errors, warnings, risks }: FileSummary, open: (name: string) => void): HTMLElement {
  const folderEnd = name.lastIndexOf('/') + 1;
  const findings = errors + warnings;
  const level = errors > 0 ? 'error' : warnings > 0 ? 'warning' : risks > 0 ? 'unproven' : 'safe';
  const counts = [findings > 0 && amount(findings, 'finding'), risks > 0 && amount(risks, 'risk')].filter(Boolean);
  const node = button(
    `tile ${level}`,
    () => open(name),
    element('small', '', name.slice(0, folderEnd) || './'),
    element('strong', '', name.slice(folderEnd)),
    verdictBar(sites),
    element(
      'small',
      '',
      element('b', '', counts.join(', ')),
      total(sites) > 0 ? `${percentSafe(sites)}% safe` : 'no checks',
    ),
  );
  node.style.setProperty('--heat', String(Math.min(findings || risks, MOST_HEAT) / MOST_HEAT));
  node.title = `${name}: ${amount(total(sites), 'check')}`;
  return node;
}
