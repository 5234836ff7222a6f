// Checks of the `@pre`, `@post` and `@invariant` conditions that are not proved.
import type * as T from '@babel/types';
import type { ConditionCheck } from '../../analyzer/verdicts/model.js';
import { endOf, outerRange, type Path, rangeOf, startOf, types } from '../rewrite/syntax.js';
import type { Numbered } from './checks.js';
import { type Editor, verbatim } from './editor.js';

type Stated = Numbered<ConditionCheck>;

/** `f(a, b)` becomes `f(...required(id, (x, y) => condition, a, b))`, which tests the arguments and passes them on. */
export function checkPreconditionsAt(
  editor: Editor,
  call: T.CallExpression | T.OptionalCallExpression | T.NewExpression,
): void {
  for (const { id, check } of editor.checks.takeAll(call, 'pre').toReversed()) {
    const [[start], [, end]] = [call.arguments[0], call.arguments.at(-1)!].map((node) => outerRange(editor.text, node));
    const parameters = check.parameters.map((name, index) => verbatim(name) || `$$p${index}`);
    editor.surround(
      [start, end],
      `...$$required(${id}, (${parameters.join(', ')}) => (${verbatim(check.code)}), `,
      ')',
    );
  }
}

/** The statement that tests a condition. The message of a failure shows the values of `shown`. */
function testOf({ id, check }: Stated, shown = check.parameters): string {
  const values = shown.map((name) => `, '${verbatim(name)}', ${verbatim(name)}`).join('');
  return `$$holds(${id}, () => (${verbatim(check.code)})${values}); `;
}

/** Declares `leave`, which tests a result and gives it back. It keeps the parameters as they were on entry. */
function leaveFunction(exits: Stated[], isAsync: boolean): string {
  const kept = [...new Set(exits.flatMap(({ check }) => check.parameters))].map(verbatim).join(', ');
  const tests = exits.map((exit) =>
    exit.check.kind === 'post'
      ? `((result) => { ${testOf(exit, ['result', ...exit.check.parameters])}})($$result); `
      : testOf(exit),
  );
  const leave = `((${kept}) => ($$result) => { ${tests.join('')}return $$result; })(${kept})`;
  return `var $$leave = ${isAsync ? `$$whenSettled(${leave})` : leave}; `;
}

/** Undefined unless the function round a statement is tested on exit. `delayedBy` is the outermost `try` with a `finally`. */
function exitFrom(editor: Editor, statement: Path): { delayedBy: T.Node | undefined } | undefined {
  let delayedBy: T.Node | undefined;
  for (let path: Path | undefined = statement; path; path = path.parent) {
    const { node } = path;
    if (node.type === 'TryStatement' && node.finalizer) delayedBy = node;
    if (!types.isFunction(node)) continue;
    return editor.checks.has('post', node) || editor.checks.has('invariant', node) ? { delayedBy } : undefined;
  }
  return undefined;
}

export function wrapResult(editor: Editor, statement: T.ReturnStatement, before: string, after = ')'): void {
  const start = startOf(statement);
  if (statement.argument) editor.wrap(statement.argument, before, after);
  else editor.surround([start, start + 'return'.length], '', ` ${before}${after}`);
}

export function checkReturn(editor: Editor, path: Path, statement: T.ReturnStatement): void {
  const exit = exitFrom(editor, path);
  if (exit?.delayedBy) wrapResult(editor, statement, '($$left = [', '])[0]');
  else if (exit) wrapResult(editor, statement, '$$leave(');
}

/** A `finally` block can still change the result or restore the invariant, so the test waits for it. */
export function checkAfterFinally(editor: Editor, path: Path): void {
  if (exitFrom(editor, path)?.delayedBy !== path.node) return;
  const finish = 'catch ($$error) { $$left = null; throw $$error; } finally { if ($$left) return $$leave($$left[0]); }';
  editor.surround(rangeOf(path.node), 'try { var $$left = null; ', ` $$left = null; } ${finish}`);
}

/** `entry` is the code that the function must run first of all. */
export function checkConditionsOf(editor: Editor, node: T.Function, entry: string): void {
  const { checks } = editor;
  const exits = [...checks.takeAll(node, 'post'), ...checks.takeAll(node, 'invariant')];
  const preconditions = checks.takeAll(node, 'pre').map((stated) => testOf(stated));
  const prologue = entry + preconditions.join('') + (exits.length > 0 ? leaveFunction(exits, node.async === true) : '');
  if (!prologue) return;
  const { body } = node;
  if (body.type !== 'BlockStatement') {
    if (exits.length > 0) editor.wrap(body, '$$leave(', ')');
    return editor.surround(outerRange(editor.text, body), `{ ${prologue}return `, '; }');
  }
  const lastDirective = body.directives.at(-1);
  editor.insertAfter(
    lastDirective ? endOf(lastDirective) : startOf(body) + 1,
    `${lastDirective ? ';' : ''} ${prologue}`,
  );
  if (exits.length > 0) editor.insertBefore(endOf(body) - 1, ';$$leave(); ');
}

/** A class without a constructor gets one, to test its invariant. */
export function checkDefaultConstructor(editor: Editor, node: T.Class): void {
  const tests = editor.checks.takeAll(node, 'invariant').map((stated) => testOf(stated));
  const head = node.superClass ? 'constructor(...$$args) { super(...$$args);' : 'constructor() {';
  if (tests.length > 0) editor.insertBefore(endOf(node) - 1, `;${head} ${tests.join('')}} `);
}
