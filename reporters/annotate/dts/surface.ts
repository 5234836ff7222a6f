// Chooses the form in which a module's values are declared.
import { basename, dirname, resolve, sep } from 'node:path';
import { alternatives, isCallable, isPlainFunction } from '../../../analyzer/types/algebra/build.js';
import { childrenOf, freeVariables, reachable, THIS_NAME } from '../../../analyzer/types/algebra/graph.js';
import type { Member, ObjectType, Type } from '../../../analyzer/types/algebra/model.js';
import type { ExportedValue, ModuleType } from '../../../analyzer/types/read/module-type.js';
import { isIdentifierName } from '../../../analyzer/types/naming/words.js';

export interface Surface {
  module: ModuleType;
  /** The value of `export =`. */
  main?: ExportedValue;
  /** The module's named exports, or with `main`, the values in its namespace. */
  values: ExportedValue[];
}

export type ClassType = ObjectType & Required<Pick<ObjectType, 'constructorOf'>>;

/** A constructor that can also be called without `new` cannot be written as a class. */
export function isClass(type: Type): type is ClassType {
  return type.kind === 'object' && type.constructorOf !== undefined && type.calls.length === 0 && !type.stringIndex;
}

function valuesOf({ members }: ObjectType): ExportedValue[] {
  // That a module calls its own functions through its exports does not show that users replace them, as settings do.
  const isSetting = ({ type, written }: Member): boolean =>
    !!written && !alternatives(type).some((it) => isCallable(it) || isClass(it));
  const hasSettings = [...members].some(([name, member]) => isSetting(member) && /^[a-z]/.test(name));
  return [...members].map(([name, member]) => {
    const { type, doc, written, method } = member;
    return { name, type, doc, mutable: written && !isClass(type) && (hasSettings || !method) };
  });
}

/** Its members can be declared one by one, as in a namespace. */
function comesApart(type: Type): type is ObjectType {
  if (type.kind !== 'object' || type.constructs.length > 0) return false;
  if (type.instanceOf ?? type.constructorOf ?? type.base ?? type.stringIndex ?? type.numberIndex) return false;
  if ([...type.members].some(([key, member]) => member.optional || !isIdentifierName(key))) return false;
  const children = childrenOf(type);
  const inner = reachable(children);
  const free = freeVariables(inner);
  return !inner.has(type) && !children.some((child) => free.get(child)?.has(THIS_NAME));
}

export function classNameOf(type: Type): string | undefined {
  return type.kind === 'object' ? type.constructorOf?.name : undefined;
}

function nameFromFile(file: string): string {
  const stem = basename(file).replace(/\..*/, '');
  const folders = resolve(dirname(file)).split(sep);
  return stem === 'index' ? (folders.findLast((name) => !/^(?:lib|src|dist)$/.test(name)) ?? stem) : stem;
}

export function surfaceOf(module: ModuleType): Surface {
  const { assigned } = module;
  if (!assigned) return { module, values: module.exports };
  const { type } = assigned;
  const main = {
    ...assigned,
    name: classNameOf(type) ?? assigned.name ?? module.globalName ?? nameFromFile(module.file),
  };
  if (isClass(type)) {
    // A namespace can be merged only with a class of its own file.
    if (type.constructorOf.file !== module.file) return { module, main, values: [] };
    // In the namespace, a class among the statics is a type as well as a value.
    const values = valuesOf(type).filter((value) => isClass(value.type) && isIdentifierName(value.name));
    return { module, main, values };
  }
  if (isPlainFunction(type) || !comesApart(type)) return { module, main, values: [] };
  if (type.calls.length === 0) return { module, values: valuesOf(type) };
  return { module, main: { ...main, type: { ...type, members: new Map() } }, values: valuesOf(type) };
}

/** Whether a module passes on another's class as its whole value. It then has no room for types of its own. */
export const passesOnClass = ({ module, main }: Surface): boolean =>
  !!main && isClass(main.type) && main.type.constructorOf.file !== module.file;

/** A module that is a class exports its types in a namespace, which must then declare a static of the same name too. */
export function moveStaticToNamespace(surface: Surface | undefined, name: string): void {
  if (!surface?.main || !isClass(surface.main.type) || surface.values.some((value) => value.name === name)) return;
  surface.values.push(...valuesOf(surface.main.type).filter((value) => value.name === name));
}

export function allValues({ main, values }: Surface): ExportedValue[] {
  return main ? [main, ...values] : values;
}
