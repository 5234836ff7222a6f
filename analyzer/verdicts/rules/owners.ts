// How sure it is that all the names of an object are known.
import type { Atom } from '../../clauses/clause.js';
import { B, isOnly, MERGED, type HeapObject, type Solver, type Value } from '../../solver/index.js';
import { is, type SsaFunction } from '../../ssa/form.js';
import { declarationOf } from '../beliefs/declared.js';
import { PATCHES_BUILT_INS, TEXT_STYLE } from '../form/conventions.js';
import type { Path } from '../form/paths.js';
import type { Sign } from '../score.js';
import { holds, UNKNOWN_MEMBER } from '../traces/members.js';
import { requiredBy } from './cycles.js';
import type { Scene } from './fault.js';
import { setsExports } from './modules.js';
import type { Spellings } from './spellings.js';

/** The object of a read of `name`. `chain` has its objects with all that they inherit from. */
export interface Owner {
  readonly code: SsaFunction;
  readonly atom: Atom;
  readonly name: string;
  readonly value: Value;
  readonly chain: readonly HeapObject[];
}

export function isClosed(object: HeapObject): boolean {
  const { anyText, flavor, prototypes, provider } = object;
  if ((anyText && flavor !== 'built-in') || prototypes.value.bits & B.OBJECTS || flavor === 'stand-in') return false;
  const declaration = declarationOf(object);
  return !provider || (!!declaration && !declaration.view.index('stringIndex'));
}

/** Whether the program or one of its packages may give a name to all strings or arrays. */
export const hasPatchedBuiltIns = ({ program }: Solver, spellings: Spellings, name: string): boolean =>
  TEXT_STYLE.test(name) ||
  spellings.isPutOnBuiltIn(name) ||
  program.modules.some(({ requests }) => requests.some(({ specifier }) => PATCHES_BUILT_INS.test(specifier)));

/** Whether an object is made on the spot. One that is passed in or kept may be another, with more properties, at another time. */
const isAtHand = ({ root: { op } }: Atom): boolean =>
  /^(?:object|array|constant|template|regexp|self)$/.test(op.kind) || (op.kind === 'call' && op.mode === 'new');

const isInstance = ({ madeBy }: HeapObject): boolean => !!madeBy?.code;

const isCollection = ({ prototypes }: HeapObject): boolean =>
  /^(?:Set|Map)$/.test(prototypes.value.objects[0]?.provider?.shape ?? '');

/** A module of settings is expected to lack some. */
const holdsCode = ({ fields, code }: HeapObject): boolean =>
  !!code || [...fields.values()].some(({ written, value }) => written && value.all & B.FUNCTION);

/** What the module is that a path names, if it names one. */
function moduleBehind({ program }: Solver, { code, atom }: Path): 'own' | 'other' | undefined {
  const resolution = is(atom, 'readImport')
    ? program.resolve(code.module, atom.op.imported.specifier)
    : requiredBy(program, code.module, atom);
  if (resolution?.kind !== 'file') return resolution && 'other';
  // A compiler may make `require` give an ES module's default export.
  if (resolution.file.format === 'esm' && !is(atom, 'readImport')) return undefined;
  return resolution.file.format !== 'json' &&
    resolution.file.role === 'own' &&
    !setsExports(program.moduleOf(resolution.file))
    ? 'own'
    : undefined;
}

/** The sign for what kind of object it is, if that says anything. */
export function signOfOwner(
  { solver, form, spellings }: Scene,
  { code, atom, name, value, chain }: Owner,
): Sign | undefined {
  const { objects } = value;
  const path = form.paths.of(code, atom);
  const module = moduleBehind(solver, path);
  const declarations = chain
    .flatMap((object) => declarationOf(object) ?? [])
    .filter(({ authority }) => authority !== 'language');
  if (declarations.length > 0) {
    const isOwn = objects.every(isInstance);
    const isEmitter = declarations.every(({ shape }) => shape.endsWith('.EventEmitter'));
    if (isOwn && isEmitter && !/^(?:_events|_maxListeners|domain)/.test(name)) return 'ofInstance';
    // Declarations leave out what is private.
    if (name.startsWith('_')) return 'guarded';
    if (isOwn) return 'ofSubclass';
    const isModule = module || objects.every(({ provider }) => provider?.shape.startsWith('typeof node:'));
    return isModule && declarations.every(({ authority }) => authority === 'host') ? 'ofHostModule' : undefined;
  }
  if (module === 'own' && objects.every(holdsCode)) return 'ofOwnModule';
  const isBuiltIn = isOnly(value, B.PRIMITIVES | B.ARRAY) || (objects.length > 0 && objects.every(isCollection));
  if (isBuiltIn && hasPatchedBuiltIns(solver, spellings, name)) return 'guarded';
  // What a caller's `map` gives may be another library's collection.
  const isCallers = path.atom.kind === 'call' && path.base?.atom.kind === 'parameter';
  const isExact =
    !isCallers &&
    !holds(value, UNKNOWN_MEMBER) &&
    path.atom.kind !== 'receiver' &&
    !objects.some(({ flags, untracked }) => flags & MERGED || untracked);
  if (isAtHand(atom) || (isBuiltIn && isExact)) return 'ofFreshValue';
  return objects.length > 0 && objects.every(isInstance) ? 'ofInstance' : undefined;
}

/** Whether code that is not seen may have added to one of its classes. */
export const mayBeExtended = ({ form }: Scene, chain: Iterable<HeapObject>): boolean =>
  [...chain].some(({ code, madeBy, fields }) =>
    form.callees.mayBeExtended(code ?? (madeBy ?? fields.get('constructor')?.value.objects[0])?.code),
  );

/** Whether some code may give the name to an instance. What another file gives to its own `this` is another class's. */
export const isAssignedTo = ({ form: { habits, paths } }: Scene, { code: { module }, name }: Owner): boolean =>
  habits
    .changesOf(name)
    .some(
      ({ code, atom }) =>
        atom.kind === 'store' && (code.module === module || paths.of(code, atom.inputs[0]).atom.kind !== 'receiver'),
    );
