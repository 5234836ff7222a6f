// The checks on the arguments of public functions, and the sites that they settle.
import {
  B,
  EntryJobs,
  goalsOf,
  Job,
  ofBits,
  valueOf,
  withAllNullish,
  type Runner,
  type Solver,
} from '../solver/index.js';
import { is, type Parameter, type SsaFunction, type SsaModule } from '../ssa/form.js';
import { alternatives } from '../types/algebra/build.js';
import { kindsOfType } from '../types/algebra/kinds.js';
import type { Type } from '../types/algebra/model.js';
import type { TypeQueries } from '../types/queries.js';
import type { Judgement } from './judge.js';
import { describeKinds, kindsIn } from './kinds.js';
import type { Boundary, BoundaryCheck, Site } from './model.js';
import { outcomeOf } from './sites.js';
import type { Solutions } from './solutions.js';
import { byPlace, nameOf, placeOf } from './source.js';

const PRESENT = B.MEMBERS & ~B.NULLISH;

/** Whether a job stems from the exports, and not from a callback that the program hands to a dependency. */
function stemsFromExports(solver: Solver, runner: Runner): boolean {
  let job = runner;
  while (job instanceof Job && job.origin >= 0) job = solver.runnerOf(job.origin);
  return job instanceof Job && !solver.table(EntryJobs).has(job);
}

const isPublic = (solver: Solver, code: SsaFunction): boolean =>
  goalsOf(solver, code).some(({ callers }) =>
    callers.some(({ caller }) => caller instanceof Job && caller.description && stemsFromExports(solver, caller)),
  );

/** Whole kinds only. A value of any kind can have the members that an object type asks for. */
function wholeKinds(bits: number): number {
  const kinds = B.TYPEOF.reduce((all, [name, kind]) => (name !== 'object' && bits & kind ? all | kind : all), bits);
  return withAllNullish(kinds & B.OBJECT ? kinds | PRESENT : kinds) & B.MEMBERS;
}

const kindsAdmittedBy = (type: Type, isOptional = false): number =>
  wholeKinds(kindsOfType(type) | (isOptional ? B.UNDEFINED : 0));

const describe = (bits: number): string =>
  (bits & PRESENT) !== PRESENT
    ? describeKinds(ofBits(bits))
    : bits & B.NULLISH
      ? `other than ${bits & B.NULLS ? 'undefined' : 'null'}`
      : 'neither null nor undefined';

/** The members that a function reads from a parameter, without testing for them or setting them itself. */
function membersUsed(code: SsaFunction, { value }: Parameter, type: Type): [name: string, kinds: number][] {
  const [shape, ...others] = alternatives(type).filter((it) => kindsOfType(it) & PRESENT);
  if (shape?.kind !== 'object' || others.length > 0) return [];
  return [...shape.members].flatMap(([name, member]): [string, number][] => {
    const uses = code.code.filter(
      ({ op, inputs }) => 'name' in op && op.name === name && inputs[0]?.root === value.root,
    );
    const isRead = uses.length > 0 && uses.every((atom) => is(atom, 'load') && atom.op.use === 'plain');
    return isRead ? [[name, kindsAdmittedBy(member.type, member.optional)]] : [];
  });
}

/** The kinds that each parameter is let have, with the checks that see to it. */
function guardEntry(solver: Solver, types: TypeQueries, code: SsaFunction, checks: BoundaryCheck[]): number[] {
  const params = types.functionAt(code.module.file.name, [code.start, code.end])?.signature.params ?? [];
  return code.parameters.map((parameter, index) => {
    const { name, rest, value, defaultValue } = parameter;
    if (name === undefined || rest || !params[index]) return B.MEMBERS;
    const { type, optional } = params[index];
    const add = (kinds: number, member?: string): void => {
      if (kinds === B.MEMBERS || kinds === 0) return;
      const subject = member === undefined ? name : `${name}.${member}`;
      checks.push({
        ...placeOf(code.module, parameter),
        kind: 'boundary',
        description: `the caller of ${nameOf(code)} to pass ${subject} (argument ${index + 1}) as ${describe(kinds)}`,
        parameter: name,
        member,
        kinds: kindsIn(ofBits(kinds)),
      });
    };
    // A signature leaves out what people need not be told, such as an index out of range in one of our own calls.
    const kinds = kindsAdmittedBy(type, optional) | wholeKinds(valueOf(solver, code, value).all) || B.MEMBERS;
    add(kinds);
    for (const [member, memberKinds] of membersUsed(code, parameter, type)) add(memberKinds, member);
    return kinds | (defaultValue ? B.UNDEFINEDS : 0);
  });
}

/** Whether the checks at the top of the body come before every use of the parameters. */
function isCheckedFirst({ isGenerator, parameters, mentions, code }: SsaFunction): boolean {
  const isInList = ({ start }: { start: number }): boolean =>
    start >= parameters[0].start && start < parameters.at(-1)!.end;
  if (isGenerator || parameters.length === 0) return false;
  return (
    !mentions.some((it) => !it.declares && isInList(it)) && !code.some((atom) => is(atom, 'closure') && isInList(atom))
  );
}

/**
 * A site is settled if it is proved once the parameters are known to have their kinds. Outside code is as hostile in
 * that proof as in any, so nothing rests on a member, which can change after its check.
 */
export function findBoundary(
  solutions: Solutions,
  types: TypeQueries,
  modules: readonly SsaModule[],
  judgements: readonly Judgement[],
  sites: readonly Site[],
): Boundary {
  const { contract } = solutions;
  const checks: BoundaryCheck[] = [];
  const admitted = new Map<SsaFunction, number[]>();
  for (const code of modules.flatMap(({ functions }) => functions)) {
    if (!code.written || !isPublic(contract, code)) continue;
    const kinds = guardEntry(contract, types, code, checks);
    if (isCheckedFirst(code)) admitted.set(code, kinds);
  }
  if (checks.length === 0) return { checks, settled: new Set() };
  const proof = solutions.admitting(admitted);
  const isSettled = ({ verdict, site }: Judgement): boolean =>
    verdict === 'contract' && outcomeOf(proof, site).failures.length === 0;
  return { checks: checks.sort(byPlace), settled: new Set(sites.filter((_, index) => isSettled(judgements[index]))) };
}
