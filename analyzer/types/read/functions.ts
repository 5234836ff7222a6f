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
import { alternatives, NEVER, primitive, THIS, union, UNKNOWN } from '../algebra/build.js';
import { isUnknown, kindsOfType, outlineOf } from '../algebra/kinds.js';
import type { Parameter, Signature, Type } from '../algebra/model.js';
import { commentOf, docOf, proseOf } from '../jsdoc/comments.js';
import { DocTypes } from '../jsdoc/doc-types.js';
import type { Spot } from '../usage/flow.js';
import { jsxElementType, isJsxElement } from '../usage/jsx.js';
import { nameAt, parameterName } from '../usage/names.js';
import { generalize } from './generics.js';
import type { Reader } from './reader.js';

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
  const doc = isUnknown(result.bits) ? docOf(code) : undefined;
  if (doc?.returns)
    return reader.required(new DocTypes(code.module, reader.solve.resolve, doc.templates).ofTag(doc.returns));
  const isMethod = goals.every(({ receiver }) =>
    receiver.value.objects.every(({ flavor, code: own }) => flavor === 'plain' && !own),
  );
  const isChained =
    code.kind !== 'arrow' && !code.isAsync && !code.isGenerator && returns.every(({ inputs }) => isReceiver(inputs[0]));
  return isChained && isMethod && result.objects.length > 0 ? THIS : reader.value(result);
}

/** Covers every call. */
export function signatureOf(reader: Reader, code: SsaFunction): Signature {
  const goals = goalsOf(reader.solve.solver, code);
  const inputs = reader.solve.inputsOf(code);
  const params = inputs?.params.map((it) => ({ ...it, type: reader.required(it.type) }));
  const signature = {
    receiver: inputs?.receiver && reader.required(inputs.receiver),
    params: params ?? passedParameters(reader, code, goals),
    returns: resultOf(reader, code, goals),
    predicate: inputs?.predicate && { parameter: 0, type: reader.required(inputs.predicate) },
    doc: reader.documents && code.written ? proseOf(code.module, commentOf(code)) : undefined,
  };
  return reader.classes.all.has(code) ? signature : generalize(reader, code, signature);
}

/** One for each kind of argument that gives a result of another kind, or none. */
export function overloadsOf(reader: Reader, code: SsaFunction): Signature[] {
  const { dispatch, params } = reader.solve.inputsOf(code) ?? {};
  if (dispatch === undefined || !params || reader.classes.all.has(code)) return [];
  const outside = goalsOf(reader.solve.solver, code).filter(({ callers }) =>
    callers.some(({ caller }) => caller instanceof Job),
  );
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

/** What the program passes to a function that it is given. Each parameter is called after the argument. */
export function receivedParameters(reader: Reader, calls: readonly Spot[]): Parameter[] {
  const params: (Omit<Parameter, 'type'> & { values: Value[] })[] = [];
  for (const { code, atom } of calls) {
    if (!is(atom, 'call')) continue;
    const callee = atom.inputs[0].root;
    const through = is(callee, 'load') && /^(?:call|apply)$/.test(String(callee.op.name)) ? callee.op.name : undefined;
    if (through === 'apply' || atom.op.spreads) return [{ name: 'args', type: UNKNOWN, rest: true }];
    atom.op.operands.slice(through ? 1 : 0).forEach(({ start, end }, index) => {
      const word = /(?:^|\.)_?([A-Za-z]\w*)$/.exec(code.module.file.text.slice(start, end))?.[1];
      const param = (params[index] ??= { name: '', values: [] });
      if (word && !/^(?:null|undefined|true|false|this)$/.test(word)) param.name ||= word;
      param.values.push(reader.valueAt(code, atom.inputs[index + (through ? 3 : 2)]));
    });
  }
  return params.map(({ name, values }, index) => ({
    name: name || nameAt(index),
    type: reader.content(unionOf(values)),
  }));
}
