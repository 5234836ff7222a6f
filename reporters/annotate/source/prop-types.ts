// The props of a React component, as its `propTypes` and `defaultProps` state them.
import { ts } from 'ts-morph';
import { propertyKey } from '../../../analyzer/types/naming/words.js';
import { bare, descendants, isAssignment } from './nodes.js';
import { asMember, asOperand } from './type-text.js';

const SIMPLE = new Map([
  ['string', 'string'],
  ['number', 'number'],
  ['bool', 'boolean'],
  ['bigint', 'bigint'],
  ['symbol', 'symbol'],
  ['func', '(...args: any[]) => any'],
  ['array', 'any[]'],
  ['object', 'Record<string, any>'],
  ['node', "import('react').ReactNode"],
  ['element', "import('react').ReactElement"],
  ['elementType', "import('react').ElementType"],
]);
const MAX_DEPTH = 8;

export interface Prop {
  type: string;
  optional: boolean;
}

export const memberText = ([name, { type, optional }]: [string, Prop]): string =>
  `${propertyKey(name)}${optional ? '?' : ''}: ${type}`;

/** The members of an object literal that have plain names. */
export function entriesOf(node: ts.Node | undefined): [string, ts.Expression][] {
  if (!node || !ts.isObjectLiteralExpression(node)) return [];
  return node.properties
    .filter(ts.isPropertyAssignment)
    .flatMap(({ name, initializer }) => (ts.isComputedPropertyName(name) ? [] : [[name.text, initializer]]));
}

function combined(name: string, argument: ts.Expression, depth: number): string | undefined {
  const elements = ts.isArrayLiteralExpression(argument) ? argument.elements : undefined;
  const typeOf = (node: ts.Expression): string => propOf(node, depth + 1).type;
  if (name === 'arrayOf') return `${asOperand(typeOf(argument))}[]`;
  if (name === 'objectOf') return `Record<string, ${typeOf(argument)}>`;
  if (name === 'instanceOf' && ts.isIdentifier(argument)) return argument.text;
  if (name === 'oneOfType') return elements?.map((it) => asMember(typeOf(it))).join(' | ');
  if (
    name === 'oneOf' &&
    elements?.every((it) => ts.isLiteralExpression(it) || /^(true|false|null)$/.test(it.getText()))
  )
    return elements.map((it) => it.getText()).join(' | ');
  const members = name === 'shape' || name === 'exact' ? entriesOf(argument) : [];
  const texts = members.map(([key, value]) => memberText([key, propOf(value, depth + 1)]));
  return texts.length > 0 ? `{ ${texts.join('; ')} }` : undefined;
}

function propOf(validator: ts.Expression, depth = 0): Prop {
  const isRequired = ts.isPropertyAccessExpression(validator) && validator.name.text === 'isRequired';
  const node = isRequired ? validator.expression : validator;
  const name = (ts.isCallExpression(node) ? node.expression : node).getText().split('.').at(-1) as string;
  const argument = ts.isCallExpression(node) && depth < MAX_DEPTH ? node.arguments[0] : undefined;
  return { type: (argument ? combined(name, argument, depth) : SIMPLE.get(name)) || 'any', optional: !isRequired };
}

/** The value of `Component.key`, set beside the component or as a static field. */
function staticValue(component: ts.Node, name: string, key: string): ts.Expression | undefined {
  const fields = ts.isClassLike(component) ? component.members.filter(ts.isPropertyDeclaration) : [];
  const statements = descendants(component.getSourceFile(), ts.isExpressionStatement);
  const value =
    fields.find((field) => field.name.getText() === key)?.initializer ??
    statements.filter(isAssignment).find(({ left }) => left.getText() === `${name}.${key}`)?.right;
  if (!value || !ts.isIdentifier(value)) return value && bare(value);
  const variables = component.getSourceFile().statements.filter(ts.isVariableStatement);
  return variables.flatMap((it) => it.declarationList.declarations).find((it) => it.name.getText() === value.text)
    ?.initializer;
}

/** A prop that has a default is always there inside the component, and JSX lets callers leave it out. */
export function statedProps(
  component: ts.Node,
  name: string,
  typeOf: (value: ts.Expression) => string,
): Map<string, Prop> {
  const validators = entriesOf(staticValue(component, name, 'propTypes'));
  const props = new Map(validators.map(([key, validator]) => [key, propOf(validator)]));
  for (const [key, value] of entriesOf(staticValue(component, name, 'defaultProps'))) {
    const type = props.get(key)?.type ?? typeOf(value);
    const isNull = value.kind === ts.SyntaxKind.NullKeyword && type !== 'any';
    props.set(key, { type: isNull ? `${asMember(type)} | null` : type, optional: value.getText() === 'undefined' });
  }
  return props;
}
