// A type in a JSDoc comment, as TypeScript.
import { ts } from 'ts-morph';
import { propertyKey } from '../../../analyzer/types/naming/words.js';
import { hostClass } from './classes.js';
import { descendants, tagsOf } from './nodes.js';
import type { TypeVariable } from './notation.js';
import type { Session } from './session.js';
import { asMember, asOperand } from './type-text.js';

const PRIMITIVES = /^(?:String|Number|Boolean|Symbol|BigInt|Void|Undefined|Null)$/;
/** What JSDoc means by these when they stand alone. */
const LOOSE_NAMES = new Map([
  ['Object', 'any'],
  ['Function', 'Function'],
  ['function', 'Function'],
  ['Array', 'any[]'],
  ['array', 'any[]'],
  ['Promise', 'Promise<any>'],
  ['Map', 'Map<any, any>'],
  ['Set', 'Set<any>'],
]);
/** A type with more nodes is left in its comment, which bounds the recursion. */
const MAX_NODES = 1000;

export const isDefinition = (tag: ts.Node): tag is ts.JSDocTypedefTag | ts.JSDocCallbackTag =>
  ts.isJSDocTypedefTag(tag) || ts.isJSDocCallbackTag(tag);

export const isOptionalTag = ({ isBracketed, typeExpression }: ts.JSDocPropertyLikeTag): boolean =>
  isBracketed || typeExpression?.type.kind === ts.SyntaxKind.JSDocOptionalType;

/** Whether a comment round this node declares the name, which may not be in the code yet. */
function isInComments(name: string, at: ts.Node): boolean {
  const declares = (tag: ts.JSDocTag): boolean =>
    ts.isJSDocTemplateTag(tag) && tag.typeParameters.some((it) => it.name.text === name);
  if (ts.findAncestor(at, (node) => tagsOf(node).some(declares))) return true;
  const file = at.getSourceFile();
  const tags = [...file.statements, file.endOfFileToken].flatMap(tagsOf);
  const namesIn = (tag: ts.JSDocTag): ts.Node[] =>
    isDefinition(tag) && tag.name ? [tag.name] : ts.isJSDocImportTag(tag) ? descendants(tag) : [];
  return tags.flatMap(namesIn).some((node) => ts.isIdentifier(node) && node.text === name);
}

export class Translation {
  /** Some part says less than inference may: it is `*`, a bare `Object`, or a name that means nothing. */
  isLoose = false;

  constructor(private readonly session: Session) {}

  of(node: ts.Node | undefined): string {
    if (!node || descendants(node).length > MAX_NODES) return this.loose('any');
    const inner = ts.isJSDocTypeExpression(node) ? node.type : node;
    return this.text(ts.isParenthesizedTypeNode(inner) ? inner.type : inner);
  }

  typeParameters(tags: readonly ts.JSDocTag[], fallback?: string): TypeVariable[] {
    return tags.filter(ts.isJSDocTemplateTag).flatMap(({ typeParameters, constraint }) =>
      typeParameters.map((it, index) => ({
        name: it.name.text,
        bound: constraint && index === 0 ? this.of(constraint) : undefined,
        preset: it.default ? this.of(it.default) : fallback,
      })),
    );
  }

  member(tag: ts.JSDocPropertyLikeTag): string {
    const name = ts.isIdentifier(tag.name) ? tag.name.text : tag.name.right.text;
    const type = this.of(tag.typeExpression);
    if (tag.typeExpression?.type.kind === ts.SyntaxKind.JSDocVariadicType) return `...${name}: ${asOperand(type)}[]`;
    return `${propertyKey(name)}${isOptionalTag(tag) ? '?' : ''}: ${type}`;
  }

  parameters({ parameters }: ts.JSDocSignature): string {
    return parameters
      .filter(ts.isJSDocParameterTag)
      .map((tag) => this.member(tag))
      .join(', ');
  }

  private loose(text: string): string {
    this.isLoose = true;
    return text;
  }

