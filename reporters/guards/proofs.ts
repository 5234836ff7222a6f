// What the analysis lets the rewriter conclude about the expressions of one file.
import type * as T from '@babel/types';
import type { Assertion, Guard, Site } from '../../analyzer/verdicts/model.js';
import type { Bindings } from '../rewrite/bindings.js';
import { rangeOf, types } from '../rewrite/syntax.js';
import { type Hooks, keyName } from './hooks.js';
import { isSwitch } from './switches.js';

/** The parts of an expression that must still run once its value is not needed. Undefined if it cannot be taken apart. */
type Effects = T.Node[] | undefined;

export class Proofs {
  private readonly outcomes = new Map<string, boolean>();
  private readonly mayFail = new Set<string>();
  private readonly truths = new Map<T.Node, boolean | undefined>();
  private readonly helpersInHand = new Set<T.Node>();

  constructor(
    guards: readonly (Guard | Assertion)[],
    sites: readonly Site[],
    readonly bindings: Bindings,
    private readonly hooks: Hooks,
  ) {
    for (const { test, range, outcome, removable } of guards)
      if (removable) this.outcomes.set(`${test} ${range}`, outcome);
    for (const { range, verdict } of sites)
      if (verdict !== 'safe' && verdict !== 'dead') this.mayFail.add(String(range));
  }

  /** The truth of a compound test is worked out from its operands, so that no switch among them decides it. */
  truthOf(node: T.Node): boolean | undefined {
    if (!this.truths.has(node)) this.truths.set(node, this.deriveTruth(node));
    return this.truths.get(node);
  }

  isNullish(node: T.Node): boolean | undefined {
    return this.outcomeOf('nullish', node);
  }

  isPassingAssertion(call: T.CallExpression): boolean {
    return this.outcomes.has(`assertion ${rangeOf(call)}`) && !isSwitch(call.arguments[0], this.bindings);
  }

  defaultNeverApplies(value: T.Node): boolean {
    return this.outcomes.get(`nullish ${rangeOf(value)}`) === false;
  }

  /** Whether an expression can go without a trace. */
  isPure(node: T.Node): boolean {
    return this.effectsOf(node)?.length === 0;
  }

  /** `isKnown` says that the analysis knows what the expression gives, so no getter of outside code has a part in it. */
  effectsOf(node: T.Node, isKnown = true): Effects {
    const all = (...parts: T.Node[]): Effects => joined(parts.map((part) => this.effectsOf(part, isKnown)));
    const canFail = (operand: T.Node): boolean => this.mayFail.has(String(rangeOf(operand)));
    switch (node.type) {
      case 'Identifier':
        return canFail(node) || this.bindings.isDynamic || !(isKnown || this.isPlainName(node.name)) ? undefined : [];
      case 'ThisExpression':
        return canFail(node) ? undefined : [];
      case 'MemberExpression':
      case 'OptionalMemberExpression': {
        const name = keyName(node.property, node.computed);
        if (!isKnown || canFail(node.object) || canFail(node.property) || this.hooks.mayRunOnRead(name))
          return undefined;
        // A computed key may be an object, whose conversion runs code.
        return name === undefined ? undefined : all(node.object);
      }
      case 'UnaryExpression':
        if (node.operator === 'delete') return [node];
        if (node.operator === '!') return this.effectsOfTest(node.argument);
        return /typeof|void/.test(node.operator) || types.isLiteral(node.argument) ? all(node.argument) : undefined;
      case 'BinaryExpression':
        return this.runsNoCode(node) && !canFail(node.right) ? all(node.left, node.right) : undefined;
      case 'LogicalExpression':
        return this.effectsOfLogical(node);
      case 'SequenceExpression':
        return joined(node.expressions.map((part) => this.effectsOf(part, false)));
      case 'CallExpression': {
        const effects = this.isPurePredicate(node.callee) && !canFail(node.callee) && all(...node.arguments);
        // A call such as `isValid(x);` would make no sense on its own.
        return effects || (isNamedAsQuestion(node.callee) ? undefined : [node]);
      }
      case 'NewExpression':
      case 'AssignmentExpression':
      case 'UpdateExpression':
      case 'AwaitExpression':
      case 'YieldExpression':
        return [node];
      case 'TemplateLiteral':
        return node.expressions.length === 0 ? [] : undefined;
      default:
        return types.isLiteral(node) ? [] : undefined;
    }
  }

