// Parses a stated condition, and makes sure that it can be evaluated at any time without changing the program.
import type * as Babel from '@babel/parser';
import type * as t from '@babel/types';
import { load } from '../../project/load.js';
import { syntaxCauseOf } from '../../project/source/parse.js';
import type { SsaFunction } from '../../ssa/form.js';
import { declares, hasPrivateName, isInScope, parameterIndex } from './names.js';
import { callsBack, isPureFunction, isPureMethod } from './purity.js';
import type { Tag } from './tags.js';

export interface StatedCondition {
  readonly tag: Tag;
  readonly expression: t.Node;
  /** On one line, and without comments. */
  readonly code: string;
  /** The free names, `this` and private names among them. */
  readonly names: ReadonlySet<string>;
}

/** Its message says what is wrong with a condition: "does not parse". */
export class InvalidCondition extends Error {}

function parse(text: string): Pick<StatedCondition, 'expression' | 'code'> {
  const { parseExpression } = load('@babel/parser') as typeof Babel;
  if (text.trim() === '') throw new InvalidCondition('is empty');
  try {
    const expression = parseExpression(text, { sourceType: 'module', errorRecovery: true });
    const error = expression.errors?.find(({ reasonCode }) => reasonCode !== 'InvalidPrivateFieldResolution');
    if (error) throw error;
    const comments = (expression as { comments?: t.Comment[] }).comments ?? [];
    const code = comments.reduceRight((rest, { start, end }) => `${rest.slice(0, start)} ${rest.slice(end)}`, text);
    return { expression, code: code.replace(/\s*[\n\r\u2028\u2029]\s*/g, ' ').trim() };
  } catch (error) {
    const isTrailing = (error as { reasonCode?: string }).reasonCode === 'ParseExpressionExpectsEOF';
    const cause = isTrailing ? 'more text follows the expression' : syntaxCauseOf(error);
    throw new InvalidCondition(`does not parse: ${cause}`);
  }
}

function isPureCall(
  { callee, arguments: [first] }: t.CallExpression | t.OptionalCallExpression,
  owner: SsaFunction,
): boolean {
  const isPureName = (node: t.Node): boolean =>
    node.type === 'Identifier' && parameterIndex(owner, node.name) < 0 && isPureFunction(owner.module, node.name);
  const methodOf = (node: t.Node): string =>
    'property' in node && 'computed' in node && !node.computed && node.property.type === 'Identifier'
      ? node.property.name
      : '';
  if (!isPureMethod(owner.module, methodOf(callee))) return isPureName(callee);
  if (!first || !callsBack(methodOf(callee))) return true;
  return first.type === 'ArrowFunctionExpression' || isPureName(first) || isPureMethod(owner.module, methodOf(first));
}

/** The parts of a pure expression that are evaluated. Undefined for any other. */
function partsOf(node: t.Node, owner: SsaFunction): (t.Node | null)[] | undefined {
  switch (node.type) {
    case 'TemplateLiteral':
      return node.expressions;
    case 'ArrayExpression':
      return node.elements;
    case 'SpreadElement':
      return [node.argument];
    case 'UnaryExpression':
      return node.operator === 'delete' ? undefined : [node.argument];
    case 'BinaryExpression':
    case 'LogicalExpression':
      return [node.left, node.right];
    case 'ConditionalExpression':
      return [node.test, node.consequent, node.alternate];
    case 'MemberExpression':
    case 'OptionalMemberExpression':
      return node.computed || node.property.type === 'PrivateName' ? [node.object, node.property] : [node.object];
    case 'CallExpression':
    case 'OptionalCallExpression':
      return isPureCall(node, owner) ? [node.callee, ...node.arguments] : undefined;
    default:
      return node.type.endsWith('Literal') ? [] : undefined;
  }
}

function freeNames(node: t.Node, tag: Tag): string[] {
  if (node.type === 'Identifier') return [node.name];
  if (node.type === 'ThisExpression') return ['this'];
  if (node.type === 'PrivateName') return [`#${node.id.name}`];
  if (node.type === 'ArrowFunctionExpression' && !node.async && node.params.every((it) => it.type === 'Identifier')) {
    const bound = node.params.flatMap((parameter) => freeNames(parameter, tag));
    return freeNames(node.body, tag).filter((name) => !bound.includes(name));
  }
  const parts = partsOf(node, tag.owners[0]);
  if (parts) return parts.flatMap((part) => (part ? freeNames(part, tag) : []));
  const culprit = tag.text.slice(node.start!, node.end!).replace(/\s+/g, ' ');
  throw new InvalidCondition(`is not pure: ${culprit} may have an effect`);
}

/** Why a name means nothing where the condition is checked, if it does not. */
function objectionTo(name: string, { kind, owners }: Tag, isGlobal: (name: string) => boolean): string | undefined {
  const [owner] = owners;
  if (name === 'this') return kind === 'pre' && owner.kind === 'constructor' ? 'is not set up yet' : undefined;
  if (name[0] === '#') return hasPrivateName(owner, name) ? undefined : 'the class does not have';
  if (kind === 'post' && name === 'result') return undefined;
  if (kind !== 'invariant' && parameterIndex(owner, name) >= 0) return undefined;
  if (owners.some((code) => declares(code, name))) return 'is a local variable';
  return name === 'undefined' || isInScope(owner, name) || isGlobal(name) ? undefined : 'nothing declares';
}

export function parseCondition(tag: Tag, isGlobal: (name: string) => boolean): StatedCondition {
  if (tag.owners.length === 0)
    throw new InvalidCondition(`does not stand before a ${tag.kind === 'invariant' ? 'class' : 'function'}`);
  const { expression, code } = parse(tag.text);
  const names = new Set(freeNames(expression, tag));
  for (const name of names) {
    const objection = objectionTo(name, tag, isGlobal);
    if (objection) throw new InvalidCondition(`uses ${name}, which ${objection}`);
  }
  return { tag, expression, code, names };
}
