// Gives CommonJS imports and exports the forms that TypeScript understands, and that it compiles back to the same code.
import { isBuiltin } from 'node:module';
import { ts } from 'ts-morph';
import { propertyKey } from '../../../analyzer/types/naming/words.js';
import { skipTrivia } from '../../rewrite/syntax.js';
import {
  bare,
  descendants,
  isAccess,
  isAssignment,
  isWritten,
  memberName,
  requiredBy,
  separatorBefore,
} from '../source/nodes.js';
import type { Session } from '../source/session.js';
import { asMember } from '../source/type-text.js';
import type { Compilation } from '../source/compilation.js';

function isModuleExports(node: ts.Node): boolean {
  return isAccess(node) && node.expression.getText() === 'module' && memberName(node) === 'exports';
}

function isExports(node: ts.Node): boolean {
  return (
    isModuleExports(node) ||
    (ts.isIdentifier(node) && node.text === 'exports' && (node.parent as ts.NamedDeclaration).name !== node)
  );
}

/** Whether the compiler can find types for what a `require` loads. */
function hasTypes(compilation: Compilation, specifier: ts.StringLiteralLike): boolean {
  if (isBuiltin(specifier.text)) return true;
  const target = compilation.resolve(specifier);
  const unit = compilation.units.find(({ path }) => path === target);
  return unit ? unit.format !== 'esm' : /\.c?ts$/.test(target ?? '');
}

/** `import name = require()` compiles to a `const`, and to nothing if the name is not used. */
function canImport(declaration: ts.VariableDeclaration, nodes: readonly ts.Node[]): boolean {
  const statement = declaration.parent.parent;
  if (!ts.isIdentifier(declaration.name) || !ts.isSourceFile(statement.parent) || !ts.isVariableStatement(statement))
    return false;
  const { text } = declaration.name;
  const mentions = nodes.filter((node) => ts.isIdentifier(node) && node.text === text && node !== declaration.name);
  const uses = mentions.filter(
    (node) => (node.parent as ts.NamedDeclaration).name !== node || ts.isShorthandPropertyAssignment(node.parent),
  );
  const isRedeclared = mentions.some(
    ({ parent }) =>
      (ts.isVariableDeclaration(parent) || ts.isParameter(parent) || ts.isFunctionDeclaration(parent)) &&
      parent.name?.getText() === text,
  );
  const isConstant =
    declaration.parent.flags & ts.NodeFlags.Const || uses.every((use) => !isWritten(use) && use.pos > declaration.end);
  return statement.declarationList.declarations.length === 1 && uses.length > 0 && !isRedeclared && Boolean(isConstant);
}

function typeImports(compilation: Compilation, nodes: readonly ts.Node[]): void {
  for (const node of nodes) {
    const specifier = requiredBy(node);
    if (!specifier || ts.isExpressionStatement(node.parent) || !hasTypes(compilation, specifier)) continue;
    const { parent } = node;
    const draft = compilation.draftOf(node);
    const type = `typeof import(${specifier.getText()})`;
    if (ts.isVariableDeclaration(parent) && canImport(parent, nodes) && ts.isStringLiteral(specifier)) {
      const start = parent.parent.getStart();
      draft.replace(start, start + parent.parent.getChildAt(0).getWidth(), 'import');
    } else if (ts.isVariableDeclaration(parent)) draft.insert(parent.name.end, `: ${type}`);
    else if (isAccess(parent) || ts.isCallOrNewExpression(parent))
      draft.wrap(node.getStart(), node.end, `${separatorBefore(node)}(`, ` as ${type})`);
    else if (ts.isPropertyAssignment(parent) || ts.isSpreadAssignment(parent)) draft.insert(node.end, ` as ${type}`);
  }
}

