// Follows the package's values through the syntax of an example. It runs nothing, and ignores the order of control.
import type * as Babel from '@babel/types';
import { load } from '../../../../analyzer/project/load.js';
import {
  literal,
  NULL,
  presentIn,
  primitive,
  STRING,
  UNDEFINED,
  UNKNOWN,
} from '../../../../analyzer/types/algebra/build.js';
import type { DeclaredTypes } from '../../../../analyzer/types/algebra/from-declared.js';
import { stringLiteral } from '../../../../analyzer/types/naming/words.js';
import { ANY_SAMPLE, argumentText, MAX_TEXT, ours, type FunctionSample, type Sample } from './sample.js';
import type { Uses } from './uses.js';

type Node = Babel.Node;

export interface Surroundings {
  declared: DeclaredTypes;
  uses: Uses;
  isDocument: boolean;
  /** The package's module for a specifier, and its value for a name that nothing declares. */
  moduleAt(specifier: string): Sample;
  valueNamed(name: string): Sample;
  /** Notes a call of the package, as a statement that compiles by itself. */
  report(statement: string, node: Node): void;
}

const MAX_DEPTH = 200;

/** A test passes wrong arguments on purpose in what these are given. */
const EXPECTS_FAILURE = /^(?:throws?(?:Async)?|rejects|toThrow\w*|throwError|throwException|rejected\w*)$/;

const BUILT_IN: Record<string, string> = {
  Date: 'new Date()',
  RegExp: '/./',
  Error: 'new Error()',
  Map: 'new Map<any, any>()',
  Set: 'new Set<any>()',
  Uint8Array: 'new Uint8Array()',
  Buffer: 'Buffer.alloc(0)',
};

function keyOf(key: Node, computed: boolean): string | undefined {
  if (key.type === 'StringLiteral' || key.type === 'NumericLiteral') return String(key.value);
  return key.type === 'Identifier' && !computed ? key.name : undefined;
}

function expectsFailure(callee: Node): boolean {
  const name = callee.type === 'MemberExpression' ? keyOf(callee.property, callee.computed) : keyOf(callee, false);
  return EXPECTS_FAILURE.test(name ?? '');
}

class Scope extends Map<string, Sample> {
  constructor(readonly outer?: Scope) {
    super();
  }

  holderOf(name: string): Scope | undefined {
    return this.has(name) ? this : this.outer?.holderOf(name);
  }
}

export class Evaluator {
  private scope = new Scope();
  private depth = 0;
  private functionCount = 0;
  /** Puts a statement in the callbacks whose parameters it may use. */
  private enclose = (statement: string): string => statement;
  /** The bodies of the functions in the present statement, which wait for the types of their parameters. */
  private readonly waiting = new Map<FunctionSample, (call?: string) => void>();

  constructor(private readonly around: Surroundings) {}

  statement(node: Node): void {
    const earlier = new Set(this.waiting.keys());
    this.value(node);
    for (const [sample, enter] of this.waiting) if (!earlier.has(sample)) enter();
  }

  private value(node: Node | null | undefined): Sample {
    if (!node || this.depth > MAX_DEPTH) return ANY_SAMPLE;
    this.depth++;
    const sample = this.constant(node) ?? this.compound(node);
    this.depth--;
    return sample.text.length > MAX_TEXT ? ANY_SAMPLE : sample;
  }

  private constant(node: Node): Sample | undefined {
    switch (node.type) {
      case 'StringLiteral':
        return { kind: 'simple', type: literal(node.value), text: stringLiteral(node.value) };
      case 'NumericLiteral':
      case 'BooleanLiteral':
        return { kind: 'simple', type: literal(node.value), text: String(node.value) };
      case 'BigIntLiteral':
        return { kind: 'simple', type: primitive('bigint'), text: '1n' };
      case 'NullLiteral':
        return { kind: 'simple', type: NULL, text: 'null' };
      case 'RegExpLiteral':
        return this.builtIn('RegExp');
      case 'UnaryExpression':
        return node.operator === '-' && node.argument.type === 'NumericLiteral'
          ? this.constant(node.argument)
          : undefined;
      case 'Identifier':
        if (node.name === 'undefined') return { kind: 'simple', type: UNDEFINED, text: 'undefined' };
        return this.scope.holderOf(node.name)?.get(node.name) ?? this.around.valueNamed(node.name);
      default:
        return undefined;
    }
  }

