// Suits the inferred types to their side of a call. What users pass takes more, and what they get claims less.
import {
  alternatives,
  anyCall,
  functionOf,
  isCallable,
  isPlainFunction,
  isRecord,
  NULL,
  objectOf,
  presentIn,
  primitive,
  UNDEFINED,
  unfold,
  union,
  UNKNOWN,
  VOID,
} from '../../../analyzer/types/algebra/build.js';
import type { DeclaredTypes } from '../../../analyzer/types/algebra/from-declared.js';
import { classIdentityOf, mapChildren } from '../../../analyzer/types/algebra/graph.js';
import { kindsOfType } from '../../../analyzer/types/algebra/kinds.js';
import type { Member, ObjectType, Parameter, Signature, Type } from '../../../analyzer/types/algebra/model.js';
import { ANY_ARGUMENT } from '../../../analyzer/types/naming/select-named.js';
import { httpClassSuggestedBy, suggestsCallback, suggestsError } from '../../../analyzer/types/usage/names.js';

/** Who makes the value: the package, or its user. */
type Side = 'given' | 'taken';
type Key = { type: Type; side: Side };
type Refer = (type: Type, side: Side) => Type;

/** A result of more kinds than this is a mixture of unrelated values. */
const MAX_KINDS = 3;

const OBJECT = primitive('object');
const ANY_FUNCTION = functionOf(anyCall());
const OPEN_OBJECT = objectOf([], { stringIndex: UNKNOWN });

/** Under `--strict`, a function that is passed as `unknown` must state the types of its parameters. Here it need not. */
export const ANYTHING: Type = {
  kind: 'union',
  members: [ANY_FUNCTION, objectOf([]), NULL, UNDEFINED],
  hint: ANY_ARGUMENT,
};

const isOpen = (type: Type): boolean =>
  type === OBJECT || (isRecord(type) && type.members.size === 0 && type.stringIndex === UNKNOWN);

const isMixture = (type: Type, limit = MAX_KINDS): boolean => new Set(presentIn(type).map(kindsOfType)).size > limit;

/** A union of functions gives a callback's parameters no types at all. */
function joinCallbacks(callbacks: readonly Type[]): Type {
  const calls = callbacks.flatMap((it) => (it.kind === 'object' ? it.calls : []));
  const fullest = calls.find(({ params }) => calls.every((other) => other.params.length <= params.length));
  return fullest && callbacks.every(isPlainFunction) ? functionOf({ ...fullest, returns: UNKNOWN }) : ANY_FUNCTION;
}

/** `method()` reads a setting, and `method(value)` sets it and gives its object back. */
function splitAccessor(owner: ObjectType, member: Member): Member {
  const [call, other] = isPlainFunction(member.type) ? member.type.calls : [];
  if (!call || other || call.params.length !== 1 || !call.params[0].optional) return member;
  const rest = alternatives(call.returns).filter((it) => it !== owner && it.kind !== 'this');
  if (rest.length === alternatives(call.returns).length || presentIn(union(rest)).length === 0) return member;
  const setter = { ...call, params: [{ ...call.params[0], optional: false }], returns: owner, doc: undefined };
  return { ...member, type: functionOf({ ...call, params: [], returns: union(rest) }, setter) };
}

/** A function that gives a promise or nothing gives the promise when it has no callback. */
function splitPromise(call: Signature): Signature[] {
  const [promise, other] = presentIn(call.returns);
  if (other || promise?.kind !== 'reference' || promise.id !== 'Promise' || promise === call.returns) return [call];
  const last = call.params.at(-1);
  if (!last || !presentIn(last.type).every(isCallable)) return [{ ...call, returns: promise }];
  const calling = { ...call, params: call.params.with(-1, { ...last, optional: false }), returns: VOID };
  return last.optional
    ? [
        { ...call, params: call.params.slice(0, -1), returns: promise },
        { ...calling, doc: undefined },
      ]
    : [calling];
}

/** The host's emitters and streams have overloads that no inferred method would fit. */
const isEmitterLike = (type: Type): boolean => isRecord(type) && type.members.get('on')?.method === true;

class Loosener {
  private readonly error: Type;

  constructor(
    declared: DeclaredTypes,
    private readonly refer: Refer,
  ) {
    this.error = declared.instance('Error');
  }

  expand({ type, side }: Key): Type {
    if (type === ANYTHING) return type;
    if (type.kind === 'union') return this.alternatives(type, side);
    if (type.kind === 'reference' && type.id === 'Function')
      return side === 'taken' ? ANY_FUNCTION : functionOf(this.offered(anyCall()));
    if (type === OBJECT && side === 'given') return OPEN_OBJECT;
    if (type.kind !== 'object') return mapChildren(type, (child) => this.refer(child, side));
    // A class has one declaration, which says what the package gives.
    if (side === 'taken' && classIdentityOf(type)) return this.refer(type, 'given');
    if (side === 'taken' && isEmitterLike(type))
      return objectOf([['on', { type: ANY_FUNCTION, method: true }]], { stringIndex: UNKNOWN });
    const signature = (it: Signature): Signature => (side === 'given' ? this.offered(it) : this.callback(it));
    const members = [...type.members].map(([key, member]) => [key, this.member(type, member, side)] as const);
    return {
      ...(mapChildren({ ...type, members: new Map(), calls: [], constructs: [] }, (child) =>
        this.refer(child, side),
      ) as ObjectType),
      members: new Map(members),
      calls: (side === 'given' ? type.calls.flatMap(splitPromise) : type.calls).map(signature),
      // A default constructor passes its arguments on, and expects no callbacks.
      constructs: type.constructs.map((it) =>
        it.params[0]?.rest && it.params[0].type === UNKNOWN ? { ...signature(it), params: it.params } : signature(it),
      ),
    };
  }

