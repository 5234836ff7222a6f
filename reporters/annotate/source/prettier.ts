// Formats the output with the project's own Prettier, where the source kept to it.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { diffWordsWithSpace } from 'diff';
import type * as Prettier from 'prettier';
import { Manifests } from '../../../analyzer/project/discover/manifest.js';
import { causeOf } from '../../../analyzer/project/errors.js';
import { relativeName, statOf } from '../../../analyzer/project/paths.js';
import type { Compilation, Unit } from './compilation.js';
import type { Draft } from './draft.js';

const DATA_FILES = ['', '.json', '.yaml', '.yml', '.json5', '.toml'].map((extension) => `.prettierrc${extension}`);
const CODE_FILE = /^(?:\.prettierrc|prettier\.config)\.[cm]?[jt]s$/;
/** Settings that are one string name a module, which Prettier would run. */
const IS_TABLE = /^(?:\s|(?:#|\/\/).*\n|---)*(?:$|\{|\[\[|\w+(?::\s|\s*=))/;

interface Settings {
  file: string;
  isData: boolean;
}

function settingsIn(folder: string, manifests: Manifests): Settings | undefined {
  const manifest = manifests.nearest(folder);
  const field = manifest?.folder === folder ? manifest.fields.prettier : undefined;
  if (field) return { file: path.join(folder, 'package.json'), isData: typeof field === 'object' };
  const data = DATA_FILES.map((name) => path.join(folder, name)).find((file) => statOf(file)?.isFile());
  if (data) return { file: data, isData: IS_TABLE.test(fs.readFileSync(data, 'utf8')) };
  const code = manifest?.folder === folder ? fs.readdirSync(folder).find((name) => CODE_FILE.test(name)) : undefined;
  return code === undefined ? undefined : { file: path.join(folder, code), isData: false };
}

function nearestSettings(file: string, manifests: Manifests): Settings | undefined {
  for (let folder = path.dirname(file); ; folder = path.dirname(folder)) {
    const settings = settingsIn(folder, manifests);
    if (settings || folder === path.dirname(folder)) return settings;
  }
}

/** As small edits, so that each place can still be traced to the source. */
function changeTo(draft: Draft, text: string): void {
  let offset = 0;
  for (const { value, added, removed } of diffWordsWithSpace(draft.text, text)) {
    if (added) draft.insert(offset, value.replaceAll('\r', ''));
    else if (removed) draft.replace(offset, offset + value.length, '');
    if (!added) offset += value.length;
  }
}

function installedPrettier(cwd: string): typeof Prettier | undefined {
  try {
    return createRequire(path.join(cwd, 'package.json'))('prettier') as typeof Prettier;
  } catch {
    return undefined;
  }
}

/** Gives notes for the summary. */
export async function formatWithPrettier(compilation: Compilation, cwd: string): Promise<string[]> {
  const manifests = new Manifests(cwd, []);
  const prettier = installedPrettier(cwd);
  if (!prettier) return [];
  const notes = new Set<string>();
  let hasFormatted = false;

  const format = async ({ source, draft, path: target }: Unit): Promise<void> => {
    const settings = nearestSettings(target, manifests);
    if (settings && !settings.isData)
      return void notes.add(`Prettier was not used: ${relativeName(cwd, settings.file)} would have to be run.`);
    const optionsFor = async (filepath: string): Promise<Prettier.Options> => ({
      ...(settings && (await prettier.resolveConfig(filepath, { config: settings.file, editorconfig: true }))),
      filepath,
      // Plugins are code, and version 2 would look for them by itself.
      plugins: [],
      pluginSearchDirs: false,
    });
    const isKept = source ? await prettier.check(source.text, await optionsFor(source.path)) : hasFormatted;
    if (!isKept) return;
    changeTo(draft, await prettier.format(draft.text, await optionsFor(target)));
    hasFormatted = true;
  };

  for (const unit of compilation.units) {
    await format(unit).catch((error: unknown) =>
      notes.add(`Prettier could not format ${unit.name}: ${causeOf(error).split('\n')[0]}.`),
    );
  }
  compilation.commit();
  return [...notes];
}
