// JSX: an element hands its component, attributes and children to a library, and is an object of that library's.
import type * as t from '@babel/types';
import { lowerExpression } from './expressions.js';
import type { Instruction } from '../form.js';
import type { Lowering } from './lowering.js';
import { loadNamed } from './members.js';
import { narrow, TRUTHY } from './narrowing.js';
import { THIS } from '../scopes/scope.js';
import { at, spanOf } from '../syntax.js';
import { readIdentifier } from './variables.js';

function lowerComponent(l: Lowering, name: t.JSXIdentifier | t.JSXMemberExpression): Instruction {
  if (name.type === 'JSXIdentifier') return readIdentifier(l, name, name.name === 'this' ? THIS : name.name);
  return loadNamed(l, lowerComponent(l, name.object), name.property.name, spanOf(name));
}

function lowerPart(l: Lowering, part: t.Node | null | undefined): Instruction[] {
  switch (part?.type) {
    case 'JSXAttribute':
      return lowerPart(l, part.value);
    case 'JSXSpreadAttribute':
      return [lowerExpression(l, part.argument, '', 'probe')];
    case 'JSXExpressionContainer':
    case 'JSXSpreadChild':
      return part.expression.type === 'JSXEmptyExpression' ? [] : [lowerExpression(l, part.expression, '', 'probe')];
    case 'JSXElement':
    case 'JSXFragment':
      return [lowerJsx(l, part)];
    default:
      return [];
  }
}

export function lowerJsx(l: Lowering, node: t.JSXElement | t.JSXFragment): Instruction {
  const inputs: Instruction[] = [];
  const props: (string | undefined)[] = [];
  if (node.type === 'JSXElement') {
    const { name, attributes } = node.openingElement;
    const isComponent =
      name.type === 'JSXMemberExpression' || (name.type === 'JSXIdentifier' && !/^[a-z]|-/.test(name.name));
    if (isComponent) inputs.push(lowerComponent(l, name));
    for (const attribute of attributes) {
      const [value] = lowerPart(l, attribute);
      if (!value) continue;
      const key = attribute.type === 'JSXAttribute' ? attribute.name : undefined;
      if (key?.type === 'JSXIdentifier') props[inputs.length] = key.name;
      inputs.push(value);
    }
  }
  inputs.push(...node.children.flatMap((child) => lowerPart(l, child)));
  const element = l.emit({ kind: 'unknown', reason: 'a JSX element is made by a library', props }, inputs, at(node));
  return narrow(l, element, TRUTHY, true, at(node));
}
