// Takes the decided tests out of statements.
import type * as T from '@babel/types';
import type { Range } from '../../analyzer/project/model.js';
import { endOf, type Path, rangeOf, skipTrivia, startOf, types } from '../rewrite/syntax.js';
import { isAssertion } from './assertions.js';
import type { Patch } from './draft.js';
import { childAt, survivorOf } from './expressions.js';
import type { Pruner } from './pruner.js';
import { hoistedNames } from './scopes.js';

const EMPTY_BLOCK = /^\{\s*\}$/;

/** What is left of a statement: some new lines, and then perhaps one of its branches. */
export interface Remains {
  lines: string[];
  branch?: Path;
}

/** Undefined if the statement keeps its shape. */
export function reduceStatement(pruner: Pruner, path: Path): Remains | undefined {
  const { node } = path;
  if (node.type === 'ExpressionStatement') return reduceExpressionStatement(pruner, path, node.expression);
  if (node.type !== 'IfStatement' && node.type !== 'WhileStatement') return undefined;
  const truth = pruner.proofs.truthOf(node.test);
  const effects = truth === undefined ? undefined : pruner.proofs.effectsOf(node.test);
  if (!effects || (node.type === 'WhileStatement' && truth)) return undefined;

  const whenTrue = childAt(path, node.type === 'IfStatement' ? 'consequent' : 'body');
  const whenFalse = node.type === 'IfStatement' && node.alternate ? childAt(path, 'alternate') : undefined;
  const [branch, dead] = truth ? [whenTrue, whenFalse] : [whenFalse, whenTrue];
  if (branch?.node.type === 'FunctionDeclaration') return undefined;
  pruner.noteRemoval(rangeOf(node), [...effects, whenTrue.node, ...(whenFalse ? [whenFalse.node] : [])].map(rangeOf));
  const lines = effects.map((effect) =>
    asStatement(pruner, pruner.textOf({ node: effect, key: 'expression', parent: path })),
  );
  return { lines: [...lines, ...declarationsFor(pruner, dead ? [dead] : [])], branch };
}

/** The `var` statement that keeps declared what deleted code declared. */
export function declarationsFor(pruner: Pruner, dead: readonly Path[]): string[] {
  const names = new Set(dead.flatMap(hoistedNames));
  return names.size > 0 ? [`var ${[...names].join(', ')}${pruner.terminator}`] : [];
}

/** A statement goes altogether if it is an assertion that holds, or a fallback such as `x = x || 0` that never applies. */
function reduceExpressionStatement(pruner: Pruner, path: Path, expression: T.Expression): Remains | undefined {
  if (!doesNothing(pruner, childAt(path, 'expression'), expression)) return undefined;
  pruner.noteRemoval(rangeOf(path.node), []);
  return { lines: [] };
}

function doesNothing(pruner: Pruner, path: Path, node: T.Expression): boolean {
  const { proofs } = pruner;
  if (node.type === 'CallExpression') {
    const [condition, ...rest] = node.arguments;
    if (!condition) return false;
    const holds = proofs.truthOf(condition) === true && isAssertion(node.callee, proofs.bindings);
    if (!holds && !(proofs.isPassingAssertion(node) && proofs.isPure(node.callee))) return false;
    return proofs.isPure(condition) && rest.every((argument) => proofs.effectsOf(argument, false)?.length === 0);
  }
  if (node.type === 'AssignmentExpression') {
    const { operator, left } = node;
    if (operator === '??=') return proofs.isNullish(left) === false && proofs.isPure(left);
    if (operator === '||=' || operator === '&&=')
      return proofs.truthOf(left) === (operator === '||=') && proofs.isPure(left);
    const value = survivorOf(pruner, childAt(path, 'right'), false).node;
    const isSelf = left.type === 'Identifier' && types.isIdentifier(value, { name: left.name });
    return operator === '=' && value !== node.right && isSelf && proofs.isPure(left) && proofs.isPure(value);
  }
  const survivor = survivorOf(pruner, path, false).node;
  const isDecided = proofs.truthOf(survivor) !== undefined || proofs.isNullish(survivor) !== undefined;
  return survivor !== node && isDecided && proofs.isPure(survivor);
}

/** Code that would be read as a block, a declaration or a directive gets parentheses. */
export function safeAtStatementStart(code: string): string {
  return /^(?:[{'"]|(?:function|class|let\s*\[|async\s+function)(?![\w$]))/.test(code) ? `(${code})` : code;
}

function asStatement(pruner: Pruner, code: string): string {
  return safeAtStatementStart(code) + pruner.terminator;
}

/** The patch for a statement that is the body of another, where exactly one statement must stand. */
export function patchBody(pruner: Pruner, path: Path, { lines, branch }: Remains): Patch {
  const { draft } = pruner;
  const range = rangeOf(path.node);
  const indent = draft.indentAt(range[0]);
  const code = branch && draft.reindent(pruner.textOf(branch), draft.indentAt(startOf(branch.node)), indent);
  if (lines.length === 0 && code !== undefined) return { range, text: code };
  const parts = [...lines.map((line) => line.replace(/;?$/, ';')), ...(code === undefined ? [] : [code])];
  if (parts.length === 0) return { range, text: '{}' };
  const inner = draft.lineEnd + indent + (indent.includes('\t') ? '\t' : '  ');
  const body = parts.map((part) => inner + draft.reindent(part, indent, inner.slice(draft.lineEnd.length)));
  return { range, text: `{${body.join('')}${draft.lineEnd}${indent}}` };
}

/** Whether the new text of an `if` has nothing left to do. */
export function isHollow({ proofs, draft }: Pruner, node: T.Node, text: string): boolean {
  if (node.type !== 'IfStatement' || proofs.effectsOf(node.test, false)?.length !== 0) return false;
  const head = draft.text.slice(startOf(node), startOf(node.consequent));
  return !head.includes('/') && text.startsWith(head) && EMPTY_BLOCK.test(text.slice(head.length));
}

/** Mends the patches of an `if` whose branches have changed. */
export function mendIf(pruner: Pruner, { consequent, alternate }: T.IfStatement, patches: Patch[]): Patch[] {
  if (!alternate) return patches;
  const { draft } = pruner;
  const isWithin = ({ range }: Patch, [start, end]: Range): boolean => start <= range[0] && range[1] <= end;
  const elseToken = skipTrivia(draft.text, endOf(consequent));
  return patches.map((patch) => {
    if (EMPTY_BLOCK.test(patch.text) && isWithin(patch, rangeOf(alternate)) && patch.range[0] === startOf(alternate)) {
      draft.displaceComments([endOf(consequent), startOf(alternate)], []);
      return { range: [endOf(consequent), endOf(alternate)], text: '' };
    }
    // An inner `if` that has lost its `else` would take this one's.
    const mayCapture = patch.range[1] <= elseToken && isWithin(patch, rangeOf(consequent)) && /\bif\b/.test(patch.text);
    return mayCapture && consequent.type !== 'BlockStatement' ? { ...patch, text: `{ ${patch.text} }` } : patch;
  });
}
