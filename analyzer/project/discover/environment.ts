// Decides where each file runs, and so which globals it has: from the file, its folder and its package's tools.
import path from 'node:path';
import { type Evidence, evidenceIn, linterEnvironmentsIn } from './evidence.js';
import type { Selection, SelectionContext } from './select.js';
import type { Toolchains } from './toolchains.js';
import type { EnvironmentSetting, Realm } from '../model.js';
import type { ProjectOptions } from '../options.js';
import { globMatcher, isInside, relativeName } from '../paths.js';
import { markupKindOf } from '../source/markup.js';
import { PAGE_FOLDER, TOOL_SCRIPT } from '../tools/conventions.js';

/** What is known of a file before its importers are. */
export interface Placement {
  /** Where it runs if nothing imports it. */
  start: readonly Realm[];
  /** It is also started by itself, whatever imports it. */
  isStarted?: boolean;
  /** The user has said where it runs, so its importers do not count. */
  isSet?: boolean;
  /** Where its code shows that some of it runs. */
  shown?: readonly Realm[];
}

const NODE: readonly Realm[] = ['node'];
const BROWSER: readonly Realm[] = ['browser'];
const BOTH: readonly Realm[] = ['node', 'browser'];
export const REALMS: readonly Realm[] = ['node', 'browser', 'worker', 'serviceworker'];

const realmsOf = (setting: EnvironmentSetting): readonly Realm[] => (setting === 'both' ? BOTH : [setting]);
const started = (start: readonly Realm[]): Placement => ({ start, isStarted: true });

export class Placements {
  private readonly overrides: { applies: (name: string) => boolean; env: EnvironmentSetting }[];
  private readonly evidence = new Map<string, Evidence>();
  /** For each folder, how often the files below it use each environment's library. */
  private readonly votes = new Map<string, { node: number; browser: number }>();
  private readonly inPages: Set<string | undefined>;
  private readonly workers = new Map<string, Realm>();

  constructor(
    private readonly options: ProjectOptions,
    selection: Selection,
    private readonly context: SelectionContext & { toolchains: Toolchains },
  ) {
    this.overrides = (options.overrides ?? []).flatMap(({ files, env }) =>
      env ? { applies: globMatcher(files, options.below), env } : [],
    );
    this.inPages = new Set(selection.pages.flatMap(({ scripts }) => scripts.map(({ file }) => file)));
    if (options.env) return;
    for (const file of [...selection.named, ...selection.found]) {
      const evidence = evidenceIn(context.read(file).text);
      this.evidence.set(file, evidence);
      for (const [address, realm] of evidence.starts) this.workers.set(path.basename(address), realm);
      if (!this.isToolScript(file)) this.vote(file, evidence);
    }
  }

  /** Undefined for a file that the paths do not name: it runs where its importers do. */
  of(file: string): Placement | undefined {
    const name = relativeName(this.context.cwd, file);
    const setting = this.overrides.findLast(({ applies }) => applies(name))?.env ?? this.options.env;
    if (setting) return { start: realmsOf(setting), isSet: true };
    if (markupKindOf(file) === 'html') return started(BROWSER);
    const evidence = this.evidence.get(file);
    return evidence && (this.stated(file, evidence) ?? this.byFramework(file, evidence) ?? this.byUse(file, evidence));
  }

  private stated(file: string, { worker, browser, needsNode, modules }: Evidence): Placement | undefined {
    const names = linterEnvironmentsIn(this.context.read(file).text);
    const listed = names.includes('shared-node-browser') ? BOTH : REALMS.filter((realm) => names.includes(realm));
    // To a linter, `node` is also the way to allow `require` in a page's module.
    const shown = browser > 0 ? BROWSER : needsNode ? NODE : [];
    if (listed.length > 0) return { start: listed, shown: [...listed, ...shown] };
    const realm = worker ?? (needsNode || browser > 0 ? undefined : this.workers.get(path.basename(file)));
    if (realm) return { ...started([realm]), isSet: worker !== undefined && !modules };
    if (this.isToolScript(file)) return { start: NODE, shown };
    return this.inPages.has(file) ? started(BROWSER) : undefined;
  }

