// Hybrid checking: each `@pre`, `@post` and `@invariant` is proved, refuted, or left to be checked at run time.
import { B, valueOf, type Solver } from '../../solver/index.js';
import { is, type Span, type SsaFunction, type SsaModule } from '../../ssa/form.js';
import type { ConditionCheck } from '../model.js';
import { causeAt, type Fault } from '../rules/fault.js';
import { byPlace, nameOf, placeOf, quote } from '../source.js';
import { isInScope, parameterIndex } from './names.js';
import { callsOf, exitsOf, type Occasion } from './occasions.js';
import { InvalidCondition, parseCondition, type StatedCondition } from './parse.js';
import { tagsIn, type Tag } from './tags.js';

export interface JudgedConditions {
  readonly faults: Fault[];
  readonly checks: ConditionCheck[];
}

type OccasionPlace = NonNullable<Occasion['place']>;

const describe = ({ tag, code }: StatedCondition, owner: SsaFunction): string =>
  `@${tag.kind} ${code} of ${nameOf(tag.kind === 'invariant' ? tag.owners[0] : owner)}`;

/** Whether the place is a call in the source that gives its arguments to the function, and to no other. */
function isDirectCall(solver: Solver, { code, atom }: OccasionPlace, callee: SsaFunction): boolean {
  if (!is(atom, 'call') || (code.kind === 'constructor' && !code.written)) return false;
  const { bits, objects } = valueOf(solver, code, atom.inputs[0]);
  return !(bits & B.FUNCTION) && objects.every((object) => object.code === callee);
}

/** Whether the arguments of a call are all that it takes to check a precondition, and the syntax has room for that. */
function canCheckAt(
  solver: Solver,
  place: OccasionPlace | undefined,
  { names }: StatedCondition,
  callee: SsaFunction,
): place is OccasionPlace {
  if (!place || !isDirectCall(solver, place, callee)) return false;
  const { file } = place.code.module;
  const hasArguments =
    is(place.atom, 'call') && place.atom.op.operands.length > 0 && file.text[place.atom.end - 1] === ')';
  const meansTheSame = (name: string): boolean => {
    const parameter = callee.parameters[parameterIndex(callee, name)];
    if (parameter) return parameter.name === name && !parameter.defaultValue;
    return name !== 'this' && name[0] !== '#' && !isInScope(callee, name) && !isInScope(place.code, name);
  };
  return file.role === 'own' && hasArguments && [...names].every(meansTheSame);
}

function checksFor(solver: Solver, condition: StatedCondition, owner: SsaFunction, open: Occasion[]): ConditionCheck[] {
  const { tag, code, names } = condition;
  const checkAt = (module: SsaModule, span: Span, parameters: string[]): ConditionCheck => ({
    ...placeOf(module, span),
    kind: tag.kind,
    code,
    description: describe(condition, owner),
    parameters,
  });
  const places = open.map(({ place }) => place);
  if (tag.kind === 'pre' && places.every((place) => canCheckAt(solver, place, condition, owner))) {
    // The condition ignores the other arguments, which need only hold their places.
    const parameters = owner.parameters.map(({ name, rest }) =>
      name && names.has(name) ? (rest ? '...' : '') + name : '',
    );
    return places.map(({ code: { module }, atom }) => checkAt(module, atom, parameters));
  }
  const isParameter = (name: string): boolean =>
    parameterIndex(owner, name) >= 0 && (tag.kind === 'pre' || name !== 'result');
  return open.length > 0 ? [checkAt(owner.module, owner, [...names].filter(isParameter))] : [];
}

function faultsAt(
  solver: Solver,
  condition: StatedCondition,
  owner: SsaFunction,
  { place, outcomes }: Occasion,
): Fault[] {
  if (!place || !outcomes.has(false) || place.code.module.file.role !== 'own') return [];
  const { tag } = condition;
  const { code, atom } = place;
  const isCertain = outcomes.size === 1 && (tag.kind !== 'pre' || isDirectCall(solver, place, owner));
  const isAtEnd = is(atom, 'return') && atom.op.implicit;
  const culprit = isAtEnd ? `the end of ${nameOf(code)}` : quote(code.module, atom);
  return [
    {
      rule: 'broken-condition',
      severity: isCertain ? 'error' : 'warning',
      module: code.module,
      span: atom,
      message: `${culprit} ${isCertain ? 'breaks' : 'may break'} ${describe(condition, owner)}`,
      cause: causeAt(causeAt('condition', owner.module, tag), code.module, atom),
      trace: () => [{ ...placeOf(owner.module, tag), message: 'the condition is stated here' }],
    },
  ];
}

function judgeTag(solver: Solver, module: SsaModule, tag: Tag, { faults, checks }: JudgedConditions): void {
  const [global] = solver.library.globalsOf(module.file);
  const isGlobal = (name: string): boolean =>
    !!global.fields.get(name)?.written || !(solver.as(0, () => global.provider!.member(name)).bits & B.ABSENT);
  let condition: StatedCondition;
  try {
    condition = parseCondition(tag, isGlobal);
  } catch (error) {
    if (!(error instanceof InvalidCondition)) throw error;
    const message = `the @${tag.kind} condition ${error.message}`;
    faults.push({ rule: 'invalid-condition', severity: 'warning', module, span: tag, message });
    return;
  }
  for (const owner of tag.owners) {
    const occasions = (tag.kind === 'pre' ? callsOf : exitsOf)(solver, owner, condition);
    const open = occasions.filter(({ outcomes }) => outcomes.size > 1 || !outcomes.has(true));
    faults.push(...open.flatMap((occasion) => faultsAt(solver, condition, owner, occasion)));
    checks.push(...checksFor(solver, condition, owner, open));
  }
}

/** `solver` is the proof. */
export function judgeConditions(solver: Solver, modules: readonly SsaModule[]): JudgedConditions {
  const judged: JudgedConditions = { faults: [], checks: [] };
  for (const module of modules) for (const tag of tagsIn(module)) judgeTag(solver, module, tag, judged);
  judged.checks.sort(byPlace);
  return judged;
}
