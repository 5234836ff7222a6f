// Types that are computed from others. What has no exact form becomes something wider, never something narrower.
import type { Declared, DeclaredMember, Shape } from '../model.js';
import {
  closeShape,
  isPrimitive,
  membersOf,
  primitive,
  reference,
  substitute,
  unionOf,
  variablesIn,
} from '../terms.js';
import { defineLazily, type Context } from './context.js';
import { extend } from './members.js';

const UNKNOWN = primitive('unknown');

const isNullish = (type: Declared): boolean => isPrimitive(type, 'null') || isPrimitive(type, 'undefined');

/** The names that a union of literals lists. */
function keysIn(type: Declared): string[] | undefined {
  const keys = membersOf(type).flatMap((it) => (it.kind === 'literal' ? [String(it.value)] : []));
  return keys.length === membersOf(type).length ? keys : undefined;
}

/** A shape that is given whole. Equal ones are one. */
function shapeOf(context: Context, open: Shape, id: string): Declared {
  const { shape, args } = closeShape(open);
  return reference(
    context.shapeFor(JSON.stringify(shape), id, () => shape),
    args,
  );
}

export function intersection(context: Context, all: readonly Declared[], id: string): Declared {
  const scalar = all.find(
    (it) => it.kind === 'literal' || (it.kind === 'primitive' && !/^(?:object|unknown)$/.test(it.name)),
  );
  if (scalar) return scalar;
  // A shape's bases are shapes, so a type parameter counts as its bound.
  const bounds =
    all.length > 1
      ? all.map((part) => (part.kind === 'variable' && part.bound?.kind === 'shape' ? part.bound : part))
      : all;
  const parts = bounds.filter((part) => !isPrimitive(part, 'object'));
  const known = parts.filter((part) => !isPrimitive(part, 'unknown'));
  if (known.length === 1 && known[0].kind !== 'shape') return known[0];
  return known.some(({ kind }) => kind === 'shape') ? shapeOf(context, extend({}, parts), id) : UNKNOWN;
}

/** `Record<Keys, Value>`, and a mapped type. */
export function record(context: Context, keys: Declared, type: Declared, optional: boolean, id: string): Declared {
  const members = keysIn(keys)?.map((key): [string, DeclaredMember] => [key, { type, ...(optional && { optional }) }]);
  if (members) return shapeOf(context, { members: Object.fromEntries(members) }, id);
  return keys.kind === 'variable' || isPrimitive(keys, 'unknown')
    ? UNKNOWN
    : shapeOf(context, { stringIndex: type }, id);
}

/** `Object[Key]`. */
export function indexed(context: Context, object: Declared, key: Declared): Declared {
  if (object.kind === 'array' && isPrimitive(key, 'number')) return object.element;
  const keys = keysIn(key);
  if (object.kind !== 'shape' || !keys) return UNKNOWN;
  return unionOf(
    keys.flatMap((name) => {
      const member = context.view(object).member(name);
      return member?.optional ? [member.type, primitive('undefined')] : [member?.type ?? UNKNOWN];
    }),
  );
}

/** Which branch applies is not worked out. A union of the two would have the caller fear a null that it cannot get. */
export function either(yes: Declared, no: Declared): Declared {
  const both = unionOf([yes, no]);
  const isPlain = membersOf(both).every((it) => (it.kind === 'primitive' || it.kind === 'literal') && !isNullish(it));
  return isPlain || isPrimitive(yes, 'never') || isPrimitive(no, 'never') ? both : UNKNOWN;
}

interface Change {
  readonly name: string;
  keeps?(key: string): boolean;
  readonly optional?: boolean;
}

/** An object type with fewer members, or with all of them optional or none. */
function changed(context: Context, type: Declared, { name, keeps, optional }: Change, id: string): Declared {
  if (type.kind !== 'shape') return UNKNOWN;
  const closed = variablesIn(type).length > 0 ? substitute(type, () => UNKNOWN) : type;
  const make = (): Shape => {
    const view = context.view(closed as typeof type);
    const members = {};
    for (const key of view.names().filter(keeps ?? (() => true))) {
      defineLazily(members, key, (): DeclaredMember => {
        const member = view.member(key)!;
        return { type: member.type, ...((optional ?? member.optional) && { optional: true }) };
      });
    }
    return { members, stringIndex: view.index('stringIndex') };
  };
  return reference(context.shapeFor(`${name} ${JSON.stringify(closed)}`, id, make));
}

function picked(context: Context, [type, listed]: readonly Declared[], isKept: boolean, id: string): Declared {
  const keys = keysIn(listed ?? UNKNOWN);
  return keys
    ? changed(context, type, { name: `${isKept} ${keys.join()}`, keeps: (key) => keys.includes(key) === isKept }, id)
    : UNKNOWN;
}

function resultOf(context: Context, type: Declared, kind: 'calls' | 'constructs'): Declared {
  const signature = type.kind === 'shape' ? context.view(type).signatures(kind).at(-1) : undefined;
  return signature ? substitute(signature.returns, () => UNKNOWN) : UNKNOWN;
}

const awaited = (type: Declared): Declared =>
  unionOf(
    membersOf(type).map((it) =>
      it.kind === 'shape' && /^Promise(?:Like)?$/.test(it.id) ? (it.args?.[0] ?? UNKNOWN) : it,
    ),
  );

type Utility = (context: Context, args: readonly Declared[], id: string) => Declared;

const same: Utility = (_, [type]) => type;

/** TypeScript's own, which its library defines by mapped and conditional types. */
export const UTILITIES = new Map<string, Utility>([
  ['Partial', (context, [type], id) => changed(context, type, { name: 'Partial', optional: true }, id)],
  ['Required', (context, [type], id) => changed(context, type, { name: 'Required', optional: false }, id)],
  ['Pick', (context, args, id) => picked(context, args, true, id)],
  ['Omit', (context, args, id) => picked(context, args, false, id)],
  ['Record', (context, [keys, type], id) => record(context, keys, type ?? UNKNOWN, false, id)],
  ['ReturnType', (context, [type]) => resultOf(context, type, 'calls')],
  ['InstanceType', (context, [type]) => resultOf(context, type, 'constructs')],
  ['NonNullable', (_, [type]) => unionOf(membersOf(type).filter((it) => !isNullish(it)))],
  [
    'Exclude',
    (_, [type, out]) =>
      unionOf(membersOf(type).filter((it) => !isNullish(it) || !membersOf(out ?? UNKNOWN).some(isNullish))),
  ],
  ['Extract', (_, [, type]) => type ?? UNKNOWN],
  ['Awaited', (_, [type]) => awaited(type)],
  ['Readonly', same],
  ['NoInfer', same],
]);