/** `export =` runs at the end of the file, so only a last assignment can become one. */
function isLastWord(assignment: ts.BinaryExpression, mentions: readonly ts.Node[]): boolean {
  const statement = assignment.parent;
  if (mentions.length > 1 || !ts.isExpressionStatement(statement) || !ts.isSourceFile(statement.parent)) return false;
  const { statements } = statement.parent;
  return (
    statements.slice(statements.indexOf(statement) + 1).every(ts.isFunctionDeclaration) &&
    !/\/[/*]/.test(assignment.left.getText())
  );
}

function topLevelName({ checker }: Session, node: ts.Expression): string | undefined {
  const declaration = ts.isIdentifier(node)
    ? checker.resolveName(node.text, node, ts.SymbolFlags.Value, true)?.valueDeclaration
    : undefined;
  const isTop = declaration && !ts.findAncestor(declaration.parent, (it) => ts.isBlock(it) || ts.isFunctionLike(it));
  return isTop ? node.getText() : undefined;
}

function typeOfValue(session: Session, value: ts.Expression): string {
  let node = bare(value);
  while (isAssignment(node)) node = bare(node.right);
  const holder = value.parent.parent;
  const isShared = ts.isVariableDeclaration(holder) && ts.isIdentifier(holder.name);
  const name = topLevelName(session, isShared ? (holder.name as ts.Identifier) : node);
  const specifier = requiredBy(node);
  if (specifier && hasTypes(session.compilation, specifier)) return `typeof import(${specifier.getText()})`;
  return name ? `typeof ${name}` : (session.write(session.inferred.expression(node), value.getSourceFile()) ?? 'any');
}

/** The type of what a file leaves in `module.exports`, as lines. */
function exportedType(session: Session, assignments: readonly ts.BinaryExpression[]): string[] | undefined {
  const whole = assignments.findLast(({ left }) => isModuleExports(left));
  const members = new Map<string, string>();
  for (const { left, right } of assignments) {
    const name = isAccess(left) && isExports(left.expression) ? memberName(left) : undefined;
    const type = name === undefined ? undefined : typeOfValue(session, right);
    if (name !== undefined && type !== undefined && (type !== 'any' || !members.has(name))) members.set(name, type);
  }
  const base = whole && typeOfValue(session, whole.right);
  if (members.size === 0) return base === undefined ? undefined : [base];
  const lines = [...members].map(([name, type]) => `  ${propertyKey(name)}: ${type};`);
  return [base && base !== 'any' ? `${asMember(base, /=>|\|/)} & {` : '{', ...lines, '}'];
}

function typeExports(session: Session, file: ts.SourceFile, nodes: readonly ts.Node[]): void {
  const draft = session.compilation.draftOf(file);
  const mentions = nodes.filter(isExports);
  if (mentions.length === 0) return;
  const assignments = nodes.filter(isAssignment);
  const [whole, other] = assignments.filter(({ left }) => isModuleExports(left));
  if (whole && isLastWord(whole, mentions)) return draft.replace(whole.left.getStart(), whole.left.end, 'export');
  const name = whole && !other && ts.isSourceFile(whole.parent.parent) ? topLevelName(session, whole.right) : undefined;
  const isFixed = !nodes.some((node) => ts.isIdentifier(node) && node.text === name && isWritten(node));
  const type = exportedType(session, assignments) ?? ['any'];
  if (name && isFixed && type.length === 1) return draft.append([`export = ${name};`]);
  // This assigns the exports to themselves, and so only tells the compiler their type.
  draft.append([`export = module.exports as ${session.vocabulary.use(type.join('\n'), file)};`]);
}

/** The compiler drops an import whose names are all unused, and with it the loading of the module. */
function keepUnusedImports(compilation: Compilation, file: ts.SourceFile, nodes: readonly ts.Node[]): void {
  const { checker } = compilation;
  const identifiers = nodes.filter(ts.isIdentifier);
  const symbolAt = (node: ts.Identifier): ts.Symbol | undefined => {
    const { parent } = node;
    if (ts.isExportSpecifier(parent)) return checker.getExportSpecifierLocalTargetSymbol(parent);
    return ts.isShorthandPropertyAssignment(parent)
      ? checker.getShorthandAssignmentValueSymbol(parent)
      : checker.getSymbolAtLocation(node);
  };
  for (const statement of file.statements.filter(ts.isImportDeclaration)) {
    if (!statement.importClause) continue;
    const names = new Set(
      descendants(statement.importClause)
        .filter(ts.isIdentifier)
        .map(({ text }) => text),
    );
    const isUse = (node: ts.Identifier): boolean =>
      names.has(node.text) &&
      !ts.findAncestor(node, ts.isImportDeclaration) &&
      Boolean((symbolAt(node)?.flags ?? 0) & ts.SymbolFlags.Alias);
    if (identifiers.some(isUse)) continue;
    const from = file.text.slice(
      skipTrivia(file.text, statement.moduleSpecifier.pos),
      statement.attributes?.end ?? statement.moduleSpecifier.end,
    );
    compilation.draftOf(file).insertLines(statement.getStart(), [`import ${from};`]);
  }
}

export function typeModule(session: Session, file: ts.SourceFile): void {
  const { compilation } = session;
  const nodes = descendants(file);
  if (compilation.unitOf(file).format === 'esm') return keepUnusedImports(compilation, file, nodes);
  typeImports(compilation, nodes);
  typeExports(session, file, nodes);
}
