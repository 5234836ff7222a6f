// How a project's own source could refer to what a dependency declares. Only printed types ask.
import { packageOf } from '../naming.js';
import { Entity } from './entities.js';
import type { Names } from './names.js';

/** How many names deep a type may lie below its module, as in `import('zod').z.core.Issue`. */
const MAX_DEPTH = 3;

export class ImportNames {
  private readonly byModule = new Map<string, Map<Entity, string>>();

  constructor(
    private readonly names: Names,
    /** The packages that the project imports, and then those that they do. */
    private readonly packages: readonly ReadonlyMap<string, Entity>[],
  ) {}

  nameOf(entity: Entity): string | undefined {
    if (entity.isGlobal) return entity.id;
    const isHome = ([, module]: [string, Entity]): boolean => packageOf(module.file) === packageOf(entity.file);
    for (const group of this.packages) {
      for (const [specifier, module] of [...[...group].filter(isHome), ...group]) {
        const name = this.namesIn(specifier, module).get(entity);
        if (name) return name;
      }
    }
    return undefined;
  }

  /** The shortest name of all that a package exports. */
  private namesIn(specifier: string, module: Entity): Map<Entity, string> {
    let found = this.byModule.get(specifier);
    if (found) return found;
    this.byModule.set(specifier, (found = new Map<Entity, string>()));
    const pending = [{ entity: module, name: `import('${specifier}')`, depth: 0 }];
    for (const { entity, name, depth } of pending) {
      for (const meaning of ['type', 'value', 'namespace'] as const) {
        const target = this.names.resolve(entity, meaning);
        if (!(target instanceof Entity) || found.has(target)) continue;
        found.set(target, name);
        if (!target.contents || depth === MAX_DEPTH) continue;
        const members = [...this.names.exportsOf(target)].filter(([key]) => /^[\w$]+$/.test(key));
        for (const [key, member] of members.sort(([a], [b]) => Number(a === 'default') - Number(b === 'default')))
          pending.push({ entity: member, name: `${name}.${key}`, depth: depth + 1 });
      }
    }
    return found;
  }
}
