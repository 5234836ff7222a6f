// Decides in which file each named type is declared, and which classes are declared with `class`.
import type { DeclaredTypes } from '../../../analyzer/types/algebra/from-declared.js';
import { childrenOf, classIdentityOf } from '../../../analyzer/types/algebra/graph.js';
import { isPlainFunction, objectOf } from '../../../analyzer/types/algebra/build.js';
import type { ClassIdentity, ObjectType, Origin, Type } from '../../../analyzer/types/algebra/model.js';
import type { ExportedValue, ModuleType } from '../../../analyzer/types/read/module-type.js';
import { nameTypes, type TypeNames } from '../../../analyzer/types/naming/naming.js';
import { simplify } from '../../../analyzer/types/algebra/simplify.js';
import { mapModules } from './modules.js';
import {
  allValues,
  isClass,
  moveStaticToNamespace,
  passesOnClass,
  surfaceOf,
  type ClassType,
  type Surface,
} from './surface.js';

/** Only a class that its own file exports is a `class`. Any other is an interface, which promises no value. */
export interface DeclaredClass {
  statics: ClassType;
  instance: ObjectType;
  /** The export through which other files get it. */
  value: ExportedValue;
}

export interface Layout {
  surfaces: Surface[];
  names: TypeNames;
  homes: ReadonlyMap<Type, Surface>;
  classes: ReadonlyMap<ClassIdentity, DeclaredClass>;
  declared?: DeclaredTypes;
}

function simplifyModules(modules: readonly ModuleType[], declared?: DeclaredTypes): ModuleType[] {
  // A UMD module cannot claim a global that a script declares.
  const globals = new Set(
    modules.flatMap(({ isScript, exports }) => (isScript ? exports.map(({ name }) => name) : [])),
  );
  return mapModules(modules, (types) => simplify(types, declared)).map((module) =>
    globals.has(module.globalName ?? '') ? { ...module, globalName: undefined } : module,
  );
}

/** A type lives where it is born, or failing that, with the nearest thing that uses it. */
function findHomes(surfaces: Surface[]): Map<Type, Surface> {
  const byFile = new Map<string | undefined, Surface>(
    surfaces.filter((surface) => !passesOnClass(surface)).map((surface) => [surface.module.file, surface]),
  );
  const homes = new Map<Type, Surface>();
  const ofClasses = new Map<ClassIdentity, Surface>();
  function offer(type: Type, user: Surface): void {
    if (homes.has(type)) return;
    const identity = classIdentityOf(type);
    const home = (identity && ofClasses.get(identity)) ?? byFile.get((identity ?? (type as Origin)).file) ?? user;
    if (identity) ofClasses.set(identity, home);
    homes.set(type, home);
  }
  for (const surface of surfaces) for (const { type } of allValues(surface)) offer(type, surface);
  for (const [type, home] of homes) for (const child of childrenOf(type)) offer(child, home);
  return homes;
}

function findClasses(surfaces: Surface[], homes: Map<Type, Surface>): Map<ClassIdentity, DeclaredClass> {
  const instances = new Map<ClassIdentity, ObjectType>();
  for (const type of homes.keys()) if (type.kind === 'object' && type.instanceOf) instances.set(type.instanceOf, type);
  const classes = new Map<ClassIdentity, DeclaredClass>();
  for (const surface of surfaces) {
    for (const value of allValues(surface)) {
      const statics = value.type;
      if (!isClass(statics) || homes.get(statics) !== surface || classes.has(statics.constructorOf)) continue;
      const instance = instances.get(statics.constructorOf) ?? objectOf([], { instanceOf: statics.constructorOf });
      homes.set(instance, surface);
      classes.set(statics.constructorOf, { statics, instance, value });
    }
  }
  return classes;
}

export function layOut(modules: readonly ModuleType[], declared?: DeclaredTypes): Layout {
  const surfaces = simplifyModules(modules, declared).map(surfaceOf);
  const homes = findHomes(surfaces);
  const classes = findClasses(surfaces, homes);
  const roots = [
    ...surfaces.flatMap(allValues).map(({ type, name }) => ({ type, hint: name, isSpelled: isPlainFunction(type) })),
    ...[...classes].map(([{ name }, { instance }]) => ({ type: instance, hint: name })),
  ];
  const reexported = modules.flatMap(({ reexports = [] }) => reexports.flatMap((it) => it.binding?.exported ?? []));
  const names = nameTypes(roots, [...roots.map(({ hint }) => hint), ...reexported]);
  for (const [type, { name }] of names) moveStaticToNamespace(homes.get(type), name);
  return { surfaces, names, homes, classes, declared };
}

/** The class declaration, if any, that gives a type. */
export function classOf({ classes }: Layout, type: Type | undefined): DeclaredClass | undefined {
  const identity = classIdentityOf(type);
  return identity && classes.get(identity);
}
