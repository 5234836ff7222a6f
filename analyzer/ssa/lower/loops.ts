// Loops.
import type * as t from '@babel/types';
import { Label, type LoopHead } from './builder.js';
import { lowerCondition, newOutcome } from './conditions.js';
import { lowerExpression } from './expressions.js';
import type { Instruction } from '../form.js';
import type { Lowering } from './lowering.js';
import { assumePresent } from './narrowing.js';
import { lowerPattern } from './patterns.js';
import { lowerDeclaration, lowerStatement } from './statements.js';
import { at, isMember, isNamed } from '../syntax.js';
import { inSharedScope, readName } from './variables.js';

function enterLoop(l: Lowering, node: t.Node, from: number): LoopHead {
  const slots: number[] = [];
  for (const { slot, writes } of l.locals) {
    if (l.versions[slot] && writes.some((offset) => offset >= from && offset < node.end!)) slots.push(slot);
  }
  return l.enterLoop(slots, at(node));
}

function lowerBody(l: Lowering, body: t.Node, labels: readonly string[], breakTo: Label): void {
  const continueTo = new Label();
  l.enclosing.push({ kind: 'target', labels, isPlain: true, breakTo, continueTo });
  lowerStatement(l, body);
  l.enclosing.pop();
  l.arrive(continueTo, at(body));
}

function lowerTest(l: Lowering, test: t.Node | null | undefined, done: Label): void {
  if (!test) return;
  const again = newOutcome();
  lowerCondition(l, test, again, newOutcome(done));
  l.bind(again.label, at(test));
}

function lowerRepetition(
  l: Lowering,
  node: t.ForStatement | t.WhileStatement | t.DoWhileStatement,
  labels: readonly string[],
): void {
  const done = new Label();
  const head = enterLoop(l, node, (node.type === 'ForStatement' && node.init?.end) || node.start!);
  if (node.type !== 'DoWhileStatement') lowerTest(l, node.test, done);
  lowerBody(l, node.body, labels, done);
  if (node.type === 'DoWhileStatement') lowerTest(l, node.test, done);
  if (node.type === 'ForStatement' && node.update) lowerExpression(l, node.update);
  l.leaveLoop(head, at(node));
  l.bind(done, at(node));
}

export function lowerLoop(
  l: Lowering,
  node: t.ForStatement | t.WhileStatement | t.DoWhileStatement,
  labels: readonly string[],
): void {
  if (node.type !== 'ForStatement') return lowerRepetition(l, node, labels);
  inSharedScope(l, node, () => {
    if (node.init?.type === 'VariableDeclaration') lowerDeclaration(l, node.init);
    else if (node.init) lowerExpression(l, node.init);
    lowerRepetition(l, node, labels);
  });
}

const onlyStatement = (node: t.Node): t.Node =>
  node.type === 'BlockStatement' && node.body.length === 1 ? onlyStatement(node.body[0]) : node;

/** `from.hasOwnProperty(key)` or `hasOwnProperty.call(from, key)`. */
function isOwnTest(test: t.Node, from: string, key: string): boolean {
  if (test.type !== 'CallExpression' || !isMember(test.callee)) return false;
  const { object, property } = test.callee;
  const [first, second] = test.arguments;
  if (isNamed(property, 'hasOwnProperty')) return isNamed(object, from) && !!first && isNamed(first, key);
  const method = isMember(object) ? object.property : object;
  return (
    isNamed(property, 'call') &&
    isNamed(method, 'hasOwnProperty') &&
    !!second &&
    isNamed(first, from) &&
    isNamed(second, key)
  );
}

/** The name `to` in `for (key in from) to[key] = from[key]`, with or without a test for own keys. */
function copyTarget({ right, body }: t.ForInStatement, key: t.Node): t.Identifier | undefined {
  if (right.type !== 'Identifier' || key.type !== 'Identifier') return undefined;
  let statement = onlyStatement(body);
  if (statement.type === 'IfStatement' && !statement.alternate && isOwnTest(statement.test, right.name, key.name)) {
    statement = onlyStatement(statement.consequent);
  }
  const copy = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
  if (copy?.type !== 'AssignmentExpression' || copy.operator !== '=') return undefined;
  const objectOf = (side: t.Node): t.Identifier | undefined =>
    isMember(side) && side.computed && isNamed(side.property, key.name) && side.object.type === 'Identifier'
      ? side.object
      : undefined;
  return objectOf(copy.right)?.name === right.name ? objectOf(copy.left) : undefined;
}

export function lowerForEach(l: Lowering, node: t.ForInStatement | t.ForOfStatement, labels: readonly string[]): void {
  const span = at(node.right);
  const { left } = node;
  const isOf = node.type === 'ForOfStatement';
  const target = left.type === 'VariableDeclaration' ? left.declarations[0].id : left;
  if (left.type === 'VariableDeclaration' && left.declarations[0].init) lowerDeclaration(l, left);
  const subject = lowerExpression(l, node.right, '', isOf ? 'plain' : 'probe');
  if (isOf && !node.await) l.check('iterate', subject, span);
  const next = (): Instruction =>
    l.emit(isOf ? { kind: 'iterate', awaits: node.await } : { kind: 'keys' }, [subject], span);
  const [done, broken] = [new Label(), new Label()];
  const head = enterLoop(l, node, node.start!);
  const items = next();
  l.branch('truthy', undefined, span, false, (enters) => enters || l.jump(done, span));
  // The filter stops the body from running while there are no items.
  const item = l.emit({ kind: 'filter', test: { kind: 'anything' }, holds: true }, [items], at(target));
  assumePresent(l, subject, span);
  inSharedScope(l, node, () => {
    lowerPattern(l, target, item, left.type === 'VariableDeclaration' && left.kind !== 'var' ? 'initialize' : 'assign');
    lowerBody(l, node.body, labels, isOf ? broken : done);
  });
  l.leaveLoop(head, span);
  if (broken.incoming.length > 0) {
    l.bind(broken, span);
    // Leaving early closes the iterator, which runs its code once more.
    next();
    l.jump(done, span);
  }
  l.bind(done, span);
  const copiedTo = isOf ? undefined : copyTarget(node, target);
  if (copiedTo) l.emit({ kind: 'copied' }, [readName(l, copiedTo.name, at(copiedTo)), subject], at(node));
}
