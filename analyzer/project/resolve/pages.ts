// What the pages of a project say of its scripts: their order, their company, and the globals of their markup.
import type { PageOutline } from '../discover/pages.js';
import type { Page, SourceFile } from '../model.js';

/** `filesAt` gives the loaded files with a path, of which a page has one for each script inside it. */
export function pageOf(outline: PageOutline, name: string, filesAt: (path: string) => readonly SourceFile[]): Page {
  const page: Page = { name, scripts: [], ordered: [], unread: [], ids: outline.ids, hasHandlers: outline.hasHandlers };
  const inline = [...filesAt(outline.path)];
  for (const { address, file: path, range, isAsync } of outline.scripts) {
    const file = range ? inline.shift() : path === undefined ? undefined : filesAt(path)[0];
    // A module that a page loads as a classic script takes another way, on which it defines a global.
    if (file?.role !== 'own' || file.failure || file.format === 'commonjs') page.unread.push(address ?? '');
    if (file?.role !== 'own') continue;
    page.scripts.push(file);
    if (!isAsync && file.format === 'script') page.ordered.push(file);
  }
  return page;
}
