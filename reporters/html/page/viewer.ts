// The main pane when it shows a file, with the steps of the chosen item below the text.
import type { Place } from '../../../analyzer/verdicts/model.js';
import { button, element } from './dom.js';
import { type Item, where } from './lists.js';
import { hasSource } from './report.js';
import { SourceView } from './source.js';

export class Viewer {
  readonly node: HTMLElement;
  private readonly title = element('strong', '');
  private readonly pane = element('div', 'pane');
  private readonly trace = element('section', 'trace');
  private readonly link = element('a', 'plain', 'Link');
  private view: SourceView | undefined;

  constructor(close: () => void) {
    const heading = element('div', 'heading', button('plain', close, '← Overview'), this.title);
    this.node = element('section', 'viewer', heading, this.pane, this.trace);
  }

  showFile(name: string): void {
    this.trace.hidden = true;
    this.reveal(name, undefined);
  }

  showItem(item: Item, address: string): void {
    this.link.href = address;
    this.showStep(item, item.start ?? 0);
  }

  private showStep(item: Item, current: number): void {
    const { steps } = item;
    const go = (index: number, label: string): HTMLButtonElement => {
      const control = button('plain', () => this.step(item, index, label), label);
      control.disabled = !steps[index];
      return control;
    };
    const rows = steps.map((step, index) =>
      element(
        'li',
        index === current ? 'current' : '',
        button('step', () => this.step(item, index), element('code', '', where(step)), step.message),
      ),
    );
    const controls =
      steps.length > 1 &&
      element(
        'span',
        'controls',
        go(current - 1, 'Previous'),
        `${current + 1} of ${steps.length}`,
        go(current + 1, 'Next'),
      );
    this.trace.hidden = steps.length === 0;
    this.trace.replaceChildren(
      element('div', 'heading', element('strong', '', item.title), this.link, controls),
      element('ol', '', ...rows),
    );
    rows[current]?.scrollIntoView({ block: 'nearest' });
    const place = steps[current] ?? item.place;
    this.reveal(place.file, place);
  }

  /** Redrawing drops the control that had the focus, so its successor takes it. */
  private step(item: Item, index: number, label?: string): void {
    this.showStep(item, index);
    const control = [...this.trace.querySelectorAll('button')].find(
      (node) => node.textContent === label && !node.disabled,
    );
    (control ?? this.trace.querySelector<HTMLElement>('.current button'))?.focus();
  }

  private reveal(name: string, place: Place | undefined): void {
    this.title.textContent = name;
    if (this.view?.name !== name) {
      this.view = hasSource(name) ? new SourceView(name) : undefined;
      this.pane.replaceChildren(this.view?.node ?? element('p', 'empty', 'This file is not part of the report.'));
    }
    this.view?.reveal(place);
  }
}
