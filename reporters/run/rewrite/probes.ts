// The probes that a run adds beside the checks: on calls and results, and on the outcomes of tests.
import type * as T from '@babel/types';
import type { SourceFile } from '../../../analyzer/project/model.js';
import { placeAt } from '../../../analyzer/project/source/lines.js';
import type { Guard, Place } from '../../../analyzer/verdicts/model.js';
import { checkConditionsOf, wrapResult } from '../../instrument/conditions.js';
import { type Editor, verbatim } from '../../instrument/editor.js';
import {
  endOf,
  isAnonymousFunction,
  isChainLink,
  isOperandOf,
  outerRange,
  type Path,
  rangeOf,
  skipTrivia,
  startOf,
  types,
} from '../../rewrite/syntax.js';
import type { Table } from '../session.js';

function testAt(path: Path): Guard['test'] | undefined {
  const { node, key, parent } = path;
  const holder = parent!.node;
  if (!types.isExpression(node) || types.isLiteral(node)) return undefined;
  if (holder.type === 'LogicalExpression' && holder.operator === '??') return key === 'left' ? 'nullish' : undefined;
  if (key === 'object' && isChainLink(holder) && holder.optional) return isChainLink(node) ? undefined : 'nullish';
  const isCondition = key === 'test' && holder.type !== 'SwitchCase';
  const isComparison = node.type === 'BinaryExpression' && /^(?:[!=]==?|in|instanceof)$/.test(node.operator);
  const isOperand = holder.type === 'LogicalExpression' || isOperandOf('!', path);
  return isCondition || isComparison || isOperand ? 'truthy' : undefined;
}

/** The name that holds each argument when the body starts. A later parameter or a function of that name takes its place. */
function parameterNames({ params, body }: T.Function): (string | undefined)[] {
  const names = params.map((param) => {
    const target = param.type === 'AssignmentPattern' ? param.left : param;
    return target.type === 'Identifier' ? target.name : undefined;
  });
  const statements = body.type === 'BlockStatement' ? body.body : [];
  const hoisted = statements.map((statement) => statement.type === 'FunctionDeclaration' && statement.id?.name);
  return names.map((name, index) => (names.includes(name, index + 1) || hoisted.includes(name) ? undefined : name));
}

/** Undefined outside a function. A result is not known to stand where a `finally` block follows it. */
function isResultFinal(statement: Path): boolean | undefined {
  let isFinal = true;
  for (let path: Path | undefined = statement; path; path = path.parent) {
    if (types.isFunction(path.node)) return isFinal;
    if (path.node.type === 'TryStatement' && path.node.finalizer) isFinal = false;
  }
  return undefined;
}

export class Probes {
  readonly tests: (Place & { test: Guard['test'] })[] = [];
  readonly functions: Table['functions'] = [];

  constructor(
    private readonly editor: Editor,
    private readonly file: SourceFile,
    private readonly key: string,
    private readonly watchesTests: boolean,
  ) {}

  /** Call when all that lies inside the node has its checks and probes. */
  add(path: Path): void {
    const { node, parent } = path;
    if (!parent) return;
    if (node.type === 'ReturnStatement') {
      const isFinal = isResultFinal(path);
      if (isFinal !== undefined) wrapResult(this.editor, node, `$$${isFinal ? 'result' : 'returned'}($$entry, `);
    }
    if (types.isFunction(node)) this.watchCalls(node);
    if (types.isClass(node)) this.editor.code.appendRight(endOf(node) - 1, this.markOf(node));
    if (this.watchesTests) this.watchTest(path);
  }

  private watchTest(path: Path): void {
    const { node, key, parent } = path;
    const number = (test: Guard['test']): number => this.tests.push({ ...placeAt(this.file, ...rangeOf(node)), test });
    if (key === 'right' && parent!.node.type === 'AssignmentPattern') {
      if (!isAnonymousFunction(node)) this.editor.wrap(node, `($$nullish(${number('nullish')}), `, ')');
      return;
    }
    const test = testAt(path);
    if (test) this.editor.wrap(node, `$$${test}(${number(test)}, `, ')');
  }

  private watchCalls(node: T.Function): void {
    const { editor } = this;
    const { body } = node;
    const names = parameterNames(node);
    const id = this.functions.push({ ...placeAt(this.file, ...rangeOf(node)), isNamed: names.map(Boolean) });
    const entry = `var $$entry = $$enter(${id}, [${names.map((name) => (name ? verbatim(name) : 0)).join(', ')}]); `;
    if (body.type !== 'BlockStatement') {
      editor.wrap(body, '$$result($$entry, ', ')');
      return editor.surround(outerRange(editor.text, body), `{ ${entry}return `, `; ${this.markOf(node)}}`);
    }
    checkConditionsOf(editor, node, entry);
    editor.insertBefore(endOf(body) - 1, ';$$result($$entry); ');
    editor.code.appendRight(endOf(body) - 1, this.markOf(node));
  }

  /** Ends the text of a function or class, so that `toString` can give the original. */
  private markOf(node: T.Node): string {
    const isStatic = 'static' in node && node.static;
    const start = isStatic ? skipTrivia(this.file.text, startOf(node) + 'static'.length) : startOf(node);
    return `/*softtype ${this.key} ${start} ${endOf(node)}*/`;
  }
}
