// Follows a value forwards through the program, nearest uses first, and gathers what each suggests.
import type { Atom } from '../../clauses/clause.js';
import { B, MERGED, union, type Field, type Value } from '../../solver/index.js';
import { is, type InstructionOf, type Key } from '../../ssa/form.js';
import { useInCall } from './calls.js';
import { Evidence, Strength, type Point } from './evidence.js';
import type { Flow, Spot } from './flow.js';
import type { Knowledge } from './knowledge.js';
import { copyInto, mergeInto, useAsKey, useAsObject } from './members.js';
import { useInOperator } from './operators.js';
import { useAsProp } from './props.js';
import { useInTest } from './tests.js';

const MAX_POINTS = 160;
const MAX_DISTANCE = 7;
/** Once a member is used, evidence counts only this much further on. */
const SIGHT = 3;
/** An object with more members than this is likely to have others where the walk has not got to. */
const MANY_MEMBERS = 12;

export class Walk {
  readonly evidence = new Evidence();
  readonly flow: Flow;
  private readonly visited = new Map<Atom, number>();
  /** By distance. */
  private readonly waiting: Point[][] = [];

  private horizon = MAX_DISTANCE;
  private limit = MAX_POINTS;

  constructor(readonly knowledge: Knowledge) {
    this.flow = knowledge.flow;
  }

  run(starts: readonly Point[], effort = 1): Evidence {
    for (const start of starts) this.add(start);
    let budget = (this.limit = MAX_POINTS * effort);
    for (let distance = 0; distance <= this.horizon; distance++) {
      for (const point of this.waiting[distance] ?? []) {
        if (budget-- === 0) return this.cutShort();
        for (const user of point.atom.users ?? []) this.use(point, user);
      }
      if (this.isSettled()) break;
      if (this.evidence.members.size > 0) this.horizon = Math.min(this.horizon, distance + SIGHT);
    }
    return this.evidence;
  }

  /** The value goes on to an atom of the same function. */
  next({ code, kinds: own, context, distance, stored, mixed }: Point, atom: Atom, kinds = own): void {
    this.add({ code, atom, kinds, context, distance, stored, mixed });
  }

  add(point: Point): void {
    const { code, atom, distance } = point;
    const before = this.visited.get(atom) ?? 0;
    if (!(point.kinds & ~before) || distance > this.horizon) return;
    if (atom.id < 0) return;
    const kinds = point.kinds & this.flow.kindsAt(code, atom);
    if (!(kinds & ~before) || !(kinds & ~B.NULLISH)) return;
    this.visited.set(atom, before | kinds);
    const { context, stored, mixed } = point;
    (this.waiting[distance] ??= []).push({ code, atom, kinds, context, distance, stored, mixed });
  }

  /** The value is put in the heap, where these atoms find it. */
  throughHeap(from: Point, readers: readonly Spot[], steps = 1): void {
    const { kinds, distance } = from;
    const mixed = from.mixed || steps > 0;
    for (const { code, atom } of this.visited.size < this.limit ? readers : [])
      this.add({ code, atom, kinds, context: undefined, distance: distance + steps, stored: true, mixed });
  }

  throughField(from: Point, field: Field | undefined, name?: Key): void {
    if (from.distance < 2 && !((field?.owner?.flags ?? 0) & MERGED))
      this.meet(from, this.flow.peersIn(field), Strength.Seen);
    this.throughHeap(from, this.flow.readersOf(field, name));
  }

  /** The value is put into an object or given back, so the code may not care what it is. */
  keep({ kinds, distance, mixed }: Point): void {
    if (!mixed) this.evidence.keptFurther |= kinds;
    if (distance === 0) this.evidence.keptKinds |= kinds;
  }

  /** Another value can stand in the same place. */
  meet(at: Point, peer: Value, strength: Strength): void {
    const type = this.knowledge.roughTypeOf(peer);
    if (type) this.evidence.want(type, strength, at);
  }

  private cutShort(): Evidence {
    this.evidence.isHandedOn ||= this.evidence.members.size > MANY_MEMBERS;
    return this.evidence;
  }

  private isSettled(): boolean {
    const isUntested = ({ kinds }: Point): boolean => (kinds | B.NULLISH) === B.MEMBERS;
    return this.evidence.wanted.some(({ strength, at }) => strength === Strength.Strong && isUntested(at));
  }

