// What every pass works with, and the edits that several of them make.
import { ts } from 'ts-morph';
import { alternatives } from '../../../analyzer/types/algebra/build.js';
import type { Type } from '../../../analyzer/types/algebra/model.js';
import type { Inferred } from './inferred.js';
import { annotationOf, bare, type Cast, continuesChain, isCast } from './nodes.js';
import type { Notation } from './notation.js';
import { asMember } from './type-text.js';
import { loosened, type Vocabulary } from './vocabulary.js';
import type { Compilation } from './compilation.js';
import { alternativesOf } from './compiler-types.js';

/** A longer type would hide the code that it stands in. */
const LONGEST_TYPE = 240;
const SPELLING =
  ts.TypeFormatFlags.NoTruncation |
  ts.TypeFormatFlags.UseSingleQuotesForStringLiteralType |
  ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope;

/** Each edit says whether it was made. None is made twice, so a repair that did not help gives way to the next. */
export class Session {
  private readonly tried = new Map<string, number>();
  /** The places whose casts this pass takes back. */
  private readonly freed = new Set<string>();
  private pass = 0;

  constructor(
    readonly compilation: Compilation,
    readonly inferred: Inferred,
    readonly notation: Notation,
    readonly vocabulary: Vocabulary,
  ) {}

  get checker(): ts.TypeChecker {
    return this.compilation.checker;
  }

  commit(): boolean {
    this.vocabulary.flush();
    this.pass++;
    for (const key of this.tried.keys()) if (this.freed.has(key.split(/ (?:cast|assert) /)[0])) this.tried.delete(key);
    this.freed.clear();
    return this.compilation.commit();
  }

  /** Makes an edit unless an earlier pass has. A node gets one edit of a kind in a pass, which then stands for the rest. */
  once(node: ts.Node, kind: string, detail: string, edit: () => void): boolean {
    const place = this.compilation.isGenerated(node) ? this.anchorOf(node) : this.compilation.keyOf(node);
    const key = `${place} ${kind} ${detail}`;
    if ((this.tried.get(key) ?? this.pass) < this.pass) return false;
    if (this.compilation.draftOf(node).claim(`${node.getStart()} ${node.end} ${kind}`)) {
      this.tried.set(key, this.pass);
      edit();
    }
    return true;
  }

  /** An inferred type as text, unless it says nothing. */
  write(type: Type | undefined, at: ts.Node): string | undefined {
    const text = type && !isEmpty(type) ? this.vocabulary.write(type, at) : undefined;
    return text === 'any' ? undefined : text;
  }

