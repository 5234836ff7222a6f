// The children of each kind of syntax node, for the walk that finds names.
import type { Node } from '@babel/types';

const GROUPS: [keys: string[], types: Node['type'][]][] = [
  [
    ['expression'],
    [
      'ExpressionStatement',
      'ParenthesizedExpression',
      'TypeCastExpression',
      'JSXExpressionContainer',
      'JSXSpreadChild',
      'Decorator',
    ],
  ],
  [
    ['argument'],
    [
      'ReturnStatement',
      'ThrowStatement',
      'UnaryExpression',
      'AwaitExpression',
      'YieldExpression',
      'SpreadElement',
      'JSXSpreadAttribute',
    ],
  ],
  [
    ['left', 'right'],
    ['BinaryExpression', 'LogicalExpression'],
  ],
  [
    ['test', 'consequent', 'alternate'],
    ['IfStatement', 'ConditionalExpression'],
  ],
  [
    ['test', 'body'],
    ['WhileStatement', 'DoWhileStatement'],
  ],
  [
    ['callee', 'arguments'],
    ['CallExpression', 'OptionalCallExpression', 'NewExpression'],
  ],
  [['expressions'], ['SequenceExpression', 'TemplateLiteral']],
  [['body'], ['LabeledStatement']],
  [['block', 'handler', 'finalizer'], ['TryStatement']],
  [['test', 'consequent'], ['SwitchCase']],
  [['elements'], ['ArrayExpression']],
  [['properties'], ['ObjectExpression']],
  [['tag', 'quasi'], ['TaggedTemplateExpression']],
  [['source', 'options'], ['ImportExpression']],
  [['openingElement', 'children'], ['JSXElement']],
  [['children'], ['JSXFragment']],
  [['name', 'attributes'], ['JSXOpeningElement']],
  [['object'], ['JSXMemberExpression']],
  [['value'], ['JSXAttribute']],
];

const KEYS = new Map(GROUPS.flatMap(([keys, types]) => types.map((type) => [type, keys] as const)));

/** Covers the nodes that neither declare a name nor open a scope. */
export function forEachChild(node: Node, visit: (child: Node) => void): void {
  const keys = KEYS.get(node.type);
  if (!keys) return;
  for (let index = 0; index < keys.length; index++) {
    const child = (node as unknown as Record<string, Node | (Node | null)[] | null | undefined>)[keys[index]];
    if (!Array.isArray(child)) {
      if (child) visit(child);
    } else {
      for (let item = 0; item < child.length; item++) if (child[item]) visit(child[item]!);
    }
  }
}
