// Statements: the dispatch, blocks, declarations, `if` and `switch`.
import type * as t from '@babel/types';
import { lowerAssertion, mayAssert } from './assertions.js';
import { Label } from './builder.js';
import { lowerClass } from './classes.js';
import { branchOn, lowerCondition, newOutcome } from './conditions.js';
import { leaveEnclosing, lowerTry } from './exceptions.js';
import { lowerExpression } from './expressions.js';
import type { Instruction, Span } from '../form.js';
import { lowerClosure, lowerReturn } from './functions.js';
import { lowerForEach, lowerLoop } from './loops.js';
import type { Lowering } from './lowering.js';
import { lowerPattern } from './patterns.js';
import { DEFAULT_EXPORT } from '../scopes/scope.js';
import { at, declarationIn, nameOfTarget, spanOf } from '../syntax.js';
import { initializeName, inScope, inSharedScope, mention, readName, setVariable, sharer } from './variables.js';

function defineFunction(l: Lowering, node: t.FunctionDeclaration): void {
  const closure = lowerClosure(l, node, 'default');
  if (node.id) lowerPattern(l, node.id, closure, 'initialize');
  else initializeName(l, DEFAULT_EXPORT, closure, at(node));
}

export function hoistFunctions(l: Lowering, statements: readonly t.Node[]): void {
  for (const statement of statements) {
    const node = declarationIn(statement);
    l.introducer = statement;
    if (node.type === 'FunctionDeclaration') defineFunction(l, node);
  }
}

export function lowerStatements(
  l: Lowering,
  statements: readonly t.Node[],
  share?: (offset: number, span: Span) => void,
): void {
  for (const statement of statements) {
    share?.(statement.end!, at(statement));
    lowerStatement(l, statement);
  }
}

export function lowerBlock(l: Lowering, node: t.BlockStatement | t.StaticBlock): void {
  inScope(l, node, (scope) => {
    hoistFunctions(l, node.body);
    lowerStatements(l, node.body, scope.variables.size > 0 ? sharer(l, scope) : undefined);
  });
}

export function lowerDeclaration(l: Lowering, node: t.VariableDeclaration): void {
  for (const declarator of node.declarations) {
    const { id, init } = declarator;
    if (declarator !== node.declarations[0]) l.introducer = declarator;
    if (init) {
      const value = lowerExpression(l, init, nameOfTarget(id));
      if (node.kind.endsWith('using'))
        l.emit({ kind: 'unknown', reason: 'disposal by using is not followed' }, [value], at(node));
      lowerPattern(l, id, value, node.kind === 'var' ? 'assign' : 'initialize', init);
    } else if (node.kind !== 'var') {
      lowerPattern(l, id, l.emit({ kind: 'unset' }, [], at(id)), 'initialize');
    } else if (id.type === 'Identifier') {
      mention(l, id, id.name, l.emit({ kind: 'unset' }, [], at(id)), true);
    }
  }
}

/** Sloppy code may have a function declaration as a branch, where nothing has hoisted it. */
function lowerBranch(l: Lowering, node: t.Statement): void {
  if (node.type === 'FunctionDeclaration') defineFunction(l, node);
  lowerStatement(l, node);
}

function lowerIf(l: Lowering, node: t.IfStatement): void {
  const [yes, no] = [newOutcome(), newOutcome()];
  const done = node.alternate ? new Label() : no.label;
  lowerCondition(l, node.test, yes, no);
  l.bind(yes.label, at(node));
  lowerBranch(l, node.consequent);
  if (node.alternate) {
    l.jump(done, at(node));
    l.bind(no.label, at(node));
    lowerBranch(l, node.alternate);
  }
  l.arrive(done, at(node));
}

function lowerSwitch(l: Lowering, node: t.SwitchStatement, labels: readonly string[]): void {
  const span = at(node);
  const discriminant = lowerExpression(l, node.discriminant, '', 'probe');
  const slot = l.borrowSlot();
  const done = new Label();
  const bodies = node.cases.map(() => new Label());
  l.versions[slot] = discriminant;
  inSharedScope(l, node, () => {
    hoistFunctions(
      l,
      node.cases.flatMap(({ consequent }) => consequent),
    );
    const cases: Instruction[] = [];
    node.cases.forEach(({ test }, index) => {
      if (!test) return;
      const value = lowerExpression(l, test);
      cases.push(value);
      const matches = l.emitPresent(
        { kind: 'binary', operator: '===', operands: [], step: false },
        [l.versions[slot] ?? discriminant, value],
        at(test),
      );
      branchOn(l, matches, 'truthy', at(test), true, (holds) => holds && l.jump(bodies[index], span));
    });
    const fallback = node.cases.findIndex(({ test }) => !test);
    if (fallback < 0)
      l.code.switches.push({
        ...spanOf(node.discriminant),
        discriminant,
        unmatched: l.versions[slot] ?? discriminant,
        cases,
      });
    l.jump(bodies[fallback] ?? done, span);
    l.enclosing.push({ kind: 'target', labels, isPlain: true, breakTo: done, continueTo: undefined });
    node.cases.forEach((clause, index) => {
      l.arrive(bodies[index], at(clause));
      lowerStatements(l, clause.consequent);
    });
    l.enclosing.pop();
  });
  l.arrive(done, span);
  l.releaseSlot(slot);
}

