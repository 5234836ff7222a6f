// Reads and writes of properties, and the places in the heap whose contents a test or a write makes known.
import type * as t from '@babel/types';
import { lowerExpression } from './expressions.js';
import { is, type Instruction, type Key, type Span } from '../form.js';
import type { Lowering } from './lowering.js';
import { assumePresent, pairOf } from './narrowing.js';
import type { Access, ReadUse } from '../operations.js';
import { CLASS, THIS, type Scope } from '../scopes/scope.js';
import { at, isMember, spanOf, staticName, type MemberNode } from '../syntax.js';
import { readName } from './variables.js';

const MAX_PLACES = 200;
const MAX_PLACE_DEPTH = 3;

/** A member expression whose object and key have been evaluated. */
export interface Place {
  readonly node: MemberNode;
  readonly object: Instruction;
  readonly name: Key | undefined;
  readonly key: Instruction | undefined;
  readonly access: Access | undefined;
}

export function privateName(l: Lowering, node: t.PrivateName): symbol {
  for (let scope: Scope | undefined = l.scope; scope; scope = scope.parent) {
    const name = scope.privateNames?.get(node.id.name);
    if (name) return name;
  }
  return Symbol(`#${node.id.name}`);
}

/** The access that `value` was just read by, if it was read from the heap by the expression `node`. */
function freshAccess(node: t.Node, value: Instruction): Access | undefined {
  if (value.start !== node.start || value.end !== node.end) return undefined;
  return is(value, 'load') || is(value, 'readCell') ? value.op.access : undefined;
}

function accessOf(
  l: Lowering,
  node: MemberNode,
  object: Instruction,
  name: Key | undefined,
  key: Instruction | undefined,
): Access | undefined {
  const spelling = typeof name === 'symbol' ? name.description!.slice(1) : (name ?? '');
  if (!l.frame.reads.has(spelling) || (key && (node.property.type !== 'Identifier' || freshAccess(node.property, key))))
    return undefined;
  const outer = freshAccess(node.object, object);
  if (outer ? outer.prefix.length >= MAX_PLACE_DEPTH : isMember(node.object)) return undefined;
  const path = `${outer ? `${outer.slot}s` : object.root.id}${key ? `[${key.root.id}` : `.${String(name)}`}`;
  let slot = l.placeSlots.get(path);
  if (slot === undefined) {
    if (l.placeSlots.size >= MAX_PLACES) return undefined;
    l.placeSlots.set(path, (slot = l.newSlot()));
  }
  return { slot, prefix: outer ? [...outer.prefix, object] : [] };
}

/** Evaluates the key of a member expression whose object has the value `object`. */
export function placeIn(l: Lowering, node: MemberNode, object: Instruction): Place {
  const { property } = node;
  const name = property.type === 'PrivateName' ? privateName(l, property) : staticName(property, node.computed);
  const key = name === undefined ? lowerExpression(l, property) : undefined;
  return { node, object, name, key, access: accessOf(l, node, object, name, key) };
}

export function lowerPlace(l: Lowering, node: MemberNode): Place {
  if (node.object.type === 'Super') {
    // Engines differ on whether the key or `this` comes first. With the key first, all that either order runs is run.
    const place = placeIn(l, node, l.constant(undefined, at(node.object)));
    return { ...place, object: readName(l, THIS, at(node)), access: undefined };
  }
  const object = lowerExpression(l, node.object);
  l.check('property', object, at(node.object));
  return placeIn(l, node, object);
}

function checkBrand(l: Lowering, { node, object, name }: Place): void {
  if (typeof name === 'symbol') l.check('brand', l.emit({ kind: 'has', name }, [object], at(node)), at(node.property));
}

function loadSuper(l: Lowering, { node, object, name, key }: Place): Instruction {
  const span = at(node);
  if (l.superKind === 'unknown')
    return l.emit({ kind: 'unknown', reason: 'super in an object literal is not followed' }, [object], span);
  const constructor = readName(l, CLASS, span);
  const home = l.superKind === 'static' ? constructor : loadNamed(l, constructor, 'prototype', spanOf(node));
  return l.emit({ kind: 'loadSuper', name }, key ? [home, object, key] : [home, object], span);
}

/** A read that no member expression spells: part of a pattern, or the language's own. */
export function loadNamed(
  l: Lowering,
  object: Instruction,
  name: string | Instruction,
  span: Span,
  use: ReadUse = 'plain',
): Instruction {
  const op = {
    kind: 'load',
    ownedBy: undefined,
    name: typeof name === 'string' ? name : undefined,
    use,
    at: span,
    access: undefined,
    known: undefined,
  } as const;
  return l.emit(op, typeof name === 'string' ? [object] : [object, name], span);
}

export function loadPlace(l: Lowering, place: Place, use: ReadUse = 'plain'): Instruction {
  const { node, object, name, key, access } = place;
  if (node.object.type === 'Super') return loadSuper(l, place);
  checkBrand(l, place);
  const op = {
    kind: 'load',
    name,
    use,
    ownedBy: key && l.versions[l.pairSlots.get(pairOf(object, key)) ?? -1],
    at: spanOf(node.property),
    access,
    known: access && l.versions[access.slot],
  } as const;
  const value = l.emit(op, key ? [object, key] : [object], at(node));
  assumePresent(l, object, at(node.object));
  return value;
}

export function storePlace(l: Lowering, place: Place, value: Instruction, span: Span): void {
  const { node, object, name, key, access } = place;
  checkBrand(l, place);
  if (node.object.type === 'Super')
    l.emit({ kind: 'unknown', reason: 'an assignment through super is not followed' }, [object, value], span);
  const op = { kind: 'store', name, defines: false, access, at: spanOf(node.property) } as const;
  const stored = l.emit(op, key ? [object, value, key] : [object, value], span);
  assumePresent(l, object, at(node.object));
  if (access) l.versions[access.slot] = stored;
}

export function deletePlace(l: Lowering, { node, object, name, key, access }: Place, span: Span): Instruction {
  const result = l.emitPresent({ kind: 'delete', name }, key ? [object, key] : [object], span);
  assumePresent(l, object, at(node.object));
  if (access) l.versions[access.slot] = undefined;
  return result;
}
