// What a file's own text says of where it runs.
import type { Realm } from '../model.js';
import { PAGE_PACKAGES, SERVER_PACKAGES } from '../tools/conventions.js';

const importOf = (names: string): RegExp => new RegExp(`(?:require\\(|from )['"](?:${names})(?:/[\\w/-]+)?['"]`);

/** With its texts taken out, `$('#menu')` is `$()`. */
const BROWSER_USE =
  /(?<![.\w$])(document|window|navigator|localStorage)\.[a-zA-Z]|(?<![.\w$])\$\((?:document\b|window\b|function\b|this\b|\))/g;
const BROWSER_PROBE = /typeof\s+(?:document|window|navigator)\b/;
const NODE_IMPORT = importOf(`node:\\w+|fs|os|https?|net|child_process|${SERVER_PACKAGES.join('|')}`);
/** Bundlers have stand-ins for these, so they say less. */
const NODE_USE = new RegExp(
  `(?<![.\\w$])(?:process\\.(?!env\\b|browser\\b)[a-z]|Buffer\\.|__dirname\\b)|${importOf('path|stream|util').source}|${NODE_IMPORT.source}`,
  'g',
);
const PAGE_IMPORT = importOf(PAGE_PACKAGES.join('|'));
const SERVICE_WORKER_USE =
  /(?:\bself\.|^\s*)(?:addEventListener\(\s*['"](?:install|activate|fetch|push)['"]|skipWaiting\(|clients\.|__WB_MANIFEST)/m;
const WORKER_USE =
  /^\s*(?:(?:self\.)?(?:importScripts\(|onmessage\s*=|onconnect\s*=)|self\.addEventListener\(\s*['"]message)/m;
const WORKER_START = /(new\s+(?:Shared)?Worker|serviceWorker\s*\.register)\(\s*(?:new URL\(\s*)?['"`]([^'"`?]+)/g;
const parameterNamed = (name: string): RegExp =>
  new RegExp(`[(,]\\s*${name}\\s*(?:,[\\w\\s,]*)?\\)\\s*(?:\\{|=>)|${name}\\s*=>`);
const MODULE_USE = /\b(?:require\(|exports\b|export\s)/;
const COMMENT_LINE = /^[ \t]*(?:\/\/.*|\/?\*.*?(?:\*\/|$))/gm;
const QUOTED = /'[^'\n]*'|"[^"\n]*"|`[^`]*`/g;
/** Portable code touches the DOM in a few guarded places. More than this, and the DOM is its business. */
const GUARDED_USES = 20;

export interface Evidence {
  /** How often it uses the library of each environment. */
  browser: number;
  node: number;
  /** It imports what only Node has. */
  needsNode: boolean;
  /** Its syntax, as far as the text shows it. */
  modules: 'commonjs' | 'esm' | undefined;
  /** It imports a library for pages. */
  drawsPages: boolean;
  /** The kind of worker whose library it uses. */
  worker: Realm | undefined;
  /** The workers that it starts, by their addresses. */
  starts: [address: string, realm: Realm][];
}

function browserUsesIn(code: string): number {
  if (code.search(BROWSER_USE) < 0 && !code.includes('$(')) return 0;
  // A server may hold a page's script as text, or have a `document` of its own.
  const names = [...code.replace(QUOTED, '').matchAll(BROWSER_USE)].map(([, name = '\\$']) => name);
  const isOwn = (name: string): boolean =>
    new RegExp(`\\b(?:const|let|var)\\s+${name}\\s*(?:=(?!\\s*(?:window|this|self)\\b)|of\\b)`).test(code);
  // A script often takes the page's own `document` as a parameter, but then it has a `window` too.
  const isParameter = (name: string): boolean =>
    !/\bwindow\b/.test(code) && MODULE_USE.test(code) && parameterNamed(name).test(code);
  const own = new Set([...new Set(names)].filter((name) => isOwn(name) || isParameter(name)));
  const uses = names.filter((name) => !own.has(name)).length;
  return uses > GUARDED_USES || !BROWSER_PROBE.test(code) ? uses : 0;
}

export function evidenceIn(text: string): Evidence {
  const code = text.replace(COMMENT_LINE, '');
  const nodeUses = code.match(NODE_USE) ?? [];
  const browser = browserUsesIn(code);
  const needsNode = code.startsWith('#!') || nodeUses.some((use) => NODE_IMPORT.test(use));
  const mayBeWorker =
    !needsNode && /self\.|onmessage|importScripts|'fetch'/.test(code) && !/\b(?:document|window)\./.test(code);
  const starts = code.includes('Worker') && !needsNode ? [...code.matchAll(WORKER_START)] : [];
  return {
    browser,
    node: Math.max(nodeUses.length, Number(needsNode)),
    needsNode,
    modules: /^(?:import|export)\s/m.test(code) ? 'esm' : MODULE_USE.test(code) ? 'commonjs' : undefined,
    drawsPages: PAGE_IMPORT.test(code),
    worker: !mayBeWorker
      ? undefined
      : SERVICE_WORKER_USE.test(code)
        ? 'serviceworker'
        : WORKER_USE.test(code)
          ? 'worker'
          : undefined,
    starts: starts.map(([, how, address]) => [address, how.startsWith('new') ? 'worker' : 'serviceworker']),
  };
}

/** The names in a file's `eslint-env` comments. */
export function linterEnvironmentsIn(text: string): string[] {
  if (!text.includes('eslint-env')) return [];
  return [...text.matchAll(/\/\*\s*eslint-env\s([^*]*)\*\//g)].flatMap(
    ([, list]) => list.replace(/[\w-]+\s*:\s*false|:\s*true|\s--[^]*/g, '').match(/[\w-]+/g) ?? [],
  );
}
