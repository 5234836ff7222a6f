// Assignments that cannot take effect: to a getter, a frozen object or a primitive. Strict code throws there.
import type { Atom } from '../../clauses/clause.js';
import {
  atomAt,
  B,
  goalsOf,
  isAccessor,
  isOnly,
  NOTHING,
  SETTER,
  valueOf,
  without,
  type HeapObject,
  type Solver,
} from '../../solver/index.js';
import type { InstructionOf, Key, SsaFunction } from '../../ssa/form.js';
import { declarationOf } from '../beliefs/declared.js';
import { spell } from '../form/paths.js';
import { describeKinds } from '../kinds.js';
import { quote } from '../source.js';
import { holds, UNKNOWN_MEMBER } from '../traces/members.js';
import type { Fault, Scene } from './fault.js';
import { withPrototypes } from './spellings.js';

type Store = InstructionOf<'store'>;

function hasOnlyGetter(solver: Solver, object: HeapObject, name: Key): boolean {
  const field = [...withPrototypes(solver, object.value)]
    .map(({ fields }) => fields.get(name))
    .find((one) => one?.written);
  const isGetter = (stored: HeapObject): boolean =>
    isAccessor(stored) && !((stored.fields.get(SETTER)?.value.all ?? 0) & B.FUNCTION);
  return (
    !!field?.hasAccessor &&
    !(field.value.bits & B.MEMBERS) &&
    field.value.objects.length > 0 &&
    field.value.objects.every(isGetter)
  );
}

/** The heap has no order, so an object counts as frozen only if it is so from its birth, or from earlier in this function. */
function isFrozenAt(solver: Solver, { freezers = [] }: HeapObject, code: SsaFunction, store: Atom): boolean {
  return freezers.some((task) => {
    const at = atomAt(solver, task);
    const [callee, , frozen] = at?.atom.inputs ?? [];
    if (!frozen || callee.root.op.kind !== 'load' || callee.root.op.name !== 'freeze') return false;
    const isEarlier = at!.goal.clause.code === code && at!.atom.id < store.id && frozen.root === store.inputs[0].root;
    return isEarlier || (/^(?:object|array)$/.test(frozen.kind) && frozen.start > at!.atom.start);
  });
}

/** A quick look at one goal, which rules out nearly every write. */
function mayRefuse(solver: Solver, code: SsaFunction, { op: { name }, inputs }: Store): boolean {
  const owner = goalsOf(solver, code).find(({ values }) => values[inputs[0].id] !== NOTHING)?.values[inputs[0].id];
  const [object] = owner?.objects ?? [];
  return !!owner && (!object || !!object.freezers || (name !== undefined && hasOnlyGetter(solver, object, name)));
}

/** Why the language refuses a write, if it does so for every value that is seen there. */
export function refusalOf(solver: Solver, code: SsaFunction, store: Store): string | undefined {
  const { name, defines } = store.op;
  if (defines || !mayRefuse(solver, code, store)) return undefined;
  const owner = without(valueOf(solver, code, store.inputs[0]), B.NULLISH);
  if (!(owner.all & B.MEMBERS) || holds(owner, UNKNOWN_MEMBER)) return undefined;
  if (isOnly(owner, B.PRIMITIVES)) return `its object is ${describeKinds(owner)}`;
  if (!isOnly(owner, B.OBJECTS)) return undefined;
  const { objects } = owner;
  if (objects.every((object) => isFrozenAt(solver, object, code, store))) return 'its object is frozen';
  const isGetter = name !== undefined && objects.every((object) => hasOnlyGetter(solver, object, name));
  return isGetter ? 'it has a getter and no setter' : undefined;
}

function isDeclaredReadonly(solver: Solver, code: SsaFunction, { op: { name }, inputs }: Store): boolean {
  const owner = valueOf(solver, code, inputs[0]);
  const refuses = (object: HeapObject): boolean =>
    [...withPrototypes(solver, object.value)].some((link) => {
      const declaration = declarationOf(link);
      return declaration?.authority === 'dependency' && !!declaration.view.member(String(name))?.readonly;
    });
  return typeof name === 'string' && owner.objects.length > 0 && owner.objects.every(refuses);
}

export function checkWritable({ solver }: Scene, code: SsaFunction, store: Store): Fault | undefined {
  const { name, at } = store.op;
  const refusal = refusalOf(solver, code, store);
  if (!refusal && !isDeclaredReadonly(solver, code, store)) return undefined;
  const target = name === undefined ? quote(code.module, at) : spell(name);
  return {
    rule: 'readonly-assignment',
    severity: 'warning',
    module: code.module,
    span: at,
    signs: [refusal ? 'rejectedWrite' : 'declaredReadonly'],
    message: refusal
      ? `the assignment to ${target} ${code.strict ? 'throws' : 'does nothing'}, since ${refusal}`
      : `${target} is declared read-only`,
  };
}
