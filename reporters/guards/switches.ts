// Tells the tests that an author means to flip, such as `if (DEBUG)`, from those that guard against a value.
import type * as T from '@babel/types';
import type { Bindings } from '../rewrite/bindings.js';
import { isMember, type Path, rootPath, types, walk } from '../rewrite/syntax.js';
import { keyName } from './hooks.js';

const CONSTANT_CASE = /^_*[A-Z][A-Z\d_]+$/;
const MAX_DEPTH = 8;

/** Whether an expression rests on literals and constants alone. A test of a type is never a switch. */
export function isSwitch(node: T.Node, bindings: Bindings, depth = 0): boolean {
  const holds = (part: T.Node): boolean => depth < MAX_DEPTH && isSwitch(part, bindings, depth + 1);
  switch (node.type) {
    case 'TemplateLiteral':
      return node.expressions.every(holds);
    case 'UnaryExpression':
      return node.operator !== 'typeof' && holds(node.argument);
    case 'BinaryExpression':
      if (asksOnlyEngine(node.left, bindings) && asksOnlyEngine(node.right, bindings)) return true;
      return node.operator !== 'instanceof' && node.operator !== 'in' && holds(node.left) && holds(node.right);
    case 'LogicalExpression':
      return holds(node.left) || (holds(node.right) && !types.isLiteral(node.right));
    case 'Identifier':
      if (node.name === 'undefined' || CONSTANT_CASE.test(node.name)) return true;
      return constantsNamed(node.name, bindings).some((value) => value === 'imported' || holds(value));
    case 'MemberExpression':
    case 'OptionalMemberExpression':
      return settingsAt(node, bindings).some((value) => value === 'imported' || holds(value));
    case 'CallExpression':
      return isMember(node.callee) && types.isLiteral(node.callee.object) && asksOnlyEngine(node, bindings);
    default:
      return types.isLiteral(node);
  }
}

/** Made of literals and built-ins alone, as `'İ'.toLowerCase()` is. An author tests that only to find a faulty engine. */
function asksOnlyEngine(expression: T.Node, bindings: Bindings): boolean {
  let isClosed = true;
  walk(rootPath(expression), ({ node, parent }) => {
    if (node.type === 'ThisExpression' || node.type === 'Super') isClosed = false;
    if (node.type === 'Identifier' && (!parent || types.isReferenced(node, parent.node)))
      isClosed &&= node.name in globalThis && !bindings.isDeclared(node.name);
    return isClosed;
  });
  return isClosed;
}

type Constant = T.Node | 'imported';

function constantsNamed(name: string, bindings: Bindings): Constant[] {
  return bindings.declarationsOf(name).flatMap(({ node, parent }: Path): Constant[] => {
    if (parent?.node.type === 'ImportDeclaration') return ['imported'];
    if (node.type !== 'VariableDeclarator' || !node.init) return [];
    if (!types.isVariableDeclaration(parent?.node, { kind: 'const' }) && bindings.isAssigned(name)) return [];
    if (isRequired(node.init)) return ['imported'];
    return node.id.type === 'Identifier' ? [node.init] : propertiesOf(node.init, name, bindings);
  });
}

function isRequired(node: T.Node): boolean {
  if (isMember(node)) return isRequired(node.object);
  return node.type === 'CallExpression' && types.isIdentifier(node.callee, { name: 'require' });
}

/** What `settings.name` is in the constant object that `settings` stands for. */
function settingsAt(
  { object, property, computed }: T.MemberExpression | T.OptionalMemberExpression,
  bindings: Bindings,
): Constant[] {
  const name = keyName(property, computed);
  if (name === undefined) return [];
  return CONSTANT_CASE.test(name) ? ['imported'] : propertiesOf(object, name, bindings);
}

function propertiesOf(object: T.Node, name: string, bindings: Bindings): Constant[] {
  const holders =
    object.type === 'Identifier'
      ? directValues(object.name, bindings)
      : isMember(object)
        ? settingsAt(object, bindings)
        : [];
  return holders.flatMap((holder): Constant[] => {
    if (holder === 'imported') return [holder];
    const isFrozen = holder.type === 'CallExpression' && types.matchesPattern(holder.callee, 'Object.freeze');
    const literal = isFrozen ? holder.arguments[0] : holder;
    if (literal?.type !== 'ObjectExpression') return [];
    return literal.properties.flatMap((entry) =>
      entry.type === 'ObjectProperty' && keyName(entry.key, entry.computed) === name ? [entry.value] : [],
    );
  });
}

/** Leaves patterns out, through which `const { a } = a` would lead round in a circle. */
function directValues(name: string, bindings: Bindings): Constant[] {
  const isInPattern = ({ node }: Path): boolean =>
    node.type === 'VariableDeclarator' && node.id.type !== 'Identifier' && !(node.init && isRequired(node.init));
  return bindings.declarationsOf(name).some(isInPattern) ? [] : constantsNamed(name, bindings);
}
