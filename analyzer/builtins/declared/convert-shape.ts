// The members and signatures of one of the compiler's object types.
import type { ts as TS } from 'ts-morph';
import { isLanguageFile, ts } from './compiler.js';
import type { Declared, DeclaredMember, DeclaredParameter, DeclaredSignature, Shape } from './model.js';
import type { ExportedNames } from './naming.js';
import { isPrimitive, membersOf, primitive, reference, rewriteSignature, substitute, unionOf } from './terms.js';

export interface TypeConverter {
  checker: TS.TypeChecker;
  /** Given for a dependency or a neighbour, and not for the environment. */
  exported?: ExportedNames;
  /** `place` says where the type stands, and becomes the id of an anonymous shape. */
  convert(type: TS.Type, place: string): Declared;
}

/** Node 20 has all of ES2023. What the language gained since then may be missing. */
function isRecent(declaration: TS.Declaration): boolean {
  const file = declaration.getSourceFile();
  return isLanguageFile(file) && /lib\.es(next|202[4-9]|20[3-9]\d)/.test(file.fileName);
}

function isOptional(symbol: TS.Symbol): boolean {
  if (symbol.flags & ts.SymbolFlags.Optional) return true;
  const values = symbol.declarations?.filter((it) => !ts.isInterfaceDeclaration(it)) ?? [];
  return values.length > 0 && values.every(isRecent);
}

function isReadonly(symbol: TS.Symbol): boolean {
  if (symbol.flags & ts.SymbolFlags.Accessor) return !(symbol.flags & ts.SymbolFlags.SetAccessor);
  const declaration = symbol.valueDeclaration;
  return declaration !== undefined && (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Readonly) !== 0;
}

/** Private names and symbols that are not the language's own have no key. */
function keyOf(symbol: TS.Symbol): string | undefined {
  const escaped = symbol.escapedName as string;
  if (escaped.startsWith('__#') || escaped.startsWith('"')) return undefined;
  if (!escaped.startsWith('__@')) return symbol.name;
  const name = symbol.valueDeclaration && ts.getNameOfDeclaration(symbol.valueDeclaration);
  const wellKnown = name && /^\[Symbol\.(\w+)\]$/.exec(name.getText());
  return wellKnown ? `@@${wellKnown[1]}` : undefined;
}

function withoutUndefined(type: Declared): Declared {
  return type.kind === 'union' ? unionOf(type.members.filter((it) => !isPrimitive(it, 'undefined'))) : type;
}

function convertMember(converter: TypeConverter, symbol: TS.Symbol, place: string): DeclaredMember {
  const declared = converter.checker.getTypeOfSymbol(symbol);
  // Elsewhere a value of type `Object` may be a primitive.
  const type = place === 'ObjectConstructor.prototype' ? reference('Object') : converter.convert(declared, place);
  const optional = isOptional(symbol);
  return {
    type: optional ? withoutUndefined(type) : type,
    ...(optional && { optional }),
    ...(isReadonly(symbol) && { readonly: true }),
  };
}

function spreadParameters(name: string, list: Declared): DeclaredParameter[] {
  if (list.kind !== 'tuple') {
    const each = membersOf(list).flatMap((it) => {
      if (it.kind === 'tuple') return it.rest ? [...it.elements, it.rest] : it.elements;
      return it.kind === 'array' ? it.element : primitive('unknown');
    });
    return [{ name, type: unionOf(each), rest: true }];
  }
  const fixed = list.elements.map((type, index): DeclaredParameter => {
    const optional = membersOf(type).some((it) => isPrimitive(it, 'undefined'));
    return { name: `${name}${index}`, type, ...(optional && { optional }) };
  });
  return list.rest ? [...fixed, { name, type: list.rest, rest: true }] : fixed;
}

function convertParameter(converter: TypeConverter, symbol: TS.Symbol, place: string): DeclaredParameter[] {
  const { name, valueDeclaration: declaration } = symbol;
  const type = converter.convert(converter.checker.getTypeOfSymbol(symbol), `${place}(${name})`);
  if (!declaration || !ts.isParameter(declaration)) return [{ name, type }];
  if (declaration.dotDotDotToken) return spreadParameters(name, type);
  const optional = converter.checker.isOptionalParameter(declaration);
  return [optional ? { name, type: withoutUndefined(type), optional } : { name, type }];
}

