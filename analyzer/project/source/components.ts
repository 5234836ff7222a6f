// Rewrites the tree of a Vue or Svelte component as the code that its framework runs. The markup is an unknown caller.
// `%framework(…)` hands values to the framework and gives an unknown one. `%component(…)` is Vue's options object.
import type * as t from '@babel/types';
import { forEachNode, lastName } from './constants.js';
import type { Range, SourceFile } from '../model.js';

const VUE_FACTORY = /^(?:defineComponent|defineNuxtComponent|createApp|Vue)$/;
const VUE_METHOD = /^(?:extend|component|mixin|createApp|defineComponent)$/;

const made = <Node extends t.Node>([start, end]: Range, fields: Omit<Node, 'start' | 'end'>): Node =>
  ({ ...fields, start, end }) as unknown as Node;
const rangeOf = ({ start, end }: t.Node): Range => [start!, end!];
const nameAt = (at: Range, name: string): t.Identifier => made<t.Identifier>(at, { type: 'Identifier', name });
const statement = (expression: t.Expression): t.Statement =>
  made<t.ExpressionStatement>(rangeOf(expression), { type: 'ExpressionStatement', expression });

function intrinsic(at: Range, name: 'framework' | 'component', args: t.Expression[] = []): t.CallExpression {
  const callee = made<t.V8IntrinsicIdentifier>(at, { type: 'V8IntrinsicIdentifier', name });
  return made<t.CallExpression>(at, { type: 'CallExpression', callee, arguments: args });
}

function closure(at: Range, statements: t.Statement[], async = false): t.Expression {
  const body = made<t.BlockStatement>(at, { type: 'BlockStatement', body: statements, directives: [] });
  const fields = { type: 'ArrowFunctionExpression', params: [], body, async, expression: false } as const;
  return made<t.ArrowFunctionExpression>(at, { ...fields, params: [] });
}

function setByFramework(at: Range, name: string): t.Statement {
  const [left, right] = [nameAt(at, name), intrinsic(at, 'framework')];
  return statement(made<t.AssignmentExpression>(at, { type: 'AssignmentExpression', operator: '=', left, right }));
}

function namesBoundBy(pattern: t.Node): string[] {
  const names: string[] = [];
  const pending: (t.Node | null)[] = [pattern];
  for (const node of pending) {
    if (node?.type === 'Identifier') names.push(node.name);
    if (node?.type === 'ObjectPattern') pending.push(...node.properties);
    if (node?.type === 'ArrayPattern') pending.push(...node.elements);
    if (node?.type === 'ObjectProperty') pending.push(node.value);
    if (node?.type === 'AssignmentPattern') pending.push(node.left);
    if (node?.type === 'RestElement') pending.push(node.argument);
  }
  return names;
}

function namesDeclaredBy(node: t.Node | null | undefined): string[] {
  if (node?.type === 'ExportNamedDeclaration') return namesDeclaredBy(node.declaration);
  if (node?.type === 'ImportDeclaration') return node.specifiers.map(({ local }) => local.name);
  if (node?.type === 'VariableDeclaration') return node.declarations.flatMap(({ id }) => namesBoundBy(id));
  return (node?.type === 'FunctionDeclaration' || node?.type === 'ClassDeclaration') && node.id ? [node.id.name] : [];
}

function variablesOf(node: t.Node | null | undefined): string[] {
  if (node?.type === 'ExportNamedDeclaration') return variablesOf(node.declaration);
  return node?.type === 'VariableDeclaration' && node.kind !== 'const' ? namesDeclaredBy(node) : [];
}

const isReactive = (node: t.Node): node is t.LabeledStatement =>
  node.type === 'LabeledStatement' && node.label.name === '$';

/** In Svelte `$: total = …` declares `total`. */
function impliedDeclarations(statements: t.Statement[], declared: ReadonlySet<string>, at: Range): t.Statement[] {
  const assigned = statements.filter(isReactive).flatMap(({ body }) => {
    const isAssignment = body.type === 'ExpressionStatement' && body.expression.type === 'AssignmentExpression';
    return isAssignment ? namesBoundBy((body.expression as t.AssignmentExpression).left) : [];
  });
  return [...new Set(assigned)]
    .filter((name) => !declared.has(name) && !name.startsWith('$'))
    .map((name) => {
      const fields = { type: 'VariableDeclarator', id: nameAt(at, name), init: intrinsic(at, 'framework') } as const;
      const declarations = [made<t.VariableDeclarator>(at, fields)];
      return made<t.VariableDeclaration>(at, { type: 'VariableDeclaration', kind: 'let', declarations });
    });
}

