// A part of a package as a project of its own, in which nothing is known of other packages.
import { isBuiltin } from 'node:module';
import path from 'node:path';
import type { Environment, PackagePart, Project, SourceFile } from './model.js';
import { relativeName } from './paths.js';

/** The result depends on nothing but the arguments, so that what is worked out from it can be kept. */
export function openPackage(part: PackagePart, environment: Environment): Project {
  const cwd = path.dirname(part[0].path);
  const realms = [environment];
  const files = part.map(({ path: file, text, format }, id): SourceFile => ({
    id,
    path: file,
    name: relativeName(cwd, file),
    text,
    form: { encoding: 'utf-8', byteOrderMark: false },
    format,
    role: 'own',
    realms,
    globals: new Set(),
  }));
  return {
    cwd,
    environment,
    realms,
    files,
    pages: [],
    hasUnreadScripts: false,
    ambientGlobals: new Map(),
    extraGlobals: new Set(),
    notices: [],
    gaps: [],
    summarized: new Map(),
    resolve({ id }, specifier) {
      const target = part[id].imports.get(specifier);
      const file = files.find((it) => it.path === target);
      if (file) return { kind: 'file', file };
      return isBuiltin(specifier)
        ? { kind: 'builtin', name: specifier.replace(/^node:/, '') }
        : { kind: 'missing', reason: `${specifier} is outside the package` };
    },
    importsNamesFor: () => false,
    finish: () => ({ entries: [files[0]], publicFiles: [files[0]], usedUnseen: [] }),
  };
}
