// Checks on names and operators.
import type * as T from '@babel/types';
import {
  contains,
  isAnonymousFunction,
  isOperandOf,
  outerRange,
  type Path,
  types,
  writeTo,
} from '../rewrite/syntax.js';
import type { Editor } from './editor.js';

/** Only trying tells whether a name can be read or assigned, so the check tries, and rewords the language's error. */
export function checkName(editor: Editor, path: Path, name: string): void {
  const { node } = path;
  const holder = path.parent!.node;
  const write = writeTo(path);
  const assignment = holder.type === 'AssignmentExpression' || holder.type === 'AssignmentPattern' ? holder : undefined;
  // The name must stay as it is for a function to take it, for `delete`, and in an export list.
  if ((write && assignment && isAnonymousFunction(assignment.right)) || isOperandOf('delete', path)) return;
  if (holder.type === 'ExportSpecifier') return;

  const bound = editor.checks.take('initialized', node) || editor.checks.take('name', node);
  const variable = editor.checks.take('assign', node);
  if (!bound && !variable) return;
  if (write) editor.wrap(node, `$$variable(${bound}, ${variable}, () => `, `, ($$value) => ${name} = $$value).value`);
  else editor.wrap(node, `$$named(${bound}, 0, () => `, ')');

  const property = holder.type === 'AssignmentPattern' && write ? path.parent!.parent!.node : holder;
  if (property.type === 'ObjectProperty' && property.shorthand) editor.wrap(node, `${name}: `, '');
}

/** `name = function () {}` is tried as a whole, and `typeof name` too, since it accepts a name that nothing declares. */
export function checkWholeUse(editor: Editor, use: T.Node, name: T.Node): void {
  if (name.type !== 'Identifier' || !canBeDeferred(use)) return;
  const bound = editor.checks.take('initialized', name) || editor.checks.take('name', name);
  const variable = editor.checks.take('assign', name);
  if (bound || variable) editor.wrap(use, `$$named(${bound}, ${variable}, () => `, ')');
}

export function checkBigInt(editor: Editor, operation: T.Node): void {
  if (!editor.checks.has('bigint', operation) || !canBeDeferred(operation)) return;
  editor.wrap(operation, `$$unmixed(${editor.checks.take('bigint', operation)}, () => (`, '))');
}

/** Whether an expression means the same inside an arrow function. */
function canBeDeferred(node: T.Node): boolean {
  const suspends = (part: T.Node): boolean => part.type === 'AwaitExpression' || part.type === 'YieldExpression';
  return !contains(node, (part) => suspends(part) || types.isIdentifier(part, { name: 'eval' }));
}

/** An operand that must not be undefined, though the language would let it pass. */
export function checkSilentOperand(editor: Editor, path: Path): void {
  const { node } = path;
  for (const kind of ['arithmetic', 'text'] as const) {
    if (!writeTo(path)) {
      editor.check(kind, node, 'defined');
    } else if (
      node.type === 'MemberExpression' &&
      node.object.type !== 'Super' &&
      node.property.type !== 'PrivateName'
    ) {
      const id = editor.checks.take(kind, node);
      if (id) editor.surround(outerRange(editor.text, node.object), `$$watched(${id}, `, ')');
    }
  }
}

/** `n += 1` becomes `(check(n), n += 1)`. */
export function checkSilentUpdate(editor: Editor, update: T.Node, target: T.Node): void {
  if (target.type !== 'Identifier') return;
  const id = editor.checks.take('arithmetic', target) || editor.checks.take('text', target);
  if (id) editor.wrap(update, `($$defined(${id}, ${target.name}), `, ')');
}
