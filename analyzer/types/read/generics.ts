// A parameter that reaches the result untouched is a type variable. So is an element of one, and a callback's result.
import { goalsOf, NOTHING, unionOf, type Goal } from '../../solver/index.js';
import { is, type Instruction, type InstructionOf, type SsaFunction } from '../../ssa/form.js';
import {
  alternatives,
  anyCall,
  arrayOf,
  functionOf,
  isPlainFunction,
  objectOf,
  presentIn,
  union,
  UNKNOWN,
} from '../algebra/build.js';
import { isUnknown, outlineOf } from '../algebra/kinds.js';
import type { Parameter, Signature, Type, Variable } from '../algebra/model.js';
import { callsOfCallback, usesOfElements } from '../usage/requirements.js';
import { instanceType } from './classes.js';
import { sourceOf } from './definitions.js';
import { receivedParameters, returnsOf } from './functions.js';
import type { Reader } from './reader.js';

/** Where in a parameter's type the variable stands. */
type Position = 'whole' | 'element' | 'result';

const NAMES = ['T', 'U', 'V', 'W'];
const MAX_DEPTH = 4;
const PASSES_ON = new Set(['filter', 'jump', 'protect', 'branch', 'return', 'array', 'object', 'share', 'await']);

const methodOf = ({ inputs: [{ root }] }: Instruction): unknown => (is(root, 'load') ? root.op.name : undefined);

const isResolve = (atom: Instruction): boolean => {
  const { op } = atom.inputs[1]?.root ?? atom;
  return is(atom, 'call') && methodOf(atom) === 'resolve' && op.kind === 'readGlobal' && op.name === 'Promise';
};

class Generalizer {
  readonly variables = new Map<number, { variable: Variable; place: Position }>();

  constructor(
    private readonly reader: Reader,
    private readonly code: SsaFunction,
    private readonly goals: readonly Goal[],
    private readonly required: readonly Parameter[] | undefined,
  ) {}

  /** The type of an atom in terms of the variables, if it has any in it. */
  symbolic(atom: Instruction, depth = 0): Type | undefined {
    const { root } = atom;
    const { inputs } = root;
    if (depth > MAX_DEPTH) return undefined;
    const parts = (atoms: Instruction[]): Type[] | undefined => {
      const types = atoms.map((input) => this.symbolic(input, depth + 1));
      return types.some(Boolean) ? types.map((type, index) => type ?? this.plain(atoms[index])) : undefined;
    };
    if (is(root, 'parameter')) {
      const element = this.variableAt(root, 'element');
      return this.variableAt(root, 'whole') ?? (element && arrayOf(element));
    }
    if (is(root, 'load'))
      return /^(?:undefined|\d+)$/.test(String(root.op.name)) ? this.variableAt(inputs[0], 'element') : undefined;
    if (is(root, 'iterate') || (is(root, 'unpack') && !root.op.rest)) return this.variableAt(inputs[0], 'element');
    if (is(root, 'call')) return this.called(root, depth);
    const types = is(root, 'phi')
      ? parts(this.joinedIn(root))
      : is(root, 'array') || is(root, 'object')
        ? parts(inputs)
        : undefined;
    if (!types || is(root, 'phi')) return types && union(types);
    if (is(root, 'array') && root.op.items.every((item) => item === 'value') && root.users?.length === 1)
      return types.length > 1 ? { kind: 'tuple', elements: types } : arrayOf(types[0]);
    if (!is(root, 'object') || root.users?.length !== 1) return undefined;
    const { entries } = root.op;
    const isSimple = entries.every(({ kind, name }) => kind === 'value' && typeof name === 'string');
    return isSimple ? objectOf(entries.map(({ name }, index) => [name as string, { type: types[index] }])) : undefined;
  }

  plain(atom: Instruction): Type {
    const { id } = atom.id < 0 ? atom.root : atom;
    return this.reader.value(unionOf(this.goals.map(({ values }) => values[id] ?? NOTHING)));
  }

