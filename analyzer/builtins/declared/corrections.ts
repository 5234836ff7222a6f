// Proofs trust the declarations, so the places where they promise more than the run time gives are corrected.
import type { Environment } from '../../project/model.js';
import { HOSTS, LANGUAGE, type Corrections, type MemberTable } from './correction-tables.js';
import type { Digest } from './digest-file.js';
import type { Declared, DeclaredMember, Shape } from './model.js';
import { isPrimitive, membersOf, primitive, reference, rewriteShape, unionOf } from './terms.js';

export const UNTYPED: DeclaredMember = { type: primitive('unknown'), optional: true };

function orUndefined(type: Declared): Declared {
  return unionOf([type, primitive('undefined')]);
}

function shapeOf(digest: Digest, target: string | Declared | undefined): Shape {
  const id = typeof target === 'object' && target.kind === 'shape' ? target.id : String(target);
  const entry = digest.shape.get(id);
  if (entry) return entry.shape;
  // An anonymous shape that stands in several places has the id of only one.
  const [, owner, member] = /^(.*)\.(\w+)$/.exec(id) ?? [];
  if (!owner) throw new Error(`A correction names the shape ${id}, which is not declared`);
  return shapeOf(digest, shapeOf(digest, owner).members?.[member]?.type);
}

export function allMembers(digest: Digest, shape: Shape): Record<string, DeclaredMember> {
  const inherited = (shape.bases ?? [])
    .filter(({ kind }) => kind === 'shape')
    .map((base) => allMembers(digest, shapeOf(digest, base)));
  return Object.assign({}, ...inherited, shape.members) as Record<string, DeclaredMember>;
}

function replaceMembers(digest: Digest, table: MemberTable, replace: (old?: DeclaredMember) => DeclaredMember): void {
  for (const [id, names] of Object.entries(table)) {
    const shape = shapeOf(digest, id);
    const members = allMembers(digest, shape);
    shape.members ??= {};
    for (const name of names === '*' ? Object.keys(members) : names.split(' ')) {
      shape.members[name] = replace(members[name]);
    }
  }
}

function applyTables(digest: Digest, { optional, untyped, dropped = {}, bare = [], results }: Corrections): void {
  replaceMembers(digest, optional, (old) => ({ ...(old ?? UNTYPED), optional: true }));
  replaceMembers(digest, untyped, () => UNTYPED);
  replaceMembers(digest, dropped, (old) => ({ ...(old ?? UNTYPED), doubtful: true }));
  for (const id of bare) shapeOf(digest, id).bare = true;
  for (const [id, extra] of Object.entries(results)) {
    for (const call of shapeOf(digest, id).calls ?? []) call.returns = unionOf([call.returns, primitive(extra)]);
  }
}

/** A group that takes no part in a match is undefined: in a match, in its `groups`, and among the parts of a split. */
function loosenGroups(digest: Digest): void {
  const loosen = (it: Declared): Declared => (it.kind === 'array' ? { ...it, element: orUndefined(it.element) } : it);
  for (const id of ['RegExpExecArray', 'RegExpMatchArray', 'RegExpIndicesArray']) {
    const shape = shapeOf(digest, id);
    shape.bases = shape.bases?.map(loosen);
    shape.numberIndex &&= orUndefined(shape.numberIndex);
    const groups = shapeOf(digest, shape.members?.groups.type);
    Object.assign(groups, rewriteShape(groups, orUndefined));
  }
  const split = shapeOf(digest, 'String.split');
  const calls = split.calls ?? [];
  const [separator, ...others] = calls[0].params;
  const byString = { ...calls[0], params: [{ ...separator, type: primitive('string') }, ...others] };
  split.calls = [byString, ...calls.map((call) => ({ ...call, returns: loosen(call.returns) }))];
}

/** Node's classes keep their own state in `_` members, and `__promisify__` exists only for the compiler. */
function hideInternals({ members = {} }: Shape): void {
  delete members.__promisify__;
  for (const [name, member] of Object.entries(members)) {
    // The methods that a subclass implements, such as `_transform`, keep their types. Node leaves some of them null.
    const isHook = member.type.kind === 'shape' && member.type.id.endsWith(`.${name}`);
    if (/^_[a-z]/.test(name))
      members[name] = isHook ? { type: unionOf([member.type, primitive('null')]), optional: true } : UNTYPED;
  }
}

