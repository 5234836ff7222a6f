// Rewrites a source file so that running it records what happens at each site, guard, parameter and result.
import { parse } from '@babel/parser';
import MagicString from 'magic-string';
import {
  childrenOf,
  isAnonymousFunction,
  isChainLink,
  outerRange,
  rootPath,
  tokenAfter,
  types as t,
} from '../../dist/reporters/rewrite/syntax.js';

export function parseProgram(text) {
  return parse(text, { sourceType: 'unambiguous', allowReturnOutsideFunction: true, attachComment: false });
}

const isNothing = (node) =>
  t.isNullLiteral(node) ||
  t.isIdentifier(node, { name: 'undefined' }) ||
  t.isUnaryExpression(node, { operator: 'void' });

function isTypeTest(node) {
  if (t.isCallExpression(node)) return t.matchesPattern(node.callee, 'Array.isArray');
  if (!t.isBinaryExpression(node)) return false;
  if (node.operator === 'instanceof' || node.operator === 'in') return true;
  return (
    /^[!=]==?$/.test(node.operator) &&
    [node.left, node.right].some((side) => isNothing(side) || t.isUnaryExpression(side, { operator: 'typeof' }))
  );
}

function isCondition({ key, parent: { node: parent } }) {
  return (
    (key === 'test' && !t.isSwitchCase(parent)) ||
    (t.isLogicalExpression(parent) && parent.operator !== '??') ||
    t.isUnaryExpression(parent, { operator: '!' })
  );
}

function patternKind(pattern) {
  return t.isObjectPattern(pattern) ? 'destructure' : t.isArrayPattern(pattern) ? 'iterate' : undefined;
}

/** The check that the language makes on a node, if any. */
export function siteKind({ key, parent: { node: parent, parent: grandparent } }) {
  switch (`${parent.type}.${key}`) {
    case 'MemberExpression.object':
      return 'property';
    case 'OptionalMemberExpression.object':
      return parent.optional ? undefined : 'property';
    case 'CallExpression.callee':
    case 'OptionalCallExpression.callee':
    case 'TaggedTemplateExpression.tag':
      return 'call';
    case 'NewExpression.callee':
      return 'construct';
    case 'ForOfStatement.right':
      return parent.await ? undefined : 'iterate';
    case 'SpreadElement.argument':
      return t.isObjectExpression(grandparent.node) ? undefined : 'iterate';
    case 'VariableDeclarator.init':
      return patternKind(parent.id);
    case 'AssignmentExpression.right':
      return patternKind(parent.left);
    case 'BinaryExpression.right':
      return parent.operator === 'in' || parent.operator === 'instanceof' ? parent.operator : undefined;
    default:
      return undefined;
  }
}

/** The sites whose operand is an expression, and the guards, are probed by a call round that expression. */
class Prober {
  constructor(file, text, probes) {
    Object.assign(this, { file, text, probes, code: new MagicString(text) });
  }

  add(node, fields) {
    return (
      this.probes.push({ file: this.file, range: [node.start, node.end], line: node.loc.start.line, ...fields }) - 1
    );
  }

  surround(node, before, after) {
    this.code.prependRight(node.start, before).appendLeft(node.end, after);
  }

  wrap(node, name, first) {
    this.surround(node, ` $probe.${name}(${first}, (`, '))');
  }

  /** `scope` describes the function round the node: its result's probe, and whether a `finally` can override a return. */
  visit(path, scope) {
    const { node, key, parent } = path;
    if (t.isFunction(node)) this.visitFunction(path, scope.inWith);
    else if (t.isTryStatement(node) && node.finalizer && scope.result !== undefined) this.visitFinally(path, scope);
    else
      for (const child of childrenOf(path))
        this.visit(child, { ...scope, inWith: scope.inWith || t.isWithStatement(node) });

    if (t.isReturnStatement(node) && scope.result !== undefined) this.probeReturn(node, scope);
    if (!t.isExpression(node)) return;
    const kind = siteKind(path);
    const continuesChain = isChainLink(node) && (key === 'object' || key === 'callee' || key === 'tag');
    if (continuesChain || t.isSuper(node) || t.isImport(node)) return;
    if (kind === 'call') return this.probeCallee(node, parent.node.optional, scope);
    if (kind) this.wrap(node, kind, this.add(node, { what: 'site', kind }));
    else this.probeGuard(path);
    if (key === 'callee') this.surround(node, '(', ')');
  }