  private compound(node: Node): Sample {
    switch (node.type) {
      case 'ArrayExpression': {
        const items = node.elements.map((it) => this.value(it));
        // Documents write an optional argument as `[options]`.
        if (items.length > 0 && items.every(({ kind }) => kind === 'unknown')) return ANY_SAMPLE;
        return { kind: 'list', items, text: `[${items.map(argumentText).join(', ')}]` };
      }
      case 'ObjectExpression':
        return this.record(node);
      case 'FunctionDeclaration':
        return this.bind(node.id, this.closure(node));
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
      case 'ObjectMethod':
      case 'ClassMethod':
        return this.closure(node);
      case 'MemberExpression':
      case 'OptionalMemberExpression':
        return this.member(node, false);
      case 'CallExpression':
      case 'OptionalCallExpression':
      case 'NewExpression':
        return this.call(node);
      case 'AwaitExpression':
        return this.awaited(this.value(node.argument));
      case 'VariableDeclarator':
        return this.bind(node.id, this.value(node.init));
      case 'AssignmentExpression':
        return this.assign(node);
      case 'ImportDeclaration':
        return this.import(node);
      case 'TryStatement':
        return this.around.isDocument ? this.children(node) : ANY_SAMPLE;
      case 'TemplateLiteral':
        this.children(node);
        return node.expressions.length > 0 ? ANY_SAMPLE : { kind: 'simple', type: STRING, text: "''" };
      default:
        return this.children(node);
    }
  }

  private children(node: Node): Sample {
    const { VISITOR_KEYS } = load('@babel/types') as typeof Babel;
    for (const key of VISITOR_KEYS[node.type]) {
      for (const child of [Reflect.get(node, key) as Node | (Node | null)[] | null].flat())
        if (child && /(?:Statement|Declaration)$/.test(child.type)) this.statement(child);
        else this.value(child);
    }
    return ANY_SAMPLE;
  }

  private builtIn(name: string): Sample {
    const { declared } = this.around;
    const isKnown = Object.hasOwn(BUILT_IN, name) && declared.hasGlobal(name);
    return isKnown ? { kind: 'simple', type: declared.instance(name), text: BUILT_IN[name] } : ANY_SAMPLE;
  }

  private record({ properties }: Babel.ObjectExpression): Sample {
    const members = new Map<string, Sample>();
    for (const property of properties) {
      const key = property.type === 'SpreadElement' ? undefined : keyOf(property.key, property.computed);
      const value = this.value(property.type === 'ObjectProperty' ? property.value : property);
      if (key === undefined || key === '__proto__' || (property.type === 'ObjectMethod' && property.kind !== 'method'))
        return ANY_SAMPLE;
      members.set(key, value);
    }
    const texts = [...members].map(([key, value]) => `${stringLiteral(key)}: ${argumentText(value)}`);
    return { kind: 'record', members, text: `{ ${texts.join(', ')} }` };
  }

  private closure(node: Babel.Function): Sample {
    const id = this.functionCount++;
    const params = node.params.filter(({ type }) => type !== 'RestElement').map((_, index) => `p${id}_${index}`);
    const { body } = node;
    const returnsValue =
      body.type !== 'BlockStatement' || body.body.some((it) => it.type === 'ReturnStatement' && it.argument);
    const hole = `/*${id}*/`;
    const text = `(${params.join(', ')}) => { ${hole}; ${returnsValue ? `return ${ANY_SAMPLE.text};` : ''} }`;
    const sample: Sample = { kind: 'function', params, body: hole, returnsValue, text };
    const home = this.scope;
    this.waiting.set(sample, (call) => {
      this.waiting.delete(sample);
      const { scope, enclose } = this;
      this.scope = new Scope(home);
      if (call) this.enclose = (statement) => enclose(call.replace(hole, () => statement));
      node.params.forEach((param, index) =>
        this.bind(param, ours((call && sample.received?.[index]) || UNKNOWN, params[index] ?? '')),
      );
      this.statement(body);
      [this.scope, this.enclose] = [scope, enclose];
    });
    return sample;
  }

