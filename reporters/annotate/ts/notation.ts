// Types in TypeScript's syntax. All of it is erased by the compiler.
import { ts } from 'ts-morph';
import { propertyKey } from '../../../analyzer/types/naming/words.js';
import { skipTrivia } from '../../rewrite/syntax.js';
import { specifierOf } from '../source/classes.js';
import type { Draft } from '../source/draft.js';
import { type Cast, isAssignment, preambleEnd, separatorBefore, shorthandKey } from '../source/nodes.js';
import type { Definition, FieldNote, FunctionNote, Notation, TypeVariable } from '../source/notation.js';
import type { Unit, Compilation } from '../source/compilation.js';

/** `as` binds more tightly than these. */
function isLoose(node: ts.Node): boolean {
  return (
    ts.isBinaryExpression(node) ||
    ts.isConditionalExpression(node) ||
    ts.isArrowFunction(node) ||
    ts.isYieldExpression(node)
  );
}

/** Whether `node as T` can stand where the node does without parentheses. */
export function standsAlone(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isCallOrNewExpression(parent) || ts.isElementAccessExpression(parent)) return parent.expression !== node;
  if (isAssignment(parent)) return parent.right === node;
  return (
    ts.isParenthesizedExpression(parent) ||
    ts.isReturnStatement(parent) ||
    ts.isArrayLiteralExpression(parent) ||
    ts.isTemplateSpan(parent) ||
    ts.isSwitchStatement(parent) ||
    (parent as ts.HasExpressionInitializer).initializer === node
  );
}

export function assertPresent(draft: Draft, node: ts.Expression): void {
  const mark = draft.text[node.end] === '=' ? '! ' : '!';
  if (ts.isLeftHandSideExpression(node) && !(ts.isNewExpression(node) && !node.arguments)) {
    draft.wrap(node.getStart(), node.end, shorthandKey(node), mark);
  } else draft.wrap(node.getStart(), node.end, `${separatorBefore(node)}(`, `)${mark}`);
}

/** `declare` keeps the compiler from defining the field, which would set it to undefined. */
export function declareFields(draft: Draft, node: ts.ClassLikeDeclaration, fields: readonly FieldNote[]): void {
  const [first] = node.members;
  const isOnOwnLine = first && draft.startsLine(first.getStart());
  const lead = isOnOwnLine ? `\n${draft.indentAt(first.getStart())}` : ' ';
  const lines = fields.map(({ name, type, isStatic, optional, modifiers = [] }) => {
    return `${lead}declare ${modifiers.map((word) => `${word} `).join('')}${isStatic ? 'static ' : ''}${propertyKey(name)}${optional ? '?' : ''}: ${type};`;
  });
  const needsGap =
    isOnOwnLine &&
    !ts.isPropertyDeclaration(first) &&
    !/^[ \t\r]*\n\s*\n/.test(draft.text.slice(node.members.pos, first.getStart()));
  draft.insert(node.members.pos, lines.join('') + (needsGap && draft.claim(`gap ${node.pos}`) ? '\n' : ''));
}

export function typeParameterList(variables: readonly TypeVariable[] = [], closer = '>'): string {
  const texts = variables.map(
    ({ name, bound, preset }) => name + (bound ? ` extends ${bound}` : '') + (preset ? ` = ${preset}` : ''),
  );
  return texts.length > 0 ? `<${texts.join(', ')}${closer}` : '';
}

/** How an overload of the function starts, up to its `(`. */
export function headOf(fn: ts.FunctionLikeDeclaration): string {
  return fn
    .getSourceFile()
    .text.slice(fn.getStart(), fn.parameters.pos)
    .replace(/\basync\s+|\*/g, '');
}

/** A signature before a function that takes further arguments through `arguments`. */
export function declareOverload(draft: Draft, fn: ts.FunctionLikeDeclaration, rest: string, returns: string): void {
  const parameters = fn.parameters.map((it, index) => {
    const name = ts.isIdentifier(it.name) ? it.name.text : `value${index}`;
    return `${name}${it.questionToken || it.initializer ? '?' : ''}: ${it.type?.getText() ?? 'any'}`;
  });
  const result = ts.isConstructorDeclaration(fn) ? '' : `: ${returns}`;
  draft.insertLines(fn.getStart(), [`${headOf(fn)}${[...parameters, `...rest: ${rest}`].join(', ')})${result};`]);
}

export class TypeScriptNotation implements Notation {
  readonly form = 'ts';

  constructor(private readonly compilation: Compilation) {}

