// React: the props and state of components, and the type arguments of hooks.
import { ts } from 'ts-morph';
import { withoutUndefined } from '../../../analyzer/types/algebra/build.js';
import { allMembers, asObject } from '../../../analyzer/types/algebra/graph.js';
import type { Type } from '../../../analyzer/types/algebra/model.js';
import { isVague, NULLISH, presentAlternativesOf } from './compiler-types.js';
import { annotationOf, descendants, hasBody, isAssignment, isFunctionValue } from './nodes.js';
import { entriesOf, memberText, type Prop, statedProps } from './prop-types.js';
import type { Session } from './session.js';
import { asMember } from './type-text.js';
import { isPlaceholder } from './variables.js';

const BASE_CLASS = /^(?:\w+\.)?(?:Pure)?Component$/;
const WRAPPER = /^(?:\w+\.)?(?:memo|forwardRef)$/;

function widened({ checker }: Session, value: ts.Node): ts.Type {
  return checker.getWidenedType(checker.getBaseTypeOfLiteralType(checker.getTypeAtLocation(value)));
}

/** The union of what some values hold, without null and undefined. */
function typeOfValues(session: Session, values: readonly ts.Expression[], at: ts.Node): string {
  const texts = values
    .filter((value) => !isPlaceholder(value) || ts.isObjectLiteralExpression(value))
    .flatMap((value) => {
      const type = widened(session, value);
      if (!isVague(session.checker, type)) return session.spell(presentAlternativesOf(type), at) ?? [];
      return session.write(session.inferred.expression(value), at) ?? [];
    });
  const members = [...new Set(texts)].filter((text) => text !== '{}');
  return members.length === 1 ? members[0] : members.map((text) => asMember(text)).join(' | ') || 'any';
}

/** Defines an interface beside the imports, and gives its name. */
function define(session: Session, at: ts.Node, wish: string, props: ReadonlyMap<string, Prop>): string {
  const { checker, vocabulary, compilation, notation } = session;
  const members = [...props].map((prop) => vocabulary.use(memberText(prop), at));
  const isTaken = vocabulary.defines(wish, at) || checker.resolveName(wish, at, ts.SymbolFlags.All, false);
  if (members.length === 0) return '{}';
  if (isTaken || !compilation.draftOf(at).claim(`define ${wish}`)) return `{ ${members.join('; ')} }`;
  vocabulary.reserve(wish, at);
  const lines = members.map((member) => `  ${member};`);
  const statement = [`interface ${wish} {`, ...lines, '}'];
  const definition = { name: wish, typeParameters: [], statement, body: ['{', ...lines, '}'] };
  notation.declare(compilation.unitOf(at), new Map(), [definition]);
  return wish;
}

/** Adds what the analysis found, where nothing is stated. */
function addInferred(session: Session, props: Map<string, Prop>, type: Type | undefined, at: ts.Node): void {
  const object = asObject(type && withoutUndefined(type));
  for (const [key, member] of object ? allMembers(object) : []) {
    const text = session.write(withoutUndefined(member.type), at) ?? 'any';
    const stated = props.get(key);
    if (!stated || stated.type === 'any') props.set(key, { type: text, optional: stated?.optional ?? true });
  }
}

function propsOf(session: Session, component: ts.Node, name: string): Map<string, Prop> {
  return statedProps(component, name, (value) => typeOfValues(session, [value], component));
}

function annotateFunctionComponent(session: Session, fn: ts.FunctionLikeDeclaration): void {
  const isWrapped = ts.isCallExpression(fn.parent) && WRAPPER.test(fn.parent.expression.getText());
  const holder = ts.isFunctionDeclaration(fn) ? fn : (isWrapped ? fn.parent : fn).parent;
  const name = ts.isFunctionDeclaration(holder) || ts.isVariableDeclaration(holder) ? holder.name?.getText() : '';
  const [node] = fn.parameters;
  if (!name || !/^[A-Z]/.test(name) || !node || annotationOf(node) || ts.getJSDocParameterTags(node).length > 0) return;
  const props = propsOf(session, fn, name);
  if (props.size === 0) return;
  addInferred(session, props, session.inferred.signatureOf(fn)?.params[0]?.type, fn);
  session.notation.annotateFunction(fn, { parameters: [{ node, type: define(session, fn, `${name}Props`, props) }] });
}

/** The names that are read from `this.props` or `this.state`. */
function namesReadFrom(holders: readonly ts.Node[]): string[] {
  return holders.flatMap(({ parent }) => {
    if (ts.isPropertyAccessExpression(parent)) return [parent.name.text];
    if (!ts.isVariableDeclaration(parent) || !ts.isObjectBindingPattern(parent.name)) return [];
    return parent.name.elements.filter((it) => !it.dotDotDotToken).map((it) => (it.propertyName ?? it.name).getText());
  });
}

function stateOf(session: Session, node: ts.ClassLikeDeclaration, nodes: readonly ts.Node[]): Map<string, Prop> {
  const first = entriesOf(
    node.members.filter(ts.isPropertyDeclaration).find(({ name }) => name.getText() === 'state')?.initializer ??
      nodes.filter(isAssignment).find(({ left }) => left.getText() === 'this.state')?.right,
  );
  const updates = nodes.filter(ts.isCallExpression).filter((it) => it.expression.getText() === 'this.setState');
  const entries = [...first, ...updates.flatMap((call) => entriesOf(call.arguments[0]))];
  return new Map(
    entries.map(([key]) => {
      const values = entries.filter(([other]) => other === key).map(([, value]) => value);
      return [key, { type: heldType(session, values, node), optional: !first.some(([other]) => other === key) }];
    }),
  );
}

