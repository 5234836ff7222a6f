// Reads a property for a stated condition. The solve is over, so this only looks, and gives all that it can ever hold.
import { isReceiver } from '../../clauses/clause.js';
import {
  B,
  COUNT,
  DELETES,
  ESCAPED,
  Goal,
  GROWS,
  isAccessor,
  isOnly,
  MERGED,
  NOTHING,
  ofBits,
  ofLiteral,
  SHRINKS,
  textsOf,
  union,
  unionOf,
  UNKNOWN,
  type HeapObject,
  type Initialization,
  type Value,
} from '../../solver/index.js';

/** Whether the object's constructor makes the write first of all, so that nothing sees the object without it. */
function comesFirst({ goal, atom, target, revoked, isPlaceholder }: Initialization, { madeBy }: HeapObject): boolean {
  const { code, receiverPrivateUntil } = goal.clause;
  const maker = code.kind === 'initializer' ? goal.creator : goal;
  if (revoked || isPlaceholder || !(maker instanceof Goal) || !maker.constructs || maker.closure !== madeBy)
    return false;
  const isEarly = atom.block === code.blocks[0] && atom.id < receiverPrivateUntil;
  return isEarly && !maker.clause.code.derived && !!target && isReceiver(target);
}

function lengthOf({ flags, maker, position, positions, writtenFields }: HeapObject): Value {
  const op = maker instanceof Goal ? maker.clause.atoms[position].op : undefined;
  const isListed = op?.kind === 'array' && op.items.length === positions && op.items.every((item) => item === 'value');
  const isFixed = !(flags & (GROWS | SHRINKS | ESCAPED | MERGED)) && !writtenFields.some(({ key }) => key === 'length');
  return isListed && isFixed ? ofLiteral(positions) : COUNT;
}

function ownProperty(object: HeapObject, name: string): Value {
  if (object.kind === B.ARRAY) return name === 'length' ? lengthOf(object) : UNKNOWN;
  if (object.flavor !== 'plain' || object.flags & (ESCAPED | MERGED | DELETES) || object.anyText || object.anyIndex)
    return UNKNOWN;
  const [field, ...others] = [...object.fields.values()].filter(({ key }) =>
    name[0] === '#' ? typeof key === 'symbol' && key.description === name : key === name,
  );
  if (!field || others.length > 0 || field.absent || field.provided) return UNKNOWN;
  const isSet = !object.untracked && field.initializations?.some((write) => comesFirst(write, object));
  const early = (field.provisionals ?? []).filter(({ isPlaceholder }) => isPlaceholder || !isSet);
  const value = union(field.value, unionOf(early.map((provisional) => provisional.value)));
  return value === NOTHING || value.bits & B.ABSENT || value.objects.some(isAccessor) ? UNKNOWN : value;
}

/** `value` is not nullish. A private name comes with its `#`. */
export function propertyOf(value: Value, name: string): Value {
  if (name === 'length' && isOnly(value, B.STRING)) {
    const lengths = textsOf(value)?.map(({ length }) => ofLiteral(length));
    return lengths ? unionOf(lengths) : value.all & B.EMPTY_TEXT ? COUNT : ofBits(B.NATURAL);
  }
  if (value.all & B.PRIMITIVES || value.bits & B.OBJECTS)
    return name === 'length' && isOnly(value, B.STRING | B.ARRAY) ? COUNT : UNKNOWN;
  return unionOf(value.objects.map((object) => ownProperty(object, name)));
}
