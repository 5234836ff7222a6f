// Works out the paths and texts that a file spells, such as `path.join(__dirname, 'src')`, without running it.
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type * as t from '@babel/types';

const MAX_STEPS = 200;

/** Visits every node with its parent, parents first. */
export function forEachNode(root: t.Node, visit: (node: t.Node, parent: t.Node | undefined) => void): void {
  const pending: [t.Node, t.Node | undefined][] = [[root, undefined]];
  for (const [node, parent] of pending) {
    visit(node, parent);
    for (const child of Object.values(node).flat() as (t.Node | null | undefined)[])
      if (typeof child?.type === 'string') pending.push([child, node]);
  }
}

/** The last name in `a`, `a.b`, `a['b']` or `'b'`. */
export function lastName(node: t.Node): string | undefined {
  if (node.type === 'Identifier') return node.name;
  if (node.type === 'StringLiteral') return node.value;
  if (node.type !== 'MemberExpression' || (node.computed && node.property.type !== 'StringLiteral')) return undefined;
  return lastName(node.property);
}

function returnedBy({ body }: t.Function): t.Node | undefined {
  if (body.type !== 'BlockStatement') return body;
  const [only] = body.body;
  return body.body.length === 1 && only.type === 'ReturnStatement' ? (only.argument ?? undefined) : undefined;
}

export const isFunction = (node: t.Node | undefined): node is t.Function =>
  /^(?:FunctionDeclaration|(?:Arrow)?FunctionExpression)$/.test(node?.type ?? '');

type Locals = ReadonlyMap<string, string | undefined>;

export class Constants {
  /** Undefined for a name that has several definitions, or is assigned. */
  private readonly definitions = new Map<string, t.Node | undefined>();
  private steps = 0;

  /** `cwd` is the folder in which the file is run, if that is known. */
  constructor(
    root: t.Node,
    private readonly file: string,
    private readonly cwd?: string,
  ) {
    const define = (id: t.Node | null | undefined, value?: t.Node | null): void => {
      if (id?.type === 'Identifier')
        this.definitions.set(id.name, this.definitions.has(id.name) ? undefined : (value ?? undefined));
    };
    forEachNode(root, (node) => {
      if (node.type === 'VariableDeclarator') define(node.id, node.init);
      if (node.type === 'FunctionDeclaration') define(node.id, node);
      if (node.type === 'AssignmentExpression') define(node.left);
      if (isFunction(node)) for (const parameter of node.params) define(parameter);
    });
  }

  /** What a name stands for, or else the node itself. */
  definitionOf(node: t.Node): t.Node {
    return (node.type === 'Identifier' && this.definitions.get(node.name)) || node;
  }

  textOf(node: t.Node, locals: Locals = new Map()): string | undefined {
    this.steps = 0;
    return this.evaluate(node, locals);
  }

  private evaluate(node: t.Node | undefined, locals: Locals): string | undefined {
    if (++this.steps > MAX_STEPS) return undefined;
    switch (node?.type) {
      case 'StringLiteral':
        return node.value;
      case 'TemplateLiteral':
        return this.all(node.expressions, locals)?.reduce(
          (text, part, index) => text + part + node.quasis[index + 1].value.cooked,
          node.quasis[0].value.cooked ?? '',
        );
      case 'BinaryExpression':
        return node.operator === '+' ? this.all([node.left, node.right], locals)?.join('') : undefined;
      case 'Identifier':
        if (locals.has(node.name)) return locals.get(node.name);
        if (node.name === '__dirname') return path.dirname(this.file);
        return node.name === '__filename' ? this.file : this.evaluate(this.definitions.get(node.name), new Map());
      case 'MemberExpression':
        return this.member(node, locals);
      case 'CallExpression':
      case 'NewExpression':
        return this.call(node, locals);
      default:
        return undefined;
    }
  }

  private all(nodes: readonly t.Node[], locals: Locals): string[] | undefined {
    const texts = nodes.map((node) => this.evaluate(node, locals));
    return texts.every((text) => text !== undefined) ? texts : undefined;
  }

  private member(node: t.MemberExpression, locals: Locals): string | undefined {
    const name = lastName(node);
    if (node.object.type === 'MetaProperty')
      return name === 'url' ? pathToFileURL(this.file).href : name === 'dirname' ? path.dirname(this.file) : undefined;
    if (name === 'pathname') return asPath(this.evaluate(node.object, locals));
    const owner = this.definitionOf(node.object);
    const members = owner.type === 'ObjectExpression' ? owner.properties : [];
    const member = members.find((it) => it.type === 'ObjectProperty' && lastName(it.key) === name);
    return member && this.evaluate((member as t.ObjectProperty).value, new Map());
  }

  private call({ callee, arguments: nodes }: t.CallExpression | t.NewExpression, locals: Locals): string | undefined {
    const args = this.all(nodes, locals);
    if (!args) return undefined;
    const helper = this.definitionOf(callee);
    if (isFunction(helper))
      return this.evaluate(returnedBy(helper), new Map(helper.params.map((it, i) => [lastName(it) ?? '', args[i]])));
    switch (lastName(callee)) {
      case 'join':
        return path.join(...args);
      case 'resolve':
        if (callee.type === 'MemberExpression' && lastName(callee.object) === 'require')
          return args[0]?.startsWith('.') ? path.resolve(this.file, '..', args[0]) : undefined;
        return this.cwd || args.some((arg) => path.isAbsolute(arg)) ? path.resolve(this.cwd ?? '', ...args) : undefined;
      case 'dirname':
        return args[0] && path.dirname(args[0]);
      case 'normalize':
      case 'realpathSync':
        return args[0];
      case 'cwd':
        return this.cwd;
      case 'fileURLToPath':
        return asPath(args[0]);
      case 'URL':
        return URL.canParse(args[0], args[1]) ? new URL(args[0], args[1]).href : undefined;
      default:
        return undefined;
    }
  }
}

function asPath(url: string | undefined): string | undefined {
  try {
    return url && fileURLToPath(url);
  } catch {
    return undefined;
  }
}
