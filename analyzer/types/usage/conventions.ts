// What the conventions of JavaScript say of a parameter, where its uses agree with them.
import { B, goalsOf } from '../../solver/index.js';
import { is, type Instruction, type SsaFunction } from '../../ssa/form.js';
import { NULL, objectOf, presentIn, primitive, union } from '../algebra/build.js';
import type { Parameter, Type } from '../algebra/model.js';
import type { Evidence } from './evidence.js';
import type { Knowledge } from './knowledge.js';
import { httpClassSuggestedBy, suggestsCallback, suggestsError, suggestsOptions } from './names.js';
import type { Requirement } from './requirements.js';

/** The first parameter of an error-first callback. */
export function errorType(knowledge: Knowledge, name: string, { evidence, type }: Requirement): Type | undefined {
  if (!suggestsError(name) || !evidence.truthTested || evidence.refused) return undefined;
  if (evidence.tested.some((test) => test.at.distance === 0 && test.type === primitive('string'))) return undefined;
  const error = knowledge.declared.instance('Error');
  const [record] = presentIn(type);
  const extras = record?.kind === 'object' && !record.instanceOf ? [...record.members] : [];
  const members = extras.filter(([key]) => !knowledge.hasMember(presentIn(error)[0], key));
  const optional = members.map(([key, member]) => [key, { ...member, optional: true }] as const);
  return union([members.length > 0 ? objectOf(optional, { base: error, hint: 'errorWithDetails' }) : error, NULL]);
}

/** Node's own request or response, for `(req, res)` that use no other members. */
export function httpType(knowledge: Knowledge, code: SsaFunction, index: number, uses: Evidence): Type | undefined {
  const classes = code.parameters.map(({ name = '' }) => httpClassSuggestedBy(name));
  const type = classes[index] && knowledge.nodeClass('http', classes[index]);
  const isTelling =
    new Set(classes.filter(Boolean)).size === 2 || uses.members.has('headers') || uses.members.has('setHeader');
  if (!type || !isTelling) return undefined;
  return [...uses.members.keys()].every((name) => knowledge.hasMember(presentIn(type)[0], name)) ? type : undefined;
}

/** A `return` lists the parameters after its value, and does not use them. */
const isUnread = (parameter: Instruction | undefined): boolean =>
  (parameter?.users ?? []).every((user) => is(user, 'return') && user.inputs[0] !== parameter);

/** Whether a parameter that nothing tests can be left out all the same. */
export function mayBeLeftOut(
  { flow }: Knowledge,
  code: SsaFunction,
  { name }: Parameter,
  evidence: Evidence,
  earlier: readonly Parameter[],
): boolean {
  if ((evidence.refused | evidence.refusedLater) & B.UNDEFINED) return false;
  if (suggestsOptions(name)) return true;
  if (earlier.length === 0) return false;
  const isOmitted = goalsOf(flow.solver, code).some(({ args }) => (args[earlier.length]?.value.bits ?? 0) & B.ABSENT);
  const previous = earlier.length - 1;
  const isDefaulted = code.parameters[previous]?.defaultValue !== undefined || suggestsOptions(earlier[previous].name);
  const followsOptional = earlier[previous].optional && isDefaulted && !suggestsCallback(name);
  const isIgnored = isUnread(code.parameters[earlier.length]?.passed);
  // A comparison with a constant picks out a special case.
  return Boolean(isOmitted || followsOptional || isIgnored || evidence.passedAsOptional || evidence.literals.size > 0);
}

/** Whether the function's tests let null and undefined by, so that it gives an answer for them. */
export function toleratesMissing({ refused, refusedLater, tested, truthTested }: Evidence, isLast: boolean): boolean {
  if (refused | refusedLater) return false;
  return (
    (truthTested && !isLast) ||
    tested.some(({ at, type }) => at.distance <= 1 && !at.stored && type === primitive('string'))
  );
}
