// Where a bad value is to be mended. A missing argument, result or property is reported where it is missing, once,
// however many uses suffer from it.
import type { Atom } from '../../clauses/clause.js';
import { atomAt, B, isOnly, valueOf } from '../../solver/index.js';
import type { Block, SsaFunction, SsaModule } from '../../ssa/form.js';
import type { TraceStep } from '../model.js';
import { nameOf, placeOf, quote } from '../source.js';
import { describeMember } from '../traces/members.js';
import { obstaclesOn, testsBefore } from '../traces/obstacles.js';
import { traceTo } from '../traces/routes.js';
import type { Evidence } from './evidence.js';
import { causeAt, type Fault, type Scene, type Use } from './fault.js';
import { withPrototypes, namesOn, slipFor, suggesting } from './spellings.js';

const endingAt = ({ trace, module, span, message }: Fault): TraceStep[] => [
  ...(trace?.() ?? []),
  { ...placeOf(module, span), message },
];

/** The expression statement that ends a block, before the atom at `end`, if it gives a value that nothing uses. */
function unusedBefore({ code }: SsaFunction, block: Block, end: number): Atom | undefined {
  const last = code.slice(block.first, end).findLast(({ kind }) => kind !== 'filter');
  const givesValue = last && /^(?:call|load|binary|object|array|template|await|readCell)$/.test(last.kind);
  return givesValue && (last.users?.every(({ kind }) => kind === 'filter') ?? true) ? last : undefined;
}

/** The expression statement just before a return without a value, which is likely to be what was meant to be returned. */
export const droppedBefore = (code: SsaFunction, exit: Atom): Atom | undefined =>
  exit.end === code.end ? unusedBefore(code, exit.block, exit.id - 1) : undefined;

/** The same, also where the statement ends the only arm of an `if` that does not return. */
export function dropsValue(code: SsaFunction, exit: Atom): boolean {
  const [arm, ...others] = exit.block.predecessors;
  const isAfterArm = !!arm && others.length === 0 && exit.end === code.end && exit.id - 1 === exit.block.first;
  return !!(isAfterArm ? unusedBefore(code, arm, arm.last) : droppedBefore(code, exit));
}

/** The fault of a function whose result is used though it leaves by `exit` without one. `use` is what suffers. */
export function missingResult(code: SsaFunction, exit: Atom, use: Use): Fault {
  const dropped = code.module.file.role === 'own' ? droppedBefore(code, exit) : undefined;
  const shared = { ...use, rule: 'missing-result', cause: causeAt('result', code.module, code) } as const;
  if (!dropped)
    return {
      ...shared,
      message: `${use.fact}, since ${nameOf(code)} ${exit.end === code.end ? 'ends' : 'returns'} without a value`,
    };
  return {
    ...shared,
    module: code.module,
    span: dropped,
    message: `${nameOf(code)} ends without returning ${quote(code.module, dropped)}, and its result is used`,
    trace: () => endingAt(use),
    shows: use,
  };
}

export const propertyCause = (name: string): string => `property ${name}`;

function missingProperty(
  { solver, spellings }: Scene,
  { goal, read, owner }: NonNullable<Evidence['lack']>,
  use: Use,
): Fault {
  const { module } = goal.clause.code;
  const name = String(read.op.name);
  const isUnheardOf = !spellings.isGiven(name);
  const meant = isUnheardOf
    ? slipFor(name, namesOn(withPrototypes(solver, goal.values[read.inputs[0].id])))
    : undefined;
  const before = module.file.text.slice(read.start, read.op.at.start).replace(/\s*\??[.[]\s*$/, '').length;
  const subject = before > 0 ? quote(module, { start: read.start, end: read.start + before }) : 'the value';
  const isHere = module === use.module && read.start === use.span.start && read.end === use.span.end;
  const isAlways = isOnly(valueOf(solver, goal.clause.code, read), B.UNDEFINEDS);
  const lacks = `${subject} ${isAlways ? 'is' : 'may be'} ${describeMember(owner.member)}, which has no property ${name}`;
  return {
    ...use,
    rule: 'missing-property',
    message: suggesting(isHere ? lacks : `${use.fact}, since ${quote(module, read)} is not set`, meant),
    cause: propertyCause(name),
    trace: () => [
      ...traceTo(solver, owner, read.inputs[0]),
      ...(isHere ? [] : [{ ...placeOf(module, read), message: lacks }, ...(use.trace?.().slice(1) ?? [])]),
    ],
  };
}

/** Whether its file has another call, spelt the same, that passes no more arguments than this one. */
function hasCompany(module: SsaModule, call: Atom): boolean {
  const calleeOf = ({ op }: Atom): string | undefined => (op.kind === 'call' ? quote(module, op.callee) : undefined);
  const isAlike = (other: Atom): boolean =>
    other.start !== call.start && other.inputs.length <= call.inputs.length && calleeOf(other) === calleeOf(call);
  return module.functions.some(({ code }) => code.some(isAlike));
}

/** Gives the fault of a use its trace and its cause. */
export function blame(scene: Scene, { point, origin, lack }: Evidence, plain: Use): Fault {
  const { solver } = scene;
  const { goal, atom } = atomAt(solver, point.task)!;
  const use: Use = {
    ...plain,
    cause: causeAt(plain.rule, origin.module, origin.span),
    rank: testsBefore(solver, goal, atom.block) + 1 - 1 / (point.distance + 1),
    trace: () => traceTo(solver, point, plain.span),
  };
  if (lack) return missingProperty(scene, lack, use);
  const at = atomAt(solver, point.origin.task);
  if (at && origin.kind === 'missing-result') return missingResult(at.goal.clause.code, at.atom, use);
  // An argument that is passed on before it is used, or that several calls leave out, is meant to be optional.
  const isDirect = obstaclesOn(solver, point, atom.block).calls === 1;
  if (origin.kind !== 'missing-argument' || !isDirect || origin.module.file.role !== 'own') return use;
  if (hasCompany(origin.module, at!.atom)) return use;
  return {
    ...use,
    rule: 'missing-argument',
    module: origin.module,
    span: origin.span,
    message: `${origin.message}, which is then used`,
    cause: causeAt('argument', origin.module, origin.span),
    trace: () => endingAt(use).slice(1),
    shows: use,
  };
}
