// From the types of modules to the texts of their declaration files.
import type { DeclaredTypes } from '../../../analyzer/types/algebra/from-declared.js';
import type { Type } from '../../../analyzer/types/algebra/model.js';
import type { ModuleType } from '../../../analyzer/types/read/module-type.js';
import { layOut } from './layout.js';
import { writeFile } from './write-file.js';

interface DeclarationFile {
  /** Beside the module's own file. */
  path: string;
  text: string;
}

export function declarationPath(file: string): string {
  return file.replace(/(?:\.([cm]?)jsx?)?$/, '.d.$1ts');
}

/** One file for each module. With `declared`, a class leaves out members that a declared base such as `Error` has. */
export function buildDeclarations(modules: readonly ModuleType[], declared?: DeclaredTypes): DeclarationFile[] {
  const layout = layOut(modules, declared);
  const residents = new Map(layout.surfaces.map((surface) => [surface, [] as Type[]]));
  for (const type of layout.names.keys()) {
    const home = layout.homes.get(type);
    if (home) residents.get(home)?.push(type);
  }
  return [...residents].map(([surface, types]) => ({
    path: declarationPath(surface.module.file),
    text: writeFile(layout, surface, types),
  }));
}