  private text(node: ts.Node): string {
    const { kind, parent } = node;
    if (kind === ts.SyntaxKind.JSDocAllType || kind === ts.SyntaxKind.JSDocUnknownType) return this.loose('any');
    if (kind === ts.SyntaxKind.AnyKeyword || kind === ts.SyntaxKind.ObjectKeyword) return this.loose('any');
    if (ts.isJSDocNullableType(node)) return `${asMember(this.of(node.type))} | null`;
    if (ts.isJSDocNonNullableType(node) || ts.isJSDocOptionalType(node) || ts.isJSDocVariadicType(node))
      return this.of(node.type);
    if (ts.isUnionTypeNode(node)) return node.types.map((it) => asMember(this.of(it))).join(' | ');
    if (ts.isTypeReferenceNode(node)) return this.reference(node);
    if (ts.isJSDocSignature(node))
      return `(${this.parameters(node)}) => ${node.type ? this.of(node.type.typeExpression) : 'void'}`;
    if (ts.isJSDocTypeLiteral(node)) {
      const members = (node.jsDocPropertyTags ?? []).map((tag) => this.member(tag));
      return `{ ${members.join('; ')} }${node.isArrayType ? '[]' : ''}`;
    }
    if (ts.isJSDocFunctionType(node)) {
      const text = this.functionType(node);
      return ts.isArrayTypeNode(parent) ? `(${text})` : text;
    }
    return ts.isLiteralTypeNode(node) ? node.getText() : this.withChildren(node);
  }

  private withChildren(node: ts.Node): string {
    const { text } = node.getSourceFile();
    const between = (start: number, end: number): string => text.slice(start, end).replace(/\s*\n\s*\*?\s*/g, ' ');
    let [result, done] = ['', node.getStart()];
    ts.forEachChild(node, (child) => {
      result += between(done, child.getStart()) + this.text(child);
      done = child.end;
    });
    return result + between(done, node.end);
  }

  private functionType({ parameters, type }: ts.JSDocFunctionType): string {
    const made = parameters.find(({ name }) => name?.getText() === 'new');
    const list = parameters
      .filter((it) => it !== made)
      .map((it, index) => {
        const [name, text] = [it.name?.getText() ?? `arg${index}`, this.of(it.type)];
        if (it.type && ts.isJSDocVariadicType(it.type)) return `...${name}: ${asOperand(text)}[]`;
        return `${name}${it.type && ts.isJSDocOptionalType(it.type) ? '?' : ''}: ${text}`;
      });
    return `${made ? 'new ' : ''}(${list.join(', ')}) => ${this.of(made?.type ?? type)}`;
  }

  private reference(node: ts.TypeReferenceNode): string {
    const name = node.typeName.getText().replace(/\.$/, '');
    const given = node.typeArguments?.map((it) => this.of(it));
    if (PRIMITIVES.test(name)) return name.toLowerCase();
    if (!given) return LOOSE_NAMES.has(name) ? this.loose(LOOSE_NAMES.get(name) as string) : this.named(name, node);
    if (name === 'Object') return `Record<${given.length === 1 ? 'string, ' : ''}${given.join(', ')}>`;
    if (name === 'Array') return `${asOperand(given[0])}[]`;
    const generic = this.named(name, node);
    return generic === name ? `${name}<${given.join(', ')}>` : generic;
  }

  private named(name: string, at: ts.Node): string {
    const { checker, vocabulary } = this.session;
    const [first] = name.split('.');
    if (name === 'const' || vocabulary.isClass(name) || isInComments(first, at)) return name;
    const find = (meaning: ts.SymbolFlags, isLocal: boolean): ts.Symbol | undefined =>
      checker.resolveName(first, ts.findAncestor(at, ts.isJSDoc)?.parent ?? at, meaning, isLocal);
    const asType = first === name ? ts.SymbolFlags.Type : ts.SymbolFlags.Namespace;
    if (find(asType, true)) return name;
    // In JavaScript, a variable that holds a class is a type too.
    const value = first === name ? find(ts.SymbolFlags.Value, true) : undefined;
    if (value && checker.getTypeOfSymbol(value).getConstructSignatures().length > 0)
      return `InstanceType<typeof ${name}>`;
    if (!value && find(asType, false)) return name;
    return hostClass(checker, name) ?? this.loose('any');
  }
}
