// The types that the author of a file wrote in JSDoc, for use in TypeScript.
import { ts } from 'ts-morph';
import { descendants } from './nodes.js';
import type { Session } from './session.js';

const PLAIN_KINDS = new Set([
  ts.SyntaxKind.StringKeyword,
  ts.SyntaxKind.NumberKeyword,
  ts.SyntaxKind.BooleanKeyword,
  ts.SyntaxKind.BigIntKeyword,
  ts.SyntaxKind.SymbolKeyword,
  ts.SyntaxKind.UndefinedKeyword,
  ts.SyntaxKind.NullKeyword,
  ts.SyntaxKind.StringLiteral,
  ts.SyntaxKind.NumericLiteral,
  ts.SyntaxKind.LiteralType,
  ts.SyntaxKind.UnionType,
  ts.SyntaxKind.ArrayType,
  ts.SyntaxKind.TupleType,
  ts.SyntaxKind.ParenthesizedType,
  ts.SyntaxKind.TypeReference,
]);

/** JSDoc uses these loosely, for the primitive or for anything of the kind. */
const LOOSE_NAMES = new Set(['Object', 'Function', 'Array', 'String', 'Number', 'Boolean', 'Promise', 'Map', 'Set']);

/** Only a type that means the same in TypeScript, and whose names are classes. */
export function authorsType(
  { checker, notation, vocabulary }: Session,
  parameter: ts.ParameterDeclaration,
): { text: string; optional: boolean } | undefined {
  const [tag] = notation.form === 'ts' ? ts.getJSDocParameterTags(parameter) : [];
  const type = tag?.typeExpression?.type;
  if (!type || parameter.dotDotDotToken || /[\n\r]/.test(type.getText())) return undefined;
  const isClass = ({ text }: ts.Identifier): boolean => {
    const symbol = checker.resolveName(text, parameter, ts.SymbolFlags.Type, false);
    const isOwn = symbol && symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Alias);
    return (
      Boolean(isOwn) ||
      vocabulary.isClass(text) ||
      (!LOOSE_NAMES.has(text) && /^(RegExp|Date|Error|Buffer|\w+Array)$/.test(text) && !!symbol)
    );
  };
  const isPlain = descendants(type).every((node) =>
    ts.isIdentifier(node) ? isClass(node) : PLAIN_KINDS.has(node.kind),
  );
  if (!isPlain) return undefined;
  const text = (ts.isParenthesizedTypeNode(type) ? type.type : type).getText().replace(/\s*\|\s*/g, ' | ');
  return { text, optional: tag.isBracketed };
}
