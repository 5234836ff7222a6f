// JSX: an element hands its component, attributes and children to a library, and is an object of that library's.
import type * as t from '@babel/types';
import { lowerExpression } from './expressions.js';
import type { Instruction } from '../form.js';
import type { Lowering } from './lowering.js';
import { loadNamed } from './members.js';
import { narrow, TRUTHY } from './narrowing.js';
import type { ElementPart } from '../operations.js';
import { THIS } from '../scopes/scope.js';
import { at, spanOf } from '../syntax.js';
import { readIdentifier } from './variables.js';

type Jsx = t.JSXElement | t.JSXFragment;

const REASON = 'a JSX element is made by a library';
/** These show their children as they are. */
const TRANSPARENT = /(?:Fragment|StrictMode|Suspense|Provider|Router)$/;

const isElement = (node: t.Node): node is Jsx => node.type === 'JSXElement' || node.type === 'JSXFragment';

const isBlank = (child: t.Node): boolean =>
  child.type === 'JSXText'
    ? /^\s*\n\s*$/.test(child.value)
    : child.type === 'JSXExpressionContainer' && child.expression.type === 'JSXEmptyExpression';

function lowerComponent(l: Lowering, name: t.JSXIdentifier | t.JSXMemberExpression): Instruction {
  if (name.type === 'JSXIdentifier') return readIdentifier(l, name, name.name === 'this' ? THIS : name.name);
  return loadNamed(l, lowerComponent(l, name.object), name.property.name, spanOf(name));
}

/** `parent` is the component that an element here is given to. */
function lowerPart(l: Lowering, part: t.Node, parent: Instruction | undefined): Instruction {
  if (isElement(part)) return lowerJsx(l, part, parent);
  if (part.type === 'JSXText') return l.constant(part.value.trim(), at(part));
  if (part.type === 'JSXExpressionContainer' || part.type === 'JSXSpreadChild')
    return lowerPart(l, part.expression, parent);
  return lowerExpression(l, part, '', 'probe');
}

function componentName(node: Jsx): t.JSXIdentifier | t.JSXMemberExpression | undefined {
  const name = node.type === 'JSXElement' ? node.openingElement.name : undefined;
  if (name?.type === 'JSXIdentifier') return /^[a-z]|-/.test(name.name) ? undefined : name;
  return name?.type === 'JSXMemberExpression' ? name : undefined;
}

export function lowerJsx(l: Lowering, node: Jsx, parent?: Instruction): Instruction {
  const inputs: Instruction[] = [];
  const parts: ElementPart[] = [];
  const add = (part: ElementPart, value: Instruction): void => {
    parts.push(part);
    inputs.push(value);
  };
  const name = componentName(node);
  const tag = name?.type === 'JSXMemberExpression' ? name.property.name : (name?.name ?? '');
  if (name) add({ kind: 'component', name: tag }, lowerComponent(l, name));
  const isOpaque = name && !TRANSPARENT.test(tag);
  const holder = isOpaque ? inputs[0] : undefined;
  for (const attribute of node.type === 'JSXElement' ? node.openingElement.attributes : []) {
    if (attribute.type === 'JSXSpreadAttribute') {
      add({ kind: 'spread' }, lowerPart(l, attribute.argument, undefined));
      continue;
    }
    const { name: key, value } = attribute;
    if (!name && (!value || value.type === 'StringLiteral')) continue;
    const isProp = key.type === 'JSXIdentifier' && key.name !== 'key' && key.name !== 'ref';
    const given = value ? lowerPart(l, value, holder) : l.constant(true, at(attribute));
    add(isProp ? { kind: 'prop', name: key.name } : { kind: 'other' }, given);
    // Whether a component gets its `ref` as a prop depends on the library's version.
    if (name && key.name === 'ref') add({ kind: 'prop', name: 'ref' }, given);
  }
  const children = node.children.filter((child) => !isBlank(child) && (name || child.type !== 'JSXText'));
  const values = children.map((child) => lowerPart(l, child, holder));
  if (!name) for (const value of values) add({ kind: 'other' }, value);
  else if (values.length > 0) add({ kind: 'prop', name: 'children' }, asOne(l, values, node));
  if (name && parent) add({ kind: 'parent' }, parent);
  const element = l.emit({ kind: 'unknown', reason: REASON, element: { parts } }, inputs, at(node));
  return narrow(l, element, TRUTHY, true, at(node));
}

function asOne(l: Lowering, children: Instruction[], node: Jsx): Instruction {
  if (children.length === 1) return children[0];
  return l.emitPresent({ kind: 'array', items: children.map(() => 'value') }, children, at(node));
}
