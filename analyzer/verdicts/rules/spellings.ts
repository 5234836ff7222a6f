// The property names that a program spells, and the slips between them.
import { DeclaredProvider } from '../../builtins/provider.js';
import { didYouMean } from '../../project/wording.js';
import { B, forEachPrimitiveKind, type HeapObject, type Solver, type Value } from '../../solver/index.js';
import type { AnyInstruction, Key, SsaModule } from '../../ssa/form.js';

const MIN_LENGTH = 3;

export class Spellings {
  /** Names that the program gives to a property, or spells as a string and so may use as a key. */
  private readonly given = new Set<Key>();
  private readonly uses = new Map<Key, number>();

  constructor(modules: readonly SsaModule[]) {
    for (const { functions } of modules) {
      for (const { code } of functions) code.forEach((atom) => this.noteAtom(atom as AnyInstruction));
    }
  }

  isGiven(name: string): boolean {
    return this.given.has(name);
  }

  isSpeltOnce(name: string): boolean {
    return this.uses.get(name) === 1;
  }

  private noteAtom(atom: AnyInstruction): void {
    if (atom.kind === 'load' || atom.kind === 'has') this.note(atom.op.name, false);
    else if (atom.kind === 'store') this.note(atom.op.name, true);
    else if (atom.kind === 'constant' && typeof atom.op.value === 'string') this.note(atom.op.value, true);
    else if (atom.kind === 'object' || atom.kind === 'class')
      for (const { name } of atom.op.entries) this.note(name, true);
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
