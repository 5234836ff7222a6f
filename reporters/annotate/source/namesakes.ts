// A parameter that nothing typed reaches, as in code that the program never calls, may take the type of its namesakes.
import { ts } from 'ts-morph';
import { isVague } from './compiler-types.js';
import { annotationOf, descendants, hasBody } from './nodes.js';
import type { Session } from './session.js';

/** How many parameters of one name must agree, where the body shows nothing but the name. */
const QUORUM = 2;

function usesOf({ checker }: Session, parameter: ts.ParameterDeclaration): ts.Node[] {
  const name = parameter.name.getText();
  const isUse = (node: ts.Node): boolean =>
    ts.isIdentifier(node) && node.text === name && checker.getSymbolAtLocation(node)?.valueDeclaration === parameter;
  return descendants(parameter.parent).filter(isUse);
}

/** The commonest type that has every member that the body reads. A body that tests the type expects several. */
function choose(
  session: Session,
  parameter: ts.ParameterDeclaration,
  votes: Map<ts.Type, number>,
): ts.Type | undefined {
  const parents = usesOf(session, parameter).map(({ parent }) => parent);
  const isTest = (node: ts.Node): boolean =>
    ts.isTypeOfExpression(node) ||
    (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword);
  if (parents.some(isTest)) return undefined;
  const members = parents.filter(ts.isPropertyAccessExpression).map(({ name }) => name.text);
  const ranked = [...votes].sort((a, b) => b[1] - a[1]);
  if (members.length === 0) return ranked.length === 1 && ranked[0][1] >= QUORUM ? ranked[0][0] : undefined;
  const hasAll = (type: ts.Type): boolean =>
    members.every((it) => session.checker.getApparentType(type).getProperty(it));
  return ranked.find(([type]) => hasAll(type))?.[0];
}

export function learnFromNamesakes(session: Session): void {
  const { checker, compilation } = session;
  const nodes = compilation.files.flatMap((file) => descendants(file));
  const parameters = nodes.filter(ts.isParameter).filter((it) => hasBody(it.parent) && !it.dotDotDotToken);
  const votes = new Map<string, Map<ts.Type, number>>();
  for (const { name } of parameters) {
    const type = checker.getTypeAtLocation(name).getNonNullableType();
    if (isVague(checker, type) || type.isTypeParameter() || name.getText() === 'this') continue;
    const tally = votes.get(name.getText()) ?? new Map<ts.Type, number>();
    votes.set(name.getText(), tally.set(type, (tally.get(type) ?? 0) + 1));
  }
  for (const parameter of parameters) {
    const [annotation, tally] = [annotationOf(parameter), votes.get(parameter.name.getText())];
    if (!tally || annotation?.kind !== ts.SyntaxKind.AnyKeyword || !compilation.isGenerated(annotation)) continue;
    const type = choose(session, parameter, tally);
    const text = type && session.spell([type], parameter);
    if (!text) continue;
    session.once(annotation, 'learn', 'name', () =>
      session.retype(annotation, session.vocabulary.use(text, parameter)),
    );
  }
}
