// BindingMode and destructuring.
import type * as t from '@babel/types';
import { lowerFallback, recordValue } from './conditions.js';
import { lowerExpression } from './expressions.js';
import type { Instruction } from '../form.js';
import type { Lowering } from './lowering.js';
import { loadNamed, lowerPlace, storePlace } from './members.js';
import { assumePresent } from './narrowing.js';
import { at, nameOfTarget, spanOf, staticName } from '../syntax.js';
import { assignName, initializeName, mention } from './variables.js';

type BindingMode = 'initialize' | 'assign';

/** Gives `value`, or the default in its place. */
export function lowerDefault(
  l: Lowering,
  node: t.AssignmentPattern,
  value: Instruction,
): { value: Instruction; fallback: Instruction } {
  let fallback = value;
  recordValue(l, at(node.right), 'default', value);
  const result = lowerFallback(
    l,
    value,
    'undefined',
    true,
    at(node),
    () => (fallback = lowerExpression(l, node.right, nameOfTarget(node.left))),
  );
  return { value: result, fallback };
}

function lowerObjectPattern(
  l: Lowering,
  node: t.ObjectPattern,
  value: Instruction,
  binding: BindingMode,
  source: t.Node,
): void {
  l.check('destructure', value, at(source));
  const names: string[] = [];
  const keys: Instruction[] = [];
  for (const property of node.properties) {
    if (property.type === 'RestElement') {
      lowerPattern(
        l,
        property.argument,
        l.emitPresent({ kind: 'omit', names }, [value, ...keys], at(property)),
        binding,
      );
      continue;
    }
    const name = staticName(property.key, property.computed);
    const key = name ?? lowerExpression(l, property.key);
    if (typeof key === 'string') names.push(key);
    else keys.push(key);
    const use = property.value.type === 'AssignmentPattern' ? 'probe' : 'plain';
    lowerPattern(l, property.value, loadNamed(l, value, key, spanOf(property.key), use), binding);
  }
  assumePresent(l, value, at(source));
}

function lowerArrayPattern(
  l: Lowering,
  node: t.ArrayPattern,
  value: Instruction,
  binding: BindingMode,
  source: t.Node,
): void {
  l.check('iterate', value, at(source));
  if (node.elements.every((element) => !element)) l.emit({ kind: 'iterate', awaits: false }, [value], at(node));
  node.elements.forEach((element, index) => {
    if (!element) return;
    const rest = element.type === 'RestElement';
    lowerPattern(
      l,
      rest ? element.argument : element,
      l.emit({ kind: 'unpack', index, rest }, [value], at(element)),
      binding,
    );
  });
}

/** `source` is the expression that gave the value, which names the pattern's site. */
export function lowerPattern(
  l: Lowering,
  node: t.Node,
  value: Instruction,
  binding: BindingMode,
  source: t.Node = node,
): void {
  switch (node.type) {
    case 'Identifier':
      mention(l, node, node.name, value, true);
      return binding === 'assign'
        ? void assignName(l, node.name, value, at(node))
        : initializeName(l, node.name, value, at(node));
    case 'MemberExpression':
      return storePlace(l, lowerPlace(l, node), value, at(node));
    case 'AssignmentPattern':
      return lowerPattern(l, node.left, lowerDefault(l, node, value).value, binding);
    case 'ObjectPattern':
      return lowerObjectPattern(l, node, value, binding, source);
    case 'ArrayPattern':
      return lowerArrayPattern(l, node, value, binding, source);
    default:
      l.emit({ kind: 'unknown', reason: 'this is no target of an assignment' }, [value], at(node));
  }
}
