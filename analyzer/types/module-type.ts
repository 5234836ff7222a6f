// What a module offers its importers. A class or named type is born in the `file` of its identity or origin.
import type { Type } from './model.js';

export interface ExportedValue {
  /** `default` is a name like any other. */
  name: string;
  type: Type;
  doc?: string;
  /** The module assigns it again after it has loaded. */
  mutable?: boolean;
}

/** `export { imported as exported } from`, or with `*` as `imported`, `export * as exported from`. */
export interface Reexport {
  specifier: string;
  /** Without it, `export * from`. */
  binding?: { imported: string; exported: string };
}

export interface ModuleType {
  /** The JavaScript file. All the paths of one project are absolute, or all are relative to one folder. */
  file: string;
  doc?: string;
  /** An ES module's exports, or the properties of a CommonJS module's `exports`. */
  exports: ExportedValue[];
  reexports?: Reexport[];
  /** What a CommonJS or UMD module assigns to `module.exports`, with its properties. It stands in for the two lists. */
  assigned?: Omit<ExportedValue, 'name' | 'mutable'> & { name?: string };
  /** The global that a UMD module defines where there is no module loader. */
  globalName?: string;
}
