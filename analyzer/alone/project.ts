// One file as a project of its own, within the surroundings that the last whole solve found for it.
import { isBuiltin } from 'node:module';
import type { Project, SourceFile } from '../project/model.js';
import { componentScripts } from '../project/source/markup.js';
import { type Surroundings, UNSEEN_IMPORT } from './surroundings.js';

/** The file as it would be read if it had another text. */
export function withText(file: SourceFile, text: string): SourceFile {
  const kind = file.embedded?.kind;
  const scripts = kind === 'vue' || kind === 'svelte' ? (componentScripts(text, kind) ?? []) : undefined;
  const embedded = kind && scripts ? { kind, scripts } : file.embedded;
  return { ...file, id: 0, text, embedded, globals: new Set(file.globals), failure: undefined };
}

/** Its callers are not known, so it is public. */
export function openAlone({ file: earlier, project, imports, importsNames }: Surroundings, text: string): Project {
  const files = [withText(earlier, text)];
  return {
    ...project,
    files,
    pages: [],
    notices: [],
    gaps: [],
    resolve: (_, specifier) =>
      imports.get(specifier) ??
      (isBuiltin(specifier) ? { kind: 'builtin', name: specifier.replace(/^node:/, '') } : UNSEEN_IMPORT),
    importsNamesFor: () => importsNames,
    finish: () => ({ entries: files, publicFiles: files, usedUnseen: [] }),
  };
}
