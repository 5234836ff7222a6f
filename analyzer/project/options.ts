import type { EnvironmentSetting } from './model.js';
import type { Observed } from './observed.js';

export interface Override {
  files: readonly string[];
  env?: EnvironmentSetting;
  globals?: readonly string[];
}

/** Paths and globs are relative to `cwd`. */
export interface ProjectOptions {
  /** Entry files or folders. The default is the current folder. */
  paths?: readonly string[];
  cwd?: string;
  /** The default is decided for each file. */
  env?: EnvironmentSetting;
  /** A later one wins. */
  overrides?: readonly Override[];
  /** From the start of an import to a path. */
  aliases?: Readonly<Record<string, string>>;
  /** The way to `cwd` from the folder of the configuration, to which its globs and aliases are relative. */
  below?: string;
  /** Globs of callers that are evidence for signatures only. */
  usage?: readonly string[];
  observed?: Observed;
  /** Globs of the files that a folder stands for, in place of those that look like sources. */
  include?: readonly string[];
  /** Globs of files that a folder does not stand for. */
  exclude?: readonly string[];
  /** Globs of a folder's public files, in place of those that package.json gives. */
  entries?: readonly string[];
  /** Names that something outside the project defines. */
  globals?: readonly string[];
  /** Texts to read in place of those on disk, by real path. */
  unsaved?: ReadonlyMap<string, string>;
  /** Every file of a publishable package that has no `exports` map is public. */
  deepImports?: boolean;
}
