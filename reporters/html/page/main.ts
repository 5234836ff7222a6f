// The page: a search box and verdict filters above, the lists at the side, and the overview or a file.
import type { Verdict } from '../../../analyzer/verdicts/model.js';
import { button, element, fillInPages } from './dom.js';
import { type Item, linkTo, type List, lists, weightOf, where } from './lists.js';
import { renderOverview } from './overview.js';
import { report } from './report.js';
import { hideTooltip, tooltip } from './tooltip.js';
import { Viewer } from './viewer.js';

const ITEMS_A_PAGE = 200;
/** The other verdicts need no look, and show in the code only on request. */
const FILTERED: Verdict[] = ['unproven', 'warning', 'error'];

const search = element('input', 'search');
const tabs = element('nav', 'tabs');
const items = element('div', 'items');
const main = element('main', '');
const viewer = new Viewer(() => (location.hash = ''));
const hiddenVerdicts = new Set<Verdict>();
let activeList = lists[0];
/** The link of the item that is shown. */
let shownLink = '';

function query(): string {
  return search.value.trim().toLowerCase();
}

function showOverview(): void {
  const files = report.files.filter(({ name, sites, errors, warnings, risks }) => {
    const counts: Partial<Record<Verdict, number>> = {
      error: errors,
      warning: warnings,
      unproven: risks + sites.unproven,
    };
    const present = FILTERED.filter((verdict) => counts[verdict]);
    const isHidden = present.length > 0 && present.every((verdict) => hiddenVerdicts.has(verdict));
    return name.toLowerCase().includes(query()) && !isHidden;
  });
  main.replaceChildren(renderOverview(files, { openFile, openList }));
}

function openFile(name: string): void {
  location.hash = shownLink = fileLink(name);
  openViewer().showFile(name);
}

const fileLink = (name: string): string => encodeURI(`file/${name}`);

function openList(list: List): void {
  activeList = list;
  showLists();
}

function openItem(item: Item): void {
  location.hash = shownLink = linkTo(activeList, item);
  openViewer().showItem(item, `#${shownLink}`);
}

/** Shows what the address names, or else the overview. */
function followLink(): void {
  const link = location.hash.slice(1);
  if (link === shownLink) return;
  shownLink = '';
  const file = report.files.find(({ name }) => fileLink(name) === link);
  if (file) return openFile(file.name);
  for (const list of lists) {
    const item = list.items(query()).find((one) => linkTo(list, one) === link);
    if (!item) continue;
    activeList = list;
    openItem(item);
    showLists();
    return items.querySelector('.current')?.scrollIntoView({ block: 'nearest' });
  }
  showOverview();
  showLists();
}

function openViewer(): Viewer {
  if (!viewer.node.isConnected) main.replaceChildren(viewer.node);
  return viewer;
}

function showLists(): void {
  for (const [index, list] of lists.entries()) {
    const shown = list.items(query()).filter(({ verdict }) => !verdict || !hiddenVerdicts.has(verdict));
    const tab = tabs.children[index];
    tab.replaceChildren(list.name, element('small', '', shown.length > 0 && weightOf(shown).toLocaleString('en')));
    tab.ariaPressed = String(list === activeList);
    if (list !== activeList) continue;
    fillInPages(items, shown, ITEMS_A_PAGE, renderItem);
    if (shown.length === 0)
      items.append(element('p', 'empty', query() || hiddenVerdicts.size > 0 ? 'Nothing matches.' : list.empty));
  }
}

function renderItem(item: Item): HTMLElement {
  const choose = (): void => {
    items.querySelector('.current')?.classList.remove('current');
    node.classList.add('current');
    openItem(item);
  };
  const node = button(
    `item ${item.verdict ?? ''} ${linkTo(activeList, item) === shownLink ? 'current' : ''}`,
    choose,
    element('span', '', item.badge && element('span', 'badge', item.badge), ` ${item.title}`),
    element('small', '', where(item.place), item.tag && ` · ${item.tag}`),
  );
  return node;
}

function refresh(): void {
  showLists();
  if (!viewer.node.isConnected) showOverview();
}

function checkbox(tone: Verdict, text: string, isOn: boolean, onChange: (isOn: boolean) => void): HTMLElement {
  const box = element('input', '');
  box.type = 'checkbox';
  box.checked = isOn;
  box.addEventListener('change', () => onChange(box.checked));
  return element('label', tone, box, text);
}

function verdictFilter(verdict: Verdict): HTMLElement {
  const label = checkbox(verdict, verdict, true, (isOn) => {
    hiddenVerdicts[isOn ? 'delete' : 'add'](verdict);
    document.body.classList.toggle(`without-${verdict}`, !isOn);
    refresh();
  });
  label.title = report.meanings[verdict];
  return label;
}

const proved = checkbox('safe', 'mark proved checks', false, (isOn) =>
  document.body.classList.toggle('with-proved', isOn),
);
for (const list of lists) tabs.append(button('tab', () => openList(list)));
document.title = `${report.project}: softtype audit`;
addEventListener('hashchange', followLink);
search.type = 'search';
search.placeholder = search.ariaLabel = 'Search files, findings and code';
search.addEventListener('input', refresh);
document.addEventListener('keydown', ({ key }) => key === 'Escape' && hideTooltip());
document.body.append(
  element(
    'header',
    '',
    element('h1', '', report.project, element('small', '', `softtype audit · ${report.environment}`)),
    search,
    element('div', 'filters', proved, ...FILTERED.map(verdictFilter)),
  ),
  element('aside', '', tabs, items),
  main,
  tooltip,
);
refresh();
followLink();
