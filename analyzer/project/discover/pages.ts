// The scripts that each HTML page runs, in their order.
import fs from 'node:fs';
import path from 'node:path';
import type { Range } from '../model.js';
import { statOf } from '../paths.js';
import { readMarkup, type ScriptTag } from '../source/markup.js';

export interface PageScript {
  isModule: boolean;
  /** It runs whenever it arrives. */
  isAsync: boolean;
  /** As written, for a script in a file of its own. */
  address?: string;
  /** The real path of that file, if it is on disk. */
  file?: string;
  /** Where the code stands in the page, unless a server has yet to fill it in. */
  range?: Range;
}

export interface PageOutline {
  path: string;
  scripts: PageScript[];
  ids: string[];
  hasHandlers: boolean;
}

const REMOTE = /^(?:[a-z]+:)?\/\//i;
const PLACEHOLDER = /<%|<\?|\{%|\{\{[^{}]*\}\}|<!--\s*(?:IF|IMPORT|#)|@@\w/;
const SERVED_FOLDERS = ['.', 'public', 'static'];
const MAX_LEVELS = 4;

/** A server's root is not known, so an address is tried from each folder round the page. */
function fileAt(address: string, page: string): string | undefined {
  if (REMOTE.test(address)) return undefined;
  const name = address.replace(/[?#].*$/, '').replace(/^(?:%\w+%|<%.*%>|\{\{.*\}\})/, '/');
  let folder = path.dirname(page);
  for (let level = 0; level < MAX_LEVELS; level++, folder = path.dirname(folder)) {
    const found = SERVED_FOLDERS.map((served) => path.join(folder, served, name)).find((it) => statOf(it)?.isFile());
    if (found) return fs.realpathSync.native(found);
    if (statOf(path.join(folder, 'package.json'))) break;
  }
  return undefined;
}

export function outlinePage(page: string, text: string): PageOutline {
  const { scripts: tags, ids, hasHandlers } = readMarkup(text, 'html');
  const isModule = ({ attributes }: ScriptTag): boolean => attributes.type?.trim() === 'module';
  const isDeferred = (tag: ScriptTag): boolean => isModule(tag) || ('defer' in tag.attributes && !!tag.attributes.src);
  const scripts = [...tags.filter((tag) => !isDeferred(tag)), ...tags.filter(isDeferred)].flatMap(
    (tag): PageScript[] => {
      const { attributes, range } = tag;
      const script = { isModule: isModule(tag), isAsync: 'async' in attributes };
      if (attributes.src) return [{ ...script, address: attributes.src, file: fileAt(attributes.src, page) }];
      const code = text.slice(...range);
      return code.trim() === '' ? [] : [PLACEHOLDER.test(code) ? script : { ...script, range }];
    },
  );
  return { path: page, scripts, ids, hasHandlers };
}
