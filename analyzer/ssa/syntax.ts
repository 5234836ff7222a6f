// Small questions about Babel's tree.
import type * as t from '@babel/types';
import type { Span } from './form.js';

export type MemberNode = t.MemberExpression | t.OptionalMemberExpression;

/** Babel types the offsets as optional, but the parser always sets them. */
export const at = (node: t.Node): Span => node as Span;

/** A span that outlives the lowering. It must not be the node, or the whole tree would stay in memory. */
export const spanOf = (node: t.Node): Span => ({ start: node.start!, end: node.end! });

export const isMember = (node: t.Node): node is MemberNode =>
  node.type === 'MemberExpression' || node.type === 'OptionalMemberExpression';

export const isChain = (node: t.Node): node is t.OptionalMemberExpression | t.OptionalCallExpression =>
  node.type === 'OptionalMemberExpression' || node.type === 'OptionalCallExpression';

export const isNamed = (node: t.Node, name: string): boolean => node.type === 'Identifier' && node.name === name;

/** The name that a key spells out, if it does. */
export function staticName(key: t.Node, computed: boolean | undefined): string | undefined {
  if (key.type === 'Identifier') return computed ? undefined : key.name;
  if (key.type === 'StringLiteral') return key.value;
  if (key.type === 'NumericLiteral') return String(key.value);
  if (key.type === 'BigIntLiteral') return String(BigInt(key.value));
  return undefined;
}

export function literalText(node: t.Node | undefined): string | undefined {
  if (node?.type === 'StringLiteral') return node.value;
  if (node?.type === 'TemplateLiteral' && node.expressions.length === 0)
    return node.quasis[0].value.cooked ?? undefined;
  return undefined;
}

export const exportedName = (node: t.Identifier | t.StringLiteral): string =>
  node.type === 'Identifier' ? node.name : node.value;

export const hasUseStrict = (body: t.Node): boolean =>
  (body.type === 'BlockStatement' || body.type === 'Program') &&
  body.directives.some(({ value }) => value.value === 'use strict');

/** The name that a function or object takes from the place where it is put. */
export function nameOfTarget(target: t.Node): string {
  if (target.type === 'Identifier') return target.name;
  if (!isMember(target)) return '';
  return staticName(target.property, target.computed) ?? '';
}

const isNothing = (node: t.Node): boolean =>
  node.type === 'NullLiteral' ||
  isNamed(node, 'undefined') ||
  (node.type === 'UnaryExpression' && node.operator === 'void');

const isTypeof = (node: t.Node): boolean => node.type === 'UnaryExpression' && node.operator === 'typeof';

export const isEquality = (operator: string): operator is '===' | '!==' | '==' | '!=' =>
  operator === '===' || operator === '!==' || operator === '==' || operator === '!=';

export const looksLikeTest = (node: t.Node): boolean =>
  (node.type === 'LogicalExpression' && node.operator !== '??') ||
  (node.type === 'UnaryExpression' && node.operator === '!') ||
  (node.type === 'BinaryExpression' &&
    (isEquality(node.operator) || node.operator === 'instanceof' || node.operator === 'in')) ||
  (node.type === 'CallExpression' && node.arguments.some(({ type }) => type === 'Identifier'));

/** A test of a value's type, which is a guard even where its result is only stored. */
export function isTypeTest(node: t.Node): boolean {
  if (node.type === 'CallExpression') {
    return isMember(node.callee) && isNamed(node.callee.object, 'Array') && isNamed(node.callee.property, 'isArray');
  }
  if (node.type !== 'BinaryExpression') return false;
  if (node.operator === 'instanceof' || node.operator === 'in') return true;
  return (
    isEquality(node.operator) &&
    (isNothing(node.left) || isNothing(node.right) || isTypeof(node.left) || isTypeof(node.right))
  );
}

/** The declaration that a statement makes, looking through `export` and labels. */
export function declarationIn(statement: t.Node): t.Node {
  if (statement.type === 'LabeledStatement') return declarationIn(statement.body);
  const exports = statement.type === 'ExportNamedDeclaration' || statement.type === 'ExportDefaultDeclaration';
  return (exports && statement.declaration) || statement;
}

export function boundNames(pattern: t.Node | null): t.Identifier[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern];
    case 'AssignmentPattern':
      return boundNames(pattern.left);
    case 'RestElement':
      return boundNames(pattern.argument);
    case 'ArrayPattern':
      return pattern.elements.flatMap(boundNames);
    case 'ObjectPattern':
      return pattern.properties.flatMap((property) =>
        boundNames(property.type === 'RestElement' ? property : property.value),
      );
    default:
      return [];
  }
}
