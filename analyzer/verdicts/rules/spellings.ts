// The property names that a program spells, and the slips between them.
import { DeclaredProvider } from '../../builtins/provider.js';
import { didYouMean } from '../../project/wording.js';
import { B, forEachPrimitiveKind, type HeapObject, type Solver, type Value } from '../../solver/index.js';
import type { AnyInstruction, Instruction, InstructionOf, Key, SsaModule } from '../../ssa/form.js';
import { appended } from '../../ssa/lists.js';
import { COPIES, GLOBAL_OBJECT } from '../form/conventions.js';
import { methodOf } from '../form/paths.js';

const MIN_LENGTH = 3;

const isGlobalObject = (atom: Instruction | undefined): boolean =>
  atom?.root.op.kind === 'readGlobal' && GLOBAL_OBJECT.test(atom.root.op.name);

export class Spellings {
  /** Names that the program gives to a property, or spells as a string and so may use as a key. */
  private readonly given = new Set<Key>();
  private readonly assigned = new Set<Key>();
  /** Names that stand on both sides of an assignment, as in `a.x = b.x`. */
  private readonly copied = new Set<Key>();
  private readonly bound = new Set<Key>();
  private readonly globals = new Set<Key>();
  private readonly patches = new Set<Key>();
  private readonly uses = new Map<Key, number>();
  private common: Map<number, string[]> | undefined;
  private text: string | undefined;
  private copiesToGlobal = false;

  constructor(private readonly modules: readonly SsaModule[]) {
    for (const { functions } of modules) {
      for (const { code } of functions) code.forEach((atom) => this.noteAtom(atom as AnyInstruction));
    }
  }

  isGiven(name: string): boolean {
    return this.given.has(name);
  }

  isAssigned(name: string): boolean {
    return this.assigned.has(name);
  }

  /** Whether a method of this name may be replaced by a bound one. */
  isBound(name: string): boolean {
    return this.bound.has(name);
  }

  isPutOnBuiltIn(name: string): boolean {
    return this.patches.has(name);
  }

  /** `mixin(global, api)` makes a global of any member of the project's. */
  mayBeCopiedToGlobal(name: string): boolean {
    return this.copiesToGlobal && this.given.has(name);
  }

  isSetAsGlobal(name: string): boolean {
    return this.globals.has(name);
  }

  isSpeltOnce(name: string): boolean {
    return this.uses.get(name) === 1;
  }

  /** Whether one statement has all the uses of a name. */
  isRare(name: string): boolean {
    return this.uses.get(name) === (this.copied.has(name) ? 2 : 1);
  }

  /** The commonest name that is one slip away, if any is commoner. */
  commonNear(name: string): string | undefined {
    if (!this.common) {
      this.common = new Map();
      for (const [other, count] of [...this.uses].sort((a, b) => b[1] - a[1]))
        if (typeof other === 'string' && count > 1)
          this.common.set(other.length, appended(this.common.get(other.length), other));
    }
    const lower = name.toLowerCase();
    const isNear = (other: string): boolean =>
      (other[0] === name[0] || other.at(-1) === name.at(-1)) &&
      !this.isRare(other) &&
      (isSlip(name, other) || (other.length !== name.length && isSlip(lower, other.toLowerCase())));
    return [0, 1, -1].map((more) => this.common!.get(name.length + more)?.find(isNear)).find(Boolean);
  }

  /** Whether a word of a rare name occurs nowhere else, in code or in comments. */
  isRareWord(word: string, name: string): boolean {
    this.text ??= this.modules.map(({ file }) => file.text.toLowerCase()).join(' ');
    let at = -1;
    for (let left = this.uses.get(name)!; left >= 0; left--)
      if ((at = this.text.indexOf(word, at + 1)) < 0) return true;
    return false;
  }