/** In Svelte an exported variable is a prop, and a statement marked `$:` runs whenever the framework chooses. */
function inInstance(node: t.Statement, variables: readonly string[]): t.Statement[] {
  if (isReactive(node)) return [statement(intrinsic(rangeOf(node), 'framework', [closure(rangeOf(node), [node])]))];
  if (node.type !== 'ExportNamedDeclaration') return [node];
  const listed = node.specifiers.flatMap((item) => (item.type === 'ExportSpecifier' ? item.local.name : []));
  const props = [...listed, ...variablesOf(node)].filter((name) => variables.includes(name));
  const end: Range = [node.end!, node.end!];
  return [...(node.declaration ? [node.declaration] : []), ...props.map((name) => setByFramework(end, name))];
}

/** The script that runs for each instance becomes a function. The markup may use all of its names, and set its variables. */
function instanceFunction(program: t.Program, range: Range): t.Expression {
  const [start, end]: Range[] = range.map((offset) => [offset, offset]);
  // What is handed over must stand inside its statement, which so takes a character of the closing tag.
  const closing: Range = [range[1], range[1] + 1];
  const staysOutside = (node: t.Statement): boolean =>
    node.start! < range[0] ||
    node.start! >= range[1] ||
    ('source' in node && !!node.source) ||
    node.type === 'ExportDefaultDeclaration';
  const own = program.body.filter((node) => !staysOutside(node));
  const implied = impliedDeclarations(own, new Set(program.body.flatMap(namesDeclaredBy)), start);
  const all = [...implied, ...program.body];
  const variables = all.flatMap(variablesOf);
  const setters = closure(
    end,
    variables.map((name) => setByFramework(end, name)),
  );
  const shown = [...new Set(all.flatMap(namesDeclaredBy))].map((name) => nameAt(end, name));
  program.body = program.body.filter(staysOutside);
  const body = [...implied, ...own.flatMap((node) => inInstance(node, variables))];
  return closure(
    [range[0], closing[1]],
    [...body, statement(intrinsic(closing, 'framework', [setters, ...shown]))],
    true,
  );
}

const asComponent = <Node extends t.Node>(node: Node): Node | t.CallExpression =>
  node.type === 'ObjectExpression' ? intrinsic(rangeOf(node), 'component', [node]) : node;

function markVueOptions(program: t.Program): void {
  const calls: (t.CallExpression | t.NewExpression)[] = [];
  forEachNode(program, (node) => {
    if (node.type !== 'CallExpression' && node.type !== 'NewExpression') return;
    const { callee } = node;
    const isOfVue = callee.type === 'MemberExpression' && /^(?:Vue|app)$/.test(lastName(callee.object) ?? '');
    if ((isOfVue ? VUE_METHOD : VUE_FACTORY).test(lastName(callee) ?? '')) calls.push(node);
  });
  for (const call of calls) call.arguments = call.arguments.map(asComponent);
}

/** Changes the tree in place, so it is for the analysis only. */
export function expandComponent({ embedded, text }: SourceFile, { program }: t.File): void {
  if (embedded?.kind === 'vue' || /\bVue[.(]|from ['"]vue['"]/.test(text)) markVueOptions(program);
  if (!embedded || embedded.kind === 'html') return;
  const end: Range = [text.length, text.length];
  const instance = embedded.scripts.find(({ perInstance }) => perInstance);
  const handOver = intrinsic(end, 'framework', instance && [instanceFunction(program, instance.range)]);
  const exported = program.body.find((node) => node.type === 'ExportDefaultDeclaration');
  if (exported && /^(?:ObjectExpression|Identifier)$/.test(exported.declaration.type))
    exported.declaration = intrinsic(rangeOf(exported.declaration), 'component', [
      exported.declaration as t.Expression,
    ]);
  const asDefault = made<t.ExportDefaultDeclaration>(end, { type: 'ExportDefaultDeclaration', declaration: handOver });
  const exportsByName = (node: t.Statement): boolean =>
    node.type === 'ExportNamedDeclaration' && node.specifiers.some((item) => lastName(item.exported) === 'default');
  program.body.push(exported || program.body.some(exportsByName) ? statement(handOver) : asDefault);
  program.end = text.length;
}
