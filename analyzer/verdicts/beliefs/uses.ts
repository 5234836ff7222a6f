// The checks that a missing value fails, each with the best reason for expecting one.
import type { Atom } from '../../clauses/clause.js';
import { B, goalsOf } from '../../solver/index.js';
import type { Span, SsaFunction } from '../../ssa/form.js';
import type { Judgement } from '../judge.js';
import type { SiteKind } from '../model.js';
import { demandsIn } from '../rules/arguments.js';
import { ON_VALUES } from '../rules/failures.js';
import type { Fault, Scene } from '../rules/fault.js';
import { isWorthALook, signsOf, type Sign } from '../score.js';
import { placeOf, quote } from '../source.js';
import { Reasons } from './reasons.js';

interface Use {
  readonly kind: SiteKind;
  readonly code: SsaFunction;
  readonly span: Span;
  readonly operand: Atom;
  readonly position: number;
  readonly signs: readonly Sign[];
  readonly rejected?: number;
  readonly expected?: string;
}

const memberRead = ({ operand, position }: Use): Atom | undefined =>
  operand.users?.find((user) => user.id >= position && user.kind === 'load' && user.inputs[0] === operand);

/** Whether 0 or the empty string would pass, so that a test of truth need not have been about null. */
function suitsFalsyValues(use: Use): boolean {
  if (use.kind !== 'property') return use.kind === 'iterate' || !((use.rejected ?? B.STRING) & B.STRING);
  const { op } = memberRead(use) ?? {};
  const name = op?.kind === 'load' ? op.name : '';
  return name === undefined || name in String.prototype || name in Number.prototype || name === '0';
}

/** `if (!found.name)` shows that the author had a miss in mind, and has tested the wrong thing. */
const testsMember = (use: Use): boolean => memberRead(use)?.users?.some(({ kind }) => kind === 'branch') ?? false;

function faultAt({ solver }: Scene, reasons: Reasons, use: Use): Fault | undefined {
  const { kind, code, span, operand, position, expected } = use;
  const reason = reasons.at(code, operand, position);
  if (!reason) return undefined;
  const signs = [
    ...reason.signs,
    ...use.signs,
    ...signsOf({
      mayBeFalsy: reason.restsOnTruth && suitsFalsyValues(use),
      memberIsTested: reason.signs[0] === 'search' && testsMember(use),
      solveAgrees: goalsOf(solver, code).some(
        ({ values }) => values[operand.id].bits & (B.NULL | B.UNDEFINED | B.UNSET),
      ),
    }),
  ];
  if (!isWorthALook(signs)) return undefined;
  const [rule, words] = ON_VALUES[kind]!;
  const value = reason.value === 'missing' ? 'null or undefined' : reason.value;
  const { module } = code;
  return {
    rule,
    severity: 'warning',
    module,
    span,
    signs,
    message: `${quote(module, span)} may be ${value}, ${words}${expected ? ` ${expected}` : ''}`,
    reason: reason.steps[0].words,
    cause: reason.cause,
    trace: () => reason.steps.map((step) => ({ ...placeOf(step.code.module, step.atom), message: step.words() })),
  };
}

function usesAt({ site, verdict }: Judgement): Use[] {
  const [check] = site.checks;
  if (!check || /^(?:safe|error|warning)$/.test(verdict) || !ON_VALUES[site.kind]) return [];
  const signs = signsOf({ keepsContract: verdict === 'contract', neverReached: verdict === 'dead' });
  return [{ kind: site.kind, code: site.code, span: site, operand: check.operand, position: check.position, signs }];
}

export function checkBeliefs(
  scene: Scene,
  judgements: readonly Judgement[],
  functions: readonly SsaFunction[],
): Fault[] {
  const reasons = new Reasons(scene.solver, scene.form);
  const argumentsIn = (code: SsaFunction): Use[] =>
    demandsIn(scene.solver, code)
      .filter(({ rejected }) => rejected & B.UNDEFINED)
      .map(({ call, ...demand }) => ({ ...demand, kind: 'argument', code, position: call.id, signs: [] }));
  return [...judgements.flatMap(usesAt), ...functions.flatMap(argumentsIn)].flatMap(
    (use) => faultAt(scene, reasons, use) ?? [],
  );
}
