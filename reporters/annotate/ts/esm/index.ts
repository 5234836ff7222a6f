// `--modules esm`: which files become ES modules, and how Node is told that they are.
import type { SourceFile } from '../../../../analyzer/project/model.js';
import { count } from '../../../../analyzer/project/wording.js';
import { manifestsOf } from '../../../rewrite/companions.js';
import type { Output } from '../../../rewrite/output.js';
import type { AnnotateOptions } from '../../annotator.js';
import { becomesEsm, type Module, planModules } from './plan.js';

export interface Conversion {
  modules: Module[];
  converted: Set<SourceFile>;
  /** With `"type": "module"`. Without them the converted files are told apart by `.mts`. */
  manifests?: Output[];
  notes: string[];
}

function asModulePackage(manifest: Output): Output | undefined {
  try {
    const indent = /^[ \t]+/m.exec(manifest.text)?.[0] ?? 2;
    const fields = { ...(JSON.parse(manifest.text) as object), type: 'module' };
    return { ...manifest, text: `${JSON.stringify(fields, undefined, indent)}\n` };
  } catch {
    return undefined;
  }
}

/** Only a folder of its own can change its type: in place, the files that are not migrated depend on it. */
function modulePackages(files: readonly SourceFile[], cwd: string): Output[] | undefined {
  const found = manifestsOf(files, cwd);
  const protect = (): string => 'it is not that of an ES module package. Remove it, or name another folder.';
  if (!found.some(({ name }) => name === 'package.json')) found.push({ name: 'package.json', text: '{}', protect });
  const changed = found.map(asModulePackage);
  return changed.every((it) => it !== undefined) ? changed : undefined;
}

export function planConversion(
  files: readonly SourceFile[],
  convertible: readonly SourceFile[],
  { cwd, out }: AnnotateOptions,
): Conversion {
  const modules = planModules(files, convertible, cwd);
  const converted = new Set(modules.filter(becomesEsm).map(({ source }) => source));
  const isWhole = files.every(
    (file) => converted.has(file) || (file.format === 'json' && !file.name.endsWith('package.json')),
  );
  const manifests = isWhole && out !== undefined ? modulePackages(files, cwd) : undefined;
  const notes = [
    `Turned ${count(converted.size, 'CommonJS file')} into ES modules. Other code must import them, and not require them.`,
  ];
  return { modules, converted, manifests, notes: converted.size > 0 ? notes : [] };
}
