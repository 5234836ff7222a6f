// Knows assertions and their helpers by their syntax.
import type * as T from '@babel/types';
import type { Bindings } from '../rewrite/bindings.js';
import { contains, types } from '../rewrite/syntax.js';

const ASSERT_MODULE = /^(?:node:)?assert(?:\/strict)?$/;

/** Whether a call does nothing at all when its first argument is truthy. */
export function isAssertion(callee: T.Node, bindings: Bindings): boolean {
  if (types.matchesPattern(callee, 'console.assert')) return !bindings.isDeclared('console');
  const isOk =
    callee.type === 'MemberExpression' && !callee.computed && types.isIdentifier(callee.property, { name: 'ok' });
  const name = isOk ? callee.object : callee;
  if (name.type !== 'Identifier') return false;
  const helper = bindings.constantOf(name.name);
  return types.isFunction(helper) ? !isOk && testsFirstArgument(helper) : isAssertModule(name.name, bindings);
}

/** A function that only tests and throws. Its tests are what its calls are for, so the calls go and it stays. */
export function isAssertionHelper(node: T.Node): boolean {
  if (!types.isFunction(node) || node.params.length === 0 || node.body.type !== 'BlockStatement') return false;
  const onlyLeaves = (statement: T.Statement): boolean => {
    if (statement.type === 'BlockStatement') return statement.body.every(onlyLeaves);
    if (statement.type === 'IfStatement') return !statement.alternate && onlyLeaves(statement.consequent);
    return statement.type === 'ThrowStatement' || (statement.type === 'ReturnStatement' && !statement.argument);
  };
  return (onlyLeaves(node.body) && contains(node.body, types.isThrowStatement)) || testsFirstArgument(node);
}

/** `function (condition) { if (!condition) … }` */
function testsFirstArgument(node: T.Node): boolean {
  if (!types.isFunction(node) || node.async || node.body.type !== 'BlockStatement') return false;
  const [condition] = node.params;
  const [only, ...others] = node.body.body;
  if (others.length > 0 || only?.type !== 'IfStatement' || only.alternate) return false;
  return (
    condition?.type === 'Identifier' &&
    node.params.every((param) => types.isIdentifier(param)) &&
    types.isUnaryExpression(only.test, { operator: '!' }) &&
    types.isIdentifier(only.test.argument, { name: condition.name })
  );
}

function isAssertModule(name: string, bindings: Bindings): boolean {
  const [only, ...others] = bindings.declarationsOf(name);
  if (!only || others.length > 0 || bindings.isAssigned(name)) return false;
  const { node, parent } = only;
  if (parent?.node.type === 'ImportDeclaration') {
    return node.type === 'ImportDefaultSpecifier' && ASSERT_MODULE.test(parent.node.source.value);
  }
  if (node.type !== 'VariableDeclarator' || node.id.type !== 'Identifier' || node.init?.type !== 'CallExpression')
    return false;
  const [specifier] = node.init.arguments;
  return (
    types.isIdentifier(node.init.callee, { name: 'require' }) &&
    specifier?.type === 'StringLiteral' &&
    ASSERT_MODULE.test(specifier.value)
  );
}
