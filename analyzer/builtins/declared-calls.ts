// Calls of functions that are known only by their signatures.
import {
  argumentsFrom,
  B,
  callUnknown,
  handOut,
  mayOmit,
  mayPass,
  NOTHING,
  only,
  passedAt,
  truthValue,
  union,
  UNKNOWN,
  without,
  type HeapObject,
  type Invocation,
  type Native,
  type Value,
} from '../solver/modelling.js';
import { Conformance, extended } from './conformance.js';
import type { Authority, Declared, DeclaredSignature, PrimitiveName } from './declared/model.js';
import { isPrimitive, membersOf } from './declared/terms.js';
import { INERT, isCautious, release, SELF_CONTAINED } from './host-exchange.js';
import { undeclaredResult } from './host-results.js';
import { instantiate } from './instantiate.js';
import type { StandardLibrary } from './library.js';
import { DeclaredProvider } from './provider.js';
import { isShape, type ShapeView } from './declared/shapes.js';

const KINDS: Record<PrimitiveName, number> = {
  undefined: B.UNDEFINEDS,
  void: B.UNDEFINEDS,
  null: B.NULLS,
  boolean: B.BOOLEAN,
  number: B.NUMBER,
  string: B.STRING,
  bigint: B.BIGINT,
  symbol: B.SYMBOL,
  never: 0,
  unknown: B.MEMBERS,
  object: B.OBJECTS,
};

/** The language's containers keep what they are given in slots, which a method without a model knows nothing of. */
const CONTAINER_METHOD = /^(?:Array|Map|Set|WeakMap|WeakSet|Promise|(?:Async)?IteratorObject|(?:Async)?Generator)\./;

/** The kinds of value that a declared type admits. */
export function kindsOf(library: StandardLibrary, type: Declared): number {
  switch (type.kind) {
    case 'primitive':
      return KINDS[type.name];
    case 'literal':
      if (typeof type.value === 'boolean') return type.value ? B.TRUE : B.FALSE;
      return KINDS[typeof type.value as 'string' | 'number'];
    case 'union':
      return type.members.reduce((kinds, member) => kinds | kindsOf(library, member), 0);
    case 'array':
    case 'tuple':
      return B.ARRAY;
    case 'shape':
      return library.view(type).isFunction
        ? B.FUNCTION
        : /^(?:Iterable|ArrayLike)$/.test(type.id)
          ? B.OBJECT | B.ARRAY | B.STRING
          : B.OBJECT | (library.isClass(type.id) ? 0 : B.ARRAY);
    default:
      return B.MEMBERS;
  }
}

type Fit = 'never' | 'maybe' | 'always';

function fitOf(library: StandardLibrary, value: Value, type: Declared, optional: boolean): Fit {
  const admitted = kindsOf(library, type) | (optional ? B.UNDEFINEDS : 0);
  const members = membersOf(type);
  if (members.every(({ kind }) => kind === 'literal') && value.bits === 0 && value.objects.length === 0) {
    const listed = value.literals.filter((literal) =>
      members.some((member) => member.kind === 'literal' && member.value === literal),
    ).length;
    return listed === 0 ? 'never' : listed === value.literals.length ? 'always' : 'maybe';
  }
  if (!(value.all & admitted)) return 'never';
  // Objects of one kind are not told apart, so another overload may be the one that is meant.
  const isUnsure = members.some(
    (member) =>
      (member.kind === 'literal' && typeof member.value !== 'boolean') ||
      (value.all & (B.OBJECT | B.ARRAY) && member.kind !== 'variable' && !isPrimitive(member, 'unknown')),
  );
  return value.all & B.MEMBERS & ~admitted || isUnsure ? 'maybe' : 'always';
}

/** With `ignoresSurplus`, arguments beyond the parameters do not rule the signature out. */
function signatureFit(
  library: StandardLibrary,
  { params }: DeclaredSignature,
  call: Invocation,
  ignoresSurplus = false,
): Fit {
  const fits = params.map(({ type, optional, rest }, index): Fit => {
    if (rest) return 'always';
    if (!mayPass(call, index)) return optional ? 'always' : 'never';
    const fit = fitOf(library, without(passedAt(call, index), B.ABSENT | B.GAP), type, !!optional);
    return mayOmit(call, index) ? 'maybe' : fit;
  });
  if (!params.at(-1)?.rest && mayPass(call, params.length)) {
    const mayBeNone = mayOmit(call, params.length) || passedAt(call, params.length).all & B.NULLISH;
    fits.push(mayBeNone || ignoresSurplus ? 'maybe' : 'never');
  }
  return fits.includes('never') ? 'never' : fits.includes('maybe') ? 'maybe' : 'always';
}

/** Whether two overloads differ only in what a call leaves out, so that the first is meant. */
function takesTheSame(first: DeclaredSignature, second: DeclaredSignature, call: Invocation): boolean {
  if (first.typeParameters || second.typeParameters || call.rest !== NOTHING) return false;
  const given = ({ params }: DeclaredSignature): string =>
    JSON.stringify(params.slice(0, call.args.length).map(({ type, rest }) => [type, rest]));
  return call.args.every((_, index) => !mayOmit(call, index)) && given(first) === given(second);
}

