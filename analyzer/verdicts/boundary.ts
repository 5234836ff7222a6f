// The checks on the arguments of public functions, and the sites that they settle.
import { B, EntryJobs, goalsOf, Job, ofBits, type Runner, type Solver } from '../solver/index.js';
import { is, type SsaFunction, type SsaModule } from '../ssa/form.js';
import type { Judgement } from './judge.js';
import { describeKinds, kindsIn } from './kinds.js';
import type { Boundary, BoundaryCheck, Site } from './model.js';
import { assignedCellsOf, Refusals } from './refusals.js';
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

function describe(kinds: number): string {
  if (kinds === PRESENT) return 'neither null nor undefined';
  if (kinds & B.NULLISH) return `other than ${describeKinds(ofBits(B.MEMBERS & ~kinds))}`;
  return describeKinds(ofBits(kinds & B.OBJECT ? kinds & ~(B.ARRAY | B.FUNCTION) : kinds));
}

/** The kinds that each parameter is let have, with the checks that see to it. */
function guardEntry(refusals: Refusals, code: SsaFunction, checks: BoundaryCheck[]): number[] {
  return code.parameters.map((parameter, index) => {
    const { name, rest, value, defaultValue } = parameter;
    if (name === undefined || rest) return B.MEMBERS;
    const admit = (member?: string): number => {
      const kinds = B.MEMBERS & ~refusals.kindsRefused({ parameter: value, member });
      // If every kind fails, the fault is not the caller's.
      if (kinds === B.MEMBERS || kinds === 0) return B.MEMBERS;
      const subject = member === undefined ? name : `${name}.${member}`;
      checks.push({
        ...placeOf(code.module, parameter),
        kind: 'boundary',
        description: `the caller of ${nameOf(code)} to pass ${subject} (argument ${index + 1}) as ${describe(kinds)}`,
        parameter: name,
        member,
        kinds: kindsIn(ofBits(kinds)),
      });
      return kinds;
    };
    const kinds = admit();
    for (const member of refusals.membersRead(value)) admit(member);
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
  modules: readonly SsaModule[],
  judgements: readonly Judgement[],
  sites: readonly Site[],
): Boundary {
  const { contract } = solutions;
  const checks: BoundaryCheck[] = [];
  const admitted = new Map<SsaFunction, number[]>();
  let publicFunctions = 0;
  for (const { functions } of modules) {
    const assigned = assignedCellsOf(functions);
    for (const code of functions.filter((it) => it.written && isPublic(contract, it))) {
      publicFunctions++;
      const kinds = guardEntry(new Refusals(solutions.proof, code, assigned), code, checks);
      if (isCheckedFirst(code)) admitted.set(code, kinds);
    }
  }
  if (checks.length === 0) return { checks, publicFunctions, settled: new Set() };
  const proof = solutions.admitting(admitted);
  const isSettled = ({ verdict, site }: Judgement): boolean =>
    verdict === 'contract' && outcomeOf(proof, site).failures.length === 0;
  const settled = new Set(sites.filter((_, index) => isSettled(judgements[index])));
  return { checks: checks.sort(byPlace), publicFunctions, settled };
}
