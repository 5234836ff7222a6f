// The named members that an atom gives to an object.
import type { Atom } from '../../clauses/clause.js';
import type { Span } from '../../ssa/form.js';
import type { Entry } from '../../ssa/operations.js';

export interface GivenMember {
  readonly name: string;
  readonly value: Atom;
  readonly kind: Entry['kind'];
  readonly at: Span;
}

const NONE: readonly GivenMember[] = [];

export function membersGivenBy({ kind, op, inputs }: Atom): readonly GivenMember[] {
  if (kind !== 'store' && kind !== 'object' && kind !== 'class') return NONE;
  if (op.kind === 'store')
    return typeof op.name === 'string' ? [{ name: op.name, value: inputs[1], kind: 'value', at: op.at }] : NONE;
  if (!('entries' in op)) return NONE;
  const members: GivenMember[] = [];
  let input = op.kind === 'class' ? 1 + Number(op.derived) : 0;
  for (const entry of op.entries) {
    const { name } = entry;
    if (name === undefined && entry.kind !== 'spread' && entry.kind !== 'prototype') input++;
    const value = inputs[input++];
    if (typeof name === 'string' && value) members.push({ name, value, kind: entry.kind, at: entry.at });
  }
  return members;
}
