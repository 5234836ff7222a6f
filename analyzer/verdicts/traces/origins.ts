// What makes the member at the start of a trace, in words, and what would restore the knowledge that is lost there.
import type { Atom } from '../../clauses/clause.js';
import { atomAt, B, isNumeric, locate, type Goal, type HeapObject, type Job, type Solver } from '../../solver/index.js';
import { is, type InstructionOf, type Span, type SsaFunction, type SsaModule } from '../../ssa/form.js';
import { declarationsIn, nameOf, quote } from '../source.js';
import type { Target } from './flow.js';
import { describeMember, UNKNOWN_MEMBER, type Member } from './members.js';
import type { Point } from './tracer.js';

export type OriginKind =
  /** The program spells the value, or makes the object. */
  | 'written'
  | 'missing-argument'
  | 'missing-result'
  | 'missing-property'
  | 'unset-variable'
  | 'built-in'
  /** The analysis does not know. */
  | 'lost';

export interface Origin {
  readonly kind: OriginKind;
  readonly module: SsaModule;
  readonly span: Span;
  readonly message: string;
  readonly remedy: string;
}

type Wording = Pick<Origin, 'kind' | 'message' | 'remedy'>;

const TEST_IT = 'Test the value before it is used.';
const TEST_TYPE = 'Test the type of the value where it comes in.';

const lost = (message: string, remedy: string): Wording => ({ kind: 'lost', message, remedy });

/** The parameter that a target stands for. */
export function parameterOf({ callee, index }: Target & { kind: 'argument' }): string {
  const { code } = callee.clause;
  return index < 0 ? 'this' : (code.parameters[index]?.name ?? `argument ${index + 1}`);
}

function escapeOf(solver: Solver, object: HeapObject): Origin | undefined {
  const remedy = 'Hand it a copy, or test the value after the call.';
  const handed = locate(solver, object.escapedBy);
  if (handed) {
    const cause = solver.losses.get(object.escapedBy);
    const message = `${quote(handed.module, handed.span)} lets unknown code change an object${cause ? `: ${cause}` : ''}`;
    return { ...handed, ...lost(message, remedy) };
  }
  const made = locate(solver, object.maker.base + object.position);
  const exported = lost('outside code can change this object', 'Use --closed if nothing outside uses these files.');
  return made && { ...made, ...exported };
}

function ofLoad(goal: Goal, atom: InstructionOf<'load'>, member: Member, text: string): Wording {
  const { name } = atom.op;
  const base = goal.values[atom.inputs[0].id];
  if (name === undefined || (typeof name === 'string' && isNumeric(name))) {
    const isIndex = name !== undefined || !(goal.values[atom.inputs[1].id].all & (B.TEXT | B.SYMBOL));
    if (isIndex && member === B.QUIET)
      return lost(`the index in ${text} may be out of range`, 'Test the element, or loop with for…of or up to length.');
    return lost(`the key in ${text} is not known`, 'Test the value, or keep such entries in a Map.');
  }
  if (member === B.UNSET)
    return { kind: 'missing-property', message: `${text} may not be set`, remedy: 'Set it where the object is made.' };
  const isDeclared = base.all & B.PRESENT_PRIMITIVES || base.objects.some(({ flavor }) => flavor !== 'plain');
  if (member === UNKNOWN_MEMBER) return lost(`nothing is known of ${text}`, TEST_TYPE);
  if (member === B.QUIET && !isDeclared) return lost(`${text} may be missing`, TEST_IT);
  return { kind: 'built-in', message: `${text} may be ${describeMember(member)}`, remedy: TEST_IT };
}

