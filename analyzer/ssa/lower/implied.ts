// Calls that the source only implies: those of a component's framework, and those that load a folder of plugins.
import type * as t from '@babel/types';
import { lastName } from '../../project/source/constants.js';
import type { Plugins } from '../../project/source/plugin-folders.js';
import { COMPONENT_WRAPPERS } from '../../project/tools/conventions.js';
import { invoke, lowerArguments, lowerCall } from './calls.js';
import { joinValues } from './conditions.js';
import { lowerExpression } from './expressions.js';
import { is, type Instruction } from '../form.js';
import type { Lowering } from './lowering.js';
import { at } from '../syntax.js';

function lowerIntrinsic(l: Lowering, node: t.CallExpression, name: string): Instruction {
  const { values } = lowerArguments(l, node.arguments);
  node.arguments.forEach((argument, index) => {
    const value = values[index];
    if (argument.type === 'ArrowFunctionExpression' && is(value, 'closure')) value.op.code.written = false;
  });
  const framework = name === 'component' ? 'options' : 'values';
  return l.emit({ kind: 'unknown', reason: "a component's markup is not read", framework }, values, at(node));
}

/** The call loads any one of the plugins. */
function lowerPlugins(l: Lowering, node: t.CallExpression, { specifiers, hasOthers }: Plugins): Instruction {
  const span = at(node);
  const callee = lowerExpression(l, node.callee);
  l.check('call', callee, at(node.callee));
  const { operands } = lowerArguments(l, node.arguments.slice(0, 1));
  const load = (specifier: string): Instruction => {
    l.code.module.requests.push({ start: span.start, end: span.end, specifier, style: 'require' });
    const args = { values: [l.constant(specifier, span)], spreads: undefined, operands };
    return invoke(l, 'call', callee, l.constant(undefined, at(node.callee)), args, node, node.callee);
  };
  return joinValues(l, span, (slot, done) => {
    for (const specifier of hasOthers ? specifiers : specifiers.slice(0, -1)) {
      l.branch('truthy', undefined, span, true, (isThis) => {
        if (!isThis) return;
        l.versions[slot] = load(specifier);
        l.jump(done, span);
      });
    }
    const reason = 'the folder has files that may not be plugins';
    return hasOthers ? l.emit({ kind: 'unknown', reason }, [], span) : load(specifiers.at(-1)!);
  });
}

function wrapsComponent(l: Lowering, { callee }: t.CallExpression): boolean {
  const { names, packages } = COMPONENT_WRAPPERS;
  return (
    names.includes(lastName(callee) ?? '') &&
    l.code.module.requests.some(({ specifier }) => packages.includes(specifier))
  );
}

export function lowerAnyCall(l: Lowering, node: t.CallExpression): Instruction {
  if (node.callee.type === 'V8IntrinsicIdentifier') return lowerIntrinsic(l, node, node.callee.name);
  const plugins = node.extra?.plugins as Plugins | undefined;
  if (plugins) return lowerPlugins(l, node, plugins);
  const result = lowerCall(l, node);
  if (!is(result, 'call') || result.inputs.length < 3 || !wrapsComponent(l, node)) return result;
  const op = { kind: 'unknown', reason: 'a library wraps this component', framework: 'wrapper' } as const;
  return l.emit(op, [result, result.inputs[2]], at(node));
}