  isLive({ id }: Instruction): boolean {
    return id < 0 || this.goals.some(({ values }) => values[id] !== NOTHING);
  }

  /** The values that meet in a φ, through those of any loops. */
  private joinedIn(phi: Instruction): Instruction[] {
    const all = new Set(phi.inputs);
    for (const { root } of all) if (is(root, 'phi')) for (const input of root.inputs) all.add(input);
    return [...all].filter((it) => !is(it.root, 'phi') && this.isLive(it));
  }

  /** The variable that the executor of `new Promise` resolves with. */
  private resolvedBy(executor: Instruction | undefined): Type | undefined {
    if (!executor || !is(executor, 'closure')) return undefined;
    const { code: outer } = executor.op;
    const inside = outer.module.functions.filter(({ start, end }) => start >= outer.start && end <= outer.end);
    const values = inside.flatMap((code) =>
      code.code.flatMap((atom) => {
        const resolves =
          is(atom, 'call') && sourceOf({ code, atom: atom.inputs[0] }).atom === outer.parameters[0]?.passed;
        return resolves ? sourceOf({ code, atom: atom.inputs[2] ?? atom }) : [];
      }),
    );
    const isOne = values.length > 0 && values.every(({ code, atom }) => code === this.code && atom === values[0].atom);
    return isOne ? this.variableAt(values[0].atom, 'whole') : undefined;
  }

  promiseOf(type: Type): Type {
    return { kind: 'reference', id: 'Promise', name: 'Promise', args: [type] };
  }

  private called(call: InstructionOf<'call'>, depth: number): Type | undefined {
    const [callee, receiver, argument] = call.inputs;
    const isNew = call.op.mode === 'new' && is(callee.root, 'readGlobal') && callee.root.op.name === 'Promise';
    if (isNew || isResolve(call)) {
      const type = isNew ? this.resolvedBy(argument) : argument && this.symbolic(argument, depth + 1);
      return type && this.promiseOf(type);
    }
    const name = String(methodOf(call));
    if (/^(?:pop|shift|at|find|findLast)$/.test(name)) return this.variableAt(receiver, 'element');
    const isCopy = /^(?:slice|filter|sort|reverse|toSorted|toReversed)$/.test(name);
    return isCopy ? this.symbolic(receiver, depth + 1) : this.variableAt(callee, 'result');
  }

  variableAt({ root }: Instruction, place: Position): Variable | undefined {
    if (!is(root, 'parameter')) return undefined;
    const known = this.variables.get(root.op.index);
    if (known) return known.place === place ? known.variable : undefined;
    const name = NAMES[this.variables.size] as string | undefined;
    if (!name || !this.isFree(root, place)) return undefined;
    const variable: Variable = { kind: 'variable', name };
    this.variables.set(root.op.index, { variable, place });
    return variable;
  }

  private isFree(parameter: InstructionOf<'parameter'>, place: Position): boolean {
    const { solve } = this.reader;
    const { index } = parameter.op;
    if (this.required) {
      if (!this.required[index]) return false;
      const [only, other] = alternatives(this.required[index].type);
      const part = place === 'whole' ? only : place === 'element' && only.kind === 'array' ? only.element : undefined;
      const result = place === 'result' && isPlainFunction(only) ? only.calls[0].returns : undefined;
      // Where the elements may be of several types, the result is of the caller's.
      const isChosen = this.reader.documents && place === 'element' && part && presentIn(part).length > 1;
      return !other && (isChosen || (part ?? result) === UNKNOWN);
    }
    // The program's own calls show that a function is generic by passing it different things.
    const passed = goalsOf(solve.solver, this.code).map(({ args }) => args[index]?.value ?? NOTHING);
    const varies = new Set(passed.map(outlineOf)).size > 1 || passed.some(({ bits }) => isUnknown(bits));
    const isPassedOn = (user: Instruction): boolean => PASSES_ON.has(user.op.kind) || isResolve(user);
    const versions = this.code.code.filter(({ root }) => root === parameter);
    return place === 'whole' && varies && versions.every(({ users = [] }) => users.every(isPassedOn));
  }
}