function annotateClassComponent(session: Session, node: ts.ClassLikeDeclaration): void {
  const base = node.heritageClauses?.[0]?.types[0];
  if (!base || base.typeArguments || ts.getJSDocAugmentsTag(node) || !BASE_CLASS.test(base.getText())) return;
  const type = session.checker.getTypeAtLocation(base);
  if (!type.getProperty('props') || !type.getProperty('setState')) return;
  const name = node.name?.text ?? 'Component';
  const nodes = descendants(node);
  const reads = (text: string): ts.Node[] =>
    nodes.filter((it) => ts.isPropertyAccessExpression(it) && it.getText() === text);
  const [props, state] = [propsOf(session, node, name), stateOf(session, node, nodes)];
  addInferred(session, props, session.inferred.classOf(node)?.fields.get('props')?.type, node);
  for (const [members, holder] of [
    [props, 'this.props'],
    [state, 'this.state'],
  ] as const) {
    for (const key of namesReadFrom(reads(holder)))
      if (!members.has(key)) members.set(key, { type: 'any', optional: true });
  }
  if (props.size + state.size === 0) return;
  const given = [define(session, node, `${name}Props`, props)];
  if (state.size > 0) given.push(define(session, node, `${name}State`, state));
  session.notation.instantiate(base, given);
  const constructor = node.members.find(ts.isConstructorDeclaration);
  const parameter = constructor?.parameters[0];
  if (parameter && !annotationOf(parameter) && !parameter.dotDotDotToken)
    session.notation.annotateFunction(constructor, { parameters: [{ node: parameter, type: given[0] }] });
}

export function annotateComponents(session: Session, nodes: readonly ts.Node[]): void {
  for (const node of nodes) {
    if (ts.isClassLike(node)) annotateClassComponent(session, node);
    else if (hasBody(node)) annotateFunctionComponent(session, node);
  }
}

/** The type of a place that gets these values. */
function heldType(session: Session, values: readonly ts.Expression[], at: ts.Node): string {
  const type = typeOfValues(session, values, at);
  const isList = type === 'any' && values.some(ts.isArrayLiteralExpression);
  if (type === 'any' && !isList) return type;
  const absent = values.map((value) => session.checker.getTypeAtLocation(value)).filter(({ flags }) => flags & NULLISH);
  const words = new Set(absent.map((it) => session.checker.typeToString(it)));
  return [isList ? 'any[]' : words.size > 0 ? asMember(type) : type, ...words].join(' | ');
}

function usesOf({ checker }: Session, name: ts.Node): ts.Node[] {
  const symbol = checker.getSymbolAtLocation(name);
  return descendants(ts.findAncestor(name, hasBody) ?? name.getSourceFile()).filter(
    (node) => ts.isIdentifier(node) && node.text === symbol?.name && checker.getSymbolAtLocation(node) === symbol,
  );
}

function stateType(session: Session, call: ts.CallExpression, name: ts.BindingName): string | undefined {
  const setter = ts.isArrayBindingPattern(name) ? name.elements[1] : undefined;
  if (!setter || !ts.isBindingElement(setter)) return undefined;
  const calls = usesOf(session, setter.name).flatMap((use) =>
    ts.isCallExpression(use.parent) && use.parent.expression === use ? use.parent.arguments : [],
  );
  return heldType(session, [...calls.filter((value) => !isFunctionValue(value)), ...call.arguments], call);
}

function refType(session: Session, call: ts.CallExpression, name: ts.BindingName): string {
  const { checker } = session;
  const uses = usesOf(session, name).map(({ parent }) => parent);
  const attribute = uses.map(({ parent }) => parent).find((it) => ts.isJsxAttribute(it) && it.name.getText() === 'ref');
  const tag = (attribute?.parent.parent as ts.JsxOpeningElement | undefined)?.tagName.getText();
  const table = tag && checker.resolveName('HTMLElementTagNameMap', call, ts.SymbolFlags.Type, false);
  const element = table && checker.getDeclaredTypeOfSymbol(table).getProperty(tag);
  if (element) return `${checker.typeToString(checker.getTypeOfSymbol(element))} | null`;
  const stored = uses.flatMap((use) => (isAssignment(use.parent) && use.parent.left === use ? use.parent.right : []));
  return heldType(session, [...stored, ...call.arguments], call);
}

/** A hook that starts from `null`, `[]` or nothing would be taken to hold only that. */
export function annotateHooks(session: Session, nodes: readonly ts.Node[]): void {
  for (const { name, initializer: call } of nodes.filter(ts.isVariableDeclaration)) {
    if (!call || !ts.isCallExpression(call) || call.typeArguments || !call.arguments.every(isPlaceholder)) continue;
    const hook = /^(?:\w+\.)?use(State|Ref)$/.exec(call.expression.getText())?.[1];
    if (!hook || !session.checker.getTypeAtLocation(call.expression).getCallSignatures()[0]?.typeParameters) continue;
    const type = hook === 'State' ? stateType(session, call, name) : refType(session, call, name);
    if (type) session.notation.instantiate(call, [session.vocabulary.use(type, call)]);
  }
}