function mentions(type: Declared, name: string): boolean {
  let found = false;
  substitute(type, (variable) => void (found ||= variable.kind === 'variable' && variable.name === name));
  return found;
}

function isCallback({ checker }: TypeConverter, parameter: TS.Symbol): boolean {
  const type = checker.getTypeOfSymbol(parameter).getNonNullableType();
  return ((checker.isArrayType(type) && type.getNumberIndexType()) || type).getCallSignatures().length > 0;
}

/** Untyped code writes no type arguments, so one that no argument decides takes its default: `get<R = Response>(): R`. */
function withDefaults(
  converter: TypeConverter,
  { typeParameters = [], parameters }: TS.Signature,
  open: DeclaredSignature,
  place: string,
): DeclaredSignature {
  if (open.params.length !== parameters.length) return open;
  return typeParameters.reduceRight((signature, parameter) => {
    const { name } = parameter.symbol;
    const fallback = parameter.getDefault();
    const users = parameters.filter((_, index) => mentions(signature.params[index].type, name));
    const isDecided = users.some((user) => !isCallback(converter, user) || mentions(signature.returns, name));
    if (!fallback || isDecided) return signature;
    const type = converter.convert(fallback, `${place}<${name}=>`);
    const replace = (it: Declared): Declared | undefined =>
      it.kind === 'variable' && it.name === name ? type : undefined;
    return rewriteSignature(signature, (part) => substitute(part, replace));
  }, open);
}

function convertSignature(converter: TypeConverter, signature: TS.Signature, place: string): DeclaredSignature {
  const { checker } = converter;
  const result: DeclaredSignature = {
    params: signature.parameters.flatMap((symbol) => convertParameter(converter, symbol, place)),
    returns: converter.convert(signature.getReturnType(), `${place}()`),
  };
  if (signature.typeParameters?.length) result.typeParameters = signature.typeParameters.map((it) => it.symbol.name);
  if (signature.thisParameter) {
    result.receiver = converter.convert(checker.getTypeOfSymbol(signature.thisParameter), `${place}(this)`);
  }
  const predicate = checker.getTypePredicateOfSignature(signature);
  if (predicate?.kind === ts.TypePredicateKind.Identifier) {
    result.predicate = { parameter: predicate.parameterIndex, type: converter.convert(predicate.type, `${place}(is)`) };
  }
  return converter.exported ? withDefaults(converter, signature, result, place) : result;
}

export function convertShape(
  converter: TypeConverter,
  type: TS.Type,
  place: string,
  properties = type.getProperties(),
): Shape {
  const shape: Shape = {};
  const members: [string, DeclaredMember][] = [];
  for (const symbol of properties) {
    const key = keyOf(symbol);
    if (key === undefined) continue;
    const memberPlace = place === 'typeof globalThis' ? `typeof ${key}` : `${place}.${key}`;
    members.push([key, convertMember(converter, symbol, memberPlace)]);
  }
  if (members.length > 0) shape.members = Object.fromEntries(members);

  const convertAll = (signatures: readonly TS.Signature[], where: string): DeclaredSignature[] =>
    signatures.map((it, index) => convertSignature(converter, it, index === 0 ? where : `${where}#${index + 1}`));
  const calls = type.getCallSignatures();
  const constructs = type.getConstructSignatures();
  if (calls.length > 0) shape.calls = convertAll(calls, place);
  if (constructs.length > 0) shape.constructs = convertAll(constructs, `new ${place}`);

  const stringIndex = type.getStringIndexType();
  const numberIndex = type.getNumberIndexType();
  if (stringIndex) shape.stringIndex = converter.convert(stringIndex, `${place}[string]`);
  if (numberIndex) shape.numberIndex = converter.convert(numberIndex, `${place}[number]`);
  return shape;
}