  probeGuard(path) {
    const { node, key, parent } = path;
    const guard = (test) => this.add(node, { what: 'guard', test });
    if ((key === 'object' && parent.node.optional) || (key === 'left' && parent.node.operator === '??')) {
      this.wrap(node, 'nullish', guard('nullish'));
    } else if (key === 'right' && t.isAssignmentPattern(parent.node)) {
      if (!isAnonymousFunction(node)) this.surround(node, `($probe.fallback(${guard('nullish')}), `, ')');
    } else if (isTypeTest(node) || isCondition(path)) {
      this.wrap(node, 'truthy', guard('truthy'));
    }
  }

  probeCallee(node, optional, scope) {
    const isMethod = t.isMemberExpression(node);
    if (t.isIdentifier(node) && (node.name === 'eval' || scope.inWith)) return;
    if (isMethod && (t.isSuper(node.object) || t.isPrivateName(node.property))) return;
    const id = this.add(node, { what: 'site', kind: 'call' });
    if (optional) this.add(node, { what: 'guard', test: 'nullish' });
    if (!isMethod) {
      if (optional) this.wrap(node, 'nullish', id + 1);
      return this.wrap(node, optional ? 'optionalCall' : 'call', id);
    }
    const token = tokenAfter(this.text, node.object);
    if (node.computed) this.code.update(token, token + 1, ', (').update(node.end - 1, node.end, ')');
    else this.code.update(token, node.end, `, ${JSON.stringify(node.property.name)}`);
    this.surround(node, ` $probe.${optional ? 'optionalMethod' : 'method'}(${id}, `, ')');
  }

  probeReturn(node, { result, overridable }) {
    const [name, first] = overridable ? ['hold', '$pending'] : ['slot', result];
    if (node.argument) this.wrap(node.argument, name, first);
    else this.code.update(node.start, node.end, `return $probe.${name}(${first});`);
  }

  visitFinally(path, scope) {
    const { node } = path;
    for (const child of childrenOf(path)) this.visit(child, { ...scope, overridable: true });
    // Only a finalizer that runs to its end lets the result through.
    this.surround(node.finalizer, '{ const $held = $pending.bit; $pending.bit = 0; ', ' $pending.bit = $held; }');
    if (scope.overridable) return;
    this.surround(
      node,
      '{ const $pending = { bit: 0 }; try { ',
      ` } finally { $probe.release(${scope.result}, $pending); } }`,
    );
  }

  visitFunction(path, inWith) {
    const { node } = path;
    const slot = (index) => this.add(node, { what: 'slot', index });
    const hasResult = !node.async && !node.generator && node.kind !== 'constructor' && node.kind !== 'set';
    const result = hasResult ? slot('return') : undefined;
    // A function of the same name has taken a parameter's place by the time that the body starts.
    const hoisted = t.isBlockStatement(node.body)
      ? node.body.body.filter((it) => t.isFunctionDeclaration(it)).map(({ id }) => id.name)
      : [];
    const entry = node.params.map((param, index) => {
      const name = t.isAssignmentPattern(param) ? param.left : param;
      const isRepeated = node.params.slice(index + 1).some((later) => t.isIdentifier(later, { name: name.name }));
      return t.isIdentifier(name) && !isRepeated && !hoisted.includes(name.name)
        ? `$probe.slot(${slot(index)}, ${name.name});`
        : '';
    });
    for (const child of childrenOf(path)) this.visit(child, { inWith, result });

    const { body } = node;
    if (t.isBlockStatement(body)) {
      this.code.appendLeft(body.directives.at(-1)?.end ?? body.start + 1, `;${entry.join('')}`);
      if (hasResult) this.code.prependRight(body.end - 1, `;$probe.slot(${result});`);
    } else {
      if (hasResult) this.wrap(body, 'slot', result);
      const [start, end] = outerRange(this.text, body);
      this.surround({ start, end }, `{${entry.join('')} return (`, ')}');
    }
  }
}

/** Returns the rewritten text of `file`, and appends its probes to `probes`. */
export function addProbes(file, text, probes) {
  const prober = new Prober(file, text, probes);
  prober.visit(rootPath(parseProgram(text).program), {});
  return prober.code.toString();
}