function lowerLabelled(l: Lowering, node: t.LabeledStatement, outer: readonly string[]): void {
  const labels = [...outer, node.label.name];
  const done = new Label();
  l.enclosing.push({ kind: 'target', labels, isPlain: false, breakTo: done, continueTo: undefined });
  lowerStatement(l, node.body, labels);
  l.enclosing.pop();
  l.arrive(done, at(node));
}

function lowerJump(l: Lowering, node: t.BreakStatement | t.ContinueStatement): void {
  const continues = node.type === 'ContinueStatement';
  const depth = l.enclosing.findLastIndex(
    (item) =>
      item.kind === 'target' &&
      (!continues || item.continueTo) &&
      (node.label ? item.labels.includes(node.label.name) : item.isPlain),
  );
  const target = l.enclosing[depth];
  if (target?.kind === 'target')
    leaveEnclosing(l, depth, () => l.jump(continues ? target.continueTo! : target.breakTo, at(node)));
}

function lowerWith(l: Lowering, node: t.WithStatement): void {
  const reason = 'with makes any name a possible property';
  l.code.module.losses.push({ ...spanOf(node.object), reason });
  l.emit({ kind: 'unknown', reason }, [lowerExpression(l, node.object)], at(node.object));
  inSharedScope(l, node, () => lowerStatement(l, node.body));
}

function lowerDefaultExport(l: Lowering, { declaration }: t.ExportDefaultDeclaration): void {
  if (declaration.type === 'FunctionDeclaration' || declaration.type === 'ClassDeclaration')
    lowerDeclared(l, declaration);
  else initializeName(l, DEFAULT_EXPORT, lowerExpression(l, declaration, 'default'), at(declaration));
}

function lowerDeclared(l: Lowering, node: t.Node | null | undefined): void {
  if (node?.type === 'VariableDeclaration') return lowerDeclaration(l, node);
  if (node?.type === 'ClassDeclaration') {
    const value = lowerClass(l, node, 'default');
    return node.id ? lowerPattern(l, node.id, value, 'initialize') : initializeName(l, DEFAULT_EXPORT, value, at(node));
  }
  const outer = node?.type === 'FunctionDeclaration' ? l.file.scopes.blockFunctions.get(node) : undefined;
  if (outer) setVariable(l, outer, readName(l, outer.name, at(node!)), at(node!));
}

export function lowerStatement(l: Lowering, node: t.Node, labels: readonly string[] = []): void {
  l.introducer = node;
  switch (node.type) {
    case 'ExpressionStatement':
      return mayAssert(node.expression) ? lowerAssertion(l, node.expression) : void lowerExpression(l, node.expression);
    case 'VariableDeclaration':
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
      return lowerDeclared(l, node);
    case 'IfStatement':
      return lowerIf(l, node);
    case 'ReturnStatement':
      return lowerReturn(l, node.argument, at(node));
    case 'BlockStatement':
      return lowerBlock(l, node);
    case 'ForStatement':
    case 'WhileStatement':
    case 'DoWhileStatement':
      return lowerLoop(l, node, labels);
    case 'ForInStatement':
    case 'ForOfStatement':
      return lowerForEach(l, node, labels);
    case 'BreakStatement':
    case 'ContinueStatement':
      return lowerJump(l, node);
    case 'ThrowStatement':
      return void l.terminate({ kind: 'throw' }, [lowerExpression(l, node.argument)], at(node));
    case 'SwitchStatement':
      return lowerSwitch(l, node, labels);
    case 'TryStatement':
      return lowerTry(l, node);
    case 'LabeledStatement':
      return lowerLabelled(l, node, labels);
    case 'WithStatement':
      return lowerWith(l, node);
    case 'ExportNamedDeclaration':
      return lowerDeclared(l, node.declaration);
    case 'ExportDefaultDeclaration':
      return lowerDefaultExport(l, node);
    default:
    // Imports are lowered with the module's head. The rest does nothing: `;`, `debugger`, Flow's declarations.
  }
}
