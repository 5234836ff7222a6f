// Properties that no value there ever has, and writes that look like slips.
import {
  B,
  goalsOf,
  isNumeric,
  isOnly,
  NOTHING,
  valueOf,
  without,
  type HeapObject,
  type Solver,
  type Value,
} from '../../solver/index.js';
import { is, type Instruction, type InstructionOf, type SsaFunction } from '../../ssa/form.js';
import { declarationOf, isGuessed } from '../beliefs/declared.js';
import { isEquality } from '../form/tests.js';
import { kindsIn } from '../kinds.js';
import { signsOf, type Sign } from '../score.js';
import { quote } from '../source.js';
import { holds, membersOf, UNKNOWN_MEMBER } from '../traces/members.js';
import { traceTo } from '../traces/routes.js';
import { propertyCause } from './blame.js';
import type { Fault, Scene } from './fault.js';
import { isAssignedTo, isClosed, mayBeExtended, signOfOwner, type Owner } from './owners.js';
import { isSlip, namesOn, slipFor, suggesting, withPrototypes } from './spellings.js';

type Read = InstructionOf<'load'>;
type Write = InstructionOf<'store'>;

/** More than this meet only where the solve has merged objects. */
const MAX_OWNERS = 8;

/** Whether the code tests a value to see if it is there. A comparison with a text or a number expects one. */
const isProbed = ({ op, users = [] }: Read): boolean =>
  !users.some((user) => isEquality(user) && user.inputs.some((input) => input.kind === 'constant' && input.present)) &&
  (op.use !== 'plain' || users.some((user) => isEquality(user) || /^(?:branch|typeof|jump|unary)$/.test(user.kind)));

const ownerOf = (solver: Solver, code: SsaFunction, { inputs }: Instruction): Value =>
  without(valueOf(solver, code, inputs[0]), B.NULLISH);

const isSomething = (value: Value): boolean =>
  value.objects.length > 0 || (!holds(value, UNKNOWN_MEMBER) && (value.all & B.MEMBERS & ~B.UNSET) !== 0);

/** `isNeverThere` says that the read gives nothing but the undefined of a property that is not set. */
function signsOfLack(scene: Scene, read: Read, owner: Owner, isNeverThere: boolean, isTested: boolean): Sign[] {
  const { form, spellings } = scene;
  const { code, name, value, chain } = owner;
  const sign = signOfOwner(scene, owner);
  const path = form.paths.of(code, owner.atom);
  const isReceiver = path.atom.kind === 'receiver';
  const isThis =
    isReceiver &&
    (sign === 'ofInstance' || sign === 'ofSubclass') &&
    chain.some(({ madeBy }) => madeBy?.code?.module === code.module);
  // What the name is given to elsewhere is then another object.
  const isComplete =
    sign === 'ofOwnModule' || (isThis && !isAssignedTo(scene, owner)) || (isNeverThere && sign === 'ofInstance');
  const isAsked =
    !path.isFixed &&
    !isReceiver &&
    (form.exposures.of(code, read.id, path, 'other')?.signs.includes('askingTest') ?? true);
  return [
    ...(sign ? [sign] : []),
    ...signsOf({
      lacksName: true,
      ofThis: isThis,
      ofExtendedClass: mayBeExtended(scene, chain),
      partlyUnknown: holds(value, UNKNOWN_MEMBER),
      nameIsAssigned: !isComplete && spellings.isAssigned(name),
      nameIsSpelt: !isComplete && spellings.isGiven(name),
      relatedTest: isAsked,
      nameIsTested: isTested,
      nameIsUsed: !isTested && code.checks.some(({ operand }) => operand === read),
      inTry: !!read.block.handler && !isNeverThere,
    }),
  ];
}

