import type { Node, Program } from '@babel/types';
import { type Path, rootPath, types, walk, writeTo } from './syntax.js';

/** What a file does with each name, whatever its scope. That is coarse, and enough to show that a name is harmless. */
export class Bindings {
  private readonly declarations = new Map<string, Path[]>();
  private readonly mentions = new Map<string, Path[]>();
  private readonly assigned = new Set<string>();
  /** `eval` or `with` can change what any name means. */
  isDynamic = false;

  constructor(program: Program) {
    walk(rootPath(program), (path) => {
      const { node, parent } = path;
      if (node.type === 'WithStatement' || types.isIdentifier(node, { name: 'eval' })) this.isDynamic = true;
      if (node.type !== 'Identifier' || !parent) return;
      const declaration = declarationOf(path);
      if (declaration) return append(this.declarations, node.name, declaration);
      if (writeTo(path)) this.assigned.add(node.name);
      if (writeTo(path) || types.isReferenced(node, parent.node, parent.parent?.node)) {
        append(this.mentions, node.name, path);
      }
    });
  }

  /** Each is a declarator, a function (for its name or a parameter), a class, a catch clause or an import specifier. */
  declarationsOf(name: string): readonly Path[] {
    return this.declarations.get(name) ?? [];
  }

  /** The reads and writes. */
  mentionsOf(name: string): readonly Path[] {
    return this.mentions.get(name) ?? [];
  }

  isDeclared(name: string): boolean {
    return this.declarations.has(name);
  }

  isAssigned(name: string): boolean {
    return this.isDynamic || this.assigned.has(name);
  }

  /** The function declaration or initial value that a name always stands for, if there is one. */
  constantOf(name: string): Node | undefined {
    const [only, ...others] = this.declarationsOf(name);
    if (!only || others.length > 0 || this.isAssigned(name)) return undefined;
    const { node } = only;
    if (node.type === 'FunctionDeclaration') return node.id?.name === name ? node : undefined;
    const isPlain = node.type === 'VariableDeclarator' && node.id.type === 'Identifier';
    return isPlain ? (node.init ?? undefined) : undefined;
  }
}

function append(map: Map<string, Path[]>, name: string, path: Path): void {
  const paths = map.get(name);
  if (paths) paths.push(path);
  else map.set(name, [path]);
}

/** What declares the name, if this is where it is declared. */
function declarationOf(name: Path): Path | undefined {
  let path = name;
  while (path.parent && isPatternPart(path)) path = path.parent;
  const isImport = path.key === 'local' && path.parent?.node.type !== 'ExportSpecifier';
  const isOwnName = path.key === 'id' && path.parent?.node.type !== 'PrivateName';
  return isImport || isOwnName || path.key === 'params' || path.key === 'param' ? path.parent : undefined;
}

function isPatternPart(path: Path): boolean {
  const holder = path.parent?.node.type;
  if (holder === 'ObjectPattern' || holder === 'ArrayPattern' || holder === 'RestElement') return true;
  return (holder === 'AssignmentPattern' || holder === 'ObjectProperty') && writeTo(path) !== undefined;
}
