// Writes types in TypeScript's notation, in full. The types must be ones that `nameTypes` has seen.
import { alternatives, isPlainFunction, UNDEFINED, UNKNOWN, withoutUndefined } from '../algebra/build.js';
import type { Member, ObjectType, Reference, Signature, Type, Variable } from '../algebra/model.js';
import type { TypeName, TypeNames } from './naming.js';
import { isSubtype } from '../algebra/subtype.js';
import { claimBinding, docComment, propertyKey, stringLiteral } from './words.js';

/** What the text around a type has declared. A variable that it has not is written as `unknown`. */
export interface Scope {
  variables: ReadonlySet<string>;
  /** How `this` is written here. */
  self: string;
  /** How it is written inside an object literal type, where the keyword is not allowed. */
  owner: string;
  /** The signature is that of a function which users call, so that `unknown` for a parameter asks nothing of them. */
  isOffered?: boolean;
}

export const TOP_LEVEL: Scope = { variables: new Set(), self: 'unknown', owner: 'unknown' };

/** How loosely some text binds: a function needs brackets in a union, and a union needs them before `[]`. */
enum Binds {
  Tightly,
  AsOperator,
  AsUnion,
  AsFunction,
}

interface Text {
  text: string;
  binds: Binds;
}

const tight = (text: string): Text => ({ text, binds: Binds.Tightly });
const atMost = (limit: Binds, { text, binds }: Text): string => (binds > limit ? `(${text})` : text);

export function withVariables(scope: Scope, variables: readonly Variable[] = []): Scope {
  if (variables.length === 0) return scope;
  return { ...scope, variables: new Set([...scope.variables, ...variables.map(({ name }) => name)]) };
}

/** Primitives first and the empty values last, as people write them. */
function rank(type: Type): number {
  const order = ['string', 'number', 'bigint', 'boolean', 'symbol', '', 'null', 'undefined', 'void'];
  const name = type.kind === 'literal' ? typeof type.value : type.kind === 'primitive' ? type.name : '';
  return order.indexOf(order.includes(name) ? name : '');
}

/** A subclass can change how names are written, to add imports. */
export class Printer {
  /** How a type of which nothing is known is written. */
  protected readonly anything: string = 'unknown';

  constructor(readonly names: TypeNames) {}

  type(type: Type, scope = TOP_LEVEL): string {
    return this.write(type, scope).text;
  }

  /** Writes a type out even if it has a name. */
  body(type: Type, scope = TOP_LEVEL): string {
    return this.spell(type, scope).text;
  }

  /** `<T>(x: T): T`, or with `' => '` as the separator, `<T>(x: T) => T`. */
  signature(signature: Signature, outer = TOP_LEVEL, separator = ': '): string {
    const scope = withVariables(outer, signature.typeParameters);
    const { params, predicate } = signature;
    const subject = predicate && params[predicate.parameter];
    // TypeScript rejects a predicate that does not narrow its parameter.
    const narrows = subject && !subject.rest && isSubtype(predicate.type, subject.type);
    const result = narrows
      ? `${parameterNames(signature)[predicate.parameter]} is ${this.type(predicate.type, scope)}`
      : this.result(signature, scope);
    const head = this.typeParameters(signature.typeParameters, outer);
    return `${head}(${this.parameters(signature, scope)})${separator}${result}`;
  }

  parameters(signature: Signature, scope: Scope): string {
    const { params, receiver } = signature;
    const names = parameterNames(signature);
    const lastRequired = params.findLastIndex((param) => !param.optional && !param.rest);
    const texts = params.map(({ type, optional, rest }, index) => {
      const name = names[index];
      if (rest && index === params.length - 1) return `...${name}: ${this.arrayOf(type, scope)}`;
      if (scope.isOffered && type === UNKNOWN) return `${name}${index > lastRequired ? '?' : ''}: unknown`;
      if (index > lastRequired) return `${name}?: ${this.optional(type, scope)}`;
      return `${name}: ${this.unionOf(optional ? [type, UNDEFINED] : [type], scope).text}`;
    });
    return [...(receiver ? [`this: ${this.type(receiver, scope)}`] : []), ...texts].join(', ');
  }

  typeParameters(variables: readonly Variable[] | undefined, outer: Scope): string {
    if (!variables?.length) return '';
    const scope = withVariables(outer, variables);
    const declare = ({ name, bound, hasDefault }: Variable): string =>
      (bound ? `${name} extends ${this.type(bound, scope)}` : name) + (hasDefault ? ' = any' : '');
    return `<${variables.map(declare).join(', ')}>`;
  }

  /** The lines between an object's braces, comments included. */
  memberLines(object: ObjectType, scope: Scope): string[] {
    const signatures = (prefix: string, list: Signature[]): string[] =>
      list.flatMap((it) => [...docComment(it.doc), `${prefix}${this.signature(it, scope)};`]);
    return [
      ...signatures('new ', object.constructs),
      ...signatures('', object.calls),
      ...[...object.members].flatMap(([key, member]) => this.member(key, member, scope)),
      ...this.indexLines(object, scope),
    ];
  }

