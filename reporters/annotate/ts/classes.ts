// Declares what TypeScript does not gather from a class or a constructor function: fields, and the use of `new`.
import { ts } from 'ts-morph';
import { isIdentifierName } from '../../../analyzer/types/naming/words.js';
import { exactType, ownTags } from '../source/authors.js';
import { fieldAssignments } from '../source/fields.js';
import { mergesWithClass } from '../source/names.js';
import { commentStart, descendants, hasBody } from '../source/nodes.js';
import type { Session } from '../source/session.js';
import { type Mentions, takeModifiers } from './annotations.js';
import { declareFields } from './notation.js';

function inheritedNames({ checker }: Session, node: ts.ClassLikeDeclaration): string[] {
  const base = node.heritageClauses?.[0]?.types[0];
  const type = base && checker.getTypeAtLocation(base);
  const declaration = type?.symbol?.valueDeclaration;
  const assigned = declaration && ts.isClassLike(declaration) ? fieldAssignments(declaration).keys() : [];
  return [...(type?.getProperties().map(({ name }) => name) ?? []), ...assigned];
}

function declareClassFields(session: Session, node: ts.ClassLikeDeclaration, mentions: Mentions): void {
  const typing = session.inferred.classOf(node);
  const declared = new Set([...node.members.map(({ name }) => name?.getText()), ...inheritedNames(session, node)]);
  const assignments = fieldAssignments(node);
  const names = new Set([...assignments.keys(), ...[...(typing?.fields.keys() ?? [])].filter(isIdentifierName)]);
  const fields = [...names]
    .filter((name) => !declared.has(name) && name !== 'constructor' && !name.startsWith('#'))
    .map((name) => {
      const field = typing?.fields.get(name);
      const assignment = assignments.get(name);
      const value = assignment?.right;
      const authors = assignment && exactType(session, ownTags(assignment).find(ts.isJSDocTypeTag)?.typeExpression);
      const modifiers = assignment && takeModifiers(session, assignment, name, mentions);
      const seen = value && session.checker.getBaseTypeOfLiteralType(session.checker.getTypeAtLocation(value));
      const isPlain = seen && seen.flags & (ts.TypeFlags.String | ts.TypeFlags.Number | ts.TypeFlags.Boolean);
      const type =
        authors ?? session.write(field?.type, node) ?? (isPlain ? session.spell([seen], node) : undefined) ?? 'any';
      return { name, type: session.vocabulary.use(type, node), isStatic: false, optional: field?.optional, modifiers };
    });
  if (fields.length > 0) declareFields(session.compilation.draftOf(node), node, fields);
}

function declareConstructor(session: Session, fn: ts.FunctionLikeDeclaration): void {
  const { vocabulary, compilation } = session;
  const typing = session.inferred.classOf(fn);
  if (!typing) return;
  if (ts.isFunctionExpression(fn)) session.cast(fn, session.write(typing.statics, fn));
  const name = vocabulary.write(typing.instance, fn);
  if (!mergesWithClass(fn, 'ts') || name !== fn.name?.text) return;
  const signatures = typing.statics.constructs.map((it) =>
    vocabulary.printer.parameters({ ...it, receiver: undefined }, vocabulary.scopeAt(fn)),
  );
  const modifier = ts.getCombinedModifierFlags(fn) & ts.ModifierFlags.Export ? 'export ' : '';
  const lines = [
    ...vocabulary.define(name).statement.map((line) => line.replace(/^(?=interface )/, modifier)),
    `${modifier}declare class ${name} {`,
    ...signatures.map((parameters) => `  constructor(${parameters});`),
    '}',
  ];
  compilation.draftOf(fn).insertLines(commentStart(fn), [...vocabulary.use(lines.join('\n'), fn).split('\n'), '']);
}

export function declareClasses(session: Session, file: ts.SourceFile, mentions: Mentions): void {
  for (const node of descendants(file)) {
    if (ts.isClassLike(node)) declareClassFields(session, node, mentions);
    else if (hasBody(node)) declareConstructor(session, node);
  }
}