  private byFramework(file: string, { needsNode, drawsPages, browser }: Evidence): Placement | undefined {
    const { folder, tools } = this.context.toolchains.of(file);
    const serverFiles = tools.find((tool) => tool.serverFiles)?.serverFiles;
    if (!serverFiles) return undefined;
    const name = relativeName(folder, file);
    const isView = drawsPages || browser > 0 || /\.(?:jsx|vue|svelte)$|(?:^|\/)(?:pages|app|routes)\//.test(name);
    if (serverFiles.test(name) || (needsNode && !isView)) return { start: NODE, shown: browser > 0 ? BOTH : NODE };
    if (name.startsWith('public/') || name.startsWith('static/')) return undefined;
    return { start: BOTH, shown: isView ? BOTH : [] };
  }

  private byUse(file: string, { browser, node, needsNode, drawsPages, modules }: Evidence): Placement {
    // A script for Node may hand functions to a browser that it drives.
    if (needsNode) return { start: NODE, shown: browser > 0 ? BOTH : NODE };
    if (browser > 0) return { start: BROWSER, shown: node > 0 ? BOTH : BROWSER };
    if (markupKindOf(file) || drawsPages || this.pageFolderOf(file)) return { start: BROWSER };
    // Without a bundler CommonJS is for Node, unless the whole package is for browsers.
    const folders = this.foldersAbove(file);
    const start = this.byNeighbours(
      file,
      modules === 'commonjs' && !this.isBundled(file) ? folders.slice(-1) : folders,
    );
    return { start: node > 0 && !this.isBundled(file) && (modules !== 'esm' || file.endsWith('.mjs')) ? NODE : start };
  }

  /** The nearest folder in which some files show where they run decides for the rest. */
  private byNeighbours(file: string, folders: readonly string[]): readonly Realm[] {
    for (const folder of folders) {
      const { node = 0, browser = 0 } = this.votes.get(folder) ?? {};
      if (node + browser > 0) return browser > node ? BROWSER : NODE;
    }
    return this.context.manifests.packageOf(file)?.fields.browserslist ? BROWSER : NODE;
  }

  private vote(file: string, evidence: Evidence): void {
    const pageFolder = this.pageFolderOf(file);
    const isForPages = evidence.drawsPages || this.inPages.has(file) || markupKindOf(file) !== undefined;
    for (const folder of this.foldersAbove(file)) {
      const votes = this.votes.get(folder) ?? { node: 0, browser: 0 };
      // A server's pages say nothing of the code beside them, unless nothing else does.
      const weight = pageFolder && !isInside(pageFolder, folder) ? 0.001 : 1;
      votes.node += evidence.node;
      votes.browser += weight * Math.max(evidence.browser, Number(isForPages));
      this.votes.set(folder, votes);
    }
  }

  /** From the file's own up to its package's. */
  private foldersAbove(file: string): string[] {
    const top = this.context.toolchains.of(file).folder;
    const folders = [path.dirname(file)];
    while (folders.at(-1) !== top && isInside(top, folders.at(-1)!)) folders.push(path.dirname(folders.at(-1)!));
    return folders;
  }

  /** `client` and the like are also names for parts of a library for Node, so the folder must not say otherwise. */
  private pageFolderOf(file: string): string | undefined {
    const isServed = (folder: string): boolean => PAGE_FOLDER.test(path.basename(folder));
    const folder = this.foldersAbove(file).slice(0, -1).findLast(isServed);
    const votes = folder === undefined ? undefined : this.votes.get(folder);
    const { modules: isModule, browser } = this.evidence.get(file)!;
    return votes && isModule && votes.node >= votes.browser && browser === 0 ? undefined : folder;
  }

  private isToolScript(file: string): boolean {
    return TOOL_SCRIPT.test(relativeName(this.context.toolchains.of(file).folder, file));
  }

  private isBundled(file: string): boolean {
    return this.context.toolchains.of(file).tools.some(({ bundles }) => bundles);
  }
}