  private noteAtom(atom: AnyInstruction): void {
    if (atom.kind === 'load' || atom.kind === 'has') this.note(atom.op.name, false);
    else if (atom.kind === 'store') this.noteStore(atom);
    else if (atom.kind === 'call')
      this.copiesToGlobal ||= isGlobalObject(atom.inputs[2]) && COPIES.test(methodOf(atom) ?? '');
    else if (atom.kind === 'writeGlobal') this.globals.add(atom.op.name);
    else if (atom.kind === 'constant' && typeof atom.op.value === 'string') {
      this.note(atom.op.value, true);
      // Helpers that bind methods take their names.
      this.bound.add(atom.op.value);
    } else if (atom.kind === 'object' || atom.kind === 'class')
      for (const { name } of atom.op.entries) this.note(name, true);
  }

  private noteStore({ op: { name }, inputs }: InstructionOf<'store'>): void {
    if (name === undefined) return;
    const [owner, value] = inputs.map(({ root }) => root.op);
    const isCopy = value.kind === 'load' && value.name === name;
    this.note(name, true);
    this.assigned.add(name);
    if (owner.kind === 'load' && owner.name === 'prototype' && inputs[0].root.inputs[0].root.kind === 'readGlobal')
      this.patches.add(name);
    if (isCopy) this.copied.add(name);
    if (value.kind === 'call') this.bound.add(name);
    if (isGlobalObject(inputs[0])) this.globals.add(name);
  }

  private note(name: Key | undefined, gives: boolean): void {
    if (name === undefined) return;
    if (gives) this.given.add(name);
    this.uses.set(name, (this.uses.get(name) ?? 0) + 1);
  }
}

/** Whether one slip of the hand turns one name into the other: a letter changed, added or lost, two swapped, or the case. */
export function isSlip(a: string, b: string): boolean {
  if (a === b || Math.min(a.length, b.length) < MIN_LENGTH || Math.abs(a.length - b.length) > 1) return false;
  let first = 0;
  while (a[first] === b[first]) first++;
  if (a.toLowerCase() === b.toLowerCase()) return first > 0;
  if (first === 0 && a.length <= MIN_LENGTH + 1 && a.length === b.length && a[0] !== b[1]) return false;
  // `x1` and `x2`, `minX` and `minY`, `name` and `_name` are meant to differ.
  const differing = (a[first] ?? '') + (b[first] ?? '');
  if (/[^a-z]/.test(differing) || (first === 0 && /^[gs]et/.test(a) && /^[gs]et/.test(b))) return false;
  if (a.length !== b.length)
    return a.slice(first + Number(a.length > b.length)) === b.slice(first + Number(b.length > a.length));
  const end = first + (a[first] === b[first + 1] && a[first + 1] === b[first] ? 2 : 1);
  return a.slice(end) === b.slice(end);
}

/** The objects of a value, with the prototypes of its primitives and all that those inherit from. */
export function withPrototypes(solver: Solver, value: Value): Set<HeapObject> {
  const chain = new Set(value.objects);
  if (!(value.bits & B.VAGUE)) forEachPrimitiveKind(value, (_, name) => chain.add(solver.library.prototypeOf(name)));
  for (const object of chain) for (const prototype of object.prototypes.value.objects) chain.add(prototype);
  return chain;
}

/** The names of the properties that any of the objects is given or declared to have. */
export function namesOn(objects: Iterable<HeapObject>): Set<string> {
  const names = new Set<string>();
  for (const { fields, provider } of objects) {
    for (const { key, written } of fields.values()) if (written && typeof key === 'string') names.add(key);
    if (provider instanceof DeclaredProvider) for (const name of provider.view.names()) names.add(name);
  }
  return names;
}

export const slipFor = (name: string, names: Iterable<string>): string | undefined =>
  [...names].find((other) => isSlip(name, other));

export const suggesting = (message: string, meant: string | undefined): string =>
  meant === undefined ? message : `${message}.${didYouMean(meant)}`;
