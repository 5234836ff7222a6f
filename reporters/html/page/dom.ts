type Child = Node | string | false | undefined;

/** A string child is always text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  if (className) node.className = className;
  for (const child of children) if (child) node.append(child);
  return node;
}

export function button(className: string, onClick: () => void, ...children: Child[]): HTMLButtonElement {
  const node = element('button', className, ...children);
  node.addEventListener('click', onClick);
  return node;
}

/** Fills a container a page at a time, so that a long list costs no more than a short one. */
export function fillInPages<Item>(
  container: HTMLElement,
  items: readonly Item[],
  pageSize: number,
  render: (item: Item) => Node,
): void {
  const showFrom = (start: number): void => {
    const end = start + pageSize;
    container.append(...items.slice(start, end).map(render));
    if (end >= items.length) return;
    const more = button(
      'more',
      () => {
        more.remove();
        showFrom(end);
      },
      `Show more (${items.length - end} left)`,
    );
    container.append(more);
  };
  container.replaceChildren();
  showFrom(0);
}
