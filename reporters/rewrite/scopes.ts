// The scopes and bindings of a file, as Babel works them out.
import type * as Traverse from '@babel/traverse';
import type * as T from '@babel/types';
import { load } from '../../analyzer/project/load.js';

export type NodePath<Node = T.Node> = Traverse.NodePath<Node>;

/** The path of the program, unless it is nested too deeply for Babel's recursion. */
export function programPath(file: T.File): NodePath<T.Program> | undefined {
  const traverse = (load('@babel/traverse') as { default: (root: T.Node, visitor: Traverse.Visitor) => void }).default;
  let program: NodePath<T.Program> | undefined;
  try {
    traverse(file, {
      Program(path) {
        program = path;
        path.stop();
      },
    });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  return program;
}

/** The name that `a.name` or `a['name']` reads, if this is the `a`. */
export function memberRead({ key, parent }: NodePath): string | undefined {
  if (key !== 'object' || parent.type !== 'MemberExpression') return undefined;
  if (parent.property.type === 'StringLiteral') return parent.property.value;
  return !parent.computed && parent.property.type === 'Identifier' ? parent.property.name : undefined;
}

/** Whether the node is assigned to or deleted. */
export function isChanged({ key, parent, parentPath }: NodePath): boolean {
  if (parent.type === 'UnaryExpression') return parent.operator === 'delete';
  if (parent.type === 'ObjectProperty') return key === 'value' && parentPath?.parent.type === 'ObjectPattern';
  if (['UpdateExpression', 'ArrayPattern', 'RestElement'].includes(parent.type)) return true;
  return key === 'left' && parent.type !== 'BinaryExpression' && parent.type !== 'LogicalExpression';
}

/** The statement of the program that holds a node. */
export function topStatement(path: NodePath): NodePath {
  return path.find(({ parent }) => parent.type === 'Program') ?? path;
}
