// The tools that each package of the project uses, and what they and the linters supply.
import path from 'node:path';
import { dependsOn, type Manifest, type Manifests } from './manifest.js';
import { installedFolderOf, isInside, namesIn, statOf } from '../paths.js';
import type { ReadSource } from '../source/read.js';
import {
  BUILD_SETTINGS,
  LINTER_SETTINGS,
  SETTINGS_FOLDERS,
  type Tool,
  TOOLS,
  TYPES_FOLDERS,
} from '../tools/conventions.js';
import { type Alias, readAmbientGlobals, readBuildSettings, readLinterGlobals } from '../tools/settings.js';

export interface Toolchain {
  folder: string;
  /** Node takes the package's `.js` files for ES modules as they are. */
  isNative?: boolean;
  tools: Tool[];
  aliases: Alias[];
  globals: string[];
}

const AMBIENT = /\.d\.[cm]?ts$/;

export class Toolchains {
  private readonly byFolder = new Map<string, Toolchain>();

  constructor(
    private readonly cwd: string,
    private readonly manifests: Manifests,
    private readonly read: ReadSource,
  ) {}

  /** Without a package.json, the current folder stands for the package. */
  of(file: string): Toolchain {
    const manifest = this.manifests.packageOf(file) ?? { folder: this.cwd, fields: {} };
    const { folder } = manifest;
    if (!this.byFolder.has(folder)) {
      const isInstalled = installedFolderOf(folder) !== undefined && !isInside(folder, this.cwd);
      this.byFolder.set(folder, isInstalled ? { folder, tools: [], aliases: [], globals: [] } : this.find(manifest));
    }
    return this.byFolder.get(folder)!;
  }

  /** The globals that are named in the folders that hold some sources: by tools and linters, and by ambient declarations. */
  globalsAround(
    sources: readonly string[],
    declarations: readonly string[],
  ): { names: string[]; ambient: Map<string, string> } {
    const folders = new Set<string>();
    for (const source of sources) {
      const top = this.manifests.around(source).at(-1)?.folder ?? this.cwd;
      let folder = source;
      do folders.add((folder = path.dirname(folder)));
      while (isInside(top, path.dirname(folder)) && !folders.has(path.dirname(folder)));
    }
    const chains = new Set(sources.map((source) => this.of(source)));
    for (const { folder } of chains) for (const name of TYPES_FOLDERS) folders.add(path.join(folder, name));
    const files = [...folders].flatMap((folder) => namesIn(folder).map((name) => path.join(folder, name)));
    // The declarations beside a source describe it, and may well be those that softtype wrote.
    const isAmbient = (file: string): boolean => AMBIENT.test(file) && !statOf(file.replace(AMBIENT, '.js'));
    const ambient = [...new Set([...files, ...declarations])]
      .filter(isAmbient)
      .flatMap((file) => readAmbientGlobals(file, this.read(file).text).map((name) => [name, file] as const));
    const names = [
      ...[...chains].flatMap(({ globals }) => globals),
      ...files
        .filter((file) => LINTER_SETTINGS.test(path.basename(file)))
        .flatMap((file) => readLinterGlobals(file, this.read(file).text)),
      ...ambient.map(([name]) => name),
    ];
    return { names, ambient: new Map(ambient) };
  }

  private find(manifest: Manifest): Toolchain {
    const { folder, fields } = manifest;
    const names = namesIn(folder);
    const tools = TOOLS.filter(
      ({ packages, config }) =>
        packages.some((name) => dependsOn(manifest, name)) || names.some((name) => config?.test(name)),
    );
    const settings = SETTINGS_FOLDERS.map((name) => path.join(folder, name))
      .flatMap((place) => namesIn(place).map((name) => path.join(place, name)))
      .filter((file) => BUILD_SETTINGS.test(path.basename(file)))
      .map((file) => readBuildSettings(file, this.read(file).text, folder));
    const tables = [fields._moduleAliases, fields.alias, ...tools.map((tool) => tool.aliases)];
    return {
      folder,
      isNative: fields.type === 'module',
      tools,
      aliases: [...settings.flatMap(({ aliases }) => aliases), ...tables.flatMap((table) => aliasesIn(table, folder))],
      globals: [...tools, ...settings].flatMap(({ globals = [] }) => globals),
    };
  }
}

/** From names to paths that are relative to `folder`. Both may end in `/*`, as in tsconfig.json. */
export function aliasesIn(table: unknown, folder: string): Alias[] {
  const bare = (text: string): string => text.replace(/\/\*$/, '');
  return Object.entries(Object(table) as object).flatMap(([name, target]: [string, unknown]) =>
    typeof target === 'string' ? { name: bare(name), target: path.resolve(folder, bare(target)) } : [],
  );
}
