// Checks on the values that patterns take apart, and on what is iterated.
import type * as T from '@babel/types';
import type { Range } from '../../analyzer/project/model.js';
import { endOf, outerRange, type Path, rangeOf, skipTrivia, startOf } from '../rewrite/syntax.js';
import type { OperandKind } from './checks.js';
import type { Editor } from './editor.js';

function kindOf(pattern: T.Node): OperandKind | undefined {
  return pattern.type === 'ObjectPattern' ? 'destructure' : pattern.type === 'ArrayPattern' ? 'iterate' : undefined;
}

function needsCheck(editor: Editor, pattern: T.Node): boolean {
  const kind = kindOf(pattern);
  return kind !== undefined && editor.checks.has(kind, pattern);
}

/** The start of the call that checks the value of a pattern for which `needsCheck` holds. */
function openCheck(editor: Editor, pattern: T.Node): string {
  const kind = kindOf(pattern)!;
  return `$$${kind}(${editor.checks.take(kind, pattern)}, `;
}

/** `pattern = value`, in a declaration or an assignment. */
export function checkGivenValue(editor: Editor, { node, parent }: Path, pattern: T.Node, value: T.Node): void {
  const kind = kindOf(pattern);
  if (!kind || !editor.check(kind, value)) return;
  // The check gives the pattern a stand-in for the iterable, and the assignment must give the iterable itself.
  const isUsed = node.type === 'AssignmentExpression' && parent?.node.type !== 'ExpressionStatement';
  if (kind === 'iterate' && isUsed) editor.wrap(node, '$$original(', ')');
}

/** `for (const {a} of list) body` becomes `for (const item of list) { const {a} = check(item); body }`. */
export function checkLoopHead(editor: Editor, { left, body }: T.ForXStatement): void {
  const pattern = left.type === 'VariableDeclaration' ? left.declarations[0].id : left;
  if (!needsCheck(editor, pattern)) return;
  const value = `${openCheck(editor, pattern)}$$item)`;
  const isDeclared = left.type === 'VariableDeclaration';
  editor.surround(rangeOf(pattern), isDeclared ? `{ ${left.kind} ` : '{ (', ` = ${value}${isDeclared ? '' : ')'}; `);
  editor.code.appendLeft(startOf(pattern), editor.expand(isDeclared ? ' $$item ' : 'const $$item '));
  editor.code.move(startOf(pattern), endOf(pattern), startOf(body));
  editor.surround(rangeOf(body), '', ' }');
}

/** `catch ({a}) body` becomes `catch (error) { let {a} = check(error); body }`. */
export function checkCatch(editor: Editor, { param, body }: T.CatchClause): void {
  if (!param || !needsCheck(editor, param)) return;
  const close = skipTrivia(editor.text, endOf(param));
  editor.surround(rangeOf(param), '$$error) { let ', ` = ${openCheck(editor, param)}$$error)`);
  editor.replace([close, close + 1], ';');
  editor.surround(rangeOf(body), '', ' }');
}

/** Nothing can stand between a pattern and one inside it but a default, so only `undefined` is caught there. */
export function checkNestedPattern(editor: Editor, { node, parent }: Path): void {
  const isNested = parent?.node.type === 'ArrayPattern' || parent?.node.type === 'ObjectProperty';
  if (isNested && needsCheck(editor, node)) editor.surround(rangeOf(node), '', ` = ${openCheck(editor, node)}void 0)`);
}

/**
 * `({a}, b)` becomes `(p0, p1, ...{ none: {a} = check(p0), none: { v: b } = { v: p1 } })`. The array of further arguments
 * has no property `none`, so each default applies. The parameters are still bound in order, in their own scope, and at the
 * call even in a generator.
 */
export function checkParameters(editor: Editor, fn: T.Function): void {
  const targetOf = (param: T.Node): T.Node => (param.type === 'AssignmentPattern' ? param.left : param);
  const first = fn.params.findIndex((param) => needsCheck(editor, targetOf(param)));
  if (first < 0 || ('kind' in fn && fn.kind === 'set')) return;
  const moved: T.Node[] = fn.params.slice(first);
  if (moved.some((param) => param.type === 'RestElement' || ('decorators' in param && param.decorators?.length)))
    return;

  const placeholders = moved.map((param, index) => {
    const placeholder = `$$p${index}`;
    const span = rangeOf(param);
    if (!needsCheck(editor, targetOf(param))) {
      editor.surround(span, '$$none: { v: ', ` } = { v: ${placeholder} }`);
    } else if (param.type === 'AssignmentPattern') {
      const check = `${openCheck(editor, param.left)}${placeholder} !== void 0 ? ${placeholder} : `;
      editor.surround(outerRange(editor.text, param.right), check, ')');
      editor.surround(span, '$$none: ', '');
    } else {
      editor.surround(span, '$$none: ', ` = ${openCheck(editor, param)}${placeholder})`);
    }
    // A default keeps the function's `length` as it was.
    return param.type === 'AssignmentPattern' ? `${placeholder} = void 0` : placeholder;
  });
  const end = endOf(moved.at(-1)!);
  const next = skipTrivia(editor.text, end);
  const span: Range = [startOf(moved[0]), editor.text[next] === ',' ? next + 1 : end];
  editor.surround(span, `${placeholders.join(', ')}, ...{ `, ' }');
}
