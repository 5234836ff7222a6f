// Proofs trust the declarations, so these tables correct the places where they promise more than the run time gives.
import type { Environment } from '../../project/model.js';
import type { Digest } from './digest-file.js';
import type { Declared, DeclaredMember, Shape } from './model.js';
import { primitive, rewriteShape, unionOf } from './terms.js';

/** Member names, separated by spaces, by the id of their shape. */
type MemberTable = Record<string, string>;

/** Members that may be missing or undefined. */
const OPTIONAL: Record<Environment | 'both', MemberTable> = {
  both: {},
  node: {
    'node:tty.WriteStream':
      'columns rows isTTY clearLine clearScreenDown cursorTo moveCursor getColorDepth hasColors getWindowSize',
    'node:tty.ReadStream': 'isTTY isRaw setRawMode',
  },
  browser: { 'typeof globalThis': 'SharedArrayBuffer' },
};

/** Functions whose result may be undefined. */
const MAY_RETURN_UNDEFINED = ['JSON.stringify'];

/** A group that takes no part in a match is undefined. */
const MATCH_ARRAYS = ['RegExpExecArray', 'RegExpMatchArray', 'RegExpIndicesArray'];

function orUndefined(type: Declared): Declared {
  return unionOf([type, primitive('undefined')]);
}

function shapeOf(digest: Digest, id: string): Shape {
  const entry = digest.shape.get(id);
  if (!entry) throw new Error(`A correction names the shape ${id}, which is not declared`);
  return entry.shape;
}

function memberOf(digest: Digest, id: string, name: string): DeclaredMember {
  const { members = {} } = shapeOf(digest, id);
  if (!Object.hasOwn(members, name)) throw new Error(`A correction names ${id}.${name}, which is not declared`);
  return members[name];
}

function loosenMatchArray(digest: Digest, id: string): void {
  const shape = shapeOf(digest, id);
  const loosen = (it: Declared): Declared => (it.kind === 'array' ? { ...it, element: orUndefined(it.element) } : it);
  shape.bases = shape.bases?.map(loosen);
  shape.numberIndex &&= orUndefined(shape.numberIndex);
  const groups = memberOf(digest, id, 'groups').type;
  if (groups.kind !== 'shape') return;
  const dictionary = shapeOf(digest, groups.id);
  Object.assign(dictionary, rewriteShape(dictionary, orUndefined));
}

export function correct(digest: Digest, environment: Environment): void {
  for (const [id, names] of [...Object.entries(OPTIONAL.both), ...Object.entries(OPTIONAL[environment])]) {
    for (const name of names.split(' ')) memberOf(digest, id, name).optional = true;
  }
  for (const id of MAY_RETURN_UNDEFINED) {
    for (const call of shapeOf(digest, id).calls ?? []) call.returns = orUndefined(call.returns);
  }
  for (const id of MATCH_ARRAYS) loosenMatchArray(digest, id);
}
