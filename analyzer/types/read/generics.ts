// A parameter that reaches the result untouched is a type variable. So is an element of one, and a callback's result.
import { goalsOf, NOTHING } from '../../solver/index.js';
import { is, type Instruction, type InstructionOf, type SsaFunction } from '../../ssa/form.js';
import { alternatives, arrayOf, functionOf, isPlainFunction, objectOf, union, UNKNOWN } from '../algebra/build.js';
import { isUnknown, outlineOf } from '../algebra/kinds.js';
import type { Signature, Type, Variable } from '../algebra/model.js';
import { callsOfCallback } from '../usage/requirements.js';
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
    const types = is(root, 'phi') || is(root, 'array') || is(root, 'object') ? parts(inputs) : undefined;
    if (!types || is(root, 'phi')) return types && union(types);
    if (is(root, 'array') && root.op.items.every((item) => item === 'value') && root.users?.length === 1)
      return types.length > 1 ? { kind: 'tuple', elements: types } : arrayOf(types[0]);
    if (!is(root, 'object') || root.users?.length !== 1) return undefined;
    const { entries } = root.op;
    const isSimple = entries.every(({ kind, name }) => kind === 'value' && typeof name === 'string');
    return isSimple ? objectOf(entries.map(({ name }, index) => [name as string, { type: types[index] }])) : undefined;
  }

  plain(atom: Instruction): Type {
    return this.reader.value(this.reader.valueAt(this.code, atom));
  }

  promiseOf(type: Type): Type {
    return { kind: 'reference', id: 'Promise', name: 'Promise', args: [type] };
  }

  private called(call: InstructionOf<'call'>, depth: number): Type | undefined {
    const [callee, receiver, argument] = call.inputs;
    if (isResolve(call)) {
      const type = argument && this.symbolic(argument, depth + 1);
      return type && this.promiseOf(type);
    }
    const name = String(methodOf(call));
    if (/^(?:pop|shift|at|find|findLast)$/.test(name)) return this.variableAt(receiver, 'element');
    const isCopy = /^(?:slice|filter|sort|reverse|toSorted|toReversed)$/.test(name);
    return isCopy ? this.symbolic(receiver, depth + 1) : this.variableAt(callee, 'result');
  }

  private variableAt({ root }: Instruction, place: Position): Variable | undefined {
    if (!is(root, 'parameter')) return undefined;
    const known = this.variables.get(root.op.index);
    if (known) return known.place === place ? known.variable : undefined;
    const name = NAMES[this.variables.size] as string | undefined;
    if (!name || !this.isFree(root, place)) return undefined;
    this.variables.set(root.op.index, { variable: { kind: 'variable', name }, place });
    return { kind: 'variable', name };
  }

  private isFree(parameter: InstructionOf<'parameter'>, place: Position): boolean {
    const { solve } = this.reader;
    const { index } = parameter.op;
    const required = solve.inputsOf(this.code)?.params[index];
    if (required) {
      const [only, other] = alternatives(required.type);
      const part = place === 'whole' ? only : place === 'element' && only.kind === 'array' ? only.element : undefined;
      const result = place === 'result' && isPlainFunction(only) ? only.calls[0].returns : undefined;
      return !other && (part ?? result) === UNKNOWN;
    }
    // The program's own calls show that a function is generic by passing it different things.
    const passed = goalsOf(solve.solver, this.code).map(({ args }) => args[index]?.value ?? NOTHING);
    const varies = new Set(passed.map(outlineOf)).size > 1 || passed.some(({ bits }) => isUnknown(bits));
    const isPassedOn = (user: Instruction): boolean => PASSES_ON.has(user.op.kind) || isResolve(user);
    const versions = this.code.code.filter(({ root }) => root === parameter);
    return place === 'whole' && varies && versions.every(({ users = [] }) => users.every(isPassedOn));
  }
}

export function generalize(reader: Reader, code: SsaFunction, signature: Signature): Signature {
  if (code.parameters.length === 0 || code.isGenerator) return signature;
  const generalizer = new Generalizer(reader, code);
  const results = returnsOf(reader, code).map(({ inputs }) => inputs[0]);
  const types = results.map((atom) => generalizer.symbolic(atom));
  const { variables } = generalizer;
  if (!types.some(Boolean)) return signature;
  const result = union(types.map((type, index) => type ?? generalizer.plain(results[index])));
  if (result === UNKNOWN) return signature;
  const params = signature.params.map((param, index) => {
    const { variable, place } = variables.get(index) ?? {};
    if (!variable) return param;
    const [required] = alternatives(reader.solve.inputsOf(code)?.params[index].type ?? UNKNOWN);
    if (required.kind === 'array') return { ...param, type: { ...required, element: variable } };
    const calls = place === 'result' && isPlainFunction(required) ? callsOfCallback.get(required.calls[0]) : undefined;
    return {
      ...param,
      type: calls ? functionOf({ params: receivedParameters(reader, calls), returns: variable }) : variable,
    };
  });
  const typeParameters = [...variables.values()].map(({ variable }) => variable);
  return { ...signature, typeParameters, params, returns: code.isAsync ? generalizer.promiseOf(result) : result };
}