/** The overloads that a call can mean. If none fits, any may apply. */
function chooseOverloads(
  library: StandardLibrary,
  signatures: readonly DeclaredSignature[],
  call: Invocation,
  authority: Authority,
): readonly DeclaredSignature[] {
  if (signatures.length === 1) return signatures;
  // The host ignores an argument that it does not understand, such as the name of no encoding.
  const isUnsure =
    authority === 'host' &&
    isCautious(library.solver) &&
    !signatures.some((signature) => signatureFit(library, signature, call) === 'always');
  const chosen: DeclaredSignature[] = [];
  for (const signature of signatures) {
    const fit = signatureFit(library, signature, call, isUnsure);
    if (fit !== 'never' && !chosen.some((earlier) => takesTheSame(earlier, signature, call))) chosen.push(signature);
    if (fit === 'always') break;
  }
  return chosen.length > 0 ? chosen : signatures;
}

function applySignature(
  library: StandardLibrary,
  signature: DeclaredSignature,
  call: Invocation,
  authority: Authority,
  tag: string,
): Value {
  const conformance = new Conformance(library, authority, call, tag);
  const { params, returns } = signature;
  // A type predicate only looks at its argument.
  if (!signature.predicate)
    params.forEach((param, index) =>
      conformance.pass(
        param.rest ? argumentsFrom(call, index) : without(passedAt(call, index), B.ABSENT | B.GAP),
        param,
        index,
        !!signature.typeParameters,
      ),
    );
  conformance.releaseVariablesIn(returns);
  if (call.newTarget && isShape(returns)) return conformance.adopt(call.receiver, returns);
  const result = instantiate(library, returns, {
    authority,
    tag,
    receiver: call.receiver,
    variable: (name) => conformance.variable(name),
  });
  return result === NOTHING && !isPrimitive(returns, 'never') ? UNKNOWN : result;
}

export function declaredNative(library: StandardLibrary, view: ShapeView, authority: Authority): Native {
  const name = view.type.id;
  const modelOf = (kind: 'calls' | 'constructs'): Native['run'] => {
    let signatures: DeclaredSignature[] | undefined;
    return (solver, call) => {
      signatures ??= view.signatures(kind);
      // A class of Node's is also called on an instance of a subclass, as `EventEmitter.call(this)`.
      if (
        signatures.length === 0 &&
        kind === 'calls' &&
        authority === 'host' &&
        call.receiver.objects.some(({ flavor }) => flavor === 'plain')
      ) {
        return modelOf('constructs')(solver, { ...call, newTarget: call.receiver });
      }
      if (signatures.length === 0) return callUnknown(solver, call);
      if (authority === 'language' && CONTAINER_METHOD.test(name)) handOut(solver, call.receiver);
      // A dependency, or a caller's callback, may call back into whatever it holds.
      if (authority === 'dependency' || (authority === 'host' && mayCallBack(call))) solver.callOutside(true);
      if (authority === 'host' && !INERT.test(name) && isCautious(solver)) {
        // Any of the host's functions may run a listener, or a function that the program has put in the place of another.
        solver.callOutside(true);
        if (!name.startsWith('typeof ') && !SELF_CONTAINED.test(name)) release(solver, extended(solver, call.receiver));
      }
      // The host may use more arguments than it declares. The language ignores them.
      const arity = Math.max(...signatures.map(({ params }) => (params.at(-1)?.rest ? Infinity : params.length)));
      if (authority !== 'language' && arity < Infinity) handOut(solver, argumentsFrom(call, arity));
      // A call that fits no overload may still have its callback called.
      if (
        authority !== 'language' &&
        signatures.every((signature) => signatureFit(library, signature, call) === 'never')
      )
        handOut(solver, only(argumentsFrom(call, 0), B.FUNCTION));
      let result = authority === 'host' ? undeclaredResult(solver, name, call) : NOTHING;
      // A callback gets what would be returned.
      if (result !== NOTHING) solver.abandon(only(argumentsFrom(call, 0), B.FUNCTION));
      for (const signature of chooseOverloads(library, signatures, call, authority)) {
        result = union(
          result,
          applySignature(library, signature, call, authority, `${name} ${signatures.indexOf(signature)}`),
        );
      }
      return call.newTarget ? only(result, B.OBJECTS) : result;
    };
  };
  const predicate = view.signatures('calls')[0]?.predicate;
  const classifies =
    predicate &&
    ({
      operand: 1,
      result: (_: unknown, member: Value) =>
        truthValue((member.all & kindsOf(library, predicate.type)) !== 0 || !isClosedKind(predicate.type), true),
    } as const);
  return {
    name,
    run: modelOf('calls'),
    construct: view.signatures('constructs').length > 0 ? modelOf('constructs') : undefined,
    classifies,
  };
}

/** A predicate for one of these kinds is false of all other kinds. */
const isClosedKind = (type: Declared): boolean => isShape(type) || type.kind === 'array';

const isLively = ({ provider }: HeapObject): boolean =>
  !!provider &&
  !provider.closed &&
  !provider.shape.startsWith('typeof ') &&
  !/Buffer|Console|Path|URL/.test(provider.shape);

/** A host object that emits events may run its listeners inside any of its methods, and in any function that it is given to. */
function mayCallBack(call: Invocation): boolean {
  return (
    call.receiver.objects.some((object) => object.flavor === 'plain' || isLively(object)) ||
    argumentsFrom(call, 0).objects.some(
      ({ provider }) => provider instanceof DeclaredProvider && provider.view.member('emit'),
    )
  );
}
