// What a module offers its importers. A class or named type is born in the `file` of its identity or origin.
import type { Type } from '../algebra/model.js';

export interface ExportedValue {
  /** `default` is a name like any other. */
  name: string;
  type: Type;
  doc?: string;
  /** The module assigns it again after it has loaded. */
  mutable?: boolean;
  /** A script's variable that is also a property of the global object. */
  isVar?: boolean;
}

/** `export { imported as exported } from`, or with `*` as `imported`, `export * as exported from`. */
export interface Reexport {
  specifier: string;
  /** The module that it names, if that is one of the project's. */
  file?: string;
  /** Without it, `export * from`. */
  binding?: { imported: string; exported: string };
}

export interface ModuleType {
  /** The JavaScript file. All the paths of one project are absolute, or all are relative to one folder. */
  file: string;
  /** An ES module's exports, the properties of a CommonJS module's `exports`, or the globals that a script defines. */
  exports: ExportedValue[];
  isScript?: boolean;
  /** Outside code may load it. */
  isPublic?: boolean;
  /** Where its functions and fields are defined, by names such as `Cart.prototype.add`. */
  definitions?: { name: string; offset: number }[];
  reexports?: Reexport[];
  /** What a CommonJS or UMD module assigns to `module.exports`, or an AMD module defines. It stands in for the two lists. */
  assigned?: Omit<ExportedValue, 'name' | 'mutable' | 'isVar'> & { name?: string };
  /** The global that a UMD module defines where there is no module loader. */
  globalName?: string;
}
