// Finds the scripts inside HTML pages and inside Vue and Svelte components.
import type * as Html from 'htmlparser2';
import { load } from '../load.js';
import type { Embedding, EmbeddedScript, Range } from '../model.js';

export interface ScriptTag {
  attributes: Record<string, string>;
  range: Range;
}

export interface Markup {
  scripts: ScriptTag[];
  /** A page's elements are globals under their ids. */
  ids: string[];
  /** Some attribute holds code, as `onclick` does. */
  hasHandlers: boolean;
}

/** A script inside one of these is not run with the rest. */
const INERT = new Set(['template', 'noscript', 'svelte:head']);
const JAVASCRIPT_TYPE = /^(?:|module|(?:text|application)\/(?:x-)?(?:javascript|ecmascript|babel|jsx))$/i;

export function markupKindOf(file: string): Embedding['kind'] | undefined {
  return /\.html?$/.test(file) ? 'html' : (/\.(vue|svelte)$/.exec(file)?.[1] as 'vue' | 'svelte' | undefined);
}

export function readMarkup(text: string, kind: Embedding['kind']): Markup {
  const markup: Markup = { scripts: [], ids: [], hasHandlers: false };
  if (!/<script/i.test(text)) return markup;
  let inertDepth = 0;
  let script: ScriptTag | undefined;
  const handler: Partial<Html.Handler> = {
    onopentag(name, attributes) {
      if (INERT.has(name)) inertDepth++;
      if (attributes.id) markup.ids.push(attributes.id);
      if (attributes.name && /^(?:form|img|iframe)$/.test(name)) markup.ids.push(attributes.name);
      markup.hasHandlers ||= Object.entries(attributes).some(
        ([key, value]) => key.startsWith('on') || value.startsWith('javascript:'),
      );
      if (name !== 'script' || inertDepth > 0 || !JAVASCRIPT_TYPE.test(attributes.type?.trim() ?? '')) return;
      script = { attributes, range: [parser.endIndex + 1, parser.endIndex + 1] };
      markup.scripts.push(script);
    },
    ontext(data) {
      if (script) script.range[1] += data.length;
    },
    onclosetag(name) {
      if (INERT.has(name)) inertDepth--;
      script = undefined;
    },
  };
  const parser = new (load('htmlparser2') as typeof Html).Parser(handler, { recognizeSelfClosing: kind !== 'html' });
  parser.end(text);
  return markup;
}

/** The scripts of a component. Undefined if they are in another language or another file. */
export function componentScripts(text: string, kind: 'vue' | 'svelte'): EmbeddedScript[] | undefined {
  const { scripts } = readMarkup(text, kind);
  const isForeign = ({ attributes: { lang = 'js', src } }: ScriptTag): boolean => !/^jsx?$/.test(lang) || !!src;
  if (scripts.some(isForeign) || (scripts.length === 0 && /^<script/m.test(text))) return undefined;
  return scripts.map(({ attributes, range }) => ({
    range,
    perInstance: kind === 'vue' ? 'setup' in attributes : !('module' in attributes) && attributes.context !== 'module',
  }));
}

/** The text with all but its scripts blanked, so that each offset is that of the real file. */
export function scriptsOnly(text: string, scripts: readonly EmbeddedScript[]): string {
  let code = '';
  for (const { range } of scripts) {
    let gap = text.slice(code.length, range[0]).replace(/[^\n]/g, ' ');
    // The script before may end in a line comment, or with no semicolon.
    if (code !== '') gap = `${gap.includes('\n') ? gap.slice(0, -1) : '\n'.padEnd(gap.length - 1)};`;
    code += gap + text.slice(...range);
  }
  return code;
}
