// The type that a JSDoc type expression states. What cannot be understood is `unknown`.
import type * as Pratt from 'jsdoc-type-pratt-parser';
import { load } from '../../project/load.js';
import type { SsaModule } from '../../ssa/form.js';
import {
  alternatives,
  VOID,
  arrayOf,
  functionOf,
  literal,
  objectOf,
  primitive,
  UNDEFINED,
  union,
  UNKNOWN,
} from '../algebra/build.js';
import { typedefIn, type Doc, type DocTag } from './comments.js';
import type { Member, Parameter, PrimitiveName, Signature, Type } from '../algebra/model.js';

/** Gives the type of a class or an interface, if the name is known. */
export type NameResolver = (name: string, args: Type[], module: SsaModule) => Type | undefined;

const MAX_TYPEDEF_DEPTH = 6;
const PRIMITIVES = /^(?:undefined|null|boolean|number|string|bigint|symbol|void|object)$/;
const SYNONYMS: Record<string, string> = { bool: 'boolean', int: 'number', integer: 'number', float: 'number' };

const trees = new Map<string, Pratt.RootResult | undefined>();

function parseType(text: string): Pratt.RootResult | undefined {
  if (/^\w+$/.test(text)) return { type: 'JsdocTypeName', value: text };
  try {
    const { tryParse } = load('jsdoc-type-pratt-parser') as typeof Pratt;
    return text ? tryParse(text, ['typescript', 'closure', 'jsdoc']) : undefined;
  } catch {
    return undefined;
  }
}

function treeOf(text: string): Pratt.RootResult | undefined {
  if (!trees.has(text)) trees.set(text, parseType(text));
  return trees.get(text);
}

function nameIn(tree: Pratt.RootResult): string {
  if (tree.type === 'JsdocTypeName') return tree.value;
  if (tree.type === 'JsdocTypeImport') return tree.element.value.replace(/^.*\/|\.\w+$/g, '');
  return tree.type === 'JsdocTypeNamePath' ? tree.right.value : '';
}

const isWhole = ({ name }: DocTag): boolean => /^(?:\.\.\.)?[\w$-]+$/.test(name);
const isOptional = ({ optional, type }: DocTag): boolean => optional || type.endsWith('=');

export class DocTypes {
  private depth = 0;

  /** Names in `templates` are type variables, which stand for anything unless `keepsVariables`. */
  constructor(
    private readonly module: SsaModule,
    private readonly resolve: NameResolver = () => undefined,
    private readonly templates: readonly string[] = [],
    private readonly keepsVariables = false,
  ) {}

  /** For a rest parameter, the type of each argument. An optional one includes `undefined`. */
  ofTag({ type, optional }: DocTag): Type {
    const tree = treeOf(type);
    const stated = tree ? this.convert(tree) : UNKNOWN;
    return optional ? union([stated, UNDEFINED]) : stated;
  }

  /** The type of a tag, with the members that its fellows state, as `options.depth` and `rows[].id` do. */
  withParts(tag: DocTag, fellows: readonly DocTag[]): Type {
    const stated = this.ofTag({ ...tag, optional: false });
    const partsAfter = (prefix: string): DocTag[] =>
      fellows.flatMap((it) => (it.name.startsWith(prefix) ? { ...it, name: it.name.slice(prefix.length) } : []));
    const [members, ofElements] = [partsAfter(`${tag.name}.`), partsAfter(`${tag.name}[].`)];
    if (ofElements.length > 0) return arrayOf(this.ofProperties(ofElements));
    if (members.length === 0) return stated;
    const others = alternatives(stated).filter((it) => it !== UNKNOWN && it !== primitive('object'));
    return union([...others, this.ofProperties(members, tag.name)]);
  }

  signatureIn({ params, returns }: Doc): Signature {
    const parameter = (tag: DocTag): Parameter => ({
      name: tag.name.replace(/^\.\.\./, ''),
      type: this.withParts(tag, params),
      optional: isOptional(tag),
      rest: tag.type.startsWith('...'),
    });
    return { params: params.filter(isWhole).map(parameter), returns: returns ? this.ofTag(returns) : VOID };
  }

  /** An object with one member for each tag. */
  private ofProperties(tags: readonly DocTag[], hint?: string): Type {
    const member = (tag: DocTag): Member => ({
      type: this.withParts(tag, tags),
      optional: isOptional(tag),
      doc: tag.description,
    });
    return objectOf(
      tags.filter(isWhole).map((tag) => [tag.name, member(tag)]),
      { hint: hint?.replace(/^opts?$/, 'options'), file: this.module.file.name },
    );
  }

