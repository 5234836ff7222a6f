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
import { PATCHES_BUILT_INS } from '../form/conventions.js';
import type { Path } from '../form/paths.js';
import { isEquality } from '../form/tests.js';
import { kindsIn } from '../kinds.js';
import { signsOf, type Sign } from '../score.js';
import { quote } from '../source.js';
import { holds, membersOf, UNKNOWN_MEMBER } from '../traces/members.js';
import { traceTo } from '../traces/routes.js';
import { propertyCause } from './blame.js';
import { requiredBy } from './cycles.js';
import type { Fault, Scene } from './fault.js';
import { isSlip, namesOn, slipFor, suggesting, withPrototypes } from './spellings.js';

/** More than this meet only where the solve has merged objects. */
const MAX_OWNERS = 8;

/** Whether the code tests a value to see if it is there. A comparison with a text or a number expects one. */
const isProbed = ({ op, users = [] }: InstructionOf<'load'>): boolean =>
  users.some((user) => isEquality(user) && user.inputs.some((input) => input.kind === 'constant' && input.present))
    ? false
    : op.use !== 'plain' || users.some((user) => isEquality(user) || /^(?:branch|typeof|jump|unary)$/.test(user.kind));

const ownerOf = (solver: Solver, code: SsaFunction, { inputs }: Instruction): Value =>
  without(valueOf(solver, code, inputs[0]), B.NULLISH);

/** Whether an object is made on the spot. One that is passed in or kept may be another, with more properties, at another time. */
const isAtHand = ({ root: { op } }: Instruction): boolean =>
  /^(?:object|array|constant|template|regexp)$/.test(op.kind) || (op.kind === 'call' && op.mode === 'new');

/** Whether all the names of an object are known. */
function isClosed(object: HeapObject): boolean {
  if (object.anyText || object.prototypes.value.bits & B.OBJECTS || object.flavor === 'stand-in') return false;
  const declaration = declarationOf(object);
  return !object.provider || (!!declaration && !declaration.view.index('stringIndex'));
}

/** What the module is that a path names, or names a part of. */
function moduleBehind({ solver: { program } }: Scene, path: Path): 'own' | 'other' | undefined {
  const { code, atom } = path;
  const resolution = is(atom, 'readImport')
    ? program.resolve(code.module, atom.op.imported.specifier)
    : requiredBy(program, code.module, atom);
  if (resolution?.kind === 'file') return resolution.file.format === 'json' ? undefined : 'own';
  return resolution && 'other';
}

function signOfOwner(
  scene: Scene,
  code: SsaFunction,
  read: InstructionOf<'load'>,
  owner: Value,
  chain: readonly HeapObject[],
): Sign[] {
  const path = scene.form.paths.of(code, read.inputs[0]);
  const module = moduleBehind(scene, path);
  const declarations = chain
    .flatMap((object) => declarationOf(object) ?? [])
    .filter(({ authority }) => authority !== 'language');
  if (declarations.length > 0) {
    if (String(read.op.name).startsWith('_')) return ['guarded'];
    if (owner.objects.every(({ madeBy }) => madeBy?.code)) return ['ofSubclass'];
    const isModule = module || owner.objects.every(({ provider }) => provider?.shape.startsWith('typeof node:'));
    return [isModule && declarations.every(({ authority }) => authority === 'host') ? 'ofHostModule' : 'ofDeclared'];
  }
  const isCode = ({ fields, code: made }: HeapObject): boolean =>
    !!made || [...fields.values()].some(({ written, value }) => written && value.all & B.FUNCTION);
  if (module === 'own' && owner.objects.every(isCode)) return ['ofOwnModule'];
  const isPatched = (): boolean =>
    scene.solver.program.modules.some(({ requests }) =>
      requests.some(({ specifier }) => PATCHES_BUILT_INS.test(specifier)),
    );
  const isCollection = ({ prototypes }: HeapObject): boolean =>
    /^(?:Set|Map)$/.test(prototypes.value.objects[0]?.provider?.shape ?? '');
  const isBuiltIn =
    isOnly(owner, B.PRIMITIVES | B.ARRAY) || (owner.objects.length > 0 && owner.objects.every(isCollection));
  if (isBuiltIn && isPatched()) return ['guarded'];
  if (isAtHand(read.inputs[0]) || (isBuiltIn && !owner.objects.some(({ untracked }) => untracked)))
    return ['ofFreshValue'];
  return owner.objects.every(({ madeBy }) => madeBy?.code) ? ['ofInstance'] : [];
}