/** `(Base) => class extends Base {}` gives a class that has the members of both. */
function asMixin(reader: Reader, signature: Signature, [result, other]: readonly Instruction[]): Signature | undefined {
  const made = result?.root;
  if (!made || other || !is(made, 'class') || !made.op.derived) return undefined;
  const [constructor, { root: base }] = made.inputs;
  if (!is(base, 'parameter') || !is(constructor, 'closure') || !signature.params[base.op.index]) return undefined;
  const making = (returns: Type): Type => objectOf([], { constructs: [{ ...anyCall(), returns }] });
  const mixes: Variable = { kind: 'variable', name: 'Base' };
  return {
    ...signature,
    typeParameters: [{ ...mixes, bound: making(UNKNOWN) }],
    params: signature.params.with(base.op.index, { ...signature.params[base.op.index], type: mixes }),
    returns: making(instanceType(reader, constructor.op.code)),
    mixes,
  };
}

/** For each callback: the positions at which it is given the elements of a list, with their variable. */
function visitedElements(
  generalizer: Generalizer,
  code: SsaFunction,
  required: readonly Parameter[],
): Map<number, Map<number, Variable>> {
  const visited = new Map<number, Map<number, Variable>>();
  required.forEach(({ type }, index) => {
    const [list] = alternatives(type);
    for (const { parameter, position } of usesOfElements.get(list)?.givenToCallbacks ?? []) {
      const passed = required[parameter] && code.parameters[index]?.passed;
      const variable = passed && generalizer.variableAt(passed, 'element');
      if (variable) visited.set(parameter, (visited.get(parameter) ?? new Map()).set(position, variable));
    }
  });
  return visited;
}

/** The signature is that of `goals`, whose callers must pass what is `required`. */
export function generalize(
  reader: Reader,
  code: SsaFunction,
  signature: Signature,
  goals: readonly Goal[],
  required: readonly Parameter[] | undefined,
): Signature {
  if (code.parameters.length === 0 || code.isGenerator) return signature;
  const generalizer = new Generalizer(reader, code, goals, required);
  const results = returnsOf(reader, code).flatMap(({ inputs: [value] }) => (generalizer.isLive(value) ? value : []));
  const mixin = reader.documents && asMixin(reader, signature, results);
  if (mixin) return mixin;
  const visited = visitedElements(generalizer, code, reader.documents && required ? required : []);
  const types = results.map((atom) => generalizer.symbolic(atom));
  const result = types.some(Boolean)
    ? union(types.map((type, index) => type ?? generalizer.plain(results[index])))
    : UNKNOWN;
  if (result === UNKNOWN && visited.size === 0) return signature;
  const typeParameters: Variable[] = [];
  const params = signature.params.map((param, index) => {
    const { variable, place } = generalizer.variables.get(index) ?? {};
    const [stated] = presentIn(required?.[index].type ?? UNKNOWN);
    const bound =
      variable && stated.kind === 'array' && stated.element !== UNKNOWN ? reader.required(stated.element) : undefined;
    if (variable) typeParameters.push(bound ? { ...variable, bound } : variable);
    if (variable && stated.kind === 'array') return { ...param, type: { ...stated, element: variable } };
    const call =
      stated && isPlainFunction(stated) && (place === 'result' || visited.has(index)) ? stated.calls[0] : undefined;
    const calls = call && callsOfCallback.get(call);
    if (!calls) return variable ? { ...param, type: variable } : param;
    const received = receivedParameters(reader, calls).map((it, at) => ({
      ...it,
      type: visited.get(index)?.get(at) ?? it.type,
    }));
    return { ...param, type: functionOf({ params: received, returns: variable ?? reader.required(call.returns) }) };
  });
  typeParameters.sort((a, b) => NAMES.indexOf(a.name) - NAMES.indexOf(b.name));
  const returns = result === UNKNOWN ? signature.returns : code.isAsync ? generalizer.promiseOf(result) : result;
  return { ...signature, typeParameters, params, returns };
}
