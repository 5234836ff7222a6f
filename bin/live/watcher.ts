// Tells of the changes on disk that can change an analysis.
import path from 'node:path';
import type * as Chokidar from 'chokidar';
import { CONFIG_FILE, configFolderAbove } from '../../analyzer/policy/config.js';
import { causeOf } from '../../analyzer/project/errors.js';
import { load } from '../../analyzer/project/load.js';
import { isInside, MARKUP, NEIGHBOUR, SOURCE_EXTENSIONS } from '../../analyzer/project/paths.js';
import { notify } from '../terminal.js';

/** Installed packages are too many to watch. A change to them shows in a lock file. */
const SETTINGS =
  /^(?:package(?:-lock)?\.json|[tj]sconfig.*\.json|softtype\.config\.json|\.(?:gitignore|eslintrc.*|jshintrc)|yarn\.lock|pnpm-lock\.yaml|bun\.lockb?)$|\.d\.[cm]?ts$/;
const SKIPPED_FOLDER = /(?:^|[\\/])(?:node_modules|bower_components|\.[^\\/.][^\\/]*)[\\/]/;

const isCodeOrSettings = (file: string): boolean =>
  SOURCE_EXTENSIONS.includes(path.extname(file)) ||
  NEIGHBOUR.test(file) ||
  MARKUP.test(file) ||
  SETTINGS.test(path.basename(file));

export class Watcher {
  /** Resolves once no change can be missed. */
  readonly ready: Promise<void>;
  private readonly watcher: Chokidar.FSWatcher;
  private readonly isCovered: (file: string) => boolean;
  /** Files that count whatever their names and folders. */
  private readonly followed = new Set<string>();

  constructor(root: string, targets: readonly string[], onChange: (file: string, isEdit: boolean) => void) {
    const settings = path.join(configFolderAbove(root) ?? root, CONFIG_FILE);
    const isSkipped = (target: string, isFile: boolean): boolean =>
      SKIPPED_FOLDER.test(path.relative(root, target) + (isFile ? '' : '/')) ||
      (isFile && !isCodeOrSettings(target) && !target.endsWith('.json'));
    const watched = [...new Set([...targets, settings])].filter(
      (it) => it === root || !targets.includes(root) || !isInside(root, it),
    );
    this.watcher = (load('chokidar') as typeof Chokidar).watch(watched, {
      ignoreInitial: true,
      ignorePermissionErrors: true,
      ignored: (target, stats) =>
        stats !== undefined &&
        !this.followed.has(target) &&
        !watched.includes(target) &&
        isSkipped(target, !stats.isDirectory()),
    });
    this.watcher.on('all', (event, file) => {
      // A program may write its data all the time, so only the JSON that is imported, or could now be, counts.
      const counts = event === 'change' ? isCodeOrSettings(file) || this.followed.has(file) : event !== 'addDir';
      if (counts) onChange(file, event === 'change');
    });
    this.watcher.once('error', (error) => notify(`softtype: Some changes on disk will be missed: ${causeOf(error)}.`));
    this.watcher.on('error', () => {});
    this.ready = new Promise((resolve) => this.watcher.once('ready', resolve));
    this.isCovered = (file) => watched.some((target) => isInside(target, file)) && !isSkipped(file, true);
  }

  /** Also watches these files, wherever they lie. */
  follow(files: readonly string[]): void {
    const added = files.filter((file) => !this.followed.has(file));
    for (const file of added) this.followed.add(file);
    const outside = added.filter((file) => !this.isCovered(file));
    if (outside.length > 0) this.watcher.add(outside);
  }

  close(): void {
    void this.watcher.close();
  }
}