export function checkRead(scene: Scene, code: SsaFunction, read: InstructionOf<'load'>): Fault | undefined {
  const { solver, tracer, spellings, form } = scene;
  const { name } = read.op;
  if (typeof name !== 'string' || isNumeric(name) || name in Object.prototype) return undefined;
  const goals = goalsOf(solver, code);
  const isKnown = (value: Value): boolean => !holds(value, UNKNOWN_MEMBER) && (value.all & B.MEMBERS & ~B.UNSET) !== 0;
  if (goals.some(({ values }) => isKnown(values[read.id]) || values[read.id].objects.length > 0)) return undefined;
  const goal = goals.find(
    ({ values }) => values[read.id] !== NOTHING && membersOf(values[read.inputs[0].id]).length > 0,
  );
  const owner = ownerOf(solver, code, read);
  const isPartly = holds(owner, UNKNOWN_MEMBER);
  if (!goal || owner === NOTHING || (isPartly && owner.objects.length === 0)) return undefined;
  const isNeverThere = goals.every(({ values }) => isOnly(values[read.id], B.UNSET));
  if (!isNeverThere && owner.objects.length > MAX_OWNERS) return undefined;
  const chain = [...withPrototypes(solver, owner)];
  const has = (object: HeapObject): boolean =>
    !!object.fields.get(name)?.written || !!declarationOf(object)?.view.member(name);
  if (chain.some(has)) return undefined;
  if (!isNeverThere && !chain.every(isClosed)) return undefined;
  if (isGuessed(solver, code, read.inputs[0])) return undefined;
  const path = form.paths.of(code, read);
  const isTested = isProbed(read) || form.habits.testsOf(path).length > 0;
  const names = namesOn(chain);
  const near =
    slipFor(name, names) ?? [`_${name}`, name.replace(/^_/, '')].find((other) => !isTested && names.has(other));
  // The spelling that is outvoted is the slip, and here that is the write's.
  if (near && spellings.isSpeltOnce(near) && spellings.isGiven(near) && !spellings.isSpeltOnce(name)) return undefined;
  // A name that the program does use is no slip where the object may well be one that has it.
  const mayBeMeant = isTested || path.base?.atom.kind === 'receiver' || kindsIn(owner).length > 1;
  const meant = spellings.isGiven(name) && mayBeMeant ? undefined : near;
  const ofOwner = signOfOwner(scene, code, read, owner, chain);
  // The solve has seen all that is assigned to the instance.
  const isComplete = ofOwner.includes('ofOwnModule') || (isNeverThere && ofOwner.includes('ofInstance'));
  const isAsked =
    !path.base?.isFixed &&
    path.base?.atom.kind !== 'receiver' &&
    !!path.base &&
    (form.exposures.of(code, read.id, path.base, 'other')?.signs.includes('askingTest') ?? true);
  const [member] = membersOf(without(goal.values[read.inputs[0].id], B.NULLISH));
  return {
    rule: 'missing-property',
    severity: 'warning',
    module: code.module,
    span: read,
    signs: [
      ...ofOwner,
      ...signsOf({
        lacksName: true,
        nearName: meant !== undefined,
        partlyUnknown: isPartly,
        severalKinds: !isPartly && !meant && kindsIn(owner).length > 1,
        nameIsAssigned: !isComplete && spellings.isAssigned(name),
        nameIsSpelt: !isComplete && !ofOwner.includes('ofSubclass') && spellings.isGiven(name),
        relatedTest: isAsked,
        nameIsTested: isTested,
        nameIsUsed: !isTested && code.checks.some(({ operand }) => operand === read),
        inTry: !!read.block.handler && !isNeverThere,
      }),
    ],
    message: suggesting(`${quote(code.module, read)} is undefined: no value here has a property ${name}`, meant),
    cause: propertyCause(name),
    trace: () =>
      member === undefined || isPartly
        ? []
        : traceTo(solver, tracer.trace(goal, read.inputs[0], member), read.inputs[0]),
  };
}

export function checkWrite(scene: Scene, code: SsaFunction, write: InstructionOf<'store'>): Fault | undefined {
  const { solver, spellings, form } = scene;
  const { name, at } = write.op;
  const value = write.inputs[1];
  if (
    typeof name === 'string' &&
    value.start > write.start &&
    is(value, 'load') &&
    form.paths.of(code, value) === form.paths.changedBy(code, write)
  ) {
    // A host's object may act on it, as a canvas does on its width.
    const { objects } = ownerOf(solver, code, write);
    if (objects.length > 0 && objects.every(({ provider, fields }) => !provider && !fields.get(name)?.hasAccessor))
      return {
        rule: 'misspelt-assignment',
        severity: 'warning',
        module: code.module,
        span: write,
        signs: ['selfAssignment'],
        message: `${quote(code.module, value)} is assigned to itself`,
      };
  }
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
