// Mends the types in the author's own comments that the compiler rejects, since no directive can suppress those errors.
import { isBuiltin } from 'node:module';
import { ts } from 'ts-morph';
import { stringLiteral } from '../../../analyzer/types/naming/words.js';
import { hostClass } from '../source/classes.js';
import type { Unit } from '../source/compilation.js';
import { descendants, hasBody, nodeAt } from '../source/nodes.js';
import type { Session } from '../source/session.js';

const NEEDS_ARGUMENTS = 2314;
const UNEXPECTED_TOKEN = 1005;
const MISSING_RESULT = 2366;
/** A `@param` whose name is no parameter's, or is no name. */
const BAD_PARAMETERS = new Set([1003, UNEXPECTED_TOKEN, 8024, 8032]);
const UNKNOWN_NAMES = new Set([2304, 2503, 2552, 2694, 2702, 2749, 2833]);
/** A comment that did not parse can hide further errors. */
const ROUNDS = 3;

function defineName(session: Session, node: ts.Node, name: string): void {
  const { compilation, vocabulary, notation } = session;
  if (vocabulary.isClass(name)) return void vocabulary.use(name, node);
  if (!compilation.draftOf(node).claim(`define ${name}`)) return;
  const meaning = hostClass(session.checker, name);
  if (!meaning) compilation.remark(node, `The comment names ${name}, which is not defined. A @typedef makes it any.`);
  const definition = { name, typeParameters: [], statement: [], body: [meaning ?? 'any'] };
  notation.declare(compilation.unitOf(node), new Map(), [definition]);
}

function mendName(session: Session, node: ts.Node, reference: ts.TypeReferenceNode): void {
  const { typeName } = reference;
  const name = node.getText();
  if (ts.isQualifiedName(typeName) && typeName.left === node && isBuiltin(name))
    return session.retype(node, `import(${stringLiteral(name)})`);
  const isTaken = session.checker.resolveName(name, node, ts.SymbolFlags.Value | ts.SymbolFlags.Alias, true);
  if (ts.isIdentifier(typeName) && !reference.typeArguments && !isTaken) return defineName(session, node, name);
  session.compilation.remark(node, `The comment named ${reference.getText()}, which is not a type. It now says any.`);
  session.retype(reference, 'any');
}

/** The tag gets the name of the parameter in its place if that has no tag, and otherwise becomes prose. */
function mendParameter({ compilation }: Session, tag: ts.JSDocParameterTag): void {
  const draft = compilation.draftOf(tag);
  if (!draft.claim(`tag ${tag.pos}`)) return;
  const index = (tag.parent as ts.JSDoc).tags?.filter(ts.isJSDocParameterTag).indexOf(tag) ?? -1;
  const parameter = descendants(tag.parent.parent).find(hasBody)?.parameters[index];
  const isFree = parameter && !parameter.dotDotDotToken && ts.getJSDocParameterTags(parameter).length === 0;
  if (isFree && ts.isIdentifier(parameter.name) && ts.isIdentifier(tag.name) && tag.name.text !== '')
    return draft.replace(tag.name.getStart(), tag.name.end, parameter.name.text);
  compilation.remark(tag, 'This @param fits no parameter. It is now a line of the description.');
  draft.replace(tag.tagName.getStart() - 1, tag.tagName.end, '-');
}

function mendError(session: Session, unit: Unit, { file, start, length, code }: ts.DiagnosticWithLocation): void {
  const node = nodeAt(file, start, start + length);
  if (!ts.findAncestor(node, ts.isJSDoc)) return;
  if (code === MISSING_RESULT && !node.getText().startsWith('Promise'))
    return unit.draft.insert(start + length, '|undefined');
  if (code === UNEXPECTED_TOKEN && file.text.startsWith(')}', start)) return unit.draft.replace(start, start + 1, '');
  const tag = ts.findAncestor(node, ts.isJSDocParameterTag);
  if (tag && BAD_PARAMETERS.has(code)) return mendParameter(session, tag);
  const reference = ts.findAncestor(node, ts.isTypeReferenceNode);
  if (!reference) return;
  if (UNKNOWN_NAMES.has(code)) return mendName(session, node, reference);
  if (code !== NEEDS_ARGUMENTS || reference.typeArguments) return;
  // This is what the bare name means without --strict.
  const symbol = session.checker.getSymbolAtLocation(reference.typeName);
  const generic = symbol && (session.checker.getDeclaredTypeOfSymbol(symbol) as ts.InterfaceType);
  const variables = generic?.typeParameters ?? generic?.aliasTypeArguments;
  if (variables) unit.draft.insert(reference.end, `<${variables.map(() => 'any').join(', ')}>`);
}

export function mendComments(session: Session): void {
  const { compilation } = session;
  for (let round = 0; round < ROUNDS; round++) {
    for (const unit of compilation.units)
      for (const error of compilation.errorsIn(unit)) mendError(session, unit, error);
    if (!session.commit()) return;
  }
}
