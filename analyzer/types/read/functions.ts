// The signature of a function: what its callers pass or must pass, and what its goals give.
import { clauseOf, isReceiver } from '../../clauses/clause.js';
import {
  B,
  goalsOf,
  goalsReaching,
  isOnly,
  Job,
  NOTHING,
  unionOf,
  without,
  type Goal,
  type Value,
} from '../../solver/index.js';
import { is, type Instruction, type SsaFunction } from '../../ssa/form.js';
import { alternatives, NEVER, primitive, THIS, union, UNKNOWN, VOID } from '../algebra/build.js';
import { isUnknown, kindsOfType, outlineOf } from '../algebra/kinds.js';
import type { Parameter, Signature, Type, Variable } from '../algebra/model.js';
import { commentOf, proseOf } from '../jsdoc/comments.js';
import type { Spot } from '../usage/flow.js';
import type { Forms } from '../usage/forms.js';
import { jsxElementType, isJsxElement } from '../usage/jsx.js';
import { nameAt, parameterName } from '../usage/names.js';
import type { Wrapping } from './definitions.js';
import { generalize } from './generics.js';
import type { Reader } from './reader.js';
import {
  statedOverloads,
  statedResult,
  withFailureAsFalse,
  withoutUnstatedUndefined,
  withTemplates,
} from './stated.js';

const MISSING = B.ABSENT | B.GAP;

function passedParameters(reader: Reader, code: SsaFunction, goals: readonly Goal[]): Parameter[] {
  const { arity, variadic } = clauseOf(code);
  const passedAt = (index: number): Value => unionOf(goals.map(({ args }) => args[index]?.value ?? NOTHING));
  const params: Parameter[] = code.parameters.slice(0, arity).map(({ value, defaultValue }, index) => {
    const passed = passedAt(index);
    const held = defaultValue ? reader.valueAt(code, value) : passed;
    const optional = defaultValue !== undefined || (passed.bits & B.ABSENT) !== 0;
    return { name: parameterName(code, index), type: reader.content(without(held, MISSING)), optional };
  });
  if (!variadic) return params;
  const others = goals.flatMap(({ args, more }) => [...args.slice(arity), ...(more ? [more] : [])]);
  const rest = without(unionOf(others.map(({ value }) => value)), MISSING);
  if (rest === NOTHING && code.parameters.length === arity) return params;
  return [...params, { name: code.parameters[arity]?.name ?? 'args', type: reader.content(rest), rest: true }];
}

/** The `return` atoms that some goal reaches. */
export function returnsOf({ solve: { solver } }: Reader, code: SsaFunction): Instruction[] {
  return clauseOf(code).atoms.filter((atom) => is(atom, 'return') && goalsReaching(solver, code, atom).length > 0);
}

/** The results of a function that gives JSX: the elements, and whatever else it may give in their place. */
function renderedBy(reader: Reader, code: SsaFunction, returns: readonly Instruction[]): Type | undefined {
  const results = new Set(returns.map(({ inputs }) => inputs[0]));
  for (const result of results) if (is(result, 'phi')) for (const input of result.inputs) results.add(input);
  if (![...results].some(isJsxElement) || code.isAsync || code.isGenerator) return undefined;
  const others = [...results].filter((result) => !is(result, 'phi') && !isJsxElement(result));
  const element = reader.once(jsxElementType, () => jsxElementType(reader.solve.solver.program, reader.solve.declared));
  return union([element, ...others.map((other) => reader.value(reader.valueAt(code, other)))]);
}

