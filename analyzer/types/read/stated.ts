// The parts of a declaration that only its doc comment can give: type variables, overloads and who may use it.
import {
  is,
  type Instruction,
  type InstructionOf,
  type Span,
  type SsaFunction,
  type SsaModule,
} from '../../ssa/form.js';
import { alternatives, isNullish, literal, primitive, UNDEFINED, union, UNKNOWN } from '../algebra/build.js';
import { reachable } from '../algebra/graph.js';
import type { Signature, Type, Variable } from '../algebra/model.js';
import {
  commentBefore,
  commentOf,
  docIn,
  docOf,
  overloadDocsOf,
  paramTag,
  proseOf,
  type Doc,
  type DocTag,
} from '../jsdoc/comments.js';
import { DocTypes } from '../jsdoc/doc-types.js';
import type { Reader } from './reader.js';

const isClass = (atom: Instruction): atom is InstructionOf<'class'> => is(atom, 'class');

/** The atom of a class that is written with `class`. */
export function classAtomOf(code: SsaFunction): InstructionOf<'class'> | undefined {
  const makes = ({ inputs: [first] }: Instruction): boolean => is(first, 'closure') && first.op.code === code;
  return code.kind === 'constructor' ? code.parent?.code.filter(isClass).find(makes) : undefined;
}

export function commentOfClass(code: SsaFunction): Span | undefined {
  const atom = classAtomOf(code);
  return atom ? commentBefore(code.module, atom.op.introducedAt) : commentOf(code);
}

export const variablesOfClass = (code: SsaFunction): Variable[] =>
  (docIn(code.module, commentOfClass(code))?.templates ?? []).map((name) => ({
    kind: 'variable',
    name,
    hasDefault: true,
  }));

/** The type variables of the class in whose body a function stands. */
function templatesAround({ parent, start, end, module }: SsaFunction): string[] {
  const atom = parent?.code.filter(isClass).find((it) => it.start <= start && end <= it.end);
  return (atom && docIn(module, commentBefore(module, atom.op.introducedAt))?.templates) ?? [];
}

const typesIn = (reader: Reader, module: SsaModule, templates: readonly string[]): DocTypes =>
  new DocTypes(module, reader.solve.resolve, templates, reader.documents);

/** What a `@type` tag in a function states, if it is understood. */
export function statedType(reader: Reader, code: SsaFunction, tag: DocTag): Type | undefined {
  const type = typesIn(reader, code.module, templatesAround(code)).ofTag(tag);
  return alternatives(type).includes(UNKNOWN) ? undefined : reader.required(type);
}

const variablesIn = ({ templates }: Doc): Variable[] | undefined =>
  templates.length > 0 ? templates.map((name) => ({ kind: 'variable', name })) : undefined;

/** Undefined unless a tag of the function has a type variable in it. */
export function withTemplates(reader: Reader, code: SsaFunction, signature: Signature): Signature | undefined {
  const doc = docOf(code);
  const templates = doc ? [...doc.templates, ...templatesAround(code)] : [];
  if (!doc || templates.length === 0) return undefined;
  const types = typesIn(reader, code.module, templates);
  const generic = (tag: DocTag | undefined): Type | undefined => {
    const type = tag && types.withParts(tag, doc.params);
    return type && [...reachable([type])].some(({ kind }) => kind === 'variable') ? reader.required(type) : undefined;
  };
  const params = signature.params.map((param, index) => {
    const isList = param.rest && !paramTag(code, index)?.type.startsWith('...');
    return { ...param, type: (isList ? undefined : generic(paramTag(code, index))) ?? param.type };
  });
  const typeParameters = reader.classes.all.has(code) ? undefined : variablesIn(doc);
  return { ...signature, typeParameters, params, returns: generic(doc.returns) ?? signature.returns };
}

export function statedOverloads(reader: Reader, code: SsaFunction): Signature[] {
  return overloadDocsOf(code).map((doc) => {
    const { params, returns } = typesIn(reader, code.module, [...doc.templates, ...templatesAround(code)]).signatureIn(
      doc,
    );
    return {
      typeParameters: variablesIn(doc),
      params: params.map((param) => ({ ...param, type: reader.required(param.type) })),
      returns: reader.required(returns),
      doc: proseOf(code.module, doc),
    };
  });
}

/** What `@returns` states, or `unknown`. */
export function statedResult(reader: Reader, code: SsaFunction): Type {
  const doc = docOf(code);
  return doc?.returns ? new DocTypes(code.module, reader.solve.resolve, doc.templates).ofTag(doc.returns) : UNKNOWN;
}

/** An author who states a result, and no missing one, takes falling off the end for a caller's mistake. */
export function withoutUnstatedUndefined(stated: Type, inferred: Type): Type {
  if (stated === UNKNOWN || alternatives(stated).some(isNullish) || inferred.kind !== 'union') return inferred;
  return inferred.members.includes(UNDEFINED) ? union(inferred.members.filter((it) => it !== UNDEFINED)) : inferred;
}

/** Comments write `boolean` beside another type for the `false` of a failure. */
export function withFailureAsFalse(stated: Type, returns: readonly Instruction[]): Type {
  const gives = (value: boolean): boolean =>
    returns.some(({ inputs: [it] }) => is(it, 'constant') && it.op.value === value);
  if (stated.kind !== 'union' || !gives(false) || gives(true)) return stated;
  return union(stated.members.map((it) => (it === primitive('boolean') ? literal(false) : it)));
}
