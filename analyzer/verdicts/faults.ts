// Runs the rules.
import type { Atom } from '../clauses/clause.js';
import { ESCAPED, goalsOf, goalsReaching } from '../solver/index.js';
import { is, type SsaFunction, type SsaModule } from '../ssa/form.js';
import { goOnAfterErrors } from './after-errors.js';
import { checkBeliefs } from './beliefs/uses.js';
import { BORROWED_FILE, TEST_FILE } from './form/conventions.js';
import { judgeRefusals, weighSite, type Judgement } from './judge.js';
import { checkCall, checkShift } from './rules/calls.js';
import { checkComment } from './rules/comments.js';
import { checkComparison, checkSwitch } from './rules/comparisons.js';
import { checkContainer } from './rules/containers.js';
import { checkCycles } from './rules/cycles.js';
import { doubted, faultAt } from './rules/failures.js';
import { sceneOn, type Fault, type Scene } from './rules/fault.js';
import { checkLeak, checkTypeofName } from './rules/globals.js';
import { checkModule } from './rules/modules.js';
import { checkUnreachedName } from './rules/names.js';
import { checkOperands } from './rules/operands.js';
import { checkScriptOrder } from './rules/pages.js';
import { checkPromise } from './rules/promises.js';
import { checkRead, checkWrite } from './rules/properties.js';
import { checkReceivers } from './rules/receivers.js';
import { checkSpelling } from './rules/slips.js';
import { checkWritable } from './rules/writes.js';
import { isWorthALook, signsOf } from './score.js';
import { failureSites, outcomeOf, type SiteRecord } from './sites.js';
import type { Solutions } from './solutions.js';

/** The length of a line that no person has written. */
const MINIFIED = 400;

/** The rules that need the values of an atom. */
function checkValues(scene: Scene, code: SsaFunction, atom: Atom): Fault | undefined {
  if (is(atom, 'load')) return checkRead(scene, code, atom);
  if (is(atom, 'store')) return checkWrite(scene, code, atom) ?? checkWritable(scene, code, atom);
  if (is(atom, 'call')) return checkCall(scene, code, atom);
  return checkOperands(scene, code, atom) ?? (is(atom, 'binary') ? checkComparison(scene, code, atom) : undefined);
}

function checkFunction(scene: Scene, code: SsaFunction, faults: Fault[]): void {
  const add = (fault: Fault | undefined): unknown => fault && faults.push(fault);
  const isSolved = goalsOf(scene.solver, code).length > 0;
  for (const atom of code.code) {
    if (isSolved) add(checkValues(scene, code, atom));
    if (is(atom, 'load')) add(checkContainer(scene, code, atom));
    if (is(atom, 'load') || is(atom, 'store')) add(checkSpelling(scene, code, atom));
    else if (is(atom, 'readGlobal')) add(checkUnreachedName(scene, code, atom) ?? checkTypeofName(scene, code, atom));
    else if (is(atom, 'writeGlobal')) add(checkLeak(scene, code, atom));
    else if (is(atom, 'call'))
      [checkPromise(scene, code, atom), checkShift(scene, code, atom), ...checkReceivers(scene, code, atom)].forEach(
        add,
      );
  }
  if (!isSolved) return;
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

/** A refused write is reported by its own rule, in sloppy code too. */
const isFaulty = ({ verdict, site, evidence }: Judgement): boolean =>
  verdict === 'error'
    ? !isProvoked(site)
    : site.kind !== 'write' && (verdict === 'warning' || (!!evidence && isWorthALook(evidence.signs)));

/** The faults in the code that an error cuts off. They come from a solve of their own, so that no proof changes. */
function faultsAfterErrors(solutions: Solutions, first: Scene, judgements: readonly Judgement[]): Fault[] {
  const stopped = judgements.filter((one) => one.verdict === 'error' && isFaulty(one));
  let waiting = judgements.filter(({ verdict }) => verdict === 'dead').map(({ site }) => site);
  const solver = stopped.length > 0 && waiting.length > 0 ? solutions.spare() : undefined;
  if (!solver) return [];
  const faults: Fault[] = [];
  const isNew = (code: SsaFunction, atom: Atom): boolean =>
    goalsReaching(first.solver, code, atom).length === 0 && goalsReaching(solver, code, atom).length > 0;
  const seen = new Set<Atom>();
  goOnAfterErrors(solver, () => {
    const scene = sceneOn(solver, first);
    const outcomes = waiting.map((site) => ({ site, ...outcomeOf(solver, site) }));
    waiting = outcomes.filter(({ reached }) => !reached).map(({ site }) => site);
    const functions = new Set(outcomes.filter(({ reached }) => reached).map(({ site }) => site.code));
    const modules = [...new Set([...functions].map(({ module }) => module))];
    const traced = modules.flatMap((module) => failureSites(solver).get(module) ?? []);
    const isUnseen = ({ code, atom }: SiteRecord): boolean => !seen.has(atom!) && isNew(code, atom!);
    const judged = [
      ...[...outcomes, ...traced.filter(isUnseen).map((site) => ({ site, ...outcomeOf(solver, site) }))]
        .filter(({ site, failures }) => failures.length > 0 && !isProvoked(site))
        .map(({ site, failures }) => weighSite(scene, site, failures)),
      ...modules.flatMap((module) => judgeRefusals(scene, module, traced)).filter(({ site }) => isUnseen(site)),
    ];
    const found = judged
      .filter(isFaulty)
      .map(({ site, failures, evidence }) => faultAt(scene, site, false, failures, evidence));
    for (const code of functions) {
      for (const atom of code.code.filter((one) => !seen.has(one) && isNew(code, one))) {
        seen.add(atom);
        const fault = checkValues(scene, code, atom);
        if (fault) found.push(fault);
      }
    }
    // The solve goes on, so the traces are read now.
    for (const { trace, ...fault } of found) {
      const steps = trace?.();
      faults.push({ ...fault, trace: steps && (() => steps) });
    }
  });
  return faults;
}

/** Copied code has been run by many, and a test knows its own data. */
function inItsFile(fault: Fault): Fault {
  const {
    signs,
    module: { file },
    span,
  } = fault;
  if (!signs) return fault;
  const around = file.text.slice(Math.max(0, span.start - MINIFIED), span.start + MINIFIED);
  const isMinified = around.split('\n').some((line) => line.length >= MINIFIED);
  return {
    ...fault,
    signs: [
      ...signs,
      ...signsOf({
        inBorrowedCode: isMinified || BORROWED_FILE.test(file.name),
        inTestCode: TEST_FILE.test(file.name),
      }),
    ],
  };
}

/** `scene` is the contract's solve. An error that only a hostile caller reaches is traced in `proof`. */
export function findFaults(
  solutions: Solutions,
  scene: Scene,
  proof: Scene,
  modules: readonly SsaModule[],
  judgements: readonly Judgement[],
): Fault[] {
  const faults = judgements
    .filter(isFaulty)
    .map(({ site, verdict, failures, evidence }) =>
      failures.length > 0
        ? faultAt(scene, site, verdict === 'error', failures, evidence)
        : faultOutsideContract(scene, proof, site),
    );
  for (const module of modules) {
    faults.push(...checkModule(scene.solver.program, module), ...checkScriptOrder(scene.solver, module));
    for (const code of module.functions) checkFunction(scene, code, faults);
  }
  const functions = modules.flatMap((module) => module.functions);
  return faults
    .concat(
      checkCycles(scene),
      faultsAfterErrors(solutions, scene, judgements),
      checkBeliefs(scene, judgements, functions),
    )
    .map(inItsFile);
}
