// Functions: their entry, parameters, bodies and returns.
import type * as t from '@babel/types';
import { initializeFields } from './calls.js';
import { lowerOutcomes } from './conditions.js';
import { leaveEnclosing } from './exceptions.js';
import { lowerExpression } from './expressions.js';
import { lowerFailed, noteFailure } from './failed-functions.js';
import { SsaFunction, type FunctionKind, type Instruction, type Span } from '../form.js';
import { Lowering } from './lowering.js';
import type { Operation } from '../operations.js';
import { lowerDefault, lowerPattern } from './patterns.js';
import { NEW_TARGET, THIS, type Scope } from '../scopes/scope.js';
import { hoistFunctions, lowerStatements } from './statements.js';
import { at, looksLikeTest } from '../syntax.js';
import { declareVariables, readName, setVariable, sharer } from './variables.js';

/** Callers narrow their arguments by the result of a function only if it is this small. */
const MAX_PREDICATE = { parameters: 3, characters: 800 };

const IMPLICIT = new Map<string, Operation>([
  [THIS, { kind: 'receiver' }],
  [NEW_TARGET, { kind: 'newTarget' }],
  ['arguments', { kind: 'arguments' }],
  ['module', { kind: 'moduleValue', name: 'module' }],
  ['exports', { kind: 'moduleValue', name: 'exports' }],
  ['require', { kind: 'moduleValue', name: 'require' }],
  ['define', { kind: 'moduleValue', name: 'define' }],
  ['__filename', { kind: 'moduleValue', name: 'path' }],
  ['__dirname', { kind: 'moduleValue', name: 'path' }],
]);

export function enterFunction(l: Lowering): void {
  const { code, scope } = l;
  const span = { start: code.start, end: code.start };
  declareVariables(l, scope, span);
  for (const variable of scope.variables.values()) {
    const op =
      variable.kind === 'self'
        ? ({ kind: 'self' } as const)
        : variable.kind === 'implicit'
          ? IMPLICIT.get(variable.name)
          : undefined;
    if (!op || (op.kind === 'receiver' && code.derived)) continue;
    const value = l.emit(op, [], span);
    value.present =
      op.kind === 'receiver'
        ? code.kind === 'constructor' || (!code.strict && code.kind !== 'module')
        : op.kind !== 'newTarget';
    setVariable(l, variable, value, span);
  }
}

/** Lowers a function that is nested in `outer`, once, and makes a closure of it. */
export function closureOf(
  outer: Lowering,
  scope: Scope,
  kind: FunctionKind,
  span: Span,
  lowerBody: (l: Lowering) => void,
): Instruction {
  let code = outer.file.lowered.get(scope);
  if (!code) {
    code = new SsaFunction(outer.code.module, outer.code, kind, span.start, span.end);
    code.strict = scope.frame.strict;
    code.introducedAt = outer.introducer?.start ?? span.start;
    outer.file.lowered.set(scope, code);
    code.module.functions.push(code);
    const l = new Lowering(code, scope, outer.file);
    if (kind === 'arrow') l.superKind = outer.superKind;
    lowerBody(l);
    finishFunction(l);
    outer.code.weight += code.weight;
  }
  return outer.emitPresent({ kind: 'closure', code }, [], span);
}

export function finishFunction(l: Lowering): void {
  const span = { start: Math.max(l.code.end - 1, 0), end: l.code.end };
  emitReturn(l, l.constant(undefined, span), span, true);
  l.code.weight += l.position;
}

function emitReturn(l: Lowering, value: Instruction, span: Span, implicit: boolean): void {
  leaveEnclosing(l, 0, () => {
    const versions = l.reported.map(
      (parameter) => l.versions.find((version) => version?.root === parameter) ?? parameter,
    );
    // A derived constructor gives what `super()` gave it, unless it returns another object.
    const self = l.code.derived ? l.frame.scope.variables.get(THIS)! : undefined;
    if (self) versions.push(self.dynamic ? readName(l, THIS, span) : (l.versions[self.slot] ?? value));
    l.terminate({ kind: 'return', implicit }, [value, ...versions], span);
  });
}

export function lowerReturn(l: Lowering, argument: t.Node | null | undefined, span: Span): void {
  if (!argument) return emitReturn(l, l.constant(undefined, span), span, true);
  if (l.reported.length === 0 || !looksLikeTest(argument))
    return emitReturn(l, lowerExpression(l, argument), span, false);
  lowerOutcomes(l, argument, span, (value) => emitReturn(l, value, span, false));
}

function lowerParameters(l: Lowering, params: t.Function['params']): void {
  params.forEach((param, index) => {
    const rest = param.type === 'RestElement';
    const passed = l.emit(rest ? { kind: 'rest', from: index } : { kind: 'parameter', index }, [], at(param));
    passed.present = rest;
    const target = rest ? param.argument : param.type === 'AssignmentPattern' ? param.left : param;
    const { value, fallback } =
      param.type === 'AssignmentPattern' ? lowerDefault(l, param, passed) : { value: passed, fallback: undefined };
    lowerPattern(l, target, value, 'initialize');
    const name = target.type === 'Identifier' ? target.name : undefined;
    l.code.parameters.push({ start: param.start!, end: param.end!, name, passed, value, defaultValue: fallback, rest });
  });
}

export function lowerFunctionBody(l: Lowering, node: t.Function): void {
  const { code } = l;
  const { body } = node;
  code.isAsync = !!node.async;
  code.isGenerator = !!node.generator;
  enterFunction(l);
  const share = sharer(l, l.scope);
  share(body.start!, at(node));
  if (code.kind === 'constructor' && !code.derived) initializeFields(l, readName(l, THIS, at(node)), node);
  lowerParameters(l, node.params);
  const isSmall = node.params.length <= MAX_PREDICATE.parameters && body.end! - body.start! <= MAX_PREDICATE.characters;
  if (isSmall && !code.isAsync && !code.isGenerator && code.kind !== 'constructor')
    l.reported = code.parameters.filter(({ rest }) => !rest).map(({ passed }) => passed);
  if (code.isGenerator) l.emit({ kind: 'start' }, [], at(node));
  if (body.type !== 'BlockStatement') {
    share(Infinity, at(body));
    return lowerReturn(l, body, at(body));
  }
  hoistFunctions(l, body.body);
  lowerStatements(l, body.body, share);
}

function kindOf(node: t.Function): FunctionKind {
  if (node.type === 'ArrowFunctionExpression') return 'arrow';
  if (node.type === 'FunctionExpression' || node.type === 'FunctionDeclaration') return 'function';
  return node.kind === 'get' ? 'getter' : node.kind === 'set' ? 'setter' : 'method';
}

export function lowerClosure(outer: Lowering, node: t.Function, hint: string): Instruction {
  const scope = outer.file.scopes.of.get(node)!;
  if (scope.frame.failure) return lowerFailed(outer, node, scope, scope.frame.failure);
  try {
    return closureOf(outer, scope, kindOf(node), at(node), (l) => {
      l.code.name = ('id' in node && node.id?.name) || hint;
      if (node.type === 'ClassMethod' || node.type === 'ClassPrivateMethod')
        l.superKind = node.static ? 'static' : 'instance';
      lowerFunctionBody(l, node);
    });
  } catch (error) {
    return noteFailure(outer, node, error);
  }
}