  private convert(tree: Pratt.RootResult): Type {
    const convert = (part: Pratt.RootResult | undefined): Type => (part ? this.convert(part) : UNKNOWN);
    switch (tree.type) {
      case 'JsdocTypeName':
      case 'JsdocTypeNamePath':
        return this.named(nameIn(tree), []);
      case 'JsdocTypeImport':
        return this.resolve(nameIn(tree), [], this.module) ?? UNKNOWN;
      case 'JsdocTypeGeneric':
        return this.named(nameIn(tree.left), tree.elements.map(convert));
      case 'JsdocTypeUnion':
        return union(tree.elements.map(convert));
      case 'JsdocTypeStringValue':
      case 'JsdocTypeNumber':
        return literal(tree.value);
      case 'JsdocTypeNull':
        return primitive('null');
      case 'JsdocTypeUndefined':
        return UNDEFINED;
      case 'JsdocTypeOptional':
        return union([convert(tree.element), UNDEFINED]);
      case 'JsdocTypeNullable':
        return union([convert(tree.element), primitive('null')]);
      case 'JsdocTypeNotNullable':
      case 'JsdocTypeParenthesis':
      case 'JsdocTypeVariadic':
      case 'JsdocTypeReadonlyArray':
        return convert(tree.element);
      case 'JsdocTypePredicate':
        return primitive('boolean');
      case 'JsdocTypeTuple':
        return { kind: 'tuple', elements: tree.elements.map((it) => convert(valueIn(it))) };
      case 'JsdocTypeFunction':
        if (tree.constructor) return UNKNOWN;
        return functionOf({ params: this.parameters(tree), returns: convert(tree.returnType) });
      case 'JsdocTypeObject':
        return this.record(tree);
      default:
        return UNKNOWN;
    }
  }

  private parameters({ parameters }: Pratt.FunctionResult): Parameter[] {
    return parameters.map((it) => {
      const value = valueIn(it);
      const type = value ? this.convert(value) : UNKNOWN;
      if (it.type !== 'JsdocTypeKeyValue')
        return { name: '', type, optional: it.type === 'JsdocTypeOptional', rest: it.type === 'JsdocTypeVariadic' };
      const each = it.variadic && type.kind === 'array' ? type.element : type;
      return { name: it.key, type: each, optional: it.optional, rest: it.variadic };
    });
  }

  private record({ elements }: Pratt.ObjectResult): Type {
    const object = objectOf([]);
    for (const field of elements) {
      if (field.type !== 'JsdocTypeObjectField') return UNKNOWN;
      const type = field.right ? this.convert(field.right) : UNKNOWN;
      if (typeof field.key === 'string') object.members.set(field.key, { type, optional: field.optional });
      else object.stringIndex = type;
    }
    return object;
  }

  private named(name: string, args: Type[]): Type {
    const lower = name.toLowerCase();
    const plain = Object.hasOwn(SYNONYMS, lower) ? SYNONYMS[lower] : lower;
    if (this.templates.includes(name)) return this.keepsVariables ? { kind: 'variable', name } : UNKNOWN;
    if (name === 'true' || name === 'false') return literal(name === 'true');
    if (/^(?:object|record)$/.test(plain) && args.length > 0) return objectOf([], { stringIndex: args.at(-1) });
    if (/^(?:readonly)?array$/.test(plain)) return arrayOf(args[0] ?? UNKNOWN);
    if (PRIMITIVES.test(plain)) return primitive(plain as PrimitiveName);
    if (name === 'Readonly') return args[0] ?? UNKNOWN;
    return this.defined(name) ?? this.resolve(plain === 'function' ? 'Function' : name, args, this.module) ?? UNKNOWN;
  }

  private defined(name: string): Type | undefined {
    const typedef = typedefIn(this.module, name);
    // `@typedef {import('./a').B} B` only brings a name into the file.
    if (!typedef || (typedef.type.startsWith('import(') && typedef.type.endsWith(`.${name}`))) return undefined;
    if (this.depth >= MAX_TYPEDEF_DEPTH) return UNKNOWN;
    // Each level can name many others, so a record counts for more than an alias.
    const cost = typedef.properties.length > 0 || typedef.call ? MAX_TYPEDEF_DEPTH / 2 : 1;
    this.depth += cost;
    const type = typedef.call
      ? { ...functionOf(this.signatureIn(typedef.call)), hint: name }
      : cost > 1
        ? this.ofProperties(typedef.properties, name)
        : this.ofTag(typedef);
    this.depth -= cost;
    return type;
  }
}

const valueIn = (part: Pratt.RootResult | Pratt.KeyValueResult): Pratt.RootResult | undefined =>
  part.type === 'JsdocTypeKeyValue' ? part.right : part;
