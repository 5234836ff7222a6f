// Guesses from the text where the code runs, and so which globals it has.
import path from 'node:path';
import { isTestName } from './classify.js';
import type { Manifest } from './manifest.js';
import type { Environment } from '../model.js';

const BROWSER_USE = /(?<![.\w$])(?:document|window|navigator|localStorage)\.[a-zA-Z]/g;
const BROWSER_PROBE = /typeof\s+(?:document|window|navigator)\b/;
const NODE_IMPORT = /(?:require\(|from )['"](?:node:\w|(?:fs|path|os|https?|net|child_process|stream|util)['"])/;
const NODE_USE = new RegExp(
  `(?<![.\\w$])(?:process\\.(?!env\\b)[a-z]|Buffer\\.|__dirname\\b)|${NODE_IMPORT.source}`,
  'g',
);
const COMMENT_LINE = /^[ \t]*(?:\/\/.*|\/?\*.*?(?:\*\/|$))/gm;
const QUOTED = /'[^'\n]*'|"[^"\n]*"|`[^`]*`/g;
/** Portable code touches the DOM in a few guarded places. More than this, and the DOM is its business. */
const GUARDED_USES = 20;

/** How often a file uses the library of each environment. */
interface LibraryUses {
  file: string;
  browser: number;
  node: number;
  importsNode: boolean;
}

export function usesIn(file: string, text: string): LibraryUses {
  const code = text.replace(COMMENT_LINE, '');
  // A server may hold a page's script as text.
  const uses = code.search(BROWSER_USE) < 0 ? 0 : (code.replace(QUOTED, '').match(BROWSER_USE)?.length ?? 0);
  const browser = uses > GUARDED_USES || (uses > 0 && !BROWSER_PROBE.test(code)) ? uses : 0;
  const node = code.match(NODE_USE) ?? [];
  return { file, browser, node: node.length, importsNode: node.some((use) => NODE_IMPORT.test(use)) };
}

export function chooseEnvironment(
  uses: readonly LibraryUses[],
  manifest: Manifest | undefined,
): { environment: Environment; reason: string } {
  const [browser, node] = (['browser', 'node'] as const).map((key) => uses.reduce((sum, it) => sum + it[key], 0));
  if (browser > node) return { environment: 'browser', reason: 'the code uses the DOM' };
  if (node > 0) return { environment: 'node', reason: "the code uses Node's library" };
  if (manifest?.fields.browserslist) return { environment: 'browser', reason: 'package.json lists browsers' };
  return { environment: 'node', reason: 'nothing points to a browser' };
}

/** The files that are written for the other environment: a build script in a site, or the pages of a server. */
export function foreignAmong(uses: readonly LibraryUses[], environment: Environment): string[] {
  if (environment === 'browser') return uses.filter((it) => it.importsNode && !it.browser).map(({ file }) => file);
  // A page's helpers need not touch the DOM themselves.
  const foldersWith = (key: Environment): Set<string> =>
    new Set(uses.filter((it) => it[key] > 0).map(({ file }) => path.dirname(file)));
  const [pages, servers] = [foldersWith('browser'), foldersWith('node')];
  const isForPages = (folder: string): boolean => pages.has(folder) && !servers.has(folder);
  return uses.filter((it) => !it.node && (it.browser || isForPages(path.dirname(it.file)))).map(({ file }) => file);
}

const TEST_GLOBALS = (
  'after afterAll afterEach assert before beforeAll beforeEach context describe expect fdescribe fit it jasmine jest ' +
  'setup specify spyOn suite suiteSetup suiteTeardown teardown test vi xdescribe xit xtest QUnit cy Cypress'
).split(' ');

/** The globals that a file can count on: a test framework's, an AMD loader's, a bundler's, and those in its `global` comments. */
export function globalsImpliedBy(name: string, text: string): string[] {
  const declared = [...text.matchAll(/\/\*\s*globals?\s([^*]*)\*\//g)].flatMap(
    ([, list]) => list.replace(/:\s*\w+|\s--[^]*/g, '').match(/[\w$]+/g) ?? [],
  );
  const loader = /^(?:define\s*\(|require(?:js)?\s*(?:\(\s*\[|\.config\b))/m.test(text)
    ? ['define', 'require', 'requirejs']
    : [];
  const bundler = text.includes('process.env.') ? ['process'] : [];
  // A UMD header names `define` for the linter's sake, and then tests whether it is there.
  return [
    ...declared.filter((name) => name !== 'define' || !text.includes('typeof define')),
    ...loader,
    ...bundler,
    ...(isTestName(name) ? TEST_GLOBALS : []),
  ];
}
