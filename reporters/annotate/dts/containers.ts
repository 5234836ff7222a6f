// A class that gives back what it is given to store is generic in it.
import { isPlainFunction, UNDEFINED, union, UNKNOWN } from '../../../analyzer/types/algebra/build.js';
import type {
  Member,
  ObjectType,
  Parameter,
  Signature,
  Type,
  Variable,
} from '../../../analyzer/types/algebra/model.js';

const STORES_BY_KEY = /^(?:set|put)$/;
const STORES = /^(?:push|add|enqueue|unshift|insert|append|offer)$/;
const FINDS = /^(?:get|peek|take)$/;
const TAKES_OUT = /^(?:pop|shift|dequeue|poll|peek(?:Front|Back)?|front|top|first|last)$/;

const variable = (name: string): Variable => ({ kind: 'variable', name, hasDefault: true });

const callOf = ({ type, method }: Member): Signature | undefined =>
  method && isPlainFunction(type) && type.calls.length === 1 ? type.calls[0] : undefined;

/** The same instance type, with variables for the parameters and results that its methods leave unknown. */
export function asContainer(type: Type): Type {
  if (type.kind !== 'object' || !type.instanceOf || type.typeParameters) return type;
  const callsNamed = (pattern: RegExp): Signature[] =>
    [...type.members].flatMap(([name, member]) => (pattern.test(name) && callOf(member)) || []);
  const keyed = callsNamed(STORES_BY_KEY).find(({ params }) => params[1]?.type === UNKNOWN);
  const store = keyed ?? callsNamed(STORES).find(({ params }) => params[0]?.type === UNKNOWN);
  const gives = keyed ? FINDS : TAKES_OUT;
  if (!store || !callsNamed(gives).some(({ returns }) => returns === UNKNOWN)) return type;
  const value = variable(keyed ? 'V' : 'T');
  const variables = new Map([[store.params[keyed ? 1 : 0].name, value]]);
  const key = keyed?.params[0].type === UNKNOWN ? variable('K') : undefined;
  if (key) variables.set(store.params[0].name, key);

  const generic = (param: Parameter): Parameter =>
    param.type === UNKNOWN ? { ...param, type: variables.get(param.name) ?? UNKNOWN } : param;
  const members = [...type.members].map(([name, member]): [string, Member] => {
    const call = callOf(member);
    if (!call || call.typeParameters) return [name, member];
    const returns = gives.test(name) && call.returns === UNKNOWN ? union([value, UNDEFINED]) : call.returns;
    const calls = [{ ...call, params: call.params.map(generic), returns }];
    return [name, { ...member, type: { ...(member.type as ObjectType), calls } }];
  });
  return { ...type, members: new Map(members), typeParameters: key ? [key, value] : [value] };
}
