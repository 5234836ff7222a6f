// The page: a search box and verdict filters above, the lists at the side, and the overview or a file.
import type { Verdict } from '../../../analyzer/verdicts/model.js';
import { button, element, fillInPages } from './dom.js';
import { type Item, lists, where } from './lists.js';
import { renderOverview } from './overview.js';
import { report, verdicts } from './report.js';
import { hideTooltip, tooltip } from './tooltip.js';
import { Viewer } from './viewer.js';

const ITEMS_A_PAGE = 200;

const search = element('input', 'search');
const tabs = element('nav', 'tabs');
const items = element('div', 'items');
const main = element('main', '');
const viewer = new Viewer(showOverview);
const hiddenVerdicts = new Set<Verdict>();
let activeList = lists[0];

function query(): string {
  return search.value.trim().toLowerCase();
}

function showOverview(): void {
  const files = report.files.filter(
    ({ name, sites }) =>
      name.toLowerCase().includes(query()) &&
      (hiddenVerdicts.size === 0 || verdicts.some((verdict) => sites[verdict] > 0 && !hiddenVerdicts.has(verdict))),
  );
  main.replaceChildren(renderOverview(files, (name) => openViewer().showFile(name)));
}

function openViewer(): Viewer {
  if (!viewer.node.isConnected) main.replaceChildren(viewer.node);
  return viewer;
}

function showLists(): void {
  for (const [index, list] of lists.entries()) {
    const shown = list.items(query()).filter(({ verdict }) => !verdict || !hiddenVerdicts.has(verdict));
    const tab = tabs.children[index];
    tab.replaceChildren(list.name, element('small', '', shown.length > 0 && String(shown.length)));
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
    openViewer().showItem(item);
  };
  const node = button(
    `item ${item.verdict ?? ''}`,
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

function verdictFilter(verdict: Verdict): HTMLElement {
  const box = element('input', '');
  box.type = 'checkbox';
  box.checked = true;
  box.addEventListener('change', () => {
    hiddenVerdicts[box.checked ? 'delete' : 'add'](verdict);
    document.body.classList.toggle(`without-${verdict}`, !box.checked);
    refresh();
  });
  const label = element('label', verdict, box, verdict);
  label.title = report.meanings[verdict];
  return label;
}

for (const list of lists) {
  const choose = (): void => {
    activeList = list;
    showLists();
  };
  tabs.append(button('tab', choose));
}
search.type = 'search';
search.placeholder = search.ariaLabel = 'Search files, findings and code';
search.addEventListener('input', refresh);
document.addEventListener('keydown', ({ key }) => key === 'Escape' && hideTooltip());
document.body.append(
  element(
    'header',
    '',
    element('h1', '', 'softtype audit', element('small', '', report.environment)),
    search,
    element('div', 'filters', ...verdicts.map(verdictFilter)),
  ),
  element('aside', '', tabs, items),
  main,
  tooltip,
);
refresh();
