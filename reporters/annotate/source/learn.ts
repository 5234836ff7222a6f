// Where the analysis knew nothing, an earlier pass wrote `any`. By now the compiler may know what goes there.
import { ts } from 'ts-morph';
import { declarationOf, isVague, alternativesOf, NULLISH, OPEN } from './compiler-types.js';

import { annotationOf, descendants, isAssignment, isFunctionValue, writtenParameters } from './nodes.js';
import type { Session } from './session.js';
import { asOperand } from './type-text.js';

/** More members, or more text, would be a list of accidents and no type. */
const MAX_MEMBERS = 3;
const MAX_LENGTH = 80;

/** The types that flow into each generated `any`, alone or as the element of an array. */
type Inflows = Map<ts.TypeNode, ts.Type[]>;

function gather(session: Session, node: ts.Node, inflows: Inflows): void {
  const { checker, compilation } = session;
  function note(declaration: ts.Node | undefined, typeOf: () => ts.Type | undefined, isElement = false): void {
    const whole = declaration && compilation.owns(declaration) ? annotationOf(declaration) : undefined;
    const annotation = !isElement ? whole : whole && ts.isArrayTypeNode(whole) ? whole.elementType : undefined;
    if (annotation?.kind !== ts.SyntaxKind.AnyKeyword || !compilation.isGenerated(annotation)) return;
    const type = typeOf();
    if (type) inflows.set(annotation, [...(inflows.get(annotation) ?? []), type]);
  }
  const given = (value: ts.Node) => (): ts.Type => checker.getTypeAtLocation(value);

  if (isAssignment(node)) note(declarationOf(checker, node.left), given(node.right));
  if (ts.isParameter(node) && node.initializer) note(node, given(node.initializer));
  if (isFunctionValue(node)) {
    const expected = (): ts.Signature | undefined =>
      checker.getContextualType(node)?.getNonNullableType().getCallSignatures()[0];
    writtenParameters(node).forEach((it, index) => note(it, () => expected()?.getTypeParameterAtPosition(index)));
  }
  if (!ts.isCallOrNewExpression(node) || !node.arguments || node.arguments.some(ts.isSpreadElement)) return;
  const callee = node.expression;
  if (ts.isPropertyAccessExpression(callee) && callee.name.text === 'push') {
    for (const value of node.arguments) note(declarationOf(checker, callee.expression), given(value), true);
  }
  const declaration = checker.getResolvedSignature(node)?.declaration;
  if (!declaration || ts.isJSDocSignature(declaration)) return;
  const parameters = writtenParameters(declaration);
  node.arguments.forEach((value, index) => note(parameters[index], given(value)));
}

export function learnFromCompiler(session: Session): void {
  const { checker } = session;
  const inflows: Inflows = new Map();
  for (const file of session.compilation.files) for (const node of descendants(file)) gather(session, node, inflows);
  for (const [annotation, types] of inflows) {
    const known = types.filter((type) => !isVague(checker, type));
    const members = new Set(
      known.flatMap(alternativesOf).map((it) => checker.getWidenedType(checker.getBaseTypeOfLiteralType(it))),
    );
    const useful = [...members].filter(({ flags }) => !(flags & OPEN));
    const present = useful.filter(({ flags }) => !(flags & NULLISH));
    const hasVariable = present.some((type) => type.isTypeParameter());
    // What is mostly given unknown values is meant to take anything.
    if (present.length === 0 || present.length > MAX_MEMBERS || hasVariable || 2 * known.length < types.length)
      continue;
    const text = session.spell(useful, annotation);
    if (text === undefined || text.length > MAX_LENGTH) continue;
    session.once(annotation, 'learn', '', () => {
      const used = session.vocabulary.use(text, annotation);
      session.retype(annotation, ts.isArrayTypeNode(annotation.parent) ? asOperand(used) : used);
    });
  }
}