  private effectsOfTest(test: T.Node): Effects {
    return this.effectsOf(test, this.truthOf(test) !== undefined);
  }

  private effectsOfLogical({ operator, left, right }: T.LogicalExpression): Effects {
    if (operator === '??') return undefined;
    const truth = this.truthOf(left);
    if (truth === (operator === '||')) return this.effectsOfTest(left);
    const after = this.effectsOfTest(right);
    return truth === undefined && after?.length !== 0 ? undefined : joined([this.effectsOfTest(left), after]);
  }

  private deriveTruth(node: T.Node): boolean | undefined {
    if (node.type === 'UnaryExpression' && node.operator === '!') {
      const truth = this.truthOf(node.argument);
      return truth === undefined ? undefined : !truth;
    }
    if (node.type !== 'LogicalExpression' || node.operator === '??') return this.outcomeOf('truthy', node);
    const deciding = node.operator === '||';
    const [left, right] = [this.truthOf(node.left), this.truthOf(node.right)];
    if (left === deciding) return deciding;
    if (left === undefined && isSwitch(node.left, this.bindings)) return undefined;
    return right === deciding || left !== undefined ? right : undefined;
  }

  private outcomeOf(test: Guard['test'], node: T.Node): boolean | undefined {
    const outcome = this.outcomes.get(`${test} ${rangeOf(node)}`);
    return outcome === undefined || isSwitch(node, this.bindings) ? undefined : outcome;
  }

  private isPlainName(name: string): boolean {
    return name === 'undefined' || this.bindings.isDeclared(name);
  }

  /** The other operators convert their operands, which can call `valueOf`. */
  private runsNoCode({ operator, left, right }: T.BinaryExpression): boolean {
    if (operator === '===' || operator === '!==') return true;
    if (operator === 'instanceof') return !this.hooks.hasInstanceHook && !this.hooks.hasProxy;
    if (operator === 'in') return !this.hooks.hasProxy && types.isLiteral(left);
    return (
      (operator === '==' || operator === '!=') && (isNothing(left) || isNothing(right) || [left, right].every(isText))
    );
  }

  /** `Array.isArray`, also under a name of its own or with a fallback for old engines. */
  private isArrayTest(callee: T.Node): boolean {
    const value = callee.type === 'Identifier' ? this.bindings.constantOf(callee.name) : callee;
    return types.matchesPattern(
      types.isLogicalExpression(value, { operator: '||' }) ? value.left : value,
      'Array.isArray',
    );
  }

  /** `Array.isArray`, or a helper such as `const isText = (value) => typeof value === 'string'`. */
  private isPurePredicate(callee: T.Node): boolean {
    if (this.isArrayTest(callee)) return !this.bindings.isDeclared('Array') && !this.hooks.replacesIsArray;
    const helper = callee.type === 'Identifier' ? this.bindings.constantOf(callee.name) : undefined;
    if (!types.isFunction(helper) || helper.async || !helper.params.every((param) => types.isIdentifier(param)))
      return false;
    const { body } = helper;
    const [only, ...others] = body.type === 'BlockStatement' ? body.body : [types.returnStatement(body)];
    const result = others.length === 0 && only?.type === 'ReturnStatement' ? only.argument : undefined;
    if (!result || this.helpersInHand.has(helper)) return false;
    this.helpersInHand.add(helper);
    const isPure = this.effectsOf(result, false)?.length === 0;
    this.helpersInHand.delete(helper);
    return isPure;
  }
}

function joined(parts: Effects[]): Effects {
  return parts.includes(undefined) ? undefined : (parts as T.Node[][]).flat();
}

function isNothing(node: T.Node): boolean {
  return (
    node.type === 'NullLiteral' ||
    types.isIdentifier(node, { name: 'undefined' }) ||
    types.isUnaryExpression(node, { operator: 'void' })
  );
}

function isNamedAsQuestion(callee: T.Node): boolean {
  const name = callee.type === 'MemberExpression' ? keyName(callee.property, callee.computed) : keyName(callee, false);
  return /^_*(?:is|has)(?![a-z])/.test(name ?? '');
}

function isText(node: T.Node): boolean {
  return node.type === 'StringLiteral' || types.isUnaryExpression(node, { operator: 'typeof' });
}