export function checkRead(scene: Scene, code: SsaFunction, read: Read): Fault | undefined {
  const { solver, tracer, spellings, form } = scene;
  const { name } = read.op;
  const [atom] = read.inputs;
  if (typeof name !== 'string' || isNumeric(name) || name in Object.prototype) return undefined;
  const goals = goalsOf(solver, code);
  const isLone = spellings.isSpeltOnce(name);
  if (!isLone && goals.some(({ values }) => isSomething(values[read.id]))) return undefined;
  const goal = goals.find(({ values }) => values[read.id].bits & B.UNDEFINEDS);
  const value = goal ? ownerOf(solver, code, read) : NOTHING;
  if (value.objects.length === 0 && (value === NOTHING || holds(value, UNKNOWN_MEMBER))) return undefined;
  const isNeverThere = goals.every(({ values }) => isOnly(values[read.id], B.UNSET));
  if (!isNeverThere && !isLone && value.objects.length > MAX_OWNERS) return undefined;
  const chain = [...withPrototypes(solver, value)];
  const has = (object: HeapObject): boolean =>
    !!object.fields.get(name)?.written || !!declarationOf(object)?.view.member(name);
  const isOpen = !isNeverThere && (!chain.every(isClosed) || goals.some(({ values }) => isSomething(values[read.id])));
  if ((isOpen && !isLone) || chain.some(has) || isGuessed(solver, code, atom)) return undefined;
  const names = namesOn(chain);
  const slip = slipFor(name, names);
  // Where an object may have more names than are known, only a lone slip of one of them counts.
  if (names.has(name) || (isOpen && (!slip || slip === `${name}s`))) return undefined;
  // The spelling that is outvoted is the slip, and here that is the write's.
  if (slip && spellings.isSpeltOnce(slip) && spellings.isGiven(slip) && !isLone) return undefined;
  const isTested = isProbed(read) || form.habits.testsOf(form.paths.of(code, read)).length > 0;
  // A name that the program does use is no slip where the object may well be one that has it.
  const mayBeMeant = isTested || form.paths.of(code, atom).atom.kind === 'receiver' || kindsIn(value).length > 1;
  const meant =
    (spellings.isGiven(name) && mayBeMeant ? undefined : slip) ??
    [`_${name}`, name.replace(/^_/, '')].find((other) => !isTested && names.has(other) && other !== code.name);
  const [member] = membersOf(without(goal!.values[atom.id], B.NULLISH));
  const isPartly = holds(value, UNKNOWN_MEMBER);
  return {
    rule: 'missing-property',
    severity: 'warning',
    module: code.module,
    span: read,
    signs: [
      ...signsOfLack(scene, read, { code, atom, name, value, chain }, isNeverThere, isTested),
      ...signsOf({
        nearName: !!meant,
        rareSpelling: isLone && !!slip,
        severalKinds: !isPartly && !meant && kindsIn(value).length > 1,
      }),
    ],
    message: suggesting(`${quote(code.module, read)} is undefined: no value here has a property ${name}`, meant),
    cause: propertyCause(name),
    trace: () => (member === undefined || isPartly ? [] : traceTo(solver, tracer.trace(goal!, atom, member), atom)),
  };
}

/** `a.b = a.b`, where nothing else gives `b` a value. A host's object may act on it, as a canvas does on its width. */
function checkSelfAssignment(
  { solver, form }: Scene,
  code: SsaFunction,
  write: Write,
  name: string,
): Fault | undefined {
  const { paths, habits, callees } = form;
  const [, value] = write.inputs;
  if (value.kind !== 'load' || value.start < write.start || paths.of(code, value) !== paths.changedBy(code, write))
    return undefined;
  const { objects } = ownerOf(solver, code, write);
  const isPlain =
    objects.length > 0 && objects.every(({ provider, fields }) => !provider && !fields.get(name)?.hasAccessor);
  if (!isPlain || habits.changesOf(name).length > 1 || callees.named(name).length > 0) return undefined;
  const message = `${quote(code.module, value)} is assigned to itself`;
  return {
    rule: 'misspelt-assignment',
    severity: 'warning',
    module: code.module,
    span: write,
    signs: ['selfAssignment'],
    message,
  };
}

export function checkWrite(scene: Scene, code: SsaFunction, write: Write): Fault | undefined {
  const { solver, spellings } = scene;
  const { name, at } = write.op;
  if (typeof name !== 'string') return undefined;
  if (!spellings.isSpeltOnce(name)) return checkSelfAssignment(scene, code, write, name);
  if (is(write.inputs[0].root, 'moduleValue')) return undefined;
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