  private use(point: Point, user: Atom): void {
    const { op, inputs } = user;
    const { atom, code } = point;
    // What goes into an error's message says nothing of good values.
    if (this.flow.isDoomed(code, user.block)) return;
    const isFirst = inputs[0] === atom;
    switch (op.kind) {
      case 'filter': {
        const isExplained = op.holds && (op.test.kind === 'instance' || op.test.kind === 'equal');
        return isFirst && !isExplained ? this.next(point, user) : undefined;
      }
      case 'jump':
      case 'protect':
        return op.phis.forEach((phi, index) => inputs[index] === atom && this.join(point, phi));
      case 'share':
      case 'writeCell':
        this.next(point, user);
        // A variable seldom holds anything else, so its readers are as near as the write.
        return this.throughHeap(point, this.flow.readersOfCell(op.cell), 0);
      case 'return':
        return isFirst ? this.giveBack(point) : undefined;
      case 'await':
        return this.next(point, user);
      case 'call':
        return useInCall(this, point, user as InstructionOf<'call'>);
      case 'unary':
      case 'binary':
      case 'template':
        return useInOperator(this, point, user);
      case 'branch':
      case 'typeof':
      case 'instanceof':
        return useInTest(this, point, user);
      case 'object':
        return this.putInObject(point, user as InstructionOf<'object'>);
      case 'array':
        return this.putInArray(point, user as InstructionOf<'array'>);
      case 'unknown':
        return useAsProp(this, point, user as InstructionOf<'unknown'>);
      case 'copied':
        return isFirst ? undefined : mergeInto(this, point, inputs[0]);
      case 'class':
        return op.derived && inputs[1] === atom
          ? this.evidence.want(this.knowledge.anyClass, Strength.Strong, point)
          : undefined;
      case 'readCell':
        return this.next(point, user);
      default:
        return this.access(point, user);
    }
  }

  private access(point: Point, user: Atom): void {
    const { atom, code } = point;
    const { inputs } = user;
    if (inputs[0] === atom) return useAsObject(this, point, user);
    if (is(user, 'load') && user.op.known === atom) return this.next(point, user);
    if (!is(user, 'store') || inputs[1] !== atom)
      return inputs.includes(atom) ? useAsKey(this, point, user) : undefined;
    const { name } = user.op;
    this.next(point, user);
    this.keep(point);
    for (const object of this.flow.objectsAt(code, inputs[0])) {
      // What shares a dictionary with it may be of any type.
      if (name === undefined && object.anyText) continue;
      this.throughField(point, name === undefined ? object.elements : object.fields.get(name), name);
    }
  }

  private join(point: Point, phi: Atom): void {
    const isFallback = !(point.kinds & B.UNDEFINEDS);
    for (const input of point.distance < 3 && phi.inputs.length <= 4 ? phi.inputs : []) {
      if (input.root === point.atom.root || input.id < 0) continue;
      const peer = this.flow.seenAt(point.code, input);
      // In `options && options.depth` only a missing value goes on.
      if (!(point.kinds & B.OBJECTS) && !(point.kinds & B.TEXT) && !(point.kinds & B.NATURAL)) return;
      if (isFallback) this.evidence.fallbacks = union(this.evidence.fallbacks, peer);
      if (isFallback && is(input.root, 'object')) mergeInto(this, point, input.root);
      this.meet(
        point,
        peer,
        isFallback && point.kinds & B.OBJECT && point.kinds & B.TEXT ? Strength.Fair : Strength.Seen,
      );
    }
    this.next(point, phi);
  }

  private giveBack(point: Point): void {
    const { context } = point;
    if (context) return this.add({ ...point, code: context.code, atom: context.atom, context: context.outer });
    this.keep(point);
    if (point.stored) this.throughHeap(point, this.flow.callersOf(point.code));
  }

  private putInObject(point: Point, user: InstructionOf<'object'>): void {
    let input = 0;
    for (const { kind, name } of user.op.entries) {
      if (name === undefined && kind !== 'spread' && kind !== 'prototype') input++;
      if (user.inputs[input++] !== point.atom) continue;
      if (kind === 'spread') copyInto(this, point, [user], user);
      if (kind !== 'value' || name === undefined) continue;
      this.keep(point);
      for (const object of this.flow.objectsAt(point.code, user))
        this.throughField(point, object.fields.get(name), name);
    }
  }

  private putInArray(point: Point, user: InstructionOf<'array'>): void {
    const index = user.inputs.indexOf(point.atom);
    const { elements } = this.evidence;
    const isSpread = user.op.items.filter((item) => item !== 'hole')[index] === 'spread';
    if (isSpread) {
      elements.usedAt(point);
      this.evidence.refuseMissing(point);
      return this.next(point, user);
    }
    this.keep(point);
    for (const { fields } of this.flow.objectsAt(point.code, user))
      this.throughHeap(point, this.flow.readersOf(fields.get(String(index))));
  }
}
