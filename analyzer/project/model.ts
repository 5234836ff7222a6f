// What the later stages know of the files on disk.
import type { Observed } from './observed.js';

/** Whose declarations describe the host. */
export type Environment = 'node' | 'browser';

/** A place where code runs, with a global object of its own. */
export type Realm = Environment | 'worker' | 'serviceworker';

/** `both` is Node and a browser. */
export type EnvironmentSetting = Realm | 'both';

/** A classic `script` shares its top-level names with the other scripts, through the global object. */
export type ModuleFormat = 'esm' | 'commonjs' | 'script' | 'json';

/**
 * Only `own` files are reported on. A `usage` file is evidence for signatures and proves nothing.
 * A `dependency` is analysed for the sake of the files that import it.
 */
export type FileRole = 'own' | 'usage' | 'dependency';

export type Range = [start: number, end: number];

/** How the text was stored, so that a rewrite can store it the same way. */
export interface FileForm {
  encoding: 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';
  byteOrderMark: boolean;
}

export interface FileFailure {
  offset: number;
  message: string;
}

export interface EmbeddedScript {
  range: Range;
  /** It runs for each instance of a component, and the markup uses its names. */
  perInstance: boolean;
}

/** The code inside a file of markup. A page gives one `SourceFile` for each of its scripts, all with the same name and text. */
export interface Embedding {
  kind: 'html' | 'vue' | 'svelte';
  scripts: EmbeddedScript[];
}

export interface Page {
  name: string;
  /** The own files that it runs, in its order. */
  scripts: SourceFile[];
  /** The classic scripts among them whose turn is fixed. */
  ordered: SourceFile[];
  /** The addresses of the scripts that are not analysed. An inline one has an empty address. */
  unread: string[];
  ids: string[];
  /** Its attributes hold code. */
  hasHandlers: boolean;
}

export interface SourceFile {
  /** The index in `Project.files`. */
  readonly id: number;
  readonly path: string;
  /** Relative to the current folder, with `/`. */
  readonly name: string;
  readonly text: string;
  readonly form: FileForm;
  /** Final once the file is parsed, since the syntax can decide it. */
  format: ModuleFormat;
  role: FileRole;
  readonly embedded?: Embedding;
  /** Where it runs. This and `globals` are final once the project is finished. */
  realms: readonly Realm[];
  /** Names that a tool or the configuration gives to this file alone. Their values are unknown. */
  readonly globals: Set<string>;
  /** Why the file could not be read or parsed. What others import from it is unknown. */
  failure?: FileFailure;
}

/** `amd` is a name in a list for a loader, which is outside code. */
export type ImportStyle = 'import' | 'require' | 'amd';

/** Code that the analysis does not see. `name` is that of a package, of a file or of an import. */
export interface Gap {
  kind: 'unread' | 'not-installed' | 'too-large' | 'not-found';
  name: string;
  /** What would close the gap, where a command can. */
  command?: string;
}

export interface PackageFile {
  readonly path: string;
  readonly text: string;
  readonly format: ModuleFormat;
  /** The path for each of its relative imports. */
  readonly imports: ReadonlyMap<string, string>;
}

/** A file of a package, and then all of that package that it leads to. */
export type PackagePart = readonly PackageFile[];

export type Resolution =
  | { kind: 'file'; file: SourceFile }
  /** A module of Node, named without `node:`. */
  | { kind: 'builtin'; name: string }
  /** A dependency or neighbour that is known by a `.d.ts` or `.ts` file, or by a summary. Only a dependency has a `specifier`, and its code as `source`. */
  | { kind: 'declared'; path: string; specifier?: string; source?: string }
  /** A style sheet or an image: a bundler gives it a value, and it runs no code. */
  | { kind: 'asset' }
  | { kind: 'missing'; reason: string; gap?: Gap };

export interface Project {
  readonly cwd: string;
  /** That of most of the code. */
  readonly environment: Environment;
  /** Where any of the files runs. */
  readonly realms: readonly Realm[];
  readonly pages: readonly Page[];
  /** It has templates of pages, or scripts that were left out, so a script's company is not known. */
  readonly hasUnreadScripts: boolean;
  /** Starts with the files that the paths name, in a fixed order, and grows as `resolve` finds more. */
  readonly files: readonly SourceFile[];
  /** Globals that the configuration or a test framework provides. Their values are unknown. */
  readonly extraGlobals: ReadonlySet<string>;
  /** For those among them that the project's own declarations have, the file that gives the type. */
  readonly ambientGlobals: ReadonlyMap<string, string>;
  /** Messages for standard error: the environment chosen and what was left out. */
  readonly notices: readonly string[];
  /** What the project's own code has or imports, and the analysis does not see. Ask once the project is finished. */
  readonly gaps: readonly Gap[];
  /** The packages that are known by a summary of their code, by the file that is imported. */
  readonly summarized: ReadonlyMap<string, PackagePart>;
  readonly observed?: Observed;
  /** Finds an import's target, and records the edge in the module graph. */
  resolve(from: SourceFile, specifier: string, style: ImportStyle): Resolution;
  /** Whether a tool adds imports for the names that a file only uses. */
  importsNamesFor(file: SourceFile): boolean;
  /** Call once every import is resolved. It settles where each file runs. */
  finish(): Entries;
}

export interface Entries {
  /** The own files that can be loaded first. */
  entries: SourceFile[];
  /** The entries whose exports any caller may use. */
  publicFiles: SourceFile[];
  /** The public files that the project itself may use in a way that is not seen. They stay public in a closed world. */
  usedUnseen: SourceFile[];
}
