// The types that the author of a file wrote in JSDoc, for use in TypeScript.
import { ts } from 'ts-morph';
import { commentsOf, writtenParameters } from './nodes.js';
import type { FunctionNote } from './notation.js';
import type { Session } from './session.js';
import { isDefinition, isOptionalTag, Translation } from './translate.js';

/** Only a type that says as much as inference may. */
export function exactType(session: Session, node: ts.Node | undefined): string | undefined {
  if (!node || session.notation.form !== 'ts') return undefined;
  const translation = new Translation(session);
  const text = translation.of(node);
  return translation.isLoose ? undefined : text;
}

/** The tags of a declaration, without those of a block that defines a type or an overload. */
export function ownTags(node: ts.Node): ts.JSDocTag[] {
  const isForeign = ({ parent }: ts.JSDocTag): boolean =>
    ts.isJSDoc(parent) && Boolean(parent.tags?.some((tag) => isDefinition(tag) || ts.isJSDocOverloadTag(tag)));
  return ts.getJSDocTags(node).filter((tag) => !isForeign(tag));
}

/** `@type` on a function declaration gives the type of the whole function. */
function wholeType(session: Session, fn: ts.Node): string | undefined {
  const tag = ts.isFunctionDeclaration(fn) ? commentsOf(fn).at(-1)?.tags?.find(ts.isJSDocTypeTag) : undefined;
  return exactType(session, tag?.typeExpression);
}

export function authorsType(
  session: Session,
  parameter: ts.ParameterDeclaration,
): { text: string; optional: boolean } | undefined {
  const [tag] = ts.getJSDocParameterTags(parameter);
  const type = tag?.typeExpression?.type ?? commentsOf(parameter).at(-1)?.tags?.find(ts.isJSDocTypeTag)?.typeExpression;
  if (parameter.dotDotDotToken) {
    const element = type && (ts.isJSDocVariadicType(type) ? type : ts.isArrayTypeNode(type) ? type.elementType : null);
    const text = exactType(session, element ?? undefined);
    return text === undefined ? undefined : { text, optional: false };
  }
  const text = exactType(session, type);
  if (text !== undefined) return { text, optional: tag !== undefined && isOptionalTag(tag) };
  const whole = wholeType(session, parameter.parent);
  const index = writtenParameters(parameter.parent).indexOf(parameter);
  return whole === undefined ? undefined : { text: `Parameters<${whole}>[${index}]`, optional: false };
}

function authorsResult(session: Session, fn: ts.FunctionLikeDeclaration, tags: ts.JSDocTag[]): string | undefined {
  if (fn.type || ts.isConstructorDeclaration(fn) || ts.isSetAccessor(fn) || session.inferred.classOf(fn))
    return undefined;
  const whole = wholeType(session, fn);
  const text = whole ? `ReturnType<${whole}>` : exactType(session, tags.find(ts.isJSDocReturnTag)?.typeExpression);
  if (text === undefined) return undefined;
  if (fn.asteriskToken) return /^(?:Async)?(?:Generator|Iter)/.test(text) ? text : undefined;
  const isAsync = ts.getCombinedModifierFlags(fn) & ts.ModifierFlags.Async;
  return isAsync && !whole && !text.startsWith('Promise<') ? `Promise<${text}>` : text;
}

/** What the comment of a function says beside its parameters, and the code does not say yet. */
export function authorsNote(session: Session, fn: ts.FunctionLikeDeclaration): FunctionNote {
  if (session.notation.form !== 'ts') return {};
  const use = (text: string | undefined): string | undefined => text && session.vocabulary.use(text, fn);
  const tags = ownTags(fn);
  const canBeGeneric = !fn.typeParameters && !ts.isConstructorDeclaration(fn) && !ts.isAccessor(fn);
  const variables = canBeGeneric ? new Translation(session).typeParameters(tags) : [];
  const takesThis =
    !ts.isArrowFunction(fn) &&
    !ts.isConstructorDeclaration(fn) &&
    !ts.isAccessor(fn) &&
    writtenParameters(fn).length === fn.parameters.length;
  return {
    typeParameters: variables.length > 0 ? variables.map((it) => ({ ...it, bound: use(it.bound) })) : undefined,
    receiver: takesThis ? use(exactType(session, tags.find(ts.isJSDocThisTag)?.typeExpression)) : undefined,
    returns: use(authorsResult(session, fn, tags)),
  };
}
