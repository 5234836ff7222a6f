// Finds what a name in a declaration file stands for, through imports and exports.
import { isBuiltin } from 'node:module';
import type * as t from '@babel/types';
import { contentsOf, Entity, type Link, type Scope } from './entities.js';
import type { DeclarationFiles } from './files.js';

/** One name can be a type, a value and a namespace. */
export type Meaning = 'type' | 'value' | 'namespace';

/** Something of the language's or the host's, which the digest has: a global, or a member of one of Node's modules. */
export interface Standard {
  readonly module: string | undefined;
  readonly path: readonly string[];
}

export type Target = Entity | Standard;

const TYPES = new Set(['TSInterfaceDeclaration', 'ClassDeclaration', 'TSTypeAliasDeclaration', 'TSEnumDeclaration']);
const onlyType = ({ type }: t.Node): boolean => type === 'TSInterfaceDeclaration' || type === 'TSTypeAliasDeclaration';

/** A namespace is a value if it holds one. */
function isValue({ declarations, contents, links }: Entity, depth = 0): boolean {
  if (declarations.some(({ node }) => !onlyType(node)) || (depth > 0 && links.length > 0)) return true;
  return (
    !!contents && (contents.passedOn.length > 0 || [...contents.exports.values()].some((it) => isValue(it, depth + 1)))
  );
}

function has(entity: Entity, meaning: Meaning): boolean {
  if (meaning === 'type') return entity.declarations.some(({ node }) => TYPES.has(node.type));
  return meaning === 'value' ? entity.name === '' || isValue(entity) : entity.contents !== undefined;
}

/** A name that only leads to another may be a value. To find out would open its file. */
export const mayBeValue = (entity: Entity): boolean => isValue(entity, 1);

export class Names {
  /** The links that are being followed, since modules can pass names on in a circle. */
  private readonly following = new Set<Link>();

  constructor(
    private readonly files: DeclarationFiles,
    private readonly isStandard: (target: Standard, meaning: Meaning) => boolean,
  ) {}

  follow(link: Link, meaning: Meaning): Target | undefined {
    const { scope, specifier, path } = link;
    if (specifier !== undefined && isBuiltin(specifier))
      return { module: specifier.replace(/^node:/, ''), path: path[0] === 'default' ? path.slice(1) : path };
    return this.once(link, () =>
      specifier === undefined
        ? this.lookUp(scope, path, meaning)
        : this.below(this.files.importedBy(scope.file, specifier), path, meaning),
    );
  }

  /** What `path` names below a module or a namespace. */
  below(start: Target | undefined, path: readonly string[], meaning: Meaning): Target | undefined {
    let target = start;
    for (const [index, name] of path.entries()) {
      if (!(target instanceof Entity)) return target && { ...target, path: [...target.path, ...path.slice(index)] };
      target = this.memberOf(target, name, index === path.length - 1 ? meaning : 'namespace');
    }
    return path.length === 0 && target instanceof Entity ? this.resolve(target, meaning) : target;
  }

  /** Every export of a module or a namespace, with those that it passes on. */
  exportsOf(owner: Entity): Map<string, Entity> {
    const exports = new Map<string, Entity>();
    const modules = new Set([owner]);
    for (const module of modules) {
      const { exports: own, passedOn } = contentsOf(module);
      for (const [name, entity] of own)
        if (!exports.has(name) && (module === owner || name !== 'default')) exports.set(name, entity);
      for (const link of passedOn) {
        const next = this.follow(link, 'namespace');
        if (next instanceof Entity) modules.add(next);
      }
    }
    return exports;
  }

  resolve(entity: Entity, meaning: Meaning): Target | undefined {
    const whole = entity.contents?.whole;
    if (whole) return this.follow(whole, meaning);
    if (has(entity, meaning)) return entity;
    for (const link of entity.links) {
      const target = this.follow(link, meaning);
      if (target) return target;
    }
    return undefined;
  }

  private once(link: Link, find: () => Target | undefined): Target | undefined {
    if (this.following.has(link)) return undefined;
    this.following.add(link);
    try {
      return find();
    } finally {
      this.following.delete(link);
    }
  }

  private lookUp(innermost: Scope, [name, ...rest]: readonly string[], meaning: Meaning): Target | undefined {
    const wanted = rest.length > 0 ? 'namespace' : meaning;
    const from = (entity: Entity | undefined): Target | undefined => {
      const head = entity && this.resolve(entity, wanted);
      return rest.length > 0 ? this.below(head, rest, meaning) : head;
    };
    for (let scope: Scope | undefined = innermost; scope; scope = scope.parent) {
      const found = scope.owner !== this.files.globals && from(contentsOf(scope.owner).locals.get(name));
      if (found) return found;
    }
    if (name === 'globalThis' && rest.length > 0) return this.global(rest, meaning);
    return this.global([name, ...rest], meaning);
  }

  /** What a package adds to a standard global is left out. */
  private global(path: readonly string[], meaning: Meaning): Target | undefined {
    const standard = { module: undefined, path };
    if (this.isStandard(standard, meaning)) return standard;
    return this.files.globalNamed(path[0]) && this.below(this.files.globals, path, meaning);
  }

  private memberOf(owner: Entity, name: string, meaning: Meaning): Target | undefined {
    const { exports, locals, passedOn, whole } = contentsOf(owner);
    const own = (owner.isGlobal ? locals : exports).get(name);
    const found = own && this.resolve(own, meaning);
    if (found) return found;
    if (whole)
      return name === 'default'
        ? this.follow(whole, meaning)
        : this.below(this.follow(whole, 'namespace'), [name], meaning);
    if (name === 'default') return this.resolve(owner, meaning);
    for (const link of passedOn) {
      const module = this.follow(link, 'namespace');
      const passed = this.once(link, () => this.below(module, [name], meaning));
      if (passed) return passed;
    }
    return undefined;
  }
}
