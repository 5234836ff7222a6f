// The engine's messages quote the code that failed, and would quote the inserted code. These give the original words.
import type * as T from '@babel/types';
import { isMember, type Path } from '../../rewrite/syntax.js';

const UNNAMED = '(intermediate value)';
const MAX_DEPTH = 40;

/** An operand as V8 prints it. */
export function printOperand(node: T.Node, depth = 0): string {
  const print = (part: T.Node | null): string => (part && depth < MAX_DEPTH ? printOperand(part, depth + 1) : UNNAMED);
  switch (node.type) {
    case 'Identifier':
      return node.name;
    case 'ThisExpression':
      return 'this';
    case 'PrivateName':
      return `#${node.id.name}`;
    case 'StringLiteral':
      return `"${node.value}"`;
    case 'NumericLiteral':
    case 'BooleanLiteral':
      return String(node.value);
    case 'NullLiteral':
      return 'null';
    case 'RegExpLiteral':
      return `/${node.pattern}/${node.flags}`;
    case 'TemplateLiteral':
      return node.expressions.map(print).join('') || `"${node.quasis[0].value.cooked}"`;
    case 'MemberExpression':
    case 'OptionalMemberExpression': {
      const { object, property, computed, optional } = node;
      if (computed && property.type !== 'StringLiteral')
        return `${print(object)}${optional ? '?.' : ''}[${print(property)}]`;
      return `${print(object)}${optional ? '?' : ''}.${property.type === 'StringLiteral' ? property.value : print(property)}`;
    }
    case 'CallExpression':
    case 'OptionalCallExpression':
      return `${print(node.callee)}(...)`;
    case 'ArrayExpression':
      return `[${node.elements.map(print).join(',')}]`;
    case 'ObjectExpression':
      return `{${UNNAMED.repeat(node.properties.length)}}`;
    case 'BinaryExpression':
    case 'LogicalExpression':
      return `(${print(node.left)} ${node.operator} ${print(node.right)})`;
    case 'SequenceExpression':
      return `(${node.expressions.map(print).join(' , ')})`;
    case 'ConditionalExpression':
      return UNNAMED.repeat(3);
    case 'AssignmentExpression':
      return print(node.left);
    default:
      return UNNAMED;
  }
}

/** Code that gives `$$value`, in the form of the operand, and the words that are to take its place in a message. */
function standIn(operand: T.Node): { setUp: string; code: string; words: string } {
  const isCall = operand.type === 'CallExpression';
  const place = isCall ? operand.callee : operand;
  const held = isCall ? '() => $$value' : '$$value';
  const [setUp, code] = isMember(place) ? [`{ $$it: ${held} }`, '$$it.$$it'] : [held, '$$it'];
  return { setUp, code: isCall ? `${code}()` : code, words: printOperand(place) };
}

/** A pattern fails at its first part, so the rest is left out. */
function headOf(pattern: T.Node, quote: (key: string) => string): string {
  if (pattern.type !== 'ObjectPattern') return '[$$part]';
  const [first] = pattern.properties;
  if (first?.type !== 'ObjectProperty' || first.computed) return '{}';
  const key = first.key.type === 'StringLiteral' ? first.key.value : printOperand(first.key);
  return `{ ${quote(key)}: $$part${first.value.type === 'AssignmentPattern' ? ' = 0' : ''} }`;
}

function failingStatement({ node, parent }: Path, operand: string, quote: (key: string) => string): string {
  const holder = parent!.node;
  if (node.type === 'ObjectPattern' || node.type === 'ArrayPattern') {
    const head = headOf(node, quote);
    if (holder.type === 'VariableDeclarator') return `for (const ${head} of [$$value]);`;
    return `((${head}${holder.type === 'AssignmentPattern' ? ' = {}' : ''}) => {})($$value);`;
  }
  if (holder.type === 'VariableDeclarator') return `const ${headOf(holder.id, quote)} = ${operand};`;
  if (holder.type === 'AssignmentExpression') return `var $$part; (${headOf(holder.left, quote)} = ${operand});`;
  if (holder.type === 'ForOfStatement') return `for (const $$part of ${operand});`;
  return parent!.parent!.node.type === 'ArrayExpression' ? `[...${operand}];` : `(() => {})(...${operand});`;
}

/**
 * The wording for a value that cannot be iterated or destructured varies with the syntax and the version of the engine.
 * So `code` is a function that fails on it in the same syntax, and `words` replace `$$it` in the message that this gives.
 */
export function replayOf(operand: Path, quote: (key: string) => string): { code: string; words: string } {
  const { setUp, code, words } = standIn(operand.node);
  return { code: `($$value) => { const $$it = ${setUp}; ${failingStatement(operand, code, quote)} }`, words };
}
