import fs from 'node:fs';
import path from 'node:path';
import { decode } from '../../analyzer/project/source/encoding.js';
import type { SourceFile } from '../../analyzer/project/model.js';
import { isInside, relativeName, statOf } from '../../analyzer/project/paths.js';
import type { Output } from './output.js';

/** The package.json files that decide how some sources are loaded, so that a copy of those runs in another folder. */
export function manifestsOf(files: readonly SourceFile[], cwd: string): Output[] {
  const folders = new Set<string>();
  for (const file of files) {
    let folder = path.dirname(path.resolve(cwd, file.name));
    for (; isInside(cwd, folder) && !folders.has(folder); folder = path.dirname(folder)) folders.add(folder);
  }
  const names = new Set(files.map(({ name }) => name));
  return [...folders].flatMap((folder) => {
    const manifest = path.join(folder, 'package.json');
    const name = relativeName(cwd, manifest);
    if (names.has(name) || !statOf(manifest)?.isFile()) return [];
    const text = decode(fs.readFileSync(manifest)).text;
    return {
      name,
      text,
      protect: () => 'it differs from the package.json of the sources. Remove it, or name another folder.',
    };
  });
}
