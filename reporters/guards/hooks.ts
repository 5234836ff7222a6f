// Getters, proxies and the like, through which a harmless-looking test can run code.
import type * as T from '@babel/types';
import { isCalled, isMember, rootPath, types, walk, writeTo } from '../rewrite/syntax.js';

const DEFINERS = /^(?:defineProperty|__defineGetter__)$/;

/** The name of a property, where the syntax gives it. */
export function keyName(key: T.Node, computed: boolean | undefined | null): string | undefined {
  if (key.type === 'StringLiteral' || key.type === 'NumericLiteral') return String(key.value);
  if (key.type === 'PrivateName') return `#${key.id.name}`;
  return key.type === 'Identifier' && !computed ? key.name : undefined;
}

/** The ways in which a project can run code of its own where no call is written. A test that may do so is not dropped. */
export class Hooks {
  private readonly getters = new Set<string>();
  private hasUnnamedGetter = false;
  hasProxy = false;
  hasInstanceHook = false;
  replacesIsArray = false;

  constructor(programs: Iterable<T.Program>) {
    for (const program of programs) {
      walk(rootPath(program), (path) => {
        const { node } = path;
        if (types.isMethod(node) && node.kind === 'get') this.addGetter(keyName(node.key, node.computed));
        else if (node.type === 'CallExpression') this.noteDefinition(node);
        else if (isMember(node) && writeTo(path)) this.replacesIsArray ||= types.matchesPattern(node, 'Array.isArray');
        else if (isMember(node) && !isCalled(path)) this.noteAlias(keyName(node.property, node.computed));
        else if (node.type === 'Identifier') {
          this.hasProxy ||= node.name === 'Proxy';
          this.hasInstanceHook ||= node.name === 'hasInstance';
        }
      });
    }
  }

  /** `name` is undefined for a computed key. */
  mayRunOnRead(name: string | undefined): boolean {
    return (
      this.hasProxy || this.hasUnnamedGetter || (name === undefined ? this.getters.size > 0 : this.getters.has(name))
    );
  }

  private addGetter(name: string | undefined): void {
    if (name === undefined) this.hasUnnamedGetter = true;
    else this.getters.add(name);
  }

  /** Under another name, as in `var define = Object.defineProperty`, the calls cannot be followed. */
  private noteAlias(name: string | undefined): void {
    if (name === 'defineProperty' || name === 'defineProperties') this.addGetter(undefined);
  }

  private noteDefinition({ callee, arguments: args }: T.CallExpression): void {
    const name = (isMember(callee) ? keyName(callee.property, callee.computed) : keyName(callee, false)) ?? '';
    if (DEFINERS.test(name) && args.length >= 2 && !isDataDescriptor(args.at(-1)!)) {
      this.addGetter(keyName(args.at(-2)!, true));
    } else if (name === 'defineProperties' || (name === 'create' && args.length === 2 && isOnObject(callee))) {
      if (args[1]?.type !== 'ObjectExpression') return this.addGetter(undefined);
      for (const entry of args[1].properties) {
        if (entry.type !== 'ObjectProperty') this.addGetter(undefined);
        else if (!isDataDescriptor(entry.value)) this.addGetter(keyName(entry.key, entry.computed));
      }
    }
  }
}

function isOnObject(callee: T.Node): boolean {
  return !isMember(callee) || types.isIdentifier(callee.object, { name: 'Object' });
}

function isDataDescriptor(node: T.Node): boolean {
  return (
    node.type === 'ObjectExpression' &&
    node.properties.every(
      (entry) => entry.type !== 'SpreadElement' && (keyName(entry.key, entry.computed) ?? 'get') !== 'get',
    )
  );
}