  private alternatives(type: Type & { kind: 'union' }, side: Side): Type {
    let { members } = type;
    const callbacks = members.filter(isCallable);
    if (side === 'taken' && callbacks.length > 1)
      members = [...members.filter((it) => !isCallable(it)), joinCallbacks(callbacks)];
    if (isMixture(type, side === 'given' ? MAX_KINDS : MAX_KINDS + 2) && (side === 'given' || callbacks.length === 0))
      return UNKNOWN;
    // What a user must pass comes back beside the instances that fit it.
    const isEcho = (it: Type): boolean =>
      isRecord(it) && it.members.size > 0 && [...it.members.values()].every(({ optional }) => optional);
    if (side === 'given' && members.some(classIdentityOf)) members = members.filter((it) => !isEcho(it));
    // Beside an object that may have any member, the members of another could not be read.
    const objects = members.filter((it) => kindsOfType(it) === kindsOfType(OPEN_OBJECT) && !isOpen(it));
    if (side === 'given' && objects.length > 0 && members.some(isOpen)) {
      const base = objects.length === 1 && objects[0].kind === 'reference' ? objects[0] : undefined;
      members = [...members.filter((it) => !objects.includes(it) && !isOpen(it)), { ...OPEN_OBJECT, base }];
    }
    return { ...type, members: members.map((member) => this.refer(member, side)) };
  }

  private member(owner: ObjectType, member: Member, side: Side): Member {
    // What is only ever seen to be empty is there for users to set.
    const isEmpty = presentIn(member.type).length === 0;
    const { type } = side === 'given' ? splitAccessor(owner, member) : member;
    if (side === 'given' && type === UNKNOWN && member.optional) return { ...member, readonly: false };
    return { ...member, type: isEmpty ? UNKNOWN : this.refer(type, side) };
  }

  /** A function that users call. */
  private offered(signature: Signature): Signature {
    const isMiddleware = signature.params.some(({ name }) => httpClassSuggestedBy(name));
    const taken = ({ name, type, rest }: Parameter): Type => {
      if (type === UNKNOWN) return rest ? ANYTHING : suggestsCallback(name) ? ANY_FUNCTION : type;
      // The declarations of Node and of each framework state the same members otherwise.
      const isMessage = isMiddleware && httpClassSuggestedBy(name) && presentIn(type).every(isRecord);
      return isMessage ? OPEN_OBJECT : this.refer(type, 'taken');
    };
    const { typeParameters, params, returns, predicate, receiver } = signature;
    return {
      ...signature,
      typeParameters: typeParameters?.map((it) => (it.bound ? { ...it, bound: this.refer(it.bound, 'taken') } : it)),
      receiver: receiver && this.refer(receiver, 'taken'),
      params: params.map((param) => ({ ...param, type: taken(param) })),
      returns: this.refer(returns, 'given'),
      predicate: predicate && { ...predicate, type: this.refer(predicate.type, 'given') },
    };
  }

  /** A function that users write. */
  private callback(signature: Signature): Signature {
    const { params, returns } = signature;
    const isErrorFirst = params.length > 0 && !params[0].rest && suggestsError(params[0].name);
    const given = ({ name, type }: Parameter, index: number): Type => {
      if (isErrorFirst && index === 0 && (params.length > 1 || type.kind !== 'reference')) return this.errorType(type);
      if (httpClassSuggestedBy(name) && presentIn(type).every(isRecord)) return UNKNOWN;
      // Both null and undefined come only from values that were merged with it.
      const isMerged = alternatives(type).length - presentIn(type).length > 1;
      // The values after an error are there whenever a callback goes on to use them.
      const shown = isErrorFirst || isMerged ? union(presentIn(type)) : type;
      const isVague =
        presentIn(type).length === 0 ||
        presentIn(type).some(isOpen) ||
        isMixture(type, 2) ||
        presentIn(type).filter(({ kind }) => kind === 'primitive').length > 1;
      return isVague ? UNKNOWN : this.refer(shown, 'given');
    };
    // Any value is true or false, and a result that the code tells apart may be of other kinds too.
    const isPlain = presentIn(returns).every(
      (it) => it.kind !== 'array' && !isCallable(it) && it !== OBJECT && it !== primitive('boolean'),
    );
    const isFree = params.some(({ rest }) => rest) || !isPlain || isMixture(returns, 1);
    return {
      ...signature,
      receiver: undefined,
      params: params.map((param, index) => ({
        ...param,
        type: given(param, index),
        optional: param.optional && !isErrorFirst,
      })),
      returns: returns === VOID ? VOID : isFree ? UNKNOWN : this.refer(returns, 'taken'),
    };
  }

  /** Where knowledge of the error was lost, it may have a `code` or any other member. */
  private errorType(type: Type): Type {
    const [only, other] = presentIn(type);
    if (only === UNKNOWN || other) return UNKNOWN;
    return union([only && !isRecord(only) ? this.refer(only, 'given') : this.error, NULL]);
  }
}

/** The roots must be simplified. The results are not. */
export function loosen(roots: readonly Type[], declared: DeclaredTypes): Type[] {
  const keys = { given: new Map<Type, Key>(), taken: new Map<Type, Key>() };
  const keyOf = (type: Type, side: Side): Key =>
    keys[side].get(type) ?? keys[side].set(type, { type, side }).get(type)!;
  let loosener: Loosener | undefined;
  return unfold(
    roots.map((root) => keyOf(root, 'given')),
    (key, refer) => (loosener ??= new Loosener(declared, (type, side) => refer(keyOf(type, side)))).expand(key),
  );
}
