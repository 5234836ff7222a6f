// The modules as a whole: the types of all their values, and which of them a user can reach.
import { classIdentityOf, reachable } from '../../../analyzer/types/algebra/graph.js';
import type { ClassIdentity, Type } from '../../../analyzer/types/algebra/model.js';
import type { ModuleType } from '../../../analyzer/types/read/module-type.js';

const valuesIn = ({ exports, assigned }: ModuleType): { type: Type }[] => (assigned ? [assigned] : exports);

/** Copies of the modules, with the types of all their values changed together. */
export function mapModules(modules: readonly ModuleType[], change: (types: Type[]) => Type[]): ModuleType[] {
  const copies = modules.map((module) => ({
    ...module,
    exports: module.exports.map((value) => ({ ...value })),
    assigned: module.assigned && { ...module.assigned },
  }));
  const values = copies.flatMap(valuesIn);
  change(values.map(({ type }) => type)).forEach((type, index) => (values[index].type = type));
  return copies;
}

/** The public modules and those that they pass on, and of the others only the classes that those lead to. */
export function reachableModules(modules: readonly ModuleType[]): ModuleType[] {
  const byFile = new Map<string | undefined, ModuleType>(modules.map((module) => [module.file, module]));
  const whole = new Set(modules.filter(({ isPublic }) => isPublic));
  for (const { reexports = [] } of whole)
    for (const { file } of reexports) if (byFile.has(file)) whole.add(byFile.get(file)!);
  const reached = reachable([...whole].flatMap(valuesIn).map(({ type }) => type));
  const classes = new Set<ClassIdentity | undefined>(
    [...reached].flatMap((type) => (type.kind === 'object' ? (type.constructorOf ?? []) : [])),
  );
  return modules.flatMap((module) => {
    if (whole.has(module)) return module;
    const isNeeded = ({ type }: { type: Type }): boolean =>
      reached.has(type) && classes.has(classIdentityOf(type)) && classIdentityOf(type)?.file === module.file;
    if (!module.assigned) {
      const exports = module.exports.filter(isNeeded);
      return exports.length > 0 ? { ...module, exports, reexports: [] } : [];
    }
    if (isNeeded(module.assigned)) return module;
    const { type } = module.assigned;
    const members = type.kind === 'object' ? [...type.members].filter(([, member]) => isNeeded(member)) : [];
    const exports = members.map(([name, member]) => ({ name, type: member.type }));
    return exports.length > 0 ? { ...module, assigned: undefined, exports } : [];
  });
}