function resultOf(reader: Reader, code: SsaFunction, goals: readonly Goal[]): Type {
  const result = unionOf(goals.map((goal) => goal.result.value));
  const returns = returnsOf(reader, code);
  if (code.kind === 'constructor' || (result !== NOTHING && isOnly(result, B.UNDEFINEDS))) return primitive('void');
  // With no result, either it always throws or something that it calls is not known to come back.
  if (result === NOTHING)
    return clauseOf(code).atoms.some((atom) => is(atom, 'throw') || atom.block.inLoop) && goals.length > 0
      ? NEVER
      : UNKNOWN;
  const rendered = renderedBy(reader, code, returns);
  if (rendered) return rendered;
  const stated = reader.documents || isUnknown(result.bits) ? statedResult(reader, code) : UNKNOWN;
  const receivers = goals.flatMap(({ receiver }) => receiver.value.objects);
  // To users, a function with methods is an object like any other.
  const isMethod = reader.documents
    ? receivers.some(({ flavor, code: own }) => flavor === 'plain' && !(own && reader.classes.all.has(own)))
    : receivers.every(({ flavor, code: own }) => flavor === 'plain' && !own);
  const isChained =
    code.kind !== 'arrow' && !code.isAsync && !code.isGenerator && returns.every(({ inputs }) => isReceiver(inputs[0]));
  if (isChained && isMethod && (reader.documents || result.objects.length > 0)) return THIS;
  const inferred = reader.value(result);
  if (inferred === UNKNOWN) return reader.required(reader.documents ? withFailureAsFalse(stated, returns) : stated);
  return reader.documents ? withoutUnstatedUndefined(stated, inferred) : inferred;
}

const outsideGoals = ({ solve }: Reader, code: SsaFunction): Goal[] =>
  goalsOf(solve.solver, code).filter(({ callers }) => callers.some(({ caller }) => caller instanceof Job));

/** The signature for some of a function's calls. Without `required`, it takes what they pass. */
function signatureFor(
  reader: Reader,
  code: SsaFunction,
  goals: readonly Goal[],
  required?: readonly Parameter[],
): Signature {
  const inputs = reader.solve.inputsOf(code);
  const signature = {
    receiver: inputs?.receiver && reader.required(inputs.receiver),
    params: required?.map((it) => ({ ...it, type: reader.required(it.type) })) ?? passedParameters(reader, code, goals),
    returns: resultOf(reader, code, goals),
    predicate: inputs?.predicate && { parameter: 0, type: reader.required(inputs.predicate) },
    doc: reader.documents && code.written ? proseOf(code.module, commentOf(code)) : undefined,
  };
  const stated = reader.documents ? withTemplates(reader, code, signature) : undefined;
  return stated ?? (reader.classes.all.has(code) ? signature : generalize(reader, code, signature, goals, required));
}

/** Covers every call. In a declaration file, what the program's own calls give is of no concern. */
export function signatureOf(reader: Reader, code: SsaFunction): Signature {
  const required = reader.solve.inputsOf(code)?.params;
  const outside = reader.documents && required ? outsideGoals(reader, code) : [];
  const isEnough = outside.some(({ result }) => result.value !== NOTHING);
  return signatureFor(reader, code, isEnough ? outside : goalsOf(reader.solve.solver, code), required);
}

/** One for each form of a function that takes a callback, or none if one signature says as much. */
function formsIn(reader: Reader, code: SsaFunction, { lists, places, differ }: Forms): Signature[] {
  const outside = outsideGoals(reader, code);
  const placeIn = ({ args }: Goal): number | undefined => places.find((it) => (args[it]?.value.all ?? 0) & B.FUNCTION);
  const groups = lists.map((list, index) => {
    const place = index < lists.length - places.length ? undefined : list.length - 1;
    const goals = outside.filter((goal) => placeIn(goal) === place);
    return goals.length > 0 ? goals : outside;
  });
  const outlines = groups
    .map((goals) => unionOf(goals.map(({ result }) => result.value)))
    .map((it) => (isUnknown(it.bits) ? -1 : outlineOf(it)));
  if (!differ && new Set(outlines).size === 1) return [];
  return lists.map((list, index) => {
    const signature = signatureFor(reader, code, groups[index], list);
    return index === 0 ? signature : { ...signature, doc: undefined };
  });
}