  /** One of the compiler's types, or a union of some, as text. */
  spell(types: readonly ts.Type[], at: ts.Node): string | undefined {
    const spelled = types
      .flatMap((type) => (type.aliasSymbol ? [type] : alternativesOf(type)))
      .filter((type) => !isAbsurd(type));
    const texts = new Set(
      spelled.map((type) =>
        this.checker.typeToString(type, at, SPELLING).replace(/\bunique (?=symbol)|<ArrayBufferLike>|;(?= \})/g, ''),
      ),
    );
    if (texts.has('any')) return undefined;
    if (texts.has('true') && texts.delete('false') && texts.delete('true')) texts.add('boolean');
    const text = [...texts].map((it) => (texts.size > 1 ? asMember(it) : it)).join(' | ');
    return text.length <= LONGEST_TYPE &&
      !/^(any|unknown|never|)$|import\(|\.\.\.[;>\s]|\(Anonymous|\bthis\b(?!:)/.test(text)
      ? loosened(text)
      : undefined;
  }

  cast(expression: ts.Expression, type: string | undefined): boolean {
    if (type === undefined || continuesChain(expression) || !canCast(expression)) return false;
    const inner = bare(expression);
    return this.once(inner, 'cast', type, () => {
      const text = this.vocabulary.use(type, inner);
      const earlier = isCast(inner) ? annotationOf(inner) : undefined;
      if (earlier && this.compilation.isGenerated(earlier)) this.retype(earlier, text);
      else this.notation.cast(inner, text);
    });
  }

  /** Takes back a cast or a `!`. A repair may make it again. */
  uncast(node: Cast | ts.NonNullExpression): void {
    const draft = this.compilation.draftOf(node);
    const { parent, expression } = node;
    this.freed.add(this.compilation.keyOf(expression));
    const hasKey = ts.isPropertyAssignment(parent) && this.compilation.isGenerated(parent.name);
    if (hasKey && ts.isIdentifier(expression)) draft.replace(parent.getStart(), parent.name.end + ': '.length, '');
    if (!ts.isNonNullExpression(node)) return this.notation.removeCast(node);
    draft.replace(node.end - 1, node.end, '');
  }

  /** Gives a type to a declaration that has none, or replaces the one that an earlier pass gave it. */
  annotate(declaration: ts.Node, type: string | undefined): boolean {
    const earlier = annotationOf(declaration);
    if (type === undefined || earlier?.getText() === type || !this.compilation.owns(declaration)) return false;
    if (earlier ? !this.compilation.isGenerated(earlier) : !canAnnotate(declaration, this.notation)) return false;
    return this.once(declaration, 'type', type, () => {
      const text = this.vocabulary.use(type, declaration);
      if (earlier) this.retype(earlier, text);
      else this.notation.annotateDeclaration(declaration, text);
    });
  }

  /** Adds a member to a type that an earlier pass wrote. */
  widen(annotation: ts.TypeNode | undefined, type: string | undefined): boolean {
    if (!annotation || type === undefined || !this.compilation.isGenerated(annotation)) return false;
    if (ts.isTypePredicateNode(annotation) || ts.isJSDocVariadicType(annotation)) return false;
    return this.once(annotation, `widen ${type}`, '', () => {
      const draft = this.compilation.draftOf(annotation);
      const isLoose = ts.isFunctionOrConstructorTypeNode(annotation);
      if (isLoose && draft.claim(`${annotation.pos} brackets`))
        draft.wrap(annotation.getStart(), annotation.end, '(', ')');
      draft.insert(annotation.end, ` | ${asMember(this.vocabulary.use(type, annotation))}`);
    });
  }

  retype(annotation: ts.Node, text: string): void {
    this.compilation.draftOf(annotation).replace(annotation.getStart(), annotation.end, text);
  }

  /** Generated text is known by the names round it, and the source that follows it. */
  private anchorOf(node: ts.Node): string {
    const { name, draft } = this.compilation.unitOf(node);
    const names: string[] = [];
    for (let it = node; it.parent; it = it.parent) names.push((it as ts.NamedDeclaration).name?.getText() ?? '');
    return `${name}:${draft.sourceRange(node.end, draft.text.length)?.[0]} ${names.join('.')}`;
  }
}

/** No value but null or undefined was seen, which says nothing of what belongs there. */
export function isEmpty(type: Type): boolean {
  return alternatives(type).every((it) => it.kind === 'primitive' && ['undefined', 'null', 'void'].includes(it.name));
}

function canCast(node: ts.Node): boolean {
  if (node.kind === ts.SyntaxKind.SuperKeyword || node.kind === ts.SyntaxKind.ImportKeyword) return false;
  if (ts.isSpreadElement(node) || ts.isOmittedExpression(node) || !ts.isExpression(node)) return false;
  const { parent } = node;
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  const isName = (parent as ts.NamedDeclaration).name === node || (parent as ts.BindingElement).propertyName === node;
  return (
    !isName &&
    (parent as ts.JsxOpeningElement).tagName !== node &&
    !ts.isJsxAttribute(parent) &&
    !ts.isJsxElement(parent) &&
    !ts.isPartOfTypeNode(node)
  );
}

function canAnnotate(declaration: ts.Node, { form }: Notation): boolean {
  if (ts.isBinaryExpression(declaration))
    return (
      form === 'jsdoc' &&
      ts.isExpressionStatement(declaration.parent) &&
      /^this\.[\w$]+$/.test(declaration.left.getText())
    );
  if (!ts.isVariableDeclaration(declaration)) return ts.isPropertyDeclaration(declaration);
  const holder = declaration.parent.parent;
  const isLoopHead =
    ts.isVariableDeclarationList(declaration.parent) && (ts.isForInStatement(holder) || ts.isForOfStatement(holder));
  return !isLoopHead;
}

/** What is left of a primitive after a test for an array: `string & any[]`. */
function isAbsurd(type: ts.Type): boolean {
  const primitives = ts.TypeFlags.StringLike | ts.TypeFlags.NumberLike | ts.TypeFlags.BooleanLike;
  return type.isIntersection() && type.types.some(({ flags }) => flags & primitives);
}
