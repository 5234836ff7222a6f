// The members and signatures of one of the compiler's object types.
import type { ts as TS } from 'ts-morph';
import { isLanguageFile, ts } from './compiler.js';
import type { Declared, DeclaredMember, DeclaredParameter, DeclaredSignature, Shape } from './model.js';
import type { ExportedNames } from './naming.js';
import { spreadParameters, withDefaults, withoutUndefined } from './parameters.js';
import { reference } from './terms.js';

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

function convertParameter(converter: TypeConverter, symbol: TS.Symbol, place: string): DeclaredParameter[] {
  const { name, valueDeclaration: declaration } = symbol;
  const type = converter.convert(converter.checker.getTypeOfSymbol(symbol), `${place}(${name})`);
  if (!declaration || !ts.isParameter(declaration)) return [{ name, type }];
  if (declaration.dotDotDotToken) return spreadParameters(name, type);
  const optional = converter.checker.isOptionalParameter(declaration);
  return [optional ? { name, type: withoutUndefined(type), optional } : { name, type }];
}

function isCallback({ checker }: TypeConverter, parameter: TS.Symbol): boolean {
  const type = checker.getTypeOfSymbol(parameter).getNonNullableType();
  return ((checker.isArrayType(type) && type.getNumberIndexType()) || type).getCallSignatures().length > 0;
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
  if (!converter.exported || result.params.length !== signature.parameters.length) return result;
  const defaults = (signature.typeParameters ?? []).flatMap((parameter) => {
    const [{ name }, fallback] = [parameter.symbol, parameter.getDefault()];
    return fallback ? [{ name, type: () => converter.convert(fallback, `${place}<${name}=>`) }] : [];
  });
  return withDefaults(result, defaults, (index) => isCallback(converter, signature.parameters[index]));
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