  annotateFunction(
    fn: ts.FunctionLikeDeclaration,
    { typeParameters, receiver, parameters = [], returns }: FunctionNote,
  ): void {
    const draft = this.compilation.draftOf(fn);
    const { pos, end } = fn.parameters;
    const isBare =
      ts.isArrowFunction(fn) && !fn.getChildren().some(({ kind }) => kind === ts.SyntaxKind.OpenParenToken);
    // `<T>` before an arrow would be a tag or an assertion in these files.
    const comma = ts.isArrowFunction(fn) && /\.(tsx|[cm]ts)$/.test(fn.getSourceFile().fileName) ? ',' : '';
    const head = typeParameterList(typeParameters, `${comma}>`);
    if (isBare)
      draft.replace(
        fn.parameters[0].getStart(),
        fn.parameters[0].getStart(),
        `${separatorBefore(fn.parameters[0])}${head}(`,
      );
    else if (head) draft.replace(pos - 1, pos - 1, head);
    if (receiver) draft.insert(pos, `this: ${receiver}${fn.parameters.length > 0 ? ', ' : ''}`);
    for (const { node, type, optional } of parameters) {
      const gap = draft.text[node.name.end] === '=' ? ' ' : '';
      draft.insert(node.name.end, `${optional ? '?' : ''}: ${type}${gap}`);
    }
    if (isBare) draft.insert(end, ')');
    if (returns)
      draft.insert(
        isBare ? end : skipTrivia(draft.text, end) + 1,
        `: ${returns}${ts.isArrowFunction(fn) && !/\s/.test(draft.text[fn.equalsGreaterThanToken.pos]) ? ' ' : ''}`,
      );
  }

  annotateDeclaration(declaration: ts.Node, type: string): void {
    const draft = this.compilation.draftOf(declaration);
    const { end } = (declaration as ts.VariableDeclaration).name;
    draft.insert(end, `: ${type}${draft.text[end] === '=' ? ' ' : ''}`);
  }

  makeOptional({ name }: ts.ParameterDeclaration): void {
    this.compilation.draftOf(name).insert(name.end, '?');
  }

  cast(node: ts.Expression, type: string): void {
    // The cast says all that `!` did.
    if (ts.isNonNullExpression(node)) this.compilation.draftOf(node).replace(node.end - 1, node.end, '');
    const [open, close] = isLoose(node) ? ['(', ')'] : ['', ''];
    const key = shorthandKey(node);
    const [before, after] = key || standsAlone(node) ? [key, ''] : ['(', ')'];
    const separator = before === '(' || open ? separatorBefore(node) : '';
    this.compilation
      .draftOf(node)
      .wrap(node.getStart(), node.end, separator + before + open, `${close} as ${type}${after}`);
  }

  instantiate({ expression }: ts.ExpressionWithTypeArguments | ts.CallExpression, types: readonly string[]): void {
    this.compilation.draftOf(expression).insert(expression.end, `<${types.join(', ')}>`);
  }

  removeCast(cast: Cast): void {
    const draft = this.compilation.draftOf(cast);
    const isOurs = (node: ts.Node): node is ts.ParenthesizedExpression =>
      ts.isParenthesizedExpression(node) && draft.isGenerated(node.getStart());
    const whole = isOurs(cast.parent) && !ts.isAsExpression(cast.parent.parent) ? cast.parent : cast;
    const kept =
      isOurs(cast.expression) && isLoose(cast.expression.expression) ? cast.expression.expression : cast.expression;
    draft.replace(whole.getStart(), kept.getStart(), '');
    draft.replace(kept.end, whole.end, '');
  }

  declare(unit: Unit, imports: ReadonlyMap<Unit, string[]>, definitions: Definition[]): void {
    const { draft } = unit;
    if (!unit.source) {
      for (const { statement } of definitions)
        draft.append(statement.map((line) => line.replace(/^(?=interface |type )/, 'export ')));
      return;
    }
    const lines = [...imports].map(
      ([home, names]) => `import type { ${names.toSorted().join(', ')} } from ${specifierOf(unit, home)};`,
    );
    const paragraphs = [...(lines.length > 0 ? [lines] : []), ...definitions.map(({ statement }) => statement)];
    const start = preambleEnd(this.compilation.fileOf(unit));
    const followsCode = lines.length === 0 && /\S[ \t]*\r?\n$/.test(draft.text.slice(Math.max(0, start - 80), start));
    if (followsCode && draft.claim('gap before types')) draft.insert(start, '\n', -1);
    draft.insertParagraphs(start, paragraphs);
  }
}
