// Findings for what throws: the sites whose verdict is `error` or `warning`.
import type { Atom } from '../../clauses/clause.js';
import { atomAt } from '../../solver/index.js';
import type { SiteKind } from '../model.js';
import { isFinding } from '../score.js';
import type { SiteRecord, Visit } from '../sites.js';
import { quote } from '../source.js';
import { describeMember, isStandIn, UNKNOWN_MEMBER } from '../traces/members.js';
import { isCalledAmongMany, testsBefore } from '../traces/obstacles.js';
import type { Point } from '../traces/tracer.js';
import { blame } from './blame.js';
import { accountOf, findEvidence, isExpectedIn, type Evidence } from './evidence.js';
import type { Fault, Scene } from './fault.js';
import { isExpectedGlobal, withAdvice } from './names.js';
import { blameElement, findMissingProp } from './props.js';
import type { Rule } from './table.js';

/** For a check on a value, what follows "x is null". */
export const ON_VALUES: Partial<Record<SiteKind, [Rule, string]>> = {
  property: ['nullish-access', 'which has no properties'],
  destructure: ['nullish-access', 'which cannot be destructured'],
  call: ['not-callable', 'which cannot be called'],
  construct: ['not-constructible', 'which is not a constructor'],
  iterate: ['not-iterable', 'which is not iterable'],
  in: ['invalid-operand', 'but in needs an object'],
  instanceof: ['invalid-operand', 'but instanceof needs a class or function'],
  argument: ['invalid-argument', 'but the call needs'],
};

/** For the other checks, what follows the operand. */
const ON_CODE: Partial<Record<SiteKind, [Rule, string]>> = {
  brand: ['invalid-operand', 'is used on an object that does not have it'],
  bigint: ['invalid-operand', 'mixes a BigInt with a number'],
  assign: ['const-assignment', 'is a constant, and cannot be assigned to'],
  name: ['undeclared-name', 'is not declared'],
  initialized: ['use-before-declaration', 'is used before its declaration has run'],
  'class-call': ['not-callable', 'is a class, and needs new'],
};

const useAt = ({ atom, code, checks }: SiteRecord): Atom => atom ?? code.code[checks[0].position];

/** Why a site that is not proved to fail deserves a warning, if it does. A check that is not on a value needs no trace. */
export function groundsFor(scene: Scene, site: SiteRecord, failures: readonly Visit[]): Evidence | boolean {
  if (site.kind === 'name') return !isExpectedGlobal(scene, site.code, site.atom!, failures);
  if (site.kind === 'write') return true;
  if (!ON_VALUES[site.kind]) return failures.some(({ passes }) => !passes);
  if (findMissingProp(scene.solver, failures, useAt(site).block)) return true;
  return findEvidence(scene, failures, useAt(site)) ?? false;
}

/** A warning comes with its evidence, and for an error an account is found here. */
export function faultAt(
  scene: Scene,
  site: SiteRecord,
  isError: boolean,
  failures: readonly Visit[],
  evidence?: Evidence,
): Fault {
  const { module } = site.code;
  const text = quote(module, site);
  const place = { severity: isError ? 'error' : 'warning', module, span: site } as const;
  const onCode = ON_CODE[site.kind];
  if (onCode) {
    const [rule, message] = [onCode[0], `${text} ${onCode[1]}`];
    if (site.kind !== 'name') return { ...place, rule, message };
    return { ...place, rule, message: withAdvice(scene.solver, site.code, text, message), cause: `name ${text}` };
  }
  const [rule, words] = ON_VALUES[site.kind]!;
  const { solver } = scene;
  const { block } = useAt(site);
  const best = evidence ?? findEvidence(scene, failures, useAt(site));
  const clear = best && isFinding(best.signs) ? best : undefined;
  const account = evidence ?? clear ?? accountOf(scene, failures);
  const wanted =
    site.atom && failures[0] && (site.demand ?? solver.failures.get(failures[0].goal.base + site.atom.id))?.expected;
  const member = account?.point.member;
  const value = member === undefined || member === UNKNOWN_MEMBER ? 'a value of another kind' : describeMember(member);
  const fact = `${text === value ? 'the value' : text} ${isError ? 'is' : 'may be'} ${value}`;
  const use = { ...place, rule, fact, message: `${fact}, ${words}${site.atom ? ` ${wanted ?? 'another'}` : ''}` };
  const prop = findMissingProp(solver, failures, block);
  if (prop) return blameElement(prop, use);
  const owner = account?.lack?.owner.member;
  const isLacking = owner !== undefined && !(typeof owner === 'object' && isStandIn(owner));
  const isExpected = !!account && isExpectedIn(solver, account.point, block);
  // A site that cannot pass is often one that no run gets to, for a reason that the analysis does not see.
  const mayBeDead = ({ goal }: Visit): boolean =>
    isCalledAmongMany(goal) || (!isLacking && (isExpected || testsBefore(solver, goal, block) > 0));
  const fault = account ? blame(scene, account, use) : use;
  // A compiler may make `require` give an ES module's default export.
  const isRequired = (point?: Point): boolean =>
    typeof point?.member === 'object' &&
    point.member.flavor === 'namespace' &&
    atomAt(solver, point.origin.task)?.atom.kind === 'call';
  if (isRequired(account?.point) || isRequired(account?.lack?.owner))
    return { ...fault, severity: 'warning', signs: ['ofCompiledModule'] };
  if (evidence)
    return { ...fault, signs: evidence.signs, reason: fault.rule === rule ? () => evidence.origin.message : undefined };
  return !clear && failures.every(mayBeDead) ? doubted(fault) : fault;
}

export const doubted = (fault: Fault): Fault =>
  fault.severity === 'error'
    ? { ...fault, severity: 'warning', message: `${fault.message}, if this is ever reached` }
    : fault;
