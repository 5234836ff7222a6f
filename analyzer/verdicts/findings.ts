// Runs the rules, and makes one finding of the faults that have one cause.
import type { Atom } from '../clauses/clause.js';
import { ESCAPED, goalsOf } from '../solver/index.js';
import { is, type SsaFunction, type SsaModule } from '../ssa/form.js';
import type { Judgement } from './judge.js';
import type { Finding, Place } from './model.js';
import { checkCall } from './rules/calls.js';
import { checkComment } from './rules/comments.js';
import { checkComparison, checkSwitch } from './rules/comparisons.js';
import { doubted, faultAt } from './rules/failures.js';
import { causeAt, type Fault, type Scene } from './rules/fault.js';
import { checkModule } from './rules/modules.js';
import { checkOperands } from './rules/operands.js';
import { checkScriptOrder } from './rules/pages.js';
import { checkRead, checkWrite } from './rules/properties.js';
import { Spellings } from './rules/spellings.js';
import { outcomeOf, type SiteRecord } from './sites.js';
import { byPlace, placeOf } from './source.js';
import type { Tracer } from './traces/tracer.js';

function checkAtom(scene: Scene, code: SsaFunction, atom: Atom): Fault | undefined {
  if (is(atom, 'load')) return checkRead(scene, code, atom);
  if (is(atom, 'store')) return checkWrite(scene, code, atom);
  if (is(atom, 'call')) return checkCall(scene, code, atom);
  return checkOperands(scene, code, atom) ?? (is(atom, 'binary') ? checkComparison(scene, code, atom) : undefined);
}

function checkFunction(scene: Scene, code: SsaFunction, faults: Fault[]): void {
  const add = (fault: Fault | undefined): unknown => fault && faults.push(fault);
  code.code.forEach((atom) => add(checkAtom(scene, code, atom)));
  for (const choice of code.switches) add(checkSwitch(scene, code, choice));
  checkComment(scene, code).forEach(add);
}

/** `try { null.x; } catch (error) { … }` is there to get hold of an error. */
const isProvoked = ({ code, checks: [check] }: SiteRecord): boolean =>
  check?.operand.kind === 'constant' &&
  check.operand.start === check.start &&
  code.code[check.position].block.handler !== undefined;

/** An error that no caller who keeps to the contract gets to. It counts as one only in a function that is there to be called. */
function faultOutsideContract(contract: Scene, proof: Scene, site: SiteRecord): Fault {
  const { failures } = outcomeOf(proof.solver, site);
  const fault = faultAt(proof, site, true, failures);
  const isHandedOut = failures.some(({ goal }) => goal.closure && goal.closure.flags & ESCAPED);
  return isHandedOut && goalsOf(contract.solver, site.code).length === 0 ? fault : doubted(fault);
}

const errorsFirst = (a: Pick<Fault, 'severity'>, b: Pick<Fault, 'severity'>): number =>
  Number(b.severity === 'error') - Number(a.severity === 'error');

function findingOf(group: Fault[]): Finding {
  const [{ rule, severity, module, span, message, trace }] = group.sort(
    (a, b) => errorsFirst(a, b) || (a.rank ?? Infinity) - (b.rank ?? Infinity) || 0,
  );
  const place = placeOf(module, span);
  const related = new Map<string, Place>();
  for (const fault of group) {
    const { module: other, span: at } = fault.shows ?? fault;
    if (other !== module || at.start !== span.start) related.set(`${other.file.id} ${at.start}`, placeOf(other, at));
  }
  return { ...place, rule, severity, message, trace: trace?.() ?? [], related: [...related.values()].sort(byPlace) };
}

/** `tracer` is on the contract's solve. An error that only a hostile caller reaches is traced with `proofTracer`. */
export function findFindings(
  tracer: Tracer,
  proofTracer: Tracer,
  modules: readonly SsaModule[],
  judgements: readonly Judgement[],
  conditionFaults: readonly Fault[],
): Finding[] {
  const { solver } = tracer;
  const scene = { solver, tracer, spellings: new Spellings(solver.program.modules) };
  const proof = { ...scene, solver: proofTracer.solver, tracer: proofTracer };
  const faults = judgements
    .filter(({ verdict, site }) => verdict === 'warning' || (verdict === 'error' && !isProvoked(site)))
    .map(({ site, verdict, failures, evidence }) =>
      failures.length > 0
        ? faultAt(scene, site, verdict === 'error', failures, evidence)
        : faultOutsideContract(scene, proof, site),
    );
  for (const module of modules) {
    faults.push(...checkModule(solver.program, module), ...checkScriptOrder(solver, module));
    for (const code of module.functions) if (goalsOf(solver, code).length > 0) checkFunction(scene, code, faults);
  }
  const groups = new Map<string, Fault[]>();
  for (const fault of [...faults, ...conditionFaults]) {
    const cause = fault.cause ?? causeAt(fault.rule, fault.module, fault.span);
    const group = groups.get(cause);
    if (group) group.push(fault);
    else groups.set(cause, [fault]);
  }
  return [...groups.values()].map(findingOf).sort((a, b) => errorsFirst(a, b) || byPlace(a, b));
}