function ofAtom(goal: Goal, atom: Atom, member: Member): Wording {
  const { module } = goal.clause.code;
  const text = quote(module, atom);
  const what = describeMember(member);
  const { op } = atom;
  const written = (message: string): Wording => ({ kind: 'written', message, remedy: TEST_IT });
  if (is(atom, 'load')) return ofLoad(goal, atom, member, text);
  switch (op.kind) {
    case 'unknown':
      if (op.element && typeof member !== 'number') return written('the element gives these props');
      return lost(op.reason, op.element || op.framework ? TEST_TYPE : 'Write it without eval or with.');
    case 'iterate':
    case 'unpack':
      return lost(`an item of ${text} may be ${what}`, TEST_IT);
    case 'caught':
      return lost('anything can be thrown', 'Test what is caught, for example with instanceof.');
    case 'unset':
    case 'readCell':
      return { kind: 'unset-variable', message: 'the variable has no value yet', remedy: 'Give it a first value.' };
    case 'return':
      if (!op.implicit) break;
      return {
        kind: 'missing-result',
        message: `${nameOf(goal.clause.code)} ${atom.end === goal.clause.code.end ? 'ends' : 'returns'} without a value`,
        remedy: 'Return a value on every path, or test the result.',
      };
    case 'writeGlobal':
      if (atom.inputs.length > 0) break;
      return {
        kind: 'unset-variable',
        message: `the global ${op.name} may have no value yet`,
        remedy: 'Give it a first value before any script can read it.',
      };
    case 'readGlobal':
      if (member !== UNKNOWN_MEMBER) break;
      return lost(
        `nothing is known of the global ${op.name}`,
        'Import it, or set env for this file in softtype.config.json.',
      );
    case 'readImport':
      return lost(`nothing is known of the import ${text}`, 'Install the package or its declarations.');
    case 'constant':
      if (op.value !== undefined || /^(?:undefined|void)\b/.test(text)) return written(`${what} is written here`);
      if (
        atom.users?.some((user) => is(user, 'call') && user.inputs[1] === atom && user.op.callee.start === atom.start)
      )
        return written(`${text} is called without a receiver`);
      if (!text.includes('?.'))
        return { kind: 'unset-variable', message: `${text} has no value yet`, remedy: 'Give it a first value.' };
      return written(`${text} may give undefined`);
    case 'call':
      if (typeof member !== 'number') break;
      if (member === UNKNOWN_MEMBER)
        return lost(`nothing is known of what ${quote(module, op.callee)}() gives`, TEST_TYPE);
      return { kind: 'built-in', message: `${quote(module, op.callee)}() may give ${what}`, remedy: TEST_IT };
  }
  if (member === UNKNOWN_MEMBER) return lost(`nothing is known of ${text}`, TEST_TYPE);
  return written(typeof member === 'number' ? `${text} may give ${what}` : `${what} is made here`);
}

function ofParameter(target: Target & { kind: 'argument' }, job: Job): Origin {
  const { code } = target.callee.clause;
  const message = `${job.description === undefined ? 'the host' : 'outside code'} can call ${nameOf(code)} with anything as ${parameterOf(target)}`;
  const remedy = 'Test it at the start of the function, or use --closed if nothing outside calls in.';
  return { module: code.module, span: code.parameters[target.index] ?? code, ...lost(message, remedy) };
}

/** A script declares its globals on entry, so the atom has no place of its own. */
function declarationOf(code: SsaFunction, atom: Atom): Span | undefined {
  if (!is(atom, 'writeGlobal') || atom.inputs.length > 0) return undefined;
  return declarationsIn(code, atom.op.name)[0];
}

/** Undefined for work that has no place in the source. */
export function describeOrigin(solver: Solver, { task, target, member, escaped }: Point): Origin | undefined {
  const escape = escaped && escapeOf(solver, escaped);
  if (escape) return escape;
  const at = atomAt(solver, task);
  if (!at) {
    const job = solver.runnerOf(task) as Job;
    const cause = job.description === undefined ? undefined : locate(solver, job.origin);
    if (target?.kind === 'argument' && !cause) return ofParameter(target, job);
    const located = locate(solver, task);
    const message = `${located && quote(located.module, located.span)} ${cause ? 'hands a function to unknown code' : 'gives a value later'}`;
    return located && { ...located, ...lost(message, TEST_TYPE) };
  }
  const { goal, atom } = at;
  const place = { module: goal.clause.code.module, span: declarationOf(goal.clause.code, atom) ?? atom };
  const loss = member === UNKNOWN_MEMBER ? solver.losses.get(task) : undefined;
  if (loss) return { ...place, ...lost(loss, TEST_TYPE) };
  if (target?.kind !== 'argument') return { ...place, ...ofAtom(goal, atom, member) };
  const [text, name] = [quote(place.module, atom), parameterOf(target)];
  // A built-in decides for itself what it passes to a callback.
  const isOwnCall = is(atom, 'call') && !goal.activities?.get(atom.id)?.natives;
  if (target.omitted && member === B.UNDEFINED && isOwnCall)
    return {
      ...place,
      kind: 'missing-argument',
      message: `${text} leaves out ${name}`,
      remedy: 'Pass it, or give it a default.',
    };
  const message = target.omitted
    ? `${text} may leave out ${name}`
    : `${text} may pass ${describeMember(member)} as ${name}`;
  return { ...place, ...lost(message, TEST_IT) };
}