  private bind(target: Node | null | undefined, value: Sample): Sample {
    if (target?.type === 'Identifier') this.scope.set(target.name, value);
    if (target?.type === 'AssignmentPattern') this.bind(target.left, ANY_SAMPLE);
    if (target?.type === 'RestElement') this.bind(target.argument, ANY_SAMPLE);
    if (target?.type === 'ArrayPattern') for (const element of target.elements) this.bind(element, ANY_SAMPLE);
    for (const property of target?.type === 'ObjectPattern' ? target.properties : []) {
      const key = property.type === 'ObjectProperty' ? keyOf(property.key, property.computed) : undefined;
      const part = key !== undefined && value.kind === 'ours' ? this.around.uses.read(value, key) : ANY_SAMPLE;
      this.bind(property.type === 'ObjectProperty' ? property.value : property, part);
    }
    return value;
  }

  private import({ source, specifiers }: Babel.ImportDeclaration): Sample {
    const module = this.around.moduleAt(source.value);
    for (const it of specifiers) {
      const key = it.type === 'ImportSpecifier' ? keyOf(it.imported, false)! : 'default';
      const member =
        module.kind === 'ours' && it.type !== 'ImportNamespaceSpecifier'
          ? this.around.uses.read(module, key)
          : ANY_SAMPLE;
      this.bind(it.local, member === ANY_SAMPLE && key === 'default' ? module : member);
    }
    return ANY_SAMPLE;
  }

  private assign({ left, right, operator }: Babel.AssignmentExpression): Sample {
    const assigned = this.value(right);
    const value = operator === '=' ? assigned : ANY_SAMPLE;
    if (left.type === 'Identifier') (this.scope.holderOf(left.name) ?? this.scope).set(left.name, value);
    if (left.type !== 'MemberExpression') return value;
    const [object, key] = [this.value(left.object), keyOf(left.property, left.computed)];
    // A test replaces members to watch them, which is no advice to users.
    if (object.kind === 'ours' && key !== undefined && this.around.isDocument)
      this.around.uses.write(object, key, value);
    return value;
  }

  private member(
    node: Babel.MemberExpression | Babel.OptionalMemberExpression,
    isCalled: boolean,
    object = this.value(node.object),
  ): Sample {
    const key = keyOf(node.property, node.computed);
    const { uses, isDocument } = this.around;
    if (key === undefined) return ANY_SAMPLE;
    if (object.kind === 'record') return object.members.get(key) ?? ANY_SAMPLE;
    if (object.kind !== 'ours' || key === 'should') return ANY_SAMPLE;
    // A test also reads members to show that they are not there.
    return isCalled ? uses.method(object, key) : uses.read(object, key, isDocument ? UNKNOWN : undefined);
  }

  private awaited(sample: Sample): Sample {
    const promise =
      sample.kind === 'ours' && presentIn(sample.type).find((it) => it.kind === 'reference' && it.id === 'Promise');
    return promise && promise.kind === 'reference'
      ? ours(promise.args[0] ?? UNKNOWN, `awaited(${sample.text})`)
      : sample;
  }

  private call(node: Babel.CallExpression | Babel.OptionalCallExpression | Babel.NewExpression): Sample {
    const { callee } = node;
    const [first] = node.arguments;
    if (expectsFailure(callee)) return ANY_SAMPLE;
    if (callee.type === 'Identifier' && callee.name === 'require')
      return first?.type === 'StringLiteral' ? this.around.moduleAt(first.value) : ANY_SAMPLE;
    const isMethod = callee.type === 'MemberExpression' || callee.type === 'OptionalMemberExpression';
    const target = isMethod ? this.member(callee, true) : this.value(callee);
    const spread = node.arguments.findIndex(({ type }) => type === 'SpreadElement');
    const args = node.arguments.map((it) => this.value(it));
    if (target.kind !== 'ours') {
      const maker = isMethod ? callee.object : callee;
      const makes =
        maker.type === 'Identifier' &&
        (isMethod
          ? maker.name === 'Buffer' && !/^(?:is|byte|comp)/.test(keyOf(callee.property, false) ?? '')
          : node.type === 'NewExpression');
      return makes && !this.scope.holderOf(maker.name) ? this.builtIn(maker.name) : ANY_SAMPLE;
    }
    const made = spread < 0 ? this.around.uses.call(target, args, node.type === 'NewExpression') : undefined;
    if (!made) return ANY_SAMPLE;
    this.around.report(this.enclose(made.text), node);
    for (const [sample, enter] of this.waiting) if (made.text.includes(sample.body)) enter(made.text);
    return made.result;
  }
}