/** A callback `(err, data)` gets no data with an error, and often no argument at all without one. */
function loosenErrorFirst({ calls = [] }: Shape): void {
  for (const { params, returns } of calls) {
    const [first] = params;
    if (!first || !/^err(or)?$/.test(first.name) || !isPrimitive(returns, 'void')) continue;
    if (!membersOf(first.type).some((type) => isPrimitive(type, 'null'))) continue;
    for (const param of params) if (!param.rest) param.optional = true;
  }
}

/** The standard streams are declared as terminals. In a pipe or a file they are only plain streams. */
function loosenStandardStreams(digest: Digest): void {
  for (const [name, plain] of Object.entries({ stdin: 'Readable', stdout: 'Writable', stderr: 'Writable' })) {
    const shape = shapeOf(digest, shapeOf(digest, 'NodeJS.Process').members?.[name].type);
    const base = reference(`node:stream.${plain}`);
    const certain = allMembers(digest, shapeOf(digest, base));
    const extras = Object.entries(allMembers(digest, shape)).filter(([key]) => !Object.hasOwn(certain, key));
    shape.bases = [base];
    shape.alias = name === 'stdin' ? 'NodeJS.ReadStream' : 'NodeJS.WriteStream';
    shape.members = Object.fromEntries(extras.map(([key, member]) => [key, { ...member, optional: true }]));
    // A file stream keeps the position at which to stop here.
    if (name === 'stdin') shape.members.end = UNTYPED;
  }
}

/** A stream in object mode passes no encoding with a chunk, and another passes 'buffer' with bytes. */
function loosenChunkEncoding({ calls = [], members }: Shape): void {
  if (members?.chunk && members.encoding) members.encoding = { type: orUndefined(primitive('string')) };
  for (const [chunk, encoding, done] of calls.map(({ params }) => params))
    if (chunk?.name === 'chunk' && encoding?.name === 'encoding' && done?.name === 'callback' && !done.optional)
      encoding.type = orUndefined(primitive('string'));
}

/** Node makes most of its tables of names without a prototype. */
function markDictionaries(digest: Digest): void {
  const isDictionary = (shape: Shape): boolean =>
    !!shape.stringIndex ||
    (shape.bases ?? []).some((base) => base.kind === 'shape' && isDictionary(shapeOf(digest, base)));
  for (const [id, { shape, authority }] of digest.shape)
    if (authority === 'host' && !id.startsWith('NodeJS.Process') && isDictionary(shape)) shape.bare = true;
}

/** Streams, sockets and the other emitters go through states, and a field may be unset in any of them. */
function doubtStates(digest: Digest): void {
  for (const [id, { shape, authority }] of digest.shape) {
    if (authority !== 'host' || id === 'NodeJS.Process' || !allMembers(digest, shape).emit) continue;
    for (const [name, member] of Object.entries(shape.members ?? {})) {
      const isMethod = member.type.kind === 'shape' && shapeOf(digest, member.type).calls;
      if (!isMethod) shape.members![name] = { ...member, doubtful: true };
    }
  }
}

function correctNode(digest: Digest): void {
  for (const { shape, authority } of digest.shape.values()) {
    // A shape that is written inside `Array<…>` counts as the language's.
    loosenChunkEncoding(shape);
    if (authority !== 'host') continue;
    hideInternals(shape);
    loosenErrorFirst(shape);
  }
  markDictionaries(digest);
  doubtStates(digest);
  loosenStandardStreams(digest);
  const { module: modules } = digest;
  modules.set('cluster', reference('node:cluster.Cluster'));
  modules.set('sys', reference('typeof node:util'));
  // Which constants exist depends on the platform.
  modules.set('constants', reference('typeof node:constants'));
  const constants = { stringIndex: unionOf([primitive('number'), primitive('string'), primitive('undefined')]) };
  digest.shape.set('typeof node:constants', { shape: constants, authority: 'host' });
}

export function correct(digest: Digest, environment: Environment): void {
  applyTables(digest, LANGUAGE);
  applyTables(digest, HOSTS[environment]);
  loosenGroups(digest);
  if (environment === 'node') correctNode(digest);
}
