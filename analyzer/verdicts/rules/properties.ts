// Properties that no value there ever has, and writes that look like slips.
import { isReceiver } from '../../clauses/clause.js';
import {
  B,
  goalsOf,
  HELD,
  isNumeric,
  isOnly,
  NOTHING,
  valueOf,
  without,
  type Solver,
  type Value,
} from '../../solver/index.js';
import { is, type Instruction, type InstructionOf, type SsaFunction } from '../../ssa/form.js';
import { kindsIn } from '../kinds.js';
import { quote } from '../source.js';
import { holds, membersOf, UNKNOWN_MEMBER } from '../traces/members.js';
import { traceTo } from '../traces/routes.js';
import { propertyCause } from './blame.js';
import type { Fault, Scene } from './fault.js';
import { isSlip, namesOn, slipFor, suggesting, withPrototypes } from './spellings.js';

/** Whether the code tests a value to see if it is there. */
const isProbed = ({ op, users }: InstructionOf<'load'>): boolean =>
  op.use !== 'plain' ||
  (users ?? []).some(({ op: user }) =>
    user.kind === 'binary' ? /^[=!]/.test(user.operator) : /^(?:branch|filter|typeof|jump|unary)$/.test(user.kind),
  );

const ownerOf = (solver: Solver, code: SsaFunction, { inputs }: Instruction): Value =>
  without(valueOf(solver, code, inputs[0]), B.NULLISH);

/** Whether an object is made on the spot. One that is passed in or kept may be another, with more properties, at another time. */
const isAtHand = ({ root: { op } }: Instruction): boolean =>
  /^(?:object|array|constant|template|regexp)$/.test(op.kind) || (op.kind === 'call' && op.mode === 'new');

export function checkRead(scene: Scene, code: SsaFunction, read: InstructionOf<'load'>): Fault | undefined {
  const { solver, tracer, spellings } = scene;
  const { name } = read.op;
  if (typeof name !== 'string' || isNumeric(name)) return undefined;
  const goals = goalsOf(solver, code);
  const isNeverThere = goals.every(({ values }) => isOnly(values[read.id], B.UNSET));
  // Where some values are not known, the name must be one that occurs nowhere else.
  if (!isNeverThere && (spellings.isGiven(name) || !spellings.isSpeltOnce(name))) return undefined;
  const goal = goals.find(({ values }) => values[read.id].bits & B.UNDEFINEDS);
  if (!goal) return undefined;
  const owner = ownerOf(solver, code, read);
  const names = namesOn(withPrototypes(solver, owner));
  if (owner === NOTHING || names.has(name)) return undefined;
  // Code that is not followed may have put it there.
  if (spellings.isGiven(name) && owner.objects.some(({ flags }) => flags & HELD)) return undefined;
  // A name that the program does use is no slip where the object may well be one that has it.
  const mayBeMeant = isProbed(read) || isReceiver(read.inputs[0]) || kindsIn(owner).length > 1;
  const meant = spellings.isGiven(name) && mayBeMeant ? undefined : slipFor(name, names);
  // The spelling that is outvoted is the slip, and here that is the write's.
  if (meant && spellings.isSpeltOnce(meant) && spellings.isGiven(meant) && !spellings.isSpeltOnce(name))
    return undefined;
  if (!meant && (!isNeverThere || isProbed(read) || !isAtHand(read.inputs[0]))) return undefined;
  const [member] = membersOf(without(goal.values[read.inputs[0].id], B.NULLISH));
  const isTraceable = member !== undefined && !holds(owner, UNKNOWN_MEMBER);
  return {
    rule: 'missing-property',
    severity: 'warning',
    module: code.module,
    span: read,
    message: suggesting(`${quote(code.module, read)} is undefined: no value here has a property ${name}`, meant),
    cause: propertyCause(name),
    trace: () => (isTraceable ? traceTo(solver, tracer.trace(goal, read.inputs[0], member), read.inputs[0]) : []),
  };
}

export function checkWrite(scene: Scene, code: SsaFunction, write: InstructionOf<'store'>): Fault | undefined {
  const { solver, spellings } = scene;
  const { name, at } = write.op;
  if (typeof name !== 'string' || !spellings.isSpeltOnce(name) || is(write.inputs[0].root, 'moduleValue'))
    return undefined;
  for (const object of ownerOf(solver, code, write).objects) {
    for (const { key, reader, written } of object.fields.values()) {
      if (typeof key !== 'string' || written || reader < 0 || !isSlip(name, key)) continue;
      if (spellings.isSpeltOnce(key) || namesOn(withPrototypes(solver, object.value)).has(key)) continue;
      const message = suggesting(`nothing reads ${name}, and ${key} is read but never set`, key);
      return { rule: 'misspelt-assignment', severity: 'warning', module: code.module, span: at, message };
    }
  }
  return undefined;
}