  member(key: string, member: Member, scope: Scope, modifier = ''): string[] {
    const { type, optional, readonly, method, doc } = member;
    const name = propertyKey(key) + (optional ? '?' : '');
    if (method && isPlainFunction(type)) {
      return type.calls.flatMap((call, index) => [
        ...docComment(call.doc ?? (index === 0 ? (doc ?? type.doc) : undefined)),
        `${modifier}${name}${this.signature(call, scope)};`,
      ]);
    }
    const text = optional ? this.optional(type, scope) : this.type(type, scope);
    return [...docComment(doc), `${modifier}${readonly ? 'readonly ' : ''}${name}: ${text};`];
  }

  /** TypeScript wants an index signature to cover the named members too. */
  private indexLines({ members, stringIndex, numberIndex }: ObjectType, scope: Scope): string[] {
    const covering = (own: Type[], covers: (key: string) => boolean): string => {
      const covered = [...members].filter(([key]) => covers(key));
      const types = covered.flatMap(([, { type, optional }]) => (optional ? [type, UNDEFINED] : [type]));
      return this.coveringText(this.unionOf([...own, ...types], scope).text, covered.length);
    };
    const lines: string[] = [];
    if (numberIndex) lines.push(`[index: number]: ${covering([numberIndex], (key) => String(Number(key)) === key)};`);
    if (stringIndex) lines.push(`[key: string]: ${covering([stringIndex].concat(numberIndex ?? []), () => true)};`);
    return lines;
  }

  protected coveringText(text: string, _members: number): string {
    return text;
  }

  /** Called for each use of a named type. */
  protected nameOf(_type: Type, { name }: TypeName): string {
    return name;
  }

  protected referenceName({ name }: Reference): string {
    return name;
  }

  private result({ returns, mixes }: Signature, scope: Scope): string {
    return mixes
      ? `${mixes.name} & ${atMost(Binds.AsOperator, this.write(returns, scope))}`
      : this.type(returns, scope);
  }

  private optional(type: Type, scope: Scope): string {
    return this.type(this.names.has(type) ? type : withoutUndefined(type), scope);
  }

  private arrayOf(element: Type, scope: Scope): string {
    return `${atMost(Binds.Tightly, this.write(element, scope))}[]`;
  }

  private unionOf(types: Type[], scope: Scope): Text {
    const members = types.flatMap((type) => (this.names.has(type) ? [type] : alternatives(type)));
    const written = members.toSorted((a, b) => rank(a) - rank(b)).map((member) => this.write(member, scope));
    const distinct = new Map(written.map((it) => [it.text, it]));
    if (distinct.has(this.anything)) return tight(this.anything);
    if (distinct.size <= 1) return written[0] ?? tight('never');
    return { text: [...distinct.values()].map((it) => atMost(Binds.AsUnion, it)).join(' | '), binds: Binds.AsUnion };
  }

  /** `unknown` would break the bound of a parameter, as in `WeakMap`. */
  private applied(name: string, args: readonly Type[], scope: Scope): Text {
    const texts = args.map((arg) => this.type(arg, scope)).map((text) => (text === 'unknown' ? 'any' : text));
    const text = args.length > 0 ? `${name}<${texts.join(', ')}>` : name;
    return { text, binds: name.startsWith('typeof ') ? Binds.AsOperator : Binds.Tightly };
  }

  private write(type: Type, scope: Scope): Text {
    const named = this.names.get(type);
    return named
      ? this.applied(this.nameOf(type, named), named.parameters, scope)
      : this.spell(type, { ...scope, isOffered: false });
  }

  private spell(type: Type, scope: Scope): Text {
    switch (type.kind) {
      case 'primitive':
        return tight(type.name === 'unknown' ? this.anything : type.name);
      case 'literal':
        return tight(typeof type.value === 'string' ? stringLiteral(type.value) : String(type.value));
      case 'variable':
        return tight(scope.variables.has(type.name) ? type.name : this.anything);
      case 'this':
        return tight(scope.self === 'unknown' ? this.anything : scope.self);
      case 'union':
        return this.unionOf(type.members, scope);
      case 'array': {
        const text = this.arrayOf(type.element, scope);
        return type.readonly ? { text: `readonly ${text}`, binds: Binds.AsOperator } : tight(text);
      }
      case 'tuple': {
        const rest = type.rest ? [`...${this.arrayOf(type.rest, scope)}`] : [];
        return tight(`[${[...type.elements.map((element) => this.type(element, scope)), ...rest].join(', ')}]`);
      }
      case 'reference':
        return this.applied(this.referenceName(type), type.args, scope);
      case 'object':
        return this.object(type, scope);
    }
  }

  private object(type: ObjectType, scope: Scope): Text {
    if (isPlainFunction(type) && type.calls.length === 1) {
      return { text: this.signature(type.calls[0], scope, ' => '), binds: Binds.AsFunction };
    }
    // A method is written out in full, which would not end if its name were what cuts a cycle.
    const members = [...type.members].map(
      ([key, it]) => [key, { ...it, method: it.method && !this.names.has(it.type) }] as const,
    );
    const lines = this.memberLines({ ...type, members: new Map(members) }, { ...scope, self: scope.owner });
    const code = lines.filter((line) => !/^(\/\*\*| \*)/.test(line)).join(' ');
    return tight(code ? `{ ${code.slice(0, -1)} }` : '{}');
  }
}

function parameterNames({ params }: Signature): string[] {
  const taken = new Set<string>();
  return params.map(({ name, rest }) => claimBinding(name, rest ? 'args' : 'value', taken));
}