/** One for each form, or for each kind of argument that gives a result of another kind, or none. */
export function overloadsOf(reader: Reader, code: SsaFunction): Signature[] {
  const stated = reader.documents ? statedOverloads(reader, code) : [];
  if (stated.length > 0) return stated;
  const { dispatch, params, forms } = reader.solve.inputsOf(code) ?? {};
  const byForm = forms ? formsIn(reader, code, forms) : [];
  if (byForm.length > 0 || dispatch === undefined || !params || reader.classes.all.has(code)) return byForm;
  const outside = outsideGoals(reader, code);
  const groups = new Map<number, { types: Type[]; goals: Goal[] }>();
  for (const type of alternatives(params[dispatch].type)) {
    const goals = outside.filter(({ args }) => (args[dispatch]?.value.all ?? 0) & kindsOfType(type));
    const key = outlineOf(unionOf(goals.map(({ result }) => result.value)));
    // The cases without a result of their own, such as null, would be lost among the overloads.
    if (key === 0) return [];
    const group = groups.get(key) ?? { types: [], goals: [] };
    groups.set(key, { types: [...group.types, reader.required(type)], goals: [...group.goals, ...goals] });
  }
  const whole = signatureOf(reader, code);
  if (groups.size < 2 || whole.typeParameters) return [];
  return [...groups.values()].map(({ types, goals }) => ({
    ...whole,
    params: whole.params.with(dispatch, { ...whole.params[dispatch], type: union(types) }),
    returns: resultOf(reader, code, goals),
  }));
}

export function callsOf(reader: Reader, code: SsaFunction): Signature[] {
  const overloads = overloadsOf(reader, code);
  return overloads.length > 0 ? overloads : [signatureOf(reader, code)];
}

/** The signatures of a wrapper, which are those of the function that it wraps. */
export function wrappedCalls(reader: Reader, { inner, promises }: Wrapping): Signature[] {
  const { params, forms } = reader.solve.usesOf(inner);
  const goals = goalsOf(reader.solve.solver, inner);
  const whole = { ...signatureFor(reader, inner, goals, params), receiver: undefined };
  if (!promises) return [whole];
  const promise: Type = { kind: 'reference', id: 'Promise', name: 'Promise', args: [UNKNOWN] };
  const lists = forms?.lists.slice(-forms.places.length) ?? [params];
  const calling = lists.map((list) => {
    const { typeParameters, params: taken } = signatureFor(reader, inner, goals, list);
    // What the callback gives is no longer the result.
    const isElement = ({ name }: Variable): boolean =>
      taken.some(({ type }) => type.kind === 'array' && type.element.kind === 'variable' && type.element.name === name);
    return { typeParameters: typeParameters?.filter(isElement), params: taken, returns: VOID };
  });
  return [
    {
      ...whole,
      params: calling.at(-1)!.params.slice(0, -1),
      typeParameters: calling.at(-1)!.typeParameters,
      returns: promise,
    },
    ...calling,
  ];
}

/** What the program passes to a function that it is given. Each parameter is called after the argument. */
export function receivedParameters(reader: Reader, calls: readonly Spot[], skipped = 0): Parameter[] {
  const params: (Omit<Parameter, 'type'> & { values: Value[] })[] = [];
  for (const { code, atom } of calls) {
    if (!is(atom, 'call')) continue;
    const callee = atom.inputs[0].root;
    const through = is(callee, 'load') && /^(?:call|apply)$/.test(String(callee.op.name)) ? callee.op.name : undefined;
    if (through === 'apply' || atom.op.spreads) return [{ name: 'args', type: UNKNOWN, rest: true }];
    const first = skipped + (through ? 1 : 0);
    atom.op.operands.slice(first).forEach(({ start, end }, index) => {
      const word = /(?:^|\.)_?([A-Za-z]\w*)$/.exec(code.module.file.text.slice(start, end))?.[1];
      const param = (params[index] ??= { name: '', values: [] });
      if (word && !/^(?:null|undefined|true|false|this)$/.test(word)) param.name ||= word;
      const isFunction = is(atom.inputs[index + first + 2].root, 'closure');
      if (isFunction) param.name ||= 'callback';
      if (index === 0 && word === 'null' && atom.op.mode === 'call' && atom.op.operands.length > first + 1)
        param.name ||= 'err';
      param.values.push(reader.valueAt(code, atom.inputs[index + first + 2]));
    });
  }
  return params.map(({ name, values }, index) => ({
    name: name || nameAt(index),
    type: reader.content(unionOf(values)),
  }));
}
